"""The earthquake page: a form, a map to click on, and which buoys would see the wave."""

from dartwatch.assessment.quake import quake_view
from dartwatch.assessment.quake_bulletin import read_earthquake
from dartwatch.assessment.quake_rupture import find_rupture
from dartwatch.errors import DartwatchError
from dartwatch.report.maps.model import Dots, draw_map, positions
from dartwatch.report.maps.symbols import Symbol
from dartwatch.report.palette import NAVY
from dartwatch.report.quake.document import quake_document
from dartwatch.web.visit import Page, Visit

FIELDS = "lat", "lon", "magnitude", "time"
_TRENCHES = Symbol("circle", NAVY, "trenches that dartwatch models")


def quake_page(visit: Visit) -> Page:
    """Return the form as it was typed, with its answer or else a map to choose a place on."""
    report, table = visit.report, visit.report.network.table
    typed = {name: visit.links.query.get(name, "") for name in FIELDS}
    page = Page(template="page-quake.html", title="An earthquake", typed=typed, terms={})
    if typed["lat"] or typed["lon"]:
        try:
            rupture = find_rupture(table, read_earthquake(*typed.values()))
            page.answer = quake_document(quake_view(report, rupture), visit.links)
            page.terms = page.answer.terms
            return page
        except DartwatchError as refusal:
            page.error = str(refusal)
    page.answer, page.map = None, draw_map([], [Dots(_TRENCHES, positions(table.sources))])
    return page
