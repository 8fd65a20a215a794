"""Working types in the database, as JSON whose field names are the format.

So a stored type's field is never renamed, and a new one has a default. What is large, and alike for
many receivers, is stored once in `contents` and referred to by its digest.
"""

import hashlib
import json
import sqlite3
import threading
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter

Stored = TypeVar("Stored")

_decoding = threading.Lock()  # so that threads which want the same records wait for one copy


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(list[kind], config=ConfigDict(ser_json_inf_nan="constants"))


def encode(records: Sequence[object]) -> bytes:
    """Return one or more records of one type, as JSON."""
    kind: Any = type(records[0])
    return _adapter(kind).dump_json(list(records))


def decode(kind: type[Stored], stored: str | bytes) -> tuple[Stored, ...]:
    """Read what `encode` wrote, ignoring fields that we do not know. Nothing if it is nonsense."""
    wanted: Any = kind
    try:
        return tuple(_adapter(wanted).validate_python(json.loads(stored)))
    except (ValueError, TypeError, RecursionError):
        return ()


def share(db: sqlite3.Connection, records: Sequence[object]) -> str:
    """Store records unless the same are there already, and return their digest."""
    text = encode(records)
    digest = hashlib.sha256(text).hexdigest()
    db.execute("INSERT OR IGNORE INTO contents VALUES (?, ?)", (digest, zlib.compress(text)))
    return digest


def fetch(db: sqlite3.Connection, kind: type[Stored], stored: bytes) -> tuple[Stored, ...]:
    """Return the records in a column that holds either their JSON or their digest."""
    if stored.startswith(b"["):
        return decode(kind, stored)
    digest = stored.decode(errors="replace")
    row = db.execute("SELECT value FROM contents WHERE digest = ?", (digest,)).fetchone()
    wanted: Any = kind
    with _decoding:
        return _unpacked(wanted, row[0]) if row else ()


@lru_cache(maxsize=8)
def _unpacked(kind: Any, packed: bytes) -> tuple[Any, ...]:
    try:
        return decode(kind, zlib.decompress(packed))
    except (zlib.error, TypeError):
        return ()


def drop_unused(db: sqlite3.Connection) -> None:
    """Delete the contents that nothing refers to."""
    db.execute(
        "DELETE FROM contents WHERE digest NOT IN "
        "(SELECT notices FROM deliveries UNION ALL SELECT value FROM memory)"
    )


def remember(db: sqlite3.Connection, name: str, record: object) -> None:
    """Keep one record under a name, for a later poll to `recall`."""
    keep(db, name, encode([record]).decode())


def keep(db: sqlite3.Connection, name: str, stored: str) -> None:
    """Keep a record's JSON or digest under a name. If it is as before, nothing is written."""
    db.execute(
        "INSERT INTO memory VALUES (?, ?) ON CONFLICT (name) "
        "DO UPDATE SET value = excluded.value WHERE value != excluded.value",
        (name, stored),
    )


def recall(db: sqlite3.Connection, name: str, kind: type[Stored]) -> Stored | None:
    """Return the record under a name, or None if there is none that can be read.

    A transaction that writes also moves an unreadable record apart, and the service reports that.
    """
    row = db.execute("SELECT CAST(value AS BLOB) FROM memory WHERE name = ?", (name,)).fetchone()
    if row is None:
        return None
    if records := fetch(db, kind, row[0]):
        return records[0]
    if not db.execute("PRAGMA query_only").fetchone()[0]:
        keep_apart(db, name, row[0])
        forget(db, name)
    return None


def forget(db: sqlite3.Connection, name: str) -> None:
    """Delete the record under a name, if there is one."""
    db.execute("DELETE FROM memory WHERE name = ?", (name,))


def remembers_nothing(db: sqlite3.Connection) -> bool:
    """Return whether no poll has been stored yet."""
    return db.execute("SELECT 1 FROM memory").fetchone() is None


def keep_apart(db: sqlite3.Connection, name: str, stored: bytes) -> None:
    """Save a row that cannot be read, so that its place can be cleared and nothing is destroyed."""
    digest = stored.decode(errors="replace")
    db.execute(
        "INSERT INTO unreadable (name, value) "
        "VALUES (?, coalesce((SELECT value FROM contents WHERE digest = ?), ?))",
        (name, digest, stored),
    )
    db.execute("DELETE FROM contents WHERE digest = ?", (digest,))


def take_unreported_unreadable(db: sqlite3.Connection) -> list[str]:
    """Return the names of the rows that were kept apart since this was last asked."""
    names = [name for (name,) in db.execute("SELECT name FROM unreadable WHERE NOT told")]
    if names:
        db.execute("UPDATE unreadable SET told = 1")
    return names
