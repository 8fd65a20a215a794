"""`quake` as JSON. `docs/quake.md` lists the keys, and programs rely on them."""

from dataclasses import asdict
from datetime import datetime, timedelta

from dartwatch.assessment.quake import BuoyWave, Coast, Minutes, QuakeView, SensorWave
from dartwatch.assessment.settings import Status
from dartwatch.geo import east_of
from dartwatch.report import phrases
from dartwatch.report.documents import SCHEMA, Json, number, ratio_keys
from dartwatch.report.quake import wording
from dartwatch.timestamps import iso


def quake_json(view: QuakeView) -> Json:
    """Return all that `quake` finds. It holds no wave height."""
    report, rupture, quake = view.report, view.rupture, view.rupture.earthquake
    seen, (at_sea, or_gauge) = report.observation, wording.firsts(view, view.first)
    notes = [
        wording.misplaced(rupture),
        wording.NOT_A_WARNING,
        *wording.doubts(view),
        wording.unreached(view),
        wording.stand_in(rupture, report.network.table),
        wording.RATIO,
        phrases.RATIO_KEY,
        wording.MOST_EXPOSED,
        wording.OFFSHORE,
        wording.assumed(view),
        phrases.provenance(report.network.table),
    ]
    return {
        "schema": SCHEMA,
        "time": iso(seen.time),
        "table": report.network.table.name,
        "blind": bool(seen.blind),
        "reason": seen.blind or None,
        "stale": seen.stale,
        "what_if": bool(seen.what_if),
        "earthquake": {
            "lat": number(quake.lat),
            "lon": number(east_of(-180, quake.lon)),
            "magnitude": quake.magnitude,
            "origin_time": quake.time and iso(quake.time),
        },
        "source": {
            "id": rupture.nearest.id,
            "place": rupture.nearest.place,
            "zone": rupture.nearest.zone,
            "distance_km": round(rupture.distance_km, 1),
        },
        "rupture": {
            "length_km": rupture.length_km,
            "sources": [source.id for source in rupture.sources],
        },
        "first_reading": _reading(view.first),
        "first_clear_reading": _reading(view.first_clear),
        "full_network_reading": _reading(view.first_in_full),
        "delay_min": number(view.delay_min),
        "at_sea_min": at_sea and at_sea[0],
        "at_sea_or_gauge_min": or_gauge and or_gauge[0],
        "buoys": [_buoy(passage, quake.time) for passage in view.passages],
        "sites": [_site(coast) for coast in view.coasts],
        "gauges": [_sensor(wave) for wave in view.gauges],
        "cables": [_sensor(wave) for wave in view.cables],
        "notes": [note for note in notes if note],
    }


def _reading(passage: BuoyWave | None) -> Json | None:
    return {"buoy": passage.buoy.id, "after_min": passage.reading_min} if passage else None


def _times(name: str, minutes: Minutes | None) -> Json:
    ends = minutes and [minutes.least, minutes.most]
    return {f"{name}_min": minutes and minutes.value, f"{name}_range_min": ends}


def _buoy(passage: BuoyWave, origin: datetime | None) -> Json:
    keys: Json = {"id": passage.buoy.id, "name": passage.buoy.buoy.name, "state": passage.state}
    for name, minutes in (("arrival", passage.arrival), ("peak", passage.peak)):
        keys |= _times(name, minutes)
        keys[f"{name}_time"] = origin and iso(origin + timedelta(minutes=minutes.value))
    return keys | {"faint": passage.faint}


def _sensor(wave: SensorWave) -> Json:
    lon = number(east_of(-180, wave.sensor.lon))
    return asdict(wave.sensor) | {"lon": lon} | _times("arrival", wave.arrival)


def _site(coast: Coast) -> Json:
    cover = coast.cover
    return {
        "site": coast.site.id,
        "name": coast.site.name,
        "country": coast.site.country,
        "threat_share": number(coast.threat_share),
        **_times("lead", coast.lead),
        "full_network_lead_min": coast.full_lead_min,
        "standing_gap": coast.standing_gap,
        "standing_gaps": [source.id for source in coast.gaps],
        "status": cover.status if cover else Status.UNKNOWN,
        **(ratio_keys(cover.ratio) if cover else {"ratio": None, "infinite": False}),
        "source": cover and cover.source.id,
        "relies_on": cover and cover.relies_on,
        "near": cover and cover.near,
        "delay_min": cover and number(cover.delay_min),
        "warning_min": cover and number(cover.warning_min),
        "by_cable": coast.by_cable,
        "not_modelled": coast.site.not_modelled,
    }
