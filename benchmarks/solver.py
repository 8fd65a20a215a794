"""18-hour runs on the Pacific grid: the compiled solver on every core, against plain NumPy.

python -m benchmarks.solver INPUTS
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.timing import fastest
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe, point_of
from dartwatch.simulation.runner import Runner, on_threads
from dartwatch.simulation.waveforms import from_receiver, listening_to_faults
from tests.support.plain import plain_run


def main(inputs):
    resolved = ResolvedRecipe(load_recipe("aleutians-2016"), Runner(inputs))
    (basin,) = resolved.basins
    grid, minutes = basin.grid, basin.minutes
    starts = [
        from_receiver(grid, point_of(place)) for place in (*resolved.sites, *resolved.buoys[:13])
    ]
    gauges = [grid.times_area(grid.uplift(fault), 1) for fault in basin.faults]
    ocean = listening_to_faults(grid, basin.faults)
    ocean.run(starts[0], 1)  # compiles
    fast, plain = [], []
    fast_s, plain_s = fastest(
        2,
        lambda: fast.extend(on_threads(lambda: ocean.run, [(start, minutes) for start in starts])),
        lambda: plain.append(plain_run(grid, starts[0], gauges, minutes)),
    )
    difference = np.abs(fast[0] - plain[0]).max() / np.abs(plain[0]).max()
    print(f"compiled: {fast_s / len(starts):.2f} s a run; NumPy: {plain_s:.1f} s a run")
    ratio = plain_s * len(starts) / fast_s
    print(f"ratio: {ratio:.1f}; the answers differ by {difference:.0e} of the peak")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
