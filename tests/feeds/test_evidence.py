"""No one reply raises an alert, and no run of bad replies revives a buoy."""

import gzip
import re
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.observation.evidence import PollEvidence
from dartwatch.observation.observe import weigh
from dartwatch.observation.readings import Look, Unreadable
from dartwatch.observation.rules import Rules
from dartwatch.table.model import Buoy
from tests.support import web
from tests.support.ndbc import (
    HEADER,
    HOUR,
    NOON,
    broken_file,
    dart_file,
    last_bundle,
    station_list,
)
from tests.support.rig import Rig

LIST = "list"
FLEET = [Buoy(f"100{n:02}", "", "Kiwi" if n < 5 else "Yank", 180 + n, 10) for n in range(16)]
IDS = [buoy.id for buoy in FLEET]

# Each takes what gives the true file at a time, and the time of the last bundle.
BAD_FILES = {
    "empty": lambda file, sent: "",
    "a page": lambda file, sent: "<html>Down for maintenance</html>",
    "only the header": lambda file, sent: HEADER,
    "cut within a row": lambda file, sent: file(sent)[:400],
    "cut after two rows": lambda file, sent: "".join(file(sent).splitlines(keepends=True)[:4]),
    "no heights": lambda file, sent: re.sub(r"\d+\.\d+", "MM", file(sent)),
    "a copy 40 h old": lambda file, sent: file(sent - 40 * HOUR),
    "a copy a month old": lambda file, sent: file(sent - 720 * HOUR),
    "from the future": lambda file, sent: dart_file(sent + 500 * HOUR),
}
# Each takes the buoys, the time, those that are truly silent, and one that works.
BAD_LISTS = {
    "empty": lambda *_: "",
    "a page": lambda *_: "<html>Down for maintenance</html>",
    "cut off": lambda buoys, now, silent, one: station_list(buoys, now, silent)[:500],
    "old": lambda buoys, now, silent, one: station_list(buoys, now - 99 * HOUR, [one]),
    "future": lambda buoys, now, silent, one: station_list(buoys, now + 99 * HOUR, [one]),
    "denies one": lambda buoys, now, silent, one: station_list(buoys, now, [*silent, one]),
    "omits one": lambda buoys, now, silent, one: station_list(
        [buoy for buoy in buoys if buoy.id != one], now, silent
    ),
    "denies most": lambda buoys, now, *_: station_list(buoys, now, [b.id for b in buoys[1:]]),
    "denies all": lambda buoys, now, *_: station_list(buoys, now, [b.id for b in buoys]),
    "flags the dead": lambda buoys, now, *_: station_list(buoys, now),
}


@cache
def parsed(parse, text):
    try:
        return parse(text)
    except DartwatchError as error:
        return Unreadable(str(error))


class Watcher:
    """Polls a made-up NDBC without HTTP. `dead` maps a buoy to its file at a time, or to None."""

    def __init__(self, dead=None, silent=None):
        self.dead, self.evidence, self.now = dead or {}, PollEvidence(), NOON
        self.silent = list(self.dead) if silent is None else silent

    def poll(self, hours=1, faults=None, buoys=FLEET):
        """`faults` maps a buoy, or the list, to a status code or the name of a bad reply."""
        self.now += hours * HOUR
        faults, sent, files = faults or {}, last_bundle(self.now), {}
        for buoy in IDS:
            file, fault = self.dead.get(buoy, dart_file), faults.get(buoy)
            text = file(sent)
            if fault in BAD_FILES:
                text = BAD_FILES[fault](file if text else frozen_at(NOON - 2000 * HOUR), sent)
            if fault == 403:
                files[buoy] = Unreadable("HTTP 403")
            elif text is not None and fault != 404:
                files[buoy] = parsed(parse_record, text)
        text = station_list(buoys, self.now, self.silent)
        if (fault := faults.get(LIST)) in BAD_LISTS:
            text = BAD_LISTS[fault](buoys, self.now, self.silent, IDS[-1])
        listing = (
            Unreadable("HTTP 403") if fault in (403, 404) else parsed(parse_station_list, text)
        )
        looks = (Look(NdbcFeed(), listing, files),)
        self.seen, self.evidence = weigh(looks, self.evidence, FLEET, self.now, Rules())
        self.states = {buoy.id: buoy.state for buoy in self.seen.buoys}
        return self.seen


def frozen_at(time):
    return lambda sent: dart_file(min(time, sent))


DEAD = {"10005": frozen_at(NOON - 40 * HOUR), "10006": broken_file, "10007": lambda sent: None}
FILE_FAULTS = st.sampled_from([403, 404, *BAD_FILES])
LIST_FAULTS = st.sampled_from([403, *BAD_LISTS])
ANY_FAULTS = st.builds(
    lambda base, some, listed: dict.fromkeys(IDS, base) | some | {LIST: listed},
    st.none() | FILE_FAULTS,
    st.dictionaries(st.sampled_from(IDS[4:9]), st.none() | FILE_FAULTS),
    st.none() | LIST_FAULTS,
)


