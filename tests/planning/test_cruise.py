import csv
import io
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from dartwatch import assess
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.geo import sea_position
from dartwatch.reading.positions import latitude, longitude
from dartwatch.table.netcdf import save_table
from tests.support.ndbc import Ndbc, station_list

DOWN = "46402,46403,46408,46409,46413"
ALEUTIANS = "cruise", "--table", "aleutians-2016", "--down", DOWN, "--from", "Kodiak"


def stops(cruise):
    return [stop["buoy"] for stop in cruise["stops"]]


def test_the_days_miles_and_gains_add_up(cli, aleutians):
    cruise = cli.json(*ALEUTIANS, "--days", 12, "--to", "Dutch Harbor", "--days-on-station", 2)
    legs, visited, day = cruise["legs"], stops(cruise), 0
    assert 1 < len(visited) < 5 and legs[-1]["to"].startswith("Dutch Harbor")
    for number, stop in enumerate(cruise["stops"]):
        day += legs[number]["distance_nm"] / 240
        still_down = set(DOWN.split(",")) - set(visited[: number + 1])
        assert stop["day"] == pytest.approx(day, abs=0.01)
        assert stop["mean_ratio_after"] == pytest.approx(assess(aleutians, still_down).mean_ratio)
        day += 2
    assert cruise["days"] == pytest.approx(day + legs[-1]["distance_nm"] / 240, abs=0.01)
    assert cruise["days"] <= 12
    assert cruise["distance_nm"] == pytest.approx(sum(leg["distance_nm"] for leg in legs), abs=0.5)
    after = {site.site: site.mean_ratio for site in assess(aleutians, still_down).sites}
    assert {c["site"]: c["mean_ratio_after"] for c in cruise["coasts"]} == pytest.approx(after)
    rivals = [cruise[name]["mean_ratio_after"] for name in ("runner_up", "by_repair_order")]
    assert cruise["longer"]["mean_ratio_after"] < cruise["mean_ratio_after"] <= min(rivals)


@pytest.mark.slow
def test_by_default_a_cruise_lowers_the_time_lost_and_makes_no_idle_stop(cli, world):
    terms = "cruise", "--snapshot", "example", "--owner", "ndbc", "--from", "Guam", "--days", 30
    cruise = cli.json(*terms)
    down = set(cruise["down"])
    assert cruise["time_lost_before"] == pytest.approx(assess(world, down).time_lost, abs=1e-6)
    for stop in cruise["stops"]:
        down.remove(stop["buoy"])
        assert stop["time_lost_after"] == pytest.approx(assess(world, down).time_lost, abs=1e-6)
    left = {each["buoy"]: each["worth_a_stop"] for each in cruise["left_down"]}
    assert sorted([*left, *stops(cruise)]) == sorted(cruise["choices"])

    def is_worth_repairing(buoy):
        was, now = assess(world, down | {buoy}), assess(world, down - {buoy})
        turns = any(a.status != b.status for a, b in zip(was.sites, now.sites, strict=True))
        return turns or was.time_lost - now.time_lost > LEAST_GAIN

    assert all(map(is_worth_repairing, stops(cruise)))
    assert left == {buoy: is_worth_repairing(buoy) for buoy in left} and not all(left.values())
    after = cli.json("coverage", "--down", ",".join(down))["shares"]["at_sea"]
    assert cruise["coverage_before"] != cruise["coverage_after"] == after
    assert "51407: It also watches for" in cli(*terms).out


def test_a_small_gain_is_worth_a_stop_only_for_a_better_colour(cli):
    cruise = cli.json("cruise", "--down", "46402,46414", "--from", "Kodiak", "--days", 20)
    assert 0 < cruise["time_lost_before"] < LEAST_GAIN and stops(cruise) == ["46402"]
    assert {c["shown_before"] for c in cruise["coasts"] if c["site"] == "sand-point"} == {"yellow"}


def test_the_sailing_plan_has_dates_and_chart_positions(cli):
    terms = *ALEUTIANS, "--days", 3, "--sail", "2025-12-31 22:00"
    cruise = cli.json(*terms)
    sails, (out, back) = datetime(2025, 12, 31, 22, tzinfo=UTC), cruise["legs"]
    arrives, leaves = map(datetime.fromisoformat, (out["arrives"], back["departs"]))
    assert (arrives - sails) / timedelta(hours=1) == pytest.approx(out["distance_nm"] / 10, 1e-3)
    assert leaves - arrives == timedelta(days=1)
    (row,) = (line for line in cli(*terms).out.splitlines() if "2026-01-02" in line)
    lat, lon = re.search(r"(\S+'N) (\S+'W)", row).groups()
    (stop,) = cruise["stops"]
    assert (latitude(lat), longitude(lon) - 360) == pytest.approx((stop["lat"], stop["lon"]), 1e-4)


def test_a_chart_position_never_has_sixty_minutes():
    assert sea_position(359.99999, -9.99999) == "10°00.0'S 000°00.0'W"


@pytest.mark.slow
def test_buoys_are_visited_and_skipped_by_order(cli):
    first = stops(cli.json(*ALEUTIANS, "--days", 12))[0]
    ordered = stops(cli.json(*ALEUTIANS, "--days", 12, "--skip", first, "--visit", "46410"))
    assert "46410" in ordered and first not in ordered  # 46410 works, and gains nothing


