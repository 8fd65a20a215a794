"""The notices that the policy sends, each worded once, while its poll's report is at hand."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from weakref import WeakKeyDictionary

from dartwatch.alerts.facts import Coast, Facts
from dartwatch.alerts.notices import CoastNews, Event, Notice, Reason
from dartwatch.alerts.routing import Route, Subscription
from dartwatch.alerts.silences import Silence
from dartwatch.alerts.state import Problem, ToldCoast
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.assessment.watches import Watch
from dartwatch.observation.model import SILENT, BuoyState, FeedState, Observation, State
from dartwatch.report import phrases
from dartwatch.report.outage.document import site_document, watch_document
from dartwatch.timestamps import stamp

ALL = 100  # as the length of a series: name every buoy
RECENT = timedelta(days=30)  # a buoy's outages within this time show that it is intermittent
_ORDINALS = ("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_EVENTS = {Reason.RECOVERED: Event.BACK, Reason.UNKNOWN: Event.UNKNOWN, Reason.KNOWN: Event.BACK}
_described: WeakKeyDictionary[Coast, dict[str | None, CoastNews]] = WeakKeyDictionary()


def buoys_are(buoys: Sequence[str], event: Event, most: int = 3) -> str:
    """Return `46402 is down`, or what else has happened to these buoys."""
    if event is Event.UNKNOWN:
        return f"the state of {phrases.series(buoys, most)} is unknown"
    return phrases.are(buoys, event, most) if buoys else "the network has changed"


def on_coast(
    reason: Reason, coast: Coast, told: ToldCoast | None, buoys: tuple[str, ...]
) -> Notice:
    """Return the notice that a coast is not as it was `told`. `buoys` are behind the change."""
    facts, event = coast.facts, _EVENTS.get(reason, Event.DOWN)
    was = told.harm if told else coast.harm(facts.timers_before.down)
    news = replace(describe(coast, told.zone if told else None), was=was)
    if event is not Event.DOWN:
        news = replace(news, what_next="")
    if reason is Reason.NEXT_FAILURE:
        dangers = phrases.series(coast.new_dangers, last="or")
        warning = f"The loss of buoy {dangers} would now make it much worse."
        news = replace(news, what_next=f"{warning} {news.what_next}".strip())
    cause, details = buoys_are(buoys, event), _buoy_lines(buoys, event, facts)
    for outage in facts.report.observation.shared_outages:
        if event is Event.DOWN and set(outage.buoys).issuperset(buoys):
            cause = phrases.shared_outage(outage)
            details = (_one_fault(cause, outage.buoys),)
    return Notice(reason, facts.now, cause, details, buoys, event, news)


def describe(coast: Coast, last_zone: str | None = None) -> CoastNews:
    """Return a coast in words and JSON. One that is not hurt has the watch of its `last_zone`."""
    zone, known = coast.zone or last_zone, _described.setdefault(coast, {})
    if zone not in known:  # many receivers may follow the same coast
        site, watch = coast.verdict, _watch(coast, zone)
        known[zone] = CoastNews(
            site=site.site,
            name=site.name,
            harm=coast.now,
            is_gap=site.mostly_gap,
            zone=watch.zone if watch else None,
            zone_name=watch.zone_name if watch else "",
            named=coast.named,
            why="" if site.shown is Shown.GREEN else phrases.why(site, by=True),
            what_next=phrases.what_next(site, brief=True) if coast.now.is_hurt else "",
            notes=" ".join(phrases.site_notes(site)),
            site_json=site_document(site),
            watch_json=watch_document(watch) if watch else None,
        )
    return known[zone]


def _watch(coast: Coast, zone: str | None) -> Watch | None:
    """Return a coast's watch of this zone, or else its largest, without its long lists."""
    network = coast.report.network
    if (number := network.watch_number.get((coast.site, zone or ""))) is not None:
        scope = network.watches[number]
    elif own := [scope for scope in network.watches if scope.site.id == coast.site]:
        scope = max(own, key=lambda scope: scope.threat_share or 0)
    else:
        return None
    watch = coast.report.assessment.watch(scope)
    return replace(watch, next_failures=watch.harmful_failures[:3], standing_gaps=())


