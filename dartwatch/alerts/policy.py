"""What to send one receiver after a poll: the differences between what it was told and now.

Bad news is sent at once. Good news waits until the buoys behind it have worked for
`recover_after`; until then they are `held`. Whatever a receiver was told stays in its state until
it ends, even if its filters would not pick it now.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, time, timedelta, tzinfo

from dartwatch.alerts import overviews, problems, wording
from dartwatch.alerts.basis import basis_of
from dartwatch.alerts.calendar import Recurrence
from dartwatch.alerts.facts import Coast, Facts
from dartwatch.alerts.notices import Event, Notice, Reason
from dartwatch.alerts.routing import Route, Subscription
from dartwatch.alerts.state import ReceiverState, ToldCoast
from dartwatch.assessment.settings import Status
from dartwatch.observation.model import BuoyState, State


@dataclass(frozen=True)
class Policy:
    """The settings of `[alerts]` that decide when alerts are sent."""

    recover_after: timedelta = timedelta(hours=48)
    digest: Recurrence | None = field(default=Recurrence(0, time(9)))
    timezone: tzinfo = UTC


def decide(
    told: ReceiverState, facts: Facts, route: Route, policy: Policy
) -> tuple[ReceiverState, list[Notice]]:
    """Return the receiver's state after this poll, and the notices that bring it there."""
    subscription, basis = Subscription(route, facts.report), basis_of(facts.report.network, route)
    can_see = not facts.report.observation.blind
    starts_afresh = can_see and (told.summary_due is not None or told.basis != basis)
    before = _after_summary(told, facts, subscription) if starts_afresh else told

    coasts, of_coasts = _compare_coasts(before.coasts, facts, subscription)
    buoys, of_buoys = _compare_buoys(before.buoys, of_coasts, facts, subscription)
    state = replace(before, coasts=coasts, buoys=buoys)
    state, of_problems = problems.compare(state, facts, subscription)
    notices = [*of_coasts, *of_buoys, *of_problems]

    if starts_afresh:
        state = replace(state, basis=basis, summary_due=None)
        return overviews.with_summary(told, state, notices, facts, subscription)
    if can_see:
        due = policy.digest.latest(facts.now, policy.timezone) if policy.digest else None
        return overviews.with_digest(state, notices, facts, subscription, due)
    return state, notices


def _after_summary(told: ReceiverState, facts: Facts, subscription: Subscription) -> ReceiverState:
    """Return the state that a summary gives: all that is wrong, whatever is silenced.

    A failure since the last poll is left out, so that it is then sent as the outage that it is.
    """
    failed = facts.failed if told.basis else frozenset()
    down, coasts, buoys = facts.down - failed, {}, dict[str, State]()
    for coast in facts.coasts(subscription):
        harm, causes = coast.harm(down), tuple(buoy for buoy in coast.causes if buoy in down)
        if coast.now.status is Status.UNKNOWN:  # however briefly, since the summary says so
            harm, causes = coast.now, coast.verdict.doubts
        if subscription.wants(harm.status, causes):
            coasts[coast.site] = ToldCoast(harm, coast.zone, causes, down)
            buoys |= dict.fromkeys(sorted(down.intersection(coast.named)), State.DOWN)
    for buoy in facts.report.observation.buoys:
        state = _buoy_state(buoy, State.UP, facts, subscription)
        if state is not State.UP and buoy.id not in failed:
            buoys[buoy.id] = state
    return replace(told, coasts=coasts, buoys=buoys, silences=facts.silences)


