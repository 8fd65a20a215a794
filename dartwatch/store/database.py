"""The state folder: its lock, its database, and what becomes of a damaged one."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from dartwatch.errors import DartwatchError
from dartwatch.store.migrations import FORMAT, migrate

_VERSION_AND_TABLES = (
    "SELECT user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version"
)


class StorageError(DartwatchError):
    """The database cannot be used just now, as on a full disk. Nothing was half written."""


class DamagedError(StorageError):
    """SQLite itself finds the file corrupt. Nothing else is a reason to set it aside."""


class Store:
    """The way into a state folder's database.

    A connection lasts one transaction, so any thread or process may use the same store.
    """

    def __init__(self, folder: Path, durable: bool = True) -> None:
        self.folder, self.path = folder, folder / "dartwatch.db"
        # EXTRA also syncs the journal's deletion, without which a power cut could undo a commit.
        self._synchronous = "EXTRA" if durable else "OFF"
        self._is_service = False

    @contextmanager
    def transaction(self, write: bool = True) -> Iterator[sqlite3.Connection]:
        """Yield a connection that stores all its changes or none. Reads wait only for commits."""
        try:
            with ExitStack() as stack:
                db = self._for_writing(stack) if write else self._for_reading(stack)
                db.execute(f"PRAGMA query_only = {not write}")
                db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield db
                db.execute("COMMIT")
        except sqlite3.DatabaseError as error:
            primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if primary_code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise DamagedError(f"{self.path} is damaged: {error}") from None
            raise StorageError(f"cannot use {self.path}: {error}") from None

    def verify(self) -> None:
        """Read the whole file, and raise `DamagedError` if any of it is corrupt."""
        with self.transaction(write=False) as db:
            if (verdict := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise DamagedError(f"{self.path} is damaged: {' '.join(verdict.split())}")

    def set_aside(self, now: datetime) -> Path:
        """Move the database to a name that nothing has, so that a new one can start."""
        taken = len(self.set_aside_files())
        while (aside := self.folder / f"dartwatch.db.damaged-{now:%Y%m%dT%H%M%S}-{taken}").exists():
            taken += 1
        try:
            for suffix in ("-journal", ""):
                if (part := Path(f"{self.path}{suffix}")).exists():
                    part.rename(f"{aside}{suffix}")
        except OSError as error:
            raise StorageError(f"cannot set {self.path} aside: {error.strerror}") from None
        return aside

    def set_aside_files(self) -> list[Path]:
        """Return the damaged databases in the folder, the oldest first."""
        return sorted(self.folder.glob("dartwatch.db.damaged-*[0-9]"))

    @contextmanager
    def exclusive(self, advice: str = "") -> Iterator[None]:
        """Be the one service on this folder. The lock ends with the process, however that ends."""
        self._create()
        handle = os.open(self.folder, os.O_RDONLY)
        try:
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise DartwatchError(
                    f"another dartwatch is already running on {self.folder}{advice}"
                ) from None
            self._is_service = True
            yield
        finally:
            self._is_service = False
            os.close(handle)

    def _create(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(
                f"cannot create the state folder {self.folder}: {error.strerror}"
            ) from None

    def _for_writing(self, stack: ExitStack) -> sqlite3.Connection:
        self._create()
        db = _connect(stack, self.path)
        db.execute(f"PRAGMA synchronous = {self._synchronous}")
        db.execute("PRAGMA cache_spill = OFF")  # a spill would lock readers out
        if (version := self._version(db)) < FORMAT:
            if version and not self._is_service:  # a migration would crash an older service
                stack.enter_context(self.exclusive(", and is an older release; restart it first"))
            migrate(db)
        return db

    def _for_reading(self, stack: ExitStack) -> sqlite3.Connection:
        """Reading never creates or migrates the file. An older format is migrated in memory."""
        db = _connect(stack, self.path if os.path.lexists(self.path) else ":memory:")
        if self._version(db) == FORMAT:
            return db
        db.backup(copy := _connect(stack, ":memory:"))
        migrate(copy)
        return copy

    def _version(self, db: sqlite3.Connection) -> int:
        version, tables = db.execute(_VERSION_AND_TABLES).fetchone()
        if version > FORMAT:
            raise DartwatchError(f"{self.path} has format {version}, which needs a newer dartwatch")
        if version == 0 and tables:
            raise DartwatchError(
                f"{self.path} has no format number, so it is not dartwatch's; move it away"
            )
        return int(version)


def _connect(stack: ExitStack, path: Path | str) -> sqlite3.Connection:
    return stack.enter_context(closing(sqlite3.connect(path, timeout=30, isolation_level=None)))


def time_of(seconds: float) -> datetime:
    """Return the time that a stored number of seconds stands for."""
    return datetime.fromtimestamp(seconds, UTC)
