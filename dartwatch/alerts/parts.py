"""The body of a message: its notices, grouped by what has happened, and cut to fit a screen."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dartwatch.alerts.headline import ranked
from dartwatch.alerts.notices import CoastNews, Event, Notice, Reason, latest_words
from dartwatch.alerts.wording import ALL, buoys_are, colour
from dartwatch.assessment.settings import Status
from dartwatch.report import phrases
from dartwatch.report.links import Links
from dartwatch.timestamps import stamp

_ABOUT_THE_MONITOR = (Reason.STORAGE, Reason.BLIND, Reason.FEED_BLIND, Reason.RECONFIGURED)
_COASTS_NAMED, _TITLES_NAMED = 5, 4


@dataclass(frozen=True)
class Size:
    """How much a message shows: so many parts and repairs, and in each part, rows and details."""

    parts: int
    rows: int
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
    """One thing that has happened. `others` names the coasts that it changed but get no row."""

    title: str
    details: tuple[str, ...] = ()
    rows: tuple[MessageRow, ...] = ()
    others: tuple[str, ...] = ()
    buoy_urls: tuple[str, ...] = ()
    is_in_headline: bool = False  # the headline says what its title does


@dataclass(frozen=True)
class Group:
    """The notices of one poll on one kind of event, and those of their coasts that still hold."""

    notices: Sequence[Notice]
    coasts: Sequence[CoastNews]

    @property
    def buoys(self) -> list[str]:
        """The buoys that its notices are about."""
        return sorted({buoy for notice in self.notices for buoy in notice.buoys})

    @property
    def title(self) -> str:
        """What has happened, and for a test that it is made up."""
        first = self.notices[0]
        title = first.cause
        if first.event:
            title = buoys_are(self.buoys, first.event, ALL)
            if first.event is not Event.UNKNOWN and self.buoys:
                title = f"buoy{'s' if self.buoys[1:] else ''} {title}"
            if first.reason is Reason.TEST:
                title = f"made up: {title}"
        return title if title.startswith("dartwatch") else title[:1].upper() + title[1:]

    def shown(self, most: int) -> Sequence[CoastNews]:
        """Return the coasts that get a row: as many as there are buoys in the news."""
        return self.coasts[: min(most, len(self.buoys) or 1) if self.notices[0].event else most]

    def named(self, rows: int) -> set[str]:
        """Return the buoys that its title and so many rows name."""
        return {*self.buoys, *(buoy for coast in self.shown(rows) for buoy in coast.named)}


def groups(notices: Sequence[Notice]) -> list[Group]:
    """Return the groups, the most important first. Trouble with the monitor is never far down."""
    latest, alike = latest_words(notices), defaultdict(list)
    for notice in ranked(notices):
        alike[notice.time, notice.event or notice.cause].append(notice)
    last_overview = next((n for n in reversed(notices) if n.standings is not None), None)

    def coasts(notice: Notice) -> Sequence[CoastNews]:
        if notice.coast:
            return [notice.coast] if latest.get(notice.coast.site) is notice else []
        return [c for c in notice.examples if notice is last_overview and c.site not in latest]

    first, *others = (Group(each, [c for n in each for c in coasts(n)]) for each in alike.values())
    others.sort(key=lambda group: group.notices[0].reason not in _ABOUT_THE_MONITOR)
    return [first, *others]


def parts(each: Sequence[Group], links: Links, size: Size) -> list[MessagePart]:
    """Return the groups that matter most in full, and then one part that sums up the rest."""
    several_polls = len({group.notices[0].time for group in each}) > 1
    body, said = [], set[str]()
    for group in each[: size.parts]:
        lines = list(dict.fromkeys(line for notice in group.notices for line in notice.details))
        new_lines = [line for line in lines if line not in said]
        if lines and not new_lines and group.notices[0].reason is Reason.SHARED_OUTAGE:
            continue  # the outage's own part has said it all
        said.update(lines)
        most = size.details // 2 if group.notices[0].event else size.details
        if len(new_lines) > most + 1:
            new_lines = [*new_lines[:most], f"… and {len(new_lines) - most} more."]
        shown = group.shown(size.rows)
        date = f" ({stamp(group.notices[0].time)})" if several_polls else ""
        body.append(
            MessagePart(
                group.title + date,
                tuple(new_lines),
                tuple(_row(coast, links, coast is shown[0]) for coast in shown),
                _others(group.coasts[len(shown) :]),
                tuple(filter(None, map(links.buoy, group.buoys[:2]))),
                len(each) == 1 and len(group.buoys) < 2 and not group.notices[0].headline,
            )
        )
    if body and (rest := each[size.parts :]):
        titles = [f"{group.title}." for group in rest[:_TITLES_NAMED]]
        if left := len(rest) - len(titles):
            titles.append(f"And {left} more.")
        coasts = (coast for group in rest for coast in group.coasts if coast.was)
        body.append(MessagePart("Also", (" ".join(titles),), others=_others(coasts)))
    return body


def _row(coast: CoastNews, links: Links, is_first: bool) -> MessageRow:
    status = coast.harm.status
    return MessageRow(
        status=status,
        label=colour(status, coast.is_gap),
        tone=Status.UNKNOWN if coast.is_gap and status is Status.GREEN else status,
        title=coast.name,
        change=_change(coast),
        cost=coast.why,
        next_failures=coast.what_next if is_first else "",
        explanation=coast.notes,
        site_name=coast.name,
        zone_name=coast.zone_name,
        site_url=links.site(coast.site) or None,
        zone_url=links.zone(coast.zone or "") or None,
    )


def _change(coast: CoastNews) -> str:
    """Return `was green`, or for the same colour, how the time lost has grown."""
    if coast.was is None:
        return ""
    if coast.has_new_colour:
        return f"was {colour(coast.was.status, coast.is_gap)}"
    before, after = f"{coast.was.time_lost:.0%}", f"{coast.harm.time_lost:.0%}"
    if before == after:
        return "as before"
    return f"as before, but it now loses {after} of its warning time on average, not {before}"


def _others(coasts: Iterable[CoastNews]) -> tuple[str, ...]:
    """Return a line for each kind of change, such as `Also yellow now: Sitka and Newport.`"""
    names = defaultdict(list)
    for coast in sorted(coasts, key=lambda c: (not c.has_new_colour, -c.harm.status.rank)):
        names[_kind_of_change(coast)].append(coast.name)
    return tuple(f"{kind}: {phrases.series(each, _COASTS_NAMED)}." for kind, each in names.items())


def _kind_of_change(coast: CoastNews) -> str:
    status = coast.harm.status
    if coast.was is None:
        return f"Also {colour(status, coast.is_gap)}"
    if not coast.has_new_colour:
        return "Also affected, with no change of colour"
    if status is Status.GREEN:
        return "Back to normal, but mostly a standing gap" if coast.is_gap else "Also green again"
    if coast.was.status is Status.RED and status is Status.YELLOW:
        return "No longer red, but yellow"
    return f"Also {status} now"
