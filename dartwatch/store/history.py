"""The stored changes of state, which are kept for good.

Every query goes subject by subject through an index, so that neither a poll nor a look at
yesterday slows down as the years pile up.
"""

import sqlite3
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from dartwatch.assessment.result import Report
from dartwatch.history.outages import outages
from dartwatch.history.past import Past
from dartwatch.history.recording import changes_of_poll, is_unbroken
from dartwatch.history.selection import EVERYTHING, Selection
from dartwatch.history.spans import OFF, SEEING, SIGHT, Change, Key, Span
from dartwatch.report.history.words import change_detail
from dartwatch.store import history_imports
from dartwatch.store.database import time_of
from dartwatch.store.records import recall, remember

# Hop from each subject to the next along the index. DISTINCT would read every row.
_HOP = """
    WITH RECURSIVE hop (subject) AS (
        SELECT min(subject) FROM {table} WHERE kind = :kind
        UNION ALL
        SELECT (SELECT min(subject) FROM {table} WHERE kind = :kind AND subject > hop.subject)
        FROM hop WHERE hop.subject IS NOT NULL
    )
"""
_SUBJECTS_OF_KIND = _HOP + "SELECT subject FROM hop WHERE subject IS NOT NULL"
_LATEST_OF_KIND = (
    _HOP.format(table="changes")
    + """
    SELECT hop.subject, time, state FROM hop CROSS JOIN changes
    ON id = (SELECT max(id) FROM changes WHERE kind = :kind AND subject = hop.subject)
"""
)

# From the last change before the period. If that was to `unknown`, from the last one that was not.
_CHANGES_OF_SUBJECT = """
    SELECT time, state, detail FROM changes
    WHERE kind = :kind AND subject = :subject AND time <= :end AND id >= coalesce((
        SELECT id FROM changes
        WHERE kind = :kind AND subject = :subject AND time < :start AND state != 'unknown'
        ORDER BY id DESC LIMIT 1
    ), 0)
    ORDER BY id
"""

# The runs of polls, from the last that began seeing before the period: only such a time is sure.
# A run ends where the next begins.
_RUNS = """
    SELECT time, ends, state, detail FROM (
        SELECT time, state, detail, lead(time, 1, :last_run_ends) OVER (ORDER BY id) AS ends
        FROM changes WHERE kind = :kind AND subject = :subject AND id >= coalesce((
            SELECT id FROM changes
            WHERE kind = :kind AND subject = :subject AND time < :start AND state = :seeing
            ORDER BY id DESC LIMIT 1
        ), 0)
    )
    WHERE state != :off AND time <= :end AND ends >= :start
"""


def last_poll(db: sqlite3.Connection) -> datetime | None:
    """Return when the service last polled, if it ever has."""
    if remembered := recall(db, "last poll", datetime):
        return remembered
    row = db.execute("SELECT time FROM changes ORDER BY id DESC LIMIT 1").fetchone()
    return time_of(row[0]) if row else None


def extent(db: sqlite3.Connection) -> tuple[datetime, datetime] | None:
    """Return the times of the first record and the last, observed or imported."""
    times = history_imports.extent(db)
    if first := db.execute("SELECT time FROM changes ORDER BY id LIMIT 1").fetchone():
        times.append(time_of(first[0]))
    if last := last_poll(db):
        times.append(last)
    return (min(times), max(times)) if times else None


def record(db: sqlite3.Connection, report: Report, every: timedelta, now: datetime) -> None:
    """Store what a poll changes."""
    latest = {
        (kind, subject): (time_of(seconds), state)
        for kind in EVERYTHING.kinds
        for subject, seconds, state in db.execute(_LATEST_OF_KIND, {"kind": kind})
    }
    db.executemany(
        "INSERT INTO changes (time, kind, subject, state, detail) VALUES (?, ?, ?, ?, ?)",
        [
            (change.time.timestamp(), change.kind, change.subject, change.state, change.detail)
            for change in changes_of_poll(latest, report, last_poll(db), every, now, change_detail)
        ],
    )
    remember(db, "last poll", now)


def read(
    db: sqlite3.Connection,
    start: datetime,
    end: datetime,
    selection: Selection = EVERYTHING,
    every: timedelta | None = None,
) -> Past:
    """Load the history of a period.

    Observed time ends at the last poll. If `end` is now, give the time between polls as `every`:
    the last poll then holds until now, unless the next is long overdue.
    """
    watched_until = last_poll(db) or start
    if every and is_unbroken(watched_until, end, every):
        watched_until = end
    period = {"start": start.timestamp(), "end": end.timestamp()}
    sight = {"kind": SIGHT[0], "subject": SIGHT[1], "off": OFF, "seeing": SEEING}
    runs = db.execute(_RUNS, period | sight | {"last_run_ends": watched_until.timestamp()})
    recorded = _subjects(db, "changes", selection)
    imported = {SIGHT, *_subjects(db, "imported_spans", selection)}
    return Past(
        start,
        end,
        polling=[Span(time_of(began), time_of(ended), *rest) for began, ended, *rest in runs],
        recorded={key: list(_changes(db, key, period)) for key in recorded},
        imported=history_imports.spans(db, imported, start, end),
    )


def past_outages(
    db: sqlite3.Connection, buoys: Collection[str], start: datetime, end: datetime
) -> dict[str, list[timedelta]]:
    """Return the length of each outage of these buoys that began and ended in a period."""
    past = read(db, start, end, Selection(buoys=buoys))
    return {
        buoy: [
            each.ended.time - each.began.time
            for each in outages(past, buoy)
            if each.ended and each.began.time >= start
        ]
        for buoy in buoys
    }


def subjects(db: sqlite3.Connection) -> set[Key]:
    """Return everything that has a history, observed or imported."""
    return {*_subjects(db, "changes"), *_subjects(db, "imported_spans")}


def _subjects(db: sqlite3.Connection, table: str, selection: Selection = EVERYTHING) -> list[Key]:
    return [
        (kind, subject)
        for kind in EVERYTHING.kinds
        if kind != "watch" or selection.has_watches  # they are many
        for (subject,) in db.execute(_SUBJECTS_OF_KIND.format(table=table), {"kind": kind})
        if (kind, subject) in selection
    ]


def _changes(db: sqlite3.Connection, key: Key, period: dict[str, float]) -> Iterator[Change]:
    kind, subject = key
    if key == SIGHT:  # its changes alone may be dated years out of order, so read them all
        period = period | {"start": 0}
    was = None
    for seconds, state, detail in db.execute(
        _CHANGES_OF_SUBJECT, period | {"kind": kind, "subject": subject}
    ):
        yield Change(time_of(seconds), kind, subject, state, detail, was)
        was = state