def _compare_coasts(
    before: Mapping[str, ToldCoast], facts: Facts, subscription: Subscription
) -> tuple[dict[str, ToldCoast], list[Notice]]:
    """Return the coasts that the receiver will hold to be not green, and the notices on them."""
    forced = {buoy for buoy in facts.down if facts.report.buoys[buoy].forced}
    is_blind = bool(facts.report.observation.blind)
    after, notices = dict(before) if is_blind else {}, []
    for coast in facts.coasts(subscription):
        if is_blind and forced.isdisjoint(coast.causes):
            continue  # the only outages that can be known are those that the config forces
        was_told, told = coast.site in before, _eased(before.get(coast.site, ToldCoast()), coast)
        reason = _difference(told, coast)
        if reason and not _is_silenced(reason, told, coast, subscription):
            tipping = facts.failed & coast.decisive if subscription.only_own_effects else ()
            is_wanted = subscription.wants(
                coast.now.status, (*coast.causes, *coast.doubts, *tipping)
            )
            if is_wanted or (was_told and coast.now.status is not told.harm.status):
                buoys = _buoys_behind(reason, told, coast)
                notices.append(wording.on_coast(reason, coast, before.get(coast.site), buoys))
            if is_wanted or was_told:
                down = facts.down | (told.down & facts.held)
                told = ToldCoast(coast.now, coast.zone, coast.causes or coast.doubts, down)
        if told.harm.status is not Status.GREEN:
            after[coast.site] = told
    return after, notices


def _eased(told: ToldCoast, coast: Coast) -> ToldCoast:
    """Return what was told, less the harm that has ended for good. A relapse is then news."""
    harm = told.harm.with_figures_at_most(coast.held)
    return ToldCoast(harm, told.zone, told.causes, told.down - coast.facts.new_outages)


def _difference(told: ToldCoast, coast: Coast) -> Reason | None:
    """Return the way in which a coast differs from what was told, if that is news."""
    was, now, facts = told.harm.status, coast.now.status, coast.facts
    if now is Status.UNKNOWN:
        awaits_recovery = told.harm.is_hurt and coast.harm(facts.held - facts.unknown).is_hurt
        is_news = was is not Status.UNKNOWN and coast.doubts and not awaits_recovery
        return Reason.UNKNOWN if is_news else None
    if now.rank > was.rank:
        return Reason.WORSE
    if now.rank < was.rank:
        if coast.held.status is not now:
            return None
        return Reason.KNOWN if was is Status.UNKNOWN else Reason.RECOVERED
    return _difference_within_colour(told, coast) if coast.now.is_hurt else None


def _difference_within_colour(told: ToldCoast, coast: Coast) -> Reason | None:
    """Return the way in which a coast differs that is still yellow, or still red."""
    now, facts = coast.now, coast.facts
    if now.status is Status.RED and now.doubles_time_lost(told.harm):
        return Reason.MUCH_WORSE
    if now.doubles_ratio(told.harm):
        return Reason.DOUBLED

    main_cause = frozenset(coast.causes[:1])
    failed_since = frozenset(coast.causes) - told.down
    adds_harm = now.is_worse_than(told.harm) or not now.time_lost  # some tables have no times
    if failed_since & main_cause or (failed_since and adds_harm):
        return Reason.NEW_CAUSE

    known_causes = facts.held.intersection(told.causes)
    awaits_recovery = known_causes and told.down & (facts.held - facts.down)
    if main_cause - known_causes and not awaits_recovery:
        return Reason.NEW_CAUSE if known_causes.issuperset(told.causes) else Reason.RECOVERED
    return Reason.NEXT_FAILURE if now.status is Status.RED and coast.new_dangers else None


