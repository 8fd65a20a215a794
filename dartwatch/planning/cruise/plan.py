"""A cruise from start to finish: which buoys are on offer, the search, and the comparisons."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from dartwatch.assessment.gains import TIE, Gains
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.result import make_report
from dartwatch.assessment.standings import evaluate
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import Observation, SharedOutage
from dartwatch.planning.coasts import effect_of, steps_from
from dartwatch.planning.cruise.model import EXTRA_DAYS, Cruise, LeftDown, Leg, Option, Orders
from dartwatch.planning.cruise.problem import END, START, Problem, Tour
from dartwatch.planning.cruise.search import Solution, solve
from dartwatch.planning.sea.routes import Offing, Place, Routes, offing_of
from dartwatch.table.model import Buoy

MOST_BUOYS = 150


def plan_cruise(network: Network, start: Observation, orders: Orders) -> Cruise:
    """Return the cruise whose repairs lower the network's measure most."""
    today = Outage(network, start.down)
    if not network.measure.is_known:
        raise DartwatchError("a cruise needs mean ratios, and so a table with seismic_rmse_m")
    ports = [offing_of(orders.origin), offing_of(orders.destination)]
    choices, feeds = _choices(network, start, orders)
    offings = _offings(choices, orders)
    buoys = list(offings)
    voyage = _Voyage(today, orders, buoys, Routes([*offings.values(), *ports]))

    repairs = make_report(network, start, owner=orders.owner).assessment.repairs
    best, runner_up = voyage.best_two(listed=[repair.buoy for repair in repairs])
    assert best.tour
    longer = solve(replace(voyage.problem, days_allowed=orders.days + EXTRA_DAYS), best.tour)
    stops = _soonest_gain_first(voyage.problem, best.tour)
    return Cruise(
        network,
        start,
        orders,
        best=voyage.solved(replace(best, tour=voyage.problem.tour(stops))),
        legs=voyage.legs(stops),
        stops=tuple(steps_from(today, [buoys[stop] for stop in stops])),
        effect=effect_of(today, voyage.after(stops)),
        left=tuple(voyage.left(stops, n) for n in range(len(buoys)) if n not in stops),
        runner_up=voyage.solved(runner_up) if runner_up.tour else None,
        longer=voyage.solved(longer),
        by_repair_order=None if orders.visit else voyage.following([r.buoy for r in repairs]),
        choices=tuple(buoy.id for buoy in buoys),
        feeds=feeds,
        unplaced=tuple(buoy.id for buoy in choices if buoy not in offings),
        next_in_reach=None if stops else voyage.nearest(),
    )


def _choices(
    network: Network, seen: Observation, orders: Orders
) -> tuple[list[Buoy], tuple[SharedOutage, ...]]:
    """Return the buoys that the ship may stop at, and the failed feeds whose buoys it need not."""
    if both := set(orders.visit) & set(orders.skip):
        raise DartwatchError(f"buoy {min(both)} cannot be both visited and skipped")
    repairable = seen.down - set(orders.skip)
    if orders.owner is not None:
        repairable &= network.owned_by(orders.owner)
    feeds = tuple(outage for outage in seen.shared_outages if repairable.intersection(outage.buoys))
    repairable -= {buoy for outage in feeds for buoy in outage.buoys}
    choices = [buoy for buoy in network.buoys if buoy.id in repairable or buoy.id in orders.visit]
    if len(choices) > MOST_BUOYS:
        raise DartwatchError(
            f"a cruise can choose among at most {MOST_BUOYS} buoys, and {len(choices)} are down; "
            "narrow them with --owner or --skip"
        )
    return choices, feeds


def _offings(buoys: Sequence[Buoy], orders: Orders) -> dict[Buoy, Offing]:
    """Return where each buoy lies on the chart. One that is off it is left out, unless needed."""
    offings = {}
    for buoy in buoys:
        try:
            if buoy.lon is None or buoy.lat is None:
                raise DartwatchError(f"the table has no position for buoy {buoy.id}")
            offings[buoy] = offing_of(Place(f"buoy {buoy.id}", buoy.lon, buoy.lat))
        except DartwatchError:
            if buoy.id in orders.visit or all(other.lon is None for other in buoys):
                raise
    return offings


def _best_two(problem: Problem) -> tuple[Solution, Solution]:
    """Return the best tour, and the best with a stop that the first lacks."""
    best = solve(problem, _bare_tour(problem))
    while True:
        assert best.tour
        second = solve(replace(problem, rival=frozenset(best.tour.stops)))
        if second.tour is None or second.tour.gain <= best.tour.gain + TIE:
            return best, replace(second, bound=min(second.bound, best.bound))
        best = replace(best, tour=second.tour)  # only where the first search had to narrow


def _bare_tour(problem: Problem) -> Tour:
    """Return the quickest tour of the required stops alone, which must fit."""
    no_gains = Gains(np.zeros(0), problem.gains.won_by[:, :0])
    quickest = solve(replace(problem, gains=no_gains, days_allowed=problem.days.sum())).tour
    assert quickest
    if quickest.days > problem.limit:
        what = (
            "the buoys to visit take" if quickest.stops else "the passage between the ports takes"
        )
        raise DartwatchError(
            f"{what} {math.ceil(quickest.days * 10) / 10:g} days at this speed, "
            f"and the cruise has {problem.days_allowed:g}"
        )
    return problem.tour(quickest.stops)


