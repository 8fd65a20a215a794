"""Laws that every plan obeys, on generated tables."""

from dataclasses import replace
from itertools import combinations, compress, product

import numpy as np
import pytest

from dartwatch import Settings, assess
from dartwatch.assessment.gains import Gains
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.timeliness import Timeliness
from dartwatch.observation.model import all_up
from dartwatch.planning.changes import BuoyChanges
from dartwatch.planning.plan import make_plan
from dartwatch.planning.retiring import Sparing, cheapest_to_lose
from dartwatch.report.plan.effects import coasts_chapter
from tests.planning.generated import generated_table


def planned(table, changes=None, search=None, down=(), **settings):
    start = all_up(table.buoys, None).supposing(down) if down else None
    return make_plan(
        table, Settings(**settings), changes or BuoyChanges(), search, None, True, start
    )


def test_adding_a_buoy_never_looks_like_a_loss():
    flipped = 0
    for seed in range(1, 80, 2):
        table = generated_table(seed, 4)
        table = replace(table, buoys=(*table.buoys[:3], replace(table.buoys[3], candidate=True)))
        plan = planned(table, BuoyChanges(add=["b3"]), down=["b1"] if seed % 3 else [])
        was, now = (Timeliness(each, Settings()).near for each in (table, plan.table))
        flipped += (was != now).any()
        comparison = plan.comparison
        for score in (comparison.effect.score, comparison.usual):
            assert score.after.mean_ratio <= score.before.mean_ratio + 1e-9
        worst = comparison.worst_failure
        assert worst.after.score.time_lost <= worst.before.score.time_lost + 1e-9
        for watch in comparison.watches:
            assert not watch.worsened and not watch.gaps_opened
            failure = watch.worst_failure
            assert (
                None in (failure.before, failure.after)
                or failure.after.ratio <= failure.before.ratio
            )
        for coast in comparison.effect.coasts:
            mean_ratio = coast.score.each(lambda site: site.mean_ratio)
            for change in filter(None, (mean_ratio, coast.worst_ratio, coast.red_share)):
                assert change.after <= change.before
            assert coast.delay is None or coast.delay.minutes < 0
    assert flipped > 20  # the new buoy did turn near pairs into far ones


@pytest.mark.parametrize("seed", range(10))
def test_retiring_a_buoy_costs_each_coast_what_its_failure_would(seed):
    table = generated_table(seed, 5)
    comparison = planned(table, BuoyChanges(retire=["b2"]), down=["b0"]).comparison
    before, after = assess(table, ["b0"]), assess(table, ["b0", "b2"])
    assert comparison.effect.score.before.mean_ratio == pytest.approx(before.mean_ratio)
    assert comparison.effect.score.after.mean_ratio == pytest.approx(after.mean_ratio)
    coasts = {coast.site.id: coast for coast in comparison.effect.coasts}
    for was, now in zip(before.sites, after.sites, strict=True):
        if (coast := coasts.get(now.site)) is None:
            assert was.mean_ratio == now.mean_ratio
            continue
        assert coast.score.after.mean_ratio == pytest.approx(now.mean_ratio)
        assert now.threat is None or coast.red_share.after == pytest.approx(now.threat.red)
        leading = [watch for watch in after.watches if watch.site == now.site and watch.leads]
        assert coast.worst_ratio.after == max(watch.ratio for watch in leading)


@pytest.mark.parametrize("seed", range(9))
def test_a_coasts_minutes_are_those_of_the_source_that_it_names(seed):
    table = generated_table(seed, 3)
    coasts = planned(table, BuoyChanges(retire=["b1"])).comparison.effect.coasts
    outage, rows = Outage(Network(table, Settings()), frozenset(["b1"])), table.ids("source")
    cells = outage.network.cells
    delays = dict(
        zip(
            zip(cells.site, cells.source, strict=True),
            cells.delay_min(outage.readings),
            strict=True,
        )
    )
    late = {table.sites[site].id for (site, _), delay in delays.items() if delay}
    assert late and {coast.site.id for coast in coasts if coast.delay} == late
    for coast in (coast for coast in coasts if coast.delay):
        cell = table.sites.index(coast.site), rows.index(coast.delay.source.id)
        assert coast.delay.minutes == delays[cell]


