"""The harm that an outage does to one coast, and when one harm counts as worse than another."""

from dataclasses import dataclass

from dartwatch.assessment.settings import Status, worst


@dataclass(frozen=True)
class Harm:
    """A coast's colour, its error ratio, and the share of its warning time that is lost."""

    status: Status = Status.GREEN
    ratio: float = 1.0
    time_lost: float = 0.0

    def __add__(self, other: "Harm") -> "Harm":
        """Return both harms together, if neither makes the other larger."""
        status = worst([self.status, other.status])
        return Harm(status, self.ratio * other.ratio, self.time_lost + other.time_lost)

    @property
    def is_hurt(self) -> bool:
        """Whether it is yellow or red."""
        return self.status.rank >= Status.YELLOW.rank

    def is_worse_than(self, other: "Harm") -> bool:
        """Return whether its colour is worse, or one of its figures is larger by a tenth.

        In the time lost, a rise of under 0.1 point never counts, and one of 1 point always does.
        """
        return (
            self.status.rank > other.status.rank
            or self.ratio > 1.1 * other.ratio
            or self.time_lost - other.time_lost >= min(max(other.time_lost / 10, 0.001), 0.01)
        )

    def doubles_time_lost(self, other: "Harm") -> bool:
        """Return whether it loses twice the time. Under 2 points never count, and 10 always do."""
        return self.time_lost - other.time_lost >= min(max(other.time_lost, 0.02), 0.10)

    def doubles_ratio(self, other: "Harm") -> bool:
        """Return whether its ratio is twice as large. An infinite ratio cannot double."""
        return self.ratio / other.ratio >= 2

    def with_figures_at_most(self, other: "Harm") -> "Harm":
        """Return the same colour, with the smaller of each figure."""
        return Harm(self.status, min(self.ratio, other.ratio), min(self.time_lost, other.time_lost))
