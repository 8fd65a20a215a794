import re
from dataclasses import replace

import numpy as np
import pytest

from dartwatch import DartwatchError, Settings, assess, load_table
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.geo import distance_km
from dartwatch.planning.suggest import zone_settings
from dartwatch.report.phrases import minutes
from dartwatch.simulation.recipe import recipe_of
from dartwatch.table.model import Zone
from dartwatch.table.netcdf import save_table


@pytest.fixture
def plan(cli, toy_table):
    return lambda *arguments: cli.json("plan", "--table", toy_table, *arguments)


def test_retiring_a_buoy_costs_what_its_failure_would(plan, toy_table, runs):
    found, outage = plan("--retire", "10002"), assess(load_table(toy_table), ["10002"])
    assert found["mean_ratio_after"] == pytest.approx(outage.mean_ratio) and outage.mean_ratio > 1
    for change, watch in zip(found["watches"], outage.watches, strict=True):
        assert min(c["factor"] for c in change["worsened"]) == pytest.approx(1 / watch.ratio, 1e-4)
        assert not change["improved"]
    assert not runs


def test_a_twin_gains_nothing_but_is_a_backup(plan):
    found = plan("--add-at", "180,9", "--add-at", "9.5°N 177°E", "--add-at", "-177,9.5")
    assert found["mean_ratio_after"] == 1
    assert found["worst_failure"]["before"]["ratio"] > 1 == found["worst_failure"]["after"]["ratio"]


def test_gaps_are_opened_and_closed(cli, tmp_path):
    arguments = "plan", "--site", "crescent-city", "--table"
    saving = "--retire", "46409,46410", "--save", tmp_path / "less.nc"
    (lost,) = cli.json(*arguments, "aleutians-2016", *saving)["watches"]
    (back,) = cli.json(*arguments, tmp_path / "less.nc", "--add", "46409 46410")["watches"]
    assert "ac034b" in lost["gaps_opened"] == back["gaps_closed"]


def test_a_new_position_costs_one_run_and_the_saved_table_serves(cli, plan, runs, tmp_path):
    changes = "--move", "10001=178.25,10", "--add", "10004", "--retire", "10003"
    plan(*changes, "--save", tmp_path / "new.nc")
    assert len(runs) == 1
    members = [(b.id, b.lon) for b in load_table(tmp_path / "new.nc").buoys if not b.candidate]
    assert sorted(members) == [("10001", 178.25), ("10002", 180), ("10004", 181.5)]
    assert cli.json("check", "--table", tmp_path / "new.nc", "--down", "10004")["mean_ratio"] > 1


@pytest.mark.slow
def test_a_real_buoys_position_gives_that_buoys_numbers(cli, shared, aleutians, tmp_path):
    """With another seed, so that only sampling error lies between them."""
    (tmp_path / "less.toml").write_text(
        'extends = "aleutians-2016"\nonly = { sites = "hilo", buoys = 46403 }\ntrials.seed = 2'
    )
    inputs = "--inputs", shared / "model"
    cli("table", "build", tmp_path / "less.toml", *inputs, "--out", tmp_path / "less.nc")
    saving = "--add-at", "46402=-164.02,51.068", "--save", tmp_path / "more.nc"
    cli("plan", "--table", tmp_path / "less.nc", *inputs, *saving)
    added, real = (
        t.select(buoy=["46402"], site=["hilo"])
        for t in (load_table(tmp_path / "more.nc"), aleutians)
    )
    sigmas = (added.rmse - real.rmse) / np.hypot(added.arrays["rmse_se"], real.arrays["rmse_se"])
    assert np.abs(sigmas).max() < 4 and 0.6 < np.sqrt(np.mean(sigmas**2)) < 1.4


@pytest.mark.slow
@pytest.mark.parametrize("aim", ["accuracy", "backup"])
def test_suggestions_keep_to_their_limits_and_hold_up_when_built(plan, toy_table, runs, aim):
    limits = "--min-depth", 1900, "--max-depth", 2300, "--min-distance", 150, "--positions", 60
    found = plan("--suggest", 2, "--aim", aim, *limits)
    assert len(runs) == 14 and len(found["searched"]) == 60  # one run for each unit source
    first, second = found["suggestions"]
    for place in (first, second):
        assert 1900 <= place["depth_m"] <= 2300 and place["gain"] > 1
        for source in load_table(toy_table).sources:
            assert distance_km(source.lon, source.lat, place["lon"], place["lat"]) >= 150
    built = plan(*(f"--add-at={p['lon']},{p['lat']}" for p in (first, second)))
    assert built["mean_ratio_after"] == pytest.approx(found["mean_ratio_after"], rel=0.01)
    if aim == "accuracy":
        assert first["gain"] * second["gain"] == pytest.approx(
            1 / found["mean_ratio_after"], rel=0.01
        )
    else:
        failure = found["worst_failure"]
        assert failure["after"]["ratio"] < failure["before"]["ratio"]