@pytest.mark.parametrize("seed", range(12))
def test_the_buoys_to_spare_equal_brute_force(seed):
    table, count, down = generated_table(seed, 9, sources=25), 1 + seed % 5, ["b4"][: seed % 3]
    owner = "odd" if count < 4 and seed > 5 else None
    choices = [b.id for b in table.buoys if b.id not in down and (not owner or b.owner == "Odd")]
    network = Network(table, Settings())
    figure = "time_lost" if seed % 2 else "mean_ratio"
    costs = {
        lost: getattr(Outage(network, frozenset([*down, *lost])).score, figure)
        for lost in combinations(choices, count)
    }
    least = min(costs.values())
    plan = planned(table, search=Sparing(count, owner), down=down)
    assert plan.spared.proven
    for effect in (plan.comparison.effect, plan.spared.steps[-1].effect):
        assert getattr(effect.score.after, figure) == pytest.approx(least)
    worst, typical = plan.spared.worst, plan.spared.typical
    assert getattr(worst.score, figure) == pytest.approx(costs[worst.buoys])
    assert costs[worst.buoys] == pytest.approx(max(costs.values()))
    each = np.array(list(costs.values()))
    mean = each.mean() if seed % 2 else np.exp(np.log(each).mean())
    assert getattr(typical.score, figure) == pytest.approx(mean, abs=0.15 * each.std() + 1e-9)
    assert {b.id for b in plan.table.buoys if b.candidate} == set(plan.spared.ids) <= set(choices)


@pytest.mark.parametrize("seed", range(1, 8, 2))
def test_the_long_run_is_the_mean_over_every_outage_at_the_usual_availability(seed):
    table = generated_table(seed, 5)
    table = replace(table, buoys=(*table.buoys[:4], replace(table.buoys[4], candidate=True)))
    rates = {"even": {"failures_per_year": 1, "repairs_per_year": 3}}
    rates["odd"] = {"failures_per_year": 2, "repairs_per_year": 2}
    changes = BuoyChanges(add=["b4"], retire=["b1"])
    comparison = planned(table, changes, down=["b0", "b1"], rates=rates).comparison
    for usual, absent in ((comparison.usual.before, "b4"), (comparison.usual.after, "b1")):
        ids, expected = table.ids("buoy"), 0
        chances = np.array([1 if b == absent else (0.25, 0.5)[n % 2] for n, b in enumerate(ids)])
        for down in product([False, True], repeat=5):
            lost = Outage(comparison.network, frozenset(compress(ids, down))).score.time_lost
            expected += np.where(down, chances, 1 - chances).prod() * lost
        assert usual.time_lost == pytest.approx(expected, abs=0.01)
    assert abs(comparison.usual.after.time_lost - comparison.usual.before.time_lost) > 0.02


def test_the_cheapest_set_need_not_hold_the_cheapest_buoy():
    """Buoy 0 costs least alone, but it backs up each of the others."""
    won_by = np.array([[1, 0, 0, 1, 1], [0, 1, 0, 1, 0], [0, 0, 1, 0, 1]], bool)
    gains = Gains(np.array([1.0, 2, 2, 9, 9]), won_by)
    assert cheapest_to_lose(gains, 2) == ([1, 2], True)
    assert cheapest_to_lose(gains, 2, tries=0) == ([0, 1], False)


def test_a_coast_that_is_mostly_a_gap_is_marked():
    table = generated_table(1, 5)
    rmse, heights = table.rmse.copy(), table.arrays["site_height"].copy()
    rmse[3, :, 0], heights[3, 0] = np.nan, 100  # no buoy sees the first site's largest threat
    table = replace(table, arrays={**table.arrays, "rmse": rmse, "site_height": heights})
    effect = planned(table, BuoyChanges(retire=["b0", "b1", "b2"])).comparison.effect
    assert {row[0] for row in coasts_chapter(effect).blocks[1].rows} == {
        "Port 0 (mostly a gap)",
        "Port 1",
        "Port 2",
    }
