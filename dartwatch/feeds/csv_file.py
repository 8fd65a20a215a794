"""A buoy's readings as a CSV of times and heights."""

import contextlib
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import too_many_bad
from dartwatch.feeds.geonet.series import METRES
from dartwatch.observation.readings import ROUTINE, Record
from dartwatch.reading.names import key
from dartwatch.reading.sheet import Columns, Sheet, parse_sheet
from dartwatch.reading.times import moment

_SPELLINGS = {
    "time": ("timestamp", "datetime", "date_time", "utc", "date"),
    "date": (),
    "height": (
        *("depth", "value", "water_column", "water_column_height", "water_level", "sea_level"),
        *("sea_floor_depth_below_sea_surface", "seafloor_pressure_abs_raw"),
    ),
    "value_unit": ("valueUnit",),
    "station_id": ("buoy_id", "station", "buoy"),
}
# A pressure counts as the sea water of that weight, at 1,025 kg/m³.
_METRES = METRES | {"metres": 1.0, "meters": 1.0, "ft": 0.3048, "dbar": 0.9948, "psia": 0.6859}
_EXTRA_WORDS = {"utc", "gmt", "z", "iso", "iso8601", *_METRES}
_ADVICE = "rename a column, or set {}_column to its heading"
_FILL_VALUES = (-999, 9999, -9999, 99999, -99999)
_DEEPEST_M = 11_000
_MOST_STATIONS = 1000


def parse_csv(
    text: str, name: str, time: str = "", height: str = "", zero_is_missing: bool = True
) -> dict[str, Record]:
    """Return each station's readings, under the file's name for it, or else under "".

    `time` and `height` name columns that have no usual name, and `name` is for messages. Rows may
    be in any order. A few bad rows are left out and counted.
    """
    if text.startswith("//"):  # NCEI's header has commas, and its rows have tabs
        text = text.replace("\t", ",")
    named = {column: given for column, given in (("time", time), ("height", height)) if given}
    columns = Columns(_SPELLINGS, ("time", "height"), _ADVICE, named, _EXTRA_WORDS)
    sheet = parse_sheet(text, Path(name), columns)
    seconds = _seconds(sheet)
    heights, not_numbers = sheet.numbers_and_faults("height", missing=["mm"])
    missing = np.isin(heights, _FILL_VALUES) | (zero_is_missing & (heights == 0))
    heights = np.where(missing, np.nan, heights) * _metres_per_unit(sheet)
    too_deep = np.abs(heights) > _DEEPEST_M
    bad = np.isnan(seconds) | not_numbers | too_deep
    if too_many_bad(int(bad.sum()), int((~bad).sum())):
        sheet.refuse(not_numbers, "height", "is not a number")
        sheet.refuse(too_deep, "height", "is deeper than any sea; give it in metres")
        column = "date" if "date" in sheet.cells else "time"
        sheet.refuse(bad, column, "is not a time with the year first, like 2025-06-13T03:15Z")
    records, stations = {}, _stations(sheet)
    for station in pd.unique(stations[~bad]):
        own = stations == station
        good, skipped = own & ~bad, int((own & bad).sum())
        # A CSV does not say when its buoy is in event mode, and its own pace may be anything.
        rows = seconds[good].astype(np.int64), np.full(good.sum(), ROUTINE), heights[good]
        records[station] = Record.in_order(*rows, skipped)
    return records


def _metres_per_unit(sheet: Sheet) -> Floats | float:
    """Return the factor for each row's unit, or else for the unit in the heading of the heights."""
    words = key(sheet.headings["height"]).split("-")
    usual = next((_METRES[word] for word in words if word in _METRES), 1.0)
    if "value_unit" not in sheet.cells:
        return usual
    metres = sheet.cells["value_unit"].str.lower().map(_METRES | {"": usual}).to_numpy(float)
    sheet.refuse(np.isnan(metres), "value_unit", f"is not one of {', '.join(_METRES)}")
    return metres


def _stations(sheet: Sheet) -> NDArray[np.object_]:
    """Return each row's station. An empty cell has that of the row above."""
    if "station_id" not in sheet.cells:
        return np.full(len(sheet.cells), "", object)
    typed = sheet.cells["station_id"].str.lower()
    if typed.nunique() > _MOST_STATIONS:
        raise DartwatchError(f"{sheet.path}: more stations than the limit of {_MOST_STATIONS}")
    return typed.where(typed != "").ffill().fillna("").to_numpy(object)


def _seconds(sheet: Sheet) -> Floats:
    """Return each row's time, or NaN. The date and the time of day may be in two columns."""
    typed = sheet.cells["time"]
    if sheet.headings.get("date") not in (None, sheet.headings["time"]):
        typed = typed.where(typed.str.match(r"\d{4}\D"), sheet.cells["date"] + " " + typed)
    elif "date" in sheet.cells and not typed.str.contains(r"\d[:T]\d").any():
        raise DartwatchError(f"{sheet.path}: found no time of day; {_ADVICE.format('time')}")
    times = pd.to_datetime(typed, format="ISO8601", utc=True, errors="coerce")
    times = times.where(times.dt.year.between(1971, 2199) & (typed.str.len() >= 8))
    seconds: Floats = (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy(copy=True)
    failures = 0
    for row in np.flatnonzero(np.isnan(seconds)).tolist():
        with contextlib.suppress(DartwatchError):
            seconds[row] = moment(typed.iloc[row]).timestamp()
        failures += np.isnan(seconds[row])
        if failures > 1000:  # each is slow, and the rest would fare no better
            break
    return seconds
