from dataclasses import replace

import pytest

from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.observation.readings import Look, Unreadable
from dartwatch.observation.rules import Rules
from dartwatch.table.model import Buoy
from tests.support.ndbc import HOUR, NOON, dart_file, observe, station_list

FLEET = [Buoy(f"100{n:02}", "", "Kiwi" if n < 5 else "Yank", 180 + n, 10) for n in range(16)]
NO_LIST = Unreadable("HTTP 500")


def look(ages_h, listing=NO_LIST):
    files = {
        b.id: parse_record(dart_file(NOON - age * HOUR))
        for b, age in zip(FLEET, ages_h, strict=False)
    }
    return observe((Look(NdbcFeed(), listing, files),), FLEET, NOON, Rules())


def listing(buoys=FLEET, created=NOON, silent=()):
    return parse_station_list(station_list(buoys, created, silent))


@pytest.mark.parametrize(
    ("ages_h", "listed", "why"),
    [
        ([7] * 16, listing(), "frozen"),
        ([40] * 16, NO_LIST, "frozen"),
        ([14] * 8 + [1] * 8, listing(), "8 of 16 buoys have turned late"),
        ([], NO_LIST, "cannot be read"),
        ([], listing(created=NOON - 7 * HOUR), "not updated since"),
        ([], listing(created=NOON + 9 * HOUR), "in the future"),
        ([], listing(silent=[b.id for b in FLEET]), "no buoy reporting at all"),
        ([-24] * 9 + [1] * 7, NO_LIST, "clock right?"),
    ],
)
def test_a_dead_feed_is_neither_health_nor_sixteen_failures(ages_h, listed, why):
    seen = look(ages_h, listed)
    assert why in seen.blind
    assert not seen.down and len(seen.unknown) == 16


def test_one_readable_file_among_many_and_no_list_is_blindness():
    files = {b.id: Unreadable("HTTP 500") for b in FLEET} | {"10000": parse_record(dart_file(NOON))}
    assert "HTTP 500" in observe((Look(NdbcFeed(), NO_LIST, files),), FLEET, NOON, Rules()).blind


def test_routine_gaps_are_no_dead_feed():
    seen = look([6.5] * 12 + [12.5] * 4)
    assert not (seen.blind or seen.down or seen.unknown)


def test_one_owners_buoys_falling_silent_together_are_one_event():
    seen = look([31, 29, 28, 27, 26] + [1] * 11)
    assert [(o.owner, len(o.buoys)) for o in seen.shared_outages] == [("Kiwi", 5)]
    assert len(seen.down) == 5


def test_one_owners_buoys_that_failed_weeks_apart_are_not():
    assert not look([31, 200, 400, 600, 1] + [1] * 11).shared_outages


@pytest.mark.slow
def test_a_list_alone_shows_a_whole_fleet_as_one_event(cli, shared):
    report = cli.json("check", "--snapshot", shared / "cases/feed-outage-repair/list.xml")
    (outage,) = report["shared_outages"]
    assert "New Zealand" in outage["owner"] and len(outage["buoys"]) == 11


def test_new_and_moved_stations_are_shown_unscored():
    moved, new = replace(FLEET[0], lat=11), Buoy("77777", "New", "Yank", 10, 10)
    seen = look([1] * 16, listing([moved, *FLEET[1:], new]))
    assert {s.id: s.reason for s in seen.unscored} == {
        "10000": "moored 111 km from where the table has it",
        "77777": "not in the table",
    }
    assert seen.unknown == {"10000"}


def test_a_silent_station_far_from_its_mooring_is_not_called_moved():
    stations = listing([replace(FLEET[0], lat=11), *FLEET[1:]], silent=["10000"])
    assert not look([40] + [1] * 15, stations).unscored
