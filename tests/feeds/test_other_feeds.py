"""GeoNet and anyone's files, each beside NDBC."""

import csv
import json
import os
import re
import socket
import subprocess
import sys
import threading
import time
from datetime import UTC, datetime, timedelta

import pytest

from dartwatch import DartwatchError
from dartwatch.cli.common import Chosen
from dartwatch.cli.states import StateOptions
from dartwatch.config.load import load_setup
from dartwatch.feeds.geonet.series import STATIONS, parse_series
from dartwatch.feeds.geonet.site import GeoNetFeed
from dartwatch.feeds.live import Readers
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.workers import AT_A_TIME, JobPool
from dartwatch.observation.readings import Unreadable
from dartwatch.observation.rules import Rules
from dartwatch.table.model import Buoy
from tests.support.geonet import GeoNet, tilde_reply
from tests.support.ndbc import HOUR, NOON, csv_file, dart_file, last_bundle, observe, station_list
from tests.support.rig import TOKEN, reasons
from tests.support.smtp import AUTHORITY, tls_context
from tests.support.web import Server, drip, status

AMERICAN = ["46402", "46403", "46404"]
KIWIS = ["5401000", "5401001", "5401002", "5401003"]
OWN = "cl1"


@pytest.fixture(scope="module")
def table(tmp_path_factory, cli):
    """Each buoy alone watches one zone, so that any outage is red."""
    folder = tmp_path_factory.mktemp("table")
    rows = (f"s{buoy},{buoy},port,1,z{buoy}\n" for buoy in (*AMERICAN, *KIWIS, OWN))
    (folder / "t.csv").write_text("source,buoy,site,rmse_m,zone\n" + "".join(rows))
    cli("table", "import", folder / "t.csv", "--out", folder / "t.nc")
    return str(folder / "t.nc")


class World:
    """NDBC, GeoNet and a centre's folder, on the rig's clock."""

    def __init__(self, rig, table):
        self.rig, self.table, self.geonet = rig, table, rig.enter_context(GeoNet())
        self.lost, self.dead = {}, {}  # each buoy's last reading at NDBC, and anywhere
        (rig.folder / "buoys").mkdir()
        self.configure()

    def configure(self, deadline="60s", **own):
        feeds = [
            {"type": "geonet", "url": self.geonet.url},
            {"name": "own", "type": "files", "buoys": OWN, **(own or {"path": "buoys/{id}.csv"})},
        ]
        ndbc, alerts = {"deadline": deadline}, {"digest": "off"}
        self.rig.configure(table=self.table, feeds=feeds, ndbc=ndbc, alerts=alerts)

    def advance(self, hours):
        now = self.rig.now = self.rig.now + hours * HOUR
        stopped = self.dead | self.lost
        listed = [Buoy(buoy, lon=180, lat=0) for buoy in (*AMERICAN, *KIWIS)]
        silent = [buoy for buoy, last in stopped.items() if now - last > 24 * HOUR]
        self.rig.ndbc.put("/activestations.xml", station_list(listed, now, silent))
        for buoy in listed:
            self.rig.ndbc.put_buoy(buoy.id, dart_file(stopped.get(buoy.id, last_bundle(now))))
        self.geonet.show(now, self.dead)
        (self.rig.folder / "buoys/CL1.csv").write_text(csv_file(self.dead.get(OWN, now), 6))

    def step(self, hours=1):
        self.advance(hours)
        return [reasons(message) for message in self.rig.poll()]

    def start(self):
        self.rig.restart()
        assert self.step() == [{"summary"}]

    @property
    def seen(self):
        return self.rig.monitor.report.observation

    def state(self, buoy):
        return self.rig.monitor.report.buoys[buoy]


@pytest.fixture
def feeds(rig, table, monkeypatch):
    monkeypatch.setattr("dartwatch.feeds.polite._BACKOFF_S", ())
    return World(rig, table)


@pytest.mark.slow
def test_a_lost_relay_is_notified_once_and_its_buoys_are_up(feeds):
    feeds.start()
    assert [feeds.state(b).feed for b in (KIWIS[0], OWN)] == ["ndbc", "own"]
    feeds.lost = dict.fromkeys(KIWIS, NOON)
    assert [told for _ in range(8) for told in feeds.step(6)] == [{"relay-lost"}]
    assert {(feeds.state(b).state, feeds.state(b).feed) for b in KIWIS} == {("up", "geonet")}
    report = feeds.rig.visit("/status.json").json
    assert report["lost_relays"] == [
        {"missing_from": "NDBC", "seen_through": "GeoNet", "buoys": KIWIS}
    ]
    assert "Centres that read NDBC no longer get them" in " ".join(report["notes"])
    feeds.lost = {}
    assert not feeds.step()[1:] and not feeds.seen.lost_relays