def _soonest_gain_first(problem: Problem, tour: Tour) -> tuple[int, ...]:
    """Return the stops, reversed if that takes as long and brings the gains sooner."""

    def gain_days(stops: Sequence[int]) -> float:
        done = np.cumsum(problem.days[[START, *stops[:-1]], list(stops)])
        gained = np.diff([problem.gains.total(list(stops[:n])) for n in range(len(stops) + 1)])
        return float(gained @ (tour.days - done))

    backwards = tour.stops[::-1]
    if len(backwards) < 2 or not math.isclose(problem.days_for(backwards), tour.days):
        return tour.stops
    return max(tour.stops, backwards, key=gain_days)


class _Voyage:
    """Turns orders into a bare problem, and its tours back into buoys, miles and gains."""

    def __init__(
        self, today: Outage, orders: Orders, buoys: Sequence[Buoy], routes: Routes
    ) -> None:
        self._today, self._orders, self._routes = today, orders, routes
        self._ids = [buoy.id for buoy in buoys]
        self._sailing_days = routes.miles / (24 * orders.speed_knots)
        days = self._sailing_days.copy()
        days[:, : len(buoys)] += orders.days_on_station
        required = np.array([buoy in orders.visit for buoy in self._ids], bool)
        network = today.network
        columns = np.array([network.buoys.index(buoy) for buoy in buoys], int)
        weights = network.measure.cell_weights(network.columns)
        gains = Gains.of(network.measure, today.is_down, columns, weights)
        self.problem = Problem(gains, days, orders.days, required)

    def best_two(self, listed: Collection[str]) -> tuple[Solution, Solution]:
        """Return the best two tours. A stop whose gain rounds to nothing must better a colour.

        The search knows no colours. It may take the buoys that better one alone or are `listed` in
        the repair order, and is run again without one that bettered none in its tour.
        """
        may_turn = [buoy in listed or self._turned([], n) for n, buoy in enumerate(self._ids)]
        least = np.array([TIE if turns else LEAST_GAIN for turns in may_turn])
        while True:
            self.problem = replace(self.problem, least_gain=least)
            best, second = _best_two(self.problem)
            stops = list(best.tour.stops) if best.tour else []
            small = compress(stops, replace(self.problem, least_gain=LEAST_GAIN).pointless(stops))
            if not (idle := [n for n in small if not self._turned(set(stops) - {n}, n)]):
                return best, second
            least[idle[-1]] = LEAST_GAIN

    def after(self, stops: Iterable[int]) -> Outage:
        return Outage(self._today.network, self._today.down - {self._ids[stop] for stop in stops})

    def option(self, tour: Tour) -> Option:
        miles = self._routes.miles[[START, *tour.stops], [*tour.stops, END]].sum()
        buoys = tuple(self._ids[stop] for stop in tour.stops)
        return Option(buoys, tour.days, float(miles), self.after(tour.stops).score)

    def solved(self, solution: Solution) -> Option:
        assert solution.tour
        measure, today = self._today.network.measure, self._today
        least = measure.figure(np.maximum(today.coasts.overall_costs(measure) - solution.bound, 0))
        # The other figure can do no better than with every stop.
        bound = replace(self.after(range(len(self._ids))).score, **{measure.key: float(least[0])})
        return replace(self.option(solution.tour), proven=solution.proven, bound=bound)

    def following(self, order: Sequence[str]) -> Option:
        """Return the cruise down a list, without each buoy that gains nothing or does not fit."""
        problem, tour = self.problem, self.problem.tour([])
        for stop in (self._ids.index(buoy) for buoy in order if buoy in self._ids):
            longer = problem.tour([*tour.stops, stop])
            fits = longer.days <= problem.limit and longer.gain > tour.gain + TIE
            if fits and problem.allows(longer):
                tour = longer
        return self.option(tour)

    def nearest(self) -> Option | None:
        """Return the quickest cruise that gains anything, whatever the days allowed."""
        tours = (self.problem.tour([stop]) for stop in range(len(self._ids)))
        worthwhile = (tour for tour in tours if self.left([], *tour.stops).worth_a_stop)
        quickest = min(worthwhile, key=lambda tour: tour.days, default=None)
        return self.option(quickest) if quickest else None

    def left(self, stops: Sequence[int], other: int) -> LeftDown:
        """Return what one more stop would add."""
        turned = self._turned(stops, other)
        gain = float(self.problem.gains.losses([*stops, other])[-1])
        least = TIE if turned else LEAST_GAIN
        return LeftDown(self._ids[other], gain > least, turned)

    def legs(self, stops: Sequence[int]) -> tuple[Leg, ...]:
        names = [*self._ids, self._orders.origin.name, self._orders.destination.name]
        legs, day = [], 0.0
        for start, end in pairwise([len(self._ids), *stops, len(self._ids) + 1]):
            arrives = day + float(self._sailing_days[start, end])
            legs.append(
                Leg(names[start], names[end], self._routes.passage(start, end), day, arrives)
            )
            day = arrives + self._orders.days_on_station
        return tuple(legs)

    def _turned(self, stops: Collection[int], other: int) -> tuple[str, ...]:
        """Return the coasts that one more stop gives a better colour."""
        network, back = self._today.network, [self._ids[stop] for stop in (*stops, other)]
        was, now = evaluate(network, self._today.after_repairs([back[:-1], back])).colours
        return tuple(compress(network.table.ids("site"), now < was))
