"""The table file: NetCDF-4, laid out so that xarray opens it with no help.

Each field of a row is a variable, and each field of the provenance an attribute. A file that lacks
one reads as if it held the field's default.
"""

import math
from dataclasses import Field, asdict, fields, replace
from pathlib import Path
from typing import Any, get_args

import netCDF4
import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError, about, suggest
from dartwatch.files import replacing
from dartwatch.reading.locations import local_path
from dartwatch.reading.names import buoy_id
from dartwatch.reading.text import one_line
from dartwatch.shipped import shipped_folder
from dartwatch.table import model
from dartwatch.table.model import ARRAYS, Provenance, SensorKind, Table, check_size

SHIPPED = shipped_folder("tables")
DEFAULT = "world"
FORMAT_VERSION = 2

_ROW_TYPES: dict[str, Any] = {
    "source": model.Source,
    "buoy": model.Buoy,
    "site": model.Site,
    "zone": model.Zone,
    "sensor": model.Sensor,
}
_REQUIRED = {"id", "name", "zone", "owner", "lon", "lat", "candidate", "kind"}
_UNITS = {"lon": "degrees_east", "lat": "degrees_north", "noise_mm": "mm", "transmit_min": "min"}
_ERROR_UNITS = {"height": "m", "energy": "m2", "correlation": "1"}


def locate(name: str | Path, suffix: str, folder: Path = Path()) -> Path:
    """Return a shipped table, recipe or list of sensors by its name, or any other by its path."""
    shipped = {path.stem: path for path in sorted(SHIPPED.glob(f"*{suffix}"))}
    if (plain_name := str(name).strip().lower()) in shipped:
        return shipped[plain_name]
    path = local_path(str(name), folder)
    for candidate in (path, Path(f"{path}{suffix}")):
        if candidate.is_file():
            return candidate
    kind = {".nc": "table", ".toml": "recipe", ".csv": "list of sensors"}[suffix]
    raise DartwatchError(f"there is no {kind} {str(name)!r}{suggest(str(name), shipped)}")


