"""From a look at each feed, and what earlier looks showed, to the state of the whole network."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from dartwatch.observation.accounts import Account, FeedView, view_of
from dartwatch.observation.blindness import blind_feeds, shows_working
from dartwatch.observation.evidence import BuoyTrace, PollEvidence
from dartwatch.observation.fleets import shared_outages
from dartwatch.observation.judging import Judge
from dartwatch.observation.model import SILENT, BuoyState, FeedState, Observation, State
from dartwatch.observation.notes import notes_on
from dartwatch.observation.readings import Looks, Record, Unreadable
from dartwatch.observation.relays import lost_relays
from dartwatch.observation.rules import Override, Rules, overridden
from dartwatch.observation.unscored import unscored_state, unscored_stations
from dartwatch.table.model import Buoy

_LONG_PAUSE = timedelta(days=7)
_Value = TypeVar("_Value")


def weigh(
    looks: Looks,
    before: PollEvidence,
    buoys: Sequence[Buoy],
    now: datetime,
    rules: Rules,
    overrides: Sequence[Override] = (),
    spares: Collection[str] = (),
) -> tuple[Observation, PollEvidence]:
    """Return the state of `buoys`, and the evidence for the next poll.

    `spares` are in the table but not in the network, so the list may have them without remark.
    A spare among `buoys` is a candidate. It is in the observation only while it reports.
    """
    gauges = next((look for look in looks if look.gauges is not None), None)
    views = [
        view_of(look, buoys, _traces(before, look.feed.name, now), now)
        for look in looks
        if look is looks[0] or any(look.feed.covers(buoy.id) for buoy in buoys)
    ]
    blind = blind_feeds(views, rules, now)
    accounts = {b.id: [v.accounts[b.id] for v in views if b.id in v.accounts] for b in buoys}
    judge = Judge(rules, now, blind, [view.feed.name for view in views if view.is_flags_only])
    states = {b.id: judge.state(b, accounts[b.id], before.faults.get(b.id, "")) for b in buoys}
    silent = _silent_candidates(_overridden(states, overrides, now), spares, before)
    needed = [view.feed.name for view in views if view.accounts.keys() - silent]
    sees_nothing = bool(blind) and all(feed in blind for feed in needed)
    shared = () if sees_nothing else shared_outages(_without(states, silent).values(), blind)
    for buoy in (buoy for outage in shared for buoy in outage.buoys):
        states[buoy] = _down_with_its_fleet(states[buoy])
    # A late candidate may just have gone down with its fleet.
    silent = _silent_candidates(_overridden(states, overrides, now), spares, before)
    traces = {view.feed.name: _new_traces(view, blind, states, rules, now) for view in views}
    faults = {b: state.fault for b, state in states.items() if state.state is State.DOWN}

    # From here on, a silent candidate is treated as any other spare.
    states = _without(states, silent)
    views = [replace(view, accounts=_without(view.accounts, silent)) for view in views]
    relays = lost_relays(views, blind, states, before.lost_relays, rules)
    stations = unscored_stations(views[0], before.unscored, blind, states, spares)
    lost = frozenset(buoy for relay in relays for buoy in relay.buoys)
    after = PollEvidence(now, traces, dict.fromkeys(silent, SILENT) | faults, lost, stations)
    feeds = tuple(
        FeedState(v.feed.name, v.feed.title, blind.get(v.feed.name, ""), tuple(v.accounts))
        for v in views
    )
    seen = Observation(now, (), feeds=feeds, lost_relays=relays)
    if gauges:
        seen = _with_gauges(seen, gauges.live_gauges(now))
    if sees_nothing:
        unseen = {buoy: _unseen(state, seen) for buoy, state in states.items()}
        reason = "; ".join(blind.values())
        return replace(seen, buoys=_overridden(unseen, overrides, now), blind=reason), after
    notes = [
        note for view in views if view.feed.name not in blind for note in notes_on(view, states)
    ]
    unscored = tuple(unscored_state(station, views[0].feed, states) for station in stations)
    for moved in (station for station in unscored if station.id in states):
        reason = f"{states[moved.id].reason}; {moved.reason}"
        states[moved.id] = replace(states[moved.id], reason=reason, scored=False)
    seen = replace(
        seen,
        buoys=_overridden(states, overrides, now),
        unscored=unscored,
        shared_outages=tuple(
            replace(outage, buoys=tuple(b for b in outage.buoys if b in states))
            for outage in shared
        ),
        notes=(*notes, *seen.notes),
        records=_records(accounts, states),
    )
    return seen, after


def _with_gauges(seen: Observation, live: frozenset[str] | Unreadable) -> Observation:
    if isinstance(live, Unreadable):
        failure = f"The IOC's list of tide gauges could not be read: {live.why}."
        return replace(seen, gauge_failure=failure, notes=(failure,))
    return replace(seen, live_gauges=live)


def _silent_candidates(
    states: Iterable[BuoyState], spares: Collection[str], before: PollEvidence
) -> set[str]:
    """Return the candidates that do not report.

    One that counted at the last poll is kept while its state is unknown. Otherwise a feed that
    cannot be read would change the network.
    """
    counted = {buoy for traces in before.traces.values() for buoy in traces} - before.faults.keys()
    return {
        state.id
        for state in states
        if state.id in spares
        and not state.working
        and not (state.state is State.UNKNOWN and state.id in counted)
    }


def _without(by_buoy: Mapping[str, _Value], buoys: Collection[str]) -> dict[str, _Value]:
    return {buoy: value for buoy, value in by_buoy.items() if buoy not in buoys}


def _traces(before: PollEvidence, feed: str, now: datetime) -> Mapping[str, BuoyTrace]:
    traces = before.traces.get(feed, {})
    if before.time and now - before.time > _LONG_PAUSE:  # most buoys may really have changed
        return {buoy: replace(trace, working=False) for buoy, trace in traces.items()}
    return traces


def _new_traces(
    view: FeedView,
    blind: Collection[str],
    states: Mapping[str, BuoyState],
    rules: Rules,
    now: datetime,
) -> dict[str, BuoyTrace]:
    """Return the traces for the next poll. Those of a blind feed keep their `working`."""
    traces = {}
    for buoy, account in view.accounts.items():
        working = account.before.working
        if view.feed.name not in blind:
            # A buoy that fails is expected until it is down, or files could freeze one by one.
            still_awaited = working and states[buoy].working and states[buoy].feed == view.feed.name
            working = still_awaited or shows_working(account, rules, now)
        traces[buoy] = replace(account.trace, working=working)
    return traces


def _down_with_its_fleet(state: BuoyState) -> BuoyState:
    if state.state is not State.LATE:
        return state
    reason = f"{state.reason}, like other buoys of its owner"
    return replace(state, state=State.DOWN, reason=reason, fault=SILENT)


def _unseen(state: BuoyState, seen: Observation) -> BuoyState:
    reason = f"we cannot see {seen.feed_title(state.feed)}'s data" if state.feed else state.reason
    return BuoyState(state.buoy, State.UNKNOWN, reason, feed=state.feed, url=state.url)


def _overridden(
    states: Mapping[str, BuoyState], overrides: Sequence[Override], now: datetime
) -> tuple[BuoyState, ...]:
    final = dict(states)
    for override in overrides:
        if override.buoy in final:
            final[override.buoy] = overridden(final[override.buoy], override, now)
    return tuple(final.values())


def _records(
    accounts: Mapping[str, Sequence[Account]], states: Mapping[str, BuoyState]
) -> dict[str, Record]:
    """Return each buoy's readings, from the feed that it was seen through."""
    return {
        buoy: account.file
        for buoy, state in states.items()
        for account in accounts[buoy]
        if account.feed.name == state.feed and isinstance(account.file, Record)
    }
