"""The colours of sites and watches through the buoys' imported states."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.network import Network
from dartwatch.assessment.rule import GREEN, UNKNOWN
from dartwatch.assessment.settings import Status
from dartwatch.assessment.standings import evaluate, evaluate_watches
from dartwatch.history.spans import RULE, Key, Span, watch_key

# From a watch's ratio, its longest delay in minutes, and the new states of the buoys that changed.
DescribeChange = Callable[[float, float, Mapping[str, str]], str]

_MOMENTS_AT_ONCE = 500
_UNSEEN = -1


@dataclass(frozen=True)
class _Moment:
    """A time at which the buoys that are down or unknown change. `changes` are the new states."""

    time: datetime
    down: frozenset[str]
    unknown: frozenset[str]
    changes: Mapping[str, str]


def colour_spans(
    network: Network, buoys: Mapping[str, Sequence[Span]], describe: DescribeChange
) -> dict[Key, list[Span]]:
    """Return each site's and watch's colours, for as long as any buoy's state is known.

    A buoy with no span at some time is unknown then. So red and yellow are the least that was
    wrong, and a coast is green only if it would be so with every unknown buoy down.
    """
    keys = [watch_key(scope) for scope in network.watches]
    keys += [("site", network.table.sites[column].id) for column in network.columns]
    moments, spans = list(_moments(network, buoys)), defaultdict(list)
    under_way: dict[int, tuple[datetime, Status, str]] = {}
    before = np.full(len(keys), _UNSEEN)
    for moment, (ranks, ratios, delays) in zip(moments, _judged(network, moments), strict=True):
        for number in np.flatnonzero(ranks != before).tolist():
            if number in under_way:
                start, status, detail = under_way.pop(number)
                spans[keys[number]].append(Span(start, moment.time, status, detail, imported=True))
            if ranks[number] != _UNSEEN:
                is_watch = number < len(network.watches)
                detail = (
                    describe(ratios[number], delays[number], moment.changes) if is_watch else ""
                )
                under_way[number] = moment.time, Status.of(ranks[number]), detail
        before = ranks
    if spans:
        first = min(own[0].start for own in spans.values())
        spans[RULE] = [Span(first, moments[-1].time, network.rule.name, imported=True)]
    return dict(spans)


def _judged(network: Network, moments: Sequence[_Moment]) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Yield for each moment the watches' and sites' ranks, and the watches' ratios and delays."""
    never_green = np.append(
        np.zeros(len(network.watches), bool), ~network.can_be_green[network.columns]
    )
    for first in range(0, len(moments), _MOMENTS_AT_ONCE):
        some = moments[first : first + _MOMENTS_AT_ONCE]
        down, unknown = (
            network.masks([m.down for m in some]),
            network.masks([m.unknown for m in some]),
        )
        ranks, ratios, delays = _standings(network, down)
        feared = _standings(network, down | unknown)[0] if unknown.any() else ranks
        ranks = np.maximum(ranks, UNKNOWN * (never_green | (feared > GREEN)))
        ranks[unknown.all(axis=1)] = _UNSEEN
        yield from zip(ranks, ratios, delays, strict=True)


def _standings(network: Network, down: Bools) -> tuple[Ints, Floats, Floats]:
    coasts = evaluate(network, down, network.columns)
    watches = evaluate_watches(coasts, down, network.watches)
    return np.hstack([watches.colours, coasts.colours]), watches.ratio, watches.delay_min


def _moments(network: Network, buoys: Mapping[str, Sequence[Span]]) -> Iterator[_Moment]:
    """Yield the moments in order. At the last, every buoy is unknown."""
    states = dict.fromkeys((buoy.id for buoy in network.buoys), "unknown")
    steps: dict[datetime, dict[str, str]] = defaultdict(dict)
    for buoy in states.keys() & buoys:
        for span in buoys[buoy]:
            steps[span.start][buoy] = span.state
            steps[span.end][buoy] = "unknown"  # unless its next span starts there
    before = None
    for time in sorted(steps):
        changes = {buoy: new for buoy, new in sorted(steps[time].items()) if new != states[buoy]}
        states |= changes
        down = frozenset(buoy for buoy, state in states.items() if state == "down")
        unknown = frozenset(buoy for buoy, state in states.items() if state == "unknown")
        if (down, unknown) != before:
            yield _Moment(time, down, unknown, changes)
        before = down, unknown
