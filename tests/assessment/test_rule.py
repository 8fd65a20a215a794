"""What is read from the colours: reasons, rankings and studies, against brute force."""

import itertools
import math
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dartwatch import DartwatchError, Settings, assess
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.result import make_report
from dartwatch.assessment.selection import of_coast
from dartwatch.assessment.study import Study
from dartwatch.config.load import load_setup
from dartwatch.observation.model import SharedOutage, all_up
from tests.support.ndbc import NOON
from tests.support.tables import OUTAGES
from tests.support.threat import (
    CABLED_TABLES,
    RANK,
    brute_coasts,
    brute_mean,
    brute_time_lost,
    cabled_table,
    paper_colour,
)

WARNING_MIN = st.sampled_from([0, 10, 30, 70, 180, 240, 400])
BUOYS = frozenset(f"b{n}" for n in range(5))


def report_of(table, down, **observed):
    network = Network(table, Settings())
    return make_report(network, replace(all_up(network.buoys, NOON).supposing(down), **observed))


def warned(minutes):
    return Settings(warning_time=timedelta(minutes=minutes))


@given(CABLED_TABLES, OUTAGES)
def test_coasts(table, down):
    result, coasts = assess(table, down), brute_coasts(table)
    assert result.time_lost == approx(brute_time_lost(coasts.values(), down))
    assert result.mean_ratio == approx(brute_mean(coasts.values(), down), rel=1e-5)
    assert result.status == max((coast.colour(down) for coast in coasts.values()), key=RANK.get)
    for site in result.sites:
        brute, colour = coasts[site.site], coasts[site.site].colour(down)
        assert site.status == ("unknown" if colour == "green" and brute.is_gap else colour)
        assert site.time_lost == approx(brute_time_lost([brute], down))
        assert site.ratio == approx(site.mean_ratio) == approx(brute_mean([brute], down), rel=1e-5)
        assert vars(site.threat) == approx(brute.threat(down) | {"unknown": 0}, abs=1e-9)
        for near, part in ((True, site.stakes.near), (False, site.stakes.distant)):
            for colour, share in vars(part).items():
                own = [s for s in brute.covered if brute.is_near(s) == near]
                own = [s for s in own if brute.source_colour(s, down) == colour]
                assert share == approx(sum(map(brute.weight, own)))


@given(CABLED_TABLES, OUTAGES)
def test_a_coloured_coast_names_a_source_of_that_colour_and_the_buoys_behind_it(table, down):
    coasts = brute_coasts(table)
    for site in (site for site in assess(table, down).sites if site.is_hurt):
        brute, late, source = coasts[site.site], site.late, int(site.late.source[1:])
        assert RANK[brute.source_colour(source, down)] >= site.status.rank
        assert (late.usual_min, late.now_min) == (brute.first(source), brute.first(source, down))
        assert (late.delay_min, late.warning_min, late.ratio) == approx(
            (brute.delay(source, down), brute.warning(source), brute.ratio(source, down))
        )
        # The buoys that it names give its figures with no other down, and each of them is needed.
        assert brute.first(source, late.causes) == late.now_min
        if late.is_late:
            assert all(brute.first(source, down - {buoy}) < late.now_min for buoy in late.causes)
        else:
            assert brute.ratio(source, late.causes) == approx(late.ratio)
        assert {*late.causes, *site.causes} <= down and site.causes[0] == late.causes[0]
        assert RANK[brute.colour(down - set(site.causes))] < site.status.rank


@given(CABLED_TABLES, OUTAGES, WARNING_MIN)
def test_which_watches_there_are(table, down, warning_min):
    result = assess(table, down, settings=warned(warning_min))
    for site, brute in brute_coasts(table, warning_min).items():
        watches = [watch for watch in result.watches if watch.site == site]
        assert [watch.zone for watch in watches] == brute.watched_zones()
        for watch in watches:
            source, scored = int(watch.source[1:]), brute.scored(watch.zone)
            assert watch.threat_share == approx(
                sum(brute.shares[s] for s in brute.zone(watch.zone))
            )
            assert (watch.main, watch.near) == (
                brute.is_main(watch.zone),
                any(map(brute.is_near, scored)),
            )
            assert watch.ratio == approx(max(brute.ratio(s, down) for s in scored))
            assert watch.ratio == approx(brute.ratio(source, down))
            assert watch.lead_min == brute.warning(source) - brute.delay(source, down)


@given(CABLED_TABLES, OUTAGES)
def test_watches_and_their_next_failures(table, down):
    coasts = brute_coasts(table)
    for watch in assess(table, down).watches[::2]:
        brute = coasts[watch.site]
        assert watch.status == brute.watch_colour(watch.zone, down)
        assert watch.ratio_status == paper_colour(watch.ratio)
        after = {failure.buoy: failure for failure in watch.next_failures}
        for buoy in BUOYS - down:
            figures, more = after.get(buoy, watch), down | {buoy}
            assert figures.status == brute.watch_colour(watch.zone, more)
            assert figures.delay_min == max(brute.delay(s, more) for s in brute.scored(watch.zone))


