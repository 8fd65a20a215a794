from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.observation.broken import broken_periods, broken_since
from dartwatch.observation.model import State
from dartwatch.observation.readings import Look, Station, StationList, Unreadable
from dartwatch.observation.rules import Override, Rules, overridden
from dartwatch.table.model import Buoy
from tests.support.ndbc import HEADER, HOUR, NOON, dart_file, observe

BUOY = Buoy("46402", lon=196, lat=51)
REPORTING = Station("46402", "NDBC", 196, 51, reporting=True)
SILENT = replace(REPORTING, reporting=False)
FRESH, STALE = (parse_record(dart_file(NOON - age * HOUR)) for age in (1, 31))


def judge(file, station=None, have_list=False):
    """The buoy's state, beside a healthy one that shows the feed to work."""
    listing = Unreadable("HTTP 500")
    if have_list or station:
        listing = StationList(NOON, {"46402": station} if station else {})
    files = {"46403": FRESH} | ({"46402": file} if file else {})
    return observe((Look(NdbcFeed(), listing, files),), [BUOY, Buoy("46403")], NOON, Rules()).buoys[
        0
    ]


@pytest.mark.parametrize(
    ("age_h", "state"), [(0, "up"), (13, "up"), (13.25, "late"), (30, "late"), (30.25, "down")]
)
def test_age_decides(age_h, state):
    assert judge(parse_record(dart_file(NOON - age_h * HOUR))).state == state


@pytest.mark.parametrize(
    ("file", "station", "have_list", "state", "reason"),
    [
        (FRESH, SILENT, True, "up", "NDBC lists it as not reporting"),
        (STALE, REPORTING, True, "down", "NDBC lists it as reporting"),
        (None, REPORTING, True, "up", "reporting"),
        (None, SILENT, True, "down", "not reporting"),
        (None, None, True, "down", "not in NDBC's list"),
        (None, None, False, "down", "no file"),
        (Unreadable("HTTP 500"), REPORTING, True, "up", "HTTP 500"),
        (Unreadable("HTTP 500"), SILENT, True, "down", "HTTP 500"),
        (Unreadable("HTTP 500"), None, False, "unknown", "HTTP 500"),
    ],
)
def test_the_file_decides_and_else_the_flag(file, station, have_list, state, reason):
    found = judge(file, station, have_list)
    assert found.state == state and reason in found.reason


@pytest.mark.parametrize("missing", ["MM", "9999.000"])
def test_a_fresh_row_without_a_height_is_no_sign_of_life(missing):
    text = dart_file(NOON - 31 * HOUR).replace(HEADER, f"{HEADER}2025 06 10 11 45 00 1 {missing}\n")
    assert judge(parse_record(text)).reason == "no data since 2025-06-09 05:00 UTC"


def test_a_drifting_hull_is_adrift_with_its_distance():
    found = judge(None, replace(SILENT, lat=52.0001, drifting=True))
    assert found.reason == "adrift, 111 km from its mooring"


def test_the_operator_overrides_until_a_date():
    override = Override("46402", State.DOWN, NOON + HOUR, "ship due")
    found = overridden(judge(FRESH), override, NOON)
    assert (found.state, found.note) == ("down", "ship due") and "seen as up" in found.reason
    assert overridden(judge(FRESH), override, NOON + HOUR) == judge(FRESH)


def test_no_buoy_is_broken_at_any_hour_of_a_tsunami(shared):
    folder = shared / "ndbc/oddities"
    paths = [*folder.glob("*.dart"), *folder.glob("archive-*.txt")]
    assert len(paths) == 7
    for path in paths:
        record = parse_record(path.read_text())
        for second in range(record.seconds[0], record.seconds[-1] + 3600, 3600):
            time = datetime.fromtimestamp(second, UTC)
            assert broken_since(record.until(time)) is None, (path.name, time)


@pytest.mark.slow
def test_of_all_real_files_only_56001_is_broken(shared):
    records = {p: parse_record(p.read_text()) for p in shared.glob("ndbc/captures/*/data/*/*.dart")}
    broken = {(p.stem, f"{since:%F}") for p, r in records.items() if (since := broken_since(r))}
    assert len(records) > 140 and broken == {("56001", "2022-04-23")}


def test_broken_periods_are_the_hours_at_which_the_rule_holds():
    record = parse_record(dart_file(NOON, 300))
    hour = (record.seconds - record.seconds[0]) // 3600
    record.heights_m[np.isin(hour, [20, 22, 100, 290, 292])] += 40
    periods = broken_periods(record)
    assert len(periods) == 2 and periods[1][1] == NOON
    for hours_ago in range(1, 300):
        time = NOON - hours_ago * HOUR + HOUR * 0.75
        inside = any(start <= time < end for start, end in periods)
        assert inside == bool(broken_since(record.until(time))), time


@pytest.mark.parametrize("parse", [parse_record, parse_station_list])
def test_the_404_page_is_never_data(shared, parse):
    with pytest.raises(DartwatchError, match="a web page"):
        parse((shared / "ndbc/oddities/404-site-page-2015.html").read_text())


@pytest.mark.parametrize(
    ("day", "reporting", "listed"),
    [
        ("2020-01-07", 37, 63),
        ("2022-06-24", 37, 63),
        ("2024-08-27", 58, 74),
        ("2025-06-13", 50, 74),
    ],
)
def test_real_lists_have_their_known_counts(shared, day, reporting, listed):
    stations = parse_station_list((shared / f"ndbc/activestations/{day}.xml").read_text()).stations
    assert (sum(s.reporting for s in stations.values()), len(stations)) == (reporting, listed)
