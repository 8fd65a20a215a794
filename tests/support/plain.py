"""The solver and the trials, written plainly. Tests and benchmarks hold the fast ones to these."""

import numpy as np
from scipy.optimize import nnls

from dartwatch.simulation.ocean import coefficients
from dartwatch.simulation.trials import SIDES, Draws


def plain_run(grid, start, gauges, minutes):
    """The same scheme in float32 NumPy, in place, on the whole grid."""
    scheme = coefficients(grid)
    level, u, v, work = np.zeros((4, *grid.depth_m.shape), np.float32)
    for patch in start:
        level[patch.window] += patch.values
    readings = []
    for _ in range(minutes + 1):
        readings.append([(level[gauge.window] * gauge.values).sum() for gauge in gauges])
        for _ in range(scheme.steps_per_minute):
            np.subtract(level[:, :-1], level[:, 1:], out=work[:, :-1])
            work *= scheme.east
            u += work
            np.subtract(level[:-1], level[1:], out=work[:-1])
            work *= scheme.north
            v += work
            np.add(u, v, out=work)
            work[:, 1:] -= u[:, :-1]
            work[1:] -= v[:-1]
            work *= scheme.per_area[:, None]
            level -= work
            level[[0, -1]] *= scheme.kept[[0, -1]]
            level[1:-1, [0, -1]] *= scheme.kept[1:-1, [0, -1]]
    return np.array(readings).T


def plain_fit(waves, slips, ambient, columns, minutes):
    """One draw, by `scipy.optimize.nnls`."""
    signal = slips @ waves
    rising = (signal[:-1] >= signal[1:]) & (signal[:-1] >= 0.3 * signal.max())
    peak = int(rising.argmax())
    window = np.arange(max(0, peak - 60), min(peak + minutes + 1, len(signal)))
    angle = 2 * np.pi * window / (12.4206012 * 60)
    tide = np.linalg.qr(np.column_stack([np.ones(len(window)), np.cos(angle), np.sin(angle)]))[0]
    design = waves[columns][:, window].T.astype(float)
    data = signal[window].astype(float) + ambient[: len(window)]
    fitted = np.zeros(4)
    fitted[columns] = nnls(design - tide @ (tide.T @ design), data - tide @ (tide.T @ data))[0]
    return fitted


def plain_trials(source, buoys, sites, trials, noise_m):
    """`[buoy, site]`: the RMSE of the maximum height, one draw at a time."""
    draws = Draws(source, trials)
    seas, errors = np.split(draws.ambient_draws.at(noise_m), 2), []
    for side, slips, sea in zip(SIDES, draws.slips, seas, strict=True):
        at_buoys, at_sites = buoys[:, side], sites[:, side]
        for true, ambient in zip(slips.T, sea, strict=True):
            truth = (true @ at_sites).max(axis=1)
            protocols = {"1": [3], "2": [2, 3], "4": [0, 1, 2, 3], "matched": np.flatnonzero(true)}
            fits = [
                plain_fit(waves, true, ambient, protocols[trials.protocol], trials.minutes)
                for waves in at_buoys
            ]
            errors.append([(np.float32(fit) @ at_sites).max(axis=1) - truth for fit in fits])
    return np.sqrt(np.mean(np.square(errors), axis=0))
