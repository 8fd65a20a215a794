"""What messages say and link to, at their largest, and with hostile text in them."""

import csv
import io
import json
import re
from dataclasses import replace

import pytest

from dartwatch import Status, assess
from dartwatch.config.load import load_setup
from dartwatch.report.palette import FILL, TINT
from dartwatch.service.sample import sample_message
from dartwatch.table.netcdf import save_table
from tests.support.ndbc import station_list
from tests.support.web import status
from validation.replay import screen_lines

DOCUMENTED_VARIABLES = """
{{ words.MARKS[story.status] }} {{ palette.FILL[story.status] }} {{ palette.TINT }}
{{ story.headline }} {{ story.time | stamp }} {{ story.outlook }} {{ story.footer }} {{ page_url }}
{{ story.repairs | join }} {{ story.parts | sum(attribute="rows", start=()) | length }} {{ cut }}
{% for part in story.parts %}{{ part.title }} {{ part.details | join }} {{ part.others | join }}
{% for row in part.rows %}{{ row.status }} {{ row.title }} {{ row.change }} {{ row.explanation }}
{{ row.next_failures }} {{ row.label }} {{ row.tone }} {{ row.cost }} {{ row.site_name }}
{{ row.site_url }} {{ row.zone_name }} {{ row.zone_url }} {{ row.is_coast }}{% endfor %}{% endfor %}
"""
HOSTILE = [
    "<script>alert(1)</script>",
    "<!channel> @here",
    "x\r\nBcc: thief@example.org",
    "=1+1",
    "=?utf-8?q?x=0ABcc:_a@b?=",
]


def assert_within_slacks_limits(payload):
    header, *sections = payload["blocks"]
    assert payload["text"] and len(header["text"]["text"]) <= 150 and len(payload["blocks"]) <= 50
    assert len(json.dumps(payload["blocks"])) < 12_000
    assert all(0 < len(section["text"]["text"]) <= 3000 for section in sections)


@pytest.mark.slow
def test_when_most_coasts_change_at_once_a_message_fits_a_screen_and_names_every_cause(rig):
    rig.start(rig.email(), rig.hook("slack", "slack"), table="world")
    (slack,) = rig.step(down=[buoy.id for buoy in rig.buoys[::2]][:-2])
    assert_within_slacks_limits(slack)
    mail = rig.mailbox.mails[-1]
    text = mail.get_body("plain").get_content()
    changed = [site for site in rig.monitor.report.sites.values() if site.is_hurt]
    assert len(changed) > 50 and screen_lines(text) <= 70
    assert all(site.causes[0] in text for site in changed)
    assert len(mail.get_body("html").as_bytes()) < 30_000


@pytest.mark.slow
def test_failures_that_act_together_are_one_section(rig):
    rig.start()
    (message,) = rig.step(down=["46402", "46410"])
    assert len({notice["cause"] for notice in message["notices"]}) > 1
    assert "\nBuoys 46402 and 46410 are down\n" in message["text"]
    assert "\nBuoy 46402 is down\n" not in message["text"]


@pytest.mark.slow
def test_every_form_links_coasts_zones_and_buoys_to_their_pages(rig):
    web = {"listen": "off", "url": "https://example.org/buoys/"}
    rig.start(rig.hook(), rig.hook("slack", "slack"), web=web)
    rig.step(down=["46402"])
    (message,), (slack,) = rig.told("hook"), rig.told("slack")
    for path, name in (
        ("site/hilo", "Hilo"),
        ("zone/aleutians", "Aleutians"),
        ("buoy/46402", 46402),
    ):
        address = f"https://example.org/buoys/{path}"
        assert address in message["text"].split() or path.startswith("zone")
        assert re.search(f'<a href="{address}"[^>]*>{name}</a>', message["html"])
        assert f"<{address}|{name}>" in str(slack["blocks"])


def test_a_text_fits_any_length_and_uses_most_of_it(rig):
    rig.configure(web={"url": "https://example.org/"})
    setup = load_setup(rig.config)
    message = sample_message(setup, setup.routes[0], rig.now)
    for limit in (0, 1, 20, 60, 160, 500, 800):
        assert limit // 2 <= len(message.text_within(limit)) <= limit
    assert "https://example.org/" in message.text_within(160)
    assert message.text_within(10_000) == message.text
    assert {notice["reason"] for notice in message.documents()} == {"test"}


