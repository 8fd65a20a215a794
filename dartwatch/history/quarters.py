"""Calendar quarters, in UTC."""

import re
from datetime import UTC, datetime, timedelta

from dartwatch.errors import DartwatchError
from dartwatch.history.stretches import Stretch


def quarter_around(time: datetime) -> Stretch:
    """Return the quarter that a time lies in."""
    start = datetime(time.year, time.month - (time.month - 1) % 3, 1, tzinfo=UTC)
    return start, (start + timedelta(days=92)).replace(day=1)


def parse_quarter(text: str) -> Stretch:
    """Read `2025Q2`, `2025-q2` or `Q2 2025`."""
    year, number = r"(?P<year>2\d{3})", r"q(?P<number>[1-4])"
    for pattern in (f"{year}[ /-]?{number}", f"{number}[ /-]?{year}"):
        if match := re.fullmatch(pattern, text.strip().lower()):
            month = 3 * int(match["number"])
            return quarter_around(datetime(int(match["year"]), month, 1, tzinfo=UTC))
    raise DartwatchError(f"{text[:40]!r} is not a quarter; write it like 2025Q2")


def quarter_name(time: datetime) -> str:
    """Return the name of the quarter that a time lies in, such as `2025 Q2`."""
    return f"{time.year} Q{(time.month + 2) // 3}"
