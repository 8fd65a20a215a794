"""Tilde's reply: a JSON list with one series of readings for each deployment of a buoy."""

import json
from datetime import UTC, datetime
from typing import Any

import numpy as np

from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import too_many_bad
from dartwatch.observation.readings import MINUTE_MEAN, RAW, ROUTINE, Record
from dartwatch.reading.text import MB

SIZE_LIMIT = 4 * MB
# GeoNet's name for each NDBC ID, from GeoNet's station metadata (GeoNet/delta, network/darts.csv).
STATIONS = {
    "5501002": "NZA",
    "5501003": "NZB",
    "5401000": "NZC",
    "5501004": "NZD",
    "5401001": "NZE",
    "5401002": "NZF",
    "5401003": "NZG",
    "5401004": "NZH",
    "5401005": "NZI",
    "5501005": "NZJ",
    "5501006": "NZK",
    "5501007": "NZL",
}
_KINDS = {"15m": ROUTINE, "1m": MINUTE_MEAN, "15s": RAW}
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_MISSING_M = 9999


def parse_series(text: str, station: str) -> Record:
    """Return the readings of each deployment of `station`. A few bad ones are only counted."""
    if text.lstrip().startswith("<"):
        raise DartwatchError("a web page, not buoy data")
    try:
        entries = json.loads(text)
        if not isinstance(entries, list | None):
            raise TypeError
        rows = [row for entry in entries or [] for row in _rows(entry, station)]
    except RecursionError:
        raise DartwatchError("nested too deeply") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise DartwatchError("cut off, or not GeoNet's JSON") from None
    good = [row for row in rows if row]
    bad_rows = len(rows) - len(good)
    if rows and too_many_bad(bad_rows, len(good)):
        raise DartwatchError(f"{bad_rows} of {len(rows)} readings have no valid time or height")
    seconds, kinds, heights_m = np.array(good, float).reshape(-1, 3).T
    heights_m = np.where((heights_m > 0) & (heights_m < _MISSING_M), heights_m, np.nan)
    return Record.in_order(seconds.astype(np.int64), kinds.astype(np.int64), heights_m, bad_rows)


def _rows(entry: Any, station: str) -> list[tuple[float, int, float] | None]:
    series, readings = entry["series"], entry.get("data")
    if not readings:  # an old deployment, or a silent buoy
        return []
    if series["station"].upper() != station:
        raise DartwatchError(f"the reply is not that of {station}")
    if not isinstance(readings, list):
        raise TypeError
    kind = _KINDS[series["method"].lower()]
    metres = METRES.get((entry.get("valueUnit") or "m").lower())
    if metres is None:
        raise DartwatchError("the heights are not in m, cm or mm")
    return [_row(reading, kind, metres) for reading in readings]


def _row(reading: Any, kind: int, metres: float) -> tuple[float, int, float] | None:
    try:
        time, value = datetime.fromisoformat(reading["ts"]), reading["val"]
        height_m = np.nan if value is None else float(value) * metres
    except (ValueError, LookupError, TypeError, OverflowError):
        return None
    if not 1970 < time.year < 2200 or isinstance(value, bool):
        return None
    return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp(), kind, height_m
