"""Notices about the service's own storage, and the alarm for when the outbox cannot take one."""

import contextlib
import hashlib
import os
import sqlite3
from datetime import datetime, timedelta
from pathlib import Path

from dartwatch.alerts.channels.base import DeliveryError
from dartwatch.alerts.channels.receiver import Receiver
from dartwatch.alerts.notices import Notice, Reason
from dartwatch.report.phrases import series
from dartwatch.store.database import Store
from dartwatch.store.outbox import LONGEST_WAIT_S, retry_wait_s
from dartwatch.store.records import take_unreported_unreadable


def cannot_store(error: str, now: datetime) -> Notice:
    """Return the notice that polls are not being recorded, so that nothing else can be sent."""
    details = (f"{error}.", "Alerts are delayed until this is fixed.")
    return Notice(Reason.STORAGE, now, "dartwatch cannot store its state", details)


def can_store_again(now: datetime) -> Notice:
    """Return the notice that polls are recorded again, for a receiver that gets no other."""
    details = ("Alerts are no longer delayed.",)
    return Notice(Reason.STORAGE_RESTORED, now, "dartwatch can store its state again", details)


def new_database(store: Store, replaces_one: bool, now: datetime) -> list[Notice]:
    """Return a notice if a damaged or lost database was replaced. The folder shows which."""
    if damaged := store.set_aside_files():
        cause = "the state database was damaged, and has been set aside"
        old = f"The damaged file is kept as {damaged[-1]}."
    elif replaces_one:
        cause = "the state database was empty or missing, so a new one has been started"
        old = f"There was an earlier one at {store.path}."
    else:
        return []
    detail = (
        f"{old} Its history, silences and unsent messages are not in the new database; "
        "restore a backup to get them back."
    )
    return [Notice(Reason.STORAGE, now, cause, (detail,))]


def unreadable_rows(db: sqlite3.Connection, now: datetime) -> list[Notice]:
    """Return a notice of the rows that could not be read, if any are still to be reported."""
    names = take_unreported_unreadable(db)
    if not names:
        return []
    detail = (
        f"Kept apart in the database's table `unreadable`: {series(names, 8)}. "
        "All else is in use as before."
    )
    return [Notice(Reason.STORAGE, now, "part of the stored state could not be read", (detail,))]


class StorageAlarm:
    """Retries `cannot_store` until each address has accepted it, once in a spell of trouble.

    An empty file marks an address as warned, for later processes such as the next `run --once`.
    A full disk still takes an empty file as a rule; failing that, it goes in the temporary folder.
    """

    def __init__(self, state_dir: Path) -> None:
        self.notice: Notice | None = None
        self._state_dir = state_dir
        self._warned: set[tuple[str, str]] = set()
        self._retries: dict[str, tuple[int, datetime]] = {}

    def pending(self, receiver: Receiver, now: datetime) -> list[str]:
        """Return those of a receiver's addresses that it is time to send the notice to."""
        _, not_before = self._retries.get(receiver.name, (0, now))
        if self.notice is None or now < not_before <= now + timedelta(seconds=LONGEST_WAIT_S):
            return []
        return [to for to in receiver.channel.addresses() if not self._knows(receiver.name, to)]

    def settle(
        self, receiver: str, addresses: list[str], failure: DeliveryError | None, now: datetime
    ) -> None:
        """Record how an attempt to reach these addresses went."""
        if failure:
            attempts, _ = self._retries.get(receiver, (0, now))
            wait_s = min(retry_wait_s(failure, attempts), LONGEST_WAIT_S)
            self._retries[receiver] = attempts + 1, now + timedelta(seconds=wait_s)
            addresses = [to for to in addresses if to not in (failure.remaining or addresses)]
        for address in addresses:
            self._warned.add((receiver, address))
            for mark in self._marks(receiver, address):
                with contextlib.suppress(OSError):
                    os.close(os.open(mark, os.O_CREAT | os.O_EXCL, 0o600))
                    break

    def has_warned(self, receiver: Receiver) -> bool:
        """Return whether any of its addresses was last told that our storage fails."""
        return any(self._knows(receiver.name, to) for to in receiver.channel.addresses())

    def clear(self, warned: list[Receiver]) -> None:
        """End the spell of trouble, now that these receivers have news of that in the outbox."""
        self.notice = None
        self._retries.clear()
        self._warned.clear()
        for receiver in warned:
            for address in receiver.channel.addresses():
                for mark in self._marks(receiver.name, address):
                    with contextlib.suppress(OSError):
                        mark.unlink()

    def _knows(self, receiver: str, address: str) -> bool:
        marks = self._marks(receiver, address)
        return (receiver, address) in self._warned or any(map(_is_ours, marks))

    def _marks(self, receiver: str, address: str) -> list[Path]:
        identity = os.fsencode(f"{self._state_dir.absolute()}\0{receiver}{address}")
        name = f"dartwatch-warned-{hashlib.sha256(identity).hexdigest()[:16]}"
        # Not tempfile.gettempdir(), which fails where it cannot write a few bytes.
        return [self._state_dir / name, Path(os.environ.get("TMPDIR") or "/tmp") / name]


def _is_ours(mark: Path) -> bool:
    """Return whether we made a mark. Another user could plant one, to keep the notice back."""
    try:
        return mark.lstat().st_uid == os.geteuid()
    except OSError:
        return False
