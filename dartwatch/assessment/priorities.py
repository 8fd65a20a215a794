"""The two rankings: what to repair, and what not to lose. Both go by the network's measure."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property
from itertools import accumulate, compress

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.details import WithDetails
from dartwatch.assessment.gains import Gains
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.remedies import fewest_repairs
from dartwatch.assessment.rule import GREEN, RED, YELLOW
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.assessment.standings import Standings, evaluate


@dataclass(frozen=True)
class Job:
    """One thing to repair: a buoy, or the data feed of an owner that several `buoys` share."""

    buoys: tuple[str, ...]
    feed: str = ""


@dataclass(frozen=True)
class Repair(WithDetails[tuple[Outage, Outage]]):
    """One step of the repair order. Its figures are what is left after it and the steps above.

    Those named `alone` are after this repair only. For a failed feed, `feed` is its owner, and
    `buoy` is the first of the `buoys` that come back.
    """

    buoy: str
    buoys: tuple[str, ...]
    feed: str
    time_lost: float | None
    time_lost_alone: float | None
    mean_ratio: float | None
    mean_ratio_alone: float | None
    helps: tuple[str, ...]  # the sites that gain most, from the first on
    coasts_improved: tuple[tuple[str, Shown], ...]  # each site, and what it becomes
    context: InitVar[tuple[Outage, Outage]]  # before and after

    @cached_property
    def turns_green(self) -> tuple[tuple[str, str], ...]:
        """The site and zone of each leading watch that it turns green."""
        before, after = self._context
        turned = (before.watches.colours[0] > GREEN) & (after.watches.colours[0] == GREEN)
        return tuple(scope.key for scope in _leading(before, turned))


@dataclass(frozen=True)
class Loss(WithDetails[tuple[Outage, int]]):
    """What the failure of one working buoy would do. The figures are with that buoy down too."""

    buoy: str
    time_lost: float | None
    mean_ratio: float | None
    coasts: tuple[tuple[str, Status], ...]  # each site that it turns, the red ones first
    context: InitVar[tuple[Outage, int]]  # and its row in `one_more_down`

    @cached_property
    def turns_red(self) -> int:
        """How many leading watches it turns red."""
        return self._turned(RED)

    @cached_property
    def turns_yellow(self) -> int:
        """How many leading watches it turns yellow."""
        return self._turned(YELLOW)

    def _turned(self, colour: int) -> int:
        outage, row = self._context
        after = outage.watches_if_lost.colours[row]
        return len(_leading(outage, (after == colour) & (after > outage.watches.colours[0])))


def _leading(outage: Outage, chosen: Bools) -> list[Scope]:
    return [scope for scope in compress(outage.network.watches, chosen) if scope.leads]


class Rankings:
    """The figures and both rankings of the coasts in some `columns` of the table.

    Only the `jobs` are repaired. Each ranking is worked out when it is first needed.
    """

    def __init__(self, outage: Outage, jobs: Sequence[Job], columns: Sequence[int]) -> None:
        self.outage, self.jobs, self._columns = outage, jobs, list(columns)
        self._network, self._measure = outage.network, outage.network.measure

    @property
    def time_lost(self) -> float | None:
        """The share of these coasts' warning time that is lost."""
        return self._now.scores()[0].time_lost

    @property
    def mean_ratio(self) -> float | None:
        """These coasts' mean ratio."""
        return self._now.scores()[0].mean_ratio

    @cached_property
    def repairs(self) -> tuple[Repair, ...]:
        """The repair order. For a single coast it holds every one of the repairs `to_green`."""
        order = list(dict.fromkeys([*self._worthwhile, *self.to_green]))
        done = list(accumulate((job.buoys for job in order), initial=()))
        after = self._after([*done, *(job.buoys for job in order)])
        scores, sums = after.scores(), after.sums(self._measure)
        gains = -np.diff(sums, axis=0) * self._measure.coast_weights(self._columns)
        outages = [Outage(self._network, self.outage.down.difference(buoys)) for buoys in done]
        repairs = []
        for n, job in enumerate(order):
            score, alone = scores[n + 1], scores[len(done) + n]
            improved = self._improved(after.colours[n], after.colours[n + 1])
            repairs.append(
                Repair(
                    buoy=job.buoys[0],
                    buoys=job.buoys,
                    feed=job.feed,
                    time_lost=score.time_lost,
                    time_lost_alone=alone.time_lost,
                    mean_ratio=score.mean_ratio,
                    mean_ratio_alone=alone.mean_ratio,
                    helps=self._main_gainers(gains[n]) or tuple(site for site, _ in improved),
                    coasts_improved=improved,
                    context=(outages[n], outages[n + 1]),
                )
            )
        return tuple(repairs)

    @cached_property
    def to_green(self) -> list[Job]:
        """For a single coast, repairs that together turn it green. None can be left out."""
        if len(self._columns) != 1 or not self._measure.is_known:
            return []
        rest = [job for job in self.jobs if job not in self._worthwhile]
        logs = self._after([job.buoys for job in rest]).sums(self._network.mean_ratio)[:, 0]
        jobs = [*self._worthwhile, *(rest[n] for n in np.argsort(logs, kind="stable"))]
        needed = fewest_repairs(self.outage, self._columns[0], [j.buoys for j in jobs], YELLOW)
        return [jobs[n] for n in needed]

    @cached_property
    def losses(self) -> tuple[Loss, ...]:
        """Every buoy that is known to work, the most harmful to lose first."""
        outage, now = self.outage, self._now.colours[0]
        after = outage.coasts_if_lost.part(slice(None), self._columns)
        losses = []
        for row, (buoy, score) in enumerate(zip(outage.working, after.scores(), strict=True)):
            colours = after.colours[row]
            turned = sorted(np.flatnonzero(colours > now).tolist(), key=lambda n: -colours[n])
            coasts = tuple((self._site_id(n), Status.of(colours[n])) for n in turned)
            name = self._network.buoys[buoy].id
            losses.append(Loss(name, score.time_lost, score.mean_ratio, coasts, (outage, row)))
        return tuple(sorted(losses, key=_harm, reverse=True))

    @property
    def harmful_losses(self) -> list[Loss]:
        """The losses that would turn a coast, or cost enough to show."""
        least = (self._measure.of(self) or 0) + LEAST_GAIN
        return [x for x in self.losses if x.coasts or (self._measure.of(x) or 0) >= least]

    @cached_property
    def _now(self) -> Standings:
        return self.outage.coasts.part(slice(None), self._columns)

    @cached_property
    def _worthwhile(self) -> list[Job]:
        """Again and again, the job that gains most. Small gains must better a coast's colour."""
        if not (self.jobs and self._measure.is_known):
            return []
        down, weights = self.outage.is_down, self._measure.cell_weights(self._columns)
        gains = Gains.of(self._measure, down, np.arange(len(down)), weights)
        wins = self._network.masks([job.buoys for job in self.jobs]) @ gains.won_by
        worth, left, order = gains.worth.copy(), list(range(len(self.jobs))), list[Job]()
        coloured = self._columns
        while left:
            each = wins @ worth
            left.sort(key=lambda job: -each[job])
            job: int | None = left[0]
            if each[left[0]] < LEAST_GAIN:
                job, coloured = self._first_to_turn(order, left, coloured)
            if job is None:
                break
            left.remove(job)
            order.append(self.jobs[job])
            worth[wins[job]] = 0
        return order

    def _first_to_turn(
        self, done: Sequence[Job], left: Sequence[int], columns: list[int]
    ) -> tuple[int | None, list[int]]:
        """Return the first job `left` that betters a coast's colour, and the coloured coasts."""
        back = [buoy for job in done for buoy in job.buoys]
        repairs = [back, *([*back, *self.jobs[job].buoys] for job in left)]
        now, *after = evaluate(self._network, self.outage.after_repairs(repairs), columns).colours
        turning = (job for job, own in zip(left, after, strict=True) if (own < now).any())
        return next(turning, None), list(compress(columns, now))

    def _after(self, repairs: Sequence[Sequence[str]]) -> Standings:
        return evaluate(self._network, self.outage.after_repairs(repairs), self._columns)

    def _improved(self, before: Ints, after: Ints) -> tuple[tuple[str, Shown], ...]:
        """Return the coasts whose colour gets better, from those that were red."""
        is_gap = self._network.mostly_gap[self._columns]
        better = sorted(np.flatnonzero(after < before).tolist(), key=lambda n: -before[n])
        return tuple((self._site_id(n), Shown.of(Status.of(after[n]), is_gap[n])) for n in better)

    def _main_gainers(self, gains: Floats) -> tuple[str, ...]:
        """Return the coasts that gain at least a tenth of what the first does."""
        ranked = np.argsort(-gains, kind="stable")
        return tuple(map(self._site_id, ranked[gains[ranked] > max(gains.max() / 10, 1e-12)]))

    def _site_id(self, coast: int) -> str:
        return self._network.table.sites[self._columns[coast]].id


def _harm(loss: Loss) -> tuple[float, ...]:
    reds = sum(status is Status.RED for _, status in loss.coasts)
    return round(loss.time_lost or 0, 12), loss.mean_ratio or 0, reds, len(loss.coasts)
