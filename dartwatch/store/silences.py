"""Silences, which the operator's commands write and the service reads at each poll.

Only the operator deletes one. The service does not, since its clock may be wrong.
"""

import sqlite3
from datetime import date, datetime

from dartwatch.alerts.silences import Silence
from dartwatch.errors import DartwatchError
from dartwatch.store.database import time_of


def add(db: sqlite3.Connection, silence: Silence) -> int:
    """Store a silence, and return the number that it gets."""
    times = silence.start.timestamp(), silence.end.timestamp()
    due = silence.repair_due and silence.repair_due.isoformat()
    row = db.execute(
        "INSERT INTO silences (starts, ends, buoy, site, zone, note, repair_due) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (*times, silence.buoy, silence.site, silence.zone, silence.note, due),
    )
    return row.lastrowid or 0


def load(db: sqlite3.Connection) -> list[Silence]:
    """Return every silence, the oldest first, including those that have ended."""
    rows = db.execute(
        "SELECT id, starts, ends, buoy, site, zone, note, repair_due FROM silences ORDER BY id"
    )
    return [
        Silence(number, time_of(start), time_of(end), buoy, site, zone, note, _day(due))
        for number, start, end, buoy, site, zone, note, due in rows
    ]


def _day(stored: str | None) -> date | None:
    return date.fromisoformat(stored) if stored else None


def unexpired(db: sqlite3.Connection, now: datetime) -> list[Silence]:
    """Return the silences that have not ended, or whose repair is still to come."""
    return [silence for silence in load(db) if silence.end > now or silence.awaits_repair(now)]


def remove(db: sqlite3.Connection, number: int) -> None:
    """Delete a silence by its number."""
    if not db.execute("DELETE FROM silences WHERE id = ?", (number,)).rowcount:
        raise DartwatchError(f"there is no silence {number}; see `dartwatch silence list`")
