"""The tide and noise that a buoy records when there is no tsunami, as 1-minute means."""

import tomllib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import cholesky, toeplitz

from dartwatch.arrays import Floats, Ints
from dartwatch.simulation.inversion import LONGEST_WINDOW


@dataclass(frozen=True, eq=False)
class RealRecord:
    """Minutes of a real record, and those at which an unbroken, quiet window starts."""

    heights_m: Floats
    starts: Ints
    noise_m: float  # the median window's RMS departure from the tide


# A real record, or the model at this RMS noise in the 2–60 min band, in metres.
Ambient = RealRecord | float


@cache
def _model() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("ambient.toml").read_text("utf-8"))


def noise_level_m(buoy: str) -> float:
    """Return the measured noise at a buoy, or the median of all where it has not been measured."""
    levels = _model()["noise_mm"]
    return float(levels.get(buoy, np.median(list(levels.values())))) / 1000


def noise_mm(ambient: Ambient) -> float:
    """Return the RMS noise of a record or of the model, as a table notes it for each buoy."""
    return round(1000 * (ambient.noise_m if isinstance(ambient, RealRecord) else ambient), 3)


@cache
def _colouring() -> Floats:
    """Return the matrix that turns white noise into the measured spectrum, at a level of 1."""
    spectrum = _model()["spectrum"]
    periods_min = np.array(spectrum["period_min"])
    cycles = np.linspace(0, 1 / periods_min[0], 20_001)[1:]  # a minute
    power = 10 ** (np.interp(-np.log(cycles), np.log(periods_min), spectrum["relative_db"]) / 10)
    power /= power[(cycles >= 1 / 60) & (cycles <= 1 / 2)].sum()
    power *= np.cos(np.pi * cycles * np.array([[0.25], [0.75]])).mean(axis=0) ** 2  # 4 × 15 s
    covariance = np.cos(2 * np.pi * np.outer(np.arange(LONGEST_WINDOW), cycles)) @ power
    return np.asarray(cholesky(toeplitz(covariance)), np.float32)


class AmbientDraws:
    """One window of ambient data for each draw.

    All buoys share the same random numbers, so chance moves their RMSEs together and largely
    cancels in a ratio.
    """

    def __init__(self, seed: np.random.SeedSequence, draws: int) -> None:
        self._tide_seed, self._noise_seed, self._record_seed = seed.spawn(3)
        self._draws = draws

    def at(self, ambient: Ambient) -> Floats:
        """Return what a buoy with this ambient records, as `[draw, minute]` in metres."""
        if not isinstance(ambient, RealRecord):
            return self._tide + np.float32(ambient) * self._noise
        starts = np.random.default_rng(self._record_seed).choice(ambient.starts, self._draws)
        windows = ambient.heights_m[starts[:, None] + np.arange(LONGEST_WINDOW)]
        return np.asarray(windows - windows[:, :1], np.float32)

    @cached_property
    def _tide(self) -> Floats:
        period_h, amplitude_m = np.array(list(_model()["tide"].values())).T
        angle = np.outer(2 * np.pi / (60 * period_h), np.arange(LONGEST_WINDOW))
        phase = np.random.default_rng(self._tide_seed).uniform(
            0, 2 * np.pi, (self._draws, len(angle))
        )
        weights = np.hstack([amplitude_m * np.cos(phase), amplitude_m * np.sin(phase)])
        return _product(weights, np.vstack([np.cos(angle), np.sin(angle)]))

    @cached_property
    def _noise(self) -> Floats:
        shape = self._draws, LONGEST_WINDOW
        white = np.random.default_rng(self._noise_seed).standard_normal(shape, np.float32)
        return _product(white, _colouring())


def _product(left: Floats, right: Floats) -> Floats:
    """Multiply without BLAS, whose threads compete with the workers and change its rounding."""
    return np.asarray(np.einsum("ij,jk->ik", left, right), np.float32)
