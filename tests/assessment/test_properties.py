"""The assessment against brute force, on generated tables."""

from hypothesis import given
from pytest import approx

from dartwatch import Settings, assess
from dartwatch.assessment.leave_out import Losses
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from tests.support.tables import OUTAGES, TABLES, brute_mean, brute_ratios


def ratios(assessment):
    return {(watch.site, watch.zone): watch.ratio for watch in assessment.watches}


@given(TABLES, OUTAGES)
def test_ratios_and_means(table, down):
    found = assess(table, down, settings=Settings(site_weights={"p1": 3}))
    assert ratios(found) == approx(brute_ratios(table, down))
    assert found.mean_ratio == approx(brute_mean(table, down, (1, 3)), rel=1e-5)
    assert found.sites[0].mean_ratio == approx(brute_mean(table, down, (1, 0)), rel=1e-5)
    for watch in found.watches:
        assert set(watch.causes) <= down and bool(watch.causes) == (watch.ratio > 1)
        assert watch.band is None or watch.band[0] <= watch.ratio <= watch.band[1]


@given(TABLES, OUTAGES)
def test_next_failures(table, down):
    found = assess(table, down)
    assert {loss.buoy for loss in found.losses} == {buoy.id for buoy in table.buoys} - down
    for loss in found.losses:
        assert loss.mean_ratio == approx(brute_mean(table, down | {loss.buoy}), rel=1e-5)
        expected = brute_ratios(table, down | {loss.buoy})
        for watch in found.watches:
            listed = {failure.buoy: failure.ratio for failure in watch.next_failures}
            assert listed.get(loss.buoy, watch.ratio) == approx(expected[watch.site, watch.zone])


@given(TABLES, OUTAGES)
def test_each_repair_is_the_best_one_left(table, down):
    left = down
    for repair in assess(table, down).repairs:
        best = min(brute_mean(table, left - {b}) for b in left)
        assert repair.mean_ratio == approx(best, rel=1e-5 if not repair.coasts_improved else 1e-3)
        assert repair.mean_ratio_alone == approx(brute_mean(table, down - {repair.buoy}), rel=1e-5)
        before, left = brute_ratios(table, left), left - {repair.buoy}
        after = brute_ratios(table, left)
        assert set(repair.turns_green) == {key for key in after if after[key] < 2 <= before[key]}
    assert all(brute_mean(table, left) < 1.0011 * brute_mean(table, left - {b}) for b in left)


@given(TABLES, OUTAGES, OUTAGES)
def test_losing_buoys_never_improves_anything(table, down, more):
    before, after = assess(table, down), assess(table, down | more)
    assert after.mean_ratio >= before.mean_ratio >= 1 and after.status.rank >= before.status.rank
    assert after.standing_gaps == before.standing_gaps
    for old, new in zip(before.watches, after.watches, strict=True):
        assert new.ratio >= old.ratio and set(new.uncovered) >= set(old.uncovered)
    for old, new in zip(before.sites, after.sites, strict=True):
        assert new.mean_ratio >= old.mean_ratio and new.status.rank >= old.status.rank


@given(TABLES, OUTAGES, OUTAGES)
def test_what_an_unknown_buoy_could_spoil_is_never_green(table, down, unknown):
    hopeful, fearful = brute_ratios(table, down), brute_ratios(table, down | unknown)
    for watch in assess(table, down, unknown=unknown - down).watches:
        key = watch.site, watch.zone
        assert (watch.status == "green") == (fearful[key] < 2)
        assert (watch.status == "unknown") == (hopeful[key] < 2 <= fearful[key])


@given(TABLES)
def test_leave_out(table):
    network = Network(table, Settings())
    for size in (1, 2, 3):
        studies = list(Losses(Outage(network, frozenset()), size).watches(network.watches))
        for case, lost in enumerate(studies[0].lost):
            found = {(s.scope.site.id, s.scope.zone.id): s.ratios[case] for s in studies}
            assert found == approx(brute_ratios(table, {f"b{n}" for n in lost}))
