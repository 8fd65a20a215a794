"""A recipe: everything that decides a table's numbers, in one TOML file."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from dartwatch.errors import DartwatchError, about, suggest
from dartwatch.reading.geojson import read_line
from dartwatch.reading.locations import local_path
from dartwatch.reading.names import buoy_id, key
from dartwatch.reading.positions import point
from dartwatch.reading.toml import (
    BuoyId,
    BuoyIds,
    Key,
    Keys,
    Line,
    LocalPath,
    Lower,
    Section,
    lenient,
    listed,
    lower_keys,
    read_toml,
    validate,
)
from dartwatch.table.model import SensorKind, Table
from dartwatch.table.names import source_name
from dartwatch.table.netcdf import SHIPPED, load_table, locate

EXTENDS_LIMIT = 10
COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
# The one spelling of a name, in each part of a recipe that lists things by name.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    "basins": key,
    "zones": key,
    "sites": key,
    "buoys": buoy_id,
    "sources": source_name,
}

Protocol = Literal["1", "2", "4", "matched"]
Metric = Literal["height", "energy", "correlation"]
Longitude = Annotated[float, Field(ge=-180, le=360), AfterValidator(lambda x: round(x % 360, 6))]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Rate = Annotated[float, Field(ge=1e-9, le=1e9)]
_FromDigits = BeforeValidator(lambda value: int(value) if str(value).isdecimal() else value)


class Input(Section):
    """Says where an input file is: at `path`, found by its checksum, or downloaded from `url`."""

    path: LocalPath | None = None
    sha256: Annotated[str, Lower, Field(pattern="^[0-9a-f]{64}$")] | None = None
    url: str | None = None

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if self.path is None and self.sha256 is None:
            raise ValueError("give a path, or a sha256")
        return self


class Bathymetry(Input):
    """The file of depths, and the size in degrees of the cells to simulate on."""

    variable: str | None = None
    lon: str | None = None
    lat: str | None = None
    positive: Annotated[Literal["up", "down"], Lower] | None = None
    resolution: float = Field(0.1, gt=0, le=5)


class Trials(Section):
    """How forecasts are made and scored, and how many earthquakes are drawn for each source."""

    protocol: Annotated[Protocol, Lower] = "4"
    minutes: Annotated[Literal[1, 11, 21], _FromDigits] = 21
    metric: Annotated[Metric, Lower] = "height"
    seismic_baseline: bool = True
    draws: int = Field(4000, ge=20, le=1_000_000)
    seed: int = Field(1, ge=0, lt=2**31)


class Basin(Section):
    """A box of ocean, and how long waves are followed in it."""

    west: float = Field(ge=-180, le=360)
    east: float = Field(ge=-180, le=360)
    south: float = Field(ge=-80, le=80)
    north: float = Field(ge=-80, le=80)
    hours: float = Field(gt=4, le=72)

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if self.north <= self.south or self.east == self.west:
            raise ValueError("north must be above south, and east must differ from west")
        return self


def _point(value: Any) -> tuple[float, float]:
    return point(",".join(map(str, listed(value))))


def _trace(value: Any, info: ValidationInfo) -> Any:
    """Return the points of a GeoJSON file, or of a list, without their heights."""
    if isinstance(value, str):
        try:
            return read_line(local_path(value, (info.context or {}).get("folder", Path())))
        except DartwatchError as error:
            raise ValueError(str(error)) from None
    points = [listed(position) for position in listed(value)]
    # If only some have a third number, it comes from a decimal comma.
    return [p[:2] for p in points] if all(len(p) == 3 for p in points) else points


def _compass(value: Any) -> str:
    word = key(str(value)).replace("-", "")
    if word not in COMPASS:
        raise DartwatchError(f"should be one of {', '.join(COMPASS)}")
    return word


def _sensor_list(path: Path) -> Path:
    """Return the bare name of a shipped list, or else the path."""
    return Path(path.name) if (SHIPPED / f"{path.name.lower()}.csv").exists() else path


Position = Annotated[tuple[float, float], lenient(_point)]
Trace = Annotated[tuple[Position, ...], BeforeValidator(_trace), Field(min_length=2)]


class CsvFile(Section):
    """A file's path, alone or in a table with the keys that say how to read it."""

    path: LocalPath

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path) else value

    @model_serializer
    def _as_typed(self) -> Path | dict[str, Any]:
        given = {name: value for name, value in self if value}
        return given if len(given) > 1 else self.path


class AmbientFile(CsvFile):
    """A buoy's record of a quiet sea."""

    time_column: Line = ""
    height_column: Line = ""


