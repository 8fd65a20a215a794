"""Times as dartwatch writes them."""

from datetime import UTC, datetime


def stamp(time: datetime) -> str:
    """Return a time as dartwatch shows it to people."""
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def iso(time: datetime) -> str:
    """Return a time as dartwatch gives it to programs."""
    return f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
