"""How a result looks in a notebook: a short document, in a frame that keeps its styles apart."""

from collections.abc import Sequence
from datetime import UTC, datetime
from html import escape

from dartwatch.assessment.priorities import Repair
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import BuoyState
from dartwatch.report.layout.html import render_html
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Styled
from dartwatch.report.maps.model import draw_map
from dartwatch.report.outage.map import outage_markers

_ROWS = 10
_FRAME = 'sandbox style="width: 100%; height: 46rem; border: 0; resize: vertical"'
_CAVEAT = "The shipped tables are dartwatch's own simulation. It issues no tsunami warnings."


def inline_page(document: Document) -> str:
    """Return a whole document, to stand inside another page."""
    page = escape(render_html(document, datetime.now(UTC)))
    return f'<iframe title="{escape(document.title)}" {_FRAME} srcdoc="{page}"></iframe>'


def states_view(title: str, buoys: Sequence[BuoyState], notes: Sequence[str]) -> str:
    """Return a map of the buoys, and those that do not work."""
    rows: list[Cells] = [
        [b.buoy.title, Styled(b.state, state=b.state), b.reason] for b in buoys if not b.working
    ]
    blocks = [draw_map(outage_markers([], buoys)), Listing(["Buoy", "State", "Reason"], rows)]
    return inline_page(Document(title, (), notes, [Chapter("", blocks)], None))


def assessment_view(
    title: str, sites: Sequence[SiteStatus], buoys: Sequence[BuoyState], repairs: Sequence[Repair]
) -> str:
    """Return a map of the coasts and buoys, the worst coasts, and the first repairs."""
    ranked = sorted(sites, key=lambda site: site.urgency, reverse=True)
    coasts: list[Cells] = [
        [s.name, Styled(s.shown, state=s.shown), *_figures(s.time_lost, s.mean_ratio)]
        for s in ranked[:_ROWS]
    ]
    steps = [[", ".join(r.buoys), *_figures(r.time_lost, r.mean_ratio)] for r in repairs[:_ROWS]]
    chapters = [
        Chapter("", [draw_map(outage_markers(sites, buoys))]),
        Chapter(
            "Worst coasts", [Listing(["Coast", "", "Time lost", "Mean ratio"], coasts, (2, 3))]
        ),
        Chapter(
            "Repair first",
            [Listing(["Buoy", "Time lost after", "Mean ratio after"], steps, (1, 2))],
        ),
    ]
    return inline_page(Document(title, (), [_CAVEAT], chapters, None))


def _figures(time_lost: float | None, ratio: float | None) -> list[str]:
    return ["" if time_lost is None else f"{time_lost:.1%}", f"{ratio:.2f}" if ratio else ""]
