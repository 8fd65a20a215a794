"""What a table holds. NaN in an array means that no wave arrives, or that nothing is known."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError, suggest
from dartwatch.reading.names import buoy_ids, key
from dartwatch.table.countries import countries_of, country_key, is_in
from dartwatch.table.names import source_name

CELL_LIMIT = 100_000_000
ROW_LIMIT = 100_000

SensorKind = Literal["cable", "gauge"]


@dataclass(frozen=True)
class Source:
    """A stretch of trench, 100 km long, on which the simulated earthquakes are centred."""

    id: str
    zone: str
    lon: float | None = None
    lat: float | None = None
    place: str = ""  # such as "off Sand Point"


@dataclass(frozen=True)
class Buoy:
    """A station that measures the wave. A candidate is no part of the full network."""

    id: str
    name: str = ""
    owner: str = ""
    lon: float | None = None
    lat: float | None = None
    candidate: bool = False
    noise_mm: float | None = None  # what the trials took for its RMS noise
    programme: str = ""  # another name that its owner goes by, such as "DART 4G"
    note: str = ""  # a sentence on a threat that it is there for, and that the table lacks

    @property
    def title(self) -> str:
        """Its ID and its name."""
        return f"{self.id} {self.name}".strip()

    def belongs_to(self, owner: str) -> bool:
        """Return whether each word of `owner` is a word of its owner's or its programme's name."""
        words = key(f"{self.owner} {self.programme}").split("-")
        return bool(key(owner)) and all(word in words for word in key(owner).split("-"))


@dataclass(frozen=True)
class Site:
    """A coast that needs forecasts, at the offshore point that stands for it."""

    id: str
    name: str
    lon: float | None = None
    lat: float | None = None
    country: str = ""
    not_modelled: str = ""  # a sentence on a known threat that the table lacks


@dataclass(frozen=True)
class Sensor:
    """A cabled pressure sensor or a tide gauge. It has arrival times, and no forecast error."""

    id: str
    name: str
    kind: SensorKind
    lon: float
    lat: float
    country: str = ""  # a cable counts for the sites of this country
    transmit_min: float | None = None  # how often it sends its readings
    dormant: bool = False  # silent when it was listed, so it counts only if a feed shows it alive


@dataclass(frozen=True)
class Zone:
    """A trench, or a part of one: the sources that are watched together."""

    id: str
    name: str
    ocean: str = ""  # the name of its basin, such as "Pacific"


NO_ZONE = Zone("all", "All sources")  # the one zone of a table that was imported without any

# Each array's axes, units and meaning. Only the first is required.
ARRAYS = {
    "rmse": (("source", "buoy", "site"), "m", "RMSE of the forecast at the site from the buoy"),
    "rmse_se": (("source", "buoy", "site"), "m", "standard error of the RMSE"),
    "lead": (("source", "buoy", "site"), "min", "from arrival at the buoy to arrival at the site"),
    "seismic_rmse": (("source", "site"), "m", "RMSE of the forecast that uses no buoy"),
    "site_height": (("source", "site"), "m", "largest wave at the site, for 4 m of slip"),
    "site_arrival": (("source", "site"), "min", "arrival at the site, after the earthquake"),
    "buoy_height": (("source", "buoy"), "m", "largest wave at the buoy, for 4 m of slip"),
    "buoy_arrival": (("source", "buoy"), "min", "arrival at the buoy, after the earthquake"),
    "buoy_peak": (("source", "buoy"), "min", "first large peak at the buoy, which the fit uses"),
    "buoy_crest": (("source", "buoy"), "min", "first crest at the buoy, after the earthquake"),
    "sensor_arrival": (("source", "sensor"), "min", "arrival at the sensor, after the earthquake"),
    "rate": (("source",), "1", "rate of earthquakes, relative to the other sources"),
}


@dataclass(frozen=True)
class Provenance:
    """Where a table's numbers come from. An imported table has no recipe."""

    origin: str
    version: str
    recipe: str = ""
    inputs: str = ""
    protocol: str = ""
    metric: str = "height"
    minutes: int = 0
    draws: int = 0
    seed: int = 0
    scheme: int = 1  # of the simulation; numbers from two schemes are not mixed
    borrowed: str = ""  # lines that say which numbers came from another table


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Forecast errors for each source, buoy and site. `arrays` has the keys of `ARRAYS`."""

    name: str
    sources: tuple[Source, ...]
    buoys: tuple[Buoy, ...]
    sites: tuple[Site, ...]
    zones: tuple[Zone, ...]
    provenance: Provenance
    arrays: Mapping[str, Floats] = field(repr=False)
    location: str = ""  # what to give `--table` for it
    sensors: tuple[Sensor, ...] = field(default=(), repr=False)

    def __repr__(self) -> str:
        sizes = f"{len(self.sources)} sources, {len(self.buoys)} buoys, {len(self.sites)} sites"
        return f"<Table {self.name}: {sizes}>"

    @property
    def rmse(self) -> Floats:
        """The forecast error, as `[source, buoy, site]`."""
        return self.arrays["rmse"]

    def lead_min(self) -> Floats | None:
        """Return the minutes from the wave at each buoy to the wave at each site, if known."""
        if "lead" in self.arrays or not {"buoy_arrival", "site_arrival"} <= self.arrays.keys():
            return self.arrays.get("lead")
        return self.arrays["site_arrival"][:, None, :] - self.arrays["buoy_arrival"][:, :, None]

    def sensors_of(self, kind: SensorKind) -> tuple[tuple[Sensor, ...], Floats]:
        """Return the cables or the gauges, and their arrivals as `[source, sensor]`."""
        columns = [column for column, sensor in enumerate(self.sensors) if sensor.kind == kind]
        arrivals = self.arrays.get("sensor_arrival", np.empty((len(self.sources), 0), np.float32))
        return tuple(self.sensors[column] for column in columns), arrivals[:, columns]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the arrays and of the IDs that they are about."""
        about = [(s.id, s.zone) for s in self.sources], [s.id for s in self.sites]
        digest = hashlib.sha256(repr((about, [(b.id, b.candidate) for b in self.buoys])).encode())
        if self.sensors:  # countries decide which sites a cable counts for
            sensors = [(s.id, s.kind, s.country) for s in self.sensors]
            digest.update(repr((sensors, [s.country for s in self.sites])).encode())
        for name in sorted(self.arrays):
            for part in np.array_split(self.arrays[name], 16):  # so as to copy little at a time
                digest.update(np.nan_to_num(part, nan=-1).tobytes())
        return digest.hexdigest()[:16]

    def find_buoys(self, typed: Iterable[object] | str | int) -> tuple[str, ...]:
        """Return the IDs of the buoys that a user typed. An unknown one is refused."""
        known = {buoy.id: buoy.id for buoy in self.buoys}
        return tuple(self._find("buoy", name, known) for name in buoy_ids(typed))

    def owned_by(self, owner: str) -> frozenset[str]:
        """Return the IDs of an owner's buoys. A name that fits no owner is refused."""
        owned = frozenset(buoy.id for buoy in self.buoys if buoy.belongs_to(owner))
        if not owned:
            owners = ", ".join(sorted({buoy.owner for buoy in self.buoys} - {""})) or "none"
            raise DartwatchError(f"no buoy belongs to {owner!r}; the table's owners are: {owners}")
        return owned

    def find_sites(self, typed: Iterable[str]) -> tuple[str, ...]:
        """Return the IDs of sites that a user gave by ID, by name, or by name and country."""
        return tuple(dict.fromkeys(self._find("site", key(name), self._site_ids) for name in typed))

    @cached_property
    def _site_ids(self) -> dict[str, str]:
        with_country = {key(f"{site.name} {site.country}"): site.id for site in self.sites}
        return with_country | _spellings(self.sites)

    def find_countries(self, typed: Iterable[str]) -> tuple[str, ...]:
        """Return the table's names for the countries or territories that a user typed."""
        known = self._countries
        return tuple(dict.fromkeys(self._find("country", country_key(n), known) for n in typed))

    @cached_property
    def _countries(self) -> Mapping[str, str]:
        return countries_of(site.country for site in self.sites)

    def choose_sites(self, sites: Iterable[str], countries: Iterable[str]) -> tuple[str, ...]:
        """Return the IDs of these sites, and of those in these countries and their territories."""
        named = self.find_countries(countries)
        of_countries = (s.id for s in self.sites if any(is_in(s.country, name) for name in named))
        return tuple(dict.fromkeys((*self.find_sites(sites), *of_countries)))

    def find_zones(self, typed: Iterable[str]) -> tuple[str, ...]:
        """Return the IDs of zones that a user gave by ID or name."""
        known = _spellings(self.zones)
        return tuple(dict.fromkeys(self._find("zone", key(name), known) for name in typed))

    def find_source(self, typed: str) -> str:
        """Return the ID of a source in any of NOAA's spellings."""
        return self._find("source", source_name(typed), {s.id: s.id for s in self.sources})

    def _find(self, kind: str, name: str, known: Mapping[str, str]) -> str:
        if name not in known:
            hint = suggest(name, dict.fromkeys(known.values()))
            raise DartwatchError(f"the table {self.name} has no {kind} {name!r}{hint}")
        return known[name]

    def select(self, **ids: Collection[str]) -> "Table":
        """Return the table with only these `source`, `buoy`, `site` or `sensor` IDs."""
        return self.take(
            **{axis: [i for i, n in enumerate(self.ids(axis)) if n in ids[axis]] for axis in ids}
        )

    def ids(self, axis: str) -> list[str]:
        """Return the IDs along an axis of the arrays, such as `buoy`."""
        return [row.id for row in getattr(self, f"{axis}s")]

    def take(self, **kept: Sequence[int]) -> "Table":
        """Return the same as `select`, by the numbers of the rows."""
        rows = {axis: getattr(self, f"{axis}s") for axis in kept}
        arrays = dict(self.arrays)
        for name in arrays:
            for position, axis in enumerate(ARRAYS[name][0]):
                if axis in kept:
                    arrays[name] = arrays[name].take(kept[axis], position)
        parts: dict[str, Any] = {f"{a}s": tuple(rows[a][i] for i in kept[a]) for a in kept}
        return replace(self, arrays=arrays, **parts)

    def with_buoys_of(self, other: "Table") -> "Table":
        """Add the buoys of a table with the same sources and sites, in place of any namesakes."""
        kept = self.select(buoy={b.id for b in self.buoys} - {b.id for b in other.buoys})
        arrays = {
            name: np.concatenate([array, other.arrays[name]], axis=1)
            if "buoy" in ARRAYS[name][0]
            else array
            for name, array in kept.arrays.items()
        }
        return replace(self, buoys=(*kept.buoys, *other.buoys), arrays=arrays)


def _spellings(rows: Sequence[Site | Zone]) -> dict[str, str]:
    """Return the ID for each name and ID. An ID wins over another row's name."""
    return {key(row.name): row.id for row in rows} | {key(row.id): row.id for row in rows}


def check_size(sources: int, buoys: int, sites: int, sensors: int = 0) -> None:
    """Refuse a table that is too large, before any memory is taken for it."""
    if sensors > ROW_LIMIT or sources * sensors > CELL_LIMIT:
        raise DartwatchError(
            f"{sources:,} sources × {sensors:,} sensors is over the limit of {CELL_LIMIT:,} times, "
            f"or {ROW_LIMIT:,} sensors"
        )
    if sources * max(buoys, 1) * sites > CELL_LIMIT or max(sources, buoys, sites) > ROW_LIMIT:
        raise DartwatchError(
            f"{sources:,} sources × {buoys:,} buoys × {sites:,} sites is over the limit of "
            f"{CELL_LIMIT:,} RMSEs, or {ROW_LIMIT:,} of one kind"
        )
