"""The pages that list every coast, and every buoy."""

from collections import defaultdict
from functools import lru_cache

from dartwatch.assessment.network import Network
from dartwatch.assessment.selection import buoys_that_bear, down_first
from dartwatch.assessment.sites import Gap, standing_gaps
from dartwatch.reading.names import key
from dartwatch.table.countries import is_in
from dartwatch.web.visit import Page, Visit


def coasts_page(visit: Visit) -> Page:
    """Return the coasts by country and name, and the zones. A search `q` keeps those it fits."""
    report, typed = visit.report, visit.links.query.get("q", "").strip()
    sites = [
        site
        for site in sorted(report.sites.values(), key=lambda s: (key(s.country), key(s.name)))
        if key(typed) in key(f"{site.name} {site.country}") or is_in(site.country, typed)
    ]
    names = {zone.id: zone.name for zone in report.network.table.zones}
    zones = {z: names[z] for z in visit.links.pages.paths["zone"] if key(typed) in key(names[z])}
    return Page(
        template="page-coasts.html",
        title="Coasts",
        difference=visit.difference(),
        typed=typed,
        sites=sites,
        gaps=gaps_by_site(report.network),
        zones=zones,
    )


@lru_cache(maxsize=1)  # no outage changes them
def gaps_by_site(network: Network) -> dict[str, list[Gap]]:
    """Return each coast's standing gaps that are worth listing, the largest first."""
    gaps = defaultdict(list)
    for gap in sorted(standing_gaps(network), key=lambda gap: -(gap.threat_share or 0)):
        if gap.matters:
            gaps[gap.site].append(gap)
    return dict(gaps)


def buoys_page(visit: Visit) -> Page:
    """Return the buoys, those that are down first, and the stations that the table lacks."""
    report = visit.report
    # In a brief file, a link to a buoy leads to its row.
    linked = [report.buoys[buoy] for buoy in visit.links.pages.paths["buoy"]]
    listed = () if report.is_filtered else report.observation.unscored
    return Page(
        template="page-buoys.html",
        title="Buoys",
        difference=visit.difference(),
        buoys=down_first(report, linked if visit.links.pages.brief else buoys_that_bear(report)),
        unscored=[station for station in listed if station.id not in report.buoys],
    )
