"""`dartwatch coverage` in each of its forms."""

import csv
import io
from dataclasses import replace

import pytest
import shapely

from dartwatch.report.phrases import percent
from dartwatch.table.netcdf import save_table
from tests.support.ndbc import Ndbc
from tests.web.pages import Parsed

DAY = "coverage", "--snapshot", "example"


def test_every_form_gives_the_same_times(cli):
    terms = *DAY, "--zone", "aleutians", "--also-down", "46402"
    found = cli.json(*terms)
    text, page, sheet = (cli(*terms, "--all", "--format", f).out for f in ("text", "html", "csv"))
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(sheet))}
    assert "46402" in found["down"] and len(rows) == len(found["sources"]) > 20
    for said in (" ".join(text.split()), Parsed(page).text):
        assert "not the real state: 46402 down" in said and "gauges are assumed to work" in said
        for kind in ("at_sea", "at_sea_or_gauge"):
            shares = found["shares"][kind]
            assert f"{percent(shares['sources']['20'])} ({percent(shares['threat']['20'])})" in said
        assert all(f"{s['now_min']:.0f} min, {s['sensor']}" in said for s in found["sources"])
    for source in found["sources"]:
        row = rows[source["id"]]
        assert (float(row["now_min"]), row["sensor"]) == (source["now_min"], source["sensor"])
        assert source["lost_min"] == pytest.approx(source["now_min"] - source["full_min"])
    assert page.count('class="map wide"') == 3


def test_a_country_leads_with_its_own_threat_and_its_own_places(cli):
    terms = *DAY, "--country", "indonesia"
    found, said = cli.json(*terms), " ".join(cli(*terms).out.split()).split("Starting with")[0]
    share = percent(found["shares"]["at_sea"]["threat"]["30"])
    assert f"measured For {share} of the threat to the coasts of Indonesia" in said
    named = [source for source in found["sources"] if f"{source['place']} (" in said]
    assert named and all(90 < source["lon"] < 150 for source in named)
    assert "Esmeraldas" not in said and "Esmeraldas" in cli(*DAY).out.split("Starting with")[0]


def test_a_gis_reads_the_geojson_on_both_sides_of_the_date_line(cli):
    outcome = cli(*DAY, "--zone", "aleutians,tonga-kermadec", "--format", "geojson")
    points, features = shapely.from_geojson(outcome.out).geoms, outcome.json["features"]
    assert shapely.box(-180, -90, 180, 90).contains(shapely.MultiPoint(list(points)))
    assert min(p.x for p in points) < -179 and max(p.x for p in points) > 179
    sources = cli.json(*DAY, "--zone", "aleutians,tonga-kermadec")["sources"]
    assert [feature["properties"] for feature in features] == sources
    assert [(p.x, p.y) for p in points] == [(s["lon"], s["lat"]) for s in sources]


def test_zones_and_oceans_add_up_to_the_whole(cli):
    found = cli.json(*DAY, "--country", "chile")
    for parts in (found["zones"], found["oceans"]):
        for weight, of in (("source_count", "sources"), ("threat_share", "threat")):
            shares = [(p[weight], p["shares"]["now"][of]["30"]) for p in parts if p[weight]]
            whole = found[weight] * found["shares"]["now"][of]["30"]
            assert sum(w * share for w, share in shares) == pytest.approx(whole, abs=1e-3)


@pytest.mark.parametrize("form", ["text", "html"])
def test_a_wave_that_no_buoy_sees_is_never_measured(cli, aleutians, form):
    terms = "coverage", "--table", "aleutians-2016", "--down"
    terms += (",".join(buoy.id for buoy in aleutians.buoys if not buoy.candidate),)
    said = " ".join(cli(*terms, "--format", form).out.split())
    assert (
        "No sensor at sea" in said
        and "gauges are not modelled" in said
        and "inf" not in said.split()
    )
    found = cli.json(*terms)
    assert {(s["now_min"], s["sensor"]) for s in found["sources"]} == {(None, None)}
    assert set(found["shares"]["now"]["sources"].values()) == {0}


def test_a_network_with_no_buoy_needs_no_feed(cli, aleutians, tmp_path):
    buoys = tuple(replace(buoy, candidate=True) for buoy in aleutians.buoys)
    save_table(replace(aleutians, buoys=buoys), tmp_path / "none.nc")
    assert "The network has no buoy" in cli("coverage", "--table", tmp_path / "none.nc").out


def test_the_full_network_needs_no_feed(cli):
    found = cli.json("coverage", "--full", "--table", "aleutians-2016")
    assert found["down"] == [] and found["shares"]["now"] == found["shares"]["full"]
    assert "not both" in cli.refusal("coverage", "--full", "--down", "46402")


def test_names_and_missing_positions_are_safe_in_every_form(cli, aleutians, tmp_path):
    sources = (replace(s, lon=None, lat=None, place="=<b>x") for s in aleutians.sources)
    save_table(replace(aleutians, sources=tuple(sources)), tmp_path / "t.nc")
    terms = "coverage", "--table", tmp_path / "t.nc", "--down", "46402", "--format"
    assert {f["geometry"] for f in cli(*terms, "geojson").json["features"]} == {None}
    assert ",'=<b>x," in cli(*terms, "csv").out and "<b>x" not in cli(*terms, "html").out


def test_there_is_no_coverage_without_the_buoys_states(cli):
    with Ndbc() as empty:
        assert "blind" in cli.refusal("coverage", "--ndbc-url", empty.url)
