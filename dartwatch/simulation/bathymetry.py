"""Cutting a basin out of a NetCDF elevation grid, as GEBCO, ETOPO or GMT deliver it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from scipy import ndimage

from dartwatch.arrays import Floats, Ints
from dartwatch.errors import DartwatchError, about, suggest
from dartwatch.geo import position
from dartwatch.simulation.grid import Grid
from dartwatch.simulation.recipe import Basin, Bathymetry

SHALLOWEST_M = 20
CELL_LIMIT = 100_000_000
SIGN_HINT = 'set bathymetry.positive to "down" if it holds depths, or to "up" if it holds heights'
_STRIP_CELLS = 20_000_000
_SLACK = 1e-4  # degrees; coordinates are often stored in single precision
_FILL_M = 30_000  # a larger number marks a missing sample, even if the file does not declare it
_HILL_M = 100  # a grid with no cell so high is taken to leave its land blank
_AXES = {  # names and units
    "lon": {"lon", "longitude", "long", "x", "degrees_east"},
    "lat": {"lat", "latitude", "y", "degrees_north"},
}
_LENGTHS = {"m", "km", "metre", "metres", "meter", "meters"}
_PROJECTED = "it is a projected grid; resample it to longitude and latitude, as with gdalwarp"
_OLD_GMT = {"x_range", "y_range", "dimension", "z"}


@dataclass(frozen=True, eq=False)
class _Surface:
    """A file's elevations, whatever its layout. `read_rows` gives `[latitude, longitude]`."""

    lons: Floats
    lats: Floats
    variable: Any
    read_rows: Callable[[slice], Any]


def read_grid(path: Path, spec: Bathymetry, basin: Basin) -> Grid:
    """Return the basin's depths. A file finer than `spec.resolution` is averaged down."""
    try:
        with about(path), netCDF4.Dataset(path.absolute()) as file:
            is_old_gmt = file.variables.keys() >= _OLD_GMT
            surface = _old_gmt_surface(file) if is_old_gmt else _surface(file, spec)
            return _cut(surface, spec, basin)
    except (OSError, RuntimeError):
        raise DartwatchError(f"{path} is damaged, or not a NetCDF file") from None


def _cut(surface: _Surface, spec: Bathymetry, basin: Basin) -> Grid:
    if np.abs(surface.lats).max() > 91:
        raise DartwatchError(_PROJECTED)
    width = (basin.east - basin.west) % 360 or 360
    eastings = basin.west + (surface.lons - basin.west + _SLACK) % 360 - _SLACK
    columns, lons = _blocks(eastings, basin.west, basin.west + width, spec.resolution, "longitude")
    rows, lats = _blocks(surface.lats, basin.south, basin.north, spec.resolution, "latitude")
    if len(lons) * len(lats) > CELL_LIMIT:
        raise DartwatchError(f"a basin is over the limit of {CELL_LIMIT:,} cells; raise resolution")
    height = np.empty((len(lats), len(lons)), np.float32)
    step = max(1, _STRIP_CELLS // (len(surface.lons) * rows.shape[1]))
    for start in range(0, len(rows), step):
        block = rows[start : start + step]
        span = slice(block.min(), block.max() + 1)
        strip = np.ma.filled(surface.read_rows(span).astype(np.float32), np.nan)
        cells = strip[np.ix_(block.ravel() - span.start, columns.ravel())]
        height[start : start + step] = _known_mean(cells.reshape(*block.shape, *columns.shape))
    depth = height if _positive_down(surface.variable, spec) else -height
    depth = _without_gaps(depth, lons, lats)
    depth[depth < SHALLOWEST_M] = 0
    if not depth.any():
        raise DartwatchError(f"{surface.variable.name} has no sea in the basin; {SIGN_HINT}")
    return Grid(lons, lats, depth)


def _known_mean(samples: Floats) -> Floats:
    """Return the mean of the known samples along axes 1 and 3, or NaN where there is none."""
    known = np.abs(samples) < _FILL_M
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(known, samples, 0).sum(axis=(1, 3)) / known.sum(axis=(1, 3)))


def _positive_down(variable: Any, spec: Bathymetry) -> bool:
    """Return whether the numbers are depths: as the recipe says, or else the CF attributes."""
    positive = spec.positive or _attribute(variable, "positive")
    return positive == "down" if positive else "depth" in _attribute(variable, "standard_name")


def _without_gaps(depth: Floats, lons: Floats, lats: Floats) -> Floats:
    """Return the depths with a value in each cell that had no sample.

    A cell takes its neighbours' mean if most of them are known. A larger gap is land, unless it
    lies in the sea of a grid that does give the heights of its land.
    """
    if not (blank := np.isnan(depth)).any():
        return depth
    window, filled = np.ones((3, 3)), np.nan_to_num(depth)
    neighbours = ndimage.convolve((~blank).astype(np.uint8), window, mode="mirror")
    small = blank & (neighbours > 4)
    filled[small] = ndimage.convolve(filled, window, mode="mirror")[small] / neighbours[small]
    at_sea = blank & ~small & (ndimage.maximum_filter(filled, 3) >= SHALLOWEST_M)
    if at_sea.any() and filled.min() < -_HILL_M:
        row, column = np.argwhere(at_sea)[0]
        where = position(lons[column], lats[row])
        raise DartwatchError(f"it has a gap in the sea at {where}; fill it, or shrink the basin")
    return filled