def test_only_the_named_coast_counts(cli):
    cruise = cli.json(*ALEUTIANS, "--days", 12, "--site", "hilo")
    check = cli.json("check", "--table", "aleutians-2016", "--down", DOWN, "--site", "hilo")
    assert cruise["mean_ratio_before"] == check["mean_ratio"]
    assert [coast["site"] for coast in cruise["coasts"]] == ["hilo"]
    assert any("Filtered" in note for note in cruise["notes"])


@pytest.mark.slow
def test_a_ship_that_can_reach_nothing_learns_what_it_would_take(cli):
    cruise = cli.json(*ALEUTIANS, "--days", 1)
    assert (cruise["stops"], cruise["days"], cruise["distance_nm"]) == ([], 0, 0)
    assert cruise["mean_ratio_after"] == cruise["mean_ratio_before"]
    text = " ".join(cli(*ALEUTIANS, "--days", 1).out.split())
    needed = text.split("The nearest, buoy 46409, takes ")[1].split()[0]
    assert stops(cli.json(*ALEUTIANS, "--days", needed)) == ["46409"]


@pytest.mark.parametrize("form", ["text", "json", "csv", "html"])
def test_with_nothing_down_the_ship_stays_in_port(cli, form):
    outcome = cli(*ALEUTIANS, "--days", 9, "--skip", DOWN, "--format", form)
    said = '"stops": []' if form == "json" else "No buoy is down that this ship could repair"
    assert said in outcome.out + outcome.err


@pytest.mark.slow
def test_a_failed_feed_is_no_job_for_a_ship(cli, world, tmp_path):
    buoys = [buoy for buoy in world.buoys if not buoy.candidate]
    feed = [
        buoy.id for buoy in buoys if buoy.owner == world.select(buoy=["5401000"]).buoys[0].owner
    ]
    listing = station_list(buoys, datetime(2025, 6, 13, tzinfo=UTC), [*feed, "51425"])
    (tmp_path / "list.xml").write_text(listing)
    terms = "cruise", "--snapshot", tmp_path / "list.xml", "--from", "Auckland", "--days", 30
    cruise = cli.json(*terms)
    assert stops(cruise) == ["51425"] and sorted(cruise["failed_feeds"][0]["buoys"]) == sorted(feed)
    assert any("data feed, which no ship can repair" in note for note in cruise["notes"])
    assert set(stops(cli.json(*terms, "--visit", "5401000"))) == {"5401000", "51425"}


@pytest.mark.slow
def test_only_the_owners_buoys_are_repaired(cli):
    terms = "cruise", "--down", "52403,56001", "--from", "Darwin", "--days", 30
    assert stops(cli.json(*terms, "--owner", "ndbc")) == ["52403"]
    assert len(stops(cli.json(*terms))) == 2


@pytest.mark.slow
def test_every_form_says_the_same(cli, aleutians, tmp_path):
    buoys = tuple(replace(buoy, name="=<b>A & B</b>") for buoy in aleutians.buoys)
    save_table(replace(aleutians, buoys=buoys), tmp_path / "t.nc")
    terms = *ALEUTIANS, "--days", 12, "--table", tmp_path / "t.nc"
    cruise = cli.json(*terms)
    text, sheet, page = (cli(*terms, "--format", form).out for form in ("text", "csv", "html"))
    rows = list(csv.DictReader(io.StringIO(sheet)))
    assert [row["to"] for row in rows] == [*stops(cruise), "Kodiak, United States"]
    assert float(rows[-1]["mean_ratio_after"]) == cruise["mean_ratio_after"]
    for said in (f"{cruise['mean_ratio_after']:.3f}", "Proven best", "Runner-up", "10 more days"):
        assert said in text and said in page
    assert 'class="track"' in page and "<b>A" not in page and rows[0]["name"].startswith("'=")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--days nan", "not a number"),
        ("--days 0", "--days"),
        ("--days 9 --speed 0", "--speed"),
        ("--days 3 --to Guam", "the passage between the ports takes"),
        ("--days 3 --visit 46413", "the buoys to visit take"),
        ("--days 9 --visit 46402 --skip 46402", "both visited and skipped"),
        ("--days 9 --visit 46499", "no buoy '46499'"),
        ("--days 9 --owner nobody", "no buoy belongs to"),
        ("--days 9 --to Chicago", "from open water"),
        ("--days 9 --to=-105,40", "from open water"),
        ("--days 9 --to Murmansk", "off the sea chart"),
    ],
)
def test_a_bad_cruise_is_refused(cli, arguments, cause):
    assert cause in cli.refusal(*ALEUTIANS, *arguments.split())


def test_a_table_that_lacks_something_says_what(cli, aleutians, tmp_path):
    terms = *ALEUTIANS, "--days", 12, "--table", tmp_path / "t.nc"

    def save_without_positions(ids):
        buoys = (replace(b, lon=None, lat=None) if b.id in ids else b for b in aleutians.buoys)
        save_table(replace(aleutians, buoys=tuple(buoys)), tmp_path / "t.nc")

    save_without_positions("46403")
    assert "No position at sea is known for buoy 46403." in cli.json(*terms)["notes"]
    save_without_positions(DOWN)
    assert "no position for buoy" in cli.refusal(*terms)
    save_table(replace(aleutians, arrays={"rmse": aleutians.rmse}), tmp_path / "t.nc")
    assert "seismic_rmse_m" in cli.refusal(*terms)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["cruise --from Guam --days 30", "plan --retire 46402"])
def test_nothing_is_planned_blind(cli, command):
    with Ndbc() as empty:
        assert "blind" in cli.refusal(*command.split(), "--ndbc-url", empty.url)
