"""Changes of state, and the stretches of time between them."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from dartwatch.assessment.scopes import Scope

Key = tuple[str, str]  # a kind and a subject, such as ("buoy", "46402")

# The kind and subject under which sight as a whole is stored and exported. Both are part of the
# released formats, and keep this spelling whichever feeds are read.
SIGHT = "feed", "ndbc"
ONE_FEED = "sight"  # the kind for the sight of one feed, whose name is the subject

# The rule by which coasts got their colours: "time", or "ratio", which holds until one is stored.
RULE = "rule", "colour_by"
BY_RATIO, BY_TIME = "ratio", "time"

SEEING, BLIND, OFF = "seeing", "blind", "off"
REMOVED = "removed"  # no longer in the table or the settings
UNOBSERVED = "unobserved"  # never stored: it is whatever time no record covers
DAY = timedelta(days=1)


def watch_key(scope: Scope) -> Key:
    """Return the kind and subject under which a watch is stored."""
    return "watch", f"{scope.site.id}/{scope.zone.id}"


@dataclass(frozen=True, slots=True)
class Change:
    """A subject's new state. `was` is None for its first."""

    time: datetime
    kind: str
    subject: str
    state: str
    detail: str = ""
    was: str | None = None
    imported: bool = False


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of time in one state. `detail` is the reason given when that state began."""

    start: datetime
    end: datetime
    state: str
    detail: str = ""
    imported: bool = False

    @property
    def days(self) -> float:
        """How long it lasted."""
        return (self.end - self.start) / DAY

    def during(self, start: datetime, end: datetime) -> "Span":
        """Return the same state over another stretch."""
        return Span(start, end, self.state, self.detail, self.imported)
