"""The best tour, with a proof where one can be had in time.

Tours grow one stop at a time, all together. Of those with the same stops and the same last stop,
only the quickest is kept. One is dropped when even a generous bound on what it could still gain
falls short of a tour in hand. That is exact. If too many are left, only the most promising go on,
and the best bound among the others limits what may have been missed.

The effort is counted in steps, never by the clock, so the same question gets the same answer.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.gains import TIE, set_keys
from dartwatch.planning.cruise.improve import improved
from dartwatch.planning.cruise.problem import END, SAME_DAYS, START, Problem, Tour

QUICK_WIDTH = 200
WIDTH = 2000  # how many go on, once some have had to be dropped
PROOF_WIDTH = 40_000  # until then
_USUAL_SIZE = 35 * 500  # buoys × pieces of gain; a larger problem gets less effort
_HOPE_FULFILLED = 0.5  # only for choosing the most promising, never for a bound


@dataclass(frozen=True)
class Solution:
    """The best tour found, if any, and a gain that no tour can exceed."""

    tour: Tour | None
    bound: float

    @property
    def proven(self) -> bool:
        """Whether no tour gains more; or, without a tour, whether there is none."""
        return self.bound <= (self.tour.gain + TIE if self.tour else -np.inf)


@dataclass(frozen=True, eq=False)
class _Beginnings:
    """Unfinished tours with the same number of stops, one to a row. Each path begins at START."""

    paths: Ints
    visited: Bools
    days: Floats

    def __getitem__(self, rows: Ints) -> "_Beginnings":
        return _Beginnings(self.paths[rows], self.visited[rows], self.days[rows])

    def going_on_to(self, stops: Ints, days: Floats) -> "_Beginnings":
        visited = self.visited.copy()
        visited[np.arange(len(stops)), stops] = True
        taken = self.days + days[self.paths[:, -1], stops]
        return _Beginnings(np.column_stack([self.paths, stops.astype(np.int16)]), visited, taken)


def solve(problem: Problem, known: Tour | None = None, effort: float = 1) -> Solution:
    """Return the best tour. One that is `known` to be allowed speeds the search."""
    effort *= min(1, _USUAL_SIZE / max(problem.gains.won_by.size, 1))
    quick, width, proof_width = (math.ceil(n * effort) for n in (QUICK_WIDTH, WIDTH, PROOF_WIDTH))
    first, complete = _sweep(problem, known, quick, quick)
    if complete:
        return first
    tour = improved(problem, first.tour, effort) if first.tour else None
    if Solution(tour, first.bound).proven:
        return Solution(tour, first.bound)
    second, complete = _sweep(problem, tour, proof_width, width)
    if second.tour and second.tour.beats(tour) and not complete:
        second = replace(second, tour=improved(problem, second.tour, effort / 3))
    return Solution(second.tour, min(first.bound, second.bound))


def _sweep(
    problem: Problem, best: Tour | None, proof_width: int, width: int
) -> tuple[Solution, bool]:
    """Return the best of one pass from no stops to the most, and whether it never narrowed."""
    layer = _Beginnings(
        np.array([[START]], np.int16), np.zeros((1, len(problem.required)), bool), np.zeros(1)
    )
    missed, complete = -np.inf, True
    while len(layer.days):
        prospects = _Prospects.of(problem, layer)
        best = _best_finished(problem, layer, prospects.gained, best)
        alive = prospects.bound >= (best.gain - TIE if best else 0)
        parents, stops = np.nonzero(prospects.next_stops & alive[:, None])
        grown = layer[parents].going_on_to(stops, problem.days)
        kept = _quickest_of_equals(grown)
        if len(kept) > (proof_width if complete else width):
            parent, stop, days = parents[kept], stops[kept], grown.days[kept]
            days_left = problem.limit - days - problem.days[stop, END] / 2
            hope = prospects.gain_a_day[parent] * days_left * _HOPE_FULFILLED
            promise = prospects.gained[parent] + prospects.more[parent, stop] + hope
            order = np.lexsort((days, -promise))
            missed = max(missed, float(prospects.bound[parent[order[width:]]].max()))
            kept, complete = kept[order[:width]], False
        layer = grown[kept]
    return Solution(best, max(missed, best.gain if best else -np.inf)), complete


@dataclass(frozen=True, eq=False)
class _Prospects:
    """For each unfinished tour: its gain, where it can go on to, and for how much more."""

    gained: Floats
    next_stops: Bools
    more: Floats
    bound: Floats
    gain_a_day: Floats

    @classmethod
    def of(cls, problem: Problem, layer: _Beginnings) -> "_Prospects":
        buoys, worth = len(problem.required), problem.gains.worth
        won_by = problem.gains.won_by.astype(float)
        worth_left = worth * (layer.visited @ won_by == 0)
        unwon, more = worth_left.sum(axis=1), worth_left @ won_by.T
        finished = layer.days[:, None] + problem.days[layer.paths[:, -1], :buoys]
        in_reach = finished + problem.days[:buoys, END] <= problem.limit
        pending = problem.required & ~layer.visited
        next_stops = in_reach & (pending | (more > problem.least_gain))
        most = _most_still_to_gain(problem, layer, more * next_stops, next_stops)
        gained = worth.sum() - unwon
        bound = np.where(
            (pending & ~in_reach).any(axis=1), -np.inf, gained + np.minimum(most, unwon)
        )
        days_left = np.maximum(problem.limit - layer.days, SAME_DAYS)
        return cls(gained, next_stops, more, bound, most / days_left)


def _best_finished(
    problem: Problem, layer: _Beginnings, gained: Floats, best: Tour | None
) -> Tour | None:
    """Return the best of the tour in hand and these, if they went straight to port."""
    days = layer.days + problem.days[layer.paths[:, -1], END]
    rows = np.flatnonzero(layer.visited[:, problem.required].all(axis=1))
    for row in rows[np.argsort(-gained[rows], kind="stable")]:
        if best and gained[row] < best.gain - TIE:
            break
        tour = Tour(tuple(layer.paths[row, 1:].tolist()), float(gained[row]), float(days[row]))
        if tour.beats(best) and problem.allows(tour):
            best = tour
    return best


def _most_still_to_gain(
    problem: Problem, layer: _Beginnings, more: Floats, allowed: Bools
) -> Floats:
    """Return a bound: as if gains added up, all ways in were shortest, and part stops counted."""
    buoys = allowed.shape[1]
    between = problem.days[:buoys] + np.diag(np.full(buoys + 2, np.inf))[:buoys]
    way_in = problem.days[layer.paths[:, -1]]
    for buoy in range(buoys):
        np.minimum(way_in, between[buoy], out=way_in, where=allowed[:, buoy, None])
    spare = problem.limit - layer.days - way_in[:, END]
    cost = np.maximum(way_in[:, :buoys], 1e-12)
    order = np.argsort(-more / cost, axis=1)
    cost, more = np.take_along_axis(cost, order, 1), np.take_along_axis(more, order, 1)
    share = np.clip((spare[:, None] - (cost.cumsum(axis=1) - cost)) / cost, 0, 1)
    return np.asarray((share * more).sum(axis=1))


def _quickest_of_equals(layer: _Beginnings) -> Ints:
    """Return the quickest row for each set of stops and last stop."""
    _, sets = np.unique(set_keys(layer.visited), return_inverse=True)
    by_days = np.argsort(layer.days, kind="stable")
    states = sets * layer.visited.shape[1] + layer.paths[:, -1]
    return by_days[np.unique(states[by_days], return_index=True)[1]]
