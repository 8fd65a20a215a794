"""From saved files to imported history. Reading the files and storing the result are elsewhere."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dartwatch.assessment.network import Network
from dartwatch.feeds.buoy_file import Period
from dartwatch.feeds.saved import SavedFile
from dartwatch.history.availability import WORKING
from dartwatch.history.colours import DescribeChange, colour_spans
from dartwatch.history.evidence import COVERED, YEAR, Evidence, buoy_spans, evidence_in
from dartwatch.history.spans import SIGHT, Key, Span
from dartwatch.history.stretches import Stretches
from dartwatch.observation.readings import Record, Unreadable
from dartwatch.observation.rules import Rules

_SHORT_SILENCE = timedelta(days=2)


@dataclass(frozen=True)
class ImportedFile:
    """What is kept of a file once it has been read."""

    path: Path
    buoy: str
    first_row: datetime
    last_row: datetime
    saved_at: datetime | None
    archive: Period | None
    asked: Period | None


@dataclass
class Batch:
    """The files of one import, gathered one at a time. `skipped` has the cause for the others.

    `since` and `until` are the user's word that every file covers that period.
    """

    now: datetime
    buoys: Collection[str]
    since: datetime | None = None
    until: datetime | None = None
    files: list[ImportedFile] = field(default_factory=list)
    skipped: dict[Path, str] = field(default_factory=dict)
    bad_rows: int = 0
    _evidence: set[Evidence] = field(default_factory=set)

    def add(self, path: Path, saved: SavedFile) -> None:
        """Take one buoy's readings from the file that is shown as `path`, or note why not."""
        if isinstance(saved.record, Unreadable):
            self.skipped[path] = saved.record.why
        elif not saved.buoy:
            self.skipped[path] = "neither its name nor its content holds a buoy's ID"
        elif saved.buoy not in self.buoys:
            self.skipped[path] = "not a buoy of the network"
        else:
            self._add_rows(path, saved, saved.record.until(self.now))

    def _add_rows(self, path: Path, saved: SavedFile, record: Record) -> None:
        archive, asked = saved.archive, saved.asked
        if asked and asked[1] > self.now:  # so it ends whenever it was saved
            asked = None
        if record.newest:
            first, last = datetime.fromtimestamp(int(record.seconds[0]), UTC), record.newest
        elif asked:
            first = last = asked[0]
        else:
            self.skipped[path] = "it has no rows from before now"
            return
        if archive and not (first < archive[1] and archive[0] <= last):
            self.skipped[path] = "its rows are not of the year or month in its name"
            return
        if archive and archive[1] > self.now:  # as for a query
            archive = None
        self.files.append(
            ImportedFile(path, saved.buoy, first, last, saved.saved_at, archive, asked)
        )
        self.bad_rows += record.bad_rows
        if record.newest:
            self._evidence.update(evidence_in(saved.buoy, record))

    def evidence(self) -> set[Evidence]:
        """Return what the files show, with the silence that each one's period implies."""
        evidence = set(self._evidence)
        for file, end in self._ends():
            asked_from = file.asked[0] if file.asked else None
            start = min(filter(None, [file.first_row, asked_from, self.since]))
            if start < file.first_row:
                evidence.add(Evidence(file.buoy, COVERED, start, file.first_row))
            if end and file.last_row < end <= self.now:
                evidence.add(Evidence(file.buoy, COVERED, file.last_row, end))
            if file.archive and not self.until:
                evidence.add(Evidence(file.buoy, YEAR, *file.archive))
        return evidence

    def open_ended(self) -> list[ImportedFile]:
        """Return each buoy's last file, if it stops days before the others and nothing says why."""
        last = {file.buoy: file for file in sorted(self.files, key=lambda file: file.last_row)}
        early = max(file.last_row for file in self.files) - _SHORT_SILENCE
        unknown = (file for file, end in self._ends() if not (end or file.archive))
        return [file for file in unknown if file is last[file.buoy] and file.last_row < early]

    def _ends(self) -> Iterator[tuple[ImportedFile, datetime | None]]:
        """Yield each file, and the time up to which it would hold any reading, if that is known.

        Another file's rows never give that time, since the two may have been saved weeks apart.
        """
        by_age = sorted(self.files, key=lambda file: file.last_row)
        latest = {(file.buoy, file.saved_at): file for file in by_age}
        for file in self.files:
            if self.until:
                yield file, self.until
            elif file.asked:
                # If no reply gets near the end, the queries may have run ahead of their own day.
                same = [other for other in by_age if other.asked == file.asked]
                ran_ahead = len(same) > 1 and same[-1].last_row < file.asked[1] - _SHORT_SILENCE
                yield file, None if ran_ahead else file.asked[1]
            else:  # a station list dates only one download of a buoy's file
                yield file, file.saved_at if file is latest[file.buoy, file.saved_at] else None


def imported_states(
    evidence: Collection[Evidence], network: Network, rules: Rules, describe: DescribeChange
) -> dict[Key, list[Span]]:
    """Return the spans of each buoy, site and watch. `SIGHT` has the time that any file covers."""
    buoys = buoy_spans(evidence, rules)
    for candidate in network.candidates.intersection(buoys):  # its silence is no outage
        buoys[candidate] = [span for span in buoys[candidate] if span.state in WORKING]
    covered = Stretches((span.start, span.end) for spans in buoys.values() for span in spans)
    states = {("buoy", buoy): spans for buoy, spans in buoys.items()}
    states[SIGHT] = [Span(start, end, "imported", imported=True) for start, end in covered]
    for candidates, time in _by_candidates(covered, network.candidates, buoys).items():
        part = {
            buoy: [span.during(*own) for span in spans for own in time.within(span.start, span.end)]
            for buoy, spans in buoys.items()
        }
        for key, spans in colour_spans(network.including(candidates), part, describe).items():
            states[key] = sorted([*states.get(key, ()), *spans], key=lambda span: span.start)
    return states


def _by_candidates(
    covered: Stretches, candidates: frozenset[str], buoys: Mapping[str, Sequence[Span]]
) -> dict[frozenset[str], Stretches]:
    """Return the covered time, split by the set of candidates that reported in it."""
    parts = {frozenset[str](): covered}
    for candidate in sorted(candidates.intersection(buoys)):
        silent = covered.without(Stretches((span.start, span.end) for span in buoys[candidate]))
        for others, time in list(parts.items()):
            reporting = time.without(silent)
            parts[others | {candidate}], parts[others] = reporting, time.without(reporting)
        parts = {ids: time for ids, time in parts.items() if time.length}
    return parts
