"""What one message says, whichever channel carries it. Templates get a `Content` as `story`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from dartwatch.alerts.headline import headline
from dartwatch.alerts.notices import OVERVIEWS, Notice, Reason
from dartwatch.alerts.overviews import tally
from dartwatch.alerts.parts import Group, MessagePart, Size, groups, parts
from dartwatch.alerts.routing import Subscription
from dartwatch.alerts.state import ReceiverState
from dartwatch.alerts.wording import ALL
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
class Content:
    """A message's words. Operators' templates rely on these names: add to them, and change none.

    `tone` is the colour to show the headline in: its status, unless green would mislead.
    """

    headline: str
    status: Status
    tone: Status
    time: datetime
    parts: tuple[MessagePart, ...]
    repairs: tuple[str, ...]
    repair_note: str
    outlook: str
    key: str
    footer: str


def compose(
    notices: Sequence[Notice],
    subscription: Subscription,
    state: ReceiverState,
    links: Links,
    size: Size,
) -> Content:
    """Return the words that carry these notices to a receiver, whose `state` is that after them."""
    report, line, each = subscription.judged, headline(notices), groups(notices)
    body = tuple(parts(each, links, size))
    repairs: Sequence[Repair] = ()
    if size.repairs and not report.observation.blind:
        repairs = _repairs(each, subscription, state, size)[: size.repairs]
    is_test = notices[0].reason is Reason.TEST
    return Content(
        headline=line.text,
        status=line.status,
        tone=Status.UNKNOWN if line.is_gap and line.status is Status.GREEN else line.status,
        time=notices[-1].time,
        parts=body,
        repairs=tuple(_repair(report, repair, n > 0) for n, repair in enumerate(repairs)),
        repair_note=" ".join(_on_other_buoys(each, repairs, report, size)) if body else "",
        outlook="All of this is made up." if is_test else _outlook(subscription, state),
        key=_KEY if any(part.rows for part in body) else "",
        footer=phrases.provenance(report),
    )


def _repairs(
    each: Sequence[Group], subscription: Subscription, state: ReceiverState, size: Size
) -> Sequence[Repair]:
    """Return the repairs that would fix this message's coasts. An agency gets only its own."""
    if any(group.notices[0].reason in OVERVIEWS for group in each):
        sites, buoys = list(state.coasts), set(subscription.report.observation.down)
    else:
        sites = [coast.site for group in each for coast in group.coasts if coast.harm.is_hurt]
        buoys = {buoy for group in each for buoy in group.named(size.rows)}
    if subscription.only_own_effects:
        buoys &= subscription.own_buoys
    sites = [site for site in sites if site in subscription.judged.sites]
    return rankings_for(subscription.judged, sites, buoys=buoys).repairs if sites and buoys else ()


def _repair(report: Report, repair: Repair, follows_another: bool) -> str:
    """Return `Repairing buoy 46409 would turn Kodiak and Sitka green.`"""
    what = f"the data feed of {repair.feed}" if repair.feed else f"buoy {repair.buoy}"
    gain = f"help {phrases.coasts(report, repair.helps)}"
    if repair.coasts_improved:
        _, shown = repair.coasts_improved[0]
        sites = [site for site, to in repair.coasts_improved if to is shown]
        names, others = phrases.coasts(report, sites), len(repair.coasts_improved) - len(sites)
        gain = (
            f"restore normal coverage for {names}"
            if shown is Shown.GAP
            else f"turn {names} {shown}"
        )
        gain += f", and improve {phrases.count(others, 'other coast')}" if others else ""
    return f"{'Then repairing' if follows_another else 'Repairing'} {what} would {gain}."


def _on_other_buoys(
    each: Sequence[Group], repairs: Sequence[Repair], report: Report, size: Size
) -> Iterator[str]:
    """Yield the main causes that nothing else names, and each named buoy's planned repair."""
    named = {buoy for repair in repairs for buoy in repair.buoys}
    for group in each[: size.parts]:
        named.update(group.named(size.rows))
    turned = [coast for group in each for coast in group.coasts if coast.has_new_colour]
    main_causes = {buoy for coast in turned for buoy in coast.causes[:1]}
    if unnamed := sorted(main_causes - named):
        buoys = phrases.buoys(unnamed, ALL)
        yield f"Also down, and behind these colours: {buoys}."
    seen = report.observation
    for buoy in sorted((named | main_causes) & seen.down):
        if plan := phrases.repair_sentence(report.buoys[buoy], seen.time):
            yield plan


def _outlook(subscription: Subscription, state: ReceiverState) -> str:
    """Return the receiver's whole state as counts, unless a blind feed would make that a guess."""
    report, seen = subscription.report, subscription.report.observation
    if not report.sighted:
        return ""
    count = len(seen.down)
    down = f"{count or 'none'} of {len(seen.buoys)} buoys {'are' if count > 1 else 'is'} down"
    standing = f"{down}; {tally(subscription.sites)}"
    if blind := subscription.blind_feeds:
        titles = phrases.series(feed.title for feed in blind)
        standing = f"{titles} cannot be seen; known to be down: {phrases.count(count, 'buoy')}"
    outlook = f"{'Stale, as of' if seen.stale else 'As of'} {stamp(seen.time)}, {standing}."
    recovering = [
        site.name
        for site in subscription.sites
        if (told := state.coasts.get(site.site))
        and told.harm.is_hurt
        and site.status.rank < told.harm.status.rank
    ]
    if recovering:
        outlook += f" Better, but not yet counted as recovered: {phrases.series(recovering)}."
    return outlook
