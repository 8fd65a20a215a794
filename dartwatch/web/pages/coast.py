"""One coast: where its threat comes from, what could fail next, and what to repair for it."""

from dartwatch.assessment.breakdown import sources_by_status, threat_by_zone
from dartwatch.assessment.difference import WatchChange
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.selection import of_coast, watches_of
from dartwatch.history.selection import Selection
from dartwatch.report import phrases
from dartwatch.report.outage.profile import profile
from dartwatch.table.names import source_places
from dartwatch.web.maps import site_map
from dartwatch.web.visit import RECENT, Page, Visit

_WORTH_A_ROW = 0.02  # of the threat


def coast_page(site_id: str, visit: Visit) -> Page:
    """Its `gaps` come with their places. In a brief file it has no watches and no map."""
    report, network = visit.report, visit.report.network
    site, brief = report.sites[site_id], visit.links.pages.brief
    leading = [] if brief else watches_of(report, site_id)
    scopes = [network.watches[network.watch_number[site_id, watch.zone]] for watch in leading]
    involved = {buoy for watch in leading for buoy in (*watch.deciding_buoys, watch.relies_on)}
    gaps = [
        (gap, source_places((s for s in network.table.sources if s.id in gap.sources), codes=True))
        for gap in report.assessment.standing_gaps
        if gap.site == site_id and (gap.matters or not brief)
    ]
    buoys = [state for state in report.buoys.values() if state.id in involved]
    large_gaps = {
        id_ for gap, _ in gaps if (gap.threat_share or 0) >= _WORTH_A_ROW for id_ in gap.sources
    }
    uncovered = [source for source in network.table.sources if source.id in large_gaps]
    zones = threat_by_zone(report.assessment.outage, site_id)
    watched = [watch.key for watch in leading]
    past = visit.past(RECENT, Selection(sites=[site_id], watches=watched))
    return Page(
        template="page-coast.html",
        title=f"{site.name}: {phrases.site_label(site)}",
        site=site,
        before=report.before.sites[site_id] if report.before else None,
        zones=[part for part in zones if part.share >= _WORTH_A_ROW or len(zones) == 1],
        cards=[_card(visit, scope) for scope in scopes],
        lesser=[] if brief else watches_of(report, site_id, leading=False),
        gaps=sorted(gaps, key=lambda gap: -(gap[0].threat_share or 0)),
        part=of_coast(report, site_id),
        advice=[phrases.what_helps(report, site), phrases.what_next(site)],
        map=None if brief else site_map(visit, scopes, [site], buoys, gaps=uncovered),
        timeline=visit.timeline(past, [("site", site_id), *(("watch", key) for key in watched)]),
    )


def _card(visit: Visit, scope: Scope) -> dict[str, object]:
    """A watch in full. `before` is the same watch without the what-if, if that differs."""
    report, outage = visit.report, visit.report.assessment.outage
    watch = report.assessment.watch(scope)
    before = report.before.assessment.watch(scope) if report.before else watch
    groups = sources_by_status(outage, [scope])
    return {
        "watch": watch,
        "before": before if WatchChange(before, watch).is_visible else None,
        "places": {status: source_places(sources) for status, sources in groups.items()},
        "chart": profile(outage, scope),
    }
