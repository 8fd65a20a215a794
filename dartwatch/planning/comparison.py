"""Two networks side by side. Every ratio and delay is against the first, with no buoy down."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from dartwatch.arrays import Bools, Ints
from dartwatch.assessment.measures import Score
from dartwatch.assessment.network import Layout, Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.sites import Shown, judge_sites
from dartwatch.planning.coasts import BeforeAfter, Effect, effect_of
from dartwatch.planning.usual import mean_score
from dartwatch.reliability.chain import usual_outages
from dartwatch.reliability.rates import rates_of
from dartwatch.table.model import Buoy, Source, Table

_MOVED = " (moved)"  # tells a buoy's new position from its old one


@dataclass(frozen=True)
class SourceChange:
    """A source's best RMSE before and after, and the buoy that gives it after."""

    source: Source
    before: float
    after: float
    buoy: str

    @property
    def factor(self) -> float:
        """Above 1 is better."""
        return self.before / self.after


@dataclass(frozen=True)
class WorstFailure:
    """The buoy whose loss would hurt a watch most, and the watch's ratio without it."""

    buoy: str
    ratio: float


@dataclass(frozen=True)
class CostliestFailure:
    """The buoy whose loss would hurt the whole network most, and the figures without it."""

    buoy: str
    score: Score


@dataclass(frozen=True)
class WatchComparison:
    """What a change does to the sources of one watch."""

    scope: Scope
    improved: tuple[SourceChange, ...]
    worsened: tuple[SourceChange, ...]
    gaps_closed: tuple[Source, ...]
    gaps_opened: tuple[Source, ...]
    mean_ratio: BeforeAfter[float] | None
    worst_failure: BeforeAfter[WorstFailure | None]

    @property
    def unchanged(self) -> bool:
        """Whether its cover and its worst failure both stay as they are."""
        if self.improved or self.worsened or self.gaps_closed or self.gaps_opened:
            return False
        return self.worst_failure.before == self.worst_failure.after


@dataclass(frozen=True)
class Comparison:
    """What a change does overall, by coast and by watch. `usual` is at usual availability."""

    network: Network
    buoys: BeforeAfter[tuple[Buoy, ...]]
    effect: Effect
    usual: BeforeAfter[Score]
    worst_failure: BeforeAfter[CostliestFailure | None]
    watches: tuple[WatchComparison, ...]


def as_outages(
    before: Table, after: Table, settings: Settings, down: BeforeAfter[frozenset[str]]
) -> tuple[Outage, Outage]:
    """Return two tables' buoys as two outages of one network, whose new buoys are planned.

    So the first table decides which pairs are near. If the second chose its own, a new buoy far
    ahead of a near coast would make that pair a far one, the better buoys close by would stop
    counting, and the gain would look like a loss.
    """
    old, new = _members(before), _members(after)
    added = after.select(buoy=_ids(set(new) - set(old)))
    planned = tuple(
        replace(buoy, id=buoy.id + _MOVED if buoy.id in _ids(old) else buoy.id, candidate=True)
        for buoy in added.buoys
    )
    both = before.with_buoys_of(replace(added, buoys=planned))
    network = Network(both, settings, Layout.of(both, settings, _ids(planned)))
    network.check()
    gone = _ids(set(old) - set(new))
    return Outage(network, down.before | _ids(planned)), Outage(network, down.after | gone)


def compare(before: Table, after: Table, was: Outage, now: Outage) -> Comparison:
    """Return two tables side by side, given them `as_outages`."""
    network = was.network
    usual = (mean_score(network, usual_outages_of(table, network)) for table in (before, after))
    return Comparison(
        network=network,
        buoys=BeforeAfter(_members(before), _members(after)),
        effect=effect_of(was, now, _shown_today(before, was) if network.planned.any() else None),
        usual=BeforeAfter(*usual),
        worst_failure=BeforeAfter(_worst_overall(was), _worst_overall(now)),
        watches=tuple(_watch_change(scope, was, now) for scope in network.watches),
    )


def usual_outages_of(table: Table, network: Network) -> Bools:
    """Return outages of a joint network at usual availability, in which only this table's work."""
    own = set(_members(table))
    buoys = (replace(b, id=b.id.removesuffix(_MOVED), candidate=False) for b in network.buoys)
    return np.logical_or(usual_outages(rates_of(network)), [buoy not in own for buoy in buoys])


def _shown_today(table: Table, was: Outage) -> dict[str, Shown]:
    """Return the coasts as `check` shows them, with the gaps that planned buoys would close."""
    settings = was.network.settings
    network = Network(table, settings, Layout.of(table, settings))
    return {site.site: site.shown for site in judge_sites(Outage(network, was.down))}


def _members(table: Table) -> tuple[Buoy, ...]:
    return tuple(buoy for buoy in table.buoys if not buoy.candidate)


def _ids(buoys: Collection[Buoy]) -> frozenset[str]:
    return frozenset(buoy.id for buoy in buoys)


def _name(network: Network, buoy: int) -> str:
    return str(network.buoys[buoy].id).removesuffix(_MOVED)


def _watch_change(scope: Scope, was: Outage, now: Outage) -> WatchComparison:
    network, cells = was.network, np.arange(scope.cells.start, scope.cells.stop)
    before, after = was.errors, now.errors
    had, has = np.isfinite(before[cells]), np.isfinite(after[cells])

    def sources(chosen: Ints) -> tuple[Source, ...]:
        return tuple(network.table.sources[row] for row in network.cells.source[chosen])

    def changes(chosen: Ints) -> tuple[SourceChange, ...]:
        ladder = network.cells.errors[chosen]
        best = ladder.buoy[ladder.rungs(now.is_down)]
        return tuple(
            SourceChange(source, float(before[cell]), float(after[cell]), _name(network, buoy))
            for source, cell, buoy in zip(sources(chosen), chosen, best, strict=True)
        )

    def mean_ratio(outage: Outage) -> float | None:
        measure = network.mean_ratio
        logs = measure.sized_costs(outage.errors[cells], cells).sum() / measure.sizes[cells].sum()
        return float(np.exp(logs)) if measure.is_known else None

    kept = cells[had & has]
    return WatchComparison(
        scope,
        improved=changes(kept[after[kept] < before[kept]]),
        worsened=changes(kept[after[kept] > before[kept]]),
        gaps_closed=sources(cells[has & ~had]),
        gaps_opened=sources(cells[had & ~has]),
        mean_ratio=BeforeAfter(was, now).each(mean_ratio),
        worst_failure=BeforeAfter(_worst_failure(was, cells[had]), _worst_failure(now, kept)),
    )


def _worst_overall(outage: Outage) -> CostliestFailure | None:
    measure, after = outage.network.measure, outage.coasts_if_lost
    if not (measure.is_known and outage.working):
        return None
    worst = int(after.overall_costs(measure).argmax())
    return CostliestFailure(_name(outage.network, outage.working[worst]), after.scores()[worst])


def _worst_failure(outage: Outage, cells: Ints) -> WorstFailure | None:
    if len(cells) == 0:
        return None
    of_all = outage.network.cells
    errors = of_all.errors[cells].best(outage.one_more_down)
    ratios = np.where(errors > outage.errors[cells], errors, 0) / of_all.full_error[cells]
    buoy = _name(outage.network, outage.working[ratios.max(axis=1).argmax()])
    return WorstFailure(buoy, float(ratios.max())) if ratios.any() else None
