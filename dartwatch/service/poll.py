"""One poll, from what the feeds served to the outbox. The service and `replay` both run this."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from dartwatch.alerts.facts import Facts
from dartwatch.alerts.headline import happenings, headline
from dartwatch.alerts.notices import Notice
from dartwatch.alerts.policy import decide
from dartwatch.alerts.routing import Route
from dartwatch.alerts.silences import with_repairs
from dartwatch.alerts.state import ReceiverState, SummaryDue
from dartwatch.alerts.timers import Timers
from dartwatch.alerts.wording import RECENT
from dartwatch.assessment.result import make_report
from dartwatch.observation.evidence import Recollection
from dartwatch.observation.readings import Looks
from dartwatch.service import storage_news
from dartwatch.service.setup import Setup
from dartwatch.store import history, mark, observations, outbox, receivers, records, silences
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
) -> Facts:
    """Judge, record, and queue what must be sent, all in the one transaction `db`.

    After polls that could not be stored, `unsaved` is what they saw, and `warned` are the receivers
    that were notified of the trouble.
    """
    losses = _take_over(db, setup, routes, now)
    facts = _observe(db, setup, looks, now, unsaved)
    addresses = dict.fromkeys((route.name for route in routes), tuple[str, ...]())
    addresses |= {each.name: tuple(each.channel.addresses()) for each in setup.receivers}
    outbox.drop_undeliverable(db, addresses)
    receivers.keep_only(db, addresses)
    if not facts.report.observation.blind:  # only the buoys' own times can vouch for our clock
        outbox.prune(db, now)

    alike = defaultdict(list)  # the news is worked out and stored once for all who get the same
    for route in routes:
        identity = receivers.identity(db, route.name)
        alike[route.view, identity, route.name in warned].append(route.name)
    told = [receivers.load(db, group[0]) for group in alike.values()]
    losses += storage_news.unreadable_rows(db, now)
    for ((view, _, was_warned), group), before in zip(alike.items(), told, strict=True):
        state, notices = decide(before, facts, view, setup.policy)
        receivers.save(db, group, state)
        notices += losses
        if was_warned and not notices:
            notices.append(storage_news.can_store_again(now))
        if notices:
            outbox.enqueue(db, group, headline(happenings(notices)[0]), notices, now)
            mark.expire(db)

    records.drop_unused(db)
    return facts


def _take_over(
    db: sqlite3.Connection, setup: Setup, routes: Sequence[Route], now: datetime
) -> list[Notice]:
    """Deal with a database that is new or restored. Return the notice of any loss."""
    is_new, is_broken = records.remembers_nothing(db), mark.is_broken(db, setup.state_dir)
    if is_new or is_broken:
        mark.expire(db)
    if is_new:
        return storage_news.new_database(Store(setup.state_dir), is_broken, now)
    for route in routes if is_broken else ():
        outbox.drop_unsent(db, route.name)
        receivers.save(db, [route.name], ReceiverState(SummaryDue.RESTORED))
    return []


def _observe(
    db: sqlite3.Connection, setup: Setup, looks: Looks, now: datetime, unsaved: Recollection | None
) -> Facts:
    """Judge the buoys and the coasts, record what has changed, and advance the timers."""
    before, every_silence = unsaved or observations.load(db), silences.load(db)
    seen, after = setup.observing.observe_after(before, setup.network, looks, now)
    observations.save(db, after)
    seen = replace(seen, buoys=with_repairs(seen.buoys, every_silence, now))
    report = make_report(setup.network, seen)

    # A long pause counts a little, or a service that cron runs seldom would never see a recovery.
    recover_after, pause = setup.policy.recover_after, now - (history.last_poll(db) or now)
    unwatched = max(pause - max(setup.overdue_after, recover_after / 4), timedelta())
    last = records.recall(db, "timers", Timers) or Timers()
    timers = last.after(seen, now, recover_after, unwatched)
    records.remember(db, "timers", timers)
    history.record(db, report, setup.every, now)

    failed = seen.down - last.down
    earlier = history.past_outages(db, failed, now - RECENT, now) if failed else {}
    active = tuple(silence for silence in every_silence if silence.active(now))
    return Facts(report, now, timers, last, active, earlier)
