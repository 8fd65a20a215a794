"""Messages on their way to receivers. One is marked sent only after it has been accepted.

A row is `pending` or `refused` while it is retried, and ends as `sent` or `dropped`. After a
partial delivery, its column `owed` lists the remaining addresses.
"""

import json
import sqlite3
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from dartwatch.alerts.notices import Notice, Reason
from dartwatch.alerts.state import SummaryDue
from dartwatch.history.deliveries import Delivery
from dartwatch.store import receivers
from dartwatch.store.database import time_of
from dartwatch.store.records import decode, fetch, keep_apart, share

if TYPE_CHECKING:  # it brings in the templates, which `history` does not need
    from dartwatch.alerts.channels.base import DeliveryError

KEEP = timedelta(days=90)
FIRST_RETRY_S, LAST_RETRY_S, LONGEST_WAIT_S = 2, 900, 3600
REFUSED_RETRY_S = 6 * 3600
_IS_UNSENT = "state IN ('pending', 'refused')"


def retry_wait_s(failure: "DeliveryError", attempts: int) -> float:
    """Return how long to wait before trying again, after so many earlier attempts."""
    if failure.permanent:
        return REFUSED_RETRY_S
    backoff_s = min(FIRST_RETRY_S << min(attempts, 20), LAST_RETRY_S)
    return min(max(backoff_s, failure.retry_after_s), LONGEST_WAIT_S)


@dataclass(frozen=True)
class Entry:
    """What one poll had to say to one receiver."""

    id: int
    digest: bytes  # the same for the same notices
    notices: tuple[Notice, ...]
    refused: bool
    attempts: int


@dataclass(frozen=True)
class Backlog:
    """All that one receiver has missed, oldest first. With `remaining`, only those have."""

    receiver: str
    entries: tuple[Entry, ...]
    remaining: tuple[str, ...] | None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Those of all its entries, which go out as one message."""
        return tuple(notice for entry in self.entries for notice in entry.notices)


def enqueue(
    db: sqlite3.Connection,
    names: Sequence[str],
    headline: str,
    notices: Sequence[Notice],
    now: datetime,
) -> None:
    """Queue these notices for each of these receivers."""
    digest = share(db, notices)
    db.executemany(
        "INSERT INTO deliveries (time, receiver, headline, notices) VALUES (?, ?, ?, ?)",
        [(now.timestamp(), receiver, headline, digest) for receiver in names],
    )


def due(db: sqlite3.Connection, now: datetime, retry_refused: Collection[str]) -> set[str]:
    """Return the receivers that it is time to try. What one has refused goes with anything new."""
    groups = db.execute(
        "SELECT receiver, max(CASE state WHEN 'pending' THEN not_before END), max(not_before) "
        f"FROM deliveries WHERE {_IS_UNSENT} GROUP BY receiver, owed"
    )

    def is_over(not_before: float, longest_s: float) -> bool:
        """No wait is longer than the longest, unless the clock has been set back since."""
        return not 0 < not_before - now.timestamp() <= longest_s

    names = set()
    for receiver, pending_from, refused_from in groups:
        if pending_from is not None:
            if is_over(pending_from, LONGEST_WAIT_S):
                names.add(receiver)
        elif receiver in retry_refused or is_over(refused_from, REFUSED_RETRY_S):
            names.add(receiver)
    return names


def backlogs(db: sqlite3.Connection, receiver: str) -> list[Backlog]:
    """Return a receiver's readable unsent messages, by the addresses that still lack them."""
    rows = db.execute(
        "SELECT id, CAST(notices AS BLOB), state, attempts, owed FROM deliveries "
        f"WHERE receiver = ? AND {_IS_UNSENT} ORDER BY id",
        (receiver,),
    )
    entries: dict[tuple[str, ...] | None, list[Entry]] = {}
    for id_, stored, state, attempts, remaining in rows:
        if notices := fetch(db, Notice, stored):
            entry = Entry(id_, stored, notices, state == "refused", attempts)
            entries.setdefault(_addresses(remaining), []).append(entry)
    return [Backlog(receiver, tuple(own), remaining) for remaining, own in entries.items()]


def _addresses(stored: str | None) -> tuple[str, ...] | None:
    """A row whose addresses cannot be read goes to everyone."""
    return decode(str, stored or "") or None


def settle(
    db: sqlite3.Connection, backlog: Backlog, failure: "DeliveryError | None", now: datetime
) -> None:
    """Record how an attempt went. An address is never given up on, whatever it answers."""
    state: str | None = "sent"
    remaining, error, wait_s = backlog.remaining, "", 0.0
    if failure:
        is_partial = failure.remaining is not None
        state = "refused" if failure.permanent else "pending" if is_partial else None
        remaining, error = tuple(failure.remaining or ()) or remaining, str(failure)
        wait_s = retry_wait_s(failure, max(entry.attempts for entry in backlog.entries))
    outcome = state, now.timestamp() + wait_s, remaining and json.dumps(remaining), error
    db.executemany(
        "UPDATE deliveries SET state = coalesce(?, state), not_before = ?, owed = ?, error = ?, "
        "attempts = attempts + 1 WHERE id = ?",
        [(*outcome, entry.id) for entry in backlog.entries],
    )
    not_reached = failure.remaining if failure else ()
    if not_reached is not None:
        _drop_overtaken(db, backlog, not_reached)


