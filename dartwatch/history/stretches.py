"""Sets of time, such as all the hours in which the service could see."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

Stretch = tuple[datetime, datetime]


class Stretches:
    """The union of some stretches of time. Asking about a part of it costs a binary search."""

    def __init__(self, stretches: Iterable[Stretch] = ()) -> None:
        self._starts: list[datetime] = []
        self._ends: list[datetime] = []
        for start, end in sorted(stretches):
            if end <= start:
                continue
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)

    def __iter__(self) -> Iterator[Stretch]:
        return zip(self._starts, self._ends, strict=True)

    @property
    def length(self) -> timedelta:
        """All the time in the set."""
        return sum((end - start for start, end in self), timedelta())

    def within(self, start: datetime, end: datetime) -> list[Stretch]:
        """Return the parts of the time from `start` to `end` that are in the set."""
        if end <= start:
            return []
        touched = range(bisect_right(self._ends, start), bisect_left(self._starts, end))
        return [(max(self._starts[i], start), min(self._ends[i], end)) for i in touched]

    def missing_from(self, start: datetime, end: datetime) -> list[Stretch]:
        """Return the parts of the time from `start` to `end` that are not in the set."""
        gaps = []
        for inside_from, inside_to in self.within(start, end):
            if start < inside_from:
                gaps.append((start, inside_from))
            start = inside_to
        if start < end:
            gaps.append((start, end))
        return gaps

    def without(self, other: "Stretches") -> "Stretches":
        """Return the time that is in this set and not in the other."""
        return Stretches(gap for stretch in self for gap in other.missing_from(*stretch))