def _one_fault(clause: str, buoys: Sequence[str]) -> str:
    return (
        f"{clause}: {phrases.series(buoys, ALL)}. This is probably one fault, in their data feed."
    )


def _buoy_lines(buoys: Sequence[str], event: Event | None, facts: Facts) -> tuple[str, ...]:
    """Return a line for each buoy: what it is, and the grounds for its state."""
    moved = {station.id: station.reason for station in facts.report.observation.unscored}
    lines = []
    for buoy in map(facts.report.buoys.__getitem__, buoys):
        about = ", ".join(filter(None, [buoy.buoy.name, buoy.buoy.owner]))
        state = f"is {buoy.state}: {buoy.reason}"
        if event is Event.BACK:
            state = "is working again"
        elif buoy.working and buoy.id in moved:
            state = f"works, but is {moved[buoy.id]}"
        elif buoy.fault == SILENT and buoy.since:
            day = phrases.day(buoy.since.date(), facts.now)
            state = f"has sent no data since {day}, {buoy.since:%H:%M} UTC"
        line = f"Buoy {buoy.id}{about and f' ({about})'} {state}."
        again = _outages_before(facts.earlier_outages.get(buoy.id, ()))
        lines.append(" ".join(filter(None, [line, again, buoy.buoy.note])))
    return tuple(lines)


def _outages_before(earlier: Sequence[timedelta]) -> str:
    """Return `This is its third outage in 30 days; the others lasted 3 h and 18 h.`"""
    if not earlier:
        return ""
    if len(earlier) > len(_ORDINALS):
        which = f"It has had {len(earlier) + 1} outages in {RECENT.days} days"
    else:
        which = f"This is its {_ORDINALS[len(earlier) - 1]} outage in {RECENT.days} days"
    lasted = phrases.series(map(_length, earlier))
    if len(earlier) > 3:
        lasted = f"up to {_length(max(earlier))}"
    return f"{which}; the other{'s' if earlier[1:] else ''} lasted {lasted}."


def _length(length: timedelta) -> str:
    hours = length / timedelta(hours=1)
    if hours < 1:
        return phrases.minutes(60 * hours)
    return f"{hours:.0f} h" if hours < 72 else f"{hours / 24:.0f} days"


def on_buoy(buoy: BuoyState, was: State, now: State, facts: Facts, is_own: bool) -> Notice:
    """Return the notice that a buoy has a new state. Its agency also reads what harm it does."""
    event = {State.DOWN: Event.DOWN, State.UNKNOWN: Event.UNKNOWN}.get(now)
    if now is State.UP and was is State.DOWN:
        event = Event.BACK
    cause = buoys_are([buoy.id], event) if event else f"{buoy.id} is {now}"
    details = _buoy_lines([buoy.id], event, facts)
    if is_own and event is Event.DOWN:
        coasts = facts.coasts(Subscription(Route(name="all"), facts.report))
        harmed = [
            f"{coast.verdict.name} ({coast.now.status})"
            for coast in coasts
            if coast.now.is_hurt and (buoy.id in coast.causes or buoy.id in coast.decisive)
        ]
        harm = f"harms {phrases.series(harmed)}" if harmed else "turns no coast yellow or red"
        details += (f"The outage of buoy {buoy.id} {harm}.",)
    return Notice(Reason.BUOY, facts.now, cause, details, (buoy.id,), event)


def on_ended_silence(silence: Silence, facts: Facts) -> Notice:
    """Return the notice that a silence has ended, while what it covered is still wrong."""
    cause = f"the silence on {silence.subject} has ended"
    buoys = (silence.buoy,) if silence.buoy else ()
    details = _buoy_lines(buoys, None, facts) or ("The outages that it covered go on.",)
    return Notice(Reason.SILENCE_ENDED, facts.now, cause, details, buoys)


