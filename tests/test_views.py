"""Every count and status that two views both show is the same in both.

The cases are four real days, and the last of them with a buoy whose state is unknown. Each is seen
whole, and the last also under a what-if, for a country and for an owner.
"""

import csv
import io
import math
import re
from collections import Counter
from datetime import datetime
from operator import itemgetter
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from dartwatch.report.phrases import minutes, times
from tests.support.rig import Rig
from tests.web.pages import Parsed, between

DAYS = "2020-01-07", "2022-06-24", "2024-08-27", "2025-06-13", "unknown"
COASTS = r"(\d+) coasts are red(?:,| and) (\d+) are yellow(?: and (\d+) (?:is|are) unknown)?"
BUOYS = r"(\d+) of (\d+) buoys are down(?:, and the state of (\d+) is unknown)?"
NAGIOS_CODES = {"green": 0, "yellow": 1, "red": 2}
WHAT_IF, SUPPOSING = ("--also-down=46402", "--also-up=56001"), "?down=46402&up=56001"

pytestmark = pytest.mark.slow
for_the_last_day = pytest.mark.parametrize("service", ["unknown"], indirect=True)


@pytest.fixture(scope="module", params=DAYS)
def service(request, shared, cli, tmp_path_factory):
    """A service to which NDBC serves a saved list, and the `check` that reads the same list."""
    with Rig(tmp_path_factory.mktemp("views")) as rig:
        day = request.param.replace("unknown", "2025-06-13")
        listing = (shared / f"ndbc/activestations/{day}.xml").read_text()
        if request.param == "unknown":  # far from where the table has it
            listing = re.sub(r'(id="55015" lat=")[^"]+', r"\g<1>-30", listing)
        (rig.folder / "list.xml").write_text(listing)
        rig.check = "check", "--snapshot", rig.folder / "list.xml"
        truth = cli.json(*rig.check)
        rig.now, listed = datetime.fromisoformat(truth["time"]), {b["id"] for b in truth["buoys"]}
        receivers = rig.email(), rig.hook(), rig.hook("chile", countries=["chile"])
        receivers += (rig.hook("shoa", owners=["shoa"]),)
        rig.configure(table="world")
        later = [buoy.id for buoy in rig.buoys if buoy.id not in listed]  # not yet deployed
        rig.configure(*receivers, table="world", assessment={"retire": later})
        rig.ndbc.put("/activestations.xml", listing)
        rig.restart()
        rig.poll()
        yield rig


def checked(cli, *check):
    """What `check` prints in each of its formats."""
    truth = cli.json(*check)
    return SimpleNamespace(
        json=truth,
        text=cli(*check).out,
        nagios=cli(*check, "--format", "nagios", code=NAGIOS_CODES[truth["status"]]).out,
        csv=list(csv.DictReader(io.StringIO(cli(*check, "--format", "csv").out))),
        file=cli(*check, "--format", "html").out,
    )


def with_pages(views, service, query=""):
    views.pages = {path: service.visit(path + query).text for path in ("/", "/sites", "/buoys")}
    views.served = service.visit(f"/status.json{query}").json
    return views


@pytest.fixture(scope="module")
def views(service, cli):
    """Every view of the real state."""
    views = with_pages(checked(cli, *service.check), service)
    (message,) = service.mailbox.mails
    views.mails = [message.get_body((kind,)).get_content() for kind in ("plain", "html")]
    families = text_string_to_metric_families(service.visit("/metrics").text)
    views.metrics = {family.name.removeprefix("dartwatch_"): family.samples for family in families}
    return views


def flat(text):
    return " ".join(text.split())


def metric(views, name, subject, label):
    """For each subject, the label of its series that is 1."""
    return {s.labels[subject]: s.labels[label] for s in views.metrics[name] if s.value == 1}


def badges(html, kind):
    """The badge in each row that starts with a link to a `site` or a `buoy`."""
    row = rf'<td class="lead[^>]*><b[^>]*><a href="[^"]*{kind}/([^"?]+)(?:(?!</tr>).)*?"badge (\w+)'
    return dict(re.findall(row, html, re.DOTALL))


