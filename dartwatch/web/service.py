"""What only a running service can tell a page: its problems, its silences and its history."""

from collections.abc import Callable
from datetime import timedelta
from functools import cached_property
from sqlite3 import Connection
from typing import TypeVar

from dartwatch.history.deliveries import Delivery
from dartwatch.history.news import News, news
from dartwatch.history.past import Past
from dartwatch.history.selection import Selection
from dartwatch.report.history import words
from dartwatch.service.monitor import Monitor
from dartwatch.store import history, outbox, silences
from dartwatch.store.database import StorageError

Found = TypeVar("Found")
_NEW_FOR = timedelta(days=1)
_SHORTEST_HISTORY = timedelta(hours=1)
_DELIVERIES = 30


class Service:
    """The service at one moment, which all pages of that moment share."""

    def __init__(self, monitor: Monitor) -> None:
        self._store, self.now, self.problems = monitor.store, monitor.clock(), monitor.problems()
        self.every, self.overdue_after = monitor.setup.every, monitor.setup.overdue_after
        self.silences = self._read(lambda db: silences.unexpired(db, self.now)) or []

    @cached_property
    def deliveries(self) -> list[Delivery]:
        """The latest messages."""
        return self._read(lambda db: outbox.latest(db, _DELIVERIES)) or []

    def past(self, length: timedelta, selection: Selection) -> Past | None:
        """Return the history up to now. A young service's starts with its first record."""

        def read(db: Connection) -> Past:
            first, _ = history.extent(db) or (self.now, self.now)
            start = max(self.now - length, min(first, self.now - _SHORTEST_HISTORY))
            return history.read(db, start, self.now, selection, self.every)

        return self._read(read)

    @cached_property
    def _yesterday(self) -> Past | None:
        return self.past(_NEW_FOR, Selection(kinds=("buoy", "site")))

    @cached_property
    def news(self) -> News | None:
        """What is new since yesterday."""
        return news(self._yesterday) if self._yesterday else None

    @property
    def watched_only(self) -> str:
        """How much of the last day it has seen, if it has missed more than an hour of that."""
        known = self._yesterday.coverage if self._yesterday else None
        days = known.observed + known.imported if known else 0
        return words.length(days) if days < 23 / 24 else ""

    def _read(self, query: Callable[[Connection], Found]) -> Found | None:
        """Return what a query finds, or None if the database cannot be read."""
        try:
            with self._store.transaction(write=False) as db:
                return query(db)
        except StorageError:
            return None
