"""What any set of buoys gains, in a form that a search can ask about a million times."""

from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.measures import Measure

TIE = 1e-10  # gains that differ by less are equal
_TRACE = 1e-6


@dataclass(frozen=True, eq=False)
class Gains:
    """The fall in a measure's mean cost, in pieces that are won once.

    A piece is worth `worth[piece]`, and is won by any buoy for which
    `won_by[buoy, piece]` holds. That is why two neighbours do not add up.
    """

    worth: Floats
    won_by: Bools

    @classmethod
    def of(
        cls, measure: Measure, down: Bools, buoys: Ints, weights: Floats, depth: int | None = None
    ) -> "Gains":
        """Return what these buoys would gain in the outage `down`, with these weights of the cells.

        Each set of down buoys that moves some cells down a rung is a piece, and like pieces are
        merged. Those that more than `depth` of the buoys can win are left out.
        """
        cells, members = np.flatnonzero(weights), np.zeros((1, len(down) + 1), bool)
        worths, winners = [np.zeros(0)], [np.zeros((0, len(buoys)), bool)]
        for fall in measure.ladder[cells].falls(down[None]) if measure.is_known else ():
            members, at = members[fall.parent], cells[fall.cells]
            members[np.arange(len(members)), fall.buoy] = True
            steps = weights[at] * (measure.costs(fall.after, at) - measure.costs(fall.before, at))
            worth, counts = (
                np.bincount(fall.sets, steps, len(members)),
                members[:, buoys].sum(axis=1),
            )
            is_shallow = counts <= (depth or len(buoys))
            if not is_shallow.any():
                break
            kept = (worth > 0) & (counts > 0) & is_shallow
            worths.append(worth[kept])
            winners.append(members[kept][:, buoys])
        won_by = np.concatenate(winners)
        _, first, piece = np.unique(set_keys(won_by), return_index=True, return_inverse=True)
        merged = np.bincount(piece, np.concatenate(worths), len(first)).astype(float)
        return cls(merged, np.ascontiguousarray(won_by[first].T))

    def with_ties_settled_by(self, other: "Gains") -> "Gains":
        """Return these gains, and a trace of the others."""
        worth = np.concatenate([self.worth, _TRACE * other.worth])
        return Gains(worth, np.hstack([self.won_by, other.won_by]))

    def total(self, buoys: Ints | list[int]) -> float:
        """Return the gain from all of these together."""
        return float(self.worth @ self.won_by[buoys].any(axis=0))

    def losses(self, buoys: list[int]) -> Floats:
        """Return how much less these would gain without each one of them."""
        won_by = self.won_by[buoys]
        return np.asarray(won_by @ (self.worth * (won_by.sum(axis=0) == 1)))


def set_keys(sets: Bools) -> Ints:
    """Return one value for each row, which sorts quickly and is equal only for equal rows."""
    packed = np.packbits(sets, axis=1)
    if packed.shape[1] > 8:
        return np.ascontiguousarray(packed).view(f"V{packed.shape[1]}")[:, 0]
    return np.pad(packed, ((0, 0), (0, 8 - packed.shape[1]))).view(np.uint64)[:, 0]
