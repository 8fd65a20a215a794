"""The evaluator against brute force, by both of its ways: cell by cell, and set by set."""

import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from dartwatch import Settings
from dartwatch.assessment import ladder, standings
from dartwatch.assessment.network import Network
from dartwatch.assessment.standings import evaluate, evaluate_watches
from tests.support.threat import (
    CABLED_TABLES,
    RANK,
    brute_coasts,
    brute_mean,
    brute_time_lost,
    paper_colour,
    worst,
)

BUOYS = [f"b{n}" for n in range(5)]
EVERY_OUTAGE = [set(down) for size in range(6) for down in itertools.combinations(BUOYS, size)]
both_ways = pytest.mark.parametrize("limit", [0, 10**9], ids=["by sets", "by cells"])
few = settings(max_examples=12)


def judged(network, limit, outages=EVERY_OUTAGE):
    down = network.masks(outages)
    with patch.object(ladder, "_CELL_BY_CELL_UP_TO", limit):
        coasts = evaluate(network, down)
        return coasts, evaluate_watches(coasts, down, network.watches)


def colours(function):
    return [RANK[function(down)] for down in EVERY_OUTAGE]


@both_ways
@few
@given(CABLED_TABLES)
def test_each_coasts_colour_ratio_and_time_lost(limit, table):
    found, _ = judged(Network(table, Settings()), limit)
    for n, brute in enumerate(brute_coasts(table).values()):
        assert found.colours[:, n].tolist() == colours(brute.colour)
        assert found.ratio[:, n] == approx([brute_mean([brute], d) for d in EVERY_OUTAGE], rel=1e-5)
        assert found.time_lost[:, n] == approx([brute_time_lost([brute], d) for d in EVERY_OUTAGE])


@both_ways
@few
@given(CABLED_TABLES)
def test_each_watchs_colour_ratio_and_delay(limit, table):
    network, coasts = Network(table, Settings()), brute_coasts(table)
    _, found = judged(network, limit, EVERY_OUTAGE[::3])
    for n, scope in enumerate(network.watches):
        brute, zone = coasts[scope.site.id], scope.zone.id
        for row, down in enumerate(EVERY_OUTAGE[::3]):
            ratios = [brute.ratio(source, down) for source in brute.scored(zone)]
            assert found.colours[row, n] == RANK[brute.watch_colour(zone, down)]
            assert found.ratio[row, n] == approx(max(ratios))
            assert found.uncovered[row, n] == np.isinf(ratios).sum()
            assert found.delay_min[row, n] == max(brute.delay(s, down) for s in brute.scored(zone))


@both_ways
@few
@given(CABLED_TABLES)
def test_by_the_ratio_a_coast_takes_the_worst_source_of_its_main_watches(limit, table):
    found, _ = judged(Network(table, Settings(colour_by="ratio")), limit)
    for n, brute in enumerate(brute_coasts(table).values()):
        assert found.colours[:, n].tolist() == colours(brute.colour_by_ratio)
        assert found.ratio[:, n] == approx(list(map(brute.worst_main_ratio, EVERY_OUTAGE)))
        assert found.time_lost[:, n] == approx([brute_time_lost([brute], d) for d in EVERY_OUTAGE])


@both_ways
@few
@given(CABLED_TABLES)
def test_a_named_pair_takes_the_papers_colour_or_that_by_time(limit, table):
    found, watch = judged(Network(table, Settings(sites="p1", zones="z0")), limit)
    brute = brute_coasts(table)["p1"]

    def expected(down):
        sources = brute.scored("z0")
        by_ratio = (paper_colour(brute.ratio(source, down)) for source in sources)
        return worst([*by_ratio, *(brute.late_colour(source, down) for source in sources)])

    assert found.colours[:, 1].tolist() == watch.colours[:, 0].tolist() == colours(expected)


@few
@given(CABLED_TABLES)
def test_sources_outside_the_named_zones_count_as_unharmed(table):
    whole = Network(table, Settings())
    network, coasts = whole.narrowed(zones=["z0", "z2"]), brute_coasts(table)
    found, _ = judged(network, 0)
    assert (found.colours <= judged(whole, 0)[0].colours).all()
    for site in {scope.site.id for scope in network.watches}:
        brute = coasts[site]
        expected = [brute.colour(d, brute.zone("z0") + brute.zone("z2")) for d in EVERY_OUTAGE]
        assert found.colours[:, network.site_column[site]].tolist() == [*map(RANK.get, expected)]


@pytest.mark.parametrize("chosen", [{}, {"colour_by": "ratio"}, {"sites": "p0", "zones": "z0"}])
@given(CABLED_TABLES)
def test_losing_a_buoy_never_improves_anything(chosen, table):
    coasts, watches = judged(Network(table, Settings(**chosen)), 0)
    steps = [
        (a, b) for a, b in itertools.permutations(range(32), 2) if EVERY_OUTAGE[a] < EVERY_OUTAGE[b]
    ]
    before, after = np.array(steps).T
    for figures in (coasts.colours, coasts.ratio, coasts.time_lost, watches.colours, watches.ratio):
        assert (figures[after] >= figures[before] - 1e-12).all()


def test_on_world_a_batch_in_parts_and_for_some_coasts_agrees_with_single_outages(world):
    network, columns = Network(world, Settings()), [40, 3, 77]
    down = (
        np.random.default_rng(0).random((12, len(network.buoys))) < np.linspace(0, 1, 12)[:, None]
    )
    with patch.object(standings, "_FIGURES_AT_ONCE", 500):
        batch = evaluate(network, down)
    some = evaluate(network, down, columns)
    for row, outage in enumerate(down):
        alone = evaluate(network, outage[None])
        assert (batch.colours[row] == alone.colours[0]).all()
        assert (some.colours[row] == alone.colours[0, columns]).all()
        assert batch.ratio[row] == approx(alone.ratio[0], rel=1e-5)
        assert batch.time_lost[row] == approx(alone.time_lost[0])