def _is_silenced(reason: Reason, told: ToldCoast, coast: Coast, subscription: Subscription) -> bool:
    """Return whether silences hold this news back.

    The harm is split into what they cover and the rest. The news waits only if the rest alone is no
    news, and if the two together give no worse a colour, and not much more harm, than apart.
    """
    if any(not silence.buoy and not silence.zone for silence in coast.silences):
        return True
    is_more_harm = reason in (Reason.WORSE, Reason.MUCH_WORSE, Reason.DOUBLED, Reason.NEW_CAUSE)
    if not (is_more_harm and coast.silences):
        return False
    now, (silenced, rest) = coast.now, coast.split(coast.facts.down)
    if coast.muted.isdisjoint(coast.causes) and not now.is_worse_than(rest):
        return False  # the silences have nothing to do with it

    is_wanted = subscription.wants(rest.status, frozenset(coast.causes) - coast.facts.muted)
    if rest.status.rank > told.harm.status.rank and (is_wanted or told.harm.is_hurt):
        return False
    if is_wanted and rest.is_worse_than(coast.split(told.down & coast.facts.held)[1]):
        return False  # the rest has grown since the coast was told
    apart = silenced + rest
    adds_colour = now.status.rank > max(apart.status.rank, told.harm.status.rank)
    return not (adds_colour or now.doubles_time_lost(apart) or now.doubles_ratio(apart))


def _buoys_behind(reason: Reason, told: ToldCoast, coast: Coast) -> tuple[str, ...]:
    """Return the buoys whose failure, return or unknown state has made the difference."""
    facts = coast.facts
    if reason is Reason.UNKNOWN:
        return coast.doubts
    if reason is Reason.KNOWN:
        return tuple(sorted(facts.timers.not_down.intersection(told.causes) - facts.unknown))
    if reason is Reason.NEXT_FAILURE:
        return coast.lost_backups
    if reason is Reason.RECOVERED:
        back = (told.down - facts.held).intersection(facts.report.buoys)
        return tuple(sorted(back & coast.decisive.union(told.causes) or back))
    # A failure may only tip the balance of older ones, and so be no cause itself.
    failed = facts.failed & coast.decisive.union(coast.named) or facts.failed & coast.affecting
    new_main_cause = frozenset(coast.causes[:1]) - told.down
    if reason is Reason.NEW_CAUSE or not failed:
        failed |= new_main_cause
    return tuple(sorted(failed or coast.causes))


def _compare_buoys(
    before: Mapping[str, State],
    of_coasts: Sequence[Notice],
    facts: Facts,
    subscription: Subscription,
) -> tuple[dict[str, State], list[Notice]]:
    """Return the buoys that the receiver will hold to be not up, and the notices on them."""
    named_down = {buoy for n in of_coasts if n.coast for buoy in n.coast.named}
    named_down.update(buoy for n in of_coasts if n.event is Event.DOWN for buoy in n.buoys)
    named_back = {buoy for n in of_coasts if n.event is Event.BACK for buoy in n.buoys}
    after, notices = dict[str, State](), []
    for buoy in facts.report.observation.buoys:
        was = before.get(buoy.id, State.UP)
        now = _buoy_state(buoy, was, facts, subscription)
        is_unseen = facts.report.observation.blind and not buoy.forced
        if buoy.id in named_down:
            now = State.DOWN
        elif is_unseen or (buoy.id in facts.muted and now is not State.UP):
            now = was
        is_own = buoy.id in subscription.own_buoys
        is_told_already = buoy.id in named_down or buoy.id in named_back
        if now is not was and (is_own or _follows(buoy, subscription) or not is_told_already):
            notices.append(wording.on_buoy(buoy, was, now, facts, is_own))
        if now is not State.UP:
            after[buoy.id] = now
    return after, notices


def _follows(buoy: BuoyState, subscription: Subscription) -> bool:
    """Return whether the receiver asks for every change of this buoy's state, at once."""
    route = subscription.route
    return route.buoy_changes and (not route.names_buoys or buoy.id in subscription.own_buoys)


def _buoy_state(buoy: BuoyState, was: State, facts: Facts, subscription: Subscription) -> State:
    """Return the state that a receiver should hold a buoy to have. Up stands for no news."""
    if _follows(buoy, subscription):
        return buoy.state
    if buoy.id in subscription.own_buoys:
        if buoy.state is State.DOWN:
            return State.DOWN
        if buoy.id in facts.timers.lasting_unknown:
            return State.UNKNOWN
    return was if buoy.id in facts.held else State.UP
