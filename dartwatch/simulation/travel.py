"""The least time that a long wave needs from the edge of a source to a receiver.

An earthquake bends the sea floor slightly for hundreds of kilometres, and all at once. That is not
the wave, so no arrival is looked for before this time.
"""

import heapq
import math
from collections.abc import Iterator, Sequence

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.simulation.grid import Grid
from dartwatch.simulation.jit import kernel
from dartwatch.simulation.ocean import GRAVITY
from dartwatch.simulation.resolved import BasinModel, Point
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import Fault

# A source reaches as far as the sea rises or sinks by this share of the most that it does.
EDGE_SHARE = 0.1


def source_cells(grid: Grid, fault: Fault) -> Ints:
    """Return the flat indices of the wet cells inside the edge of a source."""
    uplift = grid.uplift(fault)
    size = np.abs(uplift.values)
    rows, columns = np.nonzero(size > EDGE_SHARE * size.max())
    return np.asarray((uplift.row + rows) * len(grid.lons) + uplift.column + columns)


def point_cells(grid: Grid, point: Point) -> Ints:
    """Return the flat index of the one cell that holds a point."""
    row, column = grid.nearest(*point)
    return np.array([row * len(grid.lons) + column])


class TravelTimes:
    """Travel times on a grid, at the speeds that the solver has between neighbouring cells."""

    def __init__(self, grid: Grid) -> None:
        def crossing_min(axis: int, length_m: Floats | float) -> Floats:
            here, beyond = grid.depth_m, np.roll(grid.depth_m, -1, axis)
            is_open = (here > 0) & (beyond > 0)
            is_open.swapaxes(0, axis)[-1] = False  # the grid does not wrap around
            speed = np.sqrt(GRAVITY * np.where(is_open, (here + beyond) / 2, 1))
            return np.where(is_open, length_m / speed / 60, np.inf).astype(np.float32).ravel()

        self._east = crossing_min(1, grid.dx_m(grid.lats)[:, None])
        self._north = crossing_min(0, grid.dy_m)
        self._width = len(grid.lons)

    def between(self, start: Ints, ends: Sequence[Ints], limit_min: float) -> Floats:
        """Return the whole minutes from the cells `start` to the nearest cell of each end.

        They are infinite past the limit. Marching errs late by about a cell, so they round down.
        """
        minutes = _march(self._east, self._north, self._width, start, float(limit_min))
        return np.floor([minutes[end].min(initial=np.inf) for end in ends])


def travel_times(
    basin: BasinModel, starts: Sequence[Ints], ends: Sequence[Ints], runner: Runner
) -> Iterator[Floats]:
    """Yield each start's minutes to every end. A start costs one march."""
    grid, label = basin.grid, f"Travel times, {basin.name}"
    tasks = ((start, ends, basin.minutes) for start in starts)
    return runner.run(label, lambda: TravelTimes(grid).between, tasks, len(starts))


@kernel()
def _march(east: Floats, north: Floats, width: int, starts: Ints, limit: float) -> Floats:
    """Solve the eikonal equation by fast marching (Sethian 1996), to first order.

    `east` and `north` are the minutes from each cell to the next, and infinite at a coast. An
    index below zero wraps to the grid's last row or column, which is closed.
    """
    settled = np.full(len(east), np.inf, np.float32)
    offered = np.full(len(east), np.inf)
    front = [(0.0, cell) for cell in starts]
    while front:
        time, cell = heapq.heappop(front)
        if time > limit:
            break
        if settled[cell] < np.inf:
            continue
        settled[cell] = time
        for step, along, side, across in ((1, east, width, north), (width, north, 1, east)):
            for near, crossing in ((cell + step, along[cell]), (cell - step, along[cell - step])):
                if crossing == np.inf or settled[near] < np.inf:
                    continue
                offer = time + crossing
                for beside, face in ((near + side, near), (near - side, near - side)):
                    if across[face] < np.inf and settled[beside] < np.inf:
                        offer = min(offer, _oblique(time, crossing, settled[beside], across[face]))
                if offer < offered[near]:
                    offered[near] = offer
                    heapq.heappush(front, (offer, near))
    return settled


@kernel(inline=True)
def _oblique(later: float, crossing: float, earlier: float, other_crossing: float) -> float:
    """Return when a straight front reaches a cell, given when it passed two of its neighbours."""
    gap, squares = later - earlier, crossing**2 + other_crossing**2
    if gap >= other_crossing:
        return math.inf
    root = math.sqrt(squares - gap**2)
    return later + crossing * (other_crossing * root - gap * crossing) / squares
