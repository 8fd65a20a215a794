"""When each source's wave reaches the cabled sensors and the tide gauges.

There are more of them than there are sources, so the solver runs forward, once from each source.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.simulation.ocean import Solver
from dartwatch.simulation.resolved import BasinModel
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import CENTRAL, Fault
from dartwatch.simulation.travel import TravelTimes, source_cells
from dartwatch.simulation.trials import ARRIVAL_SHARE, RESOLUTION_M, TOTAL_SLIP_M, after_travel
from dartwatch.table.model import Table

FOLLOWED_MIN = 360
GAUGE_CHANGE_M = 0.02  # about the least that shows among a harbour's own waves


def arrivals_min(waves: Floats, earliest: Floats, is_gauge: Bools) -> Floats:
    """Return when each sensor first reads its wave, from `[sensor, minute]`, or NaN.

    A cable reads as a buoy does. A gauge rises and sinks with the land that it stands on, so it
    reads only the change since the earthquake.
    """
    sizes = np.abs(after_travel(waves - waves[:, :1] * is_gauge[:, None], earliest))
    at_sea = np.maximum(ARRIVAL_SHARE * sizes.max(axis=1), RESOLUTION_M)
    reads = sizes >= np.where(is_gauge, GAUGE_CHANGE_M, at_sea)[:, None]
    return np.where(reads.any(axis=1), reads.argmax(axis=1), np.nan)


def with_sensor_arrivals(part: Table, basin: BasinModel, runner: Runner) -> Table:
    """Return a part of a table, whose sources and sensors lie in one basin, with the arrivals."""
    grid, minutes = basin.grid, min(FOLLOWED_MIN, basin.minutes)
    is_gauge = np.array([sensor.kind == "gauge" for sensor in part.sensors])
    probes = [p for s in part.sensors if (p := grid.sea_near(s.lon, s.lat))]
    cells = [np.array([probe.row * len(grid.lons) + probe.column]) for probe in probes]

    def prepare() -> Callable[[Fault], Floats]:
        solver, travel = Solver(grid, probes), TravelTimes(grid)

        def arrivals_from(fault: Fault) -> Floats:
            waves = TOTAL_SLIP_M * solver.run([grid.uplift(fault)], minutes)
            earliest = travel.between(source_cells(grid, fault), cells, minutes)
            return arrivals_min(waves, earliest, is_gauge)

        return arrivals_from

    tasks = [(basin.groups[source.id][CENTRAL],) for source in part.sources]
    rows = list(runner.run(f"Sensors, {basin.name}", prepare, tasks, len(tasks)))
    return replace(part, arrays={"sensor_arrival": np.array(rows)})
