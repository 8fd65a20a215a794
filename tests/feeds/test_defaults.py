"""What is read with no config: GeoNet beside NDBC, and the candidates."""

from datetime import UTC, datetime

import pytest

from dartwatch import Settings, assess, read_states
from dartwatch.cli import common
from dartwatch.feeds.ndbc.site import URL
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.transport import HttpClient
from tests.support.geonet import GeoNet
from tests.support.ndbc import HOUR, dart_file, last_bundle, station_list
from tests.support.rig import reasons, toml
from tests.support.web import status

NZA, NZB, NZC = "5501002", "5501003", "5401000"
TILDE = "https://tilde.geonet.org.nz"
DAY = datetime(2026, 11, 24, 11, tzinfo=UTC)
NAMED = {"feeds": [{"type": "geonet"}], "assessment": {"include": [NZB]}}
NEW_ZEALAND = {"assessment": {"countries": ["new zealand"]}, "alerts": {"digest": "off"}}


@pytest.fixture
def geonet(rig, monkeypatch):
    """Stand-ins on loopback take the place of the two default addresses."""
    request = HttpClient.request
    with GeoNet() as server:

        def to_stand_in(client, method, url, **rest):
            url = url.replace(URL, rig.ndbc.url).replace(TILDE, server.url)
            return request(client, method, url, **rest)

        monkeypatch.setattr(HttpClient, "request", to_stand_in)
        monkeypatch.setattr(common, "now", lambda: rig.now)
        server.show(rig.now)
        yield server


@pytest.fixture
def november(rig, geonet, shared):
    """NDBC on 24 November 2026, when it had lost New Zealand. At GeoNet, only NZA is dead."""
    text, rig.now = (shared / "outages/dart-list-2026-11-24.xml").read_text(), DAY
    rig.ndbc.put("/activestations.xml", text)
    for station in parse_station_list(text).stations.values():
        if station.reporting:
            rig.ndbc.put_buoy(station.id, dart_file(last_bundle(DAY)))
    geonet.show(DAY, stopped={NZA: DAY - 2000 * HOUR})


def config(rig, **sections):
    rig.config.write_text(toml(sections))
    return "--config", rig.config


def by(key, rows):
    return {row[key]: row for row in rows}


@pytest.mark.parametrize(
    "command",
    [
        "check",
        "check --also-down 5501003 --also-up 5501002",
        *(
            pytest.param(command, marks=pytest.mark.slow)
            for command in (
                "check --buoy 5501003",
                "coverage",
                "quake --lat -40 --lon 178 --magnitude 8.8",
                "plan --live --retire 5501003",
                "cruise --from Wellington --days 20",
            )
        ),
    ],
)
def test_no_config_gives_the_answer_of_one_with_geonet_and_nzb(rig, cli, november, command):
    assert cli.json(*command.split()) == cli.json(*command.split(), *config(rig, **NAMED))


def test_nzb_covers_for_nza_and_no_feed_needs_repair(rig, cli, november):
    report = cli.json("check")
    without = cli.json("check", *config(rig, assessment={"retire": [NZB]}))
    lost, worse = (by("site", r["sites"])["wellington"]["time_lost"] for r in (report, without))
    assert lost < worse / 2
    assert not any(repair["feed"] for repair in report["repairs"])
    states = {buoy["id"]: buoy["state"] for buoy in report["buoys"]}
    assert (states[NZA], states[NZB]) == ("down", "up") and "23217" not in states
    assert not report["unscored"]


def test_python_reads_the_same(world, cli, november):
    states = read_states(world, at=DAY)
    assert NZA in states.down and not states.unknown and not states.not_yet_listed
    assert assess(world, states).time_lost == pytest.approx(cli.json("check")["time_lost"], 1e-3)
    assert NZB in {buoy.id for buoy in assess(world, states, settings=Settings()).buoys}
    retired = assess(world, states, settings=Settings(retire=NZB))
    assert NZB not in {buoy.id for buoy in retired.buoys}


def test_an_unreadable_geonet_is_named_and_ndbc_decides(rig, cli, geonet, november):
    geonet.faults[""] = status(403)
    assert "GeoNet cannot be read: HTTP 403" in " ".join(cli("check").out.split())
    without = config(rig, feeds=[{"type": "geonet", "enabled": False}])
    assert cli.json("check")["sites"] == cli.json("check", *without)["sites"]


def test_geonet_alone_is_no_answer_unless_the_config_names_it(rig, cli, november):
    rig.ndbc.faults[""] = status(403)
    assert "blind: NDBC cannot be read: HTTP 403" in cli("check", code=3).err
    assert by("id", cli.json("check", *config(rig, **NAMED))["buoys"])[NZB]["state"] == "up"


