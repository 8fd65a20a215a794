"""The leave-out study's cases that are worth reporting, for each coast and each watch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.assessment.leave_out import LeaveOut, Losses, shares_of
from dartwatch.assessment.measures import LEAST_GAIN, Score
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.table.model import Site, Source

DETAILED_UP_TO = 6  # watches
WORST_CASES = 4  # of each size
_RANKED_BY = 2  # losses; more would take long, and hardly change the order


@dataclass(frozen=True)
class CoastCase:
    """One way of losing buoys, and what it makes of a coast. `harm` orders such cases."""

    lost: tuple[str, ...]
    status: Status
    ratio: float
    score: Score
    harm: float


@dataclass(frozen=True)
class CoastFinding:
    """One coast. For each number of losses it has the shares by colour and the worst few cases.

    `before` is the case in which nothing more is lost.
    """

    site: Site
    before: CoastCase
    shares: tuple[dict[Status, float], ...]
    worst: tuple[tuple[CoastCase, ...], ...]


@dataclass(frozen=True)
class Case:
    """One way of losing buoys, and what it makes of a watch and of its coast.

    `source` is where the ratio is worst, if above 1. `delay_min` is the longest delay in the zone,
    and `warning_min` what the full network gives where that delay is.
    """

    lost: tuple[str, ...]
    ratio: float
    status: Status
    source: Source | None
    delay_min: float | None
    warning_min: float | None
    coast_status: Status
    time_lost: float | None

    @property
    def harm(self) -> tuple[float, ...]:
        """A key that sorts cases from the mildest to the worst."""
        return self.status.rank, self.ratio, self.delay_min or 0


@dataclass(frozen=True)
class Finding:
    """One watch under one number of losses: the shares by colour, and the cases, worst first."""

    scope: Scope
    size: int
    total: int
    shares: dict[Status, float]
    cases: tuple[Case, ...]
    before: Case

    @property
    def harmful(self) -> list[Case]:
        """The cases that make the watch worse."""
        return [case for case in self.cases if case.harm > self.before.harm]


class Study:
    """Every way of losing up to `most` more buoys. `losses` begins with the loss of none."""

    def __init__(self, start: Outage, most: int) -> None:
        self.start, self._network = start, start.network
        self.losses = [Losses(start, size) for size in range(min(most, len(start.working)) + 1)]

    @cached_property
    def coasts(self) -> list[CoastFinding]:
        """Each chosen coast, from the one that a single failure would harm most."""
        harms = [np.ascontiguousarray(losses.coasts.harm.T) for losses in self.losses]
        colours = [np.ascontiguousarray(losses.coasts.colours.T) for losses in self.losses[1:]]
        found = []
        for coast, column in enumerate(self._network.columns):
            worst = []
            for (fewer, less), (losses, own) in pairwise(zip(self.losses, harms, strict=True)):
                cases = _largest(own[coast], WORST_CASES)
                spared = less[coast][losses.without_one(cases, fewer)]
                cases = cases[(own[coast][cases] >= spared + LEAST_GAIN).all(axis=0)]
                worst.append(tuple(self._coast_cases(losses, coast, cases)))
            (before,) = self._coast_cases(self.losses[0], coast, np.zeros(1, int))
            shares = tuple(shares_of(own[coast]) for own in colours)
            found.append(CoastFinding(self._network.table.sites[column], before, shares, (*worst,)))
        return sorted(found, key=lambda f: -(f.worst[0] or [f.before])[0].harm)

    def most_fragile(self, scopes: Sequence[Scope], count: int) -> Sequence[Scope]:
        """Return that many watches: those with most threat that two losses turn red most often."""
        if len(scopes) <= DETAILED_UP_TO:
            return scopes
        studies = self.losses[: _RANKED_BY + 1][-1].watches(scopes)
        risks = [each.shares[Status.RED] * (each.scope.threat_share or 1) for each in studies]
        return [scopes[n] for n in np.argsort(np.negative(risks), kind="stable")[:count]]

    def watches(self, scopes: Sequence[Scope], every_case: bool = False) -> Iterator[list[Finding]]:
        """Yield each watch's findings, from one loss up.

        Unless `every_case` is asked for, a case of several losses is kept only if each of its
        buoys adds to the ratio or to the delay.
        """
        for studies in zip(*(losses.watches(scopes) for losses in self.losses), strict=True):
            (before,), findings = self._cases(studies[0], np.zeros(1, int)), []
            for fewer, study in pairwise(studies):
                total, is_whole = len(study.lost), every_case or study.size == 1
                chosen = np.arange(total) if is_whole else self._every_buoy_adds(study, fewer)
                cases = sorted(self._cases(study, chosen), key=lambda c: c.harm, reverse=True)
                findings.append(
                    Finding(study.scope, study.size, total, study.shares, (*cases,), before)
                )
            yield findings

    def _every_buoy_adds(self, study: LeaveOut, fewer: LeaveOut) -> Ints:
        kept = []
        for own, less in ((study.ratios, fewer.ratios), (study.delays, fewer.delays)):
            cases = np.flatnonzero(own > less.min())
            spared = self.losses[study.size].without_one(cases, self.losses[fewer.size])
            kept.append(cases[(own[cases] > less[spared]).all(axis=0)])
        return np.union1d(*kept)

    def _coast_cases(self, losses: Losses, coast: int, cases: Ints) -> Iterator[CoastCase]:
        own = losses.coasts.part(cases, [coast])
        figures = own.colours[:, 0], own.ratio[:, 0].tolist(), own.scores(), own.harm[:, 0].tolist()
        for case, colour, ratio, score, harm in zip(cases, *figures, strict=True):
            yield CoastCase(self._ids(losses.lost[case]), Status.of(colour), ratio, score, harm)

    def _cases(self, study: LeaveOut, cases: Ints) -> Iterator[Case]:
        network, losses, scope = self._network, self.losses[study.size], study.scope
        cells, down = network.cells[scope.cells], losses.down[cases]
        worst = cells.source[cells.ratios(cells.errors.best(down)).argmax(axis=1)]
        warnings = cells.warning_min[cells.delay_min(cells.readings.best(down)).argmax(axis=1)]
        coast = network.columns.index(network.site_column[scope.site.id])
        own = losses.coasts.part(cases, [coast])
        each = zip(cases, worst, warnings.tolist(), own.colours[:, 0], own.scores(), strict=True)
        for case, source, warning_min, colour, score in each:
            yield Case(
                lost=self._ids(study.lost[case]),
                ratio=float(study.ratios[case]),
                status=Status.of(study.colours[case]),
                source=network.table.sources[source] if study.ratios[case] > 1 else None,
                delay_min=float(study.delays[case]) if network.has_times else None,
                warning_min=warning_min if network.has_times else None,
                coast_status=Status.of(colour),
                time_lost=score.time_lost,
            )

    def _ids(self, buoys: Ints) -> tuple[str, ...]:
        return tuple(self._network.buoys[buoy].id for buoy in buoys.tolist())


def _largest(values: Floats, count: int) -> Ints:
    """Return the places of the largest few values, the largest first."""
    least = np.partition(values, -min(count, len(values)))[-min(count, len(values))]
    places = np.flatnonzero(values >= least)
    return places[np.argsort(-values[places], kind="stable")[:count]]
