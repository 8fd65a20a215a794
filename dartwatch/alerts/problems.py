"""News that gives no coast a colour: blindness, feeds, relays, stations and overdue repairs.

Each finder yields the problems that a receiver should now know of. Those that it did not know, and
those that have ended, are its notices.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import timedelta

from dartwatch.alerts import wording
from dartwatch.alerts.facts import Facts
from dartwatch.alerts.notices import Notice, Reason
from dartwatch.alerts.routing import Subscription
from dartwatch.alerts.silences import Silence
from dartwatch.alerts.state import Problem, ReceiverState
from dartwatch.alerts.timers import LASTING_POLLS
from dartwatch.geo import distance_km

# Buoys send in bundles at different hours, so one broken relay shows at one buoy after another.
ONE_RELAY_FAULT = timedelta(hours=12)
MOVED_AGAIN_KM = 50

Told = Mapping[str, Problem]  # the problems of one kind that a receiver knows, by name


def compare(
    state: ReceiverState, facts: Facts, subscription: Subscription
) -> tuple[ReceiverState, list[Notice]]:
    """Return the state with the problems as they now are, and a notice for each difference."""
    blindness = Problem(Reason.BLIND)
    if facts.report.observation.blind:  # nothing else can be seen to begin or end
        if blindness in state.problems or facts.timers.blind_polls < LASTING_POLLS:
            return state, []
        problems = (*state.problems, blindness)
        return replace(state, problems=problems), [wording.on_problem(blindness, facts)]

    def told(reason: Reason) -> Told:
        return {problem.name: problem for problem in state.problems if problem.reason is reason}

    problems = (
        *_blind_feeds(told(Reason.FEED_BLIND), facts, subscription),
        *_lost_relays(told(Reason.RELAY_LOST), facts, subscription),
        *_shared_outages(told(Reason.SHARED_OUTAGE), facts, subscription),
        *_stations(told(Reason.STATION), facts, subscription),
        *_overdue_repairs(told(Reason.OVERDUE), state, facts, subscription),
    )
    known = set(state.problems)
    if blindness in known:  # so that "seeing" is not taken to include a feed that is still blind
        known = {problem for problem in known if problem.reason is not Reason.FEED_BLIND}
    begun = [problem for problem in problems if problem not in known]
    present = {(problem.reason, problem.name) for problem in problems}
    ended = [problem for problem in state.problems if (problem.reason, problem.name) not in present]
    overdue = {problem.name for problem in begun if problem.reason is Reason.OVERDUE}
    silences = {silence.subject: silence for silence in state.silences}  # two alike end as one
    notices = [
        *filter(None, (wording.on_end_of(problem, facts) for problem in ended)),
        *(wording.on_problem(problem, facts) for problem in begun),
        *(
            wording.on_ended_silence(silence, facts)
            for silence in silences.values()
            if silence.buoy not in overdue
            and _has_left_trouble(silence, state, facts, subscription)
        ),
    ]
    return replace(state, problems=problems, silences=facts.silences), notices


def _blind_feeds(told: Told, facts: Facts, subscription: Subscription) -> Iterator[Problem]:
    for feed in facts.report.observation.blind_feeds:
        has_lasted = facts.timers.feed_blind_polls[feed.name] >= LASTING_POLLS
        if feed.name in told or (has_lasted and subscription.depends_on(feed.buoys)):
            yield Problem(Reason.FEED_BLIND, feed.name)


def _lost_relays(told: Told, facts: Facts, subscription: Subscription) -> Iterator[Problem]:
    for relay in facts.report.observation.lost_relays:
        before = told.get(relay.seen_through)
        known = set(before.buoys if before else ())
        buoys = tuple(sorted(known.union(relay.buoys)))
        if before and before.time and abs(facts.now - before.time) <= ONE_RELAY_FAULT:
            yield replace(before, buoys=buoys)
        elif subscription.depends_on(set(relay.buoys) - known - facts.muted):
            yield Problem(Reason.RELAY_LOST, relay.seen_through, buoys, facts.now)
        elif before:
            yield before


def _shared_outages(told: Told, facts: Facts, subscription: Subscription) -> Iterator[Problem]:
    lasting = {name: each for name, each in told.items() if facts.held.intersection(each.buoys)}
    for outage in facts.report.observation.shared_outages:
        before = lasting.get(outage.owner)
        is_new = before is None or set(before.buoys).isdisjoint(outage.buoys)
        unmuted = set(outage.buoys) - facts.muted
        if is_new and unmuted & facts.down and subscription.hears_upkeep_of(unmuted):
            problem = Problem(Reason.SHARED_OUTAGE, outage.owner, outage.buoys, facts.now)
            lasting[outage.owner] = problem
    yield from lasting.values()


def _stations(told: Told, facts: Facts, subscription: Subscription) -> Iterator[Problem]:
    seen, owners = facts.report.observation, subscription.route.owners
    in_place = {buoy.id for buoy in seen.buoys if buoy.flag and buoy.scored}
    stations = {name: problem for name, problem in told.items() if name not in in_place}
    for station in seen.unscored:
        position = station.buoy.lon or 0.0, station.buoy.lat or 0.0
        if before := stations.get(station.id):
            km = distance_km(*(before.position or position), *position)
            if km <= MOVED_AGAIN_KM or not station.working:  # a silent one may be adrift
                continue
        if subscription.hears_upkeep_of([station.id]) or any(map(station.buoy.belongs_to, owners)):
            stations[station.id] = Problem(Reason.STATION, station.id, position=position)
    yield from stations.values()


def _overdue_repairs(
    told: Told, state: ReceiverState, facts: Facts, subscription: Subscription
) -> Iterator[Problem]:
    for buoy in map(facts.report.buoys.__getitem__, sorted(facts.held)):
        is_overdue = buoy.repair_due is not None and buoy.repair_due < facts.now.date()
        is_concerned = buoy.id in state.buoys or subscription.hears_upkeep_of([buoy.id])
        is_back_for_now = buoy.id in told and buoy.working
        if is_back_for_now or (is_overdue and is_concerned and buoy.id in facts.down):
            yield Problem(Reason.OVERDUE, buoy.id)


def _has_left_trouble(
    silence: Silence, state: ReceiverState, facts: Facts, subscription: Subscription
) -> bool:
    """Return whether a silence has ended, with none in its place, over something still wrong."""
    if any(active.subject == silence.subject for active in facts.silences):
        return False
    if silence.buoy and not (silence.site or silence.zone):
        is_concerned = silence.buoy in state.buoys or subscription.hears_upkeep_of([silence.buoy])
        return is_concerned and silence.buoy in facts.down
    return any(
        coast.site in state.coasts
        and silence.site in (None, coast.site)
        and silence.zone in (None, coast.zone)
        and silence.buoy in (None, *coast.causes)
        for coast in facts.coasts(subscription)
        if coast.now.is_hurt
    )