@pytest.mark.parametrize(
    ("sections", "is_copy", "is_read"),
    [
        ({}, False, True),
        ({"ndbc": {"url": f"{URL}/"}}, False, True),
        ({"feeds": [{"type": "GeoNet", "enabled": "no"}]}, False, False),
        ({"table": "aleutians-2016"}, False, False),
        ({}, True, False),
        ({"feeds": [{"type": "geonet"}]}, True, True),
    ],
)
@pytest.mark.parametrize("copy_by_flag", [True, False])
def test_when_geonet_is_read(rig, cli, geonet, world, sections, is_copy, is_read, copy_by_flag):
    rig.ndbc.put("/activestations.xml", station_list(world.buoys, rig.now))
    flag = ("--ndbc-url", rig.ndbc.url) if is_copy and copy_by_flag else ()
    if is_copy and not flag:
        sections = sections | {"ndbc": {"url": rig.ndbc.url}}
    report = cli.json("check", "--site", "hilo", *config(rig, **sections), *flag)
    assert bool(geonet.requests) == is_read == ("geonet" in by("name", report["feeds"]))


def test_a_candidate_that_the_list_omits_is_read(rig, cli, november):
    assert b"23220" not in rig.ndbc.files["/activestations.xml"][0]
    rig.ndbc.put_buoy("23220", dart_file(last_bundle(DAY)))
    assert by("id", cli.json("check")["buoys"])["23220"]["state"] == "up"


@pytest.mark.parametrize("hours_ago", [2, 50])
def test_a_candidate_in_a_snapshot(cli, world, tmp_path, hours_ago):
    (tmp_path / "activestations.xml").write_text(station_list(world.buoys, DAY, ["23217"]))
    (tmp_path / f"{NZB}.dart").write_text(dart_file(DAY - hours_ago * HOUR))
    arguments = "check", "--snapshot", tmp_path, "--site", "wellington"
    buoys = by("id", cli.json(*arguments)["buoys"])
    assert (NZB in buoys) == (hours_ago == 2) and "23217" not in buoys
    assert "not seen reporting" in cli.refusal(*arguments, "--also-down", "23217")


@pytest.mark.slow
def test_the_service_counts_a_candidate_only_while_it_reports(rig, cli, geonet):
    def poll(hours, **stopped):
        rig.now += hours * HOUR
        rig.ndbc.show([b for b in rig.buoys if b.id != NZC], rig.now)
        geonet.show(rig.now, {NZC: dead} | ({NZB: stopped["nzb"]} if stopped else {}))
        sent = rig.poll()
        return {reason for message in sent for reason in reasons(message)}

    def gisborne():
        return by("site", rig.visit("/status.json").json["sites"])["gisborne"]["status"]

    dead = rig.now - 2000 * HOUR
    rig.configure(rig.hook(), table="world", ndbc={"url": URL, "every": "12h"}, **NEW_ZEALAND)
    rig.restart()
    poll(0, nzb=dead)
    assert gisborne() == "red" and NZB not in rig.visit("/metrics").text
    heard = poll(12)
    assert gisborne() != "red" and f'buoy_working{{buoy="{NZB}"' in rig.visit("/metrics").text
    for path in (f"/buoy/{NZB}", f"/site/gisborne?down={NZB}", "/history", "/coverage"):
        assert rig.visit(path).status_code == 200
    last = last_bundle(rig.now)
    for _ in range(4):
        heard |= poll(12, nzb=last)
    assert gisborne() == "red" and NZB not in rig.monitor.report.buoys
    assert not heard & {"reconfigured", "summary"}
    assert not heard & {"buoy", "unknown", "station"}
    summary = cli.json("history", "--summary", "--config", rig.config)
    rows = by("subject", summary["rows"])
    assert rows[NZB]["days_up"] and not rows[NZB]["days_down"] + rows[NZB]["days_unknown"]
    assert "23217" not in rows


def test_a_feed_that_cannot_be_read_does_not_take_a_candidate_out(rig, geonet):
    rig.configure(rig.hook(), table="world", ndbc={"url": URL}, **NEW_ZEALAND)
    rig.restart()
    rig.step()
    geonet.faults[""] = status(403)
    rig.ndbc.faults[""] = status(403)
    rig.step(hours=40)
    report = rig.monitor.report
    assert report.observation.stale and report.buoys[NZB].working and "23217" not in report.buoys
