"""A recipe made concrete: its inputs read, its sources found, and its buoys and sites placed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy import ndimage

from dartwatch.arrays import Bools, Floats
from dartwatch.errors import DartwatchError, about, suggest
from dartwatch.geo import position
from dartwatch.reading.names import key
from dartwatch.reading.toml import listed
from dartwatch.simulation.ambient import Ambient, noise_level_m
from dartwatch.simulation.bathymetry import SIGN_HINT, read_grid
from dartwatch.simulation.geography import convergence_mm_yr, place_at
from dartwatch.simulation.grid import SHORE_KM, Grid
from dartwatch.simulation.inputs import checksum, find_input
from dartwatch.simulation.recipe import AmbientFile, Recipe, SourceEntry
from dartwatch.simulation.records import read_ambient
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sensors import read_sensors
from dartwatch.simulation.sources import Fault, central_sources, group_of, read_faults
from dartwatch.simulation.traces import traced_faults
from dartwatch.table.model import Buoy, Sensor, Site, Source, Zone
from dartwatch.table.names import title_of
from dartwatch.table.netcdf import SHIPPED, locate

USUAL_COUPLING = 0.5  # for a source that a recipe's [coupling] leaves out

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class BasinModel:
    """One basin, with the six faults around each of its central sources."""

    name: str
    grid: Grid
    minutes: int
    groups: Mapping[str, tuple[Fault, ...]]

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        """Every unit source that some group needs, each once."""
        return tuple(dict.fromkeys(fault for six in self.groups.values() for fault in six))

    @cached_property
    def stirred(self) -> Bools:
        """The water that these sources' waves can reach."""
        bodies = ndimage.label(self.grid.depth_m > 0)[0]
        windows = (self.grid.around(*f.centre, f.length_km) for f in self.faults)
        touched = {int(body) for window in windows for body in set(bodies[window].ravel())}
        return np.isin(bodies, list(touched - {0}))

    def reaches(self, point: Point) -> bool:
        """Return whether these sources' waves can get to a point."""
        return self.grid.holds(*point) and bool(self.stirred[self.grid.nearest(*point)])

    def has(self, sensor: Sensor) -> bool:
        """Return whether a sensor stands in or beside this basin's open sea."""
        return self.grid.sea_near(sensor.lon, sensor.lat) is not None


