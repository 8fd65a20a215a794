"""How soon a tsunami from each source would reach a sensor.

These are times of the wave. A buoy's message comes some minutes later, and a gauge's only when it
next transmits.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.threat import site_weights, threat_shares
from dartwatch.assessment.timeliness import full_network
from dartwatch.errors import DartwatchError
from dartwatch.table.model import Buoy, Sensor, Table

WITHIN_MIN = 10, 20, 30, 60

# Every DART buoy; those that work; those and the cabled sensors; and the tide gauges as well.
Sensing = Literal["full", "now", "at_sea", "at_sea_or_gauge"]


@dataclass(frozen=True)
class SourceCoverage:
    """The minutes from an earthquake at one source to its wave at the first sensor of each kind.

    `full_min` is at `full_sensor`, the first of all DART buoys, and `now_min` is at `sensor`, the
    first that works. Where the wave reaches none, the time is `math.inf` and the ID is None.
    `gauge` sends its readings every `transmit_min`. `threat_share` is None without rates.
    """

    id: str
    zone: str
    place: str
    lon: float | None
    lat: float | None
    threat_share: float | None
    full_min: float
    full_sensor: str | None
    now_min: float
    sensor: str | None
    cable_min: float
    cable: str | None
    gauge_min: float
    gauge: str | None
    transmit_min: float | None

    @property
    def lost_min(self) -> float:
        """How much later outages make the first reading at sea. Cables are assumed to work."""
        now, full = self.at_sea_min, min(self.full_min, self.cable_min)
        return now - full if now > full else 0.0

    @property
    def at_sea_min(self) -> float:
        """At the first working buoy or cabled sensor."""
        return min(self.now_min, self.cable_min)

    @property
    def at_sea_or_gauge_min(self) -> float:
        """At the first working sensor of any kind."""
        return min(self.at_sea_min, self.gauge_min)


@dataclass(frozen=True)
class Shares:
    """The shares of the sources, and of their threat, that are measured within each `WITHIN_MIN`.

    The mean is weighted by threat, if the table has rates. It is infinite if any wave is missed.
    """

    sources: dict[int, float]
    threat: dict[int, float] | None
    median_min: float
    mean_min: float


@dataclass(frozen=True, repr=False)
class Coverage:
    """Each chosen source's times, without the buoys `down` and the `silent_gauges`."""

    table: Table
    sources: tuple[SourceCoverage, ...]
    down: frozenset[str]
    silent_gauges: frozenset[str]

    def __repr__(self) -> str:
        median = self.shares().median_min
        return f"<Coverage of {len(self.sources)} sources: a median of {median:g} min to a buoy>"

    @property
    def threat_share(self) -> float | None:
        """These sources' share of the chosen coasts' threat. None without rates."""
        shares = [s.threat_share for s in self.sources if s.threat_share is not None]
        return sum(shares) if shares else None

    def shares(self, sensing: Sensing = "now") -> Shares:
        """How soon these sources are measured by those sensors."""
        minutes = np.array([getattr(source, f"{sensing}_min") for source in self.sources])
        threat = np.array([source.threat_share or 0.0 for source in self.sources])
        weights = threat if threat.any() else np.ones(len(minutes))

        def within(weights: Floats) -> dict[int, float]:
            return {n: float(np.average(minutes <= n, weights=weights)) for n in WITHIN_MIN}

        return Shares(
            sources=within(np.ones(len(minutes))),
            threat=within(threat) if threat.any() else None,
            median_min=float(np.median(minutes)),
            mean_min=float(np.average(minutes[weights > 0], weights=weights[weights > 0])),
        )

    def by_zone(self) -> dict[str, "Coverage"]:
        """Each zone's part, by the zone's ID."""
        return self._split({zone.id: zone.id for zone in self.table.zones})

    def by_ocean(self) -> dict[str, "Coverage"]:
        """Each ocean's part, by its name, if the table names oceans."""
        return self._split({zone.id: zone.ocean for zone in self.table.zones})

    def _split(self, group_of_zone: dict[str, str]) -> dict[str, "Coverage"]:
        groups: dict[str, list[SourceCoverage]] = {}
        for source in self.sources:
            groups.setdefault(group_of_zone[source.zone], []).append(source)
        return {name: replace(self, sources=tuple(own)) for name, own in groups.items() if name}