@pytest.mark.slow
def test_buoys_that_vanish_from_ndbc_are_a_lost_relay_at_the_second_poll(feeds):
    feeds.start()
    unlisted = station_list([Buoy(buoy, lon=180, lat=0) for buoy in AMERICAN], NOON).encode()
    feeds.rig.ndbc.faults = {f"{b}.dart": status(404) for b in KIWIS}
    feeds.rig.ndbc.faults[".xml"] = status(200, unlisted)
    assert [feeds.step() for _ in range(3)] == [[], [{"relay-lost"}], []]


@pytest.mark.slow
def test_buoys_seen_only_through_a_blind_feed_turn_unknown_and_not_down(feeds):
    feeds.start()
    feeds.lost = dict.fromkeys(KIWIS, NOON)
    feeds.step(36)
    feeds.geonet.faults[""] = status(500)
    feeds.step(6)
    assert {feeds.state(buoy).state for buoy in KIWIS} == {"up"} and feeds.seen.lost_relays
    feeds.step(30)
    assert feeds.seen.unknown == set(KIWIS) and not (feeds.seen.down or feeds.seen.blind)
    assert "GeoNet cannot be read: HTTP 500" in feeds.rig.visit("/healthz").text


def test_an_outage_is_found_through_either_feed_while_the_other_is_blind(feeds):
    feeds.start()
    feeds.dead = {KIWIS[0]: NOON}
    feeds.geonet.faults[""] = status(500)
    feeds.step(31)
    assert feeds.seen.down == {KIWIS[0]}
    feeds.geonet.faults, feeds.rig.ndbc.faults = {}, {"": status(500)}
    feeds.dead[KIWIS[1]] = last_bundle(feeds.rig.now)
    feeds.step(31)
    assert feeds.seen.down == set(KIWIS[:2]) and feeds.seen.unknown == set(AMERICAN)


@pytest.mark.slow
@pytest.mark.parametrize("feed", ["geonet", "own"])
def test_one_bad_reply_of_another_feed_sends_nothing(feeds, feed):
    server = feeds.geonet
    if feed == "own":
        server = feeds.rig.enter_context(Server())
        server.serve = lambda handler: handler.reply(200, csv_file(feeds.rig.now, 6).encode())
        feeds.configure(url=f"{server.url}/{{id}}")
    feeds.start()
    feeds.lost = dict.fromkeys(KIWIS, NOON)
    feeds.step(36)
    old = tilde_reply("NZC", NOON - 99 * HOUR), csv_file(NOON - 99 * HOUR)
    for answer in (status(404), status(403), *(status(200, t.encode()) for t in ("", "[]", *old))):
        server.faults[""] = answer
        assert not feeds.step() and not (feeds.seen.down or feeds.seen.unknown)
        server.faults = {}
        assert not feeds.step()


def test_event_mode_is_shown_and_never_notified(feeds):
    feeds.start()
    feeds.advance(1)
    feeds.geonet.show(feeds.rig.now, in_event=[KIWIS[0]])
    event_row = f"{feeds.rig.now:%Y %m %d %H %M %S} 2 4000.000\n"
    feeds.rig.ndbc.put_buoy("46402", event_row + dart_file(NOON))
    assert not feeds.rig.poll()
    assert [buoy.id for buoy in feeds.seen.buoys if buoy.event_mode] == ["46402", KIWIS[0]]
    page = re.sub("<[^>]*>", "", feeds.rig.visit("/").text)
    assert "In event mode: 46402 and 5401000" in page
    assert not feeds.step(3) and not any(buoy.event_mode for buoy in feeds.seen.buoys)


def test_a_buoy_that_no_feed_covers_is_unknown_and_one_that_ndbc_dropped_is_down(rig, table, cli):
    rig.ndbc.show([Buoy(buoy, lon=180, lat=0) for buoy in AMERICAN], datetime.now(UTC))
    report = cli.json("check", "--table", table, "--ndbc-url", rig.ndbc.url)
    states = {buoy["id"]: buoy["state"] for buoy in report["buoys"]}
    assert (states[OWN], states[KIWIS[0]]) == ("unknown", "down")
    assert any("No feed covers cl1" in note and "[[feeds]]" in note for note in report["notes"])
    assert not any(OWN in request.path.lower() for request in rig.ndbc.requests)


def test_a_missing_folder_is_a_blind_feed_and_no_outage(feeds):
    feeds.configure(path="unmounted/{id}.csv")
    feeds.start()
    assert "there is no folder" in feeds.seen.feeds[2].blind
    assert feeds.seen.unknown == {OWN}


