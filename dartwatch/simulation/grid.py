"""A basin's cells, and the patches of them that stand for a point or a fault."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from dartwatch.arrays import Bools, Floats
from dartwatch.errors import DartwatchError
from dartwatch.geo import EARTH_RADIUS_KM, KM_PER_DEGREE, distance_km, east_of, position
from dartwatch.simulation.sources import Fault
from dartwatch.simulation.uplift import uplift_m

# Uplift is followed out to this many fault lengths, where it is under 1% of its peak.
_REACH = 3.0
SHORE_KM = 25  # how far from the open sea's cells a gauge may stand
INLAND_KM = 60  # and a harbour
SEARCH_KM = 500  # how far from a harbour its deep water may lie


@dataclass(frozen=True, eq=False)
class Patch:
    """Values on a small window of the grid, whose south-west cell is (`row`, `column`)."""

    row: int
    column: int
    values: Floats

    @property
    def window(self) -> tuple[slice, slice]:
        """The rows and columns of the grid that the patch covers."""
        rows, columns = self.values.shape
        return slice(self.row, self.row + rows), slice(self.column, self.column + columns)


@dataclass(frozen=True, eq=False)
class Grid:
    """Evenly spaced cells, south to north and west to east. Land has a depth of 0."""

    lons: Floats
    lats: Floats
    depth_m: Floats

    @property
    def dlon(self) -> float:
        """A cell's width in degrees."""
        return float(self.lons[1] - self.lons[0])

    @property
    def dlat(self) -> float:
        """A cell's height in degrees."""
        return float(self.lats[1] - self.lats[0])

    @property
    def dy_m(self) -> float:
        """A cell's height in metres."""
        return 1000 * EARTH_RADIUS_KM * math.radians(self.dlat)

    def dx_m(self, lats: Floats) -> Floats:
        """Return a cell's width in metres at these latitudes."""
        return np.asarray(1000 * KM_PER_DEGREE * self.dlon * np.cos(np.radians(lats)))

    @cached_property
    def open_sea(self) -> Bools:
        """The largest body of water, without lakes and the bays that the grid closes off."""
        bodies = ndimage.label(self.depth_m > 0)[0]
        return np.asarray(bodies == np.bincount(bodies.ravel())[1:].argmax() + 1)

    def index(self, lon: float, lat: float) -> tuple[float, float]:
        """Return a position as a fractional row and column."""
        west = float(self.lons[0])
        return (
            round((lat - float(self.lats[0])) / self.dlat, 6),
            round((east_of(west, lon) - west) / self.dlon, 6),
        )

    def holds(self, lon: float, lat: float) -> bool:
        """Return whether a position lies inside the absorbing edge."""
        row, column = self.index(lon, lat)
        return 1 <= row < len(self.lats) - 2 and 1 <= column < len(self.lons) - 2

    def nearest(self, lon: float, lat: float) -> tuple[int, int]:
        """Return the row and column of the cell that holds a position."""
        row, column = self.index(lon, lat)
        return round(row), round(column)

    def around(self, lon: float, lat: float, radius_km: float) -> tuple[slice, slice]:
        """Return the window of cells, short of the edge, that holds a circle."""
        row, column = self.nearest(lon, lat)
        degrees = radius_km / KM_PER_DEGREE
        rows = math.ceil(degrees / self.dlat)
        columns = math.ceil(
            degrees / math.cos(math.radians(min(abs(lat) + degrees, 85))) / self.dlon
        )
        return (
            slice(max(1, row - rows), min(len(self.lats) - 1, row + rows + 1)),
            slice(max(1, column - columns), min(len(self.lons) - 1, column + columns + 1)),
        )

    def point(self, lon: float, lat: float, what: str = "the point") -> Patch:
        """Return bilinear weights on the wet cells around a position that the grid `holds`."""
        if not self.depth_m[self.nearest(lon, lat)]:
            raise DartwatchError(f"{what} at {position(lon, lat)} is on land, or under 20 m deep")
        (row, north), (column, east) = (divmod(index, 1) for index in self.index(lon, lat))
        patch = Patch(int(row), int(column), np.outer([1 - north, north], [1 - east, east]))
        weights = patch.values * (self.depth_m[patch.window] > 0)
        return Patch(patch.row, patch.column, weights / weights.sum())

    def sea_near(self, lon: float, lat: float) -> Patch | None:
        """Return the nearest cell of open sea, for a sensor that may stand on the grid's land."""
        if not self.holds(lon, lat):
            return None
        rows, columns = self.around(lon, lat, SHORE_KM)
        away = distance_km(self.lons[None, columns], self.lats[rows, None], lon, lat)
        away[~self.open_sea[rows, columns]] = np.inf
        if away.min() > max(SHORE_KM, self.dy_m / 1000):
            return None
        row, column = divmod(int(away.argmin()), away.shape[1])
        return Patch(rows.start + row, columns.start + column, np.ones((1, 1)))

    def offshore_point(self, lon: float, lat: float, depth_m: float) -> tuple[float, float]:
        """Return the nearest cell at least `depth_m` deep with no land within two cells.

        The search spreads through water from the shore, so it cannot cross an isthmus.
        """
        window = self.around(lon, lat, SEARCH_KM)
        depth, lons, lats = self.depth_m[window], self.lons[window[1]], self.lats[window[0]]
        sea = self.open_sea[window]
        away = np.where(sea, distance_km(lons[None], lats[:, None], lon, lat), np.inf)
        if away.min() > max(INLAND_KM, self.dy_m / 1000):
            raise DartwatchError(f"{position(lon, lat)} is over {INLAND_KM} km from the sea")
        fit = (depth >= depth_m) & ndimage.binary_erosion(sea, np.ones((3, 3), bool), iterations=2)
        shore = away == away.min()
        for radius_km in range(10, SEARCH_KM, 10):
            reached = ndimage.binary_propagation(shore, mask=away <= radius_km) & fit
            if reached.any():
                row, column = np.unravel_index(np.where(reached, away, np.inf).argmin(), away.shape)
                return round(float(lons[column]) % 360, 4), round(float(lats[row]), 4)
        raise DartwatchError(
            f"no open water {depth_m:g} m deep lies within {SEARCH_KM} km of {position(lon, lat)}"
        )

    def uplift(self, fault: Fault) -> Patch:
        """Return the sea surface just after a fault has slipped, in metres."""
        radius_km = _REACH * fault.length_km
        rows, columns = self.around(*fault.centre, radius_km)
        lons, lats = self.lons[None, columns], self.lats[rows, None]
        near = distance_km(lons, lats, *fault.centre) <= radius_km
        surface = uplift_m(fault, lons, lats) * (near & (self.depth_m[rows, columns] > 0))
        return Patch(rows.start, columns.start, surface)

    def times_area(self, patch: Patch, power: int) -> Patch:
        """Weight a patch by the relative area of its cells, or by the inverse."""
        area = np.cos(np.radians(self.lats[patch.window[0], None]))
        return Patch(patch.row, patch.column, patch.values * area**power)
