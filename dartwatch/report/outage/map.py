"""What goes on a map of outages: coasts and sources by colour, and buoys by state."""

from collections.abc import Iterable, Sequence

from dartwatch.assessment.breakdown import sources_by_status
from dartwatch.assessment.result import Report
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.sites import Shown, SiteStatus
from dartwatch.assessment.watches import Watch
from dartwatch.observation.model import BuoyState
from dartwatch.report import phrases
from dartwatch.report.links import Links
from dartwatch.report.maps import symbols
from dartwatch.report.maps.model import Dots, Map, Marker, draw_map, positions

_FEW_BUOYS = 20
FIRST_COASTS = 5  # the worst ones, which a page lists first and a map always labels
_HURT_SIZE = {Shown.YELLOW: 0.52, Shown.RED: 0.66}


def change_map(report: Report, changed: Sequence[Watch]) -> Map | None:
    """Return a message's map: the watches that changed and their buoys, or else everything."""
    keys = {(watch.site, watch.zone) for watch in changed}
    scopes = [scope for scope in report.network.watches if scope.key in keys]
    watches = map(report.assessment.watch, scopes)
    involved = {buoy for watch in watches for buoy in (*watch.deciding_buoys, watch.relies_on)}
    everything = not scopes or len(report.buoys) <= _FEW_BUOYS
    buoys = [state for state in report.buoys.values() if everything or state.id in involved]
    shown = scopes or report.network.leading
    sites = {scope.site.id for scope in shown}
    coasts = [site for site in report.assessment.sites if site.site in sites]
    return draw_map(
        outage_markers(coasts, buoys, Links(report.network)), source_dots(report, shown)
    )


def source_dots(report: Report, scopes: Iterable[Scope]) -> list[Dots]:
    """Return the sources of these watches, each in its worst colour among them."""
    groups = sources_by_status(report.assessment.outage, scopes)
    return [Dots(symbols.sources(status), positions(groups[status])) for status in reversed(groups)]


def outage_markers(
    sites: Iterable[SiteStatus], buoys: Iterable[BuoyState], links: Links | None = None
) -> list[Marker]:
    """Return the markers of buoys and coasts, from the least urgent to the most."""
    markers = [buoy_marker(state, links) for state in sorted(buoys, key=lambda b: not b.working)]
    ranked = sorted(sites, key=lambda site: site.urgency)
    for number, site in enumerate(ranked):
        symbol = symbols.coast(site.shown, _HURT_SIZE.get(site.shown, 0.45))
        href = links.site(site.site) if links else ""
        texts = f"{site.name}: {phrases.site_label(site)}", site.name[:30], href
        named = len(ranked) == 1 or (site.is_hurt and number >= len(ranked) - FIRST_COASTS)
        markers.append(Marker(site.lon, site.lat, symbol, *texts, named=named))
    return markers


def buoy_marker(state: BuoyState, links: Links | None) -> Marker:
    """Return the marker of a buoy in its state."""
    buoy, href = state.buoy, links.buoy(state.id) if links else ""
    symbol, title = symbols.BUOYS[state.shown], f"{buoy.title}: {state.shown}"
    return Marker(buoy.lon, buoy.lat, symbol, title, buoy.id, href)
