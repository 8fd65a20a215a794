"""What happened in a period: every event, or only the news."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import attrgetter

from dartwatch.history.availability import WORKING
from dartwatch.history.deliveries import Delivery
from dartwatch.history.past import Past
from dartwatch.history.selection import EVERYTHING
from dartwatch.history.spans import REMOVED, RULE, Change


@dataclass(frozen=True)
class News:
    """What happened to buoys and coasts in a period. Each list has the newest change first.

    Every entry is a subject's last change, with `was` set to its state at the start. So the two
    are equal for a buoy that failed and came back. A buoy that is late is still working.
    """

    buoys: list[Change]  # each is now `up`, `down` or `unknown`
    coasts: list[Change]  # only those that end the period in another colour

    def __bool__(self) -> bool:
        return bool(self.buoys or self.coasts)


def events(past: Past, deliveries: Iterable[Delivery]) -> list[Change]:
    """Return every change and message, the oldest first. In a poll, causes come before effects."""
    keys = sorted({*past.recorded, *past.imported}, key=lambda k: (EVERYTHING.kinds.index(k[0]), k))
    listed = [change for key in keys for change in past.changes(*key)]
    for delivery in deliveries:
        detail = " — ".join(filter(None, [delivery.error, delivery.headline]))
        listed.append(Change(delivery.time, "delivery", delivery.receiver, delivery.state, detail))
    return sorted(listed, key=attrgetter("time"))


def news(past: Past) -> News:
    """Return the buoys that failed, came back or became unknown, and the coasts' new colours."""
    buoys = newest_first(_buoy_news(past, buoy) for buoy in past.subjects("buoy"))
    return News(buoys, net_colour_changes(past))


def _buoy_news(past: Past, buoy: str) -> Change | None:
    for last in past.course("buoy", buoy)[-1:]:
        if last.state == "unknown" and last.was and last.time >= past.start:
            return last
    turned = turns(past, buoy)
    return replace(turned[-1], was=turned[0].was) if turned else None


def turns(past: Past, buoy: str) -> list[Change]:
    """Return each time in the period that a buoy went from working (`up`) to `down`, or back."""
    changes, was = [], None
    for change in past.course("buoy", buoy):
        state = "up" if change.state in WORKING else change.state
        if state in ("up", "down"):
            if was and was != state and change.time >= past.start:
                changes.append(replace(change, state=state, was=was))
            was = state
    return changes


def colour_changes(past: Past, kind: str, subject: str) -> list[Change]:
    """Return a site's or a watch's changes of colour, without those that a new rule made."""
    new_rules = {span.start for span in past.rules[1:]} | {c.time for c in past.changes(*RULE)}
    return [
        change
        for change in past.course(kind, subject)
        if change.was
        and change.time >= past.start
        and change.time not in new_rules
        and REMOVED not in (change.was, change.state)
    ]


def net_colour_changes(past: Past) -> list[Change]:
    """Return the coasts that end the period in another colour than they began it.

    Colours under two rules do not compare, so it counts from the last change of rule.
    """
    since = past.rules[-1].start if len(past.rules) > 1 else past.start
    net = []
    for site in past.subjects("site"):
        changes = [c for c in colour_changes(past, "site", site) if c.time >= since]
        if changes and changes[0].was != changes[-1].state:
            net.append(replace(changes[-1], was=changes[0].was))
    return newest_first(net)


def newest_first(changes: Iterable[Change | None]) -> list[Change]:
    """Return these changes with the newest first, and without the Nones."""
    return sorted(filter(None, changes), key=attrgetter("time"), reverse=True)