@given(CABLED_TABLES, OUTAGES)
def test_the_repair_order_lowers_the_time_lost_and_lists_nothing_worthless(table, down):
    coasts, left = brute_coasts(table), down

    def gain(buoy):
        return brute_time_lost(coasts.values(), left) - brute_time_lost(
            coasts.values(), left - {buoy}
        )

    def improved(buoy):
        return {site for site, c in coasts.items() if c.colour(left - {buoy}) != c.colour(left)}

    for repair in assess(table, down).repairs:
        if max(map(gain, left)) >= 0.001:
            assert gain(repair.buoy) == approx(max(map(gain, left)))
        else:
            assert improved(repair.buoy)
        assert {site for site, _ in repair.coasts_improved} == improved(repair.buoy)
        assert repair.time_lost_alone == approx(
            brute_time_lost(coasts.values(), down - {repair.buoy})
        )
        left -= {repair.buoy}
        assert repair.time_lost == approx(brute_time_lost(coasts.values(), left))
    assert all(gain(buoy) < 0.001 and not improved(buoy) for buoy in left)


@given(CABLED_TABLES, OUTAGES)
def test_next_failures(table, down):
    report, coasts = report_of(table, down), brute_coasts(table)
    losses = report.assessment.losses
    assert [loss.time_lost for loss in losses] == sorted(
        (x.time_lost for x in losses), reverse=True
    )
    for loss in losses:
        more = down | {loss.buoy}
        assert loss.time_lost == approx(brute_time_lost(coasts.values(), more))
        assert loss.mean_ratio == approx(brute_mean(coasts.values(), more), rel=1e-5)
        turned = {s: c.colour(more) for s, c in coasts.items() if c.colour(more) != c.colour(down)}
        assert dict(loss.coasts) == turned


@given(CABLED_TABLES, OUTAGES)
def test_a_coasts_next_failure_is_its_worst_and_reads_as_supposing_it_would(table, down):
    supposed = {buoy: assess(table, down | {buoy}).sites for buoy in BUOYS - down}
    for column, site in enumerate(assess(table, down).sites):
        figures = site.next_failure or site
        for sites in supposed.values():
            assert sites[column].status.rank <= figures.status.rank
            if sites[column].status == figures.status:
                assert sites[column].time_lost <= figures.time_lost + 0.001
        for failure in site.next_failures:
            then = supposed[failure.buoy][column]
            assert (failure.status, failure.late) == (then.status, then.late)
            assert (failure.ratio, failure.time_lost) == approx((then.ratio, then.time_lost))


@given(CABLED_TABLES, OUTAGES)
def test_a_coasts_repair_order_holds_the_repairs_that_turn_it_green(table, down):
    report, brute = report_of(table, down), brute_coasts(table)["p1"]
    own = of_coast(report, "p1")
    assert own.time_lost == approx(report.sites["p1"].time_lost)
    needed = {job.buoys[0] for job in own.to_green}
    assert brute.colour(down - needed) == "green"
    assert all(brute.colour(down - needed | {buoy}) != "green" for buoy in needed)
    assert needed <= {repair.buoy for repair in own.repairs}
    assert all(set(repair.helps) <= {"p1"} for repair in own.repairs)


@given(CABLED_TABLES)
def test_a_failed_feed_is_one_repair(table):
    down, feed = {"b0", "b1", "b2", "b4"}, SharedOutage("Even", ("b0", "b2", "b4"))
    coasts = brute_coasts(table).values()
    for repair in report_of(table, down, shared_outages=(feed,)).assessment.repairs:
        assert (repair.feed, repair.buoys) in (("Even", feed.buoys), ("", ("b1",)))
        assert repair.time_lost_alone == approx(brute_time_lost(coasts, down - {*repair.buoys}))


@given(CABLED_TABLES, WARNING_MIN, WARNING_MIN)
def test_a_shorter_warning_time_drops_no_watch_with_large_waves(table, one, other):
    each = (replace(warned(minutes), main_share=1) for minutes in sorted((one, other)))
    short, long = (Network(table, settings).watches for settings in each)
    assert {watch.key for watch in short} >= {watch.key for watch in long if not watch.main}


@given(CABLED_TABLES, OUTAGES, OUTAGES)
def test_green_never_rests_on_an_unknown_buoy(table, down, unknown):
    hoped, feared = assess(table, down, unknown=unknown - down), assess(table, down | unknown)
    for own, worst in zip(
        (*hoped.sites, *hoped.watches), (*feared.sites, *feared.watches), strict=True
    ):
        is_blind = unknown - down and down | unknown == BUOYS
        assert (own.status == "green") == (worst.status == "green" and not is_blind)
    for site, worst in zip(hoped.sites, feared.sites, strict=True):
        assert bool(site.doubts) == (worst.is_hurt and worst.status != site.status)
        assert set(site.doubts) <= unknown
        assert site.shown != "gap" or not worst.is_hurt
        assert unknown.isdisjoint(failure.buoy for failure in site.next_failures)


