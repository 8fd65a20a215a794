"""The IOC's list of tide gauges, from a stand-in on loopback."""

import json
from datetime import UTC, datetime

import pytest

from dartwatch.feeds.ioc import IocFeed, parse_gauges
from dartwatch.observation.readings import Look
from tests.support.ndbc import HOUR, NOON
from tests.support.web import Server, reset, status


def gauge_list(*sensors):
    """A reply for these codes, times of last readings, and intervals in minutes."""
    records = [
        {"Code": code, "code": None, "lasttime": last and f"{last:%F %T}.000", "XMtInt": minutes}
        for code, last, minutes in sensors
    ]
    return json.dumps(records).encode()


@pytest.fixture
def ioc(rig, monkeypatch):
    monkeypatch.setattr("dartwatch.feeds.polite._BACKOFF_S", ())
    return rig.enter_context(Server())


def test_part_of_a_real_reply(shared):
    gauges = parse_gauges((shared / "sensors/ioc_stationlist_excerpt.json").read_text())
    saved_at = datetime(2026, 11, 24, 10, 56, tzinfo=UTC)
    assert Look(IocFeed(type="ioc"), gauges=gauges).live_gauges(saved_at) == {
        "abas",
        "acaj",
        "acnj2",
    }


def test_a_gauge_works_if_any_of_its_sensors_has_sent_lately(rig, ioc):
    old = NOON - 4 * HOUR
    sensors = ("HILO", NOON, 6), ("HILO", old, 6), ("dead", old, 6), ("slow", old, 180)
    ioc.faults[""] = status(200, gauge_list(*sensors, ("new", None, None), ("odd", NOON, "?")))
    rig.start(feeds=[{"type": "ioc", "url": ioc.url}])
    seen = rig.monitor.report.observation
    assert seen.live_gauges == seen.supposing(["46402"]).live_gauges == {"hilo", "slow"}
    assert [r.path for r in ioc.requests] == ["/service.php?query=stationlist&showall=all"]


def test_no_reply_changes_a_colour_blinds_the_service_or_sends_an_alert(rig, ioc):
    ioc.faults[""] = status(200, gauge_list(("hilo", NOON, 6)))
    rig.start(feeds=[{"type": "ioc", "url": ioc.url}], alerts={"digest": "off"})
    statuses = [site.status for site in rig.monitor.report.assessment.sites]
    odd = b'[{"error": "busy"}]', b"[]", b"<html>", b"[1]", b"null", gauge_list(("hilo", NOON, 6))
    for fault in (status(500), status(404), reset, *(status(200, body) for body in odd)):
        ioc.faults[""] = fault
        assert not rig.step() and not rig.monitor.problems()
        report = rig.monitor.report
        assert [site.status for site in report.assessment.sites] == statuses
        assert report.observation.live_gauges is None


def test_gauges_do_not_hide_that_the_buoys_cannot_be_seen(rig, ioc):
    ioc.faults[""] = status(200, gauge_list(("hilo", NOON, 6)))
    rig.start(feeds=[{"type": "ioc", "url": ioc.url}])
    rig.ndbc.faults[""] = status(500)
    rig.step()
    assert rig.monitor.report.observation.blind


def test_check_says_why_the_gauges_are_assumed_to_work(rig, ioc, cli):
    ioc.faults[""] = status(200, b'[{"error": "too many requests"}]')
    config = rig.configure(feeds=[{"type": "ioc", "url": ioc.url}])
    rig.show_now()
    note = " ".join(cli.json("check", "--config", config)["notes"])
    assert "could not be read" in note and "too many requests" in note


@pytest.mark.parametrize(
    ("reply", "cause"),
    [(status(500), "HTTP 500"), (status(200, gauge_list(("hilo", NOON - 9 * HOUR, 6))), "of date")],
)
def test_coverage_says_that_the_feed_failed_and_does_not_advise_it(rig, ioc, cli, reply, cause):
    ioc.faults[""] = reply
    config = rig.configure(table="world", feeds=[{"type": "ioc", "url": ioc.url}])
    rig.show_now()
    asked = "coverage", "--zone", "makran", "--config", config
    found = cli.json(*asked)
    assert cause in found["gauge_feed_error"] and found["gauges_assumed_to_work"]
    for form in ("text", "html"):
        said = " ".join(cli(*asked, "--format", form).out.split())
        assert cause in said and "silent when listed" in said and "A feed with" not in said


def test_the_coverage_page_says_that_the_feed_failed(rig, ioc):
    ioc.faults[""] = status(500)
    rig.start(table="world", feeds=[{"type": "ioc", "url": ioc.url}])
    page = rig.visit("/coverage?zone=makran").text
    assert "HTTP 500" in page and "A feed with" not in page
    assert "HTTP 500" in rig.visit("/coverage.json").json["gauge_feed_error"]


def test_coverage_counts_only_the_gauges_that_work(rig, ioc, cli, world):
    assumed = cli.json("coverage", "--zone", "aleutians", "--down", "46402")["sources"]
    dead, now = assumed[0]["gauge"], datetime.now(UTC)
    others = [gauge.id for gauge in world.sensors_of("gauge")[0] if gauge.id != dead]
    ioc.faults[""] = status(200, gauge_list((dead, NOON, 6), *((id, now, 6) for id in others)))
    config = rig.configure(table="world", feeds=[{"type": "ioc", "url": ioc.url}])
    rig.show_now()
    found = cli.json("coverage", "--zone", "aleutians", "--config", config)["sources"]
    assert dead not in {source["gauge"] for source in found} and len(ioc.requests) == 1
    assert found[0]["gauge_min"] > assumed[0]["gauge_min"]
