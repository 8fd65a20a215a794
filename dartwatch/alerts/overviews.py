"""Where everything stands for one receiver: a summary, or a digest of what has changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from dartwatch.alerts.basis import OWN
from dartwatch.alerts.facts import Coast, Facts
from dartwatch.alerts.notices import Notice, Reason
from dartwatch.alerts.routing import Subscription
from dartwatch.alerts.state import LastDigest, ReceiverState, SummaryDue
from dartwatch.alerts.wording import ALL, colour, describe
from dartwatch.assessment.settings import Status, worst
from dartwatch.assessment.sites import Shown
from dartwatch.report import phrases

_FEW_COASTS, _COASTS_NAMED = 3, 6
_PART_OF_SUMMARY = (Reason.SHARED_OUTAGE, Reason.STATION, Reason.OVERDUE)
_REPLACES = "This is where everything stands now. It replaces all earlier messages."
_OCCASIONS = {
    SummaryDue.NEW: (
        "dartwatch has started",
        "You will be notified when a coast that you follow gets worse, and when it recovers.",
    ),
    SummaryDue.MISSED: ("an earlier message did not reach you", _REPLACES),
    SummaryDue.NEW_ADDRESS: ("an address was added to this receiver", _REPLACES),
    SummaryDue.RESTORED: (
        "the state was restored from a backup, or copied",
        f"{_REPLACES} Silences and history are those of the copy.",
    ),
    SummaryDue.UPGRADED: (
        "dartwatch was upgraded",
        f"{_REPLACES} The rule for colours is new, so a colour may differ for that reason alone.",
    ),
}

Outcome = tuple[ReceiverState, list[Notice]]


def with_summary(
    told: ReceiverState,
    state: ReceiverState,
    notices: Sequence[Notice],
    facts: Facts,
    subscription: Subscription,
) -> Outcome:
    """Return the state, and a summary of it before the other notices."""
    changed = _changed_basis(told.basis, state.basis) if told.basis else {}
    details = [f"{name}: {change}" for name, change in changed.items()]
    if told.summary_due:
        reason, kind = Reason.SUMMARY, "summary"
        cause, meaning = _OCCASIONS[told.summary_due]
    else:
        reason, kind = Reason.RECONFIGURED, "monitor reconfigured"
        cause, meaning = "the settings changed", "A colour may differ for that reason alone."
        if "table" in changed:
            cause = "the table changed"
        elif all(name.startswith(OWN) for name in changed):
            cause = "your subscription changed"
    details.append(meaning)
    details += [
        line for each in notices if each.reason in _PART_OF_SUMMARY for line in each.details
    ]
    details += _never_alerted(facts, subscription)

    coasts, digest = facts.coasts(subscription), _as_of_now(state, facts, subscription)
    examples = [coast for coast in coasts if coast.site in digest.listed][:1]
    if len(coasts) <= _FEW_COASTS:
        examples = coasts
    else:
        details += _by_colour(coasts, digest)
    summary = Notice(reason, facts.now, cause, tuple(details))
    summary = _completed(summary, kind, examples, state, facts, subscription)
    others = [notice for notice in notices if notice.reason not in _PART_OF_SUMMARY]
    return replace(state, digest=digest), [summary, *others]


def _changed_basis(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    return {
        name: f"{old.get(name, 'the default')} → {new.get(name, 'the default')}"
        for name in sorted({*old, *new})
        if old.get(name) != new.get(name)
    }


def _never_alerted(facts: Facts, subscription: Subscription) -> Iterator[str]:
    every_buoy = frozenset(facts.report.buoys)
    can_turn = {c.site for c in facts.coasts(subscription) if c.harm(every_buoy).is_hurt}
    if never := [site for site in subscription.route.sites if site not in can_turn]:
        names = phrases.coasts(facts.report, never)
        yield f"Nothing will alert you for {names}, where no outage would change the colour."


def _by_colour(coasts: Sequence[Coast], digest: LastDigest) -> list[str]:
    """Return a line for each colour, naming the listed coasts that have it."""
    names = defaultdict(list)
    for coast in coasts:
        if coast.site in digest.listed and coast.site in digest.statuses:
            names[coast.now.status].append(coast.verdict.name)
    return [
        f"All {status} coasts: {phrases.series(each, _COASTS_NAMED)}."
        for status, each in names.items()
    ]


def with_digest(
    state: ReceiverState,
    notices: list[Notice],
    facts: Facts,
    subscription: Subscription,
    last_due: datetime | None,
) -> Outcome:
    """Return the state and the notices, with a digest if one is due and has something to say."""
    old = state.digest or _as_of_now(state, facts, subscription)
    last = min(old.time, facts.now)  # the clock may have been set back
    if last_due is None or last_due <= last:
        return replace(
            state, digest=replace(old, time=last, failed=old.failed | facts.down)
        ), notices

    new, coasts = _as_of_now(state, facts, subscription), facts.coasts(subscription)
    state, listed = replace(state, digest=new), old.listed | new.listed
    shifts = [
        (coast, was)
        for coast in coasts
        if coast.site in listed
        and (was := old.statuses.get(coast.site, Status.GREEN)) is not coast.now.status
    ]
    has_own_outage = not subscription.own_buoys.isdisjoint(state.buoys)
    if subscription.route.min_status == "red":
        own_changed = subscription.own_buoys & (old.down ^ new.down)
        is_worth_sending = own_changed or any(Status.RED in (w, c.now.status) for c, w in shifts)
    else:
        is_worth_sending = bool(listed or has_own_outage)
    if not is_worth_sending:
        return state, notices

    details = [*_buoy_changes(old, facts, subscription), *_colour_changes(shifts)]
    since = f"since {phrases.day(old.time.date(), facts.now)}"
    cause = f"changes {since}" if details else f"no change {since}"
    details += _by_colour(coasts, new)
    worse = [coast for coast, was in shifts if coast.now.status.rank > was.rank]
    examples = [coast for coast in (*worse, *coasts) if coast.site in listed and coast.now.is_hurt]
    digest = Notice(Reason.DIGEST, facts.now, cause, tuple(details))
    return state, [*notices, _completed(digest, "digest", examples[:1], state, facts, subscription)]


def _as_of_now(state: ReceiverState, facts: Facts, subscription: Subscription) -> LastDigest:
    """Return how things really stand, for the next digest to compare with."""
    wrong = [coast for coast in facts.coasts(subscription) if coast.now.status is not Status.GREEN]
    wanted = (c.site for c in wrong if subscription.wants(c.now.status, c.causes or c.doubts))
    statuses = {coast.site: coast.now.status for coast in wrong}
    return LastDigest(facts.now, statuses, frozenset([*state.coasts, *wanted]), facts.down)


def _buoy_changes(old: LastDigest, facts: Facts, subscription: Subscription) -> Iterator[str]:
    working = _working(facts)
    events = {
        "went down": facts.down - old.down,
        "came back": old.down & working,
        "went down and came back": (old.failed - old.down) & working,
    }
    for verb, ids in events.items():
        if buoys := sorted(buoy for buoy in ids if subscription.depends_on([buoy])):
            yield phrases.sentence(f"{phrases.buoys(buoys, ALL)} {verb}")


def _colour_changes(shifts: Sequence[tuple[Coast, Status]]) -> Iterator[str]:
    ways = defaultdict(list)
    for coast, was in sorted(shifts, key=lambda each: -max(each[0].now.status.rank, each[1].rank)):
        now, is_gap = coast.now.status, coast.verdict.mostly_gap
        change = f"{coast.verdict.name} ({colour(was, is_gap)} to {colour(now, is_gap)})"
        ways["Worse" if now.rank > was.rank else "Better"].append(change)
    for way in ("Worse", "Better"):
        if ways[way]:
            yield f"{way}: {phrases.series(ways[way], _COASTS_NAMED)}."


def _completed(
    overview: Notice,
    kind: str,
    examples: Sequence[Coast],
    state: ReceiverState,
    facts: Facts,
    subscription: Subscription,
) -> Notice:
    """Return an overview with its headline, its standings, its own buoys and the silences."""
    details, own = list(overview.details), sorted(subscription.own_buoys - _working(facts))
    for buoy_state in dict.fromkeys(facts.report.buoys[buoy].state for buoy in own):
        alike = [buoy for buoy in own if facts.report.buoys[buoy].state is buoy_state]
        details.append(f"Of your buoys, {phrases.are(alike, buoy_state, ALL)}.")
    followed = {site.site for site in subscription.sites}
    if silenced := phrases.series(
        f"{silence.subject} until {phrases.day(silence.end.date(), facts.now)}"
        for silence in facts.silences
        if (not silence.site or silence.site in followed)
        and (not silence.buoy or subscription.depends_on([silence.buoy]))
    ):
        details.append(f"Alerts are silenced for {silenced}.")

    coasts, standing, blind = (
        facts.coasts(subscription),
        tally(subscription),
        subscription.blind_feeds,
    )
    if subscription.only_own_effects:
        coasts = [coast for coast in coasts if coast.site in state.coasts]
        down = len(facts.down.intersection(own))
        standing = f"{down or 'none'} of your buoys {'are' if down > 1 else 'is'} down"
    elif state.coasts and all(coast.now.status is Status.GREEN for coast in coasts):
        standing = (
            f"the recovery of {phrases.coasts(facts.report, state.coasts, 2)} is not yet sure"
        )
    told = (each.harm.status for each in state.coasts.values())
    doubt = Status.UNKNOWN if blind or own else Status.GREEN
    return replace(
        overview,
        details=tuple(details),
        buoys=tuple(own),
        headline=f"DART {kind}: {standing}",
        status=worst([doubt, *(coast.now.status for coast in coasts), *told]),
        examples=tuple(replace(describe(coast), what_next="") for coast in examples),
        standings=state.standings,
    )


def _working(facts: Facts) -> set[str]:
    return {buoy.id for buoy in facts.report.observation.buoys if buoy.working}


def tally(subscription: Subscription) -> str:
    """Return `Hilo is red and 3 coasts are yellow`. If no outage matters, gaps are named."""
    if blind := subscription.blind_feeds:  # the colours would be a guess
        return f"{phrases.series(feed.title for feed in blind)} cannot be seen"

    def clauses(*kinds: Shown) -> list[str]:
        said: list[str] = []
        for shown in kinds:
            word = phrases.MOSTLY_GAP if shown is Shown.GAP else shown
            names = [site.name for site in subscription.sites if site.shown is shown]
            if len(names) == 1:
                said.append(f"{names[0]} is {word}")
            elif names:
                noun = "" if any("coasts" in clause for clause in said) else " coasts"
                said.append(f"{len(names)}{noun} are {word}")
        return said

    wrong = phrases.series(clauses(Shown.RED, Shown.YELLOW, Shown.UNKNOWN))
    return wrong or ", but ".join(["no coast is yellow or red", *clauses(Shown.GAP)])