@pytest.mark.slow
@given(st.lists(st.tuples(st.sampled_from([1, 6, 31, 200]), ANY_FAULTS), min_size=1, max_size=6))
def test_under_any_run_of_bad_replies_no_dead_buoy_is_called_up(run):
    watcher = Watcher(DEAD, silent=["10007"])  # the list is wrong about the other two
    assert watcher.poll().down == set(DEAD)
    for hours, faults in run:
        seen = watcher.poll(hours, faults)
        assert not any(buoy.working for buoy in seen.buoys if buoy.id in DEAD)
        assert seen.blind or seen.down >= set(DEAD)


@given(st.lists(ANY_FAULTS, min_size=1, max_size=6))
def test_while_its_readings_are_fresh_no_run_of_bad_replies_takes_a_buoy_down(run):
    watcher = Watcher()
    watcher.poll()
    for faults in run:
        seen = watcher.poll(2, faults)
        assert seen.blind or set(watcher.states.values()) == {"up"}


@pytest.mark.parametrize("listed", [None, 403])
@pytest.mark.parametrize("fault", [403, 404, "a copy 40 h old"])
def test_most_buoys_changing_at_once_is_blindness_for_as_long_as_it_lasts(fault, listed):
    watcher = Watcher()
    watcher.poll()
    for hours in (1, 24, 24, 100, 100):
        seen = watcher.poll(hours, dict.fromkeys(IDS[1:], fault) | {LIST: listed})
        assert seen.blind and not seen.down
    assert not watcher.poll().blind


@pytest.mark.parametrize("fault", [404, "a copy 40 h old"])
def test_check_too_is_blind_when_nearly_all_is_gone(fault):
    assert Watcher().poll(faults=dict.fromkeys(IDS[1:], fault) | {LIST: 403}).blind


def test_files_that_freeze_never_become_outages_while_one_lives():
    watcher = Watcher()
    watcher.poll()
    watcher.dead = dict.fromkeys(IDS[1:], frozen_at(NOON))
    for _ in range(12):
        assert not watcher.poll(5).down
    assert "stalled: 15 of 16" in watcher.seen.blind


def test_with_only_the_flags_the_report_says_so():
    seen = Watcher().poll(faults=dict.fromkeys(IDS, 404))
    assert seen.notes == ("NDBC lists 16 buoys as working. Their readings were not checked.",)


def test_a_feed_of_flags_alone_is_followed_both_ways_and_bridges_one_missing_list():
    watcher, no_files = Watcher(), dict.fromkeys(IDS, 404)
    watcher.poll(faults=no_files)
    assert not watcher.poll(faults=no_files | {LIST: 403}).down
    assert watcher.poll(faults=no_files | {LIST: "denies one"}).down == {IDS[-1]}
    assert not watcher.poll(faults=no_files).down


@pytest.mark.parametrize(
    ("file", "flag_goes_at", "found_at"),
    [(frozen_at(NOON), 25, 31), (frozen_at(NOON), 99, 31), (lambda sent: None, 25, 25)],
)
def test_a_real_outage_is_found_as_soon_as_without_memory(file, flag_goes_at, found_at):
    watcher = Watcher()
    watcher.poll(0)
    watcher.dead = {"10005": file}
    for hour in range(1, 33):
        watcher.silent = ["10005"] if hour >= flag_goes_at else []
        assert bool(watcher.poll().down) == (hour >= found_at), hour
    watcher.dead = {}
    assert not watcher.poll().down


def test_what_we_knew_of_an_unreadable_buoy_ages_into_unknown():
    watcher = Watcher()
    watcher.poll(0)
    for hours, state in ((13, "up"), (17, "late"), (1, "unknown"), (500, "unknown")):
        watcher.poll(hours, {"10005": 403})
        assert watcher.states["10005"] == state


def test_readings_that_were_sound_must_come_garbled_twice():
    watcher = Watcher()
    watcher.poll(0)
    watcher.dead = {"10005": broken_file}
    assert not watcher.poll().down
    assert watcher.poll().down == {"10005"}


def test_a_moved_buoy_stays_unscored_while_the_list_is_away():
    watcher, moved = Watcher(), [replace(FLEET[0], lat=11), *FLEET[1:]]
    assert watcher.poll(buoys=moved).unknown == {"10000"}
    assert watcher.poll(faults={LIST: 403}).unknown == {"10000"}
    assert not watcher.poll().unknown


