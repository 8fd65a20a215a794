"""No arrival in a shipped table is sooner than a long wave from the edge of its source.

Both bounds are worked out here, without the builder's own travel times.
"""

from itertools import product

import netCDF4
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from dartwatch import load_table
from dartwatch.geo import distance_km
from dartwatch.table.netcdf import SHIPPED

TABLES = sorted(path.stem for path in SHIPPED.glob("*.nc"))
EDGE_KM = 90  # a fault's corner is 56 km from its centre, and the trough behind it ends by here
DEEPEST_M = 8000  # only the floors of trenches are deeper
CELL = 0.5  # degrees


def km_per_min(depth_m):
    return np.sqrt(9.81 * depth_m) * 0.06


def arrivals_of(table):
    """Return every receiver's position, and the arrivals as `[source, receiver]`."""
    kinds = [kind for kind in ("buoy", "site", "sensor") if f"{kind}_arrival" in table.arrays]
    places = pd.concat(pd.DataFrame(getattr(table, f"{kind}s")) for kind in kinds)
    return places, np.hstack([table.arrays[f"{kind}_arrival"] for kind in kinds])


def too_soon(table, least_min):
    places, arrivals = arrivals_of(table)
    return [
        (table.sources[source].id, places.id.iloc[place], float(arrivals[source, place]))
        for source, place in np.argwhere(arrivals < np.floor(least_min))
    ]


@pytest.mark.parametrize("name", TABLES)
def test_no_wave_outruns_a_straight_line_through_the_deepest_sea(name):
    table = load_table(name)
    sources, places = pd.DataFrame(table.sources), arrivals_of(table)[0]
    away_km = distance_km(sources[["lon"]], sources[["lat"]], places.lon, places.lat)
    off_km = np.where(places.get("kind") == "gauge", 25, 10)  # to the cell that stands for it
    assert not too_soon(table, (away_km - EDGE_KM - off_km) / km_per_min(DEEPEST_M))


@pytest.fixture(scope="module")
def sea(shared):
    """Return the cells' longitudes and latitudes, and the minutes between neighbours.

    Each cell is as deep as its deepest sample, so no real path is quicker.
    """
    with netCDF4.Dataset(shared / "model/etopo1_6min.nc") as file:
        depth = -np.asarray(file["z"][:1800, :3600]).reshape(360, 5, 720, 5).min(axis=(1, 3))
    lon, lat = np.meshgrid(np.arange(720) * CELL + 0.2, np.arange(360) * CELL - 89.8)
    cell, wet, edges = np.arange(depth.size).reshape(depth.shape), (depth > 0) & (abs(lat) < 70), []
    for step in product(range(3), range(-2, 3)):
        if np.gcd(*step) == 1 and step > (0, 0):
            there = np.roll(cell, step, (0, 1))
            a, b = (end[wet & wet.ravel()[there]] for end in (cell, there))
            km = distance_km(lon.flat[a], lat.flat[a], lon.flat[b], lat.flat[b])
            edges.append((km / km_per_min(np.maximum(depth.flat[a], depth.flat[b])), a, b))
    minutes, a, b = map(np.concatenate, zip(*edges, strict=True))
    return lon.ravel(), lat.ravel(), coo_array((minutes, (a, b)), (depth.size,) * 2).tocsr()


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_no_wave_outruns_the_quickest_way_over_the_real_sea_floor(name, sea):
    table, (lon, lat, graph) = load_table(name), sea

    def cells_near(place, km):
        band = np.flatnonzero(abs(lat - place.lat) < 2)
        return band[distance_km(lon[band], lat[band], place.lon, place.lat) <= km]

    ends = [cells_near(place, 60) for place in arrivals_of(table)[0].itertuples()]
    least_min = []
    for source in table.sources:
        minutes = dijkstra(graph, False, cells_near(source, EDGE_KM + 20), min_only=True)
        least_min.append([minutes[cells].min() for cells in ends])
    assert not too_soon(table, np.array(least_min) / 1.03)  # sixteen headings cost up to 3%


@pytest.mark.parametrize("name", TABLES)
def test_no_crest_or_peak_comes_before_the_wave(name):
    arrays = load_table(name).arrays
    for times in (arrays["buoy_crest"], arrays["buoy_peak"]):
        assert (np.isnan(times) == np.isnan(arrays["buoy_arrival"])).all()
        assert not (times < arrays["buoy_arrival"]).any()
