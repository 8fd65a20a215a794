"""Sets of time, such as all the hours in which the service could see."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate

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
        lengths = (end - start for start, end in self)
        self._running_total = list(accumulate(lengths, initial=timedelta()))

    def __iter__(self) -> Iterator[Stretch]:
        return zip(self._starts, self._ends, strict=True)

    @property
    def length(self) -> timedelta:
        """All the time in the set."""
        return self._running_total[-1]

    def length_within(self, start: datetime, end: datetime) -> timedelta:
        """Return how much of the time from `start` to `end` is in the set."""
        return self._length_before(end) - self._length_before(start)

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

    def _length_before(self, time: datetime) -> timedelta:
        begun = bisect_right(self._starts, time)
        if begun and time < self._ends[begun - 1]:
            return self._running_total[begun] - (self._ends[begun - 1] - time)
        return self._running_total[begun]
