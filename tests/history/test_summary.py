"""The quarterly report."""

import csv
import io
from dataclasses import replace
from datetime import timedelta

import pytest

from dartwatch import assess
from dartwatch.assessment.coverage import coverage_of
from dartwatch.cli import history_subjects
from dartwatch.history.availability import GroupTally, Tally
from dartwatch.history.directory import directory_of
from dartwatch.history.quarters import parse_quarter
from dartwatch.history.spans import UNOBSERVED
from dartwatch.observation.model import FeedState
from dartwatch.report.history.words import percent
from tests.history.conftest import APRIL, DAY, report_of

Q2 = "--summary", "--quarter", "2025Q2"


def buoy(up, down, period=100):
    return Tally("buoy", "", {"up": up, "down": down, UNOBSERVED: period - up - down})


def test_five_minutes_of_service_claim_five_minutes(service):
    service.poll(APRIL + 70 * DAY)
    service.poll(APRIL + 70 * DAY + timedelta(minutes=5))
    summary = service.json("--summary")
    assert summary["days_blind"] == pytest.approx(91 - 5 / 1440)
    assert {row["meets_goal"] for row in summary["rows"]} == {None}
    assert summary["network"]["meets_goal"] is None
    text = service.prose("--summary")
    assert "Too little is known" in text and "Observed for 5 min and not observed for 91.0" in text
    assert "buoys met" not in text
    for form in ("text", "html"):
        assert "100.0%" not in service.text("--summary", "--format", form).replace("left:100", "")
    assert "is known for only 5 min each" in service.prose(
        "--summary", "--since", "2025-06-10", "--until", "2025-06-10T00:05"
    )


@pytest.mark.parametrize(("quarter", "days"), [("2025Q1", 90), ("Q3 2025", 92)])
def test_a_quarter_in_which_it_never_ran_claims_nothing(service, quarter, days):
    service.run(10, 30, down=["46402"])
    summary = service.json("--summary", "--quarter", quarter)
    assert summary["days_blind"] == days and not summary["outages"]
    assert {(row["days_blind"], row["availability"]) for row in summary["rows"]} == {(days, None)}
    for form in ("text", "html"):
        text = service.prose("--summary", "--quarter", quarter, "--format", form)
        assert "Nothing is known of this period" in text


def test_a_quarter_to_come_has_no_days(service):
    service.run(0, 1)
    assert service.json("--summary", "--quarter", "2199Q1")["days_blind"] == 0
    assert "Nothing is known" in service.text("--quarter", "2199Q1", "--format", "html")


def test_a_quarter_in_figures(service):
    service.run(1, 10)
    service.run(11, 30, down=["46402"])
    service.run(31, 35, blind="frozen")
    service.run(36, 40, down=["46402"])
    service.run(51, 81)
    summary, rows = service.json(*Q2), service.rows(*Q2)
    assert (summary["days_observed"], summary["days_blind"]) == (65, 26)
    assert [rows["46402"][f"days_{k}"] for k in ("up", "down", "blind")] == [40, 25, 26]
    assert [rows["hilo/aleutians"][f"days_{k}"] for k in ("green", "red", "blind")] == [40, 25, 26]
    (outage,) = summary["outages"]
    assert (outage["from"][:10], outage["to"][:10]) == ("2025-04-12", "2025-05-22")
    assert summary["network"]["availability"] == pytest.approx(1 - 25 / (14 * 65), abs=1e-6)
    text = service.prose(*Q2)
    assert "2025 Q2" in text and "97.2% of the time on record. That meets" in text
    assert "13 of 14 buoys met the 80% goal" in text and "blind for 5.0 days of that" in text
    assert "Hilo 25.0 0.0 26.0 Aleutians → Hilo" in text
    assert "buoy,46402,0.615385,False" in service.text(*Q2, "--format", "csv")
    assert service.json("--summary", "--until", "2025-07-01") == summary


