"""One period of the history, with what was observed laid over what was imported.

A stored change holds until the subject's next one, but it counts only while the service could
see. Imported spans fill the time that is left. Whatever remains after that is unobserved.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter

from dartwatch.history.availability import Tally
from dartwatch.history.spans import (
    BLIND,
    BY_RATIO,
    DAY,
    REMOVED,
    RULE,
    SEEING,
    SIGHT,
    UNOBSERVED,
    Change,
    Key,
    Span,
)
from dartwatch.history.stretches import Stretches


@dataclass(frozen=True)
class KnownDays:
    """A period's days, by how they are known. The `blind` ones are among the `unobserved`."""

    observed: float
    imported: float
    unobserved: float
    blind: float


@dataclass(frozen=True, eq=False)
class Past:
    """All that is stored about some subjects from `start` to `end`.

    `polling` holds the service's runs, each seeing or blind; they overlap if its clock has
    jumped. `recorded` has each subject's changes in the order in which they were made, from the
    last one before `start`. `imported` has its imported spans in order of time.
    """

    start: datetime
    end: datetime
    polling: Sequence[Span]
    recorded: Mapping[Key, Sequence[Change]]
    imported: Mapping[Key, Sequence[Span]]

    @property
    def days(self) -> float:
        """The length of the period."""
        return (self.end - self.start) / DAY

    def subjects(self, kind: str) -> list[str]:
        """Return the IDs of one kind that have a record in the period, in order."""
        present = {key for key, spans in self.imported.items() if spans}
        for key, changes in self.recorded.items():
            if any(change.state != REMOVED for change in changes):
                present.add(key)
        return sorted(subject for own_kind, subject in present if own_kind == kind)

    def spans(self, kind: str, subject: str) -> list[Span]:
        """Return a subject's states from `start` to `end`. Any hole is `UNOBSERVED`."""
        stated = self._stated(kind, subject)
        known = [s.during(*part) for s in stated for part in self._seen.within(s.start, s.end)]
        known += self._filled(kind, subject, stated)
        holes = Stretches((s.start, s.end) for s in known).missing_from(self.start, self.end)
        return sorted(known + [Span(*hole, UNOBSERVED) for hole in holes], key=attrgetter("start"))

    def tally(self, kind: str, subject: str) -> Tally:
        """Return the totals of `spans` without making them, which would be slow over years."""
        stated = self._stated(kind, subject)
        lengths: dict[str, timedelta] = defaultdict(timedelta)
        imported = timedelta()
        for span in stated:
            for start, end in self._seen.within(span.start, span.end):
                lengths[span.state] += end - start
        for span in self._filled(kind, subject, stated):
            lengths[span.state] += span.end - span.start
            imported += span.end - span.start
        lengths[UNOBSERVED] = self.end - self.start - sum(lengths.values(), timedelta())
        days = {state: length / DAY for state, length in lengths.items() if length}
        return Tally(kind, subject, days, imported / DAY)

    def changes(self, kind: str, subject: str) -> list[Change]:
        """Return a subject's changes in the period, recorded and imported, the oldest first."""
        changes = list(self.recorded.get((kind, subject), ()))
        if (kind, subject) in self.imported and (kind, subject) not in (SIGHT, RULE):
            changes += [change for change in self.course(kind, subject) if change.imported]
        return sorted((c for c in changes if c.time >= self.start), key=attrgetter("time"))

    def course(self, kind: str, subject: str) -> list[Change]:
        """Return each known state of a subject, from the last one before the period.

        Unlike `changes` it reads as one account: `was` is always the state before it in the list,
        whether that was observed or imported, and whatever unobserved time lies between them.
        """
        steps = self._in_force(kind, subject)
        if (kind, subject) in self.imported:
            steps = sorted([*steps, *self._span_starts(kind, subject)], key=attrgetter("time"))
        course: list[Change] = []
        for step in steps:
            was = course[-1].state if course else None
            if step.state != was:
                course.append(step if step.was == was else replace(step, was=was))
        return course

    @cached_property
    def coverage(self) -> KnownDays:
        """How much of the period the service saw, and what became of the rest."""
        seen, files = self._seen, self._from_files
        blind = self._in_period([run for run in self.polling if run.state == BLIND])
        rest = self.end - self.start - seen.length - files.length
        lengths = seen.length, files.length, rest, blind.without(seen).without(files).length
        return KnownDays(*(length / DAY for length in lengths))

    @cached_property
    def rules(self) -> list[Span]:
        """The rule by which each part of the period was judged, the oldest first."""
        stated = self._stated(*RULE)
        stated.insert(0, Span(self.start, stated[0].start if stated else self.end, BY_RATIO))
        known = [s.during(*part) for s in stated for part in self._seen.within(s.start, s.end)]
        of_files = next((span.state for span in self.imported.get(RULE, ())), BY_RATIO)
        known += [Span(*part, of_files) for part in self._from_files]
        runs = groupby(sorted(known, key=attrgetter("start")), key=attrgetter("state"))
        return [run[0].during(run[0].start, run[-1].end) for run in (list(r) for _, r in runs)]

    @cached_property
    def _from_files(self) -> Stretches:
        return self._in_period(self.imported.get(SIGHT, ())).without(self._seen)

    @cached_property
    def _seen(self) -> Stretches:
        return self._in_period([run for run in self.polling if run.state == SEEING])

    def _in_period(self, spans: Sequence[Span]) -> Stretches:
        return Stretches((max(s.start, self.start), min(s.end, self.end)) for s in spans)

    def _in_force(self, kind: str, subject: str) -> list[Change]:
        """Return a subject's changes. Of two with times out of order, the one made later wins."""
        kept: list[Change] = []
        for change in reversed(self.recorded.get((kind, subject), ())):
            if not kept or change.time <= kept[-1].time:
                kept.append(change)
        return kept[::-1]

    def _stated(self, kind: str, subject: str) -> list[Span]:
        """Return the spans between a subject's changes, as if the service had never stopped."""
        changes = self._in_force(kind, subject)
        edges = [*(max(change.time, self.start) for change in changes), self.end]
        return [
            Span(start, end, change.state, change.detail)
            for change, (start, end) in zip(changes, pairwise(edges), strict=True)
            if start < end and change.state != REMOVED
        ]

    def _filled(self, kind: str, subject: str, stated: Sequence[Span]) -> list[Span]:
        """Return the parts of a subject's imported spans in which it was not observed."""
        imported = self.imported.get((kind, subject), ())
        if not imported:
            return []
        in_table = Stretches((span.start, span.end) for span in stated)
        observed = Stretches(
            part
            for stretch in in_table.within(imported[0].start, imported[-1].end)
            for part in self._seen.within(*stretch)
        )
        return [
            span.during(*part)
            for span in imported
            for part in observed.missing_from(max(span.start, self.start), min(span.end, self.end))
        ]

    def _span_starts(self, kind: str, subject: str) -> list[Change]:
        """Return a change for each known span, and for an imported one under way at the start."""
        spans = self.spans(kind, subject)
        starts = [(span.start, span) for span in spans if span.state != UNOBSERVED]
        if spans and (spans[0].imported or spans[0].state == UNOBSERVED):
            earlier = [c.time for c in self._in_force(kind, subject) if c.time < self.start]
            for span in self.imported[kind, subject]:
                if span.start < self.start:
                    starts.insert(0, (max([span.start, *earlier]), span))
        return [
            Change(time, kind, subject, span.state, span.detail, imported=span.imported)
            for time, span in starts
        ]
