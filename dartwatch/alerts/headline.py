"""The order of a message's news, and its first line, which must be enough to act on."""

from collections.abc import Sequence
from dataclasses import dataclass

from dartwatch.alerts.notices import CoastNews, Event, Notice, Reason, latest_words
from dartwatch.alerts.wording import buoys_are
from dartwatch.assessment.settings import Status
from dartwatch.report import phrases

LONGEST = 78  # characters, as RFC 5322 asks of a line
_PRIORITY = {reason: -rank for rank, reason in enumerate(Reason)}
_FURTHER_HARM = {
    Reason.MUCH_WORSE: ", and much worse",
    Reason.DOUBLED: ", and much worse",
    Reason.NEXT_FAILURE: ", with less backup",
}


@dataclass(frozen=True)
class Headline:
    """A first line, and the status that it speaks of. `is_gap` says that green would mislead."""

    text: str
    status: Status
    is_gap: bool = False


def ranked(notices: Sequence[Notice]) -> list[Notice]:
    """Return the most important first: outages that still stand, however old, then the newest."""
    latest = latest_words(notices)

    def importance(notice: Notice) -> tuple[float, ...]:
        coast, time, priority = notice.coast, notice.time.timestamp(), _PRIORITY[notice.reason]
        if coast is None:
            tier = {Reason.TEST: 4, Reason.DIGEST: 1, Reason.STATION: 1}.get(notice.reason, 2)
            return tier, time, priority
        if latest.get(coast.site) is not notice:
            return 0, time
        lost, grown = _change(coast)
        if notice.event is not Event.DOWN:
            was = coast.was.status.rank if coast.was else 0
            return 2, time, priority, coast.has_new_colour, was, -lost, -grown
        is_slight = notice.reason in (Reason.NEW_CAUSE, Reason.NEXT_FAILURE)
        return 3, coast.harm.status is Status.RED and not is_slight, lost, grown

    return sorted(notices, key=importance, reverse=True)


def _change(coast: CoastNews) -> tuple[float, float]:
    """Return the further time that a coast has lost, and the factor by which its ratio grew."""
    was = coast.was or coast.harm
    factor = 1 if coast.harm.ratio == was.ratio else coast.harm.ratio / was.ratio
    return round(coast.harm.time_lost - was.time_lost, 3), factor


def headline(notices: Sequence[Notice]) -> Headline:
    """Return the first line of the message that carries these notices."""
    first = ranked(notices)[0]
    coast = first.coast
    if first.event is None:
        is_gap = any(example.is_gap for example in first.examples)
        return Headline(
            _fitted(first.headline or f"DART monitor: {first.cause}"), first.status, is_gap
        )

    alike = [n for n in notices if (n.time, n.event) == (first.time, first.event)]
    buoys: Sequence[str] = sorted({buoy for notice in alike for buoy in notice.buoys})
    if coast is None:
        return Headline(_fitted(_event(buoys, first.event, 3)), first.status)
    if len(buoys) <= 3:  # few enough to name, so name only those behind this coast
        buoys = first.buoys
        alike = [notice for notice in alike if set(notice.buoys) <= set(buoys)]
    turned = [n.coast for n in alike if n.coast and n.coast.has_new_colour and n is not first]
    more = sum(_label(other) == _label(coast) for other in turned) if coast.has_new_colour else 0
    forms = [
        f"{_event(buoys, first.event, most)}: {_effect(coast, first.reason, others)}"
        for most, others in ((3, more), (3, 0), (1, more), (1, 0))
    ]
    text = next((form for form in forms if len(form) <= LONGEST), _fitted(forms[-1]))
    return Headline(text, coast.harm.status, coast.is_gap)


def _event(buoys: Sequence[str], event: Event, most: int) -> str:
    """Return `DART buoy 46409 is down`. More than `most` buoys are counted, and not named."""
    if not buoys:
        return f"DART monitor: {buoys_are(buoys, event)}"
    who = f"{len(buoys)} DART buoys" if len(buoys) > most else f"DART {phrases.buoys(buoys)}"
    if event is Event.UNKNOWN:
        return f"{who} may be down"
    return f"{who} {'are' if buoys[1:] else 'is'} {event}"


def _label(coast: CoastNews) -> str:
    """Return a coast's colour, in words that do not make a recovery sound like an outage."""
    if coast.harm.status is Status.GREEN:
        return "back to normal" if coast.is_gap else "green again"
    has_left_red = coast.has_new_colour and coast.was and coast.was.status is Status.RED
    return "no longer red" if has_left_red and coast.harm.is_hurt else str(coast.harm.status)


def _effect(coast: CoastNews, reason: Reason, more: int) -> str:
    """Return `Kodiak is red`, or `Kodiak and 2 more coasts are red`."""
    if more:
        return f"{coast.name} and {phrases.count(more, 'more coast')} are {_label(coast)}"
    if coast.has_new_colour or reason is Reason.WORSE:
        return f"{coast.name} is {_label(coast)}"
    return f"{coast.name} is still {_label(coast)}{_FURTHER_HARM.get(reason, '')}"


def _fitted(text: str) -> str:
    return text if len(text) <= LONGEST else f"{text[: LONGEST - 1]}…"
