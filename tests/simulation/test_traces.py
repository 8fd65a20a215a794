"""Unit sources that a recipe lays along a trench's trace, and tables that have no buoy."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch import DartwatchError, load_table
from dartwatch.geo import distance_km
from dartwatch.simulation.build import build_table
from dartwatch.simulation.recipe import ZoneEntry, load_recipe
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import moved, read_faults
from dartwatch.simulation.traces import traced_faults
from tests.support.toy import extend

# The upper edge of the toy's own sources, across 180°.
TRENCH = "zones.rift = {trace = [[177.7, 11.565], [-177.7, 11.565]], dip = 15, dips_to = 'north'}"


def faults_along(recipe, trace, dip, dips_to):
    zone = ZoneEntry(trace=trace, dip=dip, dips_to=dips_to)
    return traced_faults(recipe.model_copy(update={"zones": {"new": zone}}))["new"]


def test_a_trace_gives_the_table_that_the_same_sources_give_from_a_file(toy, toy_table, tmp_path):
    old = load_table(toy_table)
    both = build_table(load_recipe(extend(toy, tmp_path, TRENCH)), Runner(cache=tmp_path), base=old)
    new = both.select(source=[f"ri00{number}b" for number in range(2, 7)])
    for traced, listed in zip(reversed(new.sources), old.sources, strict=True):
        assert distance_km(traced.lon, traced.lat, listed.lon, listed.lat) < 0.5
    for name in ("buoy_arrival", "site_arrival", "buoy_height", "site_height"):
        np.testing.assert_allclose(new.arrays[name][::-1], old.arrays[name], 0.05, err_msg=name)


def test_a_trace_of_noaas_sources_gives_back_noaas_geometry(toy, shared):
    noaa = read_faults(shared / "model/info_sz.dat.txt")
    own = [noaa[f"ac{number:03d}b"] for number in range(20, 30)]
    tops = [moved(f.lon, f.lat, f.strike - 90, 48.3) for f in own]
    trace = [moved(*tops[0], own[0].strike, 50), *tops, moved(*tops[-1], own[-1].strike, -50)]
    traced = faults_along(load_recipe(toy), trace, 15, "north")
    for number in range(2, 12):
        for row in "ab":
            ours, theirs = traced[f"ne{number:03d}{row}"], noaa[f"ac{31 - number:03d}{row}"]
            assert distance_km(*ours.centre, *theirs.centre) < 10
            assert abs((ours.strike - theirs.strike + 180) % 360 - 180) < 3
            assert ours.top_km == pytest.approx(theirs.top_km, abs=0.1)


@given(st.floats(-180, 180), st.floats(-60, 60), st.floats(-40, 40), st.floats(60, 900))
def test_the_slab_lies_on_the_side_given_whichever_way_the_trace_runs(toy, lon, lat, turn, km):
    recipe, trace = load_recipe(toy), [(lon % 360, lat), moved(lon, lat, 90 + turn, km)]
    north, back = (faults_along(recipe, points, 20, "North") for points in (trace, trace[::-1]))
    south = faults_along(recipe, trace, 20, "south")
    assert north == back
    assert north["ne002a"].lat > north["ne002b"].lat and south["ne002a"].lat < south["ne002b"].lat


def test_a_changed_trace_is_simulated_again_and_nothing_else(toy, toy_table, tmp_path):
    def built(text, base):
        return build_table(
            load_recipe(extend(toy, tmp_path, text)), Runner(cache=tmp_path), None, base
        )

    first, steeper = built(TRENCH, load_table(toy_table)), TRENCH.replace("15", "25")
    second = built(steeper, first)
    assert second.fingerprint == built(steeper, load_table(toy_table)).fingerprint
    assert (second.rmse[:5] == first.rmse[:5]).all() and (second.rmse[5:] != first.rmse[5:]).any()


@pytest.mark.parametrize(
    ("zone", "cause"),
    [
        ("trace = [[178, 11], [182, 11]]", "all three of trace, dip and dips_to"),
        ("trace = [[178, 11]], dip = 15, dips_to = 'north'", "zones.new.trace"),
        ("trace = [[11, 178], [11, 179]], dip = 15, dips_to = 'north'", "longitude comes first"),
        ("trace = [[178, 11], [182, 11]], dip = 15, dips_to = 'up'", "one of north, northeast"),
        ("trace = [[178, 11], [182, 11]], dip = 15, dips_to = 'east'", "cannot dip that way"),
        ("trace = [[178, 11], [178.2, 11]], dip = 15, dips_to = 'north'", "22 km long"),
        ("trace = [[178, 11], [178, 11]], dip = 15, dips_to = 'east'", "0 km long"),
        ("trace = [[178, 1], [180, 9], [181, 1]], dip = 5, dips_to = 'north'", "bends by over 60°"),
        ("trace = [[178, 1], [182, 1]], dip = 5, dips_to = 'north', code = 'tt'", "set its code"),
        ("trace = [[78, 1], [82, 1]], dip = 5, dips_to = 'north'", "outside the basin"),
    ],
)
def test_a_bad_trace_gets_one_line(cli, toy, tmp_path, zone, cause):
    recipe = extend(toy, tmp_path, f"zones.new = {{ {zone} }}")
    assert cause in cli.refusal("table", "build", recipe, "--out", tmp_path / "t.nc")


def test_a_table_without_buoys_has_its_sites_numbers(cli, toy, toy_table, tmp_path):
    cli(
        "table",
        "build",
        extend(toy, tmp_path, "only.buoys = []"),
        "--from-scratch",
        "--out",
        tmp_path / "t.nc",
    )
    assert (
        load_table(tmp_path / "t.nc").fingerprint
        == load_table(toy_table).select(buoy=[]).fingerprint
    )
    assert "0 buoys" in cli("table", "info", tmp_path / "t.nc").out
    assert cli.json("table", "info", tmp_path / "t.nc")["typical_standard_error"] is None


@pytest.mark.slow
def test_the_hellenic_example_builds_from_the_bathymetry_alone(cli, shared, tmp_path):
    cli("table", "build", "hellenic", "--inputs", shared / "model", "--out", tmp_path / "t.nc")
    table = load_table(tmp_path / "t.nc")
    assert len(table.sources) == 10 and all(source.place for source in table.sources)
    assert not table.buoys and len(table.provenance.inputs.splitlines()) == 1
    arrivals = table.select(site=["alexandria"]).arrays["site_arrival"]
    assert arrivals.min() > 30 and arrivals.max() < 120  # 400 to 1,100 km, in 2 to 3 km of water


WEST, EAST = [[177.7, 11.5, 0], [180, 11.6, 0]], [[-180, 11.6, 0], [-177.7, 11.5, -5000]]


def feature(kind, coordinates):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"type": "trench"}, "geometry": geometry}


def trace_of(toy, folder, trace, geojson=None):
    (folder / "line.geojson").write_text(json.dumps(geojson))
    zone = f"zones.new = {{trace = {trace}, dip = 15, dips_to = 'north'}}"
    return load_recipe(extend(toy, folder, zone)).zones["new"].trace


@pytest.mark.parametrize(
    "geojson",
    [
        feature("LineString", WEST + EAST)["geometry"],
        feature("MultiLineString", [WEST, EAST]),
        {"features": [feature("Point", [0, 0]), *(feature("LineString", p) for p in (WEST, EAST))]},
    ],
)
def test_a_trace_may_come_from_a_gis(toy, tmp_path, geojson):
    expected = (177.7, 11.5), (180, 11.6), (180, 11.6), (182.3, 11.5)
    assert trace_of(toy, tmp_path, "'line.geojson'", geojson) == expected
    assert trace_of(toy, tmp_path, WEST + EAST) == expected


@pytest.mark.parametrize(
    ("trace", "geojson", "cause"),
    [
        ("'line.geojson'", feature("MultiLineString", [EAST, WEST]), "holds 2 lines"),
        ("'line.geojson'", feature("Polygon", [WEST]), "holds 0 lines"),
        ("'line.geojson'", feature("LineString", [[5e5, 4e6], [6e5, 4e6]]), "save it in degrees"),
        ("'line.geojson'", feature("LineString", [1, 2]), "not GeoJSON"),
        ("'absent.geojson'", None, "zones.new.trace: cannot read"),
        ("[[177,7, 11.5], [179.5, 11.5]]", None, "not a position"),
    ],
)
def test_a_trace_that_is_not_one_line_is_refused(toy, tmp_path, trace, geojson, cause):
    with pytest.raises(DartwatchError, match=cause):
        trace_of(toy, tmp_path, trace, geojson)
