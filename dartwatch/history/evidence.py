"""What saved files show of a buoy, and the states that the service's rules make of that.

Evidence is only ever added to, so files can be imported again, or in any order, to one effect.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from operator import attrgetter

import numpy as np

from dartwatch.history.spans import Span
from dartwatch.history.stretches import Stretch, Stretches
from dartwatch.observation.broken import broken_periods
from dartwatch.observation.readings import Record
from dartwatch.observation.rules import Rules
from dartwatch.timestamps import stamp

# The kinds of evidence. They are stored, so their spelling is part of the format.
COVERED = "covered"  # a file would hold any reading that was made in this time
YEAR = "year"  # the same for an archive, but the buoy may not have been moored yet
READINGS = "readings"  # good readings follow each other closely
BROKEN = "broken"  # there are readings, and they are nonsense

_CLOSELY_S = 900  # one routine reading after another


@dataclass(frozen=True)
class Evidence:
    """One thing that a file shows of a buoy, over a stretch of time."""

    buoy: str
    kind: str
    start: datetime
    end: datetime


def evidence_in(buoy: str, record: Record) -> Iterator[Evidence]:
    """Yield what one file shows by itself."""
    yield Evidence(buoy, COVERED, _time(record.seconds[0]), _time(record.seconds[-1]))
    seconds = record.good.seconds
    if len(seconds):
        for run in np.split(seconds, np.flatnonzero(np.diff(seconds) > _CLOSELY_S) + 1):
            yield Evidence(buoy, READINGS, _time(run[0]), _time(run[-1]))
    for start, end in broken_periods(record):
        yield Evidence(buoy, BROKEN, start, end)


def buoy_spans(evidence: Collection[Evidence], rules: Rules) -> dict[str, list[Span]]:
    """Return each buoy's states, in order, through the time that its files cover."""
    by_buoy: dict[str, dict[str, list[Stretch]]] = defaultdict(lambda: defaultdict(list))
    for item in evidence:
        by_buoy[item.buoy][item.kind].append((item.start, item.end))
    if not by_buoy:
        return {}
    newest = max(item.end for item in evidence if item.kind == COVERED)
    return {buoy: _spans(by_buoy[buoy], newest, rules) for buoy in sorted(by_buoy)}


def _spans(shown: dict[str, list[Stretch]], newest: datetime, rules: Rules) -> list[Span]:
    # An archive says nothing of the time before a buoy's first row, and one that may be cut short
    # says nothing of the time after the newest row of any file.
    first_row = min(start for start, _ in shown[COVERED])
    years = [(max(start, first_row), min(end, newest)) for start, end in shown[YEAR]]
    covered = Stretches([*shown[COVERED], *years])
    broken = Stretches(
        (start, _next_reading(shown[READINGS], end) or newest) for start, end in shown[BROKEN]
    )
    up, working = (_lasting(shown[READINGS], age) for age in (rules.late_after, rules.down_after))
    sound_up, sound_late = up.without(broken), working.without(up).without(broken)
    not_silent = Stretches([*working, *broken])
    last_readings = sorted(end for _, end in shown[READINGS])

    spans = []
    for start, end in covered:
        spans += [Span(*part, "up", "", True) for part in sound_up.within(start, end)]
        spans += [Span(*part, "down", "broken data", True) for part in broken.within(start, end)]
        # There may have been a reading just before the files begin.
        silent = not_silent.missing_from(start + rules.down_after, end)
        for state, parts in (("late", sound_late.within(start, end)), ("down", silent)):
            for part in parts:
                earlier = bisect_right(last_readings, part[0])
                since = max(start, last_readings[earlier - 1]) if earlier else start
                spans.append(Span(*part, state, f"no data since {stamp(since)}", True))
    return sorted(spans, key=attrgetter("start"))


def _next_reading(readings: list[Stretch], time: datetime) -> datetime | None:
    """Return the first reading from `time` on. A buoy with broken data stays so until then."""
    return min((max(start, time) for start, end in readings if end > time), default=None)


def _lasting(readings: list[Stretch], age: timedelta) -> Stretches:
    """Return the time in which the newest reading is no older than `age`."""
    return Stretches((start, end + age) for start, end in readings)


def _time(seconds: np.int64) -> datetime:
    return datetime.fromtimestamp(int(seconds), UTC)
