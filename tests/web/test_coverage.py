"""The coverage page."""

import re

from tests.web.conftest import LONG_DOWN
from tests.web.pages import Parsed


def test_the_page_says_what_the_command_does(service, cli):
    text = cli("coverage", "--down", ",".join([*LONG_DOWN, "46414", "46402"]), "--site", "hilo").out
    answer = re.search(r"For \S+ of the threat.*(?= Starting)", " ".join(text.split()))[0]
    page = Parsed(service.get("/coverage?site=Hilo&down=46402&up=46409").text)
    assert all(sentence in page.text for sentence in answer.split(". "))
    assert "./coverage?site=Hilo&zone=aleutians&down=46402&up=46409" in page.links


def test_the_slowest_places_are_named_in_a_sentence_and_on_each_size_of_map(service):
    sources, html = service.get("/coverage.json").json()["sources"], service.get("/coverage").text
    sentence = re.search(r"unmeasured at sea longest (.*?)\.<", html)[1]
    places = re.findall(r"off [^(]+(?= \()", sentence)
    assert len(places) == 3 and places[0] == max(sources, key=lambda s: s["at_sea_min"])["place"]
    wide, narrow = re.findall(r'(?s)<svg class="map .*?</svg>', html)[:2]
    assert all(f"{place.split()[-1]}</text>" in svg for place in places for svg in (wide, narrow))


def test_each_ocean_has_a_larger_map_and_the_key_is_the_pages_own(service):
    page = Parsed(service.get("/coverage?country=chile").text)
    assert "./coverage?map=south-east-pacific&country=chile#maps" in page.links
    assert "Tide gauge" in page.text.split("Key to the")[1] and "is yellow if" not in page.text
    tags = Parsed(service.get("/coverage?map=south-east-pacific").text).tags
    assert {a["data-frame"] for _, a in tags if "data-frame" in a} == {"200.00 300.00 -52.00 16.00"}


def test_an_unknown_place_is_refused_by_name(service):
    reply = service.get("/coverage?zone=nowhere")
    assert reply.status_code == 400 and "has no zone 'nowhere'" in Parsed(reply.text).text


def test_programs_get_the_same_sources_in_each_form(service):
    sheet, plain, geo = (
        service.get(f"/coverage.{form}?zone=alaska&up=46409") for form in ("csv", "json", "geojson")
    )
    sources = plain.json()["sources"]
    assert {s["zone"] for s in sources} == {"alaska"} and "46409" in {s["sensor"] for s in sources}
    assert [feature["properties"] for feature in geo.json()["features"]] == sources
    assert [line.split(",")[0] for line in sheet.text.splitlines()[1:]] == [
        s["id"] for s in sources
    ]
    refused = service.get("/coverage.geojson?zone=nowhere")
    assert refused.status_code == 400 and refused.text.startswith("the table world has no zone")
