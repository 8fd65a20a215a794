"""Making a good tour better: take some stops out, put the best in, and untangle the track."""

import math
from itertools import cycle

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.planning.cruise.problem import END, SAME_DAYS, START, Problem, Tour

WALKS = 16
ROUNDS = 30  # of each walk
_TOLERATED_LOSS = 0.02  # of the gain, so that a walk can leave a local best


def improved(problem: Problem, best: Tour, effort: float = 1) -> Tour:
    """Return a tour at least as good, from seeded random walks.

    Every other walk begins at one random buoy, since small steps never lead to another ocean.
    """
    random, buoys = np.random.default_rng(0), len(problem.required)
    reachable = [buoy for buoy in range(buoys) if problem.days_for([buoy]) <= problem.limit]
    seeds = cycle(random.permutation(reachable).tolist())
    for walk in range(math.ceil(WALKS * effort) if reachable else 0):
        tour = problem.tour([next(seeds)]) if walk % 2 else best
        for step in range(ROUNDS):
            stops = list(tour.stops)
            if step:
                first, length = (
                    random.integers(len(stops) + 1),
                    random.integers(len(stops) // 2 + 2),
                )
                del stops[first : first + length]
            stops = _filled(problem, stops, whims=random.lognormal(0, 0.7, buoys))
            trial = problem.tour(_without_pointless(problem, stops))
            if problem.allows(trial):
                if trial.beats(best):
                    best = trial
                if trial.gain >= tour.gain * (1 - _TOLERATED_LOSS):
                    tour = trial
    return best


def _filled(problem: Problem, stops: list[int], whims: Floats) -> list[int]:
    """Return the stops with those required, and those that gain most a day times `whims`."""
    gains, days, buoys = problem.gains, problem.days, len(problem.required)
    is_untangled = False
    while True:
        before, after = [START, *stops], [*stops, END]
        detours = days[before, :buoys] + days[:buoys, after].T - days[before, after][:, None]
        detour = detours.min(axis=0)
        more = gains.won_by @ (gains.worth * ~gains.won_by[stops].any(axis=0))
        pending = problem.required.copy()
        pending[stops] = False
        fits = (more > problem.least_gain) & (problem.days_for(stops) + detour <= problem.limit)
        if pending.any() or fits.any():
            appeal = pending if pending.any() else fits * more / np.maximum(detour, SAME_DAYS)
            buoy = int((appeal * whims).argmax())
            stops.insert(int(detours[:, buoy].argmin()), buoy)
            is_untangled = False
        elif is_untangled:
            return stops
        else:
            stops, is_untangled = _untangled(problem, stops), True


def _untangled(problem: Problem, stops: list[int]) -> list[int]:
    """Return the stops with stretches reversed, for as long as that shortens them (2-opt)."""
    while len(stops) > 1:
        before, after = np.array([START, *stops[:-1]]), np.array([*stops[1:], END])
        here, days = np.array(stops), problem.days
        kept = days[before, here][:, None] + days[here, after]
        saved = np.triu(kept - days[before[:, None], here] - days[here[:, None], after], 1)
        first, last = divmod(int(saved.argmax()), len(stops))
        if saved[first, last] <= SAME_DAYS:
            break
        stops = [*stops[:first], *reversed(stops[first : last + 1]), *stops[last + 1 :]]
    return stops


def _without_pointless(problem: Problem, stops: list[int]) -> list[int]:
    """Return the stops without those that later ones have made worthless."""
    while True:
        pointless = problem.pointless(stops)
        if not pointless.any():
            return stops
        del stops[int(pointless.argmax())]
