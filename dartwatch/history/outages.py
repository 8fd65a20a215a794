"""A buoy's outages: from going down to working again."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from dartwatch.history.availability import WORKING
from dartwatch.history.past import Past
from dartwatch.history.spans import REMOVED, Change


@dataclass(frozen=True)
class Downtime:
    """One outage that touches a period. Time in which the buoy was not seen does not end it.

    `began` is when the buoy was first found down, which may be before the period. `ended` is None
    if no end was seen. `days` counts only the period's time in which it is known to have been down,
    and `last_seen` is the end of that time.
    """

    began: Change
    ended: Change | None
    days: float
    imported: bool
    last_seen: datetime


def outages(past: Past, buoy: str) -> Iterator[Downtime]:
    """Yield a buoy's outages, the oldest first."""
    down = [span for span in past.spans("buoy", buoy) if span.state == "down"]
    starts = [span.start for span in down]
    for began, ended in _beginnings_and_ends(past.course("buoy", buoy)):
        last = bisect_left(starts, ended.time) if ended else None
        own = down[bisect_left(starts, began.time) : last]
        if own or began.time >= past.start:
            days, imported = sum(span.days for span in own), any(span.imported for span in own)
            yield Downtime(began, ended, days, imported, own[-1].end if own else began.time)


def _beginnings_and_ends(course: list[Change]) -> Iterator[tuple[Change, Change | None]]:
    began = None
    for change in course:
        if change.state == "down" and not began:
            began = change
        elif change.state in (*WORKING, REMOVED) and began:
            yield began, change
            began = None
    if began:
        yield began, None
