"""The paper's leave-one, -two and -three-out study: every way of losing that many buoys."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from math import comb

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.standings import evaluate, evaluate_watches
from dartwatch.errors import DartwatchError

CASE_LIMIT = 2_000_000
FIGURE_LIMIT = 60_000_000  # cases × coasts
COLOURS = (Status.GREEN, Status.YELLOW, Status.RED)
_FIGURES_AT_ONCE = 2_000_000  # cases × watches


@dataclass(frozen=True, eq=False)
class LeaveOut:
    """One watch after each set of losses in `lost[case, buoy]`. `delays` are its longest."""

    scope: Scope
    lost: Ints
    ratios: Floats
    colours: Ints
    delays: Floats

    @property
    def size(self) -> int:
        """How many buoys each case loses."""
        return int(self.lost.shape[1])

    @property
    def shares(self) -> dict[Status, float]:
        """The share of the cases that end in each colour."""
        return shares_of(self.colours)


def shares_of(colours: Ints) -> dict[Status, float]:
    """Return the share of these colours that is green, yellow and red."""
    return {status: np.count_nonzero(colours == status.rank) / len(colours) for status in COLOURS}


class Losses:
    """Every way of losing `size` of the buoys that work at the `start`, and what the coasts lose.

    `lost` has each case's buoys, and `down` its whole outage.
    """

    def __init__(self, start: Outage, size: int) -> None:
        network, working, count = start.network, start.working, comb(len(start.working), size)
        if count > CASE_LIMIT or count * len(network.columns) > FIGURE_LIMIT:
            raise DartwatchError(
                f"losing {size} of {len(working)} buoys is over the limit of {CASE_LIMIT:,} cases, "
                f"or {FIGURE_LIMIT:,} for all coasts together; lower --out, or choose coasts"
            )
        cases = np.fromiter(chain.from_iterable(combinations(working, size)), int)
        self.size, self.lost = size, cases.reshape(count, size)
        self.down = np.tile(start.is_down, (count, 1))
        self.down[np.arange(count)[:, None], self.lost] = True
        self.coasts = evaluate(network, self.down, network.columns)

    def watches(self, scopes: Sequence[Scope]) -> Iterator[LeaveOut]:
        """Yield what these cases make of each watch."""
        size = max(1, _FIGURES_AT_ONCE // len(self.lost))
        for first in range(0, len(scopes), size):
            some = scopes[first : first + size]
            found = evaluate_watches(self.coasts, self.down, some)
            figures = map(np.transpose, (found.ratio, found.colours, found.delay_min))
            for scope, *own in zip(some, *figures, strict=True):
                yield LeaveOut(scope, self.lost, *map(np.ascontiguousarray, own))

    def without_one(self, cases: Ints, fewer: "Losses") -> Ints:
        """Return as `[buoy, case]` the cases of `fewer` that spare each buoy of these in turn."""
        digits = self.down.shape[1] ** np.arange(fewer.size)[::-1]  # makes a case one number
        rests = [np.delete(self.lost[cases], n, axis=1) @ digits for n in range(self.size)]
        return np.searchsorted(fewer.lost @ digits, rests)
