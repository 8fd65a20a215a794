"""Databases of each released format, frozen in tests/stored, open whole."""

import pytest

from dartwatch.store.database import Store
from dartwatch.store.migrations import FORMAT
from tests.support.ndbc import HOUR, NOON
from tests.support.needs import ROOT
from tests.support.rig import reasons
from tests.support.small import use_small_world
from tests.support.web import status

STORED = ROOT / "tests/stored"
BOTH = ["10001", "10002"]


def resume(rig, version, *receivers, table=STORED / "table-1.nc", edit="", **assessment):
    """Each sample holds an outage that was sent, a second that is pending, and a silence."""
    rig.execute((STORED / f"state-{version}.sql").read_text("utf-8") + edit)
    assessment = {"yellow": 1.5, "red": 2.5} | assessment
    rig.configure(*receivers, table=str(table), assessment=assessment)
    rig.now = NOON + 4 * HOUR
    rig.restart()


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_each_format_opens_whole_with_one_summary_and_no_false_news(rig, cli, version):
    resume(rig, version)
    (message,) = rig.step(BOTH)
    pending = [notice for notice in message["notices"] if notice["reason"] != "summary"]
    assert [(n["reason"], n["cause"], n["watch"]["site"], n["was"]["status"]) for n in pending] == [
        ("worse", "10001 is down", "south", "yellow"),
        ("worse", "10001 is down", "east", "green"),
    ]
    assert len(message["notices"]) - len(pending) == (version < 4)
    standings = {each["site"]: each["status"] for each in message["standings"]}
    assert standings == {"south": "red", "east": "yellow"}
    assert not rig.step(BOTH) and not rig.query("SELECT * FROM unreadable")
    assert rig.query("SELECT note FROM silences") == [("ship on station",)]
    events = cli.json("history", "--config", rig.config)["events"]
    assert [e["subject"] for e in events if e["state"] == "down"] == ["10002", "10001"]
    assert reasons(*rig.step() + rig.wait(48)) == {"recovered"}


def test_pending_news_of_a_coast_in_format_3_is_sent_before_the_summary(rig):
    rig.execute((STORED / "state-3-coasts.sql").read_text("utf-8"))
    use_small_world(rig, "kodiak")
    rig.configure()
    rig.now = NOON + 3 * HOUR
    rig.restart()
    (message,) = rig.step(["46409", "46414"])
    pending, summary = message["notices"]
    assert (pending["cause"], pending["was"]["status"]) == ("46414 is down", "yellow")
    assert (pending["site"]["status"], pending["watch"]["zone"]) == ("red", "alaska")
    assert summary["cause"] == "dartwatch was upgraded" and "Kodiak is red" in message["subject"]
    assert "silenced for buoy 46408" in message["text"] and not rig.step(["46409", "46414"])


@pytest.mark.parametrize("version", range(1, 4))
def test_an_unsent_summary_and_what_was_refused_go_out_after_an_upgrade(rig, version):
    edit = "UPDATE deliveries SET state = 'refused', error = 'HTTP 403', refusal = 'HTTP 403';"
    resume(rig, version, edit=edit)
    (message,) = rig.step(BOTH)
    sent = [notice["reason"] for notice in message["notices"]]
    assert sent == ["summary", *["worse"] * 3, "summary"] and not rig.monitor.problems()


def test_a_receiver_that_knows_that_we_are_blind_is_not_told_again_at_an_upgrade(rig):
    edit = """
        UPDATE deliveries SET state = 'sent';
        UPDATE memory SET value = replace(value, '"blind":false', '"blind":true');
        UPDATE memory SET value = replace(value, '"blind":0', '"blind":5');
    """
    resume(rig, 2, edit=edit)
    rig.ndbc.faults = {"": status(403)}
    assert not [message for _ in range(4) for message in rig.step(BOTH)]
    rig.ndbc.faults = {}
    assert reasons(*rig.step(BOTH)) == {"summary", "seeing"}


def test_format_1s_last_states_keep_a_dead_buoy_down_when_it_cannot_be_read(rig):
    resume(rig, 1)
    rig.ndbc.faults = {"10001.dart": status(403), ".xml": status(403)}
    rig.step(BOTH)
    assert rig.monitor.report.observation.down == set(BOTH)


def test_an_old_row_that_cannot_be_read_is_kept_apart_and_reported(rig):
    resume(rig, 2, edit="UPDATE deliveries SET notices = '[7]' WHERE state = 'pending';")
    assert reasons(*rig.step(BOTH)) == {"storage", "summary"}
    assert rig.query("SELECT value FROM unreadable") == [(b"[7]",)]


def test_a_receiver_that_format_1_never_wrote_to_gets_a_summary(rig):
    resume(rig, 1, rig.hook("new"))
    assert reasons(*rig.step(BOTH)) == {"summary"}


@pytest.mark.parametrize("command", [("history",), ("history", "--summary"), ("silence", "list")])
@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_reading_any_format_writes_nothing(rig, cli, version, command):
    rig.execute((STORED / f"state-{version}.sql").read_text("utf-8"))
    rig.configure(table=str(STORED / "table-1.nc"))
    before = {path: path.read_bytes() for path in rig.folder.glob("state/*")}
    assert cli(*command, "--config", rig.config).out
    assert {path: path.read_bytes() for path in rig.folder.glob("state/*")} == before


def test_reading_creates_no_state(rig, cli):
    assert cli.json("silence", "list", "--config", rig.configure()) == []
    assert not (rig.folder / "state").exists()


def test_a_command_that_writes_does_not_migrate_under_an_older_service(rig, cli):
    rig.execute((STORED / "state-2.sql").read_text("utf-8"))
    remove = "silence", "remove", "1", "--config", rig.configure()
    with Store(rig.folder / "state").exclusive():
        assert "is an older release; restart it first" in cli.refusal(*remove)
    assert rig.query("PRAGMA user_version") == [(2,)]
    cli(*remove)
    assert rig.query("PRAGMA user_version") == [(FORMAT,)]


def test_a_receiver_that_had_missed_a_message_under_format_2_gets_its_summary(rig):
    edit = "UPDATE deliveries SET state = 'dropped' WHERE id = 3;"
    resume(rig, 2, edit=edit + "INSERT INTO memory VALUES ('missed by hook', '[true]');")
    assert "An earlier message did not reach you" in rig.step(BOTH)[0]["text"]
