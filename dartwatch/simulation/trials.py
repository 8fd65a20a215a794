"""The Monte Carlo trials of one central source: many earthquakes, each seen by every buoy."""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.simulation.ambient import Ambient, AmbientDraws
from dartwatch.simulation.inversion import ALL_FOUR, CENTRE, ROW_B, first_peaks, fit
from dartwatch.simulation.metrics import ENERGY_MIN, scorer
from dartwatch.simulation.recipe import Protocol, Trials
from dartwatch.simulation.sources import CENTRAL

TOTAL_SLIP_M = 4
ARRIVAL_SHARE = 0.05
# Which of g1 to g6 a pick on each side involves, in the order that `inversion` uses.
SIDES = ([0, 1, 3, 4], [2, 1, 5, 4])
_FAINTEST_M = 1e-6
# Buoys report whole millimetres. A fit to less, as from uplift across an isthmus, is nonsense.
RESOLUTION_M = 1e-3


def after_travel(waves: Floats, earliest: Floats) -> Floats:
    """Return `waves[receiver, minute]` with zeros before a long wave can get to each receiver."""
    return np.where(np.arange(waves.shape[1]) >= earliest[:, None], waves, 0)


def arrival_min(wave: Floats) -> float:
    """Return when a wave first reaches 5% of its extreme, or NaN without four hours to spare."""
    size = np.abs(wave)
    minute = int(np.argmax(size >= ARRIVAL_SHARE * size.max()))
    return minute if size.max() >= _FAINTEST_M and minute < len(wave) - ENERGY_MIN else np.nan


def first_crest_min(wave: Floats, arrival: int) -> int:
    """Return the first local maximum after a wave's arrival that reaches 5% of its highest."""
    now, following = wave[arrival:-1], wave[arrival + 1 :]
    return arrival + int(np.argmax((now >= ARRIVAL_SHARE * now.max()) & (now >= following)))


def overlaps(along: Floats, landward: Floats) -> Floats:
    """The slips, `[4, draw]`, of a source moved by these fractions of its length and width."""
    behind = np.maximum(landward, 0)  # a seaward move overlaps row b alone
    shares = [
        along * behind,
        (1 - along) * behind,
        along * (1 - behind),
        (1 - along) * (1 - behind),
    ]
    return np.asarray(TOTAL_SLIP_M * np.array(shares), np.float32)


def seismic_slips(draws: int) -> Floats:
    """The forecast that knows the central source and the size, and uses no buoy."""
    return overlaps(np.zeros(draws), np.zeros(draws))


class Draws:
    """A source's random earthquakes, half on each side, and the sea's state during each.

    They depend on the seed and the source's name alone, so no result depends on what else is
    in a table, or on the order of the work.
    """

    def __init__(self, source: str, trials: Trials) -> None:
        picks_seed, ambient_seed = np.random.SeedSequence(
            [trials.seed, zlib.crc32(source.encode())]
        ).spawn(2)
        rng, half = np.random.default_rng(picks_seed), math.ceil(trials.draws / 2)
        self.slips = [overlaps(rng.random(half) / 2, rng.random(half) - 0.5) for _ in SIDES]
        self.guess = [seismic_slips(half) for _ in SIDES]
        self.ambient_draws = AmbientDraws(ambient_seed, 2 * half)

    def fit(self, six: Floats, ambient: Ambient, protocol: Protocol, minutes: int) -> list[Floats]:
        """The slips that a buoy with the waveforms `six[6, minute]` would infer, on each side."""
        halves = np.split(self.ambient_draws.at(ambient), len(SIDES))
        return [
            fit(six[side], slips, noise, _allowed(protocol, slips), minutes)
            for side, slips, noise in zip(SIDES, self.slips, halves, strict=True)
        ]


def _allowed(protocol: Protocol, slips: Floats) -> Ints:
    if protocol == "matched":
        return np.where(slips[1] > 0, ALL_FOUR, ROW_B)
    return np.full(slips.shape[1], {"1": CENTRE, "2": ROW_B, "4": ALL_FOUR}[protocol])


