"""What the network will see of one earthquake: which buoys, when, and how far ahead of the coasts.

Every time is that of the source nearest the epicentre, in minutes after the earthquake. Its range
is over all the sources of the rupture.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.assessment.cells import first_cable_min
from dartwatch.assessment.coverage import gauge_works
from dartwatch.assessment.network import Layout, Network
from dartwatch.assessment.quake_rupture import Rupture
from dartwatch.assessment.result import Report
from dartwatch.assessment.rule import RED
from dartwatch.assessment.settings import Status
from dartwatch.assessment.timeliness import reading_min
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import BuoyState, State
from dartwatch.table.model import Sensor, SensorKind, Site, Source, Table

MOST_COASTS = 10
CLEAR_OF_NOISE = 5  # times a buoy's RMS noise
_USUAL_NOISE_MM = 1.0  # for a table that does not say
_TABLE_SLIP_M = 4
# The solver's Earth is rigid and its water incompressible, so real crests come later than its own:
# by 15 to 20 min across the Pacific (Inazu and Saito, 2013), which is 1% or a little more.
REAL_CREST_DELAY = 1.01
_NEEDED = ("buoy_arrival", "buoy_peak", "buoy_height", "site_arrival", "site_height")


@dataclass(frozen=True)
class Minutes:
    """A time, with the least and the most that any part of the rupture gives."""

    value: float
    least: float
    most: float


@dataclass(frozen=True)
class BuoyWave:
    """The wave as it passes one buoy.

    `state` is unknown for a buoy that works far from where the table has it. `reading_min` is when
    the buoy has its reading: the arrival, or the end of the data under `wait_for_data`.
    """

    buoy: BuoyState
    state: State
    arrival: Minutes
    peak: Minutes
    reading_min: float
    height_m: float  # rough, and only to be set beside the noise

    @property
    def working(self) -> bool:
        """Return whether the buoy is known to work."""
        return self.state in (State.UP, State.LATE)

    @property
    def faint(self) -> bool:
        """Return whether the wave is likely too small to tell from the buoy's noise."""
        return 1000 * self.height_m < CLEAR_OF_NOISE * (self.buoy.buoy.noise_mm or _USUAL_NOISE_MM)


@dataclass(frozen=True)
class SensorWave:
    """The wave as it reaches a cabled sensor or a tide gauge."""

    sensor: Sensor
    arrival: Minutes


@dataclass(frozen=True)
class CoastCover:
    """How today's outages bear on one coast, at the worst of the rupture's sources.

    `source`, `relies_on` and `near` go with the worst ratio. The two times go with the worst
    colour.
    """

    status: Status
    ratio: float
    source: Source
    relies_on: str | None
    near: bool
    delay_min: float
    warning_min: float


@dataclass(frozen=True)
class Coast:
    """One coast that the wave reaches, and what the buoys can do for it.

    `lead` runs from the first reading to the wave, and is negative if the wave comes first. It is
    None if no sensor is known to read the wave; `by_cable` says that one of its own country's
    cabled sensors is first. `cover` is None for a standing gap, and while no buoy's state is known.
    `gaps` are the rupture's sources that even the full network cannot cover.
    """

    site: Site
    threat_share: float | None
    lead: Minutes | None
    full_lead_min: float | None
    by_cable: bool
    cover: CoastCover | None
    gaps: tuple[Source, ...]
    standing_gap: bool