def test_the_goal_needs_a_week_and_two_fifths_of_the_period():
    cases = buoy(32, 8), buoy(31, 9), buoy(39, 0), buoy(7, 0, period=7), buoy(6, 0, period=6)
    assert [tally.meets_goal for tally in cases] == [True, False, None, True, None]
    assert (percent(0.79996), percent(0.8), percent(0.57)) == ("79.9%", "80.0%", "57.0%")


def test_a_fleet_is_judged_only_if_the_buoys_without_a_record_cannot_tip_it():
    sound, dead, absent = buoy(100, 0), buoy(0, 100), buoy(0, 0)
    assert GroupTally.of("", [sound] * 4 + [absent]).meets_goal is True
    assert GroupTally.of("", [sound] * 3 + [absent]).meets_goal is None
    assert GroupTally.of("", [sound, dead, absent]).meets_goal is False
    assert GroupTally.of("", [buoy(6, 0, period=6)]).meets_goal is None


@pytest.mark.slow
def test_an_owners_report_and_the_first_page_on_the_whole_network(service):
    service.configure("world")
    owners = directory_of(service.network).owners
    theirs = sorted(b.id for b in service.network.buoys if "Australia" in b.owner)
    service.run(0, 45, down=[*theirs[:3], "46402"])
    summary = service.json(*Q2, "--owner", "bom")
    assert [row["subject"] for row in summary["rows"] if row["kind"] == "buoy"] == theirs
    assert summary["network"]["availability"] == pytest.approx(1 - 3 / len(theirs))
    assert {outage["buoy"] for outage in summary["outages"]} == set(theirs[:3])
    assert f"{owners[theirs[0]]}, 2025 Q2" in service.text(*Q2, "--owner", "bom")
    assert "the table's owners are" in service.refusal(*Q2, "--owner", "nobody")
    assert len(service.text(*Q2).partition("Each buoy's days")[0].splitlines()) <= 70


@pytest.mark.parametrize("stored", ["green", "unknown"])
def test_a_coast_that_is_mostly_a_gap_is_never_plainly_green(service, monkeypatch, stored):
    site, directory = "hilo", replace(directory_of(service.network), gaps=frozenset({"hilo"}))
    monkeypatch.setattr(history_subjects, "directory_of", lambda network: directory)
    service.run(0, 3)
    with service.store.transaction() as db:
        db.execute("UPDATE changes SET state = ? WHERE kind = 'site'", (stored,))
    assert f"{directory.name('site', site)} was mostly a gap" in service.prose("--site", site)
    assert f"{site} mostly a gap" in service.prose("--site", site, "--all")
    assert f"{directory.name('site', site)} (mostly a gap)" in service.text(*Q2)
    page = service.text(*Q2, "--site", site, "--format", "html")
    (row,) = (x for x in page.splitlines() if f">{directory.name('site', site)}</th><td><svg" in x)
    assert "s-gap" in row and "s-green" not in row
    assert service.rows(*Q2)[site]["mostly_gap"]
    events = csv.DictReader(io.StringIO(service.text("--site", site, "--format", "csv")))
    assert [event["mostly_gap"] for event in events if event["kind"] == "site"] == ["True"]


def test_each_feeds_sight_is_recorded_apart_from_sight_as_a_whole(service):
    for day, trouble in enumerate(["", "it cannot be read", "it cannot be read", ""]):
        feeds = FeedState("ndbc", "NDBC", trouble, ()), FeedState("geonet", "GeoNet", "", ())
        service.poll(APRIL + day * DAY, feeds=feeds)
    summary = service.json(*Q2)
    assert summary["days_observed"] == 3
    assert {f["name"]: f["days_blind_alone"] for f in summary["feeds"]} == {"ndbc": 2, "geonet": 0}
    assert "ndbc seeing → blind; it cannot be read" in service.prose()
    assert [e["state"] for e in service.json()["events"] if e["kind"] == "feed"] == ["seeing"]


def test_a_buoy_is_still_down_only_if_it_was_seen_so_at_the_end(service):
    service.run(0, 20, down=["46402"])
    assert "2025-04-01 not known 2025-04-21" in service.prose(*Q2)
    assert "2025-04-01 still down" in service.prose("--summary", "--until", "2025-04-15")


