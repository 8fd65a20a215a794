"""Buoys that fail and are repaired independently, each as a Markov chain with two states."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.reliability.rates import YEAR_DAYS, Rates

DRAWS = 1000
SAMPLING_ERROR = 0.5 / DRAWS**0.5  # the largest standard error that a chance can have
_TINY = 1e-15  # keeps a buoy that neither fails nor is repaired from giving 0/0


@dataclass(frozen=True, eq=False)
class Chain:
    """The chances `[day, buoy]` that a working buoy is down a day later, and that a down one works.

    The rates are constant within a day, so these steps are exact.
    """

    fails: Floats
    returns: Floats

    @classmethod
    def of(cls, rates: Sequence[Rates], start: date, days: int) -> "Chain":
        """Return the chain of buoys with these rates, for so many days from `start`."""
        months = [(start + timedelta(day)).month - 1 for day in range(days)]
        season = np.array([each.by_month for each in rates]).T[months]
        failures = np.array([each.failures_per_year for each in rates]) / YEAR_DAYS
        repairs = np.array([each.repairs_per_year for each in rates]) / YEAR_DAYS * season
        both = failures + repairs + _TINY
        settled = -np.expm1(-both)  # how far a day takes a buoy towards its long-run chances
        return cls(settled * failures / both, settled * repairs / both)

    def with_visits(self, due: Ints, waiting: Bools) -> "Chain":
        """Return this chain with each buoy working on the day that is `due`, or 0 for none.

        Those that are `waiting` for that day are not repaired before it.
        """
        day = np.arange(1, len(self.fails) + 1)[:, None]
        returns = np.where(waiting & (day < due), 0, self.returns)
        return Chain(np.where(day == due, 0, self.fails), np.where(day == due, 1, returns))

    def chances_down(self, at_first: Floats | float) -> Floats:
        """Return the exact chances `[day, buoy]` of being down, given those on day 0."""
        chances = [np.broadcast_to(at_first, self.fails.shape[1])]
        for fails, returns in zip(self.fails, self.returns, strict=True):
            chances.append(chances[-1] * (1 - returns) + (1 - chances[-1]) * fails)
        return np.array(chances)

    def simulate(self, at_first: Floats, random: np.random.Generator) -> Iterator[Bools]:
        """Yield `down[draw, buoy]` for each day from day 0, whose chances are given.

        A buoy changes state once its chance of having stayed falls below a random number. Every
        buoy takes the same random numbers whatever the others do, so that two runs with one seed
        differ only by what was changed.
        """
        down = _stratified(random, len(at_first)) < at_first
        stayed, limit = np.ones(down.shape), _stratified(random, len(at_first))
        yield down
        for fails, returns in zip(self.fails, self.returns, strict=True):
            stayed *= np.where(down, 1 - returns, 1 - fails)
            turns = stayed <= limit
            stayed[turns], limit[turns] = 1, random.random(down.shape)[turns]
            down = down ^ turns
            yield down


def usual_chances(rates: Sequence[Rates], start: date) -> Floats:
    """Return the long-run chances `[day, buoy]` of being down, for a year from `start`."""
    year = Chain.of(rates, start, 365)
    if_up, if_down = year.chances_down(0), year.chances_down(1)
    return year.chances_down(if_up[-1] / (if_up[-1] + 1 - if_down[-1] + _TINY))


def usual_outages(rates: Sequence[Rates]) -> Bools:
    """Return `down[draw, buoy]` in the long run, on days that are spread over the year."""
    chances = usual_chances(rates, date(2025, 1, 1))
    days = np.arange(DRAWS) * 365 // DRAWS
    return np.asarray(_stratified(np.random.default_rng(0), len(rates)) < chances[days])


def _stratified(random: np.random.Generator, buoys: int) -> Floats:
    """Return uniform numbers `[draw, buoy]` that cover 0 to 1 evenly: a Latin hypercube."""
    strata = random.permuted(np.tile(np.arange(DRAWS), (buoys, 1)), axis=1).T
    return np.ascontiguousarray((strata + random.random(strata.shape)) / DRAWS)