@dataclass(frozen=True, eq=False)
class QuakeView:
    """The answer for one earthquake: sensors in order of arrival, and coasts by their threat.

    `unreached` are the sites that were asked for, and to which the table has no wave.
    """

    report: Report
    rupture: Rupture
    passages: tuple[BuoyWave, ...]
    coasts: tuple[Coast, ...]
    unreached: tuple[Site, ...]
    cables: tuple[SensorWave, ...]
    gauges: tuple[SensorWave, ...]

    @property
    def first_in_full(self) -> BuoyWave | None:
        """Return the buoy that would have the first reading if none were down."""
        return _first(self.passages)

    @property
    def first(self) -> BuoyWave | None:
        """Return the buoy that has the first reading, among those known to work."""
        return _first([passage for passage in self.passages if passage.working])

    @property
    def first_clear(self) -> BuoyWave | None:
        """Return the first working buoy at which the wave should stand out of the noise."""
        return _first([p for p in self.passages if p.working and not p.faint])

    @property
    def missed(self) -> tuple[BuoyWave, ...]:
        """Return the buoys that would have a reading before the first, but are down or unknown."""
        limit = self.first.reading_min if self.first else math.inf
        return tuple(passage for passage in self.passages if passage.reading_min < limit)

    @property
    def delay_min(self) -> float | None:
        """Return how much later the first reading comes than with every buoy up."""
        if self.first is None or self.first_in_full is None:
            return None
        return self.first.reading_min - self.first_in_full.reading_min


def _first(passages: Sequence[BuoyWave]) -> BuoyWave | None:
    return min(passages, key=lambda passage: passage.reading_min, default=None)


def quake_view(
    report: Report, rupture: Rupture, sites: Sequence[str] = (), most: int | None = MOST_COASTS
) -> QuakeView:
    """Return a rupture's wave at the report's buoys, and at the `most` coasts it threatens most.

    With `sites`, the coasts are all those named instead. `most` also limits cables and gauges.
    """
    table = report.network.table
    if lacking := [name for name in _NEEDED if name not in table.arrays]:
        raise DartwatchError(
            f"the table {table.name} has no {' or '.join(lacking)}, so it cannot follow a wave; "
            "build it from a recipe, or import it --like a table that has all its sites"
        )
    wave = _Wave(report, rupture)
    passages = wave.passages()
    named = table.find_sites(sites) or report.network.sites
    columns = [c for c in wave.sites_by_threat() if not named or table.sites[c].id in named]
    coasts = (wave.coast(column, passages) for column in columns[: None if sites else most])
    unreached = (s for c, s in enumerate(table.sites) if s.id in named and c not in columns)
    live = report.observation.live_gauges
    gauges = [g for g in wave.at_sensors("gauge") if gauge_works(g.sensor, live)]
    sensors = tuple(wave.at_sensors("cable")[:most]), tuple(gauges[:most])
    return QuakeView(report, rupture, passages, tuple(coasts), tuple(unreached), *sensors)


