"""One source, buoy and site in depth: the paper's worked example, for any triad."""

from itertools import product
from typing import get_args

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.simulation.inversion import BEFORE_PEAK_MIN, crests, first_peaks, maxima
from dartwatch.simulation.recipe import Protocol, Recipe
from dartwatch.simulation.resolved import ResolvedRecipe, point_of
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.trials import (
    RESOLUTION_M,
    SIDES,
    Draws,
    arrivals_and_heights,
    rmse,
    site_scorer,
)
from dartwatch.simulation.waveforms import WaveformCache

PROTOCOLS: tuple[Protocol, ...] = get_args(Protocol)
DATA_LENGTHS = (1, 11, 21)
EXAMPLE_WEIGHTS = np.array([0.28, 1.04, 0, 0.57, 2.11, 0], np.float32)  # the paper's, on g1 to g6


class Triad:
    """One triad's trials, with every protocol and length of data: all that `study --triad` shows.

    Waveforms are `[6, minute]`. `heights` are each draw's true maximum at the site, and `forecasts`
    each protocol's, from all 21 minutes. The example is the paper's earthquake.
    """

    def __init__(self, recipe: Recipe, source: str, buoy: str, site: str, runner: Runner) -> None:
        resolved = ResolvedRecipe(recipe, runner)
        basin = next(basin for basin in resolved.basins if source in basin.groups)
        station = next(b for b in resolved.buoys if b.id == buoy)
        coast = next(s for s in resolved.sites if s.id == site)
        self.source, self.buoy, self.site = source, buoy, coast.name
        self.metric = recipe.trials.metric
        self.faults = tuple(fault.name for fault in basin.groups[source])

        points, waveforms = [point_of(station), point_of(coast)], WaveformCache(basin, runner)
        waveforms.fill(points)
        waves = next(waveforms.groups(points, [source]))
        arrivals, heights = arrivals_and_heights(waves, waveforms.earliest(points, [source])[0])
        for receiver, height in zip((buoy, site), heights, strict=True):
            if np.isnan(height):
                raise DartwatchError(f"no wave from {source} reaches {receiver}")
        if heights[0] < RESOLUTION_M:
            raise DartwatchError(
                f"the wave from {source} is under {1000 * RESOLUTION_M:g} mm at {buoy}, "
                "which is less than a buoy can report"
            )
        self.at_buoy, self.at_site = waves
        self.site_arrival_min = int(arrivals[1])

        ambient, draws = resolved.ambients()[buoy], Draws(source, recipe.trials)
        score, ways = site_scorer(waves[1], draws, recipe.trials), product(PROTOCOLS, DATA_LENGTHS)
        fits = {way: draws.fit(self.at_buoy, ambient, *way) for way in ways}
        self.rmses = {way: float(rmse(score(fit))[0]) for way, fit in fits.items()}
        self.seismic_rmse = float(rmse(score(draws.guess))[0])
        self.heights = self._maxima(draws.slips)
        self.forecasts = {protocol: self._maxima(fits[protocol, 21]) for protocol in PROTOCOLS}
        self.quadrants = np.concatenate([2 * n + (s[1] > 0) for n, s in enumerate(draws.slips)])

        self.example_at_buoy, self.example_at_site = (EXAMPLE_WEIGHTS @ six for six in waves)
        peak = int(first_peaks(EXAMPLE_WEIGHTS[SIDES[0], None].copy(), self.at_buoy[SIDES[0]])[0])
        first, last = max(0, peak - BEFORE_PEAK_MIN), min(peak + max(DATA_LENGTHS), basin.minutes)
        self.example_peak_min, self.example_minutes = peak, range(first, last + 1)
        self.example_ambient = draws.ambient_draws.at(ambient)[0, : len(self.example_minutes)]

    def _maxima(self, slips: list[Floats]) -> Floats:
        tops = (crests(self.at_site[side]) for side in SIDES)
        return np.concatenate([maxima(*each) for each in zip(slips, tops, strict=True)])