def has_arrivals(table: Table) -> bool:
    """Whether a table says when each wave reaches its buoys. Lead times are not enough."""
    return "buoy_arrival" in table.arrays


def gauge_works(gauge: Sensor, live: Collection[str] | None) -> bool:
    """Return whether a gauge is among the `live` IDs, or with none known, is not dormant."""
    return not gauge.dormant if live is None else gauge.id.lower() in live


def coverage_of(
    table: Table,
    settings: Settings,
    down: Collection[str] = (),
    live_gauges: Collection[str] | None = None,
) -> Coverage:
    """Return the coverage without the buoys `down`, for the chosen zones and sites.

    `live_gauges` are the IDs, in lower case, of the gauges that a feed shows alive.
    """
    if not has_arrivals(table):
        raise DartwatchError(
            f"the table {table.name} has no buoy_arrival_min, so it cannot say how soon a tsunami "
            "would be measured"
        )
    members, arrivals = full_network(table, settings), table.arrays["buoy_arrival"]
    works = np.array([buoy.id not in down for buoy in table.buoys], bool)
    gauges, gauge_arrivals = table.sensors_of("gauge")
    alive = np.array([gauge_works(gauge, live_gauges) for gauge in gauges], bool)
    weights = source_weights(table, settings)
    full = _first(table.buoys, arrivals, members)
    now = _first(table.buoys, arrivals, members & works)
    cable, gauge = _first(*table.sensors_of("cable")), _first(gauges, gauge_arrivals, alive)
    transmit_min = {gauge.id: gauge.transmit_min for gauge in gauges}
    sources = [
        SourceCoverage(
            id=source.id,
            zone=source.zone,
            place=source.place,
            lon=source.lon,
            lat=source.lat,
            threat_share=None if weights is None else float(weights[row]),
            full_min=full.minutes[row],
            full_sensor=full.ids[row],
            now_min=now.minutes[row],
            sensor=now.ids[row],
            cable_min=cable.minutes[row],
            cable=cable.ids[row],
            gauge_min=gauge.minutes[row],
            gauge=gauge.ids[row],
            transmit_min=transmit_min.get(gauge.ids[row] or ""),
        )
        for row, source in enumerate(table.sources)
    ]
    chosen = tuple(compress(sources, _chosen_sources(table, settings)))
    if not chosen:
        raise DartwatchError("no wave from these zones reaches these sites")
    silent = frozenset(gauge.id for gauge in compress(gauges, ~alive))
    return Coverage(table, chosen, frozenset(down), silent)


def source_weights(table: Table, settings: Settings) -> Floats | None:
    """Each source's share of the chosen coasts' threat, with the sites' weights. It needs rates."""
    if (threat := threat_shares(table)) is None:
        return None
    weights = threat @ (site_weights(table, settings) * _chosen_sites(table, settings))
    return np.asarray(weights / (weights.sum() or 1))


def _chosen_sites(table: Table, settings: Settings) -> Bools:
    named = table.choose_sites(settings.sites, settings.countries)
    return np.array([not named or site.id in named for site in table.sites])


def _chosen_sources(table: Table, settings: Settings) -> Bools:
    """Those in the named zones. If sites are named, those whose wave reaches one of them."""
    zones, sites = table.find_zones(settings.zones), _chosen_sites(table, settings)
    chosen = np.array([not zones or source.zone in zones for source in table.sources])
    if not sites.all() and "site_arrival" in table.arrays:
        chosen &= np.isfinite(table.arrays["site_arrival"][:, sites]).any(axis=1)
    return chosen


class _Firsts(NamedTuple):
    minutes: list[float]
    ids: list[str | None]


def _first(
    sensors: Sequence[Buoy | Sensor], arrivals: Floats, counted: Bools | bool = True
) -> _Firsts:
    """For each source, the time at the first of the `counted` sensors, and that sensor's ID."""
    never = np.full((len(arrivals), 1), math.inf, np.float32)  # first, so that it wins ties
    times = np.hstack([never, np.where(counted & np.isfinite(arrivals), arrivals, never)])
    ids = [None, *(sensor.id for sensor in sensors)]
    return _Firsts(times.min(axis=1).tolist(), [ids[n] for n in times.argmin(axis=1).tolist()])
