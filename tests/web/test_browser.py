"""The site in a real browser: on a desktop and a phone, by keyboard, on paper, and left open."""

import signal

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.boxes import layout_faults
from tests.support.web import status
from tests.web.pages import PAGES, sheets_of, with_query

expect.set_options(timeout=60_000)  # it only ends a hang
COLOURED = """() => [...document.querySelectorAll('#content :is(.badge, .banner, .mark, .bar i)')]
    .filter(element => element.matches('.green, .yellow, .red'))
    .filter(element => getComputedStyle(element).getPropertyValue('--fill') != '#7a7f8c').length"""
ON_MAP = """selector => [...document.querySelectorAll(selector)].map(link => {
    link.scrollIntoView({block: 'center'});
    const box = link.lastElementChild.getBoundingClientRect();
    const hit = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
    return {name: link.textContent, width: box.width, own: hit.closest('a') === link};
})"""
UNSEEN = """map => {
    const frame = map.getBoundingClientRect();
    const seen = [...map.querySelectorAll(':is(a, g) > use, .dots')].filter(mark => {
        const box = mark.getBoundingClientRect();
        return box.right > frame.left && box.left < frame.right
            && box.bottom > frame.top && box.top < frame.bottom;
    }).map(mark => mark.getAttribute('fill') ?? mark.getAttribute('stroke'));
    return [...map.nextElementSibling.querySelectorAll('use')]
        .map(symbol => symbol.getAttribute('fill')).filter(colour => !seen.includes(colour));
}"""


def assert_usable(page):
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not [fault for fault in layout_faults(page) if not fault.startswith("cut")]
    findings = Axe().run(page).response["violations"]
    serious = [f for f in findings if f["impact"] in ("serious", "critical")]
    assert not [(finding["id"], finding["nodes"][0]["html"]) for finding in serious]


def tab_to(page, selector):
    """Press Tab until such an element has the focus."""
    for _ in range(400):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") != "none"
            return
    pytest.fail(f"the keyboard never reached {selector}")


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 390])
@pytest.mark.parametrize("path", PAGES)
def test_every_page_by_eye_and_by_keyboard(service, open_page, path, width):
    page = open_page(width)
    page.goto(service.home + with_query(path, "down=46403")[1:])
    expect(page.locator("h1")).to_have_count(1)
    assert_usable(page)
    tab_to(page, ".skip")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.evaluate("!!document.activeElement.closest('#content')")
    page.locator(".brand").focus()
    tab_to(page, "#real")
    page.keyboard.press("Enter")
    expect(page.locator(".what-if")).to_have_count(0)
    assert "down=" not in page.url


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 390])
def test_an_error_page_and_the_saved_pages(service, cli, open_page, tmp_path, width):
    page = open_page(width)
    page.goto(f"{service.home}site/hylo")
    assert_usable(page)
    assert "404" in page.complaints.pop()
    table = "--table", "aleutians-2016", "--format", "html"
    for name, flags in (("study", ["--out", "2"]), ("check", ["--snapshot", "example"])):
        (tmp_path / f"{name}.html").write_text(cli(name, *table, *flags).out)
        page.goto((tmp_path / f"{name}.html").as_uri())
        assert_usable(page)
    page.locator(".panels").get_by_role("link", name="Hilo").first.click()
    expect(page.locator("h1:visible")).to_contain_text("Hilo: red")
    assert_usable(page)


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 390])
def test_the_first_screen_answers_three_questions(service, open_page, width):
    page = open_page(width)
    page.set_viewport_size({"width": width, "height": 720})
    page.goto(service.home)
    for section in page.locator(".panels section").all():
        expect(section.locator("li").first).to_be_in_viewport(ratio=1)
    expect(page.locator(".panels section").first).to_contain_text("46409")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("width", "path", "least_px"),
    [(1280, "", 16), (390, "ocean/south-east-pacific", 24), (390, "ocean/north-east-pacific", 24)],
)
def test_a_click_on_a_marker_opens_that_marker(service, open_page, width, path, least_px):
    page = open_page(width)
    page.goto(service.home + path)
    markers = page.evaluate(ON_MAP, f".map.{'wide' if width > 700 else 'narrow'} a")
    assert len(markers) > 10
    assert not [m for m in markers if not m["own"] or m["width"] < least_px]


@pytest.mark.slow
@pytest.mark.parametrize("scripted", [True, False])
def test_a_what_if_keeps_your_place(service, open_page, scripted):
    page = open_page(390, java_script_enabled=scripted)
    page.goto(f"{service.home}buoys")
    page.locator("#buoy-46403 .flip").click()
    expect(page.locator("#buoy-46403 .badge")).to_have_text("supposed down")
    expect(page.locator("#buoy-46403")).to_be_in_viewport()
    expect(page.locator(".what-if")).to_contain_text("That would turn Sand Point red")
    expect(page.locator(".what-if")).to_be_in_viewport(ratio=1)
    page.goto(f"{service.home}zone/alaska?down=46403")
    page.locator("td").get_by_role("link", name="Kodiak", exact=True).first.click()
    assert page.url == f"{service.home}site/kodiak?down=46403#kodiak/alaska"
    bar, watch = (page.locator(s).bounding_box() for s in (".what-if", ".watch:target"))
    assert bar["y"] + bar["height"] <= watch["y"] < 400
    page.get_by_text("What if…").click()
    page.locator("#flip").select_option("46409")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".what-if")).to_contain_text("46403 down and 46409 up")
    expect(page.locator(".difference")).to_be_in_viewport(ratio=1)


