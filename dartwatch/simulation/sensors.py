"""Lists of cabled sensors and tide gauges, as CSV."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np

from dartwatch.errors import DartwatchError
from dartwatch.reading.positions import latitude, longitude
from dartwatch.reading.sheet import Columns, Sheet, parse_sheet
from dartwatch.reading.text import MB, one_line, read_text
from dartwatch.simulation.recipe import SensorList
from dartwatch.table.model import Sensor, SensorKind

SIZE_LIMIT = 16 * MB
_SPELLINGS = {  # the fields of a `Sensor` in order, each with its other headings
    "id": ("code",),
    "name": ("location",),
    "kind": ("type",),
    "lon": ("longitude", "long"),
    "lat": ("latitude",),
    "country": (),
    "transmit_min": (),
    "dormant": (),
}
_EXTRA_WORDS = {"station", "site", "platform", "degrees", "deg", "north", "n", "east", "e"}
_ADVICE = 'give the list as {{ path = "FILE", {}_column = "HEADING" }}'


def read_sensors(path: Path, spec: SensorList) -> list[Sensor]:
    """Return the sensors of a list, which are gauges unless it or `spec` says otherwise."""
    sheet = _read_sheet(path, spec)
    text = sheet.cells.reindex(columns=list(_SPELLINGS), fill_value="").map(one_line)
    kinds = text["kind"].str.lower() if "kind" in sheet.cells else spec.kind or "gauge"
    text, sheet = text.assign(kind=kinds), replace(sheet, cells=text)
    sheet.refuse((text["id"] == "").to_numpy(), "id", "is empty")
    twice = text["id"].str.lower().duplicated().to_numpy()
    sheet.refuse(twice, "id", f"stands twice; if it is no ID, {_ADVICE.format('id')}")
    unknown = ~text["kind"].isin(get_args(SensorKind)).to_numpy()
    sheet.refuse(unknown, "kind", 'is not cable or gauge; to ignore the column, set kind = "gauge"')
    minutes = sheet.numbers("transmit_min")
    sheet.refuse(minutes <= 0, "transmit_min", "is not above zero")
    rows = text.assign(
        name=text["name"].where(text["name"] != "", text["id"]),
        lon=sheet.parsed("lon", longitude, "is not a longitude"),
        lat=sheet.parsed("lat", latitude, "is not a latitude"),
        transmit_min=np.where(np.isnan(minutes), np.array(None), minutes),
        dormant=sheet.flags("dormant"),
    )
    return [Sensor(*row) for row in rows.itertuples(index=False)]


def _read_sheet(path: Path, spec: SensorList) -> Sheet:
    """Return the list's rows, without repeats and without a row of units or of totals."""
    named = {c: heading for c in _SPELLINGS if (heading := getattr(spec, f"{c}_column", ""))}
    spellings = {c: more for c, more in _SPELLINGS.items() if not (c == "kind" and spec.kind)}
    columns = Columns(spellings, ("id", "lon", "lat"), _ADVICE, named, _EXTRA_WORDS)
    sheet = parse_sheet(read_text(path, SIZE_LIMIT), path, columns)
    if "name" not in sheet.cells and any("name" in h.lower() for h in sheet.header):
        raise DartwatchError(
            f"{path}: it is unclear which column has the names; {_ADVICE.format('name')}"
        )
    is_units = sheet.cells["lat"].str.lower().str.startswith("deg")
    is_total = sheet.cells["id"].str.lower() == "total"
    return replace(sheet, cells=sheet.cells[~is_units & ~is_total].drop_duplicates())
