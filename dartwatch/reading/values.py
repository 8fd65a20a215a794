"""Values from a Python caller, who may write them as in a config file or as Python's own types."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import Any

from dartwatch.errors import DartwatchError
from dartwatch.reading.names import key
from dartwatch.reading.times import duration

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def number(value: Any) -> float:
    """Return the number in `2` or `"2"`."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise DartwatchError(f"{str(value)[:40]!r} is not a number") from None


def flag(value: Any) -> bool:
    """Return the truth of `True` or `"yes"`."""
    try:
        return (_FLAGS | {"1": True, "0": False})[str(value).strip().lower()]
    except KeyError:
        raise DartwatchError(f"{str(value)[:40]!r} is neither true nor false") from None


def length_of_time(value: Any) -> timedelta:
    """Return the length of a `timedelta` or of `"2h"`."""
    return value if isinstance(value, timedelta) else duration(str(value))


def names(value: Any) -> Sequence[str]:
    """Return the names in any collection, in `"hilo, kodiak"`, or in one ID. None has none."""
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return tuple(value)
    if isinstance(value, str) or not isinstance(value, Iterable | None):
        value = re.split("[,;]", str(value))
    return tuple(filter(None, (str(name).strip() for name in (() if value is None else value))))


def by_name(read: Callable[[Any], Any], value: Any) -> dict[str, Any]:
    """Return a dict or a pandas Series as a dict, with each value passed through `read`."""
    if not hasattr(value, "items"):
        raise DartwatchError("should be a dict, with a value for each name")
    return {key(str(name)): read(own) for name, own in value.items()}
