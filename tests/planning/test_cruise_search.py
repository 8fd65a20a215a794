"""The search against every order of every set of stops."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from dartwatch import Settings
from dartwatch.assessment.gains import Gains, set_keys
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.planning.cruise.problem import Problem
from dartwatch.planning.cruise.search import solve
from dartwatch.planning.sea.routes import Place, Routes, offing_of
from dartwatch.table.netcdf import save_table
from tests.planning.generated import generated_table


@cache
def every_order(count):
    return np.array(list(permutations(range(count))), np.int8)


def quickest_by_set(days):
    """The least days for each set of stops, by its bits. The two ports are the last places."""
    count = len(days) - 2
    orders = every_order(count).astype(int)
    before = np.column_stack([np.full(len(orders), count), orders[:, :-1]])
    totals = days[before, orders].cumsum(axis=1) + days[orders, count + 1]
    quickest = np.full(2**count, np.inf)
    quickest[0] = days[count, count + 1]
    np.minimum.at(quickest, (1 << orders).cumsum(axis=1).ravel(), totals.ravel())
    return quickest


def members(bits):
    return [n for n in range(bits.bit_length()) if bits >> n & 1]


def puzzle(seed, count):
    """Buoys on a plane. Some gain nothing, and some only what another does."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 10, (count + 2, 2))
    if seed % 2:
        places[-1] = places[-2]
    days = np.linalg.norm(places[:, None] - places, axis=-1)
    days[:, :count] += random.choice([0, 1])
    gains = Gains(random.integers(1, 5, 2 * count) / 10, random.random((count, 2 * count)) < 0.15)
    required = random.random(count) < 0.08
    return Problem(gains, days, random.uniform(8, 40), required)


@pytest.mark.parametrize("count", [1, 3, 5, 7])
def test_the_search_equals_brute_force(count, long):
    for seed in range(1000 if long else 30):
        problem = puzzle(seed, count)
        quickest, required = quickest_by_set(problem.days), set(np.flatnonzero(problem.required))
        possible = {
            frozenset(stops): (round(problem.gains.total(stops), 9), -days)
            for bits, days in enumerate(quickest)
            if days <= problem.days_allowed and required <= set(stops := members(bits))
        }
        best = solve(problem)
        assert best.proven and (best.tour is None) == (not possible)
        if not possible:
            continue
        assert (best.tour.gain, -best.tour.days) == pytest.approx(max(possible.values()))
        assert problem.days_for(best.tour.stops) == pytest.approx(best.tour.days)
        others = [
            value
            for stops, value in possible.items()
            if not stops <= set(best.tour.stops)
            and all(possible[stops - {stop}][0] < value[0] for stop in stops - required)
        ]
        second = solve(replace(problem, rival=frozenset(best.tour.stops))).tour
        assert (second is None) == (not others)
        assert not others or (second.gain, -second.days) == pytest.approx(max(others))


@pytest.mark.slow
def test_a_narrowed_search_claims_no_more_than_it_knows():
    unproven = 0
    for seed in range(12):
        problem = replace(puzzle(seed, 12), required=np.zeros(12, bool), days_allowed=22)
        exact, hasty = solve(problem), solve(problem, effort=1e-4)
        assert exact.proven and problem.allows(hasty.tour)
        assert hasty.tour.gain - 1e-9 <= exact.tour.gain <= hasty.bound + 1e-9
        assert not hasty.proven or hasty.tour.gain == pytest.approx(exact.tour.gain)
        unproven += not hasty.proven
    assert unproven > 6


@pytest.mark.parametrize("size", [3, 64, 65, 150])
def test_sets_of_any_size_are_told_apart(size):
    sets = np.vstack([np.eye(size, dtype=bool)] * 2)
    assert len(np.unique(set_keys(sets))) == size


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "count"),
    [(1, 5), (2, 6), *(pytest.param(seed, 9, marks=pytest.mark.slow) for seed in range(3, 11))],
)
def test_the_command_equals_brute_force(cli, world, tmp_path, seed, count):
    """At real positions, and with each set's time lost or mean ratio from the assessment itself."""
    random, table = np.random.default_rng(seed), generated_table(seed, count + 1)
    near = [b for b in world.buoys if 120 < b.lon % 360 < 210 and b.lat > 0]
    spots = [near[n] for n in random.permutation(len(near))[: count + 1]]
    buoys = tuple(replace(b, lon=s.lon, lat=s.lat) for b, s in zip(table.buoys, spots, strict=True))
    save_table(table := replace(table, buoys=buoys), tmp_path / "t.nc")
    ids, allowed = [buoy.id for buoy in buoys[:count]], int(random.integers(22, 36))
    ports = Place("", 150, 20), Place("", 150 + 20 * (seed % 3), 20)
    places = [*(Place(b.id, b.lon, b.lat) for b in buoys[:count]), *ports]
    days = Routes([offing_of(place) for place in places]).miles / (12 * 24)
    days[:, :count] += 1.5
    network, quickest = Network(table, Settings()), quickest_by_set(days)
    figure = network.measure.key
    outages = [
        Outage(network, frozenset(ids) - {ids[n] for n in members(bits)})
        for bits in range(2**count)
    ]
    costs = np.array([getattr(outage.score, figure) for outage in outages])
    cruise = cli.json(
        *("cruise", "--table", tmp_path / "t.nc", "--down", ",".join(ids), "--days", allowed),
        *(
            "--from",
            "150,20",
            "--to",
            f"{ports[1].lon},20",
            "--speed",
            12,
            "--days-on-station",
            1.5,
        ),
    )
    least = costs[quickest <= allowed].min()
    assert cruise["proven"] and costs[-1] < least < costs[0]  # the days do bind
    assert cruise[f"{figure}_before"] == pytest.approx(costs[0], abs=1e-6)
    slack = LEAST_GAIN * max(least, 1)  # no stop is made for less
    assert cruise[f"{figure}_after"] == pytest.approx(least, abs=slack)
    chosen = sum(1 << ids.index(stop["buoy"]) for stop in cruise["stops"])
    colours = np.array([outage.coasts.colours[0] for outage in outages])
    as_good = (costs < costs[chosen] + 1e-6) & (colours <= colours[chosen]).all(axis=1)
    assert cruise["days"] == pytest.approx(quickest[as_good].min(), abs=1e-5)
    longer = costs[quickest <= allowed + 10].min()
    assert cruise["longer"][f"{figure}_after"] == pytest.approx(longer, abs=slack)
