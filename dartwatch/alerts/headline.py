"""The order of a message's news, and its first line, which must be enough to act on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from dartwatch.alerts.notices import CoastNews, Event, Notice, Reason, latest_words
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
class Happening:
    """The notices of one poll on one kind of event, the most important first.

    `coasts` are those of their coasts on which no later notice has the last word.
    """

    notices: Sequence[Notice]
    coasts: Sequence[CoastNews]

    @property
    def lead(self) -> Notice:
        """Its most important notice."""
        return self.notices[0]

    @property
    def buoys(self) -> list[str]:
        """The buoys that its notices are about."""
        return sorted({buoy for notice in self.notices for buoy in notice.buoys})


def ranked(notices: Sequence[Notice]) -> list[Notice]:
    """Return the most important first: outages that still stand, however old, then the newest."""
    latest = latest_words(notices)

    def importance(notice: Notice) -> tuple[float, ...]:
        coast, time, priority = notice.coast, notice.time.timestamp(), _PRIORITY[notice.reason]
        if coast is None or coast.was is None:
            tier = {Reason.TEST: 4, Reason.DIGEST: 1, Reason.STATION: 1}.get(notice.reason, 2)
            return tier, time, priority
        if latest.get(coast.site) is not notice:
            return 0, time
        lost = round(coast.harm.time_lost - coast.was.time_lost, 3)
        if notice.event is not Event.DOWN:
            return 2, time, priority, coast.has_new_colour, coast.was.status.rank, -lost
        is_slight = notice.reason in (Reason.NEW_CAUSE, Reason.NEXT_FAILURE)
        return 3, coast.harm.status is Status.RED and not is_slight, lost, coast.harm.ratio

    return sorted(notices, key=importance, reverse=True)


def happenings(notices: Sequence[Notice]) -> list[Happening]:
    """Return the notices in groups, the most important first."""
    latest, alike = latest_words(notices), defaultdict(list)
    for notice in ranked(notices):
        alike[notice.time, notice.event or notice.cause].append(notice)
    last_overview = next((n for n in reversed(notices) if n.standings is not None), None)

    def coasts(notice: Notice) -> Sequence[CoastNews]:
        if notice.coast:
            return [notice.coast] if latest.get(notice.coast.site) is notice else []
        return [c for c in notice.examples if notice is last_overview and c.site not in latest]

    return [Happening(each, [c for n in each for c in coasts(n)]) for each in alike.values()]


def headline(first: Happening) -> str:
    """Return the first line of a message that starts with this happening."""
    lead, buoys, forms = first.lead, first.buoys, []
    if lead.event is None or not buoys:
        forms.append(lead.headline or f"DART monitor: {lead.cause}")
    else:
        verb = "may be down" if lead.event is Event.UNKNOWN else None
        verb = verb or f"{'are' if buoys[1:] else 'is'} {lead.event}"
        subjects = [f"DART {phrases.buoys(buoys)}"] if len(buoys) <= 3 else []
        subjects += [f"{len(buoys)} DART buoys"] if buoys[1:] else []
        forms += [f"{who} {verb}{effect}" for who in subjects for effect in _effects(first)]
    return next((f for f in forms if len(f) <= LONGEST), f"{forms[-1][: LONGEST - 1]}…")


def _effects(first: Happening) -> list[str]:
    """Return `: Kodiak and 2 more coasts are red` and its shorter form, or "" for no coast."""
    if (coast := first.lead.coast) is None:
        return [""]
    if not coast.has_new_colour and first.lead.reason is not Reason.WORSE:
        return [f": {coast.name} is still {coast.label}{_FURTHER_HARM.get(first.lead.reason, '')}"]
    alone = f": {coast.name} is {coast.label}"
    more = sum(other.has_new_colour and other.label == coast.label for other in first.coasts[1:])
    together = f": {coast.name} and {phrases.count(more, 'more coast')} are {coast.label}"
    return [together, alone] if more else [alone]