def test_a_private_server_gets_the_secret_header_and_no_other_host_does(feeds, monkeypatch):
    monkeypatch.setenv("FEED_KEY", f"Authorization: Bearer {TOKEN}")
    AUTHORITY.cert_pem.write_to_path(feeds.rig.folder / "ca.pem")
    private = feeds.rig.enter_context(Server(tls_context()))
    other = feeds.rig.enter_context(Server())
    private.faults[""] = status(200, dart_file(NOON).encode())
    feeds.configure(url=f"{private.url}/{{id}}", ca_file="ca.pem", header="env:FEED_KEY")
    feeds.start()
    assert feeds.state(OWN).state == "up"
    assert private.requests[0].headers["Authorization"] == f"Bearer {TOKEN}"
    private.faults[""] = status(302, Location=other.url)
    other.faults[""] = status(200, f"time,height\n{TOKEN},{TOKEN}\n".encode())
    feeds.step()
    assert "Authorization" not in other.requests[0].headers
    assert "[secret]" in feeds.seen.feeds[2].blind


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"type": "geonett"}, "did you mean geonet"),
        ({"type": "geonet", "name": "NDBC"}, "two feeds have the name"),
        ({"type": "geonet", "url": "http://127.0.0.1/v4"}, "before /v4"),
        ({"type": "geonet", "url": "http://127.0.0.1", "ca_file": "absent.pem"}, "absent.pem"),
        ({"type": "files", "name": "x", "buoys": "46402"}, "either url or path"),
        ({"type": "files", "name": "x", "buoys": "46402 46403", "path": "a"}, "needs {id}"),
        ({"type": "files", "name": "x", "buoys": "46999", "path": "a"}, "46999"),
        ({"type": "files", "name": "x", "buoys": [], "path": "a"}, "buoys"),
        ({"type": "files", "name": "x", "buoys": 46402, "path": "a", "header": "a: b"}, "a url"),
        (
            {"type": "files", "name": "x", "buoys": 46402, "url": "http://[::1]", "header": "k3y!"},
            "should be one line",
        ),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(rig, cli, entry, cause):
    assert cause in cli.refusal("config", "check", rig.configure(feeds=[entry]))


def test_geonet_itself_is_polled_no_faster_than_ndbc_itself(rig):
    with pytest.raises(DartwatchError, match="at least 10m"):
        load_setup(rig.configure(feeds=[{"type": "geonet"}], ndbc={"every": "1m"}))


def test_geonets_names_are_those_of_its_own_list(shared):
    with (shared / "feeds/geonet/darts.csv").open() as file:
        assert {row["Pid"]: row["Station"] for row in csv.DictReader(file)} == STATIONS