@given(CABLED_TABLES, OUTAGES.filter(lambda down: len(down) < 4))
def test_a_study(table, down):
    network, coasts = Network(table, Settings()), brute_coasts(table)
    study = Study(Outage(network, down), 2)
    for finding in itertools.chain(*study.watches(network.watches[:2], every_case=True)):
        brute, zone = coasts[finding.scope.site.id], finding.scope.zone.id
        assert finding.total == len(finding.cases) == math.comb(5 - len(down), finding.size)
        for case in (finding.before, *finding.cases):
            lost = down | set(case.lost)
            assert case.status == brute.watch_colour(zone, lost)
            assert case.coast_status == brute.colour(lost)
            assert case.time_lost == approx(brute_time_lost([brute], lost))
            assert case.ratio == approx(max(brute.ratio(s, lost) for s in brute.scored(zone)))
            assert case.delay_min == max(brute.delay(s, lost) for s in brute.scored(zone))
    for finding in study.coasts:
        brute = coasts[finding.site.id]
        for size, (shares, worst) in enumerate(zip(finding.shares, finding.worst, strict=True), 1):
            outages = [down | set(lost) for lost in itertools.combinations(BUOYS - down, size)]
            colours = list(map(brute.colour, outages))
            assert shares == approx({c: colours.count(c) / len(colours) for c in shares})
            for case in worst:
                assert case.harm == approx(brute_time_lost([brute], down | set(case.lost)))
        most = max(brute_time_lost([brute], down | {buoy}) for buoy in BUOYS - down)
        assert (finding.worst[0] or [finding.before])[0].harm == approx(most, abs=0.001)


@given(CABLED_TABLES)
def test_a_study_names_no_case_in_which_a_buoy_adds_nothing(table):
    network = Network(table, Settings())
    study, scopes = Study(Outage(network, frozenset()), 3), network.watches[:1]
    every = {c.lost: c for f in next(study.watches(scopes, every_case=True)) for c in f.cases}
    named = [case for finding in next(study.watches(scopes)) for case in finding.cases]
    for case in (case for case in named if len(case.lost) > 1):
        for fewer in map(every.get, itertools.combinations(case.lost, len(case.lost) - 1)):
            assert case.ratio > fewer.ratio or case.delay_min > fewer.delay_min
    assert max(case.ratio for case in named) == max(case.ratio for case in every.values())


@given(CABLED_TABLES, OUTAGES)
def test_a_gauge_changes_nothing(table, down):
    assert assess(table, down) == assess(table.select(sensor=["cable"]), down)


@given(CABLED_TABLES, OUTAGES)
def test_lead_times_serve_as_well_as_arrivals(table, down):
    table = table.select(sensor=[])
    arrays = {name: a for name, a in table.arrays.items() if "arrival" not in name}
    by_lead = replace(table, arrays=arrays | {"lead": table.lead_min()})
    settings = Settings(near_window=timedelta())  # it needs the arrivals
    own, other = (assess(each, down, settings=settings).sites for each in (table, by_lead))
    assert [(s.status, s.time_lost) for s in own] == [(s.status, s.time_lost) for s in other]


@pytest.mark.parametrize("key", ["yellow = 2", "red = 4", "near_field = true", "main_share = 0.05"])
def test_a_default_that_is_written_in_the_config_changes_nothing(key, tmp_path):
    (tmp_path / "c.toml").write_text(f"[assessment]\n{key}")
    assert load_setup(tmp_path / "c.toml").network.settings == Settings()


@pytest.mark.parametrize(
    "key", [{"yellow": 3}, {"red": 5}, {"near_field": False}, {"main_share": 0}]
)
def test_only_colour_by_switches_the_rule_and_no_key_the_measure(key):
    table = cabled_table(1)
    tuned, by_ratio = (Network(table, Settings(**keys)) for keys in (key, {"colour_by": "Ratio"}))
    assert (tuned.rule.name, by_ratio.rule.name) == ("time", "ratio")
    assert tuned.measure.key == by_ratio.measure.key == "time_lost"


def test_without_seismic_errors_repairs_go_by_time_and_the_ratio_is_the_worst_sources():
    table = cabled_table(1)
    table = replace(table, arrays={k: v for k, v in table.arrays.items() if k != "seismic_rmse"})
    result = assess(table, ["b0", "b1"])
    assert result.mean_ratio is None and result.repairs[0].time_lost < result.time_lost
    for site in result.sites:
        assert site.ratio == max(w.ratio for w in result.watches if w.site == site.site and w.main)


def test_a_table_without_rates_has_only_the_ratio(aleutians):
    assert assess(aleutians, ["46402"], settings=Settings(colour_by="time")) == assess(
        aleutians, ["46402"]
    )
    with pytest.raises(DartwatchError, match='"time" or "ratio"'):
        Settings(colour_by="minutes")


def test_countries_add_their_coasts_to_the_sites():
    table = cabled_table(1)
    chosen = assess(table, settings=Settings(countries=["CABLELAND"], sites=["p2"]))
    assert [site.site for site in chosen.sites] == ["p0", "p2"]
    with pytest.raises(DartwatchError, match="no country 'cabeland'; did you mean Cableland"):
        assess(table, settings=Settings(countries=["Cabeland"]))
