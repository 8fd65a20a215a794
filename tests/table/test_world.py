"""What the shipped `world` table promises of its sites, sources and buoys."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from dartwatch import load_table
from dartwatch.geo import distance_km
from dartwatch.reading.names import key
from dartwatch.simulation.geography import convergence_mm_yr
from dartwatch.table.netcdf import SHIPPED


def test_it_is_small_and_spans_the_coasts(world):
    assert (SHIPPED / "world.nc").stat().st_size < 10e6
    countries = Counter(site.country for site in world.sites)
    assert "" not in countries
    for country in ("Chile", "New Zealand", "Japan", "Indonesia", "India", "Australia"):
        assert countries[country] >= 4


def test_each_segments_coupling_is_berrymans(world, shared):
    segments = pd.read_csv(shared / "rates/berryman2015_segments.csv").dropna(subset="left_lon")
    sources = pd.DataFrame(world.sources).assign(rate=world.arrays["rate"])
    sources, checked = sources.sort_values("id", ignore_index=True), 0
    for each in segments.itertuples():
        left = distance_km(sources.lon, sources.lat, each.left_lon, each.left_lat)
        right = distance_km(sources.lon, sources.lat, each.right_lon, each.right_lat)
        ends = sorted([left.argmin(), right.argmin()])
        one_trench = sources.id[ends[0]][:2] == sources.id[ends[1]][:2]
        if one_trench and max(left.min(), right.min()) < 250:
            for row in range(ends[0] + 1, ends[1]):
                convergence = convergence_mm_yr(sources.lon[row], sources.lat[row])
                assert sources.rate[row] / convergence == pytest.approx(each.coupling)
                checked += 1
    assert checked > 250


def test_its_cables_are_japans_and_read_first_off_japan(world):
    cables, arrivals = world.sensors_of("cable")
    assert len(cables) == 243 and {cable.country for cable in cables} == {"Japan"}
    assert "Japan" in {site.country for site in world.sites}
    off_japan = [source.zone in ("japan", "nankai") for source in world.sources]
    assert np.nanmin(arrivals[off_japan], axis=1).max() <= 10
    assert np.isnan(arrivals[[source.zone == "peru" for source in world.sources]]).all()


def test_the_gauges_that_were_down_in_the_iocs_list_are_dormant(world, shared):
    gauges = pd.DataFrame(world.sensors_of("gauge")[0]).set_index("id")
    assert 900 < len(gauges) < 1100 and not gauges.name.str.contains("DART").any()
    listed = pd.read_csv(shared / "sensors/ioc_stations_2024.csv", index_col="code")
    last = listed.last_observation[gauges.index].fillna("")
    assert gauges.dormant[last == "-down-"].tolist() == [True] * 180
    assert gauges.dormant[last.str.startswith("2017")].tolist() == [True]
    assert not gauges.dormant[last.str.fullmatch(r"\d\d:\d\d")].any()


def test_it_has_every_station_of_ndbcs_latest_list(world, shared):
    listed = pd.read_xml(shared / "outages/dart-list-2026-11-24.xml", parser="etree", dtype=str)
    assert set(listed.id) <= set(world.ids("buoy"))
    newest = world.select(buoy=["23220", "3202520", "3202521"]).buoys
    assert [buoy.candidate for buoy in newest] == [True] * 3


def test_it_says_which_known_threats_it_lacks(world):
    assert "1755" in world.select(site=["cascais"]).sites[0].not_modelled
    assert "Hawaii" in world.select(site=["hilo"]).sites[0].not_modelled
    assert {buoy.id for buoy in world.buoys if buoy.note} >= {"42409", "44402", "51407"}


def test_every_zone_is_a_main_threat_to_some_site(world):
    threat = pd.DataFrame(world.arrays["rate"][:, None] * world.arrays["site_height"] ** 2)
    shares = threat.groupby([source.zone for source in world.sources]).sum() / threat.sum()
    assert len(shares) == len(world.zones) and shares.max(axis=1).min() >= 0.05


def test_every_source_has_a_place_that_no_distant_one_shares(world):
    sources = pd.DataFrame(world.sources)
    assert (sources.place != "").all()
    for place, own in sources.groupby("place"):
        assert distance_km(own[["lon"]], own[["lat"]], own.lon, own.lat).max() < 500, place


def test_every_site_is_reached_in_its_own_ocean(world):
    assert (np.nanmax(world.arrays["site_height"], axis=0) > 0.005).all()


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("kochi", "Kōchi (Japan)"),
        ("Kōchi", "Kōchi (Japan)"),
        ("Kochi, Japan", "Kōchi (Japan)"),
        ("Kochi, India", "Kochi (India)"),
        ("Cochin", "Kochi (India)"),
    ],
)
def test_the_two_kochis_are_told_apart(world, typed, shown):
    assert [site.name for site in world.select(site=world.find_sites([typed])).sites] == [shown]


def test_no_two_sites_answer_to_one_name(world):
    assert len({key(site.name) for site in world.sites}) == len(world.sites)
    assert all(world.find_sites([site.name]) == (site.id,) for site in world.sites)


def test_shoa_owns_chiles_five_buoys_and_three_are_dart_4g(world):
    def owned(owner):
        return [buoy.id for buoy in world.buoys if buoy.belongs_to(owner)]

    assert owned("shoa") == ["32401", "32402", "32403", "32404", "34420"]
    assert owned("DART 4G") == owned("DART 4G (Chile)") == ["32403", "32404", "34420"]
    assert owned(" ") == []


@pytest.mark.parametrize("name", ["aleutians-2016", "south-america-2016"])
def test_the_papers_tables_have_no_rates(name):
    assert "rate" not in load_table(name).arrays