@pytest.mark.slow
def test_an_open_page_follows_a_failure_blindness_and_the_end_of_the_service(rig, open_page):
    rig.configure(ndbc={"every": "1s"}, buoys=[{"id": "21413", "note": "first"}])
    rig.show_now()
    process = rig.spawn()
    process.await_polls(1)
    page = open_page()
    page.goto(f"http://127.0.0.1:{rig.port}/site/hilo#hilo/aleutians")
    expect(page.locator("h1")).to_have_text("Hilo: green")
    page.locator(".watch summary").click()

    rig.configure(ndbc={"every": "1s"}, buoys=[{"id": "46402", "force": "down"}])
    process.child.send_signal(signal.SIGHUP)
    expect(page.locator("h1")).to_have_text("Hilo: red")
    expect(page.locator(".chart")).to_be_visible()
    assert page.evaluate(COLOURED) > 0

    rig.ndbc.faults = {"": status(403)}
    expect(page.get_by_text("Blind: the buoys cannot be seen")).to_be_visible()
    assert page.evaluate(COLOURED) == 0 and page.title().startswith("Blind")
    assert_usable(page)
    rig.ndbc.faults = {}
    expect(page.locator(".alarm:visible")).to_have_count(0)
    assert page.evaluate(COLOURED) > 0

    process.end(signal.SIGTERM)
    expect(page.get_by_text("the service cannot be reached")).to_be_visible()
    assert page.evaluate(COLOURED) == 0 and page.title().startswith("Out of date")
    page.clock.set_fixed_time(page.evaluate("Date.now()") / 1000 + 3 * 3600)
    expect(page.locator("#age")).to_have_text("3 h ago")
    rig.spawn().await_polls(1)
    expect(page.locator(".alarm:visible")).to_have_count(0)
    page.complaints[:] = [text for text in page.complaints if "net::ERR_" not in text]


@pytest.mark.slow
def test_without_the_script_a_page_with_a_fragment_still_reloads(service, open_page):
    page = open_page(java_script_enabled=False)

    def sooner(route):
        reply = route.fetch()
        route.fulfill(
            body=reply.text().replace('content="120;', 'content="0;'), content_type="text/html"
        )

    page.route("**/site/hilo?up=46408", sooner)
    with page.expect_request(lambda request: "t=" in request.url) as reloaded:
        page.goto(f"{service.home}site/hilo?up=46408#hilo/aleutians", wait_until="commit")
    assert "/site/hilo?t=" in reloaded.value.url and "up=46408" in reloaded.value.url


@pytest.mark.slow
def test_paper_has_every_repair_and_gap_and_marks_a_what_if_throughout(cli, open_page, tmp_path):
    flags = "check", "--snapshot", "example", "--also-down", "46402"
    (tmp_path / "report.html").write_text(cli(*flags, "--format", "html").out)
    page, document = open_page(), cli.json(*flags)
    page.goto((tmp_path / "report.html").as_uri())
    sheets = sheets_of(page, tmp_path / "report.pdf")
    assert len(sheets) > 3 and all("WHAT-IF, not the real state" in sheet for sheet in sheets)
    text = " ".join(sheets)
    for rank, repair in enumerate(document["repairs"], 1):
        assert f"{rank}. {repair['buoy']}" in text
    padang = next(g for g in document["standing_gaps"] if g["site"] == "padang")
    assert f"Sumatra {padang['threat_share']:.0%}" in text


@pytest.mark.slow
def test_the_printed_header_follows_a_what_if_made_on_the_page(service, open_page, tmp_path):
    page = open_page()
    page.goto(f"{service.home}buoys")
    for link, marked in (("#buoy-46403 .flip", True), ("#real", False)):
        page.locator(link).click()
        expect(page.locator(".what-if")).to_have_count(int(marked))
        sheets = sheets_of(page, tmp_path / "page.pdf")
        assert {"WHAT-IF, not the real state" in sheet for sheet in sheets} == {marked}


@pytest.mark.slow
def test_a_refresh_keeps_the_caret_and_a_bulletin_can_be_pasted(service, open_page):
    page = open_page(390)
    page.goto(f"{service.home}quake?down=21416")
    for name, text in (("lat", "52.5°N"), ("lon", "160.2°E"), ("magnitude", "8.8 Mww")):
        page.locator(f"#{name}").fill(text)
    page.locator("#time").fill("2025-07-29 :52 (UTC)")
    page.locator("#time").evaluate("field => field.setSelectionRange(11, 11)")
    page.evaluate("document.querySelector('h1').remove(), lastText = '', refresh()")
    expect(page.locator("h1")).to_have_count(1)
    page.keyboard.type("23:24")
    expect(page.locator("#time")).to_have_value("2025-07-29 23:24:52 (UTC)")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("8.8 at 52.50°N 160.20°E, 2025-07-29 23:24 UTC")
    page.locator("footer").scroll_into_view_if_needed()
    expect(page.locator(".what-if")).to_be_in_viewport()


@pytest.mark.slow
@pytest.mark.parametrize("path", ["", "site/hilo", "zone/alaska", "country/chile", "ocean/indian"])
def test_a_phones_map_has_every_marker_and_all_that_its_key_names(service, open_page, path):
    page = open_page(390)
    page.goto(service.home + path)
    wide, narrow = (page.locator(f".map.{size} > :is(a, g)").count() for size in ("wide", "narrow"))
    assert narrow >= wide > 0  # its frame is taller, and may hold more
    assert page.locator(".map.narrow").evaluate(UNSEEN) == []
