"""The steps from an empty database to today's format. Never edit one that was released.

A step is a file `vN_subject.sql`, or a module `vN_subject.py` with a function `migrate(db)`. Those
of one version run in the order of their names. A module works on plain rows and JSON, and imports
no working type, since those will change.
"""

import sqlite3
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

_STEPS = sorted(
    (int(path.stem[1:].partition("_")[0]), path) for path in Path(__file__).parent.glob("v*_*.*")
)
FORMAT = _STEPS[-1][0]


def migrate(db: sqlite3.Connection) -> None:
    """Bring a database to today's format, in one transaction."""
    db.execute("BEGIN IMMEDIATE")
    (stored,) = db.execute("PRAGMA user_version").fetchone()  # another process may have been first
    for path in (path for version, path in _STEPS if version > stored):
        if path.suffix == ".py":
            import_module(f"{__name__}.{path.stem}").migrate(db)
        elif path.suffix == ".sql":
            for statement in _statements(path.read_text("utf-8")):
                db.execute(statement)
    db.execute(f"PRAGMA user_version = {max(FORMAT, stored)}")
    db.execute("COMMIT")


def _statements(script: str) -> Iterator[str]:
    """Yield a script's statements one by one, since `executescript` would commit."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