def on_problem(problem: Problem, facts: Facts) -> Notice:
    """Return the notice that a problem has begun."""
    seen, buoys = facts.report.observation, problem.buoys
    details: tuple[str, ...]
    match problem.reason:
        case Reason.BLIND:
            cause = "dartwatch is blind: it cannot see the buoys"
            details = f"{seen.blind}.", "This is no buoy failure, but a failure would go unseen."
            if seen.stale:
                details += (f"The statuses of {stamp(seen.time)} are kept, marked stale.",)
        case Reason.FEED_BLIND:
            feed = next(feed for feed in seen.feeds if feed.name == problem.name)
            cause = f"dartwatch cannot see {feed.title}"
            details = f"{feed.blind}.", f"This is no buoy failure, {_without(feed, seen)}."
        case Reason.RELAY_LOST:
            buoys = next(r.buoys for r in seen.lost_relays if r.seen_through == problem.name)
            lost = phrases.count(len(buoys), "working buoy")
            cause = f"{seen.listed_by} has lost the relay of {lost}"
            details = (
                f"Seen only through {problem.name}: {phrases.series(buoys, ALL)}.",
                f"They count as up here, but readers of {seen.listed_by} no longer get them.",
            )
        case Reason.SHARED_OUTAGE:
            outage = next(each for each in seen.shared_outages if each.owner == problem.name)
            cause = phrases.shared_outage(outage)
            down = tuple(buoy for buoy in buoys if buoy in facts.down)
            details = (_one_fault(cause, buoys),)
            return Notice(problem.reason, facts.now, cause, details, down, Event.DOWN)
        case Reason.STATION:
            cause = f"{seen.listed_by} lists a station that the table does not score"
            buoys = (problem.name,)
            details = (phrases.unscored(facts.report, lambda station: station.id in buoys),)
        case _:
            cause, buoys = f"the repair of buoy {problem.name} is overdue", (problem.name,)
            details = _buoy_lines(buoys, None, facts)
    return Notice(problem.reason, facts.now, cause, details, buoys)


def _without(feed: FeedState, seen: Observation) -> str:
    """Return what it means that one feed cannot be seen, as a clause."""
    elsewhere = {buoy for other in seen.feeds if not other.blind for buoy in other.buoys}
    if relayed := [b for r in seen.lost_relays if r.seen_through == feed.title for b in r.buoys]:
        lacking = phrases.series(relayed)
        return f"but {seen.listed_by} lacks {lacking}, so their failure would go unseen"
    if only_here := [buoy for buoy in feed.buoys if buoy not in elsewhere]:
        return (
            f"but a failure of {phrases.series(only_here)} would go unseen. Each keeps its state "
            "while what we know is fresh, and then turns unknown"
        )
    return "and another feed covers its buoys"


def on_end_of(problem: Problem, facts: Facts) -> Notice | None:
    """Return the notice that a problem has ended, if its end is news."""
    seen, now, states = facts.report.observation, facts.now, facts.report.buoys
    if problem.reason is Reason.BLIND:
        cause = "dartwatch can see the buoys again"
        if blind := [feed.title for feed in seen.blind_feeds]:
            cause = f"dartwatch can see some feeds again, but not {phrases.series(blind)}"
        return Notice(Reason.SEEING, now, cause)
    if problem.reason is Reason.FEED_BLIND and any(f.name == problem.name for f in seen.feeds):
        cause = f"dartwatch can see {seen.feed_title(problem.name)} again"
        return Notice(Reason.FEED_SEEING, now, cause)
    back = tuple(buoy for buoy in problem.buoys if buoy in states and states[buoy].working)
    if problem.reason is Reason.RELAY_LOST and back:
        cause = f"{seen.listed_by} has {phrases.count(len(back), 'buoy')} again"
        details = (f"The relay of {phrases.series(back, ALL)} works again.",)
        return Notice(Reason.RELAY_RESTORED, now, cause, details, back)
    return None


def colour(status: Status, is_gap: bool) -> str:
    """Return a status in words. A coast that is mostly a standing gap is never called green."""
    return phrases.MOSTLY_GAP if is_gap and status is Status.GREEN else str(status)
