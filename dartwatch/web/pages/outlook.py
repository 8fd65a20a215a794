"""The outlook's page, and its sentence on a coast's page. Only a running service has them."""

from dartwatch.assessment.result import make_report
from dartwatch.errors import DartwatchError
from dartwatch.reliability.outlook import Outlook
from dartwatch.reliability.scenario import DAYS, MOST_DAYS, Scenario
from dartwatch.report.outlook.document import coast_sentence, outlook_document
from dartwatch.web.pages.coast import coast_page
from dartwatch.web.visit import Page, Visit

_OF_SCENARIO = {"start": "start", "days": "days", "repair": "repairs"}
_OF_SCENARIO |= {"no_repairs": "no_repairs", "seed": "seed"}
FIELDS = *_OF_SCENARIO, "site", "zone", "country", "owner"


def outlook_page(visit: Visit) -> Page:
    """Return the answer, or the error in the question. A service that cannot see has neither."""
    page = Page(template="page-outlook.html", title="Outlook", answer=None, terms={})
    page.days, page.most_days = DAYS, MOST_DAYS
    if not visit.faded:
        try:
            page.answer = outlook_document(_asked_for(visit), visit.links)
            page.terms = page.answer.terms
        except DartwatchError as refusal:
            page.error = str(refusal)
    return page


def coast_page_with_outlook(site: str, visit: Visit) -> Page:
    """Return a coast's page with its chance of red. Judging one coast alone takes little time."""
    page, report = coast_page(site, visit), visit.report
    if not visit.faded:
        outlook = Outlook(report, Scenario.of(report), report.sites[site])
        page.outlook = coast_sentence(outlook, outlook.coasts[0])
    return page


def _asked_for(visit: Visit) -> Outlook:
    network, query = visit.report.network, visit.links.query
    site, zone, country = ([query[n]] if query.get(n) else [] for n in ("site", "zone", "country"))
    if site or zone or country:
        network = network.narrowed(
            network.table.choose_sites(site, country), network.table.find_zones(zone)
        )
        network.check()
    report = make_report(network, visit.report.observation, query.get("owner") or None)
    asked = {name: query[field] for field, name in _OF_SCENARIO.items() if query.get(field)}
    return Outlook(report, Scenario.of(report, **asked))
