"""Writing files safely: whole or not at all, and with text that stays text."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dartwatch.errors import DartwatchError


def check_writable(path: Path) -> None:
    """Fail now, rather than at the end of a long job whose result is meant for `path`."""
    if path.is_dir():
        raise DartwatchError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise DartwatchError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise DartwatchError(f"cannot write {path}: permission denied")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has succeeded."""
    check_writable(path)
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}.{path.name}")
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise DartwatchError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)


def as_cell(text: str) -> str:
    """Return text that a spreadsheet will show, and not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
