"""The site's maps: a map of outages, with rings on the buoys that a visitor is looking for."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import BuoyState, State
from dartwatch.report.maps.frame import Frame, Point
from dartwatch.report.maps.model import Dots, Map, draw_map, positions
from dartwatch.report.maps.symbols import Symbol
from dartwatch.report.outage.map import buoy_marker, outage_markers, source_dots
from dartwatch.report.palette import NAVY
from dartwatch.table.model import Source
from dartwatch.web.visit import Visit

_NEW = Symbol("circle", "#ffe14d", "new outage", "Buoys", 1.15, "#111")
_SUPPOSED = Symbol("circle", "#dcc3f5", "what-if", "Buoys", 1.15, "#6a2fa0")
_FOCUS = Symbol("circle", "#fff", size=1.15, edge=NAVY)
_GAP = Symbol("circle", "#22262e", "standing gap", "Trenches", 0.45)
_COVERED = Symbol("circle", "#9db4cf", "covered", "Trenches", 0.35)
_MOST_NAMED = 3  # ringed buoys; more would hide a crowded map


def site_map(
    visit: Visit,
    scopes: Iterable[Scope],
    sites: Sequence[SiteStatus],
    buoys: Sequence[BuoyState],
    framing: Frame | Sequence[Point] = (),
    named: Collection[str] = (),
    focus: str = "",
    gaps: Iterable[Source] = (),
) -> Map | None:
    """Return a map of the sources of `scopes`, these coasts and these buoys, if any has a position.

    The `named` buoys are always labelled, and `focus` is ringed. Sources in `gaps` are grey.
    """
    news = visit.service.news if visit.service else None
    new = {change.subject for change in news.buoys} if news else set()
    rings = {b.id: _NEW for b in buoys if b.id in new and b.state is State.DOWN}
    rings = {focus: _FOCUS} | rings | dict.fromkeys(visit.supposed, _SUPPOSED)
    labelled = [*named, *visit.supposed, *list(filter(None, rings))[:_MOST_NAMED]]
    markers = [
        replace(buoy_marker(b, visit.links), ring=rings.get(b.id), named=b.id in labelled)
        for b in sorted(buoys, key=lambda buoy: not buoy.working)
    ]
    markers += outage_markers(sites, (), visit.links)
    dots = source_dots(visit.report, scopes)
    if sites and all(site.mostly_gap for site in sites):  # such a coast shows no green
        dots = [
            replace(d, symbol=_COVERED) if d.symbol.meaning == Status.GREEN else d for d in dots
        ]
    coloured = {point for each in dots for point in each.points}
    grey = Dots(_GAP, [point for point in positions(gaps) if point not in coloured])
    return draw_map(markers, [grey, *dots], framing=framing)
