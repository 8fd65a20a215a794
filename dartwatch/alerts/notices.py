"""One piece of news, which goes unchanged from the policy through the outbox to a message."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from dartwatch.alerts.harm import Harm
from dartwatch.assessment.settings import Status
from dartwatch.report.documents import Json, number, ratio_keys
from dartwatch.timestamps import iso


class Reason(StrEnum):
    """A kind of difference, in the order in which they compete for a message's first line."""

    TEST = "test"
    WORSE = "worse"
    MUCH_WORSE = "much-worse"
    DOUBLED = "ratio-doubled"
    NEW_CAUSE = "new-cause"
    NEXT_FAILURE = "next-failure"
    OVERDUE = "repair-overdue"
    SILENCE_ENDED = "silence-ended"
    STORAGE = "storage"
    BLIND = "blind"
    FEED_BLIND = "feed-blind"
    UNKNOWN = "unknown"
    SHARED_OUTAGE = "shared-outage"
    RELAY_LOST = "relay-lost"
    RECOVERED = "recovered"
    SEEING = "seeing"
    FEED_SEEING = "feed-seeing"
    KNOWN = "known"
    RELAY_RESTORED = "relay-restored"
    STORAGE_RESTORED = "storage-mended"
    RECONFIGURED = "reconfigured"
    SUMMARY = "summary"
    BUOY = "buoy"
    DIGEST = "digest"
    STATION = "station"


FRESH_STARTS = (Reason.RECONFIGURED, Reason.SUMMARY)  # they replace all that was said before


class Event(StrEnum):
    """What has happened to the buoys of a notice."""

    DOWN = "down"
    BACK = "back"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Standing:
    """A coast that a receiver should hold to be not green, and the buoys behind that."""

    site: str
    zone: str | None
    status: Status
    causes: tuple[str, ...]


@dataclass(frozen=True)
class CoastNews:
    """One coast at one poll, in the words and the JSON that are sent of it.

    `named` are its causes and the other buoys that `why` names.
    """

    site: str
    name: str
    harm: Harm
    was: Harm | None = None
    is_gap: bool = False  # most of its threat is beyond even the full network
    zone: str | None = None
    zone_name: str = ""
    named: tuple[str, ...] = ()
    why: str = ""
    what_next: str = ""
    notes: str = ""
    site_json: Json | None = None
    watch_json: Json | None = None

    @property
    def has_new_colour(self) -> bool:
        """Whether its colour differs from what it was."""
        return self.was is not None and self.was.status is not self.harm.status

    @property
    def label(self) -> str:
        """Its colour, in words that do not make a recovery sound like an outage."""
        if self.harm.status is Status.GREEN:
            return "back to normal" if self.is_gap else "green again"
        has_left_red = self.was and self.was.status is Status.RED
        return (
            "no longer red"
            if has_left_red and self.harm.status is Status.YELLOW
            else self.harm.status
        )


@dataclass(frozen=True)
class Notice:
    """One piece of news. `cause` is a clause such as `46402 is down`, about the IDs in `buoys`.

    News of a coast has a `coast`. An overview has its own `headline` with that line's `status`,
    the `standings`, and a few coasts as `examples`.
    """

    reason: Reason
    time: datetime
    cause: str
    details: tuple[str, ...] = ()
    buoys: tuple[str, ...] = ()
    event: Event | None = None
    coast: CoastNews | None = None
    headline: str = ""
    status: Status = Status.UNKNOWN
    examples: tuple[CoastNews, ...] = ()
    standings: tuple[Standing, ...] | None = None

    def document(self) -> Json:
        """Return it as JSON, for web hooks and `replay`. Add to these keys, and change none."""
        coast, was = self.coast, None
        if coast and coast.was:
            was = {"status": coast.was.status, "time_lost": number(coast.was.time_lost)}
            was |= ratio_keys(coast.was.ratio)
        document: Json = {
            "reason": self.reason,
            "time": iso(self.time),
            "cause": self.cause,
            "details": self.details,
            "buoys": self.buoys,
            "site": coast and coast.site_json,
            "watch": coast and coast.watch_json,
            "was": was,
        }
        if self.standings is not None:
            document |= {"standings": list(map(vars, self.standings)), "standings_omitted": 0}
        return document


def latest_words(notices: Sequence[Notice]) -> dict[str, Notice]:
    """Return the last notice on each coast, by its site. `notices` are the oldest first."""
    latest: dict[str, Notice] = {}
    for notice in notices:
        if notice.reason in FRESH_STARTS:
            latest.clear()
        elif notice.coast:
            latest[notice.coast.site] = notice
    return latest


def brings_red(notices: Sequence[Notice]) -> bool:
    """Return whether they hold news of a red coast that no later notice takes back."""
    statuses: dict[str, Status] = {}
    for notice in notices:
        if notice.reason in FRESH_STARTS:
            statuses = {standing.site: standing.status for standing in notice.standings or ()}
        elif notice.coast:
            statuses[notice.coast.site] = notice.coast.harm.status
    return Status.RED in statuses.values()


def brings_bad_news(notices: Sequence[Notice]) -> bool:
    """Return whether they report an outage or a loss of sight, and do not merely remind of one."""
    trouble = Reason.STORAGE, Reason.BLIND, Reason.FEED_BLIND, Reason.SILENCE_ENDED, Reason.OVERDUE
    standing = [*latest_words(notices).values(), *(n for n in notices if not n.coast)]
    return any(
        notice.event in (Event.DOWN, Event.UNKNOWN) or notice.reason in (*trouble, *FRESH_STARTS)
        for notice in standing
    )