class SensorList(CsvFile):
    """A list of cabled sensors or tide gauges. `kind` is that of all its rows."""

    path: Annotated[LocalPath, AfterValidator(_sensor_list)]
    kind: Annotated[SensorKind, Lower] | None = None
    id_column: Line = ""
    name_column: Line = ""
    lon_column: Line = ""
    lat_column: Line = ""
    country_column: Line = ""
    transmit_min_column: Line = ""


class ZoneEntry(Section):
    """The sources that are watched together, and the basin that they are simulated in.

    They are named in `sources`, or laid along a `trace`, or both.
    """

    name: Line = ""
    basin: Key | None = None
    sources: Annotated[tuple[str, ...], BeforeValidator(listed), Field(min_length=1)] | None = None
    rate: Rate | None = None
    trace: Trace | None = None
    dip: float | None = Field(None, ge=1, le=89)
    dips_to: Annotated[str, lenient(_compass)] | None = None
    code: Annotated[str, Lower, Field(pattern="^[a-z]{2}$")] | None = None

    @model_validator(mode="after")
    def _has_sources(self) -> Self:
        given = [value is not None for value in (self.trace, self.dip, self.dips_to)]
        if not all(given) and (any(given) or not self.sources):
            raise ValueError("give sources, or all three of trace, dip and dips_to")
        return self


class SourceEntry(Section):
    """What a recipe says of one source, in place of what its position suggests."""

    rate: Rate | None = None
    place: Line | None = None


class SiteEntry(Section):
    """A point at sea, or a harbour off which the builder finds one."""

    name: Line = ""
    country: Line | None = None
    lon: Longitude | None = None
    lat: Latitude | None = None
    harbour: Position | None = None
    depth_m: float = Field(1000, ge=20, le=6000)
    not_modelled: Line | None = None

    @model_validator(mode="after")
    def _has_one_position(self) -> Self:
        if [self.lon, self.lat].count(None) != (2 if self.harbour else 0):
            raise ValueError("give either lon and lat, or harbour = [lon, lat]")
        return self


class BuoyEntry(Section):
    """A station, and what it records when there is no tsunami."""

    name: Line = ""
    owner: Line = ""
    programme: Line | None = None
    lon: Longitude
    lat: Latitude
    candidate: bool = False
    noise_mm: float | None = Field(None, gt=0, le=1000)
    ambient: AmbientFile | None = None
    surrogate: BuoyId | None = None
    note: Line | None = None


class Only(Section):
    """Keeps just these parts of the recipe that is extended."""

    zones: Keys | None = None
    sites: Keys | None = None
    buoys: BuoyIds | None = None


class Recipe(Section):
    """A whole recipe, with whatever it extends already laid under it."""

    format_version: Annotated[Literal[1], _FromDigits] = 1
    name: Line
    bathymetry: Bathymetry
    unit_sources: Input | None = None
    trials: Trials = Trials()
    basins: Annotated[dict[Key, Basin], Field(min_length=1)]
    zones: Annotated[dict[Key, ZoneEntry], Field(min_length=1)]
    sites: Annotated[dict[Key, SiteEntry], Field(min_length=1)]
    buoys: dict[BuoyId, BuoyEntry] = Field(default_factory=dict)
    sensors: Annotated[tuple[SensorList, ...], BeforeValidator(listed)] | None = None
    rates: bool | None = None
    sources: dict[str, SourceEntry] | None = None
    coupling: dict[str, Annotated[float, Field(gt=0, le=1)]] | None = None

    @model_validator(mode="after")
    def _names_resolve(self) -> Self:
        for name, zone in self.zones.items():
            if zone.basin not in self.basins and (zone.basin or len(self.basins) > 1):
                hint = suggest(zone.basin or "", self.basins)
                raise ValueError(f"zones.{name}.basin must name one of the basins{hint}")
            if not (zone.trace or self.unit_sources):
                raise ValueError(f"zones.{name} has no trace, so unit_sources is required")
        for name, buoy in self.buoys.items():
            if buoy.surrogate and buoy.surrogate not in self.buoys:
                raise ValueError(f"buoys.{name}.surrogate: there is no buoy {buoy.surrogate}")
        return self

    def basin_of(self, zone: str) -> str:
        """Return the name of a zone's basin, which a recipe with only one need not give."""
        return self.zones[zone].basin or next(iter(self.basins))

    @property
    def has_rates(self) -> bool:
        """Whether the table gets rates: as `rates` says, or else if the recipe sets any."""
        if self.rates is not None:
            return self.rates
        zone_rates = [zone.rate for zone in self.zones.values()]
        source_rates = [source.rate for source in (self.sources or {}).values()]
        return any([*zone_rates, *source_rates, self.coupling])

    def noise_of(self, buoy: str) -> AmbientFile | float | str:
        """Return a buoy's noise: a record, a level in mm, or a buoy whose level is known.

        Its own record or level comes first, then its surrogate's.
        """
        own = self.buoys[buoy]
        lender = buoy if own.ambient or own.noise_mm else own.surrogate or buoy
        return self.buoys[lender].ambient or self.buoys[lender].noise_mm or lender

    def to_json(self) -> str:
        """Return the recipe in the form in which a table carries it."""
        return self.model_dump_json(exclude_none=True)


