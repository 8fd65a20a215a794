"""One zone: the coasts that it threatens, how well it is watched, and what to repair for it."""

from dartwatch.assessment.breakdown import sources_by_status
from dartwatch.assessment.selection import rankings_for, relied_on
from dartwatch.assessment.settings import worst
from dartwatch.history.selection import Selection
from dartwatch.report.maps.model import positions
from dartwatch.table.names import source_places
from dartwatch.web.maps import site_map
from dartwatch.web.pages.lists import gaps_by_site
from dartwatch.web.visit import RECENT, Page, Visit

_MAPPED_LOSSES = 3


def zone_page(zone_id: str, visit: Visit) -> Page:
    """Return the page. The `leading` watches give its status: the main ones, or else all."""
    report, verdict = visit.report, visit.report.assessment
    zone = next(zone for zone in report.network.table.zones if zone.id == zone_id)
    scopes = [scope for scope in report.network.watches if scope.zone == zone]
    scopes.sort(key=lambda scope: -(scope.threat_share or 0))
    main = [scope for scope in scopes if scope.leads] or scopes
    leading = sorted(map(verdict.watch, main), key=lambda watch: watch.urgency, reverse=True)
    part = rankings_for(report, zones=[zone.id])
    buoys = relied_on(report, part.repairs, part.harmful_losses[:_MAPPED_LOSSES])
    sources = [source for source in report.network.table.sources if source.zone == zone.id]
    gaps = [g for own in gaps_by_site(report.network).values() for g in own if g.zone == zone.id]
    status, watched = worst(watch.status for watch in leading), [watch.key for watch in leading]
    past = visit.past(RECENT, Selection(watches=watched))
    framing = positions([*sources, *(state.buoy for state in buoys)])
    coasts = [watch.site for watch in leading]
    sites, best = [report.sites[site] for site in coasts], [r.buoy for r in part.repairs[:1]]
    return Page(
        template="page-zone.html",
        title=zone.name,
        difference=visit.difference("these coasts, from every trench", coasts) if coasts else None,
        zone=zone,
        status=status,
        extent=source_places(sources, codes=True),
        middle=sources[len(sources) // 2],
        places={s: source_places(g) for s, g in sources_by_status(verdict.outage, main).items()},
        leading=leading,
        lesser=[verdict.watch(scope) for scope in scopes if scope not in main],
        gaps=sorted(gaps, key=lambda gap: -(gap.threat_share or 0)),
        part=part,
        map=site_map(visit, main, sites, buoys, framing, best, gaps=sources),
        timeline=visit.timeline(past, [("watch", watch) for watch in watched]),
    )
