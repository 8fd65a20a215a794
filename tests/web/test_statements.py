"""Things that a page could say falsely, each as a visitor sees it in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from dartwatch import Settings, assess
from dartwatch.cli import common
from dartwatch.web.server import serving
from tests.support.rig import Rig
from tests.support.web import status
from tests.web.conftest import LONG_DOWN
from tests.web.pages import between, sheets_of

pytestmark = pytest.mark.slow
DOWN = [*LONG_DOWN, "46409", "46414"]
NEMA = ["5401000", "5401001", "5401002", "5501002", "5501004", "5501005"]
GREEN = """() => [...document.querySelectorAll('#content *')].filter(element =>
    element.matches('.green, .s-green')
    || [element.getAttribute('fill'), element.getAttribute('stroke')].includes('#1b8a5a')).length"""


@pytest.fixture(scope="module")
def eventful(tmp_path_factory, cli):
    """In the last day 55015 failed and came back, 56001 became unknown, and seven buoys failed."""
    with Rig(tmp_path_factory.mktemp("eventful")) as rig, pytest.MonkeyPatch.context() as patch:
        rig.start(table="world", ndbc={"every": "12h"})
        rig.ndbc.faults = {"56001.dart": status(403)}
        rig.step(hours=12)
        rig.step(down=["55015"], hours=9)
        patch.setattr(common, "now", lambda: rig.now)
        due = "--repair-due=2025-07-14", "--note=ship booked"
        cli("silence", "add", "--config", rig.config, "--buoy=32401", *due)
        rig.step(down=[*NEMA, "32401"], hours=12)
        with serving(rig.monitor):
            rig.home = f"http://127.0.0.1:{rig.port}/"
            yield rig


def visit(open_page, address, width=1280):
    page = open_page(width)
    page.goto(address)
    return page


@pytest.mark.parametrize("width", [1280, 390])
def test_the_news_has_a_brief_outage_the_unknown_and_every_owner(eventful, open_page, width):
    news = visit(open_page, eventful.home, width).locator(".panels section").first
    rows = [" ".join(row.inner_text().split()) for row in news.locator("li:visible").all()]
    starts = "down, then back 55015", "unknown 56001", "down 32401"
    assert len(rows) == 4 and all(any(row.startswith(s) for row in rows) for s in starts)
    assert any("and 4 more of NEMA" in row for row in rows)
    assert "Now unknown: " in news.inner_text()


def test_a_coast_that_depends_on_an_unknown_buoy_is_unknown(eventful, open_page):
    page = visit(open_page, f"{eventful.home}site/padang")
    expect(page.locator("h1")).to_have_text("Padang, Indonesia: unknown")
    expect(page.locator(".banner")).to_contain_text(
        "56001 is unknown. If it is down, Padang is red"
    )
    expect(page.locator(".answers")).to_contain_text("error ratio not known")
    expect(page.locator(".answers")).to_contain_text("Find out the state of buoy 56001")
    expect(page.locator(".answers section").last).not_to_contain_text("56001")
    failures = page.locator("#failures + table")
    assert "56003" in failures.inner_text() and "56001" not in failures.inner_text()


def test_a_repair_date_stands_wherever_its_buoy_is_a_cause_or_a_repair(eventful, open_page):
    plan, page = 'repair due 14 July ("ship booked")', open_page()
    places = {
        "?up=" + ",".join(NEMA): [".banner", ".panels section:last-child", "#repairs ~ table"],
        "site/arica": [".banner", ".answers section:nth-child(2)", "#repairs ~ table"],
        "country/chile": [".banner", "#repairs ~ table", "#buoy-32401"],
        "buoy/32401": [".banner"],
    }
    for path, selectors in places.items():
        page.goto(eventful.home + path)
        for text in (page.locator(selector).first.inner_text() for selector in selectors):
            assert "32401" in text and plan in text, path


@pytest.mark.parametrize("site", ["honiara", "gizo", "padang"])
def test_a_coast_that_is_mostly_a_gap_shows_no_green(service, open_page, site):
    page = visit(open_page, f"{service.home}site/{site}?up=56001,23227&down=52406")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    expect(page.locator("h1")).to_contain_text("mostly a gap")
    assert page.evaluate(GREEN) == 0 and "green" not in page.locator("#content").inner_text()
    page.goto(f"{service.home}site/cascais")
    assert page.evaluate(GREEN) > 0


def test_no_green_badge_stands_beside_a_late_reading(service, open_page):
    page = visit(open_page, f"{service.home}site/honiara?down=52406")
    assert "too little of the threat" in page.locator("#content").text_content()
    for path in ("site/honiara", "site/hilo", "zone/vanuatu"):
        page.goto(f"{service.home}{path}?down=52406")
        expect(page.locator(":is(details, .rows:not(#failures + *)) .green")).to_have_count(0)


def test_a_coasts_repair_order_holds_every_repair_that_would_turn_it_green(
    cli, open_page, tmp_path
):
    (tmp_path / "all.html").write_text(cli("check", "--snapshot", "example", "--format=html").out)
    page, named = visit(open_page, (tmp_path / "all.html").as_uri()), 0
    for text in page.locator(".view[id^='site/']").all_text_contents():
        needed = set(re.findall(r"\d{5,}", between(text, "What would help", "What would hurt")))
        assert needed <= set(re.findall(r"\d\. (\d{5,})", between(text, "Repair order", "Next f")))
        named += len(needed) > 1
    assert named > 10


@pytest.mark.parametrize(
    ("path", "whose", "choice"),
    [
        ("site/arica", "Arica", {"sites": "arica"}),
        ("country/chile", "the coasts of Chile", {"countries": "chile"}),
        ("", "all coasts", {}),
    ],
)
def test_a_what_if_gives_the_figures_of_its_own_page(
    service, open_page, world, path, whose, choice
):
    downs = DOWN, [*DOWN, "32401", "56003"]
    before, after = (assess(world, down, settings=Settings(**choice)) for down in downs)
    box = visit(open_page, f"{service.home}{path}?down=32401,56003").locator(".difference")
    expect(box).to_contain_text(f"Before → after, for {whose}.")
    first = re.search(r"[\d.]+% → [\d.]+%", box.inner_text())[0]
    assert first == f"{before.time_lost:.1%} → {after.time_lost:.1%}"
    assert ("other coasts" in box.inner_text()) == bool(choice)


@pytest.mark.parametrize("path", ["", "site/hilo", "sites", "buoy/46409"])
def test_paper_has_no_form_and_no_question(service, open_page, tmp_path, path):
    page = visit(open_page, service.home + path)
    page.get_by_text("What if…").click()
    expect(page.locator("#flip")).to_be_visible()
    text = " ".join(sheets_of(page, tmp_path / "page.pdf"))
    assert "Key to the terms" in text and not re.search("What if|were repaired|Find\\b", text)


@pytest.mark.parametrize("width", [1280, 390])
def test_a_blind_service_says_so_wherever_one_scrolls(rig, open_page, tmp_path, width):
    rig.start(table="world")
    rig.ndbc.faults = {"": status(403)}
    rig.step(hours=2)
    rig.step()
    with serving(rig.monitor):
        page = visit(open_page, f"http://127.0.0.1:{rig.port}/buoys", width)
        badge = page.locator("td .badge.up").last
        badge.scroll_into_view_if_needed()
        expect(page.get_by_text("Blind: the buoys cannot be seen")).to_be_in_viewport(ratio=1)
        assert badge.evaluate("badge => getComputedStyle(badge, '::before').content") == '"was "'
        assert all("OUT OF DATE" in sheet for sheet in sheets_of(page, tmp_path / "page.pdf"))


def test_a_problem_of_the_service_does_not_look_like_a_what_if(rig, open_page):
    rig.hooks.faults = {"/hook": status(404)}
    rig.start()
    with serving(rig.monitor):
        page = visit(open_page, f"http://127.0.0.1:{rig.port}/?down=46402")
        expect(page.locator(".notice")).to_contain_text("The service needs attention")
        for style in ("borderColor", "borderStyle", "backgroundColor"):
            look = f"box => getComputedStyle(box).{style}"
            notice, what_if = (page.locator(s).evaluate(look) for s in (".notice", ".difference"))
            assert notice != what_if
