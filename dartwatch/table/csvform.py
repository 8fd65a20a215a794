"""The CSV form of a table: one row for each source, buoy and site that has an RMSE."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from dartwatch.arrays import Floats, Ints
from dartwatch.errors import DartwatchError, suggest
from dartwatch.files import as_cell
from dartwatch.reading.names import buoy_id, key
from dartwatch.reading.sheet import Columns, Sheet, parse_sheet
from dartwatch.reading.text import MB, one_line, read_text
from dartwatch.table.like import completed
from dartwatch.table.model import (
    ARRAYS,
    NO_ZONE,
    Buoy,
    Provenance,
    Site,
    Source,
    Table,
    Zone,
    check_size,
)
from dartwatch.table.names import source_name, title_of
from dartwatch.version import __version__

SIZE_LIMIT = 500 * MB

_COLUMNS = {  # in their order, each with the array that its numbers go to
    **dict.fromkeys(("source", "buoy", "site"), ""),
    "rmse_m": "rmse",
    "zone": "",
    "lead_min": "lead",
    "candidate": "",
    "site_height_m": "site_height",
    "seismic_rmse_m": "seismic_rmse",
    "rmse_se_m": "rmse_se",
    "rate": "rate",
    "buoy_arrival_min": "buoy_arrival",
    "site_arrival_min": "site_arrival",
}
_NUMBERS = {column: array for column, array in _COLUMNS.items() if array}
_ARRIVALS = ("buoy_arrival_min", "site_arrival_min")
_NEEDED_THROUGHOUT = ("rate", *_ARRIVALS)  # if at all; but each value need stand only once
_ROUNDING_MIN = 1.5  # what three times, each rounded to the minute, can disagree by


def export_csv(table: Table, out: TextIO) -> None:
    """Write a table as CSV that `import_csv` reads back."""
    if table.provenance.metric != "height":
        raise DartwatchError(f"the CSV form is in metres; {table.name} holds another metric")
    source, buoy, site = np.nonzero(np.isfinite(table.rmse))
    at = {"source": source, "buoy": buoy, "site": site}
    columns = {
        "source": np.array([as_cell(s.id) for s in table.sources], object)[source],
        "buoy": np.array([b.id for b in table.buoys], object)[buoy],
        "site": np.array([as_cell(s.id) for s in table.sites], object)[site],
        "zone": np.array([as_cell(s.zone) for s in table.sources], object)[source],
        "candidate": np.array([str(b.candidate).lower() for b in table.buoys], object)[buoy],
    }
    for column, name in _NUMBERS.items():
        array = table.lead_min() if name == "lead" else table.arrays.get(name)
        if array is not None:
            columns[column] = array[tuple(at[axis] for axis in ARRAYS[name][0])]
    frame = pd.DataFrame({name: columns[name] for name in _COLUMNS if name in columns})
    frame.to_csv(out, index=False, lineterminator="\n")


def import_csv(
    path: Path, name: str, headings: Mapping[str, str] | None = None, like: Table | None = None
) -> Table:
    """Return the table in a CSV file, completed from the table `like` if there is one.

    `headings` names the columns that have other headings.
    """
    sheet = _read_sheet(path, headings or {})
    source, sources = _labels(sheet, "source", source_name)
    buoy, buoys = _labels(sheet, "buoy", buoy_id)
    site, sites = _labels(sheet, "site", key)
    check_size(len(sources), len(buoys), len(sites))
    at = {"source": source, "buoy": buoy, "site": site}
    sizes = {"source": len(sources), "buoy": len(buoys), "site": len(sites)}
    triad = pd.Series((source * len(buoys) + buoy) * len(sites) + site)
    if (repeats := triad.duplicated()).any():
        first = sheet.cells.index[int((triad == triad[repeats].iloc[0]).to_numpy().argmax())]
        sheet.refuse(repeats.to_numpy(), "source", f"has the buoy and site of row {first} again")

    arrays = {}
    for column, array in _NUMBERS.items():
        if (numbers := _numbers(sheet, column)) is not None:
            axes = ARRAYS[array][0]
            shape = [sizes[axis] for axis in axes]
            cell = np.ravel_multi_index([at[axis] for axis in axes], shape)
            arrays[array] = _once(sheet, column, cell, numbers, shape, " and ".join(axes))
            if column in _NEEDED_THROUGHOUT and not (like and array == "buoy_arrival"):
                missing = np.isnan(arrays[array].ravel()[cell])
                sheet.refuse(missing, column, f"is missing for this {' and '.join(axes)}")
    _check_times(sheet, arrays, at, needs_both=not like)

    zone, zones = np.zeros_like(source), [NO_ZONE.id]
    if _given(sheet, "zone"):
        zone, zones = _labels(sheet, "zone", key)
    zone_of = _once(sheet, "zone", source, zone.astype(float), [len(sources)], "source")
    candidate: Floats = np.zeros(len(buoys))
    if _given(sheet, "candidate"):
        is_yes = sheet.flags("candidate").astype(float)
        candidate = _once(sheet, "candidate", buoy, is_yes, [len(buoys)], "buoy")
    table = Table(
        name,
        tuple(Source(s, zones[int(z)]) for s, z in zip(sources, zone_of, strict=True)),
        tuple(Buoy(b, candidate=bool(c)) for b, c in zip(buoys, candidate, strict=True)),
        tuple(Site(s, title_of(s)) for s in sites),
        tuple(NO_ZONE if z == NO_ZONE.id else Zone(z, title_of(z)) for z in zones),
        Provenance(f"Imported from {one_line(path.name)}.", __version__),
        arrays,
    )
    return completed(table, like) if like else table


def _read_sheet(path: Path, headings: Mapping[str, str]) -> Sheet:
    for column in headings.keys() - _COLUMNS.keys():
        raise DartwatchError(f"a table has no column {column!r}{suggest(column, _COLUMNS)}")
    required, advice = ("source", "buoy", "site", "rmse_m"), "give --column {}=HEADING"
    columns = Columns(dict.fromkeys(_COLUMNS, ()), required, advice, headings)
    return parse_sheet(read_text(path, SIZE_LIMIT), path, columns)


def _check_times(
    sheet: Sheet, arrays: Mapping[str, Floats], at: Mapping[str, Ints], needs_both: bool
) -> None:
    """Refuse one arrival time alone, and a `lead_min` that disagrees with the two."""
    given = [column for column in _ARRIVALS if _NUMBERS[column] in arrays]
    if needs_both and len(given) == 1 and "lead" not in arrays:
        raise DartwatchError(f"{sheet.path}: {given[0]} needs the other arrival time, or lead_min")
    if len(given) == 2 and "lead" in arrays:
        source, buoy, site = at["source"], at["buoy"], at["site"]
        implied = arrays["site_arrival"][source, site] - arrays["buoy_arrival"][source, buoy]
        sheet.refuse(
            np.abs(arrays["lead"][source, buoy, site] - implied) > _ROUNDING_MIN,
            "lead_min",
            "is not site_arrival_min less buoy_arrival_min; correct it, or drop those columns",
        )


def _given(sheet: Sheet, column: str) -> bool:
    return column in sheet.cells and bool((sheet.cells[column] != "").any())


def _labels(sheet: Sheet, column: str, spell: Callable[[str], str]) -> tuple[Ints, list[str]]:
    """Return each row's index into a column's sorted names, and those names, spelled one way."""
    spelled = sheet.parsed(column, spell, "is empty or not valid")
    sheet.refuse(spelled == "", column, "is empty or not valid")
    index, names = pd.factorize(spelled, sort=True)
    return index, names.tolist()


def _numbers(sheet: Sheet, column: str) -> Floats | None:
    if column != "rmse_m" and not _given(sheet, column):
        return None
    numbers = sheet.numbers(column)
    sheet.refuse(np.abs(numbers) > 1e30, column, "is too large")
    numbers = numbers.astype(np.float32)
    if column != "lead_min":
        sheet.refuse(numbers < 0, column, "is negative")
    if column in ("rmse_m", "seismic_rmse_m"):
        sheet.refuse(numbers == 0, column, "is zero, and no ratio can be formed with that")
    if column == "rate":
        sheet.refuse(numbers == 0, column, "is zero; give a small rate, or leave the source out")
    if column in ("rmse_m", "lead_min"):
        sheet.refuse(np.isnan(numbers), column, "is missing; fill it in, or leave the row out")
    return numbers


def _once(
    sheet: Sheet, column: str, cell: Ints, values: Floats, shape: list[int], owner: str
) -> Floats:
    """Return the array from a column that repeats each value. Refuse repeats that differ."""
    array = np.full(int(np.prod(shape)), np.nan, np.float32)
    given = np.flatnonzero(~np.isnan(values))[::-1]
    array[cell[given]] = values[given]
    differs = ~np.isnan(values) & (array[cell] != values)
    sheet.refuse(differs, column, f"differs from an earlier row for the same {owner}")
    return array.reshape(shape)
