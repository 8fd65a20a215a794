"""Unit sources' waveforms at receivers: by reciprocity and cached, or by forward runs."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.files import replacing
from dartwatch.simulation.grid import Grid, Patch
from dartwatch.simulation.ocean import SCHEME, Solver
from dartwatch.simulation.resolved import BasinModel, Point, ResolvedRecipe
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import CENTRAL, Fault
from dartwatch.simulation.travel import point_cells, source_cells, travel_times

_SOURCES_PER_READ = 8
_WAVES, _TRAVEL = "", "_travel"  # the ends of the names of a receiver's two files


def listening_to_faults(grid: Grid, faults: Sequence[Fault]) -> Solver:
    """Return a solver for reciprocal runs, with a probe for each fault, shaped as its uplift."""
    return Solver(grid, [grid.times_area(grid.uplift(fault), 1) for fault in faults])


def from_receiver(grid: Grid, point: Point) -> list[Patch]:
    """Return the start of a reciprocal run, for a solver that is `listening_to_faults`."""
    return [grid.times_area(grid.point(*point), -1)]


def listening_at(grid: Grid, points: Sequence[Point]) -> Solver:
    """Return a solver for forward runs, with a probe at each point."""
    return Solver(grid, [grid.point(*point) for point in points])


class WaveformCache:
    """Keeps each receiver's waveforms on disk, so that the solver runs once for it.

    One file holds `[fault, minute]`, and another the travel time from each fault. Their folder is
    named after everything that shapes the waves.
    """

    def __init__(self, basin: BasinModel, runner: Runner) -> None:
        self._basin, self._runner = basin, runner
        digest = hashlib.sha256(repr((SCHEME, basin.minutes, basin.faults)).encode())
        for array in (basin.grid.lons, basin.grid.lats, basin.grid.depth_m):
            digest.update(array.tobytes())
        self._folder = runner.cache / "waveforms" / digest.hexdigest()[:24]
        self._row = {fault: row for row, fault in enumerate(basin.faults)}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise DartwatchError(f"cannot use the cache {runner.cache}: {error.strerror}") from None

    def fill(self, points: Sequence[Point]) -> None:
        """Run the solver once for each point that the waves reach and the cache lacks."""
        basin = self._basin
        missing = self._missing(points, _WAVES, (len(self._row), basin.minutes + 1))
        grid, faults, label = basin.grid, basin.faults, f"Waveforms, {basin.name}"
        tasks = [(from_receiver(grid, point), basin.minutes) for point in missing]
        runs = self._runner.run(
            label, lambda: listening_to_faults(grid, faults).run, tasks, len(tasks)
        )
        self._save(missing, _WAVES, runs)

    def groups(self, points: Sequence[Point], sources: Sequence[str]) -> Iterator[Floats]:
        """Read the waves of each source in turn, as `[point, 6, minute]`, a few at a time."""
        for start in range(0, len(sources), _SOURCES_PER_READ):
            batch = sources[start : start + _SOURCES_PER_READ]
            rows = np.array([[self._row[f] for f in self._basin.groups[name]] for name in batch])
            block = np.zeros((len(batch), len(points), 6, self._basin.minutes + 1), np.float32)
            for number, point in enumerate(points):
                if self._basin.reaches(point):
                    block[:, number] = np.load(self._path(point, _WAVES), mmap_mode="r")[rows]
            yield from block

    def earliest(self, points: Sequence[Point], sources: Sequence[str]) -> Floats:
        """Return the minutes that a long wave needs, as `[source, point]`."""
        basin = self._basin
        if missing := self._missing(points, _TRAVEL, (len(self._row),)):
            starts = [point_cells(basin.grid, point) for point in missing]
            areas = [source_cells(basin.grid, fault) for fault in basin.faults]
            self._save(missing, _TRAVEL, travel_times(basin, starts, areas, self._runner))
        rows = [self._row[basin.groups[name][CENTRAL]] for name in sources]
        earliest = np.full((len(sources), len(points)), np.inf)
        for number, point in enumerate(points):
            if basin.reaches(point):
                earliest[:, number] = np.load(self._path(point, _TRAVEL))[rows]
        return earliest

    def _save(self, points: Sequence[Point], ending: str, arrays: Iterator[Floats]) -> None:
        for point, array in zip(points, arrays, strict=True):
            with replacing(self._path(point, ending)) as scratch:
                np.save(scratch, array)

    def _path(self, point: Point, ending: str) -> Path:
        return self._folder / f"{point[0]:.6f}_{point[1]:.6f}{ending}.npy"

    def _missing(self, points: Sequence[Point], ending: str, shape: tuple[int, ...]) -> list[Point]:
        """Return the points that the waves reach, and that have no whole file of this kind."""
        reached = filter(self._basin.reaches, dict.fromkeys(points))
        return [point for point in reached if _shape(self._path(point, ending)) != shape]


def _shape(path: Path) -> tuple[int, ...] | None:
    try:
        return tuple(np.load(path, mmap_mode="r").shape)
    except (OSError, ValueError, EOFError):
        return None


def forward(basin: BasinModel, points: Sequence[Point], runner: Runner) -> dict[Fault, Floats]:
    """Simulate many points at the cost of one run a fault: `[point, minute]` for each fault."""
    grid, label = basin.grid, "Waveforms from each source"
    tasks = (([grid.uplift(fault)], basin.minutes) for fault in basin.faults)
    runs = runner.run(label, lambda: listening_at(grid, points).run, tasks, len(basin.faults))
    return dict(zip(basin.faults, runs, strict=True))


def simulate(
    resolved: ResolvedRecipe,
    slips_m: Mapping[str, float],
    points: Mapping[str, Point],
    minutes: int,
) -> Floats:
    """Simulate one earthquake, as `[point, minute]`, in the first basin that holds all of it."""
    for name in slips_m:
        if name not in resolved.faults:
            raise DartwatchError(f"there is no unit source {name!r}")
        resolved.faults[name].check()
    for name, point in points.items():
        resolved.check_at_sea(point, f"the point {name}")
    places = [*points.values(), *(resolved.faults[name].centre for name in slips_m)]
    for grid in resolved.grids.values():
        if all(grid.holds(*place) for place in places):
            units = [(grid.uplift(resolved.faults[name]), slip) for name, slip in slips_m.items()]
            start = [Patch(unit.row, unit.column, slip * unit.values) for unit, slip in units]
            return listening_at(grid, list(points.values())).run(start, minutes)
    raise DartwatchError("no basin of the recipe holds all of these sources and points")
