"""Availability against the programme's goal, and when too little is known to judge it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dartwatch.history.spans import UNOBSERVED

GOAL = 0.8  # the DART programme's
WORKING = "up", "late"
_BUOY_STATES = *WORKING, "down", "unknown", UNOBSERVED

# A buoy is judged only if its state is known for this long, and for this share of the period.
# The share is low enough that one 45-day file can speak for a quarter.
LEAST_DAYS = 7
LEAST_SHARE = 0.4
LEAST_DAYS_QUOTED = 1  # a figure from less would be quoted as if it stood for the period
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Tally:
    """The days that one subject spent in each state. With `UNOBSERVED`, they add up to the period.

    `days_imported` of them come from imported files. A `candidate` is expected only while it
    reports, so its unobserved days are not in doubt.
    """

    kind: str
    subject: str
    days: Mapping[str, float]
    days_imported: float = 0.0
    candidate: bool = False

    def days_in(self, *states: str) -> float:
        """Return the days in any of these states."""
        return sum((self.days.get(state, 0.0) for state in states), 0.0)

    @property
    def days_on_record(self) -> float:
        """The days that were observed or imported, even if the state on them was unknown."""
        return self.days_in(*(state for state in self.days if state != UNOBSERVED))

    @property
    def days_known(self) -> float:
        """The days with a definite state."""
        return self.days_in(*(state for state in self.days if state not in (UNOBSERVED, "unknown")))

    @property
    def days_not_known(self) -> float:
        """The days that were unobserved, or on which the state was unknown."""
        return self.days_in("unknown") if self.candidate else self.days_in(UNOBSERVED, "unknown")

    @property
    def share_known(self) -> float:
        """The share of the period in which the state is known."""
        return _share(self.days_known, self.days_not_known) or 0.0

    @property
    def availability(self) -> float | None:
        """The share of a buoy's known time in which it worked."""
        return _share(self.days_in(*WORKING), self.days_in("down"))

    @property
    def is_quotable(self) -> bool:
        """Whether enough is known for its availability to be printed."""
        return self.days_known >= LEAST_DAYS_QUOTED and self.share_known >= LEAST_SHARE

    @property
    def meets_goal(self) -> bool | None:
        """None if too little is known."""
        enough = self.days_known >= LEAST_DAYS and self.share_known >= LEAST_SHARE
        if self.availability is None or not enough:
            return None
        return self.availability >= GOAL - _ROUNDING


@dataclass(frozen=True, kw_only=True)
class GroupTally(Tally):
    """The days of several buoys added up. `subject` is their owner, or empty for the network."""

    buoys: Sequence[Tally]

    @classmethod
    def of(cls, owner: str, buoys: Sequence[Tally]) -> "GroupTally":
        """Return these buoys taken together."""
        days = {state: sum(buoy.days_in(state) for buoy in buoys) for state in _BUOY_STATES}
        days[UNOBSERVED] = sum(buoy.days_in(UNOBSERVED) for buoy in buoys if not buoy.candidate)
        return cls("buoy", owner, days, sum(buoy.days_imported for buoy in buoys), buoys=buoys)

    @property
    def is_quotable(self) -> bool:
        """Whether enough is known for its availability to be printed."""
        enough = self.days_known >= LEAST_DAYS_QUOTED * len(self.buoys)
        return self.meets_goal is not None or (enough and self.share_known >= LEAST_SHARE)

    @property
    def meets_goal(self) -> bool | None:
        """None if the buoys that cannot be judged could tip it either way.

        A buoy with no record is more likely dead than not, so it cannot simply be left out.
        """
        if self.count(None) == len(self.buoys):
            return None
        working = self.days_in(*WORKING)
        in_doubt = sum(buoy.days_not_known for buoy in self.buoys if buoy.meets_goal is None)
        needed = (GOAL - _ROUNDING) * (self.days_known + in_doubt)
        if working >= needed:
            return True
        return False if working + in_doubt < needed else None

    def count(self, meets_goal: bool | None) -> int:
        """Return how many buoys meet the goal, miss it, or cannot be judged."""
        return sum(buoy.meets_goal is meets_goal for buoy in self.buoys)


def _share(part: float, rest: float) -> float | None:
    return part / (part + rest) if part + rest else None
