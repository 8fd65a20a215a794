"""One country: its coasts, the buoys that they rely on, and the repairs that help them most."""

from dartwatch.assessment.selection import rankings_for, relied_on
from dartwatch.assessment.sites import Shown
from dartwatch.report import phrases
from dartwatch.report.maps.model import positions
from dartwatch.table.countries import is_in, sovereign
from dartwatch.web.maps import site_map
from dartwatch.web.pages.lists import gaps_by_site
from dartwatch.web.visit import Page, Visit


def country_page(country: str, visit: Visit) -> Page:
    """Return the page of a country with its territories, or of a territory alone."""
    report = visit.report
    sites = [site for site in report.assessment.sites if is_in(site.country, country)]
    sites.sort(key=lambda site: (list(Shown).index(site.shown), site.urgency), reverse=True)
    ids = [site.site for site in sites]
    part = rankings_for(report, sites=ids)
    buoys = relied_on(report, part.repairs, part.harmful_losses)
    scopes = [scope for scope in report.network.leading if scope.site.id in ids]
    framing = positions([*sites, *(state.buoy for state in buoys)])
    return Page(
        template="page-country.html",
        title=country,
        difference=visit.difference(f"the coasts of {phrases.country(country)}", ids),
        sovereign=report.network.table.find_countries([sovereign(country)])[0],
        sites=sites,
        gaps=gaps_by_site(report.network),
        part=part,
        buoys=buoys,
        map=site_map(visit, scopes, sites, buoys, framing, [r.buoy for r in part.repairs[:1]]),
    )
