"""What the buoys see of an earthquake, on a small made-up table and on the real ones."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch import DartwatchError, Settings, Status, Table, assess
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.quake import Minutes, quake_view
from dartwatch.assessment.quake_bulletin import Earthquake
from dartwatch.assessment.quake_rupture import find_rupture, length_km
from dartwatch.assessment.result import make_report
from dartwatch.geo import distance_km
from dartwatch.observation.model import State, all_up
from dartwatch.planning.sea.land import is_behind_land
from dartwatch.report.quake import wording
from dartwatch.table.model import Buoy, Provenance, Sensor, Site, Source, Zone
from tests.support.ndbc import NOON

NONE = np.nan


def line_table(rates=False):
    """Three sources 100 km apart on the equator, across 180°, in two zones.

    The buoy `close` is best, `far` is five times worse, and no wave reaches `elsewhere`.
    """
    arrays = {
        "buoy_arrival": [[10, 60, NONE], [20, 50, NONE], [30, 45, NONE]],
        "buoy_peak": [[14, 66, NONE], [24, 56, NONE], [34, 51, NONE]],
        "buoy_height": [[0.2, 0.01, NONE]] * 3,
        "site_arrival": [[400, 15, NONE], [390, 5, NONE], [380, 25, NONE]],
        "site_height": [[0.1, 1, NONE]] * 3,
        "seismic_rmse": [[0.1, 1, NONE]] * 3,
        "rmse": [
            [[0.01, 0.1, NONE], [error, 0.3, NONE], [NONE] * 3] for error in (0.07, 0.05, 0.02)
        ],
    }
    if rates:
        arrays["rate"] = [10, 10, 20]
    return Table(
        "line",
        (
            Source("tt001b", "west", 179.1, 0, "off Westby"),
            Source("tt002b", "west", 180, 0, "off Midby"),
            Source("tt003b", "east", 180.9, 0, "off Eastby"),
        ),
        (Buoy("close", lon=179, lat=-2), Buoy("far", lon=185, lat=-4), Buoy("elsewhere")),
        (Site("distant", "Distant"), Site("beside", "Beside"), Site("unreached", "Unreached")),
        (Zone("west", "West"), Zone("east", "East")),
        Provenance("Made up.", "0", minutes=21),
        {name: np.array(values, np.float32) for name, values in arrays.items()},
    )


def view_of(table, quake=None, down=(), unknown=(), **settings):
    network = Network(table, Settings(**settings))
    seen = all_up(network.buoys, NOON).supposing(down)
    buoys = (replace(b, state=State.UNKNOWN) if b.id in unknown else b for b in seen.buoys)
    report = make_report(network, replace(seen, buoys=tuple(buoys)))
    return quake_view(report, find_rupture(table, quake or Earthquake(180, 0.3, 8.4)), most=None)


def test_times_are_the_nearest_sources_and_range_over_the_rupture():
    view = view_of(line_table())
    assert [(p.buoy.id, p.arrival, p.peak) for p in view.passages] == [
        ("close", Minutes(20, 10, 30), Minutes(24, 14, 34)),
        ("far", Minutes(50, 45, 60), Minutes(56, 51, 66)),
    ]
    assert view.delay_min == 0
    assert view.rupture.distance_km == pytest.approx(33.4, abs=0.1)
    told = wording.stand_in(view.rupture, line_table())
    assert "off Midby" in told and "33 km" in told and "from off Westby to off Eastby" in told


def test_an_outage_delays_the_first_reading_and_raises_the_ratio():
    view = view_of(line_table(), down=["close"])
    beside, distant = view.coasts
    assert (view.first.buoy.id, view.delay_min) == ("far", 30)
    assert wording.findings(view) == [
        "That is buoy far.",
        "Buoy close would be sooner, but is down.",
    ]
    assert wording.headline(view).endswith("after 50 min instead of 20 min.")
    assert (distant.lead, distant.full_lead_min) == (Minutes(340, 335, 340), 370)
    assert (distant.cover.ratio, distant.cover.source.id) == (pytest.approx(7), "tt001b")
    assert (distant.cover.status, distant.cover.relies_on) == (Status.RED, "far")
    assert beside.standing_gap and wording.lead(beside.lead.value) == "45 min too late"


def test_with_rates_a_near_coast_is_scored_and_threat_is_shared_out():
    small = Earthquake(180.9, 0, 7.5)
    beside, distant = view_of(line_table(rates=True), small, down=["close"]).coasts
    assert beside.cover.near and beside.cover.ratio == pytest.approx(3)
    assert "only confirm or cancel" in wording.coast_remarks(beside)
    assert distant.threat_share == 0.5 and not distant.cover.near


def test_a_ratio_says_what_part_of_the_rupture_it_leaves_out():
    distant = view_of(line_table(), warning_time=timedelta(minutes=360)).coasts[1]
    assert distant.cover.ratio == 1 and [source.id for source in distant.gaps] == ["tt003b"]
    assert "part of the rupture is a gap" in wording.coast_remarks(distant)


def test_a_buoy_of_unknown_state_is_not_counted_on():
    view = view_of(line_table(), unknown=["close"])
    assert view.delay_min == 30
    assert "Buoy close would be sooner, but is not known to work." in wording.findings(view)
    assert view.coasts[1].cover.status is Status.UNKNOWN
    assert "not known to work" in wording.coast_remarks(view.coasts[1])


def test_with_every_buoy_down_there_is_no_reading():
    view = view_of(line_table(), down=["close", "far"])
    assert view.first is None and view.delay_min is None
    assert wording.headline(view) == "Every buoy that would measure a tsunami from here is down."
    assert view.coasts[1].lead is None and view.coasts[1].cover.ratio == math.inf


def test_the_cause_of_a_delay_names_every_buoy_behind_it(world):
    down = ["46402", "46403", "46409", "46410", "46414", "46415"]
    said = " ".join(wording.findings(view_of(world, Earthquake(208, 56.5, 9), down)))
    assert all(buoy in said for buoy in down)


def test_a_small_earthquake_is_lost_in_the_noise_of_far_buoys():
    def faint(magnitude, down=()):
        view = view_of(line_table(), Earthquake(180, 0, magnitude), down)
        return [passage.faint for passage in view.passages], " ".join(wording.findings(view))

    assert faint(8.4)[0] == [False, False]
    assert faint(7.5)[0] == [False, True]  # 1.1 m of slip gives 56 mm and 2.8 mm
    assert "At every working buoy, the wave is likely too small" in faint(7.5, ["close"])[1]
    assert faint(6.5)[0] == [True, True]


def test_waiting_for_data_counts_from_the_end_of_the_data():
    view = view_of(line_table(), down=["close"], wait_for_data=True)
    assert (view.first.reading_min, view.delay_min) == (56 + 21, 32)


def test_a_table_without_times_is_refused():
    table = line_table()
    arrays = {name: array for name, array in table.arrays.items() if name != "buoy_peak"}
    with pytest.raises(DartwatchError, match="has no buoy_peak"):
        view_of(replace(table, arrays=arrays))


@given(st.integers(0, 10**6), st.floats(-1, 1), st.floats(-1, 1), st.floats(6.5, 9.6))
def test_a_rupture_is_one_unbroken_stretch_around_the_nearest_source(world, n, east, north, size):
    beside = world.sources[n % len(world.sources)]
    quake = Earthquake((beside.lon + east) % 360, beside.lat + north, size)
    sources = find_rupture(world, quake).sources
    lons, lats = np.array([(source.lon, source.lat) for source in sources]).T
    everywhere = np.array([(source.lon, source.lat) for source in world.sources]).T
    away = distance_km(quake.lon, quake.lat, *everywhere)
    assert sources[0] is world.sources[away.argmin()]
    assert len(set(sources)) == len(sources) <= max(1, round(length_km(size) / 100))
    for count in range(1, len(sources)):
        assert distance_km(lons[count], lats[count], lons[:count], lats[:count]).min() <= 130


@pytest.mark.parametrize("down", [["46402"], ["46409", "46410"], ["21414", "46413"]])
def test_a_coasts_worst_ratio_over_all_earthquakes_is_that_of_its_watch(aleutians, down):
    for watch in assess(aleutians, down).watches:
        source = next(source for source in aleutians.sources if source.id == watch.source)
        view = view_of(aleutians, Earthquake(source.lon, source.lat, 8.8), down)
        cover = next(coast.cover for coast in view.coasts if coast.site.id == watch.site)
        assert (cover.ratio, cover.status) == (watch.ratio, watch.status)


def test_settings_that_narrow_the_watches_do_not_hide_an_earthquake_elsewhere(world):
    chile = Earthquake(287.1, -36.1, 8.8)
    narrow = view_of(
        world, chile, zones=["aleutians"], sites=["hilo"], warning_time=timedelta(hours=2)
    )
    (hilo,) = narrow.coasts
    assert hilo.cover.ratio == 1 and hilo.lead.value > 12 * 60


def with_arrays(table, **arrays):
    return replace(table, arrays=table.arrays | {n: np.float32(a) for n, a in arrays.items()})


def test_the_peak_is_the_first_crest_and_comes_a_hundredth_later_than_the_models():
    table = with_arrays(line_table(), buoy_crest=[[12, 63, NONE], [22, 300, NONE], [32, 48, NONE]])
    close, far = view_of(table, wait_for_data=True).passages
    assert (close.peak, far.peak) == (Minutes(22, 12, 32), Minutes(303, 48, 303))
    assert close.reading_min == 24 + 21  # the data still runs from the peak that the fit uses


def sensor_table():
    """The line, with a cable and two gauges, of which the wave reaches one."""
    table = line_table(rates=True)
    sensors = (
        Sensor("C1", "Cable", "cable", 180, 0.1, "Utopia"),
        Sensor("Midb", "Midby", "gauge", 180, 1),
        Sensor("calm", "Calm Bay", "gauge", 170, 1),
    )
    sites = (table.sites[0], replace(table.sites[1], country="Utopia"), table.sites[2])
    arrivals = [[8, 30, NONE], [1, NONE, NONE], [9, 25, NONE]]
    return with_arrays(replace(table, sensors=sensors, sites=sites), sensor_arrival=arrivals)


def test_gauges_and_cables_have_their_own_times_and_a_dead_gauge_is_left_out():
    view = view_of(sensor_table(), Earthquake(180.1, 0.3, 8.4))
    assert [(w.sensor.id, w.arrival) for w in (*view.cables, *view.gauges)] == [
        ("C1", Minutes(1, 1, 9)),
        ("Midb", Minutes(25, 25, 30)),  # the next source stands in for the nearest
    ]
    assert view.first.buoy.id == "close"
    for live, count in ((["midb"], 1), (["calm"], 0)):
        seen = replace(view.report.observation, live_gauges=frozenset(live))
        report = make_report(view.report.network, seen)
        assert len(quake_view(report, view.rupture).gauges) == count


def test_a_cable_counts_for_its_own_countrys_coast_alone():
    beside, distant = view_of(sensor_table(), down=["close"]).coasts
    assert (beside.by_cable, beside.lead.value, beside.cover.status) == (True, 4, Status.GREEN)
    assert (distant.by_cable, distant.lead.value) == (False, 340)


def test_a_coasts_cover_is_coloured_by_the_time_lost_at_its_worst_source():
    beside, distant = (c.cover for c in view_of(line_table(rates=True), down=["close"]).coasts)
    assert (distant.status, distant.delay_min, distant.warning_min) == (Status.YELLOW, 50, 390)
    assert (beside.status, beside.delay_min, beside.warning_min) == (Status.RED, 50, 5)


@pytest.mark.parametrize("down", [["46409", "46410", "46414"], ["21418", "21419", "21413"]])
def test_a_small_earthquakes_cover_has_the_colour_that_check_gives_its_source(world, down):
    report = view_of(world, Earthquake(208, 56.5, 7), down).report
    network, outage, seen = report.network, Outage(report.network, frozenset(down)), set()
    for row in map(world.ids("source").index, ("ac033b", "ki015b", "ki026b")):
        source = world.sources[row]
        rupture = find_rupture(world, Earthquake(source.lon, source.lat, 7))
        covers = {c.site.id: c.cover for c in quake_view(report, rupture, most=None).coasts}
        for cell in np.flatnonzero(network.cells.source == row):
            status = covers[world.sites[network.cells.site[cell]].id].status
            if outage.coasts.ratio[0, network.cells.site[cell]] < 2:  # a quake has no mean ratio
                assert status.rank == outage.colours[cell]
            seen.add(status)
    assert len(seen) > 1


@pytest.mark.parametrize(
    ("lon", "lat", "behind"),
    [
        (124.1, 9.9, True),  # Bohol 2013
        (125.4, 10.6, True),  # Leyte Gulf, only 83 km from a source
        (150.9, -5.4, True),  # the Bismarck Sea, across New Britain
        (142.37, 38.3, False),  # Tohoku 2011
        (263.41, 16.01, False),  # Oaxaca 1978, inland
        (166.56, -45.76, False),  # Fiordland 2009, among fjords
        (287.1, -36.12, False),  # Maule 2010
        (95.98, 3.3, False),  # Sumatra 2004, behind the island of Simeulue
        (286.6, -38.14, False),  # Chile 1960, on the trench's own coast
    ],
)
def test_an_epicentre_in_another_sea_is_known(world, lon, lat, behind):
    assert is_behind_land(find_rupture(world, Earthquake(lon, lat, 7.5))) == behind
