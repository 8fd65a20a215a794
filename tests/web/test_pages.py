"""What the site's pages say, and where their links lead."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import parse_qs, quote, urljoin, urlsplit

import pytest
import requests

from dartwatch import assess
from dartwatch.cli import common
from dartwatch.report.phrases import times
from dartwatch.table.netcdf import save_table
from dartwatch.web import drawing, routes
from dartwatch.web.routes import create_app
from dartwatch.web.server import serving
from tests.support.ndbc import HOUR
from tests.support.web import eventually
from tests.web.conftest import LONG_DOWN
from tests.web.pages import PAGES, Parsed, between, with_query

DOWN = [*LONG_DOWN, "46409", "46414"]


def read(service, path):
    reply = service.get(path)
    assert reply.status_code == 200, reply.text
    return Parsed(reply.text)


def test_the_front_page_says_what_is_new_at_stake_and_to_repair(service, world):
    text, result = read(service, "/").text, assess(world, DOWN)
    news = between(text, "New since yesterday", "Coasts most")
    assert all(buoy in news for buoy in ("46409", "46414", "46402")) and "21420" not in news
    first = max(result.sites, key=lambda site: site.urgency)
    assert first.name in between(text, "Coasts most affected", "Repair first")[:40]
    assert f"Repair first helps most 1. {result.repairs[0].buoy}" in text


def test_the_news_come_in_the_order_of_their_harm(service, world):
    news = between(read(service, "/").text, "New since yesterday", "Coasts most")
    left = {b: assess(world, set(DOWN) - {b}).time_lost for b in ("46409", "46414")}
    assert sorted(left, key=news.index) == sorted(left, key=left.get)
    assert news.index("46402") > max(map(news.index, left))


def test_a_young_service_does_not_say_that_nothing_is_new(rig):
    def news():
        return between(Parsed(rig.visit("/").text).text, "New since yesterday", "Coasts most")

    rig.start(ndbc={"every": "12h"})
    assert "Not known: the service has watched for only" in news()
    rig.wait(24)
    assert news().strip() == "No buoy was seen to fail or come back."


def test_a_silence_shows_on_its_buoys_page(rig, cli, monkeypatch):
    rig.start()
    monkeypatch.setattr(common, "now", lambda: rig.now)
    cli("silence", "add", "--config", rig.config, "--buoy=46402", "--for=2d", "--note=ship sails")
    text = Parsed(rig.visit("/buoy/46402").text).text
    assert "Silenced until 2025-06-12 13:00 UTC" in text and "ship sails" in text
    assert "Silenced" not in rig.visit("/buoy/46403").text


@pytest.mark.slow
def test_a_coasts_page_starts_with_the_repairs_that_together_turn_it_green(service, world):
    def status(repaired):
        sites = assess(world, set(DOWN) - repaired).sites
        return next(site.status for site in sites if site.site == "kodiak")

    text = read(service, "/site/kodiak").text
    needed = set(re.findall(r"\d+", between(text, "Repairing", "would turn Kodiak green")))
    assert status(needed) == "green" and all(status(needed - {b}) != "green" for b in needed)


@pytest.mark.parametrize("site", ["kodiak", "cascais", "honiara"])
def test_a_coasts_page_gives_its_ratio_now_and_after_its_worst_next_failure(service, world, site):
    def ratio(down):
        return times(next(s.ratio for s in assess(world, down).sites if s.site == site))

    text = read(service, f"/site/{site}").text
    assert f"How bad it is error ratio {ratio(DOWN)}" in text
    if failure := service.monitor.report.sites[site].next_failure:
        after = ratio([*DOWN, failure.buoy])
        assert f"What would hurt next error ratio {after} If buoy {failure.buoy} fails" in text
        assert re.search(r"\d{5,}", text.split("If this buoy fails")[1])[0] == failure.buoy
    else:
        assert "What would hurt next No single failure would." in text


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("HIL", {"hilo", "arica"}),
        ("noumea", {"noumea"}),
        ("usa", {"hilo", "kodiak"}),
        ("atlantis", set()),
    ],
)
def test_the_list_of_coasts_can_be_searched(service, typed, found):
    page = read(service, f"/sites?q={typed}")
    listed = {link.removeprefix("./site/") for link in page.links}
    assert listed & {"hilo", "arica", "noumea", "kodiak"} == found
    assert ("No coast or country fits “atlantis”" in page.text) == (not found)


def test_a_zone_lists_no_buoy_of_another_ocean(service):
    text = between(read(service, "/zone/yap-palau").text, "Repair order for", "History")
    assert set(re.findall(r"\d{5,}", text)) == {"52405"}


def test_a_countrys_page_has_its_coasts_and_their_buoys_whoever_owns_them(service, world):
    text = read(service, "/country/Chile").text
    coasts = between(text, "Its coasts", "Buoys:")
    assert all((site.name in coasts) == (site.country == "Chile") for site in world.sites)
    assert "32068" in between(text, "Repair order for", "Next failures for")
    assert all(owner in text.split("that they rely on")[1] for owner in ("SHOA", "INOCAR", "NDBC"))


def test_a_countrys_page_states_its_gaps_and_links_to_its_coverage(service):
    page = read(service, "/country/indonesia")
    assert "Padang" in between(page.text, "none is close enough for most of the threat to", ".")
    assert re.search(r"Sumatra \d+%", between(page.text, "Standing gaps", "Buoys:"))
    assert "../coverage?country=Indonesia" in page.links


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("/site/cascais", "tsunami of 1755"),
        ("/country/portugal", "tsunami of 1755"),
        ("/sites", "tsunami of 1755"),
        ("/buoy/42409", "landslides"),
        ("/buoys", "landslides"),
        ("/?down=42409", "landslides"),
        ("/site/ofunato", "assumed to work"),
        ("/country/japan", "assumed to work"),
        ("/site/hilo", "All coasts of the United States"),
    ],
)
def test_what_a_colour_leaves_out_is_said_beside_it(service, path, words):
    assert words in read(service, path).text


@pytest.mark.parametrize(("buoy", "event"), [("46402", "failure"), ("46409", "repair")])
def test_check_says_of_a_buoy_what_its_page_says(rig, cli, monkeypatch, buoy, event):
    rig.configure()
    rig.restart()
    rig.step(down=["46409"])
    monkeypatch.setattr(common, "now", lambda: rig.now)
    arguments = "check", "--config", rig.config, "--buoy", buoy
    out, page = cli(*arguments).out, Parsed(rig.visit(f"/buoy/{buoy}").text).text
    answer = out.split("\nOwner:")[0].splitlines()
    assert all(line.strip() in page for line in answer) and f"Its {event} would" in answer[2]
    ratios = re.findall(r"\S+× → \S+×", out)
    assert ratios and ratios == re.findall(r"[\d.]+× → [\d.]+×", page)
    assert cli.json(*arguments)["buoy"]["after"]["event"] == event


@pytest.mark.slow
def test_blips_are_not_news(rig):
    rig.start()
    rig.step(down=["46402"], hours=36)
    for buoy in rig.buoys[:6]:  # late for one poll, and then up again
        rig.now += HOUR
        rig.ndbc.show(rig.buoys, rig.now, ["46402"])
        rig.ndbc.faults = {f"{buoy.id}.dart": [lambda handler: handler.reply(403)]}
        rig.poll()
    news = between(Parsed(rig.visit("/").text).text, "New since yesterday", "Coasts most")
    assert [buoy.id for buoy in rig.buoys if buoy.id in news] == ["46402"]


def test_a_coasts_page_has_every_next_failure_and_its_own_repairs(service, world):
    text = read(service, "/site/Hilo").text
    watches = [w for w in assess(world, DOWN).watches if w.site == "hilo" and w.main]
    assert max(len(watch.harmful_failures) for watch in watches) > 4
    for watch in watches:
        assert all(f"{failure.buoy} → " in text for failure in watch.harmful_failures)
    assert "56001" in read(service, "/").text
    assert "56001" not in between(text, "Repair order", "Next failures")


def test_a_coast_that_is_mostly_a_gap_is_never_plainly_green(service):
    everything_up = f"up={','.join(DOWN)}"
    assert "Padang, Indonesia: mostly a gap" in read(service, f"/site/padang?{everything_up}").text
    for path in ("/", "/ocean/indian"):
        html = service.get(with_query(path, everything_up)).text
        assert "Padang: mostly a gap" in html and "Padang: green" not in html


def test_a_buoys_page_has_its_evidence_record_and_dependants(service):
    page = read(service, "/buoy/46409")
    for words in ("No data since", "Seen through NDBC", "It worked for", "would change Coast"):
        assert words in page.text.replace("throughNDBC", "through NDBC")
    assert any("height of the water" in attrs.get("aria-label", "") for _, attrs in page.tags)


@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_small_and_its_what_if_goes_along(service, path):
    address = with_query(path, "down=46403&up=46409")
    reply = service.get(address)
    page = Parsed(reply.text)
    assert int(reply.headers["Content-Length"]) < 150_000
    assert "What-if, not the real state: 46403 down and 46409 up" in page.text
    has_no_coasts = path.startswith(("/quake", "/coverage", "/history", "/service", "/outlook"))
    assert ("Before → after" in page.text) != has_no_coasts
    assert len(page.ids) == len(set(page.ids))
    plain = [a for tag, a in page.tags if tag == "a" and "data-keep-place" not in a]
    for link in (urlsplit(attributes["href"]) for attributes in plain):
        if link.path and not link.netloc and not link.path.endswith(("healthz", "metrics")):
            assert {"down": ["46403"], "up": ["46409"]}.items() <= parse_qs(link.query).items()


@pytest.mark.slow
def test_every_link_leads_to_a_small_page_and_a_place_on_it(service):
    waiting, pages, anchors = ["/"], {}, set()
    while waiting:
        path = waiting.pop()
        reply = service.get(path)
        assert reply.status_code == 200 and int(reply.headers["Content-Length"]) < 150_000, path
        pages[path] = Parsed(reply.text)
        for link in (urlsplit(urljoin(path, href)) for href in pages[path].links):
            if link.netloc or link.path in ("/status.json", "/healthz", "/metrics"):
                continue
            anchors.add((link.path, link.fragment))
            if link.path not in pages and link.path not in waiting:
                waiting.append(link.path)
    report = service.monitor.report
    assert len(pages) > len(report.sites) + len(report.buoys) + len(report.network.table.zones)
    assert not [(path, id_) for path, id_ in anchors if id_ and id_ not in pages[path].ids]


def test_the_form_flips_a_buoy_and_back(service):
    def after(path):
        return service.get(path).url.removeprefix(service.home)

    assert after("/site/hilo?flip=46409") == "site/hilo?up=46409"
    assert after("/history?days=7&up=46409&flip=46403") == "history?days=7&down=46403&up=46409"
    assert after("/site/hilo?up=46409&flip=46409") == "site/hilo"


def test_links_start_at_the_prefix_and_a_last_slash_is_dropped(service):
    client = create_app(service.monitor).test_client()
    assert "/dart/site/hilo" in Parsed(client.get("/sites", "http://localhost/dart").text).links
    assert client.get("/site/hilo/?up=46409").location == "../../site/hilo?up=46409"


@pytest.mark.parametrize(
    ("path", "code", "words"),
    [
        ("/site/hylo", 404, "did you mean hilo?"),
        ("/zone/nowhere", 404, "no zone"),
        ("/buoy/5501003", 404, "candidate"),
        ("/buoy/46402,46403", 404, "does not watch"),
        ("/ocean/arctic", 404, "Not Found"),
        ("/no/such/page", 404, "Not Found"),
        ("/?down=46420", 400, "did you mean"),
        ("/?down=46402&up=46402", 400, "both down and up"),
        ("/history?days=0", 400, "from 1 to"),
        ("/quake?lat=48N&lon=2E&magnitude=8", 400, "No answer"),
    ],
)
def test_an_error_is_a_page_with_a_way_back(service, path, code, words):
    reply = service.get(path)
    page = Parsed(reply.text)
    assert reply.status_code == code and words in page.text
    assert service.home in [urljoin(reply.url, link) for link in page.links]


def test_programs_get_plain_errors_and_nothing_can_be_written(rig):
    rig.configure()
    rig.restart()
    codes = [rig.visit(path).status_code for path in ("/", "/site/hilo", "/healthz", "/metrics")]
    assert codes == [503, 503, 503, 200] and rig.visit("/").headers["Refresh"]
    rig.step()
    reply = rig.visit("/status.json?down=46420")
    assert (reply.status_code, reply.mimetype) == (400, "text/plain")
    assert rig.visit("/status.json?down=46402").json["before"]["status"] == "green"
    assert create_app(rig.monitor).test_client().post("/").status_code == 405


def test_a_service_that_has_stopped_polling_shows_no_colours(rig):
    rig.start()
    assert 'class="served sighted"' in rig.visit("/").text
    rig.now += 3 * HOUR
    for path in ("/", "/site/hilo", "/buoys"):
        html = rig.visit(path).text
        assert 'class="served faded sighted"' in html and "<title>Out of date" in html
        assert "3 h ago" in Parsed(html).text


@pytest.mark.slow
@pytest.mark.parametrize("colour_by", ["time", "ratio"])
def test_every_page_is_drawn_before_any_buoy_is_seen_and_after(rig, colour_by):
    rig.configure(table="world", assessment={"colour_by": colour_by})
    rig.restart()
    rig.poll()
    for path in PAGES:
        text = Parsed(rig.visit(path).text).text
        assert "No buoy's state is known" in text and "would turn" not in text, path
    rig.step(down=DOWN)
    for path in PAGES:
        reply = rig.visit(path)
        assert reply.status_code == 200 and "Blind" not in Parsed(reply.text).text, path


def test_outside_text_stays_text(rig, cli, aleutians):
    nasty = "\"'><script>alert(1)</script><i x={{7*7}}>"
    table = replace(
        aleutians,
        name=nasty,
        sources=tuple(replace(s, zone=f"z/?#{nasty}", place=nasty) for s in aleutians.sources),
        zones=tuple(replace(z, id=f"z/?#{nasty}", name=f"Z{nasty}") for z in aleutians.zones),
        sites=tuple(replace(s, name=s.name + nasty, country=nasty) for s in aleutians.sites),
        buoys=tuple(replace(b, name=nasty, owner=nasty) for b in aleutians.buoys),
    )
    save_table(table, rig.folder / "nasty.nc")
    rig.start(table=str(rig.folder / "nasty.nc"), buoys=[{"id": "46402", "note": nasty}])
    rig.step(down=["46402"], hours=36)
    typed = quote(nasty, safe="")
    zone = next(link for link in Parsed(rig.visit("/").text).links if link.startswith("./zone"))
    paths = [*PAGES, zone[1:], f"/site/{typed}", f"/?down={typed}", f"/history?days={typed}"]
    paths += [f"/sites?q={typed}", f"/coverage?map={typed}"]
    paths += [f"/quake?lat={typed}&lon={typed}&magnitude={typed}&time={typed}"]
    saved = cli("check", "--table", rig.folder / "nasty.nc", "--down", "46402", "--format", "html")
    assert rig.visit(zone[1:]).status_code == 200
    for html in (saved.out, *(rig.visit(path).text for path in paths)):
        tags = Parsed(html).tags
        assert all(attrs["src"].endswith("page.js") for tag, attrs in tags if tag == "script")
        assert not any("x" in attrs for tag, attrs in tags if tag == "i")
    assert nasty in Parsed(rig.visit("/buoy/46402").text).text


@pytest.mark.slow
def test_an_operators_page_is_used_if_it_fits_and_gives_way_if_not(rig):
    (folder := rig.folder / "mine").mkdir()
    (folder / "report.html").write_text("<h1>Ours: {{ report.status }} on {{ table.name }}</h1>")
    rig.start(alerts={"templates": "mine"})
    assert rig.visit("/").text == "<h1>Ours: green on aleutians-2016</h1>"
    assert "Hilo: green" in Parsed(rig.visit("/site/hilo").text).text
    (rig.folder / "mine").rename(folder := rig.folder / "broken")
    (folder / "report.html").write_text('{% from "watch.html" import card %}{{ profiles }}')
    rig.configure(alerts={"templates": "broken"})
    rig.reload()
    rig.step()
    assert "Coasts most affected" in rig.visit("/").text
    assert "using the shipped page" in rig.log


@pytest.mark.slow
def test_health_and_metrics_never_wait_for_pages(rig, monkeypatch):
    rig.start()
    stuck, real = threading.Event(), routes.OVERVIEWS[""]
    monkeypatch.setitem(routes.OVERVIEWS, "", lambda visit: stuck.wait(60) and real(visit))
    visitors = drawing.MOST_WAITING + 15
    with serving(rig.monitor), ThreadPoolExecutor(visitors) as pool:
        address = f"http://127.0.0.1:{rig.port}/"
        visits = [pool.submit(requests.get, address, timeout=60) for _ in range(visitors)]
        try:
            eventually(lambda: sum(visit.done() for visit in visits) == 15)
            assert [rig.get(path).status_code for path in ("/healthz", "/metrics")] == [200, 200]
            assert sum(visit.done() for visit in visits) == 15
        finally:
            stuck.set()
        codes = sorted(visit.result().status_code for visit in visits)
    assert codes == [200] * drawing.MOST_WAITING + [503] * 15


@pytest.mark.parametrize(
    "choice",
    ["--table=aleutians-2016", pytest.param("--site=hilo", marks=pytest.mark.slow)],
)
def test_the_saved_file_holds_every_view_and_no_dead_link(cli, choice):
    page = Parsed(cli("check", choice, "--snapshot", "example", "--format", "html").out)
    assert "buoy/23227" not in page.ids
    inner = {link[1:] for link in page.links if not link.startswith("https://")}
    assert {"site/hilo", "zone/aleutians", "buoy/46402", "hilo/aleutians"} <= inner <= set(page.ids)
    assert len(page.ids) == len(set(page.ids)) and "script" not in dict(page.tags)


@pytest.mark.slow
def test_the_saved_file_of_the_world_has_every_coast_and_can_be_mailed(cli, world):
    html = cli("check", "--snapshot", "example", "--format", "html").out
    page = Parsed(html)
    inner = {link[1:] for link in page.links if not link.startswith("https://")}
    assert {f"site/{site.id}" for site in world.sites} <= inner <= set(page.ids)
    assert len(html.encode()) < 1_500_000
