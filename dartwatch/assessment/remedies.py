"""One coast's own questions: which buoys are behind its colour, and which failure would hurt it."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property

import numpy as np

from dartwatch.assessment.details import WithDetails
from dartwatch.assessment.lateness import Lateness, coast_lateness
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.rule import GREEN
from dartwatch.assessment.settings import Status, worst
from dartwatch.assessment.standings import Standings, evaluate

_LEAST_CAUSE = 0.2  # of the harm that the worst buoy does
_LEAST_RISE = 1.05  # in a coast's ratio; less would not show in one decimal


@dataclass(frozen=True)
class CoastFailure(WithDetails[tuple[Outage, Standings, int]]):
    """A coast's figures if this buoy failed too, just as supposing that would give them."""

    buoy: str
    status: Status
    ratio: float
    mean_ratio: float | None
    time_lost: float | None
    context: InitVar[tuple[Outage, Standings, int]]

    @cached_property
    def late(self) -> Lateness | None:
        """The source behind the coast's colour after that failure."""
        outage, after, row = self._context
        return coast_lateness(after, row, 0, outage.one_more_down[row])


def failures_of(outage: Outage, column: int, status: Status) -> list[CoastFailure]:
    """Return the failures that would harm a coast that has this status now, the worst first."""
    network, now = outage.network, outage.coasts
    after = outage.coasts_if_lost.part(slice(None), [column])
    colours, harm, ratio = after.colours[:, 0], after.harm[:, 0], after.ratio[:, 0]
    is_harmful = (
        (colours > now.colours[0, column])
        | (harm >= now.harm[0, column] + LEAST_GAIN)
        | (ratio > now.ratio[0, column] * _LEAST_RISE)
    )
    ranked, scores = network.rule.worst_first(colours, harm, ratio), after.scores()
    return [
        CoastFailure(
            buoy=network.buoys[outage.working[row]].id,
            status=worst([Status.of(colours[row]), status]),
            ratio=float(ratio[row]),
            mean_ratio=scores[row].mean_ratio,
            time_lost=scores[row].time_lost,
            context=(outage, after, row),
        )
        for row in ranked[is_harmful[ranked]].tolist()
    ]


def causes_of(outage: Outage, column: int, late: Lateness) -> tuple[str, ...]:
    """Return the down buoys behind a coast's colour. The first is the one that `late` misses most.

    They are those whose repair together ends the colour, and any other that does a fifth of the
    harm of the worst.
    """
    network, colour = outage.network, outage.coasts.colours[0, column]
    if colour == GREEN:
        return late.causes
    down = [buoy.id for buoy in network.buoys if buoy.id in outage.down]
    alone = outage.coasts_if_repaired
    each = [alone.sums(measure)[:, column] for measure in (network.mean_ratio, network.time_lost)]
    gains = [sums[0] - sums[1:] for sums in (each if late.is_late else each[::-1])]
    ranked = [down[n] for n in np.lexsort(np.negative(gains))]
    ranked = list(dict.fromkeys([*late.causes[:1], *ranked]))
    enough = set(np.compress(alone.colours[1:, column] < colour, down).tolist())
    needed = [n for n, buoy in enumerate(ranked) if buoy in enough][:1]
    needed = needed or fewest_repairs(outage, column, [[buoy] for buoy in ranked], below=colour)
    is_large = gains[-1] > _LEAST_CAUSE * gains[-1].max()
    causes = {ranked[0], *(ranked[n] for n in needed), *np.compress(is_large, down).tolist()}
    return tuple(buoy for buoy in ranked if buoy in causes)


def fewest_repairs(
    outage: Outage, column: int, repairs: Sequence[Sequence[str]], below: int
) -> list[int]:
    """Return the places of repairs that together bring a coast's colour `below` this one.

    None of them can be left out. One alone is preferred, and then earlier ones. The list is empty
    if the coast needs none, or if all of them are not enough.
    """

    def first_enough(choices: Sequence[list[int]]) -> list[int] | None:
        buoys = [[buoy for n in choice for buoy in repairs[n]] for choice in choices]
        colours = evaluate(outage.network, outage.after_repairs(buoys), [column]).colours[:, 0]
        return next((own for own, now in zip(choices, colours, strict=True) if now < below), None)

    places = list(range(len(repairs)))
    needed = first_enough([[], *([n] for n in places), *(places[: n + 1] for n in places)]) or []
    while fewer := first_enough([[n for n in needed if n != left] for left in needed[-2::-1]]):
        needed = fewer
    return needed
