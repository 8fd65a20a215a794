"""What a change means for each coast, in colour, in time and in ratio."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from dartwatch.arrays import Bools
from dartwatch.assessment.coverage import Coverage, coverage_of, has_arrivals
from dartwatch.assessment.measures import LEAST_GAIN, Measure, Score
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.rule import RED
from dartwatch.assessment.sites import Shown, SiteStatus, judge_sites
from dartwatch.table.model import Buoy, Site, Source

Value = TypeVar("Value", covariant=True)
Figure = TypeVar("Figure")

_NOTABLE_FACTOR = 1.02  # in a ratio


@dataclass(frozen=True)
class BeforeAfter(Generic[Value]):
    """One thing, before and after."""

    before: Value
    after: Value

    def each(self, figure: Callable[[Value], Figure | None]) -> "BeforeAfter[Figure] | None":
        """Return a figure of both, or None if the table cannot give it."""
        before, after = figure(self.before), figure(self.after)
        return None if before is None or after is None else BeforeAfter(before, after)


@dataclass(frozen=True)
class DelayChange:
    """The source that moves a coast's time lost most, and its delay against the full network.

    A delay is infinite where no working buoy sees the wave, and negative where a new one is sooner.
    """

    source: Source
    before: float
    after: float

    @property
    def minutes(self) -> float:
        """How much later the first reading comes. Below zero, it comes sooner."""
        return self.after - self.before


@dataclass(frozen=True)
class CoastChange:
    """One coast, before and after.

    `worst_ratio` is of its leading watches, and `red_share` of its threat. `weight` is how far it
    moves the whole network's measure.
    """

    site: Site
    score: BeforeAfter[SiteStatus]
    shown: BeforeAfter[Shown]
    worst_ratio: BeforeAfter[float] | None
    red_share: BeforeAfter[float] | None
    delay: DelayChange | None
    weight: float

    @property
    def turns(self) -> bool:
        """Whether it changes colour."""
        return self.shown.before is not self.shown.after

    @property
    def notable(self) -> bool:
        """Whether a reader would see the change in the figures as they are printed."""
        was, now = self.score.before, self.score.after
        ratios = (was.ratio, now.ratio), (was.mean_ratio or 1, now.mean_ratio or 1)
        changes_ratio = any(max(both) > _NOTABLE_FACTOR * min(both) for both in ratios)
        changes_time = abs((now.time_lost or 0) - (was.time_lost or 0)) >= LEAST_GAIN
        return self.turns or changes_time or changes_ratio


@dataclass(frozen=True)
class Effect:
    """What going from one outage of a network to another does, overall and for each coast.

    A time lost below 0 is time gained on the full network. `coasts` are all that change: first
    those that turn, and then those that weigh most.
    """

    measure: Measure
    score: BeforeAfter[Score]
    coverage: BeforeAfter[Coverage] | None
    coasts: tuple[CoastChange, ...]


@dataclass(frozen=True)
class BuoyStep:
    """One buoy comes or goes, after those before it."""

    buoy: Buoy
    effect: Effect


def effect_of(was: Outage, now: Outage, shown: Mapping[str, Shown] | None = None) -> Effect:
    """Return what changes between two outages.

    `shown` replaces how each coast was shown before. One that it lacks was a gap.
    """
    both, leads = BeforeAfter(was, now), was.network.cells_in(was.network.leading)
    verdicts = map(BeforeAfter, judge_sites(was), judge_sites(now))
    coasts = filter(None, (_coast_change(both, verdict, leads, shown) for verdict in verdicts))
    return Effect(
        measure=was.network.measure,
        score=BeforeAfter(was.score, now.score),
        coverage=both.each(_coverage),
        coasts=tuple(sorted(coasts, key=_size, reverse=True)),
    )


def steps_from(was: Outage, buoys: Sequence[Buoy]) -> Iterator[BuoyStep]:
    """Yield what each buoy changes in turn. One that works is lost, and any other comes to work."""
    for buoy in buoys:
        now = Outage(was.network, was.down ^ {buoy.id})
        yield BuoyStep(buoy, effect_of(was, now))
        was = now


def _coverage(outage: Outage) -> Coverage | None:
    """Return how soon the working buoys, planned ones too, would measure each source's wave."""
    network = outage.network
    if not has_arrivals(network.table):
        return None
    buoys = tuple(replace(b, candidate=b.id in network.spares) for b in network.table.buoys)
    return coverage_of(replace(network.table, buoys=buoys), network.settings, outage.down)


def _coast_change(
    both: BeforeAfter[Outage],
    verdict: BeforeAfter[SiteStatus],
    leads: Bools,
    shown: Mapping[str, Shown] | None,
) -> CoastChange | None:
    was, now, network = both.before, both.after, both.before.network
    column, measure = network.site_column[verdict.after.site], network.measure
    cells, delay = network.cells_at(column), _delay_change(was, now, network.cells_at(column))
    if not delay and np.array_equal(was.errors[cells], now.errors[cells]):
        return None

    def worst_ratio(outage: Outage) -> float | None:
        return float(outage.ratios[cells][leads[cells]].max()) if leads[cells].any() else None

    def red_share(outage: Outage) -> float | None:
        is_red = outage.colours[cells] == RED
        return None if network.threat is None else float(network.cells.threat[cells] @ is_red)

    was_shown = verdict.before.shown if shown is None else shown.get(verdict.after.site, Shown.GAP)
    shift = now.coasts.sums(measure)[0, column] - was.coasts.sums(measure)[0, column]
    return CoastChange(
        site=network.table.sites[column],
        shown=BeforeAfter(was_shown, verdict.after.shown),
        score=verdict,
        worst_ratio=both.each(worst_ratio),
        red_share=both.each(red_share),
        delay=delay,
        weight=float(shift * measure.site_weights[column]),
    )


def _size(coast: CoastChange) -> tuple[bool, float, float]:
    return coast.turns, abs(coast.weight), abs(coast.delay.minutes) if coast.delay else 0


def _delay_change(was: Outage, now: Outage, among: slice) -> DelayChange | None:
    cells, before, after = was.network.cells, was.readings, now.readings
    moved = among.start + np.flatnonzero(before[among] != after[among])
    if not len(moved):
        return None
    shifts = cells.share_lost(after[moved], moved) - cells.share_lost(before[moved], moved)
    cell = moved[np.lexsort([cells.share[moved], cells.share[moved] * np.abs(shifts)])[-1]]
    # A source that only a new buoy sees is timed from that buoy.
    first = cells.full_min[cell] if math.isfinite(cells.full_min[cell]) else after[cell]
    source = was.network.table.sources[cells.source[cell]]
    return DelayChange(source, float(before[cell] - first), float(after[cell] - first))
