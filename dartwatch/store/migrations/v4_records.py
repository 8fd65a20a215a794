"""Format 4 has a smaller state for each receiver, and notices that hold no verdict.

Colours follow a new rule, so what a receiver was told of coasts is not carried over. It is sent a
summary, after any alerts that were still pending. A row that cannot be read is left as it is, for
the service to report.
"""

import json
import math
import sqlite3
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

Row = dict[str, Any]
_NONSENSE = (ValueError, TypeError, KeyError, IndexError, AttributeError, zlib.error)
_EVENTS = {"recovered": "back", "unknown": "unknown", "known": "back"}
_WATCH_KEYS = (
    "site zone site_name zone_name status ratio_status ratio band near_threshold source "
    "source_place relies_on causes uncovered standing_gaps main near threat_share delay_min "
    "lead_min next_failures"
)
_SITE_KEYS = "site name country status mean_ratio time_lost cabled not_modelled"


def migrate(db: sqlite3.Connection) -> None:
    """Rewrite the memory and the unsent messages."""
    memory = {}
    for name, stored in db.execute("SELECT name, CAST(value AS BLOB) FROM memory").fetchall():
        with suppress(*_NONSENSE):
            memory[name] = _read(db, stored)[0]

    def rewrite(name: str, convert: Callable[[Row], Row], old: Row) -> None:
        with suppress(*_NONSENSE):
            db.execute("REPLACE INTO memory VALUES (?, ?)", (name, json.dumps([convert(old)])))

    for name, old in memory.items():
        if name.startswith("told to "):
            rewrite(name, _receiver_state, old)
    if shared := memory.get("last said"):  # format 1 had one memory for all receivers
        for (receiver,) in db.execute("SELECT DISTINCT receiver FROM deliveries").fetchall():
            rewrite(f"told to {receiver}", _receiver_state, shared)
    if doubts := memory.get("doubts") or shared:
        rewrite("timers", _timers, doubts)
    if "last seen" in memory and "evidence" not in memory:
        rewrite("evidence", _evidence, memory["last seen"])
    db.execute("DELETE FROM memory WHERE name IN ('last said', 'doubts')")

    unsent = (
        "SELECT id, CAST(notices AS BLOB) FROM deliveries WHERE state IN ('pending', 'refused')"
    )
    for id_, stored in db.execute(unsent).fetchall():
        with suppress(*_NONSENSE):
            notices = json.dumps([_notice(old) for old in _read(db, stored)])
            db.execute("UPDATE deliveries SET notices = ? WHERE id = ?", (notices, id_))


def _read(db: sqlite3.Connection, stored: bytes) -> Any:
    """Return the records in a column that holds either their JSON or their digest."""
    row = db.execute("SELECT value FROM contents WHERE digest = ?", (stored.decode(),)).fetchone()
    return json.loads(zlib.decompress(row[0]) if row else stored)


def _receiver_state(old: Row) -> Row:
    problems: list[Row] = [{"reason": "feed-blind", "name": n} for n in old.get("blind_feeds", ())]
    for feed, relay in old.get("lost_relays", {}).items():
        problems.append(
            {
                "reason": "relay-lost",
                "name": feed,
                "buoys": relay["buoys"],
                "time": relay["told_at"],
            }
        )
    if old.get("blind") or old.get("blind_polls", 0) >= 3:
        problems.append({"reason": "blind"})
    due = "missed" if old.get("missed_a_message") else "upgraded"
    return {"summary_due": due, "problems": problems}


def _timers(old: Row) -> Row:
    return {
        "blind_polls": old.get("blind", old.get("blind_polls", 0)),
        "feed_blind_polls": old.get("feeds", {}),
        "unknown_polls": {} if "blind_polls" in old else old.get("buoys", {}),
    }


def _evidence(last_seen: Row) -> Row:
    """Format 1 read only NDBC and kept no evidence, but its last states say most of it."""
    traces, faults = {}, {}
    for state in (state for state in last_seen["buoys"] if not state["forced"]):
        broken = state["since"] if state["fault"] == "broken data" else None
        traces[state["buoy"]["id"]] = {
            "newest": state["since"],
            "broken_since": broken,
            "broken_at": broken,
            "flagged_at": last_seen["time"] if state["flag"] else None,
            "working": state["state"] in ("up", "late"),
        }
        if state["state"] == "down":
            faults[state["buoy"]["id"]] = state["fault"]
    return {"time": last_seen["time"], "traces": {"ndbc": traces}, "faults": faults}


def _notice(old: Row) -> Row:
    new: Row = {
        key: old[key] for key in ("reason", "time", "cause", "details", "buoys") if key in old
    }
    if old["reason"] == "more-uncovered":
        new["reason"] = "much-worse"
    if old["reason"] in ("summary", "reconfigured", "digest"):
        keys = "site", "zone", "status", "causes"
        new["standings"] = [{key: each[key] for key in keys} for each in old.get("standings") or ()]
    if old.get("watch") or old.get("coast"):
        new["event"], new["coast"] = _EVENTS.get(old["reason"], "down"), _coast(old)
        new.setdefault("buoys", new["coast"]["named"] if new["event"] == "down" else [])
    return new


def _coast(old: Row) -> Row:
    coast = old.get("coast")
    watch = coast["watches"][0] if coast else old["watch"]
    verdict, site = coast["verdict"] if coast else {}, None
    causes = (verdict.get("late") or watch)["causes"]
    if coast:
        site = _document(verdict, _SITE_KEYS) | {"zone": watch["zone"], "causes": causes}
    return {
        "site": watch["site"],
        "name": watch["site_name"],
        "zone": watch["zone"],
        "zone_name": watch["zone_name"],
        "named": causes,
        "harm": _harm((coast or watch)["status"], watch["ratio"], verdict.get("time_lost")),
        "was": _harm(old["was"], old["was_ratio"], old.get("was_time_lost")),
        "site_json": site,
        "watch_json": _document(watch, _WATCH_KEYS) | {"infinite": math.isinf(watch["ratio"])},
    }


def _harm(status: str | None, ratio: float | None, time_lost: float | None) -> Row:
    return {"status": status or "green", "ratio": ratio or 1, "time_lost": time_lost or 0}


def _document(record: Row, keys: str) -> Row:
    """Return these keys of a record, with null for each infinite number."""
    text = json.dumps({key: record.get(key) for key in keys.split()})
    return dict(json.loads(text, parse_constant=lambda _: None))