def standings(service, receiver):
    """The yellow and red coasts that a web hook was told of, each with its colour and causes."""
    told = service.hooks.taken(f"/{receiver}")[-1].json["standings"]
    return hurt(told)


def hurt(sites):
    coloured = (site for site in sites if site["status"] in ("yellow", "red"))
    return {site["site"]: (site["status"], set(site["causes"])) for site in coloured}


def repair_order(html):
    table = html.split(">Repair order", 1)[1].split("</table>")[0]
    return re.findall(r'<b>\d+\. <a href="[^"]*buoy/(\w+)', table)


def assert_same_totals(truth, texts, figures=3):
    shown, states = Counter(s["shown"] for s in truth["sites"]), Counter(states_of(truth).values())
    for text in (Parsed(text).text for text in texts):
        coasts, buoys = ([int(n or 0) for n in re.findall(p, text)[-1]] for p in (COASTS, BUOYS))
        assert coasts == [shown["red"], shown["yellow"], shown["unknown"]]
        assert buoys[:figures] == [states["down"], states.total(), states["unknown"]][:figures]


def states_of(truth):
    return {buoy["id"]: buoy["state"] for buoy in truth["buoys"]}


def assert_checks_formats_agree(views):
    """The headline, each coast, and the repair order, in text, JSON, CSV, HTML and for Nagios."""
    sites, repairs = views.json["sites"], views.json["repairs"]
    shown, order = {s["site"]: s["shown"] for s in sites}, [repair["buoy"] for repair in repairs]
    for sentence in views.json["headline"].split(". "):
        assert all(sentence in flat(t) for t in (views.text, views.nagios, Parsed(views.file).text))
    assert badges(between(views.file, 'id="sites"', 'class="view"'), "site") == shown
    banners = re.findall(r'(?s)id="site/([^"]+)">.*?<header class="banner (\w+)', views.file)
    assert dict(banners) == shown
    rows = re.findall(r"^  (RED|YELLOW)[ ·]+(\S+)(.*)", views.text, re.MULTILINE)
    assert rows
    for colour, first_word, cells in rows:
        assert any(
            (site["shown"], site["name"].split()[0]) == (colour.lower(), first_word)
            and f" {minutes(site['now_min'] or math.inf)} " in cells
            and f" {times(site['ratio'] or math.inf)} " in cells
            for site in sites
        ), first_word
    assert [(row["buoy"], float(row["time_lost"])) for row in views.csv] == [
        (repair["buoy"], repair["time_lost"]) for repair in repairs
    ]
    table = between(views.text, "Repair first", "\n\n")
    assert re.findall(r"^  (\d{5,})  .* → ", table, re.MULTILINE)[:5] == order[:5]
    assert order and repair_order(views.file) == order


def assert_the_site_agrees(views):
    for key in ("status", "headline", "time_lost", "sites", "watches", "repairs", "losses"):
        assert views.served[key] == views.json[key], key
    assert states_of(views.served) == states_of(views.json)
    assert_same_totals(views.json, [views.text, views.nagios, views.file, views.pages["/"]])
    assert views.json["headline"] in Parsed(views.pages["/"]).text
    shown = {site["site"]: site["shown"] for site in views.json["sites"]}
    assert badges(views.pages["/sites"], "site") == shown
    assert repair_order(views.pages["/"]) == [repair["buoy"] for repair in views.json["repairs"]]
    tally = Counter(shown.values())
    assert f"Coasts most affected (5 of {tally['red'] + tally['yellow']})" in views.text
    for html in (views.file, views.pages["/"]):
        assert f"{tally['red'] + tally['yellow']} coasts in yellow or red" in html
        assert re.search(r">(\d+) other coasts? that \w+ mostly a gap", html)[1] == str(
            tally["gap"]
        )


def test_every_format_of_check(views):
    assert_checks_formats_agree(views)


def test_the_site(views):
    assert_the_site_agrees(views)


def test_the_mail_and_the_web_hook(service, views):
    assert_same_totals(views.json, views.mails, figures=2)  # a mail does not count unknown buoys
    assert standings(service, "hook") == hurt(views.json["sites"])