def site_scorer(six: Floats, draws: Draws, trials: Trials) -> Callable[[Sequence[Floats]], Floats]:
    """From the slips that were fitted on each side to each draw's error at one site."""
    scorers = [scorer(trials.metric, six[s], t) for s, t in zip(SIDES, draws.slips, strict=True)]
    return lambda fitted: np.concatenate([s(f) for s, f in zip(scorers, fitted, strict=True)])


def rmse(errors: Floats) -> tuple[Floats, Floats]:
    """The RMSE along the last axis, and its standard error by the delta method."""
    squares = np.square(errors, dtype=float)
    mean = np.maximum(squares.mean(axis=-1), 1e-60)
    fourth = np.einsum("...i,...i", squares, squares) / errors.shape[-1]
    spread = np.sqrt(np.maximum(fourth - mean**2, 0) / errors.shape[-1])
    return np.sqrt(mean), spread / (2 * np.sqrt(mean))


@dataclass(frozen=True, eq=False)
class SourceTask:
    """A central source, and its six waveforms at each buoy and site: `[receiver, 6, minute]`.

    `earliest` is the minutes that a long wave needs to each of them, the buoys first.
    """

    source: str
    buoys: Floats
    sites: Floats
    earliest: Floats


def arrivals_and_heights(
    receivers: Floats, earliest: Floats, least_m: float = 0
) -> tuple[Floats, Floats]:
    """Return when the central source's wave reaches each of `[receiver, 6, minute]`, and how high.

    Both are NaN where none arrives, or only one under `least_m`.
    """
    central = after_travel(receivers[:, CENTRAL], earliest)
    arrivals = np.array([arrival_min(wave) for wave in central], float)
    heights = TOTAL_SLIP_M * central.max(axis=1)
    missed = np.isnan(arrivals) | (heights < least_m)
    return np.where(missed, np.nan, arrivals), np.where(missed, np.nan, heights)


def run_trials(setting: tuple[Trials, Sequence[Ambient]], task: SourceTask) -> dict[str, Floats]:
    """Run one source's trials, and return its part of each of the table's arrays."""
    trials, ambients = setting
    draws = Draws(task.source, trials)
    to_buoys, to_sites = np.split(task.earliest, [len(task.buoys)])
    parts = {}
    parts["buoy_arrival"], parts["buoy_height"] = arrivals_and_heights(
        task.buoys, to_buoys, RESOLUTION_M
    )
    parts["site_arrival"], parts["site_height"] = arrivals_and_heights(task.sites, to_sites)
    buoys = np.flatnonzero(np.isfinite(parts["buoy_arrival"]))
    sites = np.flatnonzero(np.isfinite(parts["site_arrival"]))
    parts["buoy_peak"], parts["buoy_crest"] = np.full((2, len(task.buoys)), np.nan)
    parts["rmse"], parts["rmse_se"] = np.full((2, len(task.buoys), len(task.sites)), np.nan)
    scorers = [site_scorer(task.sites[site], draws, trials) for site in sites]
    if trials.seismic_baseline:
        parts["seismic_rmse"] = np.full(len(task.sites), np.nan)
        parts["seismic_rmse"][sites] = [rmse(score(draws.guess))[0] for score in scorers]
    for buoy in buoys.tolist():
        six, arrival = task.buoys[buoy], int(parts["buoy_arrival"][buoy])
        arrived = np.ascontiguousarray(six[SIDES[0], arrival:])
        parts["buoy_peak"][buoy] = arrival + first_peaks(seismic_slips(1), arrived)[0]
        parts["buoy_crest"][buoy] = first_crest_min(six[CENTRAL], arrival)
        if scorers:
            fitted = draws.fit(six, ambients[buoy], trials.protocol, trials.minutes)
            errors = np.array([score(fitted) for score in scorers])
            parts["rmse"][buoy, sites], parts["rmse_se"][buoy, sites] = rmse(errors)
    return parts
