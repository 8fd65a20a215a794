"""What a period's outages cost, worked out from the buoys' states with today's table."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache

import numpy as np

from dartwatch.assessment.coverage import WITHIN_MIN, coverage_of, has_arrivals
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.history.availability import WORKING
from dartwatch.history.past import Past

SAMPLES = 360  # moments in a period: four a day in a quarter
_Buoys = frozenset[str]
_Moment = tuple[_Buoys, _Buoys, _Buoys]  # candidates that report, buoys down, and those not working
Range = Sequence[float]  # the least and the most, whatever the buoys of unknown state did


@dataclass(frozen=True)
class Cost:
    """Means over some `days`: the shares of the sources that are measured within some minutes."""

    days: float
    at_sea: Mapping[int, Range]
    at_sea_or_gauge: Mapping[int, Range]
    time_lost: Range | None


@dataclass(frozen=True)
class Costs:
    """`site_time_lost` is the least, by ID, and is empty unless the rule of time is in force."""

    full_network: Cost
    whole: Cost
    months: Mapping[str, Cost]
    site_time_lost: Mapping[str, float]


def costs(past: Past, network: Network, later: Set[str]) -> Costs | None:
    """None if the table has no times, or if states are known for less than a day.

    The buoys that were only listed `later` measure nothing, and their absence is no outage.
    """
    by_month, days_each = defaultdict(list), past.days / SAMPLES
    for month, moment in _moments(past, {b.id for b in network.buoys} - later, network.candidates):
        by_month[month].append(moment)
    moments = [moment for own in by_month.values() for moment in own]
    if not has_arrivals(network.table) or len(moments) * days_each < 1:
        return None
    at_sites = {}

    @cache
    def figures(candidates: _Buoys, down: _Buoys) -> list[float]:
        then = network.including(candidates)
        outage = Outage(then, down)
        coverage = coverage_of(then.table, then.settings, down | later)
        if then.stakes:
            at_sites[candidates, down] = then.stakes.mean_by_site(outage.share_lost)
        at_sea, or_gauge = (coverage.shares(by).sources for by in ("at_sea", "at_sea_or_gauge"))
        return [*at_sea.values(), *or_gauge.values(), outage.time_lost or 0]

    def mean(own: Sequence[_Moment]) -> Cost:
        ends = np.mean([[figures(m[0], down) for down in m[1:]] for m in own], axis=0)
        *shares, lost = np.sort(ends.T).tolist()
        at_sea = dict(zip(WITHIN_MIN, shares[: len(WITHIN_MIN)], strict=True))
        or_gauge = dict(zip(WITHIN_MIN, shares[len(WITHIN_MIN) :], strict=True))
        return Cost(len(own) * days_each, at_sea, or_gauge, lost if network.stakes else None)

    whole, months = mean(moments), {month: mean(own) for month, own in by_month.items()}
    full = mean([(candidates, frozenset(), frozenset()) for candidates, _, _ in moments])
    lost = np.mean([at_sites[m[:2]] for m in moments], axis=0).tolist() if at_sites else []
    return Costs(full, whole, months, dict(zip(network.site_column, lost, strict=False)))


def _moments(past: Past, buoys: Set[str], candidates: Set[str]) -> Iterator[tuple[str, _Moment]]:
    """Each moment at which any buoy's state is known, with its month."""
    spans = {buoy: past.spans("buoy", buoy) for buoy in buoys | candidates}
    for number in range(SAMPLES if past.days else 0):
        time = past.start + (past.end - past.start) * (number + 0.5) / SAMPLES
        states = {
            buoy: own[bisect_right(own, time, key=lambda span: span.start) - 1].state
            for buoy, own in spans.items()
        }
        reporting = frozenset(buoy for buoy in candidates if states.pop(buoy) in WORKING)
        down = frozenset(buoy for buoy, state in states.items() if state == "down")
        not_working = frozenset(buoy for buoy, state in states.items() if state not in WORKING)
        if down or len(not_working) < len(states):
            yield f"{time:%Y-%m}", (reporting, down, not_working)