def test_the_counts_for_nagios(views):
    data = dict(re.findall(r"(\w+)=(\d+)", views.nagios.split("|")[1]))
    sites, watches = views.json["sites"], views.json["watches"]
    counts = Counter(f"sites_{site['status']}" for site in sites)
    counts.update("sites_gap" for site in sites if site["shown"] == "gap")
    counts.update(f"watches_{watch['status']}" for watch in watches)
    counts.update(f"main_watches_{watch['status']}" for watch in watches if watch["main"])
    counts.update(f"main_ratios_{watch['ratio_status']}" for watch in watches if watch["main"])
    given = {name: int(n) for name, n in data.items() if name.startswith(("site", "watch", "main"))}
    assert Counter(given) == counts


def test_the_metrics(views):
    truth, sites = views.json, views.json["sites"]
    assert views.metrics["time_lost"][0].value == pytest.approx(truth["time_lost"], abs=1e-6)
    assert views.metrics["mean_ratio"][0].value == pytest.approx(truth["mean_ratio"])
    assert metric(views, "site_colour", "site", "colour") == {s["site"]: s["shown"] for s in sites}
    assert metric(views, "site_status", "site", "status") == {s["site"]: s["status"] for s in sites}
    lost = {s.labels["site"]: s.value for s in views.metrics["site_time_lost"]}
    assert lost == pytest.approx({site["site"]: site["time_lost"] for site in sites}, abs=1e-6)
    samples = [sample.labels for sample in views.metrics["watch_status"] if sample.value == 1]
    key = itemgetter("site", "zone", "status")
    assert sorted(map(key, samples)) == sorted(map(key, truth["watches"]))
    repaired = {sample.labels["buoy"] for sample in views.metrics["repair_gain"]}
    assert repaired == {repair["buoy"] for repair in truth["repairs"]}


def test_each_buoy(views):
    states = states_of(views.json)
    assert badges(views.pages["/buoys"], "buoy") == states
    assert metric(views, "buoy_state", "buoy", "state") == states
    assert badges(between(views.file, 'id="buoys"', 'class="view"'), "buoy") == states
    listed = re.findall(r"\w+", between(views.text, "\nBuoys\n", "NDBC"))
    in_text, state = {}, None
    for word in listed:
        state = word if word in ("down", "unknown", "late") else state
        if word in states:
            in_text[word] = state
    assert in_text == {buoy: state for buoy, state in states.items() if state != "up"}


@for_the_last_day
def test_a_what_if(service, cli):
    views = with_pages(checked(cli, *service.check, *WHAT_IF), service, SUPPOSING)
    assert views.json["sites"] != views.json["before"]["sites"]
    assert states_of(views.json)["55015"] == "unknown"
    assert "unknown" in {site["shown"] for site in views.json["sites"]}
    assert_checks_formats_agree(views)
    assert_the_site_agrees(views)


@for_the_last_day
@pytest.mark.parametrize("country", ["chile", "australia", "indonesia"])
def test_a_country(service, cli, country):
    views = checked(cli, *service.check, "--country", country)
    assert_checks_formats_agree(views)
    whole = {site["site"]: site for site in service.visit("/status.json").json["sites"]}
    assert views.json["sites"] == [whole[site["site"]] for site in views.json["sites"]]
    html = service.visit(f"/country/{country}").text
    assert badges(html, "site") == {site["site"]: site["shown"] for site in views.json["sites"]}
    assert views.json["headline"].split(". ")[0] in Parsed(html).text
    assert repair_order(html) == [repair["buoy"] for repair in views.json["repairs"]]
    if country == "chile":
        assert standings(service, "chile") == hurt(views.json["sites"])


@for_the_last_day
def test_an_owner(service, cli):
    views = checked(cli, *service.check, "--owner", "shoa")
    assert_checks_formats_agree(views)
    assert views.json["sites"] == service.visit("/status.json").json["sites"]
    owned = {buoy["id"] for buoy in views.json["buoys"] if "SHOA" in buoy["owner"]}
    assert {repair["buoy"] for repair in views.json["repairs"]} <= owned
    own = {site: held for site, held in hurt(views.json["sites"]).items() if held[1] & owned}
    assert f"have a part in {len(own)} yellow or red coasts" in views.json["headline"]
    assert standings(service, "shoa") == own
