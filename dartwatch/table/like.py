"""Completing an imported table with the positions, names, times and rates of another."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError, suggest
from dartwatch.reading.names import key
from dartwatch.table.model import ARRAYS, NO_ZONE, Table, Zone

# Never a forecast error: those of two methods cannot be compared.
_OF_SENSORS = ("buoy_arrival", "buoy_peak", "buoy_crest", "buoy_height", "sensor_arrival")
_OF_THREAT = ("site_arrival", "site_height", "rate")
_OTHER_ZONE = Zone("other", "Other")

Matches = Mapping[str, Mapping[str, int]]  # for each axis, the other table's row for each ID


def completed(own: Table, other: Table) -> Table:
    """Return `own` with what it lacks taken from `other`, by ID. Its provenance says what that is.

    A source, buoy or site that `other` lacks keeps its errors, and gains nothing.
    """
    matches = {axis: _matches(own, other, axis) for axis in ("source", "buoy", "site")}
    table = replace(_with_rows(own, other, matches), sensors=other.sensors)
    # A site without times and heights would have no threat, and so would never turn red.
    strangers = [site for site in own.ids("site") if site not in matches["site"]]
    by_threat = not strangers or {"site_arrival", "site_height"} <= own.arrays.keys()
    wanted = _OF_SENSORS + _OF_THREAT if by_threat else _OF_SENSORS
    arrays, taken = dict(own.arrays), ["positions, names, owners, countries"]
    for name in filter(other.arrays.__contains__, wanted):
        theirs = _aligned(name, table, other, matches)
        if name not in arrays:
            arrays[name] = theirs
            taken.append(name)
        elif (gaps := np.isnan(arrays[name]) & ~np.isnan(theirs)).any():
            arrays[name] = np.where(gaps, theirs, arrays[name])
            taken.append(f"{name} where the CSV has none")
    lines = [
        f"From the CSV: {', '.join(own.arrays)}.",
        f"From {other.name}: {', '.join(taken)}.",
        f"The origin of {other.name}: {other.provenance.origin}",
        *_unmatched(own, other, matches),
    ]
    if not by_threat:
        lines.append(
            f"Until {strangers[0]} matches, no site takes times or rates, so colours go by the "
            f"ratio alone, and `quake` cannot run{suggest(strangers[0], other.ids('site')) or '.'}"
        )
    origin = f"{own.provenance.origin} Completed with data from {other.name}."
    made = replace(own.provenance, origin=origin, borrowed="\n".join(lines))
    return replace(table, arrays=arrays, provenance=replace(made, minutes=other.provenance.minutes))


def _matches(own: Table, other: Table, axis: str) -> dict[str, int]:
    """Return the other table's row for each ID that it has. A site may go by its name."""
    rows = {key(site.name): row for row, site in enumerate(other.sites)} if axis == "site" else {}
    rows |= {name: row for row, name in enumerate(other.ids(axis))}
    found = {name: rows[name] for name in own.ids(axis) if name in rows}
    if not found and axis != "site":
        raise DartwatchError(
            f"{other.name} has no {axis} of this table, such as {own.ids(axis)[0]}"
        )
    return found


def _with_rows(own: Table, other: Table, matches: Matches) -> Table:
    """Return `own` with the other table's positions and names, and its zones if `own` has none."""

    def rows(axis: str, *kept: str) -> tuple[Any, ...]:
        theirs = {name: getattr(other, f"{axis}s")[row] for name, row in matches[axis].items()}
        return tuple(
            replace(theirs.get(row.id, row), **{field: getattr(row, field) for field in kept})
            for row in getattr(own, f"{axis}s")
        )

    sources = rows("source", "zone")
    if own.zones == (NO_ZONE,):
        sources = tuple(
            source if source.id in matches["source"] else replace(source, zone=_OTHER_ZONE.id)
            for source in rows("source")
        )
    known = {zone.id: zone for zone in (_OTHER_ZONE, *own.zones, *other.zones)}
    zones = tuple(known[zone] for zone in dict.fromkeys(source.zone for source in sources))
    buoys, sites = rows("buoy", "candidate", "noise_mm"), rows("site", "id")
    return replace(own, sources=sources, buoys=buoys, sites=sites, zones=zones)


def _aligned(name: str, table: Table, other: Table, matches: Matches) -> Floats:
    """Return one of the other table's arrays in the order of `table`, with NaN for no match."""
    array = other.arrays[name]
    for position, axis in enumerate(ARRAYS[name][0]):
        if axis in matches:
            blank = np.full_like(array.take([0], position), np.nan)
            rows = [matches[axis].get(row, -1) for row in table.ids(axis)]
            array = np.concatenate([array, blank], position).take(rows, position)
    if name == "rate":  # which a table needs for every source
        array[np.isnan(array)] = np.nanmedian(array)
    return array


def _unmatched(own: Table, other: Table, matches: Matches) -> list[str]:
    """Return a sentence for each axis with IDs that the other table lacks, and what follows."""
    lines = [
        f"{axis.title()}s that {other.name} lacks: {', '.join(lacking)}."
        for axis, found in matches.items()
        if (lacking := [name for name in own.ids(axis) if name not in found])
    ]
    advice = (
        "These have no position or times, and colours by time leave them out. "
        f"Correct their IDs, or add them to {other.name} with a recipe."
    )
    return [*lines, advice] if lines else []
