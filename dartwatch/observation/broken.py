"""The rule for broken data: readings that keep coming, but jump by metres.

Hourly medians pass over spikes, and over tsunamis, which are too quick to move them by metres. A
lasting shift or a redeployment is one jump, and a long spike is two.
"""

from datetime import UTC, datetime, timedelta

import numpy as np

from dartwatch.arrays import Ints
from dartwatch.observation.readings import RAW, Record

JUMP_M = 5.0
_JUMPS = 3
_WINDOW_H = 48
WINDOW = timedelta(hours=_WINDOW_H)


def broken_since(record: Record) -> datetime | None:
    """Return when the data broke, or None if they are not broken now."""
    record = record.good
    if record.newest is None:
        return None
    recent = np.searchsorted(record.seconds, record.seconds[-1] - (_WINDOW_H + 2) * 3600)
    if np.ptp(record.heights_m[recent:]) <= JUMP_M:  # the usual case, and quick to see
        return None
    hours, jumps = _hours_and_jumps(record)
    if len(jumps) < _JUMPS or jumps[-_JUMPS] <= hours[-1] - _WINDOW_H:
        return None
    after_calm = np.flatnonzero(np.diff(jumps, prepend=0) >= _WINDOW_H)
    return _time(jumps[after_calm[-1]])


def broken_periods(record: Record) -> list[tuple[datetime, datetime]]:
    """Return each stretch through which the data count as broken, to the hour.

    One starts with the jump that meets the rule. It ends with the first reading at which the rule
    no longer holds, or with the record.
    """
    record = record.good
    if record.newest is None:
        return []
    hours, jumps = _hours_and_jumps(record)
    in_window = np.searchsorted(jumps, hours, "right")
    in_window -= np.searchsorted(jumps, hours - _WINDOW_H, "right")
    edges = np.flatnonzero(np.diff(in_window >= _JUMPS, prepend=False, append=False))
    times = [_time(hours[edge]) if edge < len(hours) else record.newest for edge in edges]
    return list(zip(times[::2], times[1::2], strict=True))


def _hours_and_jumps(good: Record) -> tuple[Ints, Ints]:
    """Return the hours that have a median, and those whose median is far from the hour before's."""
    slow = good.where(good.kinds != RAW)
    hour_of = slow.seconds // 3600
    hours, first, count = np.unique(hour_of, return_index=True, return_counts=True)
    ranked = slow.heights_m[np.lexsort((slow.heights_m, hour_of))]
    medians = (ranked[first + (count - 1) // 2] + ranked[first + count // 2]) / 2
    return hours, hours[1:][(np.diff(hours) == 1) & (np.abs(np.diff(medians)) > JUMP_M)]


def _time(hour: int) -> datetime:
    return datetime.fromtimestamp(int(hour) * 3600, UTC)
