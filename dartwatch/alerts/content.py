"""What one message says, whichever channel carries it. Templates get a `Content` as `story`.

Operators' templates rely on the names of these types' fields: add to them, and change none.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from statistics import mode

from dartwatch.alerts.headline import Happening, happenings, headline
from dartwatch.alerts.notices import CoastNews, Event, Notice, Reason
from dartwatch.alerts.overviews import tally
from dartwatch.alerts.routing import Subscription
from dartwatch.alerts.state import ReceiverState
from dartwatch.alerts.wording import ALL, buoys_are, colour
from dartwatch.assessment.priorities import Repair
from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import rankings_for
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.report import phrases
from dartwatch.report.links import Links
from dartwatch.timestamps import stamp

_KEY = "A colour says how well a tsunami would be measured."


@dataclass(frozen=True)
class Size:
    """How many parts a message shows, how many lines of detail in each, and how many repairs."""

    parts: int
    details: int
    repairs: int


@dataclass(frozen=True)
class MessageRow:
    """One coast. `label` is its status in words, and `tone` the colour to show that in."""

    status: Status
    label: str
    tone: Status
    title: str
    change: str
    cost: str
    next_failures: str
    explanation: str
    site_name: str
    zone_name: str
    site_url: str | None
    zone_url: str | None
    is_coast: bool = True


@dataclass(frozen=True)
class MessagePart:
    """One happening. `others` names the coasts that it changed but that get no row."""

    title: str
    details: tuple[str, ...] = ()
    rows: tuple[MessageRow, ...] = ()
    others: tuple[str, ...] = ()
    buoy_urls: tuple[str, ...] = ()
    is_in_headline: bool = False  # the headline says what its title does


@dataclass(frozen=True)
class Content:
    """A message's words. `tone` is the headline's colour: its status, unless green misleads."""

    headline: str
    status: Status
    tone: Status
    time: datetime
    parts: tuple[MessagePart, ...]
    repairs: tuple[str, ...]
    repair_note: str
    outlook: str
    footer: str
    key: str


def compose(
    notices: Sequence[Notice],
    subscription: Subscription,
    state: ReceiverState,
    links: Links,
    size: Size,
) -> Content:
    """Return the words that carry these notices to a receiver, whose `state` is that after them."""
    report, each = subscription.judged, happenings(notices)
    each[1:] = sorted(each[1:], key=lambda happening: not happening.coasts)  # these need a row
    shown, rest, lead = each[: size.parts], each[size.parts :], each[0].lead
    parts = [_part(happening, each, links, size) for happening in shown]
    if parts and rest:
        titles = phrases.series((_title(happening, each) for happening in rest), 6)
        parts.append(MessagePart("Also", (f"{titles}.",)))

    named = {buoy for happening in shown for buoy in happening.buoys}
    named.update(buoy for happening in shown for coast in _rows(happening) for buoy in coast.named)
    repairs = list(islice(_repairs(shown, named, subscription, state), size.repairs))
    named.update(buoy for _, repair in repairs for buoy in repair.buoys)
    seen = report.observation
    plans = (phrases.repair_sentence(report.buoys[b], seen.time) for b in sorted(named & seen.down))

    is_test = lead.reason is Reason.TEST
    status = lead.coast.harm.status if lead.coast else lead.status
    misleads = status is Status.GREEN and any(coast.is_gap for coast in _rows(each[0]))
    return Content(
        headline=headline(each[0]),
        status=status,
        tone=Status.UNKNOWN if misleads else status,
        time=notices[-1].time,
        parts=tuple(parts),
        repairs=tuple(_repair(report, repair, n > 0) for n, repair in repairs),
        repair_note=" ".join(filter(None, plans)),
        outlook="" if is_test else _outlook(subscription, state),
        footer=_footer(report, is_test),
        key=_KEY if any(part.rows for part in parts) else "",
    )


def _title(happening: Happening, each: Sequence[Happening]) -> str:
    """Return what has happened, and when if the message is of several polls."""
    lead, buoys = happening.lead, happening.buoys
    title = buoys_are(buoys, lead.event, ALL) if lead.event else lead.cause
    if lead.event in (Event.DOWN, Event.BACK) and buoys:
        title = f"buoy{'s' if buoys[1:] else ''} {title}"
    if lead.event and lead.reason is Reason.TEST:
        title = f"made up: {title}"
    if any(other.lead.time != lead.time for other in each):
        title += f" ({stamp(lead.time)})"
    return title


def _rows(happening: Happening) -> Sequence[CoastNews]:
    """Return the coasts that get a row: an event's first, or all of an overview's examples."""
    return happening.coasts[:1] if happening.lead.event else happening.coasts


def _part(happening: Happening, each: Sequence[Happening], links: Links, size: Size) -> MessagePart:
    title, rows, others = _title(happening, each), _rows(happening), defaultdict(list)
    lines = list(dict.fromkeys(line for notice in happening.notices for line in notice.details))
    most = size.details // 2 if happening.lead.event else size.details
    if len(lines) > most + 1:
        lines[most:] = [f"… and {len(lines) - most} more."]
    rest = happening.coasts[len(rows) :]
    for coast in sorted(rest, key=lambda coast: (-coast.has_new_colour, -coast.harm.status.rank)):
        how = f"{coast.label} now" if coast.label == coast.harm.status else coast.label
        others[how if coast.has_new_colour else "affected"].append(coast.name)
    return MessagePart(
        title=title if title.startswith("dartwatch") else title[:1].upper() + title[1:],
        details=tuple(lines),
        rows=tuple(_row(coast, links) for coast in rows),
        others=tuple(f"Also {how}: {phrases.series(names)}." for how, names in others.items()),
        buoy_urls=tuple(filter(None, map(links.buoy, happening.buoys[:2]))),
        is_in_headline=len(each) == 1 and len(happening.buoys) < 2 and not happening.lead.headline,
    )


def _row(coast: CoastNews, links: Links) -> MessageRow:
    status, change = coast.harm.status, ""
    if coast.was and coast.has_new_colour:
        change = f"was {colour(coast.was.status, coast.is_gap)}"
    elif coast.was:
        change = "worse than before" if coast.harm.is_worse_than(coast.was) else "as before"
    return MessageRow(
        status=status,
        label=colour(status, coast.is_gap),
        tone=Status.UNKNOWN if coast.is_gap and status is Status.GREEN else status,
        title=coast.name,
        change=change,
        cost=coast.why,
        next_failures=coast.what_next,
        explanation=coast.notes,
        site_name=coast.name,
        zone_name=coast.zone_name,
        site_url=links.site(coast.site) or None,
        zone_url=links.zone(coast.zone or "") or None,
    )


def _repairs(
    each: Sequence[Happening], named: set[str], subscription: Subscription, state: ReceiverState
) -> Iterator[tuple[int, Repair]]:
    """Yield the repairs that would fix this message's coasts, each with its place in its order.

    An alert has the order of the buoys that have failed, and then that of the others that it has
    `named`. An overview has the order of all. An agency gets only its own.
    """
    report = subscription.judged
    failed = {buoy for news in each if news.lead.event is Event.DOWN for buoy in news.buoys}
    sites = [coast.site for happening in each for coast in happening.coasts if coast.harm.is_hurt]
    choices = [failed, named - failed]
    if any(happening.lead.standings is not None for happening in each):
        sites, choices = list(state.coasts), [set(report.observation.down)]
    sites = [site for site in sites if site in report.sites]
    for buoys in choices:
        own = buoys & subscription.own_buoys if subscription.only_own_effects else buoys
        if sites and own and not report.observation.blind:
            for place, repair in enumerate(rankings_for(report, sites, buoys=own).repairs):
                if repair.coasts_improved or buoys is choices[0]:
                    yield place, repair


def _repair(report: Report, repair: Repair, follows_another: bool) -> str:
    """Return `Repairing buoy 46409 would turn Kodiak and Sitka green.`"""
    what = f"the data feed of {repair.feed}" if repair.feed else f"buoy {repair.buoy}"
    gain = f"help {phrases.coasts(report, repair.helps)}"
    if repair.coasts_improved:
        shown = mode(becomes for _, becomes in repair.coasts_improved)
        sites = [site for site, becomes in repair.coasts_improved if becomes is shown]
        names = phrases.coasts(report, sites) + (" coasts" if len(sites) > 3 else "")
        others = len(repair.coasts_improved) - len(sites)
        gain = f"bring {names} back to normal" if shown is Shown.GAP else f"turn {names} {shown}"
        gain += f", and improve {phrases.count(others, 'more coast')}" if others else ""
    return f"{'Then repairing' if follows_another else 'Repairing'} {what} would {gain}."


def _footer(report: Report, is_test: bool) -> str:
    """Return what is real and what is simulated, so that an alert is not taken for an exercise."""
    table, states = report.network.table, "made up" if is_test else "real"
    figures = f"Minutes and errors are from table {table.name}: {table.provenance.origin}"
    return f"The buoys' states are {states}. {figures} {phrases.NO_WARNING}"


def _outlook(subscription: Subscription, state: ReceiverState) -> str:
    """Return the receiver's whole state as counts, unless a blind feed would make that a guess."""
    seen, count = subscription.report.observation, len(subscription.report.observation.down)
    if not subscription.report.sighted:
        return ""
    down = f"{count or 'none'} of {len(seen.buoys)} buoys {'are' if count > 1 else 'is'} down"
    outlook = f"{'Stale, as of' if seen.stale else 'As of'} {stamp(seen.time)}, {down}"
    outlook += f"; {tally(subscription)}."
    recovering = phrases.series(
        site.name
        for site in subscription.sites
        if (told := state.coasts.get(site.site))
        and told.harm.is_hurt
        and site.status.rank < told.harm.status.rank
    )
    return outlook + (recovering and f" Better, but not yet counted as recovered: {recovering}.")