class _Wave:
    """The rupture's rows of the table, read under the report's settings and states."""

    def __init__(self, report: Report, rupture: Rupture) -> None:
        self._report, self._network, self._rupture = report, report.network, rupture
        ids = [source.id for source in rupture.sources]
        self._part: Table = self._network.table.select(source=ids)
        self._nearest_first = [self._part.ids("source").index(source) for source in ids]
        self._in_rupture = np.array([source.id in ids for source in self._network.table.sources])
        settings = self._network.settings
        settings = replace(settings, sites=(), zones=(), countries=())
        self._own = Network(self._part, settings, Layout.of(self._part, settings))  # every coast
        self._covered: Bools = np.zeros((len(ids), len(self._part.sites)), bool)
        self._covered[self._own.cells.source, self._own.cells.site] = True
        self._cable_min = first_cable_min(self._part, settings)
        readings = reading_min(self._part, settings)
        assert readings is not None
        self._readings = readings

    def passages(self) -> tuple[BuoyWave, ...]:
        """Return each buoy of the network that the wave reaches, in order of arrival."""
        arrays = self._part.arrays
        heights = arrays["buoy_height"] * self._rupture.slip_m / _TABLE_SLIP_M
        peaks = arrays["buoy_peak"]  # an older table has only this, which may be a later crest
        if "buoy_crest" in arrays:
            peaks = np.round(REAL_CREST_DELAY * arrays["buoy_crest"])
        passages = []
        for column, buoy in zip(self._network.members, self._network.buoys, strict=True):
            arrival, peak, reading = (
                self._minutes(times[:, column])
                for times in (arrays["buoy_arrival"], peaks, self._readings)
            )
            if arrival and peak and reading:
                seen = self._report.buoys[buoy.id]
                height_m = float(np.nansum(heights[:, column]))
                passages.append(BuoyWave(seen, seen.shown, arrival, peak, reading.value, height_m))
        return tuple(sorted(passages, key=lambda each: (each.arrival.value, each.peak.value)))

    def sites_by_threat(self) -> list[int]:
        """Return the columns of the sites that the wave reaches, the most threatened first."""
        arrays = self._part.arrays
        rates = arrays.get("rate", np.ones(len(self._part.sources)))
        threat = np.nansum(rates[:, None] * arrays["site_height"].astype(float) ** 2, axis=0)
        reached = np.asarray(np.isfinite(arrays["site_arrival"]).any(axis=0))
        return [int(column) for column in np.argsort(-threat, kind="stable") if reached[column]]

    def at_sensors(self, kind: SensorKind) -> list[SensorWave]:
        """Return each cable or gauge that the wave reaches, in order of arrival."""
        sensors, arrivals = self._part.sensors_of(kind)
        times = zip(sensors, map(self._minutes, arrivals.T), strict=True)
        waves = [SensorWave(sensor, arrival) for sensor, arrival in times if arrival]
        return sorted(waves, key=lambda each: each.arrival.value)

    def coast(self, column: int, passages: Sequence[BuoyWave]) -> Coast:
        """Return what the network can do for the site in this column."""
        arrivals, threat = self._part.arrays["site_arrival"][:, column], self._network.threat
        cable, covered = self._cable_min[:, column], self._covered[:, column]
        by_buoy = self._first_min({passage.buoy.id for passage in passages if passage.working})
        in_full = self._first_min({passage.buoy.id for passage in passages})
        lead = self._minutes(arrivals - np.minimum(by_buoy, cable))
        full_lead = self._minutes(arrivals - np.minimum(in_full, cable))
        return Coast(
            site=self._part.sites[column],
            threat_share=None if threat is None else float(threat[self._in_rupture, column].sum()),
            lead=lead,
            full_lead_min=full_lead.value if full_lead else None,
            by_cable=bool((cable < by_buoy)[self._nearest_first[0]]),
            cover=self._cover(column) if covered.any() and self._report.sighted else None,
            gaps=tuple(compress(self._part.sources, ~covered)),
            standing_gap=not covered.any(),
        )

    def _first_min(self, buoys: set[str]) -> Floats:
        readings = self._readings[:, [buoy.id in buoys for buoy in self._part.buoys]]
        return np.asarray(np.fmin.reduce(readings, axis=1, initial=np.inf))

    def _cover(self, column: int) -> CoastCover:
        network, seen = self._own, self._report.observation
        cells = network.cells[network.cells_at(column)]
        outages = network.masks([seen.down, seen.down | seen.unknown])
        rungs, readings = cells.errors.rungs(outages), cells.readings.best(outages)
        ratios, delays = cells.ratios(cells.errors.value[rungs]), cells.delay_min(readings[0])
        colours, feared = network.rule.source_colours(ratios, cells.delay_colours(readings))
        worst, latest = ratios[0].argmax(), np.lexsort([delays, colours])[-1]
        return CoastCover(
            status=Status.of(colours.max(), RED if seen.blind else feared.max()),
            ratio=float(ratios[0, worst]),
            source=self._part.sources[cells.source[worst]],
            relies_on=network.buoy_id(cells.errors.buoy[rungs[0, worst]]),
            near=bool(cells.near[worst]),
            delay_min=float(delays[latest]),
            warning_min=float(cells.warning_min[latest]),
        )

    def _minutes(self, by_source: Floats) -> Minutes | None:
        """Return the time from the nearest source that sends a wave, and the range over all."""
        times = [float(time) for time in by_source[self._nearest_first] if np.isfinite(time)]
        return Minutes(times[0], min(times), max(times)) if times else None
