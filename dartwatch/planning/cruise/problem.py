"""A cruise as a bare puzzle: which stops gain most within the days."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.assessment.gains import TIE, Gains

START, END = -2, -1  # the ports follow the buoys in `Problem.days`
SAME_DAYS = 1e-9


@dataclass(frozen=True)
class Tour:
    """Buoys in the order of their visits, by their indices."""

    stops: tuple[int, ...]
    gain: float
    days: float

    def beats(self, other: "Tour | None") -> bool:
        """Return whether it gains more; or as much in fewer days; or then with fewer stops."""
        if other is None:
            return True
        if abs(self.gain - other.gain) > TIE:
            return self.gain > other.gain
        if abs(self.days - other.days) > SAME_DAYS:
            return self.days < other.days
        return len(self.stops) < len(other.stops)


@dataclass(frozen=True, eq=False)
class Problem:
    """`days[a, b]` runs from leaving a to having finished at b, and no detour may shorten it.

    A tour must stop at every `required` buoy, and at one outside `rival`, if that is given. Each
    other stop must add more than `least_gain` to the rest, which may be given for each buoy.
    """

    gains: Gains
    days: Floats
    days_allowed: float
    required: Bools
    rival: frozenset[int] | None = None
    least_gain: Floats | float = TIE

    @property
    def limit(self) -> float:
        """The days allowed, with room for rounding."""
        return self.days_allowed + SAME_DAYS

    def days_for(self, stops: Sequence[int]) -> float:
        """Return the days from port to port, by way of these stops."""
        return float(self.days[[START, *stops], [*stops, END]].sum())

    def tour(self, stops: Sequence[int]) -> Tour:
        """Return these stops in this order, with their gain and days."""
        return Tour(tuple(stops), self.gains.total(list(stops)), self.days_for(stops))

    def allows(self, tour: Tour) -> bool:
        """Return whether a tour keeps every rule. Only a required stop may be pointless."""
        stops = list(tour.stops)
        if tour.days > self.limit or self.required[stops].sum() < self.required.sum():
            return False
        if self.rival is not None and self.rival.issuperset(stops):
            return False
        return not self.pointless(stops).any()

    def pointless(self, stops: list[int]) -> Bools:
        """Return which of these stops add too little to the others, and are not required."""
        least = np.broadcast_to(self.least_gain, self.required.shape)[stops]
        return np.asarray((self.gains.losses(stops) <= least) & ~self.required[stops])
