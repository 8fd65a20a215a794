"""The phrases that the history's text and pages share."""

import math
from collections.abc import Mapping

from dartwatch.assessment.sites import Shown
from dartwatch.history.availability import Tally
from dartwatch.history.past import Past
from dartwatch.history.spans import BY_RATIO, BY_TIME, UNOBSERVED
from dartwatch.report import phrases
from dartwatch.timestamps import stamp

IMPORT_CAUTION = (
    "Imported time can look better than it was. Saved files have had their gaps filled, and a dead "
    "buoy often has no file. So red and yellow may have lasted longer. A coast that may need a "
    "buoy with no file is unknown. Imported colours are worked out with today's table."
)
_RULES = {BY_RATIO: "the ratio alone", BY_TIME: "late readings and forecast errors"}
_STATES = {UNOBSERVED: "not observed", Shown.GAP: phrases.MOSTLY_GAP}


def change_detail(ratio: float, delay_min: float, changes: Mapping[str, str]) -> str:
    """Return what is stored with a watch's new colour: its figures, and the buoys that changed."""
    figures = f"ratio {phrases.times(ratio)}"
    if 1 <= delay_min < math.inf:
        figures = f"up to {delay_min:.0f} min later, {figures}"
    if len(changes) > 3:
        return f"{figures}: {len(changes)} buoys changed state"
    causes = phrases.series(f"{buoy} is {new}" for buoy, new in changes.items())
    return f"{figures}: {causes}" if causes else figures


def state(name: str) -> str:
    """Return a state, in the reader's words."""
    return _STATES.get(name, name)


def length(days: float) -> str:
    """Return a length of time, in the unit that suits it."""
    if days < 1 / 24:
        return f"{days * 1440:.0f} min"
    return f"{days * 24:.0f} h" if days < 2 else f"{days:,.1f} days"


def percent(share: float | None) -> str:
    """Return a share to one decimal, rounded down so that 79.96% does not read as the goal."""
    return "–" if share is None else f"{int(share * 1000 + 1e-6) / 10:.1f}%"


def availability(tally: Tally) -> str:
    """Return an availability, unless it rests on too little to be quoted."""
    return percent(tally.availability if tally.is_quotable else None)


def period(past: Past) -> str:
    """Return a period's start and end."""
    return f"{stamp(past.start)} to {stamp(past.end)}"


def rules(past: Past) -> str:
    """Return which rule gave the colours in each part of a period."""
    if len(past.rules) < 2:
        return "".join(f"Colours go by {_RULES[span.state]}." for span in past.rules)
    each = (f"by {_RULES[span.state]} from {stamp(span.start)}" for span in past.rules)
    listed = phrases.series(each, len(past.rules))
    return f"Colours go {listed}. Days under the two rules do not compare."


def coverage(past: Past) -> str:
    """Return how much of a period was observed, how much imported, and how much neither."""
    known = past.coverage
    if not known.observed and not known.imported:
        return f"None of these {length(past.days)} was observed." if past.days else ""
    if not known.unobserved and not known.imported:
        return "Observed throughout."
    days = {"observed": known.observed, "imported": known.imported}
    days["not observed"] = known.unobserved
    parts = (f"{how} for {length(own)}" for how, own in days.items() if own)
    blind = f" (blind for {length(known.blind)} of that)" if known.blind else ""
    return f"{phrases.series(parts).capitalize()}{blind}."
