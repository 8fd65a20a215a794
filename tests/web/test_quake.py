"""The earthquake page, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from dartwatch.geo import distance_km

pytestmark = pytest.mark.slow
KODIAK = "quake?lat=56.5N&lon=152W&magnitude=9"


def frame_of(chart):
    """A map's west, east, south and north, and its box on the screen."""
    chart.scroll_into_view_if_needed()
    return *map(float, chart.get_attribute("data-frame").split()), chart.bounding_box()


def test_a_click_on_the_map_gives_no_answer_until_a_magnitude_is_typed(service, open_page):
    page = open_page()
    page.goto(f"{service.home}quake")
    chart = page.locator(".map.wide")
    west, east, south, north, box = frame_of(chart)
    x, y = (202 - west) / (east - west), (north - 54) / (north - south)
    chart.click(position={"x": x * box["width"], "y": y * box["height"]})
    expect(page.locator("#magnitude")).to_be_focused()
    assert page.input_value("#magnitude") == "" and page.url == f"{service.home}quake"
    page.keyboard.type("7.9\n")
    expect(page.locator("h1")).to_contain_text("Magnitude 7.9 at 5")
    expect(page.locator(".answer")).to_contain_text("buoy 46403")


def test_an_address_without_a_magnitude_asks_for_one(service):
    reply = service.visit("/quake?lat=54N&lon=158W")
    assert reply.status_code == 400 and "magnitude, like 8.2" in reply.text
    assert 'name="magnitude" value=""' in reply.text


@pytest.mark.parametrize("path", ["quake?", f"{KODIAK}&"])
def test_no_coast_has_a_colour_under_a_what_if_or_in_the_key(service, open_page, path):
    page = open_page()
    page.goto(f"{service.home}{path}down=46403,46410")
    assert not re.search(r"\b(red|yellow|green)\b", page.inner_text("#page"), re.IGNORECASE)


def test_a_what_if_gives_the_real_first_reading_too(service, open_page):
    page = open_page()
    page.goto(f"{service.home}{KODIAK}")
    real = page.inner_text(".answer")
    when, buoy = re.search(r"(after \d+ min).*?That is buoy (\d+)", real, re.DOTALL).groups()
    page.goto(f"{service.home}{KODIAK}&down=46403,46410")
    supposed = page.inner_text(".answer")
    assert f"Without the what-if, buoy {buoy} would be first, {when}." in supposed
    assert f"That is buoy {buoy}" not in supposed and "what-if" not in real


def test_paper_has_the_answer_and_no_form(service, open_page):
    page = open_page()
    page.goto(f"{service.home}{KODIAK}")
    page.get_by_text("What if…").click()
    assert page.locator("form:visible").count() == 2
    page.emulate_media(media="print")
    assert page.locator("form:visible").count() == 0 and page.locator(".answer").is_visible()


def test_the_key_explains_only_terms_that_the_page_uses(service, open_page):
    page = open_page()
    page.goto(f"{service.home}{KODIAK}")
    terms, text = page.locator("footer dt").all_inner_texts(), page.inner_text("#content").lower()
    assert "Rupture" in terms and all(term.lower() in text for term in terms)


@pytest.mark.parametrize("width", [1280, 390])
@pytest.mark.parametrize(
    ("lon", "lat"), [(208, 56.5), (160.2, 52.5), (287.1, -36.1), (142.4, 38.3)]
)
def test_the_star_is_at_the_typed_epicentre(service, open_page, width, lon, lat):
    page = open_page(width)
    page.goto(f"{service.home}quake?lat={lat}&lon={lon}&magnitude=8.8")
    chart = page.locator(".map:visible")
    west, east, south, north, box = frame_of(chart)
    x, y = chart.locator("use[href='#star']").evaluate("s => (m => [m.e, m.f])(s.getScreenCTM())")
    drawn_lon = west + (east - west) * (x - box["x"]) / box["width"]
    drawn_lat = north - (north - south) * (y - box["y"]) / box["height"]
    assert distance_km(lon, lat, drawn_lon, drawn_lat) < 20


def test_the_lines_of_a_bulletin_can_be_pasted_whole(service, open_page):
    page = open_page(390)
    page.goto(f"{service.home}quake?down=21416")
    page.fill("#lat", "  COORDINATES - 51.9 NORTH  159.4 EAST")
    page.fill("#magnitude", "  MAGNITUDE   - 8.1  MOMENT")
    page.fill("#time", "  ORIGIN TIME - 0257 PM HST 14 MAR 2023")
    page.click("#ask")
    expect(page.locator("h1")).to_contain_text("8.1 at 51.90°N 159.40°E, 2023-03-15 00:57 UTC")
    expect(page.get_by_text(re.compile("what.if", re.IGNORECASE)).first).to_be_in_viewport()
    expect(page.locator("tr", has_text="21416 Kamchatka")).to_contain_text("down in the what-if")