def test_readings_from_a_time_when_the_clock_was_wrong_are_forgotten():
    watcher = Watcher()
    watcher.poll(24 * 365)
    assert not watcher.poll(-24 * 365).blind
    watcher.dead = {"10005": frozen_at(NOON)}
    assert watcher.poll(31).down == {"10005"}


def cut_off(handler):
    handler.reply(200, dart_file(NOON).encode()[:2000], Content_Length=9000)
    handler.close_connection = True


BAD_HTTP = {
    **{code: web.status(code) for code in (204, 206, 304, 400, 403, 404, 410, 416, 429, 500, 503)},
    "reset": web.reset,
    "cut off": cut_off,
    "loop": web.status(302, Location=""),
    "binary": web.status(200, bytes(range(256))),
    "bomb": web.status(200, gzip.compress(bytes(20 << 20), 1), Content_Encoding="gzip"),
}
GONE = "21401"  # dead all along, as some buoy always is
TARGETS = "46402", GONE, LIST


def spoil(rig, target, kind):
    """Spoil one poll's answer to one address, retries and all."""
    if kind in BAD_HTTP:
        answer = BAD_HTTP[kind]
    elif target == LIST:
        answer = web.status(200, BAD_LISTS[kind](rig.buoys, rig.now, [GONE], "46402").encode())
    else:
        sent = last_bundle(rig.now) - (48 * HOUR if target == GONE else 0 * HOUR)
        answer = web.status(200, BAD_FILES[kind](dart_file, sent).encode())
    rig.ndbc.faults = {".xml" if target == LIST else f"{target}.dart": answer}


def start(rig):
    rig.configure(rig.hook(buoy_changes=True), alerts={"digest": "off"})
    rig.restart()
    assert rig.step(down=[GONE])


def step_with(rig, target, kind, hours=1):
    rig.now += hours * HOUR
    rig.ndbc.show(rig.buoys, rig.now, [GONE])
    spoil(rig, target, kind)
    sent = rig.poll()
    rig.ndbc.faults = {}
    return sent


@pytest.fixture
def no_pauses(monkeypatch):
    monkeypatch.setattr("dartwatch.feeds.polite._BACKOFF_S", (0,))


@pytest.mark.slow
@pytest.mark.parametrize("target", TARGETS)
def test_no_kind_of_bad_reply_makes_the_service_send_anything(rig, no_pauses, target):
    start(rig)
    for kind in [*BAD_HTTP, *(BAD_LISTS if target == LIST else BAD_FILES)]:
        assert not step_with(rig, target, kind), kind
        assert rig.monitor.report.observation.down == {GONE}
        assert not rig.step(down=[GONE]), kind


@pytest.mark.slow
def test_any_one_bad_reply_at_any_hour_of_a_healthy_run(tmp_path_factory, no_pauses, long):
    @settings(max_examples=300 if long else 15)
    @given(st.sampled_from(TARGETS), st.integers(1, 7), st.booleans(), st.data())
    def run(target, hours, restart, data):
        kind = data.draw(
            st.sampled_from([*BAD_HTTP, *(BAD_LISTS if target == LIST else BAD_FILES)])
        )
        with Rig(tmp_path_factory.mktemp("run")) as rig:
            start(rig)
            if restart:
                rig.restart()
            assert not step_with(rig, target, kind, hours)
            assert not rig.step(down=[GONE])

    run()


@pytest.mark.parametrize(
    "faults",
    [
        {"46402.dart": web.status(200, dart_file(NOON - 40 * HOUR).encode())},
        {"46402.dart": web.status(404), ".xml": web.status(403)},
        {"46402.dart": web.status(403), f"{GONE}.dart": web.status(403)},
    ],
)
def test_the_evidence_outlasts_a_restart(rig, faults):
    start(rig)
    rig.restart()
    rig.ndbc.put("/activestations.xml", station_list(rig.buoys, rig.now, ["46402"]))
    rig.ndbc.faults = faults
    assert not rig.poll()
    assert rig.monitor.report.observation.down == {GONE}


def test_a_database_that_kept_no_evidence_gives_it_from_its_last_states(rig):
    start(rig)
    with rig.monitor.store.transaction() as db:
        assert db.execute("DELETE FROM memory WHERE name = 'evidence'").rowcount == 1
        db.execute("ALTER TABLE silences DROP COLUMN repair_due")
        db.execute("PRAGMA user_version = 3")
    rig.ndbc.put("/activestations.xml", station_list(rig.buoys, rig.now, ["46402"]))
    rig.ndbc.faults = {"46402.dart": web.status(403), f"{GONE}.dart": web.status(403)}
    assert [notice["reason"] for notice in rig.poll()[0]["notices"]] == ["summary"]
    assert rig.monitor.report.observation.down == {GONE}
