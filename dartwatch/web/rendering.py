"""From pages to HTML, in the operator's templates where they fit."""

import logging
from collections.abc import Sequence
from pathlib import Path

from dartwatch.report.templating import render
from dartwatch.web.visit import Page, Visit

_FRONT = "report.html"  # the name under which operators know the front page

log = logging.getLogger(__name__)


def render_pages(parts: Sequence[tuple[Visit, Page]], templates: Path | None) -> str:
    """One document. It holds one page of the site, or for a saved file all of them."""
    visit = parts[0][0]
    report = visit.report
    name = "page.html" if visit.links.path else _FRONT
    context = {
        "parts": parts,
        "visit": visit,
        "report": report,
        "seen": report.observation,
        "found": report.assessment,
        "table": report.network.table,
        "settings": report.network.settings,
    }
    if templates:
        try:
            return render(name, templates, **context)
        except Exception as error:  # an operator's template can raise anything
            log.error("using the shipped page: %s: %s", type(error).__name__, error)
    return render(name, None, **context)
