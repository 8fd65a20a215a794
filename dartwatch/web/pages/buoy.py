"""One buoy: its recent record, the evidence for its state, its past, and who relies on it."""

from datetime import datetime, timedelta

import numpy as np

from dartwatch.assessment.selection import buoys_that_bear
from dartwatch.history.availability import Tally
from dartwatch.history.news import turns
from dartwatch.history.selection import Selection
from dartwatch.observation.readings import Record
from dartwatch.report.history import words
from dartwatch.report.history.timeline import axis
from dartwatch.report.maps.model import positions
from dartwatch.report.outage.buoy import Reliance, buoy_document
from dartwatch.web.maps import site_map
from dartwatch.web.visit import Page, Visit

_AVAILABILITY_OVER = timedelta(days=90)
_RECORD = timedelta(days=3)
_STEPS, _LEVELS = 600, 100  # the trace's resolution, across and up
_BREAK_S = 3600  # a longer silence breaks the line
_NEARBY = 25  # degrees, within which the map shows the coasts that rely on it


def buoy_page(buoy_id: str, visit: Visit) -> Page:
    """Return the page. Its `document` is what `check --buoy` prints."""
    report, state = visit.report, visit.report.buoys[buoy_id]
    real = report.before or report
    reliance = Reliance(report, state)
    document = buoy_document(reliance, visit.links)
    sites = {change.before.site: change.before for change in reliance.coasts}
    scopes = [scope for scope in report.network.leading if scope.site.id in sites]
    corners = [
        (lon + side * _NEARBY, lat + side * _NEARBY / 4)
        for lon, lat in positions([state.buoy])
        for side in (-1, 1)
    ]
    neighbours = [*(other for other in buoys_that_bear(report) if other.id != buoy_id), state]
    record = real.observation.records.get(buoy_id)
    past = visit.past(_AVAILABILITY_OVER, Selection(buoys=[buoy_id]))
    return Page(
        template="page-buoy.html",
        title=document.title,
        difference=visit.difference(),
        terms=document.terms,
        buoy=state,
        document=document,
        trace=_trace(record, real.observation.time) if record else None,
        map=site_map(visit, scopes, [*sites.values()], neighbours, corners, focus=buoy_id),
        availability=_availability(past.tally("buoy", buoy_id)) if past else "",
        timeline=visit.timeline(past, [("buoy", buoy_id)]),
        turns=turns(past, buoy_id)[::-1] if past else [],
    )


def _availability(tally: Tally) -> str:
    """Return the share of its observed time in which it worked, and how long that time is."""
    if tally.availability is None:
        return ""
    share, known = words.percent(tally.availability), words.length(tally.days_known)
    return f"It worked for {share} of the {known} on record."


def _trace(record: Record, end: datetime) -> dict[str, object] | None:
    """Return the water's height up to now as an SVG path, its range, and ticks in per cent."""
    start = end - _RECORD
    recent = record.good.until(end)
    recent = recent.where(recent.seconds >= start.timestamp())
    if not len(recent.seconds):
        return None
    low, high = float(recent.heights_m.min()), float(recent.heights_m.max())
    xs = np.round(_STEPS * (recent.seconds - start.timestamp()) / _RECORD.total_seconds())
    ys = np.round(_LEVELS * (high - recent.heights_m) / (high - low or 1))
    breaks = np.diff(recent.seconds, prepend=0) > _BREAK_S
    points = (
        f"M{x:.0f} {y:.0f}h0" if is_break else f"L{x:.0f} {y:.0f}"
        for x, y, is_break in zip(xs, ys, breaks, strict=True)
    )
    ticks = [(round(100 * (time - start) / _RECORD, 1), label) for time, label in axis(start, end)]
    return {"path": "".join(dict.fromkeys(points)), "low_m": low, "high_m": high, "ticks": ticks}
