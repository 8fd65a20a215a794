"""One poll, from what the feeds served to the outbox. The service and `replay` both run this."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from dartwatch.alerts.belief import Belief
from dartwatch.alerts.content import first_line
from dartwatch.alerts.notices import Notice
from dartwatch.alerts.policy import decide
from dartwatch.alerts.routing import Route, Subscription
from dartwatch.alerts.silences import with_repairs
from dartwatch.alerts.situation import Situation
from dartwatch.assessment.result import make_report
from dartwatch.observation.evidence import Recollection
from dartwatch.observation.looks import Looks
from dartwatch.service import storage_news
from dartwatch.service.setup import Setup
from dartwatch.store import beliefs, format1, history, mark, observations, outbox, records, silences
from dartwatch.store.database import Store


def poll(
    db: sqlite3.Connection,
    setup: Setup,
    routes: Sequence[Route],
    looks: Looks,
    now: datetime,
    *,
    warned: Collection[str] = (),
    unsaved: Recollection | None = None,
) -> Situation:
    """Judge, record, and queue what must be sent, all in the one transaction `db`.

    After polls that could not be stored, `unsaved` is what they saw, and `warned` are the receivers
    that were notified of the trouble.
    """
    names = [route.name for route in routes]
    losses = _take_over(db, setup, names, now)
    situation = _observe(db, setup, looks, now, unsaved)
    outbox.drop_undeliverable(db, names)
    beliefs.keep_only(db, names)
    if not situation.report.observation.blind:  # only the buoys' own times can vouch for our clock
        outbox.prune(db, now)

    alike = defaultdict(list)  # the news is worked out and stored once for all who get the same
    for route in routes:
        alike[route.view, beliefs.identity(db, route.name), route.name in warned].append(route.name)
    news = []
    for (view, _, was_warned), group in alike.items():
        belief, notices = decide(beliefs.load(db, group[0]), situation, view, setup.policy)
        beliefs.save(db, group, belief)
        news.append((view, group, was_warned, notices))
    losses += storage_news.unreadable_rows(db, now)
    for view, group, was_warned, notices in news:
        notices += losses
        if was_warned and not notices:
            notices.append(storage_news.can_store_again(now))
        if notices:
            headline = first_line(notices, Subscription(view, situation.report)).text
            outbox.enqueue(db, group, headline, notices, now)
            mark.expire(db)

    records.drop_unused(db)
    return situation


def _take_over(
    db: sqlite3.Connection, setup: Setup, receivers: Sequence[str], now: datetime
) -> list[Notice]:
    """Deal with a database that is new, older or restored. Returns the notice of any loss."""
    is_new, is_broken = records.remembers_nothing(db), mark.is_broken(db, setup.state_dir)
    format1.hand_over(db)
    if is_new or is_broken:
        mark.expire(db)
    if is_new:
        return storage_news.new_database(Store(setup.state_dir), is_broken, now)
    if is_broken:
        for receiver in receivers:
            outbox.start_again(db, receiver, Belief(restored=True))
    return []


def _observe(
    db: sqlite3.Connection, setup: Setup, looks: Looks, now: datetime, unsaved: Recollection | None
) -> Situation:
    stored = observations.load(db, setup.observing.feeds[0].name)
    seen, after = setup.observing.observe_after(unsaved or stored, setup.network, looks, now)
    observations.save(db, after)
    seen = replace(seen, buoys=with_repairs(seen.buoys, silences.load(db), now))
    report = make_report(setup.network, seen)
    pause = now - (history.last_poll(db) or now)
    history.record(db, report, setup.every, now)
    doubts = beliefs.load_doubts(db).after(report)
    beliefs.save_doubts(db, doubts)
    known = {buoy.id for buoy in (stored.last_seen or seen).buoys}
    # A long pause counts a little, or a service that cron runs seldom would never see a recovery.
    counted = max(setup.overdue_after, setup.policy.recover_after / 4)
    return Situation(
        report,
        now,
        silences=tuple(s for s in silences.unexpired(db, now) if s.active(now)),
        doubts=doubts,
        unobserved=max(pause - counted, timedelta()),
        newcomers=frozenset(report.buoys.keys() - known),
    )
