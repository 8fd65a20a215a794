"""A made-up alert, to try a channel with."""

from dataclasses import replace
from datetime import datetime, timedelta

from dartwatch.alerts.facts import Facts
from dartwatch.alerts.message import Message
from dartwatch.alerts.notices import Notice, Reason
from dartwatch.alerts.policy import decide
from dartwatch.alerts.routing import Route
from dartwatch.alerts.state import ReceiverState
from dartwatch.alerts.timers import Timers
from dartwatch.assessment.result import make_report
from dartwatch.observation.model import all_up
from dartwatch.service.setup import Setup

_HEADLINE = "DART monitor test: this is a test message"
_DETAILS = (
    "It says nothing about the buoys. What follows is made up, so that this test is as large as a "
    "real alert.",
)


def sample_message(setup: Setup, route: Route, now: datetime) -> Message:
    """Return a test as large as this receiver's largest real alert: every buoy failing at once.

    Each of its notices has the reason `test`, so that no program takes it for real.
    """
    healthy = all_up(setup.network.buoys, now)
    state, timers = ReceiverState(), Timers()
    for seen in (healthy, healthy.supposing(down=[buoy.id for buoy in setup.network.buoys])):
        before, timers = timers, timers.after(seen, now, timedelta(), timedelta())
        facts = Facts(make_report(setup.network, seen), now, timers, before)
        state, news = decide(state, facts, route, setup.policy)
    notices = [Notice(Reason.TEST, now, "this is a test message", _DETAILS, headline=_HEADLINE)]
    notices += [replace(n, reason=Reason.TEST, cause=f"made up: {n.cause}") for n in news]
    return setup.message(notices, facts.report, route, state)
