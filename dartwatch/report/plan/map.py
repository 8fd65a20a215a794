"""What goes on the map of a plan: the gain at each position, and what would change."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.settings import Status
from dartwatch.planning.coasts import CoastChange
from dartwatch.planning.comparison import Comparison
from dartwatch.planning.plan import Plan
from dartwatch.planning.search import Findings
from dartwatch.report.maps.model import Dots, Map, Marker, draw_map, positions
from dartwatch.report.maps.symbols import Symbol
from dartwatch.report.palette import FILL, GAINS, NAVY
from dartwatch.report.plan.effects import notable

_WORSE = Symbol("circle", FILL[Status.RED], "larger error", "Sources", 0.75)
_BETTER = Symbol("circle", FILL[Status.GREEN], "smaller error", "Sources", 0.55)
_SAME = Symbol("circle", FILL[Status.UNKNOWN], "unchanged", "Sources", 0.3)
_COAST = Symbol("circle", "#fff", "most changed", "Coasts", edge="#222")
_KEPT = Symbol("diamond", NAVY, "kept", "Buoys")
_GONE = Symbol("cross", "#111", "removed", "Buoys", 0.65)
_DOWN = Symbol("diamond", "#fff", "down", "Buoys", edge="#111")
NEW = Symbol("star", FILL[Status.YELLOW], "new", "Buoys", 0.75, "#222")
_FEW_BUOYS = 20
_MOST_COASTS = 12


def plan_map(plan: Plan) -> Map | None:
    """The map, unless the table has no positions."""
    down = plan.start.down if plan.start else frozenset()
    tried = _tried_positions(plan.findings) if plan.findings else ()
    coasts = coast_markers(plan.comparison.effect.coasts, framed=not plan.findings)
    markers = [*coasts, *_buoys(plan.comparison, down)]
    return draw_map(markers, [*tried, *_sources(plan.comparison)])


def coast_markers(coasts: Iterable[CoastChange], framed: bool = True) -> Iterator[Marker]:
    """The coasts that change most."""
    for coast in reversed(notable(list(coasts))[:_MOST_COASTS]):
        site = coast.site
        yield Marker(site.lon, site.lat, _COAST, site.name, site.name, framed=framed)


def _tried_positions(findings: Findings) -> Iterator[Dots]:
    gains, edges, meanings = _bands(findings)
    steps = np.searchsorted(edges[1:], gains, side="right")
    for n, (colour, meaning) in enumerate(zip(GAINS, meanings, strict=True)):
        symbol = Symbol("circle", colour, meaning, "Gain from a first buoy there", 0.4 + 0.1 * n)
        points = [point for point, step in zip(findings.points, steps, strict=True) if step == n]
        yield Dots(symbol, points, framed=n > 0)


def _bands(findings: Findings) -> tuple[Floats, Floats, list[str]]:
    """What each position gains for the search's aim, and where each band begins, also in words."""
    gains, count = findings.time_gains, len(GAINS)
    if gains is None:
        edges = np.geomspace(1, max(float(findings.gains.max()), 1.001), count, endpoint=False)
        return findings.gains, edges, [f"from {edge:.2f}×" for edge in edges]
    if findings.search.aim == "reading":  # with no buoy yet, every position gains hours
        edges = np.quantile(gains, [0, 0.5, 0.75, 0.9, 0.97])
        return gains, edges, [f"within {gains.max() - e:.1f} min of the best" for e in edges]
    edges = np.linspace(0, max(float(gains.max()), 0.005), count, endpoint=False)
    return gains, edges, [f"from {edge:.1%}" for edge in edges]


def _sources(comparison: Comparison) -> Iterator[Dots]:
    better, worse = set(), set()
    for watch in comparison.watches:
        better |= {*(change.source for change in watch.improved), *watch.gaps_closed}
        worse |= {*(change.source for change in watch.worsened), *watch.gaps_opened}
    watched = {watch.scope.zone.id for watch in comparison.watches}
    sources = [source for source in comparison.network.table.sources if source.zone in watched]
    yield Dots(
        _SAME, positions(s for s in sources if s not in better and s not in worse), framed=False
    )
    yield Dots(_BETTER, positions(s for s in sources if s in better and s not in worse))
    yield Dots(_WORSE, positions(s for s in sources if s in worse))


def _buoys(comparison: Comparison, down: Collection[str]) -> Iterator[Marker]:
    old, new = comparison.buoys.before, comparison.buoys.after
    for buoy in old:
        if buoy in new:
            label = buoy.id if len(old) <= _FEW_BUOYS else ""
            symbol = _DOWN if buoy.id in down else _KEPT
            yield Marker(buoy.lon, buoy.lat, symbol, buoy.id, label, framed=bool(label))
    for buoys, others, symbol in ((old, new, _GONE), (new, old, NEW)):
        for buoy in buoys:
            if buoy not in others:
                yield Marker(buoy.lon, buoy.lat, symbol, buoy.id, buoy.id, named=True)