def load_table(name: str | Path = DEFAULT) -> Table:
    """Load a shipped table by its name, or any table by its path."""
    path = locate(name, ".nc")
    try:
        with about(path), netCDF4.Dataset(path.absolute()) as file:
            file.set_auto_mask(False)
            return replace(_read(file), location=path.stem if path.parent == SHIPPED else str(path))
    except (OSError, RuntimeError, LookupError, AttributeError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        hint = "; for CSV, run `dartwatch table import`" if path.suffix.lower() == ".csv" else ""
        raise DartwatchError(f"{path} is damaged or not a table ({cause}){hint}") from None


def save_table(table: Table, path: Path) -> None:
    """Write a table's file. An earlier file stays as it was if that fails."""
    with replacing(path) as scratch:
        try:
            with netCDF4.Dataset(scratch, "w") as file:
                _write(file, table)
        except RuntimeError as error:
            raise DartwatchError(f"cannot write {path}: {error}; is the disk full?") from None


def _variable(axis: str, field: Field[Any]) -> str:
    """Return a field's variable name. IDs bear the axis's own, so xarray indexes by them."""
    return axis if field.name == "id" else f"{axis}_{field.name}"


def _write(file: netCDF4.Dataset, table: Table) -> None:
    file.setncatts({"format_version": FORMAT_VERSION, "title": table.name})
    file.setncatts(asdict(table.provenance))
    for axis, row_type in _ROW_TYPES.items():
        rows = getattr(table, f"{axis}s")
        if rows or axis != "sensor":
            file.createDimension(axis, len(rows))
            for field in fields(row_type):
                _write_column(file, axis, field, [getattr(row, field.name) for row in rows])
    for name, array in table.arrays.items():
        axes, units, meaning = ARRAYS[name]
        if "sensor" in axes and not table.sensors:
            continue
        variable = file.createVariable(name, "f4", axes, zlib=True, fletcher32=True)
        variable.units = _ERROR_UNITS[table.provenance.metric] if "rmse" in name else units
        variable.long_name = meaning
        variable[:] = array


def _write_column(file: netCDF4.Dataset, axis: str, field: Field[Any], values: list[Any]) -> None:
    name = _variable(axis, field)
    if field.type in (float, float | None):
        file.createVariable(name, "f8", axis)[:] = np.array(values, float)  # None becomes NaN
        file[name].units = _UNITS.get(field.name, "")
    elif field.type is bool:
        file.createVariable(name, "i1", axis)[:] = values
    else:
        file.createVariable(name, str, axis)[:] = np.array(values, object)


def _read(file: netCDF4.Dataset) -> Table:
    """Read a table of any format. Each so far only adds to the one before."""
    attributes = {name: file.getncattr(name) for name in file.ncattrs()}
    version = attributes.get("format_version")
    if version is None:
        raise DartwatchError("this NetCDF file is not a dartwatch table")
    if version not in range(1, FORMAT_VERSION + 1):
        raise DartwatchError(f"table format {version} needs a newer dartwatch")
    sizes = {axis: len(dimension) for axis, dimension in file.dimensions.items()}
    check_size(sizes["source"], sizes["buoy"], sizes["site"], sizes.get("sensor", 0))
    arrays = _read_arrays(file)
    stated = attributes.keys() & {field.name for field in fields(Provenance)}
    made = replace(Provenance("", ""), **{n: np.asarray(attributes[n]).item() for n in stated})
    sources, buoys, sites, zones, sensors = (_read_rows(file, axis) for axis in _ROW_TYPES)
    if not {source.zone for source in sources} <= {zone.id for zone in zones}:
        raise DartwatchError("a source lies in a zone that the table does not list")
    if any(buoy_id(buoy.id) != buoy.id for buoy in buoys):
        raise DartwatchError("buoy IDs must be in lower case")
    if any(s.kind not in get_args(SensorKind) or None in (s.lon, s.lat) for s in sensors):
        raise DartwatchError("every sensor must be a cable or a gauge, and have a position")
    return Table(one_line(file.title), sources, buoys, sites, zones, made, arrays, sensors=sensors)


def _read_arrays(file: netCDF4.Dataset) -> dict[str, Floats]:
    arrays: dict[str, Floats] = {}
    required = {"rmse", "sensor_arrival"} if "sensor" in file.dimensions else {"rmse"}
    for name, (axes, _, _) in ARRAYS.items():
        if name in required or name in file.variables:
            if file[name].dimensions != axes:
                raise DartwatchError(f"{name} must have the axes {', '.join(axes)}")
            file[name].set_var_chunk_cache(size=0)  # it is read once, so a cache only costs memory
            arrays[name] = np.asarray(file[name][:], np.float32)
    has_buoys = len(file.dimensions["buoy"]) > 0
    if (arrays["rmse"] <= 0).any() or (has_buoys and not np.isfinite(arrays["rmse"]).any()):
        raise DartwatchError("its RMSEs must be above zero, and there must be some")
    if "rate" in arrays and not (np.isfinite(arrays["rate"]) & (arrays["rate"] > 0)).all():
        raise DartwatchError("every source's rate must be a number above zero")
    return arrays


def _read_rows(file: netCDF4.Dataset, axis: str) -> tuple[Any, ...]:
    if axis == "sensor" and axis not in file.dimensions:
        return ()
    columns = {
        field.name: _read_column(file[_variable(axis, field)][:].tolist(), field)
        for field in fields(_ROW_TYPES[axis])
        if field.name in _REQUIRED or _variable(axis, field) in file.variables
    }
    if len(set(columns["id"])) < len(columns["id"]):
        raise DartwatchError(f"a {axis} stands twice")
    rows = zip(*columns.values(), strict=True)
    return tuple(_ROW_TYPES[axis](**dict(zip(columns, row, strict=True))) for row in rows)


def _read_column(values: list[Any], field: Field[Any]) -> list[Any]:
    if field.type in (float, float | None):
        return [None if math.isnan(value) else value for value in values]
    return [bool(value) if field.type is bool else one_line(value) for value in values]
