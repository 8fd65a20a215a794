"""What a period's outages cost, worked out from the buoys' states with today's table."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.coverage import WITHIN_MIN, coverage_of, has_arrivals
from dartwatch.assessment.ladder import Ladder
from dartwatch.assessment.network import Network
from dartwatch.assessment.standings import evaluate
from dartwatch.history.availability import WORKING
from dartwatch.history.past import Past

SAMPLES = 360  # moments in a period: four a day in a quarter
_Buoys = frozenset[str]
_Moment = tuple[_Buoys, _Buoys, _Buoys]  # candidates that report, buoys down, and those not working
_NONE = frozenset[str]()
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
    """`site_time_lost` is the least, by ID, and is empty for a table without rates."""

    full_network: Cost
    whole: Cost
    months: Mapping[str, Cost]
    site_time_lost: Mapping[str, float]


def costs(past: Past, network: Network, later: Set[str]) -> Costs | None:
    """Return the costs, or None without times in the table or a day of known states.

    The buoys that were only listed `later` measure nothing, and their absence is no outage.
    """
    by_month, days_each = defaultdict(list), past.days / SAMPLES
    for month, moment in _moments(past, {b.id for b in network.buoys} - later, network.candidates):
        by_month[month].append(moment)
    moments = [moment for own in by_month.values() for moment in own]
    if not has_arrivals(network.table) or len(moments) * days_each < 1:
        return None
    in_full = [(candidates, _NONE, _NONE) for candidates, _, _ in moments]
    figures, at_sites = {}, {}
    for candidates in {moment[0] for moment in moments}:
        outages = list({d for m in (*moments, *in_full) if m[0] == candidates for d in m[1:]})
        each = zip(outages, *_figures(network.including(candidates), outages, later), strict=True)
        for down, own, by_site in each:
            figures[candidates, down], at_sites[candidates, down] = own, by_site
    has_time_lost = network.time_lost.is_known

    def mean(own: Sequence[_Moment]) -> Cost:
        ends = np.mean([[figures[m[0], down] for down in m[1:]] for m in own], axis=0)
        *shares, lost = np.sort(ends.T).tolist()
        at_sea = dict(zip(WITHIN_MIN, shares[: len(WITHIN_MIN)], strict=True))
        or_gauge = dict(zip(WITHIN_MIN, shares[len(WITHIN_MIN) :], strict=True))
        return Cost(len(own) * days_each, at_sea, or_gauge, lost if has_time_lost else None)

    months = {month: mean(own) for month, own in by_month.items()}
    lost = np.mean([at_sites[m[:2]] for m in moments], axis=0).tolist() if has_time_lost else []
    by_site = dict(zip(network.site_column, lost, strict=False))
    return Costs(mean(in_full), mean(moments), months, by_site)


def _figures(network: Network, outages: Sequence[_Buoys], later: Set[str]) -> tuple[Floats, Floats]:
    """Return for each outage the figures of a `Cost`, in their order, and each site's time lost."""
    table, down = network.table, network.masks(outages)
    sources = {source.id: source for source in coverage_of(table, network.settings).sources}
    rows = [source.id in sources for source in table.sources]
    arrivals = np.nan_to_num(table.arrays["buoy_arrival"][rows][:, network.members], nan=np.inf)
    cable_min, gauge_min = np.array([(s.cable_min, s.gauge_min) for s in sources.values()]).T
    at_sea = Ladder.of([(arrivals, cable_min)]).best(down | network.mask(later))
    shares = [
        (minutes <= limit).mean(axis=1)
        for minutes in (at_sea, np.minimum(at_sea, gauge_min))
        for limit in WITHIN_MIN
    ]
    coasts = evaluate(network, down)
    lost = network.time_lost.figure(coasts.overall_costs(network.time_lost))
    return np.column_stack([*shares, lost]), coasts.time_lost


def _moments(past: Past, buoys: Set[str], candidates: Set[str]) -> Iterator[tuple[str, _Moment]]:
    """Yield each moment at which any buoy's state is known, with its month."""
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
