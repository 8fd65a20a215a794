"""Buoy IDs and the names of places, as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from dartwatch.errors import DartwatchError


def key(name: str) -> str:
    """Return the one spelling of a site's or zone's name: `Crescent City` is `crescent-city`."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", plain.casefold()).strip("-")


def buoy_id(value: object) -> str:
    """Return an ID typed as text or as a number, or as a spreadsheet rewrote it (`46402.0`)."""
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", str(value).strip().lower())
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,31}", text):
        raise DartwatchError(f"{str(value)[:40]!r} is not a buoy ID")
    return text


def buoy_ids(values: Iterable[object] | str | int) -> tuple[str, ...]:
    """Return the IDs in a list, or in text with commas or spaces between them, each once."""
    items = [values] if isinstance(values, str | int) else values
    words = (word for item in items for word in re.split(r"[\s,;]+", str(item)) if word)
    return tuple(dict.fromkeys(map(buoy_id, words)))