def _attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, "")).lower()


def _surface(file: netCDF4.Dataset, spec: Bathymetry) -> _Surface:
    lon, lat = _axis(file, "lon", spec.lon), _axis(file, "lat", spec.lat)
    (across,), (down,) = lon.dimensions, lat.dimensions
    grid = _elevation(file, {across, down}, spec.variable)
    is_transposed = grid.dimensions.index(across) < grid.dimensions.index(down)

    def read_rows(rows: slice) -> Any:
        spans = {across: slice(None), down: rows}
        values = grid[tuple(spans.get(dimension, 0) for dimension in grid.dimensions)]
        return values.T if is_transposed else values

    return _Surface(np.asarray(lon[:], float), np.asarray(lat[:], float), grid, read_rows)


def _old_gmt_surface(file: netCDF4.Dataset) -> _Surface:
    """Read the layout of GMT 3 and older GEBCO grids: one list, row by row from the north."""
    values = file["z"]
    if values.ndim != 1 or any(file[name].shape != (2,) for name in _OLD_GMT - {"z"}):
        raise DartwatchError("it is a damaged grid in GMT's old layout")
    columns, rows = (int(size) for size in np.ma.filled(file["dimension"][:], 0))
    if min(columns, rows) < 2 or columns * rows != len(values):
        raise DartwatchError("it has GMT's old layout, but `dimension` does not match `z`")
    # With a node offset, the ranges are the outer edges of cells and not their centres.
    has_edges = bool(getattr(values, "node_offset", getattr(file, "node_offset", 0)))

    def centres(name: str, count: int) -> Floats:
        low, high = np.asarray(file[name][:], float)
        inset = (high - low) / count / 2 if has_edges else 0
        return np.asarray(np.linspace(low + inset, high - inset, count))

    def read_rows(span: slice) -> Any:
        return values[span.start * columns : span.stop * columns].reshape(-1, columns)

    return _Surface(centres("x_range", columns), centres("y_range", rows)[::-1], values, read_rows)


def _axis(file: netCDF4.Dataset, kind: str, name: str | None) -> Any:
    """Return the variable of longitudes or latitudes: the named one, or one with a usual name."""
    wanted = {name.lower()} if name else _AXES[kind]
    variables = file.variables.values()
    found = [v for v in variables if wanted & {v.name.lower(), _attribute(v, "units")}]
    if not found:
        choices = ", ".join(v.name for v in variables if v.ndim == 1)
        raise DartwatchError(f"set bathymetry.{kind} to the name of that axis; it has {choices}")
    for variable in found:
        if variable.ndim == 1 and _attribute(variable, "units") not in _LENGTHS:
            return variable
    raise DartwatchError(_PROJECTED)


def _elevation(file: netCDF4.Dataset, axes: set[str], name: str | None) -> Any:
    grids = {v.name: v for v in file.variables.values() if set(v.dimensions) >= axes}
    usual = [n for n in grids if n.lower() in ("z", "elevation", "band1", "topo", "altitude")]
    chosen = [name] if name else usual or list(grids)
    if len(chosen) != 1 or chosen[0] not in grids:
        hint = suggest(name or "", grids)
        raise DartwatchError(f"set bathymetry.variable to the grid of elevations{hint}")
    grid = grids[chosen[0]]
    for dimension, size in zip(grid.dimensions, grid.shape, strict=True):
        if dimension not in axes and size != 1:
            raise DartwatchError(f"{grid.name} has {size} layers along {dimension}; keep only one")
    return grid


def _blocks(
    degrees: Floats, low: float, high: float, resolution: float, axis: str
) -> tuple[Ints, Floats]:
    """Return the file's indices that make up each cell along one axis, and the cells' centres."""
    order = np.argsort(degrees, kind="stable")
    order = order[np.diff(degrees[order], prepend=-np.inf) > _SLACK]  # 0° and 360° are one
    order = order[(degrees[order] >= low - _SLACK) & (degrees[order] <= high + _SLACK)]
    inside = degrees[order]
    spacing = (inside[-1] - inside[0]) / (len(inside) - 1) if len(inside) > 3 else 0
    if not spacing or max(inside[0] - low, high - inside[-1]) > 1.01 * spacing:
        raise DartwatchError(f"it does not cover the basin's {axis}s, {low:g} to {high:g}")
    if np.abs(np.diff(inside) - spacing).max() > 0.05 * spacing:
        raise DartwatchError(f"its {axis}s are not evenly spaced over the basin")
    size = max(1, round(resolution / spacing))
    count = len(order) // size
    if count < 4:
        raise DartwatchError(f"the basin is under four cells wide in {axis}")
    centres = inside[0] + spacing * (np.arange(count) * size + (size - 1) / 2)
    return order[: count * size].reshape(count, size), centres
