"""From pages to HTML, in the operator's templates where they fit."""

import logging
from collections.abc import Sequence
from pathlib import Path

from dartwatch.report.layout.closing import key_to_terms
from dartwatch.report.templating import render
from dartwatch.web.visit import Page, Visit

_FRONT = "report.html"  # the name under which operators know the front page
_TERMS = "Red", "Yellow", "Green", "Unknown", "First measured", "Error ratio", "Standing gap"
_THREAT_TERMS = "Threat", "Mostly a gap"  # for a table with rates

log = logging.getLogger(__name__)


def render_pages(parts: Sequence[tuple[Visit, Page]], templates: Path | None) -> str:
    """Return one document, with one page of the site or, for a saved file, all of them."""
    visit, page = parts[0]
    report, network = visit.report, visit.report.network
    used = *_TERMS, *_THREAT_TERMS * (network.threat is not None), network.measure.name.capitalize()
    name = "page.html" if visit.links.path else _FRONT
    context = {
        "parts": parts,
        "visit": visit,
        "report": report,
        "seen": report.observation,
        "found": report.assessment,
        "table": network.table,
        "settings": network.settings,
        "terms": key_to_terms(network.rule, *used) if page.terms is None else page.terms,
    }
    if templates:
        try:
            return render(name, templates, **context)
        except Exception as error:  # an operator's template can raise anything
            log.error("using the shipped page: %s: %s", type(error).__name__, error)
    return render(name, None, **context)