class ResolvedRecipe:
    """Turns a recipe's names and paths into grids, faults and points.

    Everything that can be wrong with a recipe is found here, before any long work starts.
    """

    def __init__(self, recipe: Recipe, runner: Runner) -> None:
        self.recipe = recipe
        wanted = {"bathymetry": recipe.bathymetry, "unit sources": recipe.unit_sources}
        specs = {name: spec for name, spec in wanted.items() if spec}
        files = {n: find_input(n, spec, runner.inputs, runner.cache) for n, spec in specs.items()}
        self.model_checksums = [f"{specs[n].sha256 or checksum(f)} {n}" for n, f in files.items()]
        self.faults = read_faults(files["unit sources"]) if recipe.unit_sources else {}
        self.traced = traced_faults(recipe)
        for zone, faults in self.traced.items():
            if (code := min(faults)[:2]) in {name[:2] for name in self.faults}:
                raise DartwatchError(f"zone {zone}: other sources begin with {code}; set its code")
            self.faults |= faults
        self.grids = {
            name: read_grid(files["bathymetry"], recipe.bathymetry, basin)
            for name, basin in recipe.basins.items()
        }

    @cached_property
    def sources(self) -> tuple[Source, ...]:
        """The central sources, zone by zone."""
        sources: dict[str, Source] = {}
        for zone, spec in self.recipe.zones.items():
            ranges = spec.sources or [f"{min(self.traced[zone])}-{max(self.traced[zone])}"]
            with about(f"zone {zone}"):
                names = central_sources(ranges, self.faults)
            for name in names:
                if name in sources:
                    raise DartwatchError(f"{name} is in two zones, {sources[name].zone} and {zone}")
                lon, lat = self.faults[name].centre
                place = self._said_of(name).place or place_at(lon, lat)
                sources[name] = Source(name, zone, round(lon, 4), round(lat, 4), place)
        for name in self.recipe.sources or {}:
            if not group_of(name, self.faults):
                hint = suggest(name, sources)
                raise DartwatchError(f"sources.{name}: there is no such central source{hint}")
        if sum(map(self._is_on_land, sources.values())) > 0.75 * len(sources):
            raise DartwatchError(
                "the sources lie on land; if they are placed right, the bathymetry is upside down, "
                f"so {SIGN_HINT}"
            )
        return tuple(sources.values())

    def _is_on_land(self, source: Source) -> bool:
        grid, point = self.grids[self.recipe.basin_of(source.zone)], point_of(source)
        return grid.holds(*point) and not grid.depth_m[grid.nearest(*point)]

    @property
    def zones(self) -> tuple[Zone, ...]:
        """The zones, each with a name to show."""
        return tuple(
            Zone(name, spec.name or title_of(name), title_of(self.recipe.basin_of(name)))
            for name, spec in self.recipe.zones.items()
        )

    @cached_property
    def basins(self) -> tuple[BasinModel, ...]:
        """The basins that hold a source."""
        basins = []
        for name, spec in self.recipe.basins.items():
            inside = [s.id for s in self.sources if self.recipe.basin_of(s.zone) == name]
            groups = {source: group_of(source, self.faults) or () for source in inside}
            basin = BasinModel(name, self.grids[name], round(60 * spec.hours), groups)
            if outside := [f.name for f in basin.faults if not basin.grid.holds(*f.centre)]:
                raise DartwatchError(f"the unit source {outside[0]} is outside the basin {name}")
            if groups:
                basins.append(basin)
        return tuple(basins)

    @cached_property
    def sites(self) -> tuple[Site, ...]:
        """The sites, each at its point at sea."""
        sites = []
        for name, spec in self.recipe.sites.items():
            what = f"site {name}"
            if spec.harbour:
                grid = self._grid_around(spec.harbour, what)
                with about(what):
                    point = grid.offshore_point(*spec.harbour, spec.depth_m)
            else:
                assert spec.lon is not None and spec.lat is not None
                point = spec.lon, spec.lat
            self.check_at_sea(point, what)
            said = spec.model_dump(include={"country", "not_modelled"}, exclude_none=True)
            sites.append(Site(name, spec.name or title_of(name), *point, **said))
        return tuple(sites)

    @cached_property
    def buoys(self) -> tuple[Buoy, ...]:
        """The buoys, each checked to lie at sea."""
        buoys = []
        for name, spec in self.recipe.buoys.items():
            self.check_at_sea((spec.lon, spec.lat), f"buoy {name}")
            said = spec.model_dump(exclude={"noise_mm", "ambient", "surrogate"}, exclude_none=True)
            buoys.append(Buoy(name, **said))
        return tuple(buoys)

    @cached_property
    def sensors(self) -> tuple[Sensor, ...]:
        """The listed sensors that stand by the sea of some basin. A later list replaces an ID."""
        sensors: dict[str, Sensor] = {}
        for spec in self.recipe.sensors or ():
            path = locate(spec.path, ".csv")
            placed = [s for s in read_sensors(path, spec) if any(b.has(s) for b in self.basins)]
            if not placed and path.parent != SHIPPED:
                raise DartwatchError(f"{path}: no sensor is within {SHORE_KM} km of a basin's sea")
            sensors |= {sensor.id.lower(): sensor for sensor in placed}
        # A cable counts for the sites of its country, however the list spells that.
        spelled = {key(site.country): site.country for site in self.sites}
        return tuple(
            replace(s, country=spelled.get(key(s.country), s.country)) for s in sensors.values()
        )

    def ambients(self) -> dict[str, Ambient]:
        """Return what each buoy records when there is no tsunami."""
        read = cache(read_ambient)
        ambients: dict[str, Ambient] = {}
        for name in self.recipe.buoys:
            noise = self.recipe.noise_of(name)
            if isinstance(noise, AmbientFile):
                ambients[name] = read(noise.path, noise.time_column, noise.height_column)
            elif isinstance(noise, str):
                ambients[name] = noise_level_m(noise)
            else:
                ambients[name] = noise / 1000
        return ambients

    def rates(self) -> Floats:
        """Return each source's rate: its own, else its zone's, else convergence times coupling."""
        coupling: dict[str, float] = {}
        for sources, share in (self.recipe.coupling or {}).items():
            with about("coupling"):
                coupling |= dict.fromkeys(central_sources(listed(sources), self.faults), share)
        usual = USUAL_COUPLING if self.recipe.coupling else 1
        rates = [
            self._said_of(source.id).rate
            or self.recipe.zones[source.zone].rate
            or convergence_mm_yr(*point_of(source)) * coupling.get(source.id, usual)
            for source in self.sources
        ]
        return np.array(rates, np.float32)

    def _said_of(self, source: str) -> SourceEntry:
        return (self.recipe.sources or {}).get(source, SourceEntry())

    def checksums(self) -> str:
        """Return a line for each input file, for the table's provenance."""
        records = dict.fromkeys(b.ambient.path for b in self.recipe.buoys.values() if b.ambient)
        return "\n".join(
            self.model_checksums + [f"{checksum(path)} {path.name}" for path in records]
        )

    def check_at_sea(self, point: Point, what: str) -> None:
        """Refuse a point on land or outside every basin, calling it `what`."""
        self._grid_around(point, what).point(*point, what)

    def _grid_around(self, point: Point, what: str) -> Grid:
        """Return the grid that holds a point farthest from its edges."""

        def margin(grid: Grid) -> float:
            (row, column), (rows, columns) = grid.index(*point), grid.depth_m.shape
            return min(row, rows - row, column, columns - column)

        grid = max(self.grids.values(), key=margin)
        if not grid.holds(*point):
            raise DartwatchError(f"{what} at {position(*point)} is outside every basin")
        return grid


def point_of(place: Source | Buoy | Site) -> Point:
    """Return the position of a source, buoy or site that is known to have one."""
    assert place.lon is not None and place.lat is not None
    return place.lon, place.lat
