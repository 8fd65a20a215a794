"""Durations and times, as people type them."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from dartwatch.errors import DartwatchError

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
    **dict.fromkeys(("w", "week", "weeks"), 604800),
}
_SPAN = re.compile(r"\s*(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+)\s*")
_LONGEST = timedelta(days=3660)
# Without its name, since dateutil would take the offset in `UTC+9` to be west of Greenwich.
_UTC = re.compile(r"\s*\(?(?:UTC|GMT|Z)\s*([+-][\d:]+)?\)?$")


def duration(text: str) -> timedelta:
    """Read a length of time: `90m`, `1h30m`, `2 days`.

    A bare number is refused, but for 0: its unit would be a guess.
    """
    lowered = text.strip().lower()
    if lowered == "0":
        return timedelta()
    parts = _SPAN.findall(lowered)
    if not parts or _SPAN.sub("", lowered) or any(unit not in _SECONDS for _, unit in parts):
        raise DartwatchError(f"{text[:40]!r} is not a duration; write it like 30m, 3h or 2d")
    seconds = sum(float(number) * _SECONDS[unit] for number, unit in parts)
    if seconds > _LONGEST.total_seconds():
        raise DartwatchError(f"{text[:40]!r} is longer than the limit of ten years")
    return timedelta(seconds=seconds)


def interval(text: str) -> timedelta:
    """Read a length of time that must be above zero."""
    if not (length := duration(text)):
        raise DartwatchError("should be longer than zero")
    return length


def moment(text: str) -> datetime:
    """Read a time, which is in UTC unless it carries an offset.

    The year comes first, or the month is a word.
    """
    plain = _UTC.sub(r"\1", text.strip().upper()[:100])
    if re.search(r"(?<!\S)\d\d?[/.-]\d\d?[/.-]\d\d", plain):
        raise DartwatchError(f"{text[:40]!r} could be day or month first; write it like 2025-06-13")
    with suppress(ValueError, ArithmeticError):
        try:
            time = datetime.fromisoformat(plain)
        except ValueError:
            time = _spelled_out(plain)
        if 1970 < time.year < 2200:
            return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    raise DartwatchError(f"{text[:40]!r} is not a time; write it like 2025-06-13T03:25Z")


def _spelled_out(text: str) -> datetime:
    """Return the time in `3 JUN 2025 03:25`. Raise `ValueError` if a part would be a guess."""
    from dateutil.parser import parse  # late, since the feeds write ISO 8601

    def zone(name: str | None, offset: int | None) -> int:
        if name not in (None, "UTC", "GMT") or (offset and re.search("UTC|GMT", text)):
            raise DartwatchError(f"{text[:40]!r} is not in UTC; give its offset, like -10:00")
        return offset or 0

    # A date that is incomplete or ambiguous comes out differently under other assumptions.
    one, other = datetime(2000, 1, 1, tzinfo=UTC), datetime(2004, 3, 3, tzinfo=UTC)
    time: datetime = parse(text, default=one, tzinfos=zone)
    day_first = not re.match(r"\d{4}", text)
    if time != parse(text, default=other, tzinfos=zone, dayfirst=day_first, yearfirst=True):
        raise ValueError(text)
    return time


def moment_or_ago(text: str, now: datetime) -> datetime:
    """Read a time, or how long before `now` it was: `12h`, `2 days ago`."""
    plain = text.strip().lower().removeprefix("-").removesuffix("ago").strip()
    if plain == "now":
        return now
    if _SPAN.match(plain) and not _SPAN.sub("", plain):
        return now - duration(plain)
    try:
        return moment(text)
    except DartwatchError as error:
        raise DartwatchError(f"{error}, or like 12h") from None
