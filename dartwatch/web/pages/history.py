"""The history page: outages and colours on a time axis."""

from collections.abc import Sequence
from datetime import timedelta

from dartwatch.errors import DartwatchError
from dartwatch.history.news import newest_first, turns
from dartwatch.history.past import Past
from dartwatch.history.selection import Selection
from dartwatch.report.history import words
from dartwatch.web.visit import RECENT, Page, Visit

_LONGEST_DAYS = 3660


def history_page(visit: Visit) -> Page:
    """Return the buoys that were not always up, and the coasts that were yellow or red."""
    days = visit.links.query.get("days", str(RECENT.days))
    if not (days.isdecimal() and 0 < int(days) <= _LONGEST_DAYS):
        raise DartwatchError(f"days must be a whole number from 1 to {_LONGEST_DAYS}")
    page = Page(template="page-history.html", title="History", days=int(days), buoys=None)
    if past := visit.past(timedelta(days=int(days)), Selection(kinds=("buoy", "site"))):
        page.coverage = f"{words.period(past)}. {words.coverage(past)} {words.rules(past)}"
        page.buoys = visit.timeline(past, _longest_in(past, "buoy", ("down", "unknown")))
        page.coasts = visit.timeline(past, _longest_in(past, "site", ("red", "yellow")))
        page.turns = newest_first(t for buoy in past.subjects("buoy") for t in turns(past, buoy))
    return page


def _longest_in(past: Past, kind: str, states: Sequence[str]) -> list[tuple[str, str]]:
    """Return the subjects that spent time in these states, the longest in the first one first."""
    tallies = (past.tally(kind, subject) for subject in past.subjects(kind))
    days = {tally.subject: [tally.days_in(state) for state in states] for tally in tallies}
    ranked = sorted(days, key=days.__getitem__, reverse=True)
    return [(kind, subject) for subject in ranked if any(days[subject])]