def test_a_buoy_that_has_moved_is_unknown_here_too(service):
    states = report_of(service.network, APRIL).observation.buoys
    moved = tuple(replace(buoy, scored=buoy.id != "46402") for buoy in states)
    service.run(0, 10, buoys=moved)
    rows = service.rows(*Q2)
    assert (rows["46402"]["days_unknown"], rows["46403"]["days_up"]) == (10, 10)


def test_outages_that_print_as_equally_long_go_by_their_first_day(service):
    service.run(0, 2, down=["46403"])
    service.run(3, 5, down=["46402"])
    service.poll(APRIL + 6 * DAY + timedelta(minutes=10))
    assert [outage["buoy"] for outage in service.json(*Q2)["outages"]] == ["46403", "46402"]


def test_the_shares_and_the_time_lost_are_those_of_each_days_outages(service):
    service.configure("world", '[assessment]\nsites = ["arica", "antofagasta", "cascais"]')
    network, chile = service.network, ["32401", "32402", "32403", "32404"]
    service.run(0, 29)
    service.run(30, 61, down=chile)
    full, without = (
        coverage_of(network.table, network.settings, down).shares("at_sea").sources[30]
        for down in ([], chile)
    )
    verdict = assess(network.table, chile, settings=network.settings)
    summary = service.json(*Q2, "--owner", "ndbc")
    april, may = summary["coverage"]["months"].values()
    assert (april["at_sea"]["30"][0], may["at_sea"]["30"][0]) == pytest.approx((full, without))
    assert without < full and april["time_lost"] == [0, 0]
    assert may["at_sea_or_gauge"]["30"][0] > without
    assert may["time_lost"] == pytest.approx([verdict.time_lost] * 2)
    assert [rule["colour_by"] for rule in summary["rules"]] == ["time"]
    text = service.prose(*Q2)
    red = sorted((s for s in verdict.sites if s.status == "red"), key=lambda s: -s.time_lost)
    places = [text.index(f"{site.name} 31.0 0.0 30.0") for site in red]
    assert len(red) == 2 and places == sorted(places)
    assert "Colours go by late readings" in text and "Cascais: " in text


def test_buoys_of_unknown_state_make_a_range(service):
    service.run(0, 30, unknown=["46402", "46403"])
    worst, best = (100 * end for end in service.json(*Q2)["coverage"]["whole"]["at_sea"]["30"])
    assert worst < best and f"{worst:.0f}–{best:.0f}%" in service.text(*Q2)


def test_a_station_that_was_listed_only_later_is_left_out_of_an_old_quarter(service, shared):
    service.configure("world", '[assessment]\nsites = "gisborne"')
    files = shared / "ndbc" / "captures" / "2022-02-20"
    service.text("import", files)
    summary = service.json("--summary", "--quarter", "2022Q1")
    later, judged = summary["not_yet_listed"], {row["subject"] for row in summary["rows"]}
    assert "5501002" in later and not judged.intersection(later)
    assert summary["network"]["buoys"] == len(service.network.buoys) - len(later)
    assert "32068" in judged  # it is in no list of that time, but it has a file
    assert "so left out: " in service.prose("--summary", "--quarter", "2022Q1")


def test_the_report_and_the_briefing_say_when_the_rule_changed(service):
    for first, rule in ((0, "ratio"), (10, "time")):
        service.configure("world", f'[assessment]\nsites = "hilo"\ncolour_by = "{rule}"')
        service.run(first, first + 9)
    said = "2025-04-01 00:00 UTC and by late readings and forecast errors from 2025-04-11"
    assert said in service.prose(*Q2) and said in service.prose("--site", "hilo")


def test_quarters_follow_each_other():
    assert parse_quarter("2024-q4")[1] == parse_quarter("Q1/2025")[0]
    assert parse_quarter("2025 Q2") == (APRIL, APRIL + 91 * DAY)