def test_geonets_readings_come_in_any_order_and_unit():
    entries = json.loads(tilde_reply("NZE", NOON, 6))
    metres = parse_series(json.dumps(entries), "NZE")
    entries[0] |= {"data": entries[1]["data"][1::2]}
    in_mm = [reading | {"val": reading["val"] * 1000} for reading in entries[1]["data"][::2]]
    entries[1] |= {"valueUnit": "mm", "data": in_mm}
    mixed = parse_series(json.dumps(entries), "NZE")
    assert mixed.newest == NOON and mixed.heights_m == pytest.approx(metres.heights_m)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tilde_reply("NZA", NOON, 1), "not that of NZE"),
        (tilde_reply("NZE", NOON, 1)[:-9], "cut off"),
        (tilde_reply("NZE", NOON, 1).replace('"val"', '"value"'), "no valid time or height"),
        (tilde_reply("NZE", NOON, 1).replace('"m"', '"ft"'), "not in m"),
        ('{"error": "busy"}', "not GeoNet's JSON"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_an_odd_reply_from_geonet_is_refused(text, cause):
    with pytest.raises(DartwatchError, match=cause):
        parse_series(text, "NZE")


def test_a_slow_feed_holds_up_no_other(feeds):
    """GeoNet answers only once NDBC has been read to the end, and the other way round."""
    feeds.advance(1)
    both_asked = threading.Barrier(2, timeout=60)
    for server, end in (
        (feeds.geonet, "NZF/water-height/-/15s/nil/latest/6h"),
        (feeds.rig.ndbc, f"{KIWIS[-1]}.dart"),
    ):
        server.faults[end] = lambda handler, server=server: (
            both_asked.wait(),
            server.serve(handler),
        )
    setup = load_setup(feeds.rig.config)
    ndbc, geonet, _ = setup.observing.fetcher().read([*AMERICAN, *KIWIS])
    assert not both_asked.broken
    assert [file.newest for look in (ndbc, geonet) for file in look.files.values()] == [NOON] * 11


@pytest.mark.slow
def test_the_deadline_holds_over_a_name_look_up_that_never_ends(monkeypatch):
    release = threading.Event()

    def hang(*_):
        release.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    try:
        (look,) = Readers([NdbcFeed("http://localhost")], timedelta(seconds=0.1)).read(AMERICAN)
    finally:
        release.set()
    assert {look.listing, *look.files.values()} == {Unreadable("timed out")}


@pytest.mark.slow
def test_jobs_that_hang_do_not_pile_up():
    workers, release = JobPool("hanging"), threading.Event()
    for _ in range(2):
        workers.run(lambda _: release.wait(), range(9), time.monotonic() + 0.05)
    hanging = [thread for thread in threading.enumerate() if thread.name == "hanging"]
    release.set()
    assert len(hanging) <= AT_A_TIME and all(thread.daemon for thread in hanging)


@pytest.mark.slow
def test_check_gives_up_on_a_hanging_server_at_its_timeout(rig, cli):
    rig.ndbc.faults[""] = drip
    outcome = cli("check", "--ndbc-url", rig.ndbc.url, "--timeout=0.3", "--format=nagios", code=3)
    assert "timed out" in outcome.out


def test_a_command_can_shorten_the_deadline_but_not_the_users_timeout(rig, monkeypatch):
    given = []
    monkeypatch.setattr(
        "dartwatch.feeds.live.Readers",
        lambda feeds, deadline: given.append(deadline) or Readers(feeds, deadline),
    )
    chosen = Chosen(None, rig.configure(), {})
    for timeout in (None, HOUR):
        options = StateOptions((), (), (), None, None, None, timeout)
        options.observe(chosen, longest=timedelta(seconds=40))
    assert given == [timedelta(seconds=40), HOUR]


# The real program, but for its clock: a buoy takes 30 hours to die.
PROGRAM = """
import datetime, os
from dartwatch.cli import common, main
common.now = lambda: datetime.datetime.fromisoformat(os.environ["NOW"])
main.main()
"""


@pytest.mark.slow
def test_the_process_sends_the_right_message_for_each_fault_and_no_other(feeds):
    rig = feeds.rig

    def run(hours):
        feeds.advance(hours)
        before = len(rig.hooks.requests)
        command = [sys.executable, "-c", PROGRAM, "run", "--once", "--config", rig.config]
        subprocess.run(command, env=os.environ | {"NOW": rig.now.isoformat()}, check=True)
        return [(*reasons(r.json), r.json["text"]) for r in rig.hooks.requests[before:]]

    def told(hours, reason, *words):
        ((kind, text),) = run(hours)
        assert kind == reason and all(word in " ".join(text.split()) for word in words), text

    told(1, "summary")
    feeds.lost = dict.fromkeys(KIWIS, NOON)
    told(31, "relay-lost", "NDBC", "GeoNet", KIWIS[0])

    feeds.geonet.faults[""] = drip
    feeds.configure(deadline="6s")
    assert not run(1) + run(1)
    told(1, "feed-blind", "GeoNet cannot be read: timed out")
    feeds.geonet.faults = {}
    feeds.configure()
    told(1, "feed-seeing", "GeoNet")

    feeds.dead = {KIWIS[1]: last_bundle(rig.now)}
    assert not run(20)
    told(11, "worse", f"{KIWIS[1]} is down", "no data since")
    assert not run(1)


@pytest.mark.parametrize(
    "empty",
    [
        status(204),
        status(200, b"[]"),
        status(200, b"null"),
        status(200, b'[{"series": {"station": "NZC"}}]'),
        status(200, b'[{"series": {}, "data": null}]'),
    ],
)
def test_an_empty_series_is_a_silent_buoy_and_no_blind_feed(empty):
    buoys = [Buoy(KIWIS[0])]
    with GeoNet() as geonet:
        geonet.faults[""] = empty
        looks = Readers([GeoNetFeed(type="geonet", url=geonet.url)], HOUR).read([KIWIS[0]])
    seen = observe(looks, buoys, NOON, Rules())
    assert seen.down == {KIWIS[0]} and not seen.feeds[0].blind


def test_a_feed_can_name_its_columns(feeds):
    feeds.configure(path="own.csv", time_column="Fecha", height_column="Altura")
    (feeds.rig.folder / "own.csv").write_text(
        csv_file(NOON).replace("time,height_m", "fecha,altura")
    )
    feeds.start()
    assert feeds.state(OWN).state == "up"
