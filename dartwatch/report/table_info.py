"""What `table info` says of a table."""

import json
from collections import Counter
from dataclasses import asdict

import numpy as np

from dartwatch.assessment.limits import table_limits
from dartwatch.geo import position
from dartwatch.report.documents import SCHEMA, Json
from dartwatch.report.layout.model import Chapter, Document, Listing
from dartwatch.report.phrases import count
from dartwatch.table.model import Buoy, Site, Table, Zone
from dartwatch.table.names import source_places

_SENSOR_NOUNS = {"cable": "cabled sensor", "gauge": "tide gauge"}


def size_of(table: Table) -> str:
    """Return how many sources, zones, buoys, sites and sensors a table has, in words."""
    sizes = {"source": table.sources, "zone": table.zones, "buoy": table.buoys, "site": table.sites}
    sensors = Counter(_SENSOR_NOUNS[sensor.kind] for sensor in table.sensors)
    counts = {noun: len(rows) for noun, rows in sizes.items()} | sensors
    return ", ".join(count(number, noun) for noun, number in counts.items())


def typical_error(table: Table) -> float | None:
    """Return the median standard error of an RMSE, as a share of it."""
    if "rmse_se" not in table.arrays or not table.buoys:
        return None
    return float(np.nanmedian(table.arrays["rmse_se"] / table.rmse))


def table_json(table: Table) -> Json:
    """Return what `table info --format json` prints."""
    recipe = json.loads(table.provenance.recipe or "null")
    rates = table.arrays.get("rate")
    return {
        "schema": SCHEMA,
        "name": table.name,
        "provenance": asdict(table.provenance) | {"recipe": recipe},
        "typical_standard_error": typical_error(table),
        "arrays": sorted(table.arrays),
        "zones": [asdict(zone) for zone in table.zones],
        "sites": [asdict(site) for site in table.sites],
        "buoys": [asdict(buoy) for buoy in table.buoys],
        "sensors": [asdict(sensor) for sensor in table.sensors],
        "sources": [
            asdict(source) | {"rate": None if rates is None else float(f"{rates[row]:.6g}")}
            for row, source in enumerate(table.sources)
        ],
    }


def _where(place: Buoy | Site) -> str:
    return "" if place.lon is None or place.lat is None else position(place.lon, place.lat)


def _zone_row(table: Table, zone: Zone) -> list[str]:
    inside = [row for row, source in enumerate(table.sources) if source.zone == zone.id]
    rate = ""
    if inside and "rate" in table.arrays:
        rate = f"{table.arrays['rate'][inside].mean():.3g}"
    places = source_places((table.sources[row] for row in inside), codes=True)
    return [zone.id, zone.name, rate, places]


def _buoy_row(buoy: Buoy) -> list[str]:
    noise = "" if buoy.noise_mm is None else f"{buoy.noise_mm:.2f} mm"
    name = f"{buoy.name} (candidate)" if buoy.candidate else buoy.name
    return [buoy.id, _where(buoy), noise, buoy.owner, name]


def table_document(table: Table) -> Document:
    """Return what `table info` prints."""
    made, error = table.provenance, typical_error(table)
    facts = [made.origin, *made.borrowed.splitlines(), f"Written by dartwatch {made.version}."]
    if made.draws:
        facts.append(
            f"Protocol {made.protocol}, {made.minutes} min, {made.metric}; "
            f"{made.draws:,} draws, seed {made.seed}."
        )
    if error is not None:
        facts.append(f"Typical standard error of an RMSE: {error:.1%}.")
    if "rate" in table.arrays:
        facts.append("Its sources have rates, so coasts are judged by their threat.")
    inputs = [line.split(" ", 1) for line in made.inputs.splitlines()]
    zones = [_zone_row(table, zone) for zone in table.zones]
    sites = [[site.id, site.name, site.country, _where(site)] for site in table.sites]
    buoys = [_buoy_row(buoy) for buoy in table.buoys]
    notes = [f"{site.name}: {site.not_modelled}" for site in table.sites if site.not_modelled]
    notes += [f"{buoy.title}: {buoy.note}" for buoy in table.buoys if buoy.note]
    chapters = [
        Chapter("Inputs", [Listing(("SHA-256", "Input"), inputs)]),
        Chapter("Zones", [Listing(("ID", "Name", "Mean rate", "Sources"), zones)]),
        Chapter("Sites", [Listing(("ID", "Name", "Country", "Position"), sites)]),
        Chapter("Buoys", [Listing(("ID", "Position", "Noise", "Owner", "Name"), buoys)]),
        Chapter("Threats that the table lacks", notes),
    ]
    return Document(f"{table.name}: {size_of(table)}", facts, table_limits(table), chapters, None)
