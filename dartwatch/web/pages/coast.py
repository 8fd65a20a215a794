"""One coast: why it has its colour, what would help it, and what would hurt it next."""

from dartwatch.assessment.breakdown import sources_by_status, threat_by_zone
from dartwatch.assessment.selection import of_coast, watches_of
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.watches import Watch
from dartwatch.history.selection import Selection
from dartwatch.report import phrases
from dartwatch.report.maps.model import Map
from dartwatch.report.outage.profile import profile
from dartwatch.table.model import Source
from dartwatch.table.names import source_places
from dartwatch.web.maps import site_map
from dartwatch.web.pages.lists import gaps_by_site
from dartwatch.web.visit import RECENT, Page, Visit

_WORTH_A_ROW, _WORTH_MAPPING = 0.02, 0.1  # a zone's share of the threat


def coast_page(site_id: str, visit: Visit) -> Page:
    """Return the page. In a brief file it has no watches and no map."""
    report, sources = visit.report, visit.report.network.table.sources
    site, brief = report.sites[site_id], visit.links.pages.brief
    gaps = {
        gap: [source for source in sources if source.id in gap.sources]
        for gap in gaps_by_site(report.network).get(site_id, ())
    }
    large = [s for gap in gaps if (gap.threat_share or 0) >= _WORTH_MAPPING for s in gaps[gap]]
    zones = threat_by_zone(report.assessment.outage, site_id)
    return Page(
        template="page-coast.html",
        title=f"{site.name}: {phrases.site_label(site)}",
        difference=visit.difference(site.name, [site_id]),
        site=site,
        part=of_coast(report, site_id),
        helps=phrases.what_helps(report, site),
        map=None if brief else _map(visit, site, large),
        zones=[part for part in zones if part.share >= _WORTH_A_ROW or len(zones) == 1],
        gaps={gap: source_places(own) for gap, own in gaps.items()},
        timeline=visit.timeline(
            visit.past(RECENT, Selection(sites=[site_id])), [("site", site_id)]
        ),
        watches=[] if brief else [_in_full(visit, watch) for watch in watches_of(report, site_id)],
        lesser=[] if brief else watches_of(report, site_id, leading=False),
    )


def _map(visit: Visit, site: SiteStatus, gaps: list[Source]) -> Map | None:
    """Return a map of the coast's largest threats, and of the buoys that the page names."""
    report, late = visit.report, site.late if site.is_hurt else None
    scopes = [
        scope
        for scope in report.network.watches
        if scope.site.id == site.site
        and ((scope.threat_share or 1) >= _WORTH_MAPPING or (late and late.zone == scope.zone.id))
    ]
    named = [*site.causes, *late.causes, late.first_buoy] if late else []
    named += [*site.doubts, *(failure.buoy for failure in site.next_failures[:1])]
    named += [job.buoys[0] for job in of_coast(report, site.site).to_green]
    buoys = [state for state in report.buoys.values() if state.id in named]
    return site_map(visit, scopes, [site], buoys, named=[b.id for b in buoys], gaps=gaps)


def _in_full(visit: Visit, watch: Watch) -> tuple[Watch, dict[str, str], dict[str, object]]:
    """Return a watch, the places along its trench by colour, and its chart."""
    network, outage = visit.report.network, visit.report.assessment.outage
    scope = network.watches[network.watch_number[watch.site, watch.zone]]
    groups = sources_by_status(outage, [scope]).items()
    return watch, {status: source_places(own) for status, own in groups}, profile(outage, scope)
