"""Lists of cabled sensors and tide gauges, as CSV."""

from pathlib import Path
from typing import get_args

import numpy as np

from dartwatch.reading.sheet import parse_sheet
from dartwatch.reading.text import MB, one_line, read_text
from dartwatch.table.model import Sensor, SensorKind

SIZE_LIMIT = 16 * MB
_COLUMNS = {  # the fields of a `Sensor` in order, each with its other spellings
    "id": ("code",),
    "name": (),
    "kind": ("type",),
    "lon": ("longitude", "long"),
    "lat": ("latitude",),
    "country": (),
    "transmit_min": (),
    "dormant": (),
}
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0", "")


def read_sensors(path: Path) -> list[Sensor]:
    """Read a list. A bad cell is refused with its row."""
    sheet = parse_sheet(read_text(path, SIZE_LIMIT), path, _COLUMNS, ("id", "kind", "lon", "lat"))
    text = sheet.cells.reindex(columns=list(_COLUMNS), fill_value="").map(one_line)
    kinds, lons, lats = text["kind"].str.lower(), sheet.numbers("lon"), sheet.numbers("lat")
    minutes = sheet.numbers("transmit_min") if "transmit_min" in sheet.cells else lons * np.nan
    dormant = text["dormant"].str.lower()
    sheet.refuse((text["id"] == "").to_numpy(), "id", "is empty")
    sheet.refuse(text["id"].str.lower().duplicated().to_numpy(), "id", "stands twice")
    sheet.refuse(~kinds.isin(get_args(SensorKind)).to_numpy(), "kind", "is not cable or gauge")
    sheet.refuse(~((lons >= -180) & (lons <= 360)), "lon", "is not a longitude")
    sheet.refuse(~(np.abs(lats) <= 90), "lat", "is not a latitude")
    sheet.refuse(minutes <= 0, "transmit_min", "is not above zero")
    sheet.refuse(~dormant.isin(_YES + _NO).to_numpy(), "dormant", "is neither true nor false")
    rows = text.assign(
        kind=kinds,
        lon=(lons % 360).round(6),
        lat=lats,
        name=text["name"].where(text["name"] != "", text["id"]),
        transmit_min=np.where(np.isnan(minutes), np.array(None), minutes),
        dormant=dormant.isin(_YES),
    )
    return [Sensor(*row) for row in rows.itertuples(index=False)]
