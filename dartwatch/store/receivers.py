"""What each receiver has been told, and at which addresses."""

import sqlite3
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from dartwatch.alerts.notices import Reason
from dartwatch.alerts.state import Problem, ReceiverState, SummaryDue
from dartwatch.store.records import forget, keep, recall, remember, share

_STATE, _ADDRESSES = "told to ", "addresses"


@dataclass(frozen=True)
class AddressBook:
    """Each receiver's addresses at the last poll."""

    by_receiver: Mapping[str, tuple[str, ...]]


def load(db: sqlite3.Connection, receiver: str) -> ReceiverState:
    """Return what a receiver holds to be so, or will once its outbox is empty."""
    return recall(db, _STATE + receiver, ReceiverState) or ReceiverState()


def identity(db: sqlite3.Connection, receiver: str) -> bytes:
    """Return bytes that are the same for receivers with the same stored state."""
    rows = db.execute("SELECT CAST(value AS BLOB) FROM memory WHERE name = ?", (_STATE + receiver,))
    return b"".join(stored for (stored,) in rows)


def save(db: sqlite3.Connection, receivers: Collection[str], state: ReceiverState) -> None:
    """Keep these receivers' state for the next poll."""
    digest = share(db, [state])
    for receiver in receivers:
        keep(db, _STATE + receiver, digest)


def start_again(
    db: sqlite3.Connection, receiver: str, why: SummaryDue, knows_blind: bool = False
) -> None:
    """Have the next poll send a summary, and announce each problem anew."""
    problems = (Problem(Reason.BLIND),) if knows_blind else ()
    save(db, [receiver], replace(load(db, receiver), summary_due=why, problems=problems))


def keep_only(db: sqlite3.Connection, addresses: Mapping[str, tuple[str, ...]]) -> None:
    """Forget every other receiver. One that comes back, or has a new address, gets a summary."""
    for (name,) in db.execute("SELECT name FROM memory").fetchall():
        if name.startswith(_STATE) and name.removeprefix(_STATE) not in addresses:
            forget(db, name)
    book = recall(db, _ADDRESSES, AddressBook) or AddressBook({})
    for receiver, now in addresses.items():
        if set(now).difference(book.by_receiver.get(receiver, now)):
            start_again(db, receiver, SummaryDue.NEW_ADDRESS)
    remember(db, _ADDRESSES, AddressBook(addresses))
