"""`dartwatch quake`, as a duty scientist would use it."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from dartwatch.assessment.quake_bulletin import Earthquake
from dartwatch.report.layout.html import render_html
from dartwatch.report.links import Links
from dartwatch.report.quake.document import quake_document
from dartwatch.table.netcdf import save_table
from tests.quake.test_view import line_table, view_of
from tests.support.web import Server, status

EXAMPLE = ("--snapshot", "example")


def quake(lat, lon, magnitude=8.2):
    return "quake", "--lat", lat, "--lon", lon, "--magnitude", magnitude


OFF_KODIAK = quake("56.5N", "152W", 9)


def test_an_earthquake_off_kodiak_on_a_real_day(cli):
    answer = cli.json(*OFF_KODIAK, *EXAMPLE)
    buoys = answer["buoys"]
    assert [(b["id"], b["state"]) for b in buoys[:2]] == [("46409", "down"), ("46414", "down")]
    assert [b["arrival_min"] for b in buoys] == sorted(b["arrival_min"] for b in buoys)
    for buoy in buoys:
        least, most = buoy["peak_range_min"]
        assert least <= buoy["peak_min"] <= most and buoy["arrival_min"] <= buoy["peak_min"]
    first = next(buoy for buoy in buoys if buoy["state"] == "up")
    assert answer["delay_min"] == first["arrival_min"] - buoys[0]["arrival_min"] > 10
    assert len(answer["sites"]) == 10 and answer["sites"][0]["site"] == "kodiak"
    assert answer["sites"][0]["lead_min"] < 0
    text = cli(*OFF_KODIAK, *EXAMPLE).out
    assert f"{first['arrival_min']:.0f} min instead of {buoys[0]['arrival_min']:.0f} min." in text
    assert "Buoys 46409 and 46414 would be sooner, but are down." in " ".join(text.split())
    repaired = cli.json(*OFF_KODIAK, *EXAMPLE, "--also-up", "46409")
    assert repaired["delay_min"] == 0 and repaired["what_if"]


@pytest.mark.parametrize("form", ["text", "json", "html"])
def test_it_cannot_be_taken_for_a_warning(cli, form):
    shown = cli(*OFF_KODIAK, *EXAMPLE, "--format", form).out
    if form == "html":
        shown = re.sub(r"<[^>]+>", " ", shown[shown.index("<main") : shown.index("<h2>About")])
    assert "This is not a tsunami warning" in shown
    assert not re.search(r"height|\d ?(m|cm|mm)\b", shown)
    if form != "json":
        assert not re.search(r"\b(red|yellow|green)\b", shown, re.IGNORECASE)


@pytest.mark.slow
def test_an_origin_time_gives_clock_times_that_pass_midnight(cli):
    asked = (*quake("54.6N", "159.6W"), "--down", "46403", "--time", "2355 UTC JAN 23 2018")
    first = cli.json(*asked)["buoys"][0]
    minutes = round(first["arrival_min"]) - 5
    assert first["arrival_time"] == f"2018-01-24T00:{minutes:02d}:00Z"
    assert re.search(rf"46403 .* +DOWN +00:{minutes:02d}\+1d", cli(*asked).out)


@pytest.mark.slow
def test_an_epicentre_across_180_degrees(cli):
    west, same, east = (
        cli.json(*quake("51.2N", lon, 8.7), *EXAMPLE) for lon in ("179.9W", "180.1", "179.9E")
    )
    assert west == same and west["earthquake"]["lon"] == -179.9
    assert west["source"]["distance_km"] < 60 and west["buoys"][0]["id"] == "21414"
    assert set(west["rupture"]["sources"]) == set(east["rupture"]["sources"])
    page = cli(*quake("51.2N", "179.9W", 8.7), *EXAMPLE, "--format", "html").out
    across = {
        buoy: float(re.search(rf"translate\(([\d.]+) [^>]*><title>{buoy}", page)[1])
        for buoy in ("21414", "46413")  # at 178°E and 174°W
    }
    assert 0 < across["46413"] - across["21414"] < 250


@pytest.mark.slow
def test_an_epicentre_inland(cli):
    refusal = cli.refusal(*quake("28.2N", "84.7E", 7.8), *EXAMPLE)  # Nepal, 2015
    assert re.search(r"no source .* the nearest, .* is 1,4\d\d km away", refusal)
    alaska_1964 = cli(*quake("60.9N", "147.3W", 9.2), *EXAMPLE).out
    assert alaska_1964.splitlines()[1].startswith("Caution: ")


def test_an_epicentre_in_another_sea_is_said_first(cli):
    bohol = (*quake("9.9N", "124.1E", 7.2), *EXAMPLE)
    assert cli(*bohol).out.splitlines()[1].startswith("Caution: ")
    assert "another sea" in cli.json(*bohol)["notes"][0]
    assert "</h1>\n<p>Caution: " in cli(*bohol, "--format", "html").out
    leyte_gulf = cli.json(*quake("10.6N", "125.4E", 7.2), *EXAMPLE)
    assert leyte_gulf["notes"][0].startswith("Caution: ") and "83 km away" in leyte_gulf["notes"][0]
    assert "Caution" not in cli(*OFF_KODIAK, *EXAMPLE).out


def test_a_bulletin_can_be_pasted(cli):
    asked = (*quake("52.5°N", "160.2°E", "8.8 Mww"), "--time", "2025-07-29 23:24:52 (UTC)")
    given = cli.json(*asked, *EXAMPLE)["earthquake"]
    assert (given["magnitude"], given["origin_time"]) == (8.8, "2025-07-29T23:24:52Z")


def test_the_first_reading_at_sea_stands_beside_that_at_a_gauge(cli):
    maule = (*quake("36.1S", "72.9W", 8.8), "--down", "34420")
    answer, text = cli.json(*maule), " ".join(cli(*maule).out.split())
    buoy, gauge = answer["first_reading"], answer["gauges"][0]
    assert answer["at_sea_min"] == buoy["after_min"] > gauge["arrival_min"]
    assert answer["at_sea_or_gauge_min"] == gauge["arrival_min"] and gauge["country"] == "Chile"
    assert abs(gauge["lat"] + 36.1) < 2 and abs(gauge["lon"] + 72.9) < 2
    assert re.search(
        rf"At sea +At sea or at a tide gauge .* {buoy['after_min']:.0f} min, by buoy {buoy['buoy']}"
        rf" {gauge['arrival_min']:.0f} min, by tide gauge “{gauge['name']}” .* min, by buoy 34420 ",
        text,
    )
    assert "Tide gauges are assumed to work" in text and "WHAT IF, not the real state" in text
    assert len(cli.json(*maule, "--all")["gauges"]) > len(answer["gauges"]) == 10


def test_a_cable_reads_first_off_japan(cli):
    answer = cli.json(*quake("38.3N", "142.4E", 9.1), "--down", "21418")
    assert answer["at_sea_min"] == answer["cables"][0]["arrival_min"] < 5 < answer["delay_min"]
    ofunato = next(site for site in answer["sites"] if site["site"] == "ofunato")
    assert ofunato["by_cable"] and ofunato["delay_min"] == 0


def test_each_coast_has_an_offshore_time_and_its_note(cli):
    text = cli(*OFF_KODIAK, *EXAMPLE, "--site", "hilo,kodiak,sitka").out
    assert len(re.findall(r"(?m)^  (Hilo|Kodiak|Sitka) .*(ahead|too late) ", text)) == 3
    assert "timed at a point off each coast" in text and "Hilo: dartwatch does not model" in text
    assert "no cover" not in text


def test_an_epicentre_between_two_zones(cli, world):
    last, first = (next(s for s in world.sources if s.id == name) for name in ("ac027b", "ac028b"))
    between = quake((last.lat + first.lat) / 2, (last.lon + first.lon) / 2)
    answer = cli.json(*between, *EXAMPLE)
    assert last.zone != first.zone
    assert sorted(answer["rupture"]["sources"]) == [last.id, first.id]
    assert answer["buoys"][0]["id"] == "46403"


@pytest.mark.parametrize(
    ("magnitude", "cause"),
    [("5.9", "outside 6.5 to 9.6"), ("82", "outside 6.5 to 9.6"), ("nan", "not a magnitude")],
)
def test_a_magnitude_out_of_range(cli, magnitude, cause):
    assert cause in cli.refusal(*quake("56.5N", "152W", magnitude), *EXAMPLE)


@pytest.mark.parametrize(
    ("lat", "lon", "question"),
    [
        ("-72.9", "-36.1", "swapped?"),
        ("142.4", "38.3", "swapped?"),
        ("-36.1", "72.9", "is 36.10°S 72.90°W meant?"),
    ],
)
def test_a_mistyped_epicentre_is_refused_before_any_feed_is_read(cli, lat, lon, question):
    with Server() as ndbc:
        assert cli.refusal(*quake(lat, lon), "--ndbc-url", ndbc.url).endswith(question)
    assert not ndbc.requests


def test_a_blind_feed_leaves_the_times_and_claims_nothing_else(cli):
    asked = (*OFF_KODIAK, "--table", "aleutians-2016")
    with Server() as ndbc:
        ndbc.faults[""] = status(404)
        answer = cli.json(*asked, "--ndbc-url", ndbc.url, code=3)
        text = cli(*asked, "--ndbc-url", ndbc.url, code=3)
    seeing = cli.json(*asked, "--down", "21413")
    assert answer["blind"] and answer["delay_min"] is None and answer["first_reading"] is None
    assert [b["peak_min"] for b in answer["buoys"]] == [b["peak_min"] for b in seeing["buoys"]]
    assert {buoy["state"] for buoy in answer["buoys"]} == {"unknown"}
    assert {(s["status"], s["ratio"], s["lead_min"]) for s in answer["sites"]} == {
        ("unknown", None, None)
    }
    assert "No buoy's state is known" in " ".join(text.out.split()) and "blind" in text.err


def test_a_table_with_no_positions(cli, aleutians, tmp_path):
    sources = tuple(replace(source, lon=None, lat=None) for source in aleutians.sources)
    save_table(replace(aleutians, sources=sources), tmp_path / "bare.nc")
    refusal = cli.refusal(*OFF_KODIAK, "--table", tmp_path / "bare.nc", "--down", "46402")
    assert "has no positions for its sources" in refusal


@pytest.mark.slow
def test_coasts_and_buoys_can_be_asked_for(cli):
    named = cli.json(*OFF_KODIAK, *EXAMPLE, "--site", "Hilo,san-juan")["sites"]
    assert [site["site"] for site in named] == ["hilo"]
    assert "from here to San Juan" in cli(*OFF_KODIAK, *EXAMPLE, "--site", "hilo,san-juan").out
    everything = cli.json(*OFF_KODIAK, *EXAMPLE, "--all")
    last = everything["buoys"][-1]["id"]
    assert len(everything["sites"]) > 10
    assert last in cli(*OFF_KODIAK, *EXAMPLE, "--all").out
    assert last not in cli(*OFF_KODIAK, *EXAMPLE).out


def test_the_page_keeps_names_as_text_and_links_where_it_is_told():
    table = line_table()
    buoys = (replace(table.buoys[0], name="<script>x</script>"), *table.buoys[1:])
    view = view_of(replace(table, buoys=buoys), Earthquake(180, 0, 8))
    document = quake_document(view, Links(view.report.network, "/"))
    page = render_html(document, view.report.observation.time)
    assert "&lt;script&gt;x" in page and "<script>x" not in page
    assert 'href="/buoy/close"' in page and 'href="/site/distant"' in page


@pytest.mark.slow
def test_it_needs_no_extra():
    program = (
        "import sys; from dartwatch.cli.main import run;"
        f"code = run({[*map(str, OFF_KODIAK), *EXAMPLE, '--format=html']});"
        "sys.exit(code or sorted({'numba', 'scipy', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
