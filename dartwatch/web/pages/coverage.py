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
from dartwatch.report.coverage.document import TITLE, coverage_document
from dartwatch.web.pages.ocean import OCEANS
from dartwatch.web.visit import Page, Visit

FIELDS = "site", "zone", "country"
FILES = {"json": "application/json", "geojson": "application/geo+json", "csv": "text/csv"}


def coverage_page(visit: Visit) -> Page:
    """Return the answer, or the error in the question. `map` may name an ocean to be drawn."""
    report, links = visit.report, visit.links
    page = Page(template="page-coverage.html", title=TITLE, answer=None, terms={})
    if report.observation.blind:
        return page
    frame = next((ocean.frame for ocean in OCEANS if ocean.id == links.query.get("map")), None)
    question = {name: value for name, value in links.query.items() if name in FIELDS}

    def zone_link(zone: str) -> str:
        return links.to(links.path, "", **{**question, "zone": zone})

    try:
        found, settings, seen = _asked_for(report, question)
    except DartwatchError as refusal:
        page.error = str(refusal)
        return page
    page.answer = coverage_document(found, settings, seen, zone_link=zone_link, frame=frame)
    page.terms, page.question = page.answer.terms, question
    page.oceans = [ocean for ocean in OCEANS if any(map(ocean.frame.holds, found.sources))]
    return page


def coverage_file(form: str, query: Mapping[str, str], report: Report) -> str:
    """Return the same for a program, in one of the `FILES`."""
    found, _, seen = _asked_for(report, query)
    if form != "csv":
        write = coverage_json if form == "json" else coverage_geojson
        return json.dumps(write(found, seen))
    sheet = io.StringIO()
    csv.writer(sheet).writerows(coverage_rows(found))
    return sheet.getvalue()


def _asked_for(report: Report, query: Mapping[str, str]) -> tuple[Coverage, Settings, Observation]:
    """Return the coverage of the places in an address, or else of all that the service watches."""
    seen, settings = report.observation, report.network.settings
    if seen.blind:
        raise DartwatchError(f"blind: {seen.blind}")
    site, zone, country = (query.get(name) for name in FIELDS)
    if site or country:
        settings = replace(settings, sites=site or (), countries=country or ())
    settings = replace(settings, zones=zone or settings.zones)
    return coverage_of(report.network.table, settings, seen.down, seen.live_gauges), settings, seen
