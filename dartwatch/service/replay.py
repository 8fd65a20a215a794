"""Saved buoy files, run through the service's own poll hour by hour."""

import sqlite3
import tempfile
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from dartwatch.alerts.message import Message
from dartwatch.alerts.routing import Route
from dartwatch.assessment.result import Report
from dartwatch.feeds.replay import STEP, hourly_feeds
from dartwatch.observation.model import BuoyState
from dartwatch.observation.readings import Looks
from dartwatch.service.poll import poll
from dartwatch.service.setup import Setup
from dartwatch.store import outbox, receivers
from dartwatch.store.database import Store


@dataclass
class Replay:
    """What the service would have done: when buoys went down or came back, and what it sent."""

    polls: int = 0
    buoy_changes: list[tuple[datetime, BuoyState]] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)


def run_replay(setup: Setup, saved: Looks, end: datetime) -> Replay:
    """Poll saved files hour by hour, up to `end`. Nothing is sent or kept."""
    routes = setup.routes or (Route(name="replay"),)
    buoys = {buoy.id for buoy in setup.network.readable}
    past, down = Replay(), None
    with tempfile.TemporaryDirectory() as folder:
        hourly = replace(setup, every=STEP, state_dir=Path(folder))
        store = Store(hourly.state_dir, durable=False)
        for now, looks in hourly_feeds(
            saved, end, buoys, setup.network.table.name, setup.observing.rules
        ):
            with store.transaction() as db:
                report = poll(db, hourly, routes, looks, now).report
                for route in routes:
                    past.messages += _deliver(db, setup, route, report, now)
            past.polls += 1
            if not (seen := report.observation).blind:
                if down is None:  # a buoy with no data at all was down before our time
                    down = frozenset(b for b in seen.down if not report.buoys[b].since)
                past.buoy_changes += [(now, report.buoys[b]) for b in sorted(seen.down ^ down)]
                down = seen.down
    return past


def _deliver(
    db: sqlite3.Connection, setup: Setup, route: Route, report: Report, now: datetime
) -> list[Message]:
    messages = []
    for backlog in outbox.backlogs(db, route.name):
        if not route.holds_back(backlog.notices, now, setup.policy.timezone):
            state = receivers.load(db, route.name)
            messages.append(setup.message(backlog.notices, report, route, state))
            outbox.settle(db, backlog, None, now)
    return messages
