"""The coverage page: how soon a tsunami from each source would be measured."""

import csv
import io
import json
from collections.abc import Mapping
from dataclasses import replace

from dartwatch.assessment.coverage import Coverage, coverage_of
from dartwatch.assessment.result import Report
from dartwatch.assessment.settings import Settings
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import Observation
from dartwatch.report.coverage.data import coverage_geojson, coverage_json, coverage_rows
from dartwatch.report.coverage.document import coverage_document
from dartwatch.web.visit import Page, Visit

FIELDS = "site", "zone", "country"
FILES = {"json": "application/json", "geojson": "application/geo+json", "csv": "text/csv"}
_TITLE = "How soon a tsunami would be measured"


def coverage_page(visit: Visit) -> Page:
    """The answer, or the error in the question. A blind service has neither."""
    report, links = visit.report, visit.links
    page = Page(template="page-coverage.html", title=_TITLE, answer=None)
    if report.observation.blind:
        return page

    def zone_link(zone: str) -> str:
        return links.to(links.path, "", **{**links.query, "zone": zone})

    try:
        page.answer = coverage_document(*_asked_for(report, links.query), zone_link=zone_link)
        page.terms = page.answer.terms
    except DartwatchError as refusal:
        page.error = str(refusal)
    return page


def coverage_file(form: str, query: Mapping[str, str], report: Report) -> str:
    """The same for a program, in one of the `FILES`."""
    found, _, seen = _asked_for(report, query)
    if form != "csv":
        write = coverage_json if form == "json" else coverage_geojson
        return json.dumps(write(found, seen))
    sheet = io.StringIO()
    csv.writer(sheet).writerows(coverage_rows(found))
    return sheet.getvalue()


def _asked_for(report: Report, query: Mapping[str, str]) -> tuple[Coverage, Settings, Observation]:
    """The coverage of the places in an address, or else of all that the service watches."""
    seen, settings = report.observation, report.network.settings
    if seen.blind:
        raise DartwatchError(f"blind: {seen.blind}")
    site, zone, country = (query.get(name) for name in FIELDS)
    if site or country:
        settings = replace(settings, sites=site or (), countries=country or ())
    settings = replace(settings, zones=zone or settings.zones)
    return coverage_of(report.network.table, settings, seen.down, seen.live_gauges), settings, seen