def recipe_of(table: Table) -> Recipe:
    """Return the recipe that a table carries."""
    try:
        return Recipe.model_validate_json(table.provenance.recipe)
    except ValidationError:
        raise DartwatchError(
            f"the table {table.name} carries no recipe, so nothing can be simulated for it"
        ) from None


def load_recipe(name: str | Path) -> Recipe:
    """Load a shipped recipe by its name, or any by its path, laid over what it extends."""
    return _load(locate(name, ".toml"), 0)[0]


def extended_table(name: str | Path) -> Table | None:
    """Return the nearest table that a recipe extends, or that lies beside an extended recipe.

    A file there that is no table is passed over, since the build can do without it.
    """
    for path in _load(locate(name, ".toml"), 0)[1]:
        with suppress(DartwatchError):
            return load_table(path.with_suffix(".nc"))
    return None


def _load(path: Path, depth: int) -> tuple[Recipe, list[Path]]:
    """Return the recipe in a file or a table, and the files that it extends, nearest first."""
    if depth > EXTENDS_LIMIT:
        raise DartwatchError(f"{path}: `extends` goes in a circle, or over {EXTENDS_LIMIT} deep")
    if path.suffix == ".nc":
        return recipe_of(load_table(path)), []
    typed = read_toml(path)
    with about(path):
        document: dict[str, Any] = {"name": path.stem} | _lower_keys(typed)
    only = validate(Only, document.pop("only", {}), path)
    base: dict[str, Any] = {}
    ancestors: list[Path] = []
    if "extends" in document:
        name = str(document.pop("extends"))
        extended = locate(name, ".nc" if name.endswith(".nc") else ".toml", path.parent)
        parent, further = _load(extended, depth + 1)
        base, ancestors = parent.model_dump(exclude_none=True), [extended, *further]
    with about(path):
        merged = _overlay(_narrow(base, only), document)
    return validate(Recipe, merged, path), ancestors


def _lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    try:
        return lower_keys(table)
    except ValueError as error:
        raise DartwatchError(str(error)) from None


def _narrow(base: dict[str, Any], only: Only) -> dict[str, Any]:
    for part, kept in only.model_dump(exclude_none=True).items():
        if not base:
            raise DartwatchError("[only] needs `extends`")
        for name in kept:
            if name not in base[part]:
                raise DartwatchError(f"only.{part}: no {name!r}{suggest(name, base[part])}")
        base[part] = {name: base[part][name] for name in kept}
    return base


def _overlay(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Return `base` with its keys replaced by `own`. A new input file inherits no key."""
    merged = base | own  # what is no table stays as it is, for validation to refuse
    for part, table in own.items():
        if not isinstance(table, dict):
            continue
        inherited = base.get(part, {})
        if part in ("trials", "bathymetry", "unit_sources"):
            keys = _lower_keys(table)
            merged[part] = keys if "path" in keys or "sha256" in keys else inherited | keys
        elif part == "coupling":  # later ranges win, so its own come last
            merged[part] = {r: share for r, share in inherited.items() if r not in table} | table
        elif part in _SPELLINGS:
            with about(part):
                named = {_SPELLINGS[part](typed): entry for typed, entry in table.items()}
                if len(named) < len(table):
                    raise DartwatchError("a name stands twice, in two spellings")
                entries = {n: _overlay_entry(inherited.get(n, {}), e) for n, e in named.items()}
            merged[part] = inherited | entries
    return merged


def _overlay_entry(inherited: dict[str, Any], entry: Any) -> Any:
    """Return the merged entry. A new position replaces an old one that was given another way."""
    if not isinstance(entry, dict):
        return entry
    entry = _lower_keys(entry)
    displaced = ("lon", "lat") if "harbour" in entry else ("harbour",) if "lon" in entry else ()
    return {name: value for name, value in inherited.items() if name not in displaced} | entry
