"""One source's trials, on one core: the compiled kernels against a loop over SciPy's `nnls`.

python -m benchmarks.trials INPUTS
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.timing import fastest
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe, point_of
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.trials import run_trials
from dartwatch.simulation.waveforms import WaveformCache
from tests.support.plain import plain_trials

SOURCE, NOISE_M = "ac026b", 0.001


def main(inputs):
    recipe, runner = load_recipe("aleutians-2016"), Runner(inputs)
    resolved = ResolvedRecipe(recipe, runner)
    waveforms, points = (
        WaveformCache(resolved.basins[0], runner),
        [*map(point_of, resolved.buoys + resolved.sites)],
    )
    waveforms.fill(points)
    waves, earliest = next(waveforms.groups(points, [SOURCE])), waveforms.earliest(points, [SOURCE])
    buoys, sites = np.split(waves, [len(resolved.buoys)])
    trials, noises, answers = recipe.trials, [NOISE_M] * len(buoys), {}
    fast_s, plain_s = fastest(
        2,
        lambda: answers.update(fast=run_trials(trials, noises, SOURCE, waves, earliest[0])["rmse"]),
        lambda: answers.update(plain=plain_trials(SOURCE, buoys, sites, trials, NOISE_M)),
    )
    difference = np.abs(answers["fast"] / answers["plain"] - 1).max()
    print(f"compiled: {fast_s:.2f} s; nnls: {plain_s:.1f} s")
    print(f"ratio: {plain_s / fast_s:.0f}; the RMSEs differ by at most {difference:.0e}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