@pytest.mark.slow
def test_a_suggestion_weighs_coasts_by_their_whole_threat(cli, toy_table, tmp_path):
    """Its gain is that of the comparison, on a table of which the zone is only a part."""
    table = load_table(toy_table)
    other = replace(table.sources[0], zone="other")
    rates = np.float32([1000, *[1] * (len(table.sources) - 1)])
    parts = {
        "sources": (other, *table.sources[1:]),
        "zones": (*table.zones, Zone("other", "Other")),
    }
    save_table(replace(table, **parts, arrays={**table.arrays, "rate": rates}), tmp_path / "t.nc")
    limits = "--min-depth", 1900, "--max-depth", 2300, "--positions", 20, "--down", "10002"
    zone = "--zone", table.zones[0].id, "--site", ",".join(site.id for site in table.sites)
    plan = cli.json("plan", "--table", tmp_path / "t.nc", "--suggest", 1, *zone, *limits)
    gain = plan["mean_ratio_before"] / plan["mean_ratio_after"]
    assert gain > 1 and plan["suggestions"][0]["gain"] == pytest.approx(gain, rel=1e-4)
    assert all(watch["threat_share"] < 0.5 for watch in plan["watches"])


@pytest.mark.slow
def test_a_plan_starts_from_the_states_that_it_is_given(cli, plan):
    assert plan("--retire", "10002")["mean_ratio_before"] == 1
    planned = cli.json("plan", "--snapshot", "example", "--retire", "46414", "--site", "hilo")
    check = "check", "--snapshot", "example", "--site", "hilo"
    assert planned["mean_ratio_before"] == cli.json(*check)["mean_ratio"] > 1
    assert planned["mean_ratio_after"] == cli.json(*check, "--also-down", "46414")["mean_ratio"]


@pytest.mark.parametrize("change", ["--add-at=180,9", "--move=10001=178.75,10", "--suggest=1"])
@pytest.mark.parametrize(
    ("stale", "cause"),
    [({"scheme": 0}, "another version"), ({"inputs": "0 bathymetry"}, "other bathymetry")],
)
def test_numbers_of_two_simulations_are_not_mixed(cli, toy_table, tmp_path, change, stale, cause):
    table = load_table(toy_table)
    save_table(replace(table, provenance=replace(table.provenance, **stale)), tmp_path / "old.nc")
    assert cause in cli.refusal("plan", "--table", tmp_path / "old.nc", change)
    assert cli.json("plan", "--table", tmp_path / "old.nc", "--add", "10004")["changes"]


def test_a_buoy_with_a_note_is_never_free_to_retire(cli, world):
    noted = {buoy.id: buoy.note for buoy in world.buoys if buoy.note}
    found = cli.json("plan", "--suggest-retire", 8)
    assert {kept["buoy"] for kept in found["kept"]} == set(noted) >= {"42409", "44402", "51407"}
    assert set(noted).isdisjoint(step["buoy"] for step in found["retirements"])
    said = " ".join(cli("plan", "--retire", "44402").out.split())
    assert "miss part of the cost of losing buoy 44402" in said and noted["44402"] in said


def test_a_plan_by_the_ratio_keeps_the_tables_network_on_an_old_day(cli, shared):
    day = "--snapshot", min((shared / "ndbc").rglob("*2020-01-07*.xml")), "--colour-by", "ratio"
    before = cli.json("plan", "--retire", "46403", *day)["mean_ratio_before"]
    assert before == cli.json("check", *day)["mean_ratio"]


def with_rates(table, path, **changes):
    rates = np.ones(len(table.sources), np.float32)
    save_table(replace(table, arrays={**table.arrays, "rate": rates}, **changes), path)
    return "--table", path, "--min-depth", 1900, "--max-depth", 2300, "--positions", 40


@pytest.mark.slow
def test_the_first_buoys_are_placed_for_the_soonest_reading(cli, toy_table, tmp_path):
    table = load_table(toy_table)
    buoys = tuple(replace(buoy, candidate=True) for buoy in table.buoys)
    terms = "plan", *with_rates(table, tmp_path / "none.nc", buoys=buoys), "--suggest", 2
    found = cli.json(*terms, "--save", tmp_path / "two.nc")
    first, second = found["suggestions"]
    best = max(found["searched"], key=lambda place: place["time_gain"])
    assert found["aim"] == "reading" and (best["lon"], best["lat"]) == (first["lon"], first["lat"])
    means = [place["coverage_after"]["mean_min"] for place in (first, second)]
    assert first["coverage_before"]["mean_min"] is None and means[1] < means[0]
    built = cli.json("coverage", "--table", tmp_path / "two.nc", "--down", "new-2")["shares"]
    assert [built[kind]["mean_min"] for kind in ("now", "full")] == pytest.approx(means, abs=1)
    assert f"{means[0]:.1f} min → {means[1]:.1f} min" in cli(*terms).out


