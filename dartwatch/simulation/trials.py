"""The Monte Carlo trials of one central source: many earthquakes, each seen by every buoy."""

import math
import zlib
from collections.abc import Callable, Sequence

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.simulation.ambient import Ambient, AmbientDraws
from dartwatch.simulation.inversion import ALL_FOUR, CENTRE, ROW_B, first_peaks, fit, tide_basis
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


def first_crest_min(wave: Floats, arrival: int) -> int:
    """Return the first local maximum after a wave's arrival that reaches 5% of its highest."""
    now, following = wave[arrival:-1], wave[arrival + 1 :]
    return arrival + int(np.argmax((now >= ARRIVAL_SHARE * now.max()) & (now >= following)))


def overlaps(along: Floats, landward: Floats) -> Floats:
    """Return `slips[4, draw]` for a source moved by these fractions of its length and width."""
    behind = np.maximum(landward, 0)  # a seaward move overlaps row b alone
    shares = [
        along * behind,
        (1 - along) * behind,
        along * (1 - behind),
        (1 - along) * (1 - behind),
    ]
    return np.asarray(TOTAL_SLIP_M * np.array(shares), np.float32)


def seismic_slips(draws: int) -> Floats:
    """Return the forecast that knows the central source and the size, and uses no buoy."""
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
        """Return the slips on each side that a buoy with the waves `six[6, minute]` infers."""
        halves = np.split(self.ambient_draws.at(ambient), len(SIDES))
        return [
            fit(six[side], slips, noise, _allowed(protocol, slips), minutes, tide_basis())
            for side, slips, noise in zip(SIDES, self.slips, halves, strict=True)
        ]


def _allowed(protocol: Protocol, slips: Floats) -> Ints:
    if protocol == "matched":
        return np.where(slips[1] > 0, ALL_FOUR, ROW_B)
    return np.full(slips.shape[1], {"1": CENTRE, "2": ROW_B, "4": ALL_FOUR}[protocol])


def site_scorer(six: Floats, draws: Draws, trials: Trials) -> Callable[[Sequence[Floats]], Floats]:
    """Return a function from the slips fitted on each side to each draw's error at one site."""
    scorers = [scorer(trials.metric, six[s], t) for s, t in zip(SIDES, draws.slips, strict=True)]
    return lambda fitted: np.concatenate([s(f) for s, f in zip(scorers, fitted, strict=True)])


def rmse(errors: Floats) -> tuple[Floats, Floats]:
    """Return the RMSE along the last axis, and its standard error by the delta method."""
    squares = np.square(errors, dtype=float)
    mean = np.maximum(squares.mean(axis=-1), 1e-60)
    fourth = np.einsum("...i,...i", squares, squares) / errors.shape[-1]
    spread = np.sqrt(np.maximum(fourth - mean**2, 0) / errors.shape[-1])
    return np.sqrt(mean), spread / (2 * np.sqrt(mean))


def arrivals_and_heights(
    receivers: Floats, earliest: Floats, least_m: float = 0
) -> tuple[Floats, Floats]:
    """Return when the central source's wave reaches each of `[receiver, 6, minute]`, and how high.

    A wave arrives when it first reaches 5% of its extreme. Both are NaN where none arrives with
    four hours to spare, or only one under `least_m`.
    """
    central = after_travel(receivers[:, CENTRAL], earliest)
    extremes, heights = np.abs(central).max(axis=1), TOTAL_SLIP_M * central.max(axis=1)
    arrivals = np.argmax(np.abs(central) >= ARRIVAL_SHARE * extremes[:, None], axis=1)
    in_time = arrivals < central.shape[1] - ENERGY_MIN
    seen = in_time & (extremes >= _FAINTEST_M) & (heights >= least_m)
    return np.where(seen, arrivals, np.nan), np.where(seen, heights, np.nan)


def run_trials(
    trials: Trials, ambients: Sequence[Ambient], source: str, waves: Floats, earliest: Floats
) -> dict[str, Floats]:
    """Run one source's trials, and return its part of each of the table's arrays.

    `waves` are `[receiver, 6, minute]`: a buoy for each of the `ambients`, and then the sites.
    `earliest` is the minutes that a long wave needs to each.
    """
    draws = Draws(source, trials)
    at_buoys, at_sites = np.split(waves, [len(ambients)])
    to_buoys, to_sites = np.split(earliest, [len(ambients)])
    parts = {}
    parts["buoy_arrival"], parts["buoy_height"] = arrivals_and_heights(
        at_buoys, to_buoys, RESOLUTION_M
    )
    parts["site_arrival"], parts["site_height"] = arrivals_and_heights(at_sites, to_sites)
    buoys = np.flatnonzero(np.isfinite(parts["buoy_arrival"]))
    sites = np.flatnonzero(np.isfinite(parts["site_arrival"]))
    parts["buoy_peak"], parts["buoy_crest"] = np.full((2, len(at_buoys)), np.nan)
    parts["rmse"], parts["rmse_se"] = np.full((2, len(at_buoys), len(at_sites)), np.nan)
    scorers = [site_scorer(at_sites[site], draws, trials) for site in sites]
    if trials.seismic_baseline:
        parts["seismic_rmse"] = np.full(len(at_sites), np.nan)
        parts["seismic_rmse"][sites] = [rmse(score(draws.guess))[0] for score in scorers]
    for buoy in buoys.tolist():
        six, arrival = at_buoys[buoy], int(parts["buoy_arrival"][buoy])
        arrived = np.ascontiguousarray(six[SIDES[0], arrival:])
        parts["buoy_peak"][buoy] = arrival + first_peaks(seismic_slips(1), arrived)[0]
        parts["buoy_crest"][buoy] = first_crest_min(six[CENTRAL], arrival)
        if scorers:
            fitted = draws.fit(six, ambients[buoy], trials.protocol, trials.minutes)
            errors = np.array([score(fitted) for score in scorers])
            parts["rmse"][buoy, sites], parts["rmse_se"][buoy, sites] = rmse(errors)
    return parts
