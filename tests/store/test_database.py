import csv
import io

import pytest

from dartwatch import DartwatchError
from dartwatch.store import history
from tests.support.rig import HILO, reasons
from tests.support.web import status


@pytest.mark.parametrize("restart", [True, False])
@pytest.mark.parametrize("damage", ["overwritten", "cut off"])
def test_a_damaged_database_is_set_aside_and_that_is_announced(rig, damage, restart):
    rig.start()
    path = rig.folder / "state/dartwatch.db"
    path.write_bytes(b"rubbish" * 999 if damage == "overwritten" else path.read_bytes()[:5000])
    damaged = path.read_bytes()
    if restart:
        rig.restart()
    (message,) = rig.step(down=["46402"])
    assert reasons(message) == {"storage", "summary"} and "RED  Hilo" in message["text"]
    (aside,) = rig.folder.glob("state/*damaged*")
    assert aside.read_bytes() == damaged and aside.name in message["text"]
    assert not rig.step(down=["46402"])


@pytest.mark.parametrize(
    "faulty", ["SELECT * FROM nowhere", "SELECT nothing_ FROM memory", "SELECT ?"]
)
def test_a_faulty_query_leaves_the_database_in_place(rig, monkeypatch, faulty):
    rig.start(**HILO)
    with monkeypatch.context() as patch:
        patch.setattr(history, "record", lambda db, *_: db.execute(faulty))
        assert reasons(*rig.step(down=["46402"])) == {"storage"}
    assert not list(rig.folder.glob("state/*damaged*"))
    assert reasons(*rig.step(down=["46402"])) == {"worse"}


@pytest.mark.parametrize("nonsense", ["'[{\"watches\": 7}]'", "'[]'", "CAST(x'ff00' AS TEXT)"])
def test_an_unreadable_memory_is_kept_apart_and_told_and_the_rest_stays(rig, nonsense):
    rig.start(**HILO)
    rig.execute(f"UPDATE memory SET value = {nonsense}")
    (message,) = rig.step(down=["46402"])
    assert reasons(message) == {"storage", "summary"} and "RED  Hilo" in message["text"]
    assert ("last poll",) in rig.query("SELECT name FROM unreadable")
    assert rig.query("SELECT count(*) FROM deliveries") == [(2,)]
    assert not rig.step(down=["46402"]) and not list(rig.folder.glob("state/*damaged*"))


def test_an_unreadable_message_is_kept_apart_and_holds_up_no_other(rig):
    rig.start(**HILO)
    rig.hooks.faults["hook"] = [status(500)]
    rig.step(down=["46402"])
    rig.execute("UPDATE deliveries SET notices = 'nonsense' WHERE state = 'pending'")
    (message,) = rig.step(down=["46402"])
    assert "storage" in reasons(message) and "message 2" in message["text"]
    assert rig.query("SELECT value FROM unreadable") == [(b"nonsense",)]


def test_a_database_that_is_not_ours_is_left_alone(rig):
    rig.execute("CREATE TABLE accounts (name TEXT)")
    rig.configure()
    with pytest.raises(DartwatchError, match="not dartwatch's"):
        rig.restart()
    assert rig.query("SELECT name FROM sqlite_master") == [("accounts",)]
    rig.monitor = None


def test_a_newer_format_is_left_alone(rig):
    rig.start()
    rig.execute("PRAGMA user_version = 99")
    with pytest.raises(DartwatchError, match="needs a newer dartwatch"):
        rig.restart()
    assert not list(rig.folder.glob("state/*damaged*"))
    rig.monitor = None


@pytest.mark.slow
def test_changes_are_kept_for_good_and_deliveries_are_pruned(rig, cli):
    rig.start(**HILO)
    rig.step(down=["46402"])
    rig.step(down=["46402", "46408", "46413"], hours=24 * 100)
    rig.step(down=["46402", "46408", "46413"])
    rows = list(
        csv.DictReader(io.StringIO(cli("history", "--config", rig.config, "--format", "csv").out))
    )
    assert sum(row["kind"] == "delivery" for row in rows) == 1
    assert [(r["was"], r["state"]) for r in rows if r["subject"] == "46402"] == [
        ("", "up"),
        ("up", "down"),
    ]
