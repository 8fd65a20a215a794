"""What the service remembers of earlier polls, so that one bad reply changes no state."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from dartwatch.observation.model import BuoyState, SharedOutage
from dartwatch.observation.readings import Station


@dataclass(frozen=True)
class BuoyTrace:
    """What one feed has shown of one buoy, over all polls."""

    newest: datetime | None = None  # the newest good reading
    broken_since: datetime | None = None
    broken_at: datetime | None = None  # the newest reading when its data last proved broken
    flagged_at: datetime | None = None  # when the list last had it reporting, unless denied since
    missed: bool = False  # the last poll brought no file, or an out-of-date one
    working: bool = False  # it worked through this feed when the feed could last be seen


@dataclass(frozen=True)
class PollEvidence:
    """All that one poll hands on to the next. It is empty before the first, and for `check`."""

    time: datetime | None = None
    traces: Mapping[str, Mapping[str, BuoyTrace]] = field(default_factory=dict)  # by feed and buoy
    faults: Mapping[str, str] = field(default_factory=dict)  # of the buoys that are down
    lost_relays: frozenset[str] = frozenset()
    unscored: tuple[Station, ...] = ()  # as the last usable list had them


@dataclass(frozen=True)
class LastSeen:
    """The states at the last poll that could see, which are shown as stale while we are blind."""

    time: datetime
    buoys: tuple[BuoyState, ...]
    strangers: tuple[BuoyState, ...] = ()  # the unscored stations
    shared_outages: tuple[SharedOutage, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Recollection:
    """All that a service remembers of the buoys."""

    evidence: PollEvidence = field(default_factory=PollEvidence)
    last_seen: LastSeen | None = None
