"""Paths and web addresses, as people type them."""

import os
from pathlib import Path
from urllib.parse import urlsplit

from dartwatch.errors import DartwatchError


def local_path(typed: str | Path, folder: Path = Path()) -> Path:
    """Return a path from `folder`. As in a shell, `~` is home, and an unknown `~name` stays."""
    longest = max(map(len, str(typed).encode(errors="replace").split(b"/")))
    if "\0" in str(typed) or longest > 250:
        raise DartwatchError(f"{str(typed)[:40]!r} cannot be a path")
    return folder / os.path.expanduser(typed)  # noqa: PTH111


def is_loopback(host: str | None) -> bool:
    """Return whether a host is this machine, so that what is sent to it crosses no network."""
    return host in ("localhost", "127.0.0.1", "::1")


def address(url: str) -> str:
    """Return a web address. The complaint does not repeat it, since it may be a secret."""
    try:
        parts = urlsplit(url.strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return url.strip()
    except ValueError:
        pass
    raise DartwatchError("an address must start with http:// or https://, and name a host")
