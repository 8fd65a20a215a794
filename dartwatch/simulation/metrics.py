"""The three ways to score a forecast at a site."""

from collections.abc import Callable

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.simulation.inversion import crests, maxima
from dartwatch.simulation.recipe import Metric

ENERGY_MIN = 240
LONGEST_LAG_MIN = 60
_BLOCK = 2048  # draws at a time, to bound memory

# From fitted slips `[4, draw]` to each draw's error.
Scorer = Callable[[Floats], Floats]


def scorer(metric: Metric, waves: Floats, truth: Floats) -> Scorer:
    """Return a scorer of forecasts from a site's `waves[4, minute]`, against the true slips."""
    return {"height": _height, "energy": _energy, "correlation": _correlation}[metric](waves, truth)


def _height(waves: Floats, truth: Floats) -> Scorer:
    tops = crests(waves)
    true = maxima(truth, tops)
    return lambda slips: maxima(slips, tops) - true


def _energy(waves: Floats, truth: Floats) -> Scorer:
    """Return a scorer of the largest sum of squares over four hours."""
    wide = waves.astype(float)
    running = np.pad(np.cumsum(_pairs(wide, wide), axis=1), ((0, 0), (1, 0)))
    windows = running[:, ENERGY_MIN:] - running[:, :-ENERGY_MIN]
    true = _largest_form(truth, truth, windows)
    return lambda slips: _largest_form(slips, slips, windows) - true


def _correlation(waves: Floats, truth: Floats) -> Scorer:
    """Return a scorer of one less the largest cross-correlation. A flat forecast scores 1."""
    centred = waves - waves.mean(axis=1, keepdims=True, dtype=float)
    padded = np.pad(centred, ((0, 0), (LONGEST_LAG_MIN, LONGEST_LAG_MIN)))
    lagged = np.array([np.correlate(a, b) for a in padded for b in centred])
    unlagged = lagged[:, [LONGEST_LAG_MIN]]
    true_power = _largest_form(truth, truth, unlagged)

    def score(slips: Floats) -> Floats:
        scale = np.sqrt(_largest_form(slips, slips, unlagged) * true_power)
        return np.asarray(1 - _largest_form(slips, truth, lagged) / np.where(scale > 0, scale, 1))

    return score


def _pairs(left: Floats, right: Floats) -> Floats:
    return (left[:, None] * right[None]).reshape(16, -1)


def _largest_form(left: Floats, right: Floats, forms: Floats) -> Floats:
    """Return each draw's largest `leftᵀ·M·right` over the flattened 4 × 4 matrices `forms`."""
    pairs = _pairs(left.astype(float), right).T
    blocks = (pairs[start : start + _BLOCK] for start in range(0, len(pairs), _BLOCK))
    return np.concatenate([(block @ forms).max(axis=1) for block in blocks])
