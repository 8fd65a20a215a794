"""The site as one file that needs no service and no network, for `check --format html`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from dartwatch.assessment.result import Report
from dartwatch.report.links import IN_FILE, Links
from dartwatch.web.pages import OVERVIEWS, SUBJECT_PAGES
from dartwatch.web.pages.ocean import ocean_page, oceans
from dartwatch.web.rendering import render_pages
from dartwatch.web.visit import Page, Visit


def render_one_file(report: Report, templates: Path | None = None) -> str:
    """Return every view that needs no history. The address's fragment chooses the one shown."""
    known = Links(report.network, IN_FILE).pages
    pages: dict[str, Callable[[Visit], Page]] = {**OVERVIEWS}
    pages |= {ocean.path: partial(ocean_page, ocean=ocean) for ocean in oceans(report)}
    for kind, gather in SUBJECT_PAGES.items():
        if not (known.brief and kind == "buoy"):
            pages |= {path: partial(gather, id_) for id_, path in known.paths[kind].items()}
    visits = {path: Visit(report, Links(report.network, IN_FILE, path)) for path in pages}
    return render_pages([(visit, pages[path](visit)) for path, visit in visits.items()], templates)