def _drop_overtaken(db: sqlite3.Connection, sent: Backlog, not_reached: Sequence[str]) -> None:
    """Give up on older messages to those who have had a newer one. A summary makes up for them.

    Sent later, an old message would have the last word, and could call a red coast green.
    """
    rows = db.execute(
        f"SELECT id, owed FROM deliveries WHERE receiver = ? AND {_IS_UNSENT} AND id < ?",
        (sent.receiver, sent.entries[-1].id),
    )
    ids = {entry.id for entry in sent.entries}
    sight = [n.reason for n in sent.notices if n.reason in (Reason.BLIND, Reason.SEEING)]
    for id_, remaining in rows.fetchall():
        waiting = _addresses(remaining)
        overtaken = waiting is None or any(
            address not in not_reached and (sent.remaining is None or address in sent.remaining)
            for address in waiting
        )
        if overtaken and id_ not in ids:
            _drop(db, id_, "a summary replaces it")
            knows_blind = sight[-1:] == [Reason.BLIND]
            receivers.start_again(db, sent.receiver, SummaryDue.MISSED, knows_blind)


def drop_undeliverable(db: sqlite3.Connection, addresses: Mapping[str, Collection[str]]) -> None:
    """Give up on what is owed to no receiver or address of the config, or cannot be read."""
    rows = db.execute(
        f"SELECT id, receiver, CAST(notices AS BLOB), owed FROM deliveries WHERE {_IS_UNSENT}"
    )
    for id_, receiver, stored, owed in rows.fetchall():
        if receiver not in addresses:
            _drop(db, id_, "the receiver was removed from the config")
        elif (waiting := _addresses(owed)) and set(waiting).isdisjoint(addresses[receiver]):
            _drop(db, id_, "the address was removed from the config")
        elif not fetch(db, Notice, stored):
            keep_apart(db, f"message {id_}", stored)
            _drop(db, id_, "it could not be read")
            receivers.start_again(db, receiver, SummaryDue.MISSED)


def drop_unsent(db: sqlite3.Connection, receiver: str) -> None:
    """Give up on a receiver's unsent messages, since a summary will replace them."""
    rows = db.execute(f"SELECT id FROM deliveries WHERE receiver = ? AND {_IS_UNSENT}", (receiver,))
    for (id_,) in rows.fetchall():
        _drop(db, id_, "a summary replaces it")


def _drop(db: sqlite3.Connection, id_: int, why: str) -> None:
    db.execute(
        "UPDATE deliveries SET state = 'dropped', "
        "error = CASE error WHEN '' THEN :why ELSE error || '; ' || :why END WHERE id = :id",
        {"why": why, "id": id_},
    )


def _deliveries(db: sqlite3.Connection, condition: str, *values: object) -> list[Delivery]:
    rows = db.execute(
        "SELECT time, receiver, headline, "
        "CASE WHEN state = 'refused' AND owed IS NOT NULL THEN 'partly refused' ELSE state END, "
        f"attempts, error FROM deliveries {condition}",
        values,
    )
    return [Delivery(time_of(row[0]), *row[1:]) for row in rows]


def between(db: sqlite3.Connection, start: datetime, end: datetime) -> list[Delivery]:
    """Return what became of the messages that were made from `start` to `end`."""
    return _deliveries(
        db, "WHERE time BETWEEN ? AND ? ORDER BY id", start.timestamp(), end.timestamp()
    )


def latest(db: sqlite3.Connection, count: int) -> list[Delivery]:
    """Return what became of the last messages, the newest first."""
    return _deliveries(db, "ORDER BY id DESC LIMIT ?", count)


def unfinished(db: sqlite3.Connection, receiver: str) -> list[Delivery]:
    """Return a receiver's unsent messages."""
    return _deliveries(db, f"WHERE receiver = ? AND {_IS_UNSENT} ORDER BY id", receiver)


def prune(db: sqlite3.Connection, now: datetime) -> None:
    """Forget messages once they are old, both by the clock and beside the newest one.

    Unsent ones give way to a summary, or an address that always refuses would pile them up.
    """
    stuck = db.execute(
        f"SELECT receiver FROM deliveries WHERE {_IS_UNSENT} GROUP BY receiver "
        "HAVING min(time) + ? < min(?, max(time))",
        (KEEP.total_seconds(), now.timestamp()),
    )
    for (receiver,) in stuck.fetchall():
        drop_unsent(db, receiver)
        receivers.start_again(db, receiver, SummaryDue.MISSED)
    db.execute(
        f"DELETE FROM deliveries WHERE NOT {_IS_UNSENT} AND time + ? < "
        f"min(?, (SELECT max(time) FROM deliveries WHERE NOT {_IS_UNSENT}))",
        (KEEP.total_seconds(), now.timestamp()),
    )