@pytest.mark.slow
@pytest.mark.parametrize(("keys", "share"), [({}, 1), ({"sites": ["hilo"]}, 0.8)])
def test_the_test_message_is_about_as_large_as_a_large_real_alert(rig, keys, share):
    """For one coast it is a little shorter: with every buoy down, no next failure is left."""
    rig.start(rig.hook(**keys), rig.hook("slack", "slack", **keys), table="world")
    rig.step(down=[buoy.id for buoy in rig.buoys[::4]] + ["46402", "46403", "46409", "32401"])
    (real,), (slack,) = rig.told("hook"), rig.told("slack")
    sample = sample_message(rig.monitor.setup, rig.monitor.setup.routes[0], rig.now)
    assert len(sample.text) >= share * len(real["text"])
    assert len(sample.documents()) >= len(real["notices"])
    assert len(sample.slack) >= share * sum(len(block["text"]["text"]) for block in slack["blocks"])


@pytest.mark.slow
def test_a_backlog_shows_only_the_last_word_on_a_coast_and_keeps_its_notices_in_order(rig):
    rig.start(assessment={"sites": ["hilo"]}, alerts={"digest": "off", "recover_after": "0"})
    rig.hooks.faults["hook"] = [status(503)] * 2
    rig.step(down=["46402"])
    rig.step()
    (message,) = rig.step(down=["46409"])
    assert [notice["reason"] for notice in message["notices"]] == ["worse", "recovered", "worse"]
    assert message["subject"].startswith("DART buoy 46409 is down")
    assert "GREEN" not in message["text"]


@pytest.mark.slow
def test_a_template_can_use_the_documented_variables(rig):
    (rig.folder / "own").mkdir()
    (rig.folder / "own/message.txt").write_text(DOCUMENTED_VARIABLES, "utf-8")
    rig.start(alerts={"templates": "own"})
    (message,) = rig.step(down=["46402"])
    assert f"■ {FILL[Status.RED]}" in message["text"] and "sending plain" not in rig.log


@pytest.mark.slow
def test_a_coast_that_is_mostly_a_standing_gap_is_never_plainly_green(rig, world):
    gaps = {site.site for site in assess(world).sites if site.mostly_gap}
    watch, buoy = next(
        (w, f.buoy)
        for w in assess(world).watches
        for f in w.harmful_failures
        if w.site in gaps and w.main and f.status == "red"
    )
    hook = rig.hook(sites=[watch.site])
    (summary,) = rig.start(hook, table="world", alerts={"recover_after": "0", "digest": "off"})
    rig.step(down=[buoy])
    (recovery,) = rig.step()
    for message in (summary, recovery):
        assert "green" not in message["subject"]
        assert "GREEN" not in message["text"] and "MOSTLY A GAP" in message["text"]
        assert TINT[Status.GREEN] not in message["html"]


@pytest.mark.slow
@pytest.mark.parametrize("name", HOSTILE)
def test_outside_text_stays_text(rig, cli, aleutians, name):
    table = replace(
        aleutians,
        buoys=tuple(replace(buoy, name=name, owner=name) for buoy in aleutians.buoys),
        sites=tuple(replace(site, id=name + site.id, name=name) for site in aleutians.sites),
    )
    save_table(table, path := rig.folder / "t.nc")
    rig.start(rig.email(), rig.hook("slack", "slack"), table=str(path))
    rig.step(down=["46402"])
    listed = [*table.buoys, replace(table.buoys[0], id="77777")]
    rig.ndbc.put("/activestations.xml", station_list(listed, rig.now, ["46402"]))
    rig.poll()

    outage, page = rig.mailbox.mails[1], rig.visit("/").text
    assert name.split()[-1][2:] in outage["Subject"]
    assert "Bcc" not in outage and outage["Subject"].isprintable()
    assert rig.mailbox.envelopes[1].rcpt_tos == ["buoys@example.org"]
    for html in (page, outage.get_body("html").get_content()):
        assert "<script>alert" not in html and "<!channel" not in html
    for request in rig.hooks.taken("slack"):
        assert_within_slacks_limits(request.json)
        assert b"<" not in request.body
        assert all(block["text"]["verbatim"] for block in request.json["blocks"][1:])
    for command in (["history", "--config", rig.config], ["study", "--table", path]):
        cells = [
            c for row in csv.reader(io.StringIO(cli(*command, "--format", "csv").out)) for c in row
        ]
        assert not any(cell.startswith("=") or "\n" in cell for cell in cells)
    assert "\n=" not in cli("table", "export", path).out.replace(",", "\n")
