"""The water that a ship can use, and whether a great circle stays on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.geo import EARTH_RADIUS_KM

KM_PER_NM = 1.852
EARTH_RADIUS_NM = EARTH_RADIUS_KM / KM_PER_NM
CELL_DEG = 0.1
COLUMNS = 3600
SOUTH, NORTH = -62, 67  # ice lies beyond
# Narrower than any cell, so that a step cannot jump over one.
SHORTEST_STEP_NM = 1.5
_STEPS_NM = (SHORTEST_STEP_NM * 2.0 ** np.arange(-1, 15)).astype(np.float32)  # by a cell's room


def unit_vectors(lons: ArrayLike, lats: ArrayLike) -> Floats:
    """Return positions as points on the unit sphere. The last axis is x, y and z."""
    lon, lat = np.radians(np.asarray(lons, float)), np.radians(np.asarray(lats, float))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def lons_and_lats(vectors: Floats) -> tuple[Floats, Floats]:
    """Return the inverse of `unit_vectors`, with longitudes from 0 to 360."""
    x, y, z = vectors.T
    return 180 + np.degrees(np.arctan2(-y, -x)), np.degrees(np.arcsin(z.clip(-1, 1)))


def miles_between(starts: Floats, ends: Floats) -> Floats:
    """Return the great-circle distances between unit vectors, in nautical miles."""
    half_chord = np.linalg.norm(starts - ends, axis=-1) / 2
    return np.asarray(2 * EARTH_RADIUS_NM * np.arcsin(np.minimum(half_chord, 1)))


def great_circle(start: Floats, end: Floats, step_nm: float) -> Floats:
    """Return points from `start` to `end`, both included, at most `step_nm` apart."""
    miles = miles_between(start, end)
    angles = np.linspace(0, miles, int(miles / step_nm) + 2)[:, None] / EARTH_RADIUS_NM
    return np.asarray(np.cos(angles) * start + np.sin(angles) * _headings(start, end))


def cell_of(vectors: Floats) -> tuple[Ints, Ints]:
    """Return the row and column under each point. Beyond the ice, that is the first or last row."""
    lons, lats = lons_and_lats(vectors)
    rows = np.rint((lats.clip(SOUTH, NORTH) - SOUTH) / CELL_DEG).astype(int)
    return rows, np.rint(lons / CELL_DEG).astype(int) % COLUMNS


def middle_of(rows: ArrayLike, columns: ArrayLike) -> Floats:
    """Return the middle of each cell, as a unit vector."""
    return unit_vectors(np.multiply(columns, CELL_DEG), SOUTH + np.multiply(rows, CELL_DEG))


def _headings(starts: Floats, ends: Floats) -> Floats:
    across = ends - starts * np.sum(starts * ends, axis=-1, keepdims=True)
    return np.asarray(across / np.maximum(np.linalg.norm(across, axis=-1, keepdims=True), 1e-15))


@dataclass(frozen=True, eq=False)
class Water:
    """A grid of the world's connected seas, whose first and last rows count as land.

    `room[row, column]` is 0 on land. A cell of water with the value n has no land within
    `SHORTEST_STEP_NM * 2 ** (n - 1)` of any of its points, unless n is 1.
    """

    room: NDArray[np.uint8]

    def holds(self, points: Floats) -> Bools:
        """Return whether each point is on the water."""
        return np.asarray(self.room[cell_of(points)] > 0)

    def is_open(self, points: Floats) -> Bools:
        """Return whether each point is on the water, and not beside land."""
        return np.asarray(self.room[cell_of(points)] > 1)

    def is_clear(self, starts: Floats, ends: Floats) -> Bools:
        """Return whether the great circle from each start to its end touches no cell of land.

        All the lines advance together, each by the room around it, so open ocean takes few steps.
        """
        starts, ends = np.broadcast_arrays(np.atleast_2d(starts), np.atleast_2d(ends))
        lengths = miles_between(starts, ends)
        # One column a line. Single precision is good to a few metres, and several times as fast.
        lines = np.vstack([starts.T, _headings(starts, ends).T, lengths]).astype(np.float32)
        clear, numbers = np.zeros(len(starts), bool), np.arange(len(starts))
        sailed, (rows, columns) = np.zeros(len(starts), np.float32), cell_of(starts)
        while len(numbers):
            room = self.room[rows, columns]
            sailed = np.minimum(sailed + _STEPS_NM[room], lines[6])
            angles = sailed / np.float32(EARTH_RADIUS_NM)
            new_rows, new_columns = cell_of(
                (np.cos(angles) * lines[:3] + np.sin(angles) * lines[3:6]).T
            )
            afloat = (room > 0) & (self.room[new_rows, new_columns] > 0)
            # Beside land, a diagonal step passes through one of these two cells.
            corners = (self.room[rows, new_columns] > 0) & (self.room[new_rows, columns] > 0)
            afloat &= corners | (room > 1)
            arrived = sailed == lines[6]
            clear[numbers[afloat & arrived]] = True
            going = np.flatnonzero(afloat & ~arrived)
            numbers, lines, sailed = numbers[going], lines.take(going, axis=1), sailed[going]
            rows, columns = new_rows[going], new_columns[going]
        return clear

    def near(self, point: Floats, within_nm: float) -> Floats:
        """Return the middles of the cells of water around a point, the nearest first."""
        row, column = cell_of(point)
        reach = int(within_nm / SHORTEST_STEP_NM) + 1
        steps = np.arange(-reach, reach + 1)
        rows, columns = np.meshgrid(row + steps, (column + steps) % COLUMNS)
        on_grid = (rows >= 0) & (rows < len(self.room))
        middles = middle_of(rows[on_grid], columns[on_grid])
        miles = miles_between(point, middles)
        usable = self.holds(middles) & (miles <= within_nm)
        return middles[usable][np.argsort(miles[usable], kind="stable")]
