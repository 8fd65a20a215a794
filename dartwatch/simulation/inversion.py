"""From a buoy's record back to the slip on four unit sources.

A pick on one side of the central source involves four sources, in this order throughout: row `a`
beside the centre, row `a` behind it, row `b` beside it, and the centre itself. A subset of them
is a bit mask.
"""

from functools import cache

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.simulation.jit import kernel

BEFORE_PEAK_MIN = 60
LONGEST_WINDOW = BEFORE_PEAK_MIN + 21 + 1
FIRST_PEAK_SHARE = 0.3
CENTRE, ROW_B, ALL_FOUR = 0b1000, 0b1100, 0b1111
_M2_PER_MIN = 2 * np.pi / (12.4206012 * 60)
_DEPENDENT = 1e-12  # a column with less than this share of its square left is redundant


@cache
def tide_basis() -> Floats:
    """Return what is taken out of a record as tide, as `[n, 3, minute]`.

    The three orthonormal rows span a constant and the M2 tide over n minutes.
    """
    basis = np.zeros((LONGEST_WINDOW + 1, 3, LONGEST_WINDOW))
    for n in range(1, LONGEST_WINDOW + 1):
        angle = _M2_PER_MIN * (np.arange(n) - n / 2)
        q = np.linalg.qr(np.column_stack([np.ones(n), np.cos(angle) - 1, np.sin(angle)]))[0]
        basis[n, : q.shape[1], :n] = q.T
    return basis


@kernel()
def crests(waves: Floats) -> Floats:
    """Cut `waves[4, minute]` down to the `[n, 4]` minutes that no other tops in all four.

    Only these can hold the maximum of a sum with non-negative weights.
    """
    kept = np.empty((waves.shape[1], 4), np.float32)
    count = 0
    for t in np.argsort(-waves.sum(axis=0)):
        a, b, c, d = waves[0, t], waves[1, t], waves[2, t], waves[3, t]
        for k in range(count):
            if kept[k, 0] >= a and kept[k, 1] >= b and kept[k, 2] >= c and kept[k, 3] >= d:
                break
        else:
            kept[count] = a, b, c, d
            count += 1
    return kept[:count].copy()


@kernel(reorder=True)
def maxima(slips: Floats, tops: Floats) -> Floats:
    """Return the greatest height for each draw of `slips[4, draw]`, given the waves' `crests`."""
    best = np.full(slips.shape[1], -1e30, np.float32)
    for start in range(0, len(best), 1024):  # blocks that stay in the first-level cache
        block = slice(start, start + 1024)
        out = best[block]
        p, q, r, s = slips[0][block], slips[1][block], slips[2][block], slips[3][block]
        for k in range(len(tops)):
            a, b, c, d = tops[k, 0], tops[k, 1], tops[k, 2], tops[k, 3]
            for i in range(len(out)):
                out[i] = max(out[i], p[i] * a + q[i] * b + r[i] * c + s[i] * d)
    return best


@kernel()
def first_peaks(slips: Floats, waves: Floats) -> Ints:
    """Return the minute of each draw's first local maximum above 30% of the greatest."""
    needed = FIRST_PEAK_SHARE * maxima(slips, crests(waves))
    floor = (needed / slips.sum(axis=0)).min()
    last = waves.shape[1] - 1
    possible = [t for t in range(last) if waves[:, t].max() >= floor * 0.999]
    peaks = np.full(slips.shape[1], last)
    for draw in range(len(peaks)):
        p, q, r, s = slips[0, draw], slips[1, draw], slips[2, draw], slips[3, draw]
        for t in possible:
            now = p * waves[0, t] + q * waves[1, t] + r * waves[2, t] + s * waves[3, t]
            if now >= needed[draw]:
                u = t + 1
                if now >= p * waves[0, u] + q * waves[1, u] + r * waves[2, u] + s * waves[3, u]:
                    peaks[draw] = t
                    break
    return peaks


@kernel()
def subset_inverses(gram: Floats) -> Floats:
    """Return the inverse of each subset's Gram matrix, or zeros where it is singular."""
    inverses = np.zeros((16, 4, 4))
    swept = np.empty((4, 4))
    for subset in range(1, 16):
        members = [k for k in range(4) if subset >> k & 1]
        swept[:] = gram
        for k in members:  # Gauss–Jordan in place
            pivot = swept[k, k]
            if pivot <= _DEPENDENT * gram[k, k]:
                break
            swept[k, k] = 1
            swept[k] /= pivot
            for i in members:
                if i != k:
                    factor, swept[i, k] = swept[i, k], 0
                    for j in members:
                        swept[i, j] -= factor * swept[k, j]
        else:
            for i in members:
                for j in members:
                    inverses[subset, i, j] = swept[i, j]
    return inverses


@kernel(inline=True)
def solve(inverses: Floats, rhs: Floats, allowed: int) -> tuple[float, float, float, float]:
    """Return the non-negative least-squares fit: the best of the subsets' feasible plain fits."""
    best, most = (0.0, 0.0, 0.0, 0.0), 0.0
    p, q, r, s = rhs[0], rhs[1], rhs[2], rhs[3]
    subset = allowed
    while subset:
        m = inverses[subset]
        a = m[0, 0] * p + m[0, 1] * q + m[0, 2] * r + m[0, 3] * s
        b = m[1, 0] * p + m[1, 1] * q + m[1, 2] * r + m[1, 3] * s
        c = m[2, 0] * p + m[2, 1] * q + m[2, 2] * r + m[2, 3] * s
        d = m[3, 0] * p + m[3, 1] * q + m[3, 2] * r + m[3, 3] * s
        explained = a * p + b * q + c * r + d * s
        if (min(a, b, c, d) >= 0) & (explained > most):
            best, most = (a, b, c, d), explained
            if subset == allowed:
                break
        subset = (subset - 1) & allowed
    return best


@kernel(reorder=True)
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for t in range(len(left)):
        total += left[t] * right[t]
    return total


@kernel()
def _detided(window: Floats, basis: Floats) -> Floats:
    design = window.astype(np.float64).copy()
    for k in range(4):
        for row in range(3):
            design[k] -= _dot(design[k], basis[row]) * basis[row, : design.shape[1]]
    return design if design.shape[1] > 3 else design * 0  # the tide alone fits three points


@kernel()
def fit(
    waves: Floats, slips: Floats, ambient: Floats, allowed: Ints, after: int, basis: Floats
) -> Floats:
    """Estimate `slips[4, draw]` from their signal at a buoy plus `ambient[draw, minute]`.

    The data ends `after` minutes past the signal's first peak. With the tide's `basis` projected
    out of the waves, all draws that peak in the same minute share one set of normal equations.
    """
    peaks = first_peaks(slips, waves)
    fitted = np.empty_like(slips)
    gram, rhs = np.empty((4, 4)), np.empty(4)
    for peak in np.flatnonzero(np.bincount(peaks)):
        window = waves[:, max(0, peak - BEFORE_PEAK_MIN) : peak + after + 1]
        design = _detided(window, basis[window.shape[1]])
        for i in range(4):
            for j in range(4):
                gram[i, j] = _dot(design[i], design[j])
        inverses = subset_inverses(gram)
        for draw in range(len(peaks)):
            if peaks[draw] == peak:
                for i in range(4):
                    rhs[i] = _dot(design[i], ambient[draw])
                    for j in range(4):
                        rhs[i] += gram[i, j] * slips[j, draw]
                answer = solve(inverses, rhs, allowed[draw])
                for i in range(4):
                    fitted[i, draw] = answer[i]
    return fitted
