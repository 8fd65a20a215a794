"""Linear long waves on a sphere: staggered leapfrog, reflecting coasts, absorbing edges.

With A the cells' areas, one step is `flow += C·grad(level)`, then `level -= div(flow) / A`. That
operator is symmetric under the weight A, so source and receiver can swap: a run started from a
receiver's weights over A, and read through each uplift times A, gives that receiver's waveform
for every source at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.simulation.grid import Grid, Patch
from dartwatch.simulation.stepping import LANE, REST, Medium, Probes, advance

GRAVITY = 9.81
# Raise this when a change to the simulation alters its numbers. Cached waveforms and earlier tables
# are then no longer built on.
SCHEME = 2
_FEWEST_STEPS = 4  # a minute
_STABILITY_MARGIN = 0.95
_SHORTEST_LAND = 4  # lanes; stepping through less costs less than starting a new loop


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The scheme on a grid, cell by cell."""

    steps_per_minute: int
    east: Floats
    north: Floats
    per_area: Floats
    kept: Floats


def coefficients(grid: Grid) -> Coefficients:
    """Choose the longest stable step that divides a minute, up to 15 s, and discretise."""
    depth = grid.depth_m.astype(float)
    dx, dy = grid.dx_m(grid.lats)[:, None], grid.dy_m

    def face(a: Floats, b: Floats) -> Floats:
        return np.where((a > 0) & (b > 0), GRAVITY * (a + b) / 2, 0)

    east, north = np.zeros_like(depth), np.zeros_like(depth)
    east[:, :-1] = face(depth[:, :-1], depth[:, 1:]) * dy / dx
    north[:-1] = face(depth[:-1], depth[1:]) * grid.dx_m(grid.lats + grid.dlat / 2)[:-1, None] / dy
    # Gershgorin's bound on the fastest mode; on an even bottom it is the Courant condition.
    stiffness = (east + np.roll(east, 1, 1) + north + np.roll(north, 1, 0)) / (dx * dy)
    longest_s = _STABILITY_MARGIN * math.sqrt(2 / stiffness.max(initial=1e-12))
    steps = max(_FEWEST_STEPS, math.ceil(60 / longest_s))
    dt = 60 / steps
    # Through an open edge flows what an outgoing wave would carry: its speed times its level.
    outflow = np.zeros_like(depth)
    outflow[:, [0, -1]] += np.sqrt(GRAVITY * depth[:, [0, -1]]) * dt / dx
    outflow[[0, -1]] += np.sqrt(GRAVITY * depth[[0, -1]]) * dt / dy
    scale = dt**2 / dy**2
    parts = (east * scale, north * scale, dy / dx[:, 0], 1 / (1 + outflow))
    return Coefficients(steps, *(part.astype(np.float32) for part in parts))


class Solver:
    """A basin with probes in it, ready for any number of runs, from any number of threads."""

    def __init__(self, grid: Grid, probes: Sequence[Patch]) -> None:
        scheme = coefficients(grid)
        self.steps_per_minute = scheme.steps_per_minute
        rows, columns = grid.depth_m.shape
        self._shape = rows + 2, (columns // LANE + 3) * LANE
        self._probe_count = len(probes)
        self._probes = self._lay_out(probes)
        kept = self._padded(1 - scheme.kept).ravel()
        edge = np.flatnonzero(kept)
        self._medium = Medium(
            self._shape[1],
            self._padded(scheme.east).ravel(),
            self._padded(scheme.north).ravel(),
            np.pad(scheme.per_area, 1),
            *self._stretches(self._padded(grid.depth_m) > 0),
            self._first_of_each_row(edge // self._shape[1]),
            edge,
            1 - kept[edge],
        )

    def run(self, start: Sequence[Patch], minutes: int) -> Floats:
        """Release a surface from rest, and return `[probe, minute]`, from minute 0."""
        rows, width = self._shape
        fields = _aligned((3, rows, width))
        low, high = np.full(rows, width), np.zeros(rows, np.int64)
        for patch in start:
            fields[0, 1:, LANE:][patch.window] += patch.values
            low[1:][patch.window[0]], high[1:][patch.window[0]] = 0, width
        peak = float(np.abs(fields[0]).max()) or 1.0
        fields[0] = fields[0] / peak + REST
        for row in np.flatnonzero(high):
            lanes = np.flatnonzero(fields[0, row] != REST) // LANE
            low[row], high[row] = lanes.min(initial=width) * LANE, (lanes.max(initial=0) + 1) * LANE
        readings = np.zeros((minutes + 1, self._probe_count), np.float32)
        flat = fields.reshape(3, -1)
        advance(self._medium, self._probes, flat, low, high, self.steps_per_minute, readings)
        return np.ascontiguousarray(readings.T * np.float32(peak))

    def _padded(self, values: Floats) -> Floats:
        padded = _aligned(self._shape)
        padded[1:-1, LANE : LANE + values.shape[1]] = values
        return padded

    def _first_of_each_row(self, rows: Ints) -> Ints:
        return np.searchsorted(rows, np.arange(self._shape[0] + 1))

    def _stretches(self, wet: Bools) -> tuple[Ints, Ints]:
        rows, lanes = np.nonzero(wet.reshape(len(wet), -1, LANE).any(axis=2))
        opens = (np.diff(rows, prepend=-1) > 0) | (np.diff(lanes, prepend=0) > _SHORTEST_LAND)
        stretches = np.column_stack([lanes[opens], lanes[np.roll(opens, -1)] + 1]) * LANE
        return self._first_of_each_row(rows[opens]), stretches

    def _lay_out(self, probes: Sequence[Patch]) -> Probes:
        pieces = []
        for probe, patch in enumerate(probes):
            for offset in np.flatnonzero(patch.values.any(axis=1)):
                used = np.flatnonzero(patch.values[offset])
                cell = (patch.row + offset + 1) * self._shape[1] + LANE + patch.column + used[0]
                line = patch.values[offset, used[0] : used[-1] + 1]
                whole_lanes = np.zeros(math.ceil(len(line) / LANE) * LANE, np.float32)
                whole_lanes[: len(line)] = line
                pieces.append((int(cell), probe, whole_lanes))
        pieces.sort(key=lambda piece: piece[:2])
        runs = np.array([(g, cell, len(w), 0) for cell, g, w in pieces], np.int64).reshape(-1, 4)
        runs[:, 3] = np.cumsum(runs[:, 2]) - runs[:, 2]
        weights = np.concatenate([np.zeros(0, np.float32), *(piece[2] for piece in pieces)])
        return Probes(self._first_of_each_row(runs[:, 1] // self._shape[1]), runs, weights)


def _aligned(shape: tuple[int, ...]) -> Floats:
    """Return zeros that start on a cache line, so that a lane never straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + LANE, np.float32)
    skip = -(spare.ctypes.data // 4) % LANE
    return spare[skip : skip + size].reshape(shape)