@pytest.mark.slow
def test_a_search_for_time_stops_when_a_buoy_would_gain_nothing(cli, toy_table, tmp_path):
    terms = with_rates(load_table(toy_table), tmp_path / "t.nc")
    found = cli.json("plan", *terms, "--suggest", 20, "--down", "10002")
    gains = [place["time_lost_before"] - place["time_lost_after"] for place in found["suggestions"]]
    assert found["aim"] == "time" and 0 < len(gains) < 20 and min(gains) >= LEAST_GAIN
    assert sum(gains) == pytest.approx(found["time_lost_before"] - found["time_lost_after"], 1e-3)


def test_a_buoy_that_is_moved_works_again(plan):
    moved = plan("--down", "10001", "--move", "10001=178.75,10")
    assert moved["mean_ratio_after"] < moved["mean_ratio_before"]


@pytest.mark.parametrize("form", ["text", "html"])
def test_what_can_be_spared_names_the_coasts_that_pay(cli, form):
    arguments = "plan", "--table", "aleutians-2016", "--suggest-retire", 8
    coast = cli.json(*arguments)["coasts"][0]
    out = " ".join(cli(*arguments, "--format", form).out.split())
    assert f"{coast['name']} (green → " in out and "It is proven that" in out
    assert f"{minutes(coast['delay']['change_min'])} later" in out


def test_the_cheapest_buoys_stand_beside_typical_ones_and_the_worst(cli):
    terms = "plan", "--suggest-retire", 3, "--owner", "ndbc"
    found, said = cli.json(*terms), " ".join(cli(*terms).out.split())
    usual = [*(found["usual"][f"time_lost_{when}"] for when in ("before", "after"))]
    usual += [found[choice]["usual"]["time_lost"] for choice in ("typical", "worst")]
    assert found["time_lost_after"] < 0.001 < 0.05 < usual[0] and usual == sorted(usual)
    assert all(f"{share:.1%}" in said for share in usual[2:])
    assert "working buoys of NDBC" in said and ", ".join(found["worst"]["buoys"]) in said


def test_a_search_picks_the_zones_where_a_country_loses_most(world):
    def picked(country, *down):
        return zone_settings(world, Settings(countries=country), frozenset(down)).zones

    assert "java" in picked("indonesia", "56001", "56003")
    assert picked("united states", "46409", "46410", "46414", "46415")[0] == "alaska"
    basin_of = recipe_of(world).basin_of
    for country in ("united states", "indonesia", "oman", ()):
        assert 0 < len(zones := picked(country)) <= 3 and len(set(map(basin_of, zones))) == 1
    with pytest.raises(DartwatchError, match="one ocean at a time"):
        zone_settings(world, Settings(zones="java, alaska"), frozenset())


@pytest.mark.parametrize(
    "command", ["plan --suggest-retire 2", "cruise --from Kodiak --days 9 --skip 46403"]
)
def test_a_document_for_a_manager_names_no_flag(cli, command):
    terms = *command.split(), "--table", "aleutians-2016", "--down", "46403,46409"
    assert not re.search(r"\s--\w", cli(*terms, "--format", "html").out.partition("<article")[2])


def test_text_and_html_say_the_same(cli):
    arguments = "plan", "--table", "south-america-2016", "--add", "34420"
    for form in ("text", "html"):
        out = cli(*arguments, "--format", form).out
        assert "14 of 63 sources" in out and "cs086b–cs094b" in out
    assert 'class="map wide"' in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "name a change"),
        ("--add 10001", "the candidates are: 10004"),
        ("--retire 10004", "not in the network"),
        ("--add 10004 --retire 10004", "two changes"),
        ("--retire 10001,10002,10003", "no buoy would be left"),
        ("--add-at 170,-5", "on land"),
        ("--add-at 9,180", "the longitude comes first"),
        ("--add-at 10001=180,5", "use --move"),
        ("--suggest 1", "within those depths"),
        ("--suggest 1 --min-depth nan", "not a number"),
        ("--suggest-retire 3", "at most 2 of the working buoys"),
        ("--suggest-retire 2 --down 10001", "at most 1 of the working buoys"),
        ("--suggest-retire 1 --suggest 1", "give --suggest or --suggest-retire"),
        ("--retire 10001 --owner x", "narrows --suggest-retire"),
        ("--retire 10001 --live --down 10002", "only one of"),
    ],
)
def test_a_bad_plan_is_refused(cli, toy_table, arguments, cause):
    assert cause in cli.refusal("plan", "--table", toy_table, *arguments.split())
