"""Which buoys can best be retired: the set whose loss costs least time, or least in the ratio."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.gains import TIE, Gains
from dartwatch.assessment.measures import Score
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.standings import evaluate
from dartwatch.errors import DartwatchError
from dartwatch.planning.coasts import BuoyStep, steps_from
from dartwatch.planning.usual import mean_score
from dartwatch.table.model import Buoy

MOST_TRIES = 20_000
_BEAM = 150  # sets that the search for the worst carries on, over all its steps


@dataclass(frozen=True)
class Sparing:
    """How many buoys to spare, and whose, if it matters."""

    count: int
    owner: str | None = None


@dataclass(frozen=True)
class OtherChoice:
    """The figures without some other `buoys`: in the starting state, and at usual availability."""

    buoys: tuple[str, ...]
    score: Score
    usual: Score


@dataclass(frozen=True)
class Spared:
    """The buoys to retire, whether no other set can cost less, and how many were considered.

    Those `kept` were not: each is there for a threat that the table lacks, as its note says.
    `typical` is the mean of as many buoys chosen at random, and names none.
    """

    steps: tuple[BuoyStep, ...]
    proven: bool
    owner: str | None
    choices: int
    kept: tuple[Buoy, ...]
    typical: OtherChoice
    worst: OtherChoice

    @property
    def ids(self) -> list[str]:
        """The buoys' IDs, in the order of the steps."""
        return [step.buoy.id for step in self.steps]


def spare(now: Outage, usual: Bools, sparing: Sparing) -> Spared:
    """Return the buoys that cost least to retire, beside other choices in the `usual` outages too.

    It chooses among those that work and are not new. One that is down would cost nothing.
    """
    network, working = now.network, ~now.is_down
    if not network.measure.is_known:
        raise DartwatchError(
            "--suggest-retire needs mean ratios, and so a table with seismic_rmse_m"
        )
    on_offer = working & ~network.planned
    if sparing.owner is not None:
        on_offer &= network.mask(network.owned_by(sparing.owner))
    kept = tuple(buoy for buoy in compress(network.buoys, on_offer) if buoy.note)
    on_offer &= ~network.mask([buoy.id for buoy in kept])
    most = min(int(on_offer.sum()), int(working.sum()) - 1)
    if sparing.count > most:
        raise DartwatchError(f"at most {max(most, 0)} of the working buoys can be retired here")
    offered, columns = list(compress(network.buoys, on_offer)), np.flatnonzero(on_offer)
    gains, ties = (
        Gains.of(m, now.is_down | on_offer, columns, m.cell_weights(network.columns), sparing.count)
        for m in (network.measure, network.mean_ratio)
    )
    gains = gains.with_ties_settled_by(ties)  # a buoy that is never first may still forecast best
    chosen, proven = cheapest_to_lose(gains, sparing.count)
    steps = tuple(steps_from(now, [offered[n] for n in chosen]))

    def without(lost: Bools, *ids: str) -> OtherChoice:
        return OtherChoice(
            ids, *(mean_score(network, down | lost) for down in (now.is_down, usual))
        )

    at_random = np.zeros(usual.shape, bool)
    at_random[:, columns[: sparing.count]] = True
    at_random[:, columns] = np.random.default_rng(0).permuted(at_random[:, columns], axis=1)
    worst = _costliest_to_lose(now, columns, sparing.count)
    others = (
        without(at_random),
        without(worst[None], *(b.id for b in compress(network.buoys, worst))),
    )
    return Spared(steps, proven, sparing.owner, len(offered), kept, *others)


def _costliest_to_lose(now: Outage, offered: Ints, count: int) -> Bools:
    """Return the buoys whose loss together costs most, as far as a beam search finds."""
    network, each = now.network, np.eye(len(now.is_down), dtype=bool)[offered]
    sets = np.zeros((1, len(now.is_down)), bool)
    for size in range(1, count + 1):
        grown = np.unique((sets[:, None] | each).reshape(-1, each.shape[1]), axis=0)
        grown = grown[grown.sum(axis=1) == size]
        costs = evaluate(network, grown | now.is_down).overall_costs(network.measure)
        sets = grown[np.argsort(-costs, kind="stable")[: _BEAM // count + 1]]
    return np.asarray(sets[0])


def cheapest_to_lose(gains: Gains, count: int, tries: int = MOST_TRIES) -> tuple[list[int], bool]:
    """Return the `count` buoys whose loss together costs least, and whether that is proven.

    It is a branch and bound. A loss only costs more once others are gone, so the sum of today's
    cheapest losses is a floor on what the rest of a set can cost.
    """
    best: list[int] = []
    least = np.inf
    as_backup = gains.won_by @ gains.worth  # settles ties, such as between buoys that cost nothing

    def extend(lost: list[int], cost: float, left: Ints, pieces: _Pieces) -> bool:
        nonlocal best, least, tries
        if len(lost) == count:
            best, least = lost, cost
            return True
        costs = pieces.costs()
        left = left[np.lexsort((as_backup[left], costs[left]))]
        needed = count - len(lost)
        for n, buoy in enumerate(left[: len(left) - needed + 1].tolist()):
            if cost + costs[left[n : n + needed]].sum() >= least - TIE:
                break
            tries -= 1
            if tries < 0 and best:
                return False
            after = pieces.losing(buoy, needed - 1)
            if not extend([*lost, buoy], cost + costs[buoy], left[n + 1 :], after):
                return False
            pieces = pieces.keeping(buoy)
        return True

    pieces = _Pieces(gains.won_by.T, gains.worth, gains.won_by.sum(axis=0))
    proven = extend([], 0.0, np.arange(len(gains.won_by)), pieces)
    return best, proven


@dataclass(frozen=True, eq=False)
class _Pieces:
    """The pieces of gain that can still be lost, with the buoys that hold each, and their count."""

    held_by: Bools
    worth: Floats
    holders: Ints

    def costs(self) -> Floats:
        last = self.holders == 1
        return np.asarray(self.worth[last] @ self.held_by[last])

    def losing(self, buoy: int, losses_to_come: int) -> "_Pieces":
        holders = self.holders - self.held_by[:, buoy]
        at_risk = (holders > 0) & (holders <= losses_to_come)
        return _Pieces(self.held_by[at_risk], self.worth[at_risk], holders[at_risk])

    def keeping(self, buoy: int) -> "_Pieces":
        at_risk = ~self.held_by[:, buoy]
        return _Pieces(self.held_by[at_risk], self.worth[at_risk], self.holders[at_risk])
