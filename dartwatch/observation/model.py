"""What is known of the buoys at one time."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from enum import StrEnum

from dartwatch.observation.readings import Record
from dartwatch.table.model import Buoy

# Two of the faults for which a buoy is down.
SILENT = "silent"
BROKEN = "broken data"


class State(StrEnum):
    """A buoy's state. A late one still counts as working."""

    UP = "up"
    LATE = "late"
    DOWN = "down"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class BuoyState:
    """One buoy's state, and the grounds for it."""

    buoy: Buoy
    state: State
    reason: str
    fault: str = ""  # the reason for being down, in a word or two
    since: datetime | None = None  # the last good data
    flag: bool | None = None  # whether the station list says that it reports
    note: str = ""
    forced: bool = False
    scored: bool = True
    feed: str = ""  # the name of the feed that it was seen through
    event_mode: bool = False  # it is sending quickly, as after an earthquake or in a test
    url: str = ""  # a public page on the buoy
    repair_due: date | None = None  # this and its note are from a silence on the buoy
    repair_note: str = ""

    @property
    def id(self) -> str:
        """The buoy's ID."""
        return self.buoy.id

    @property
    def working(self) -> bool:
        """Whether it is up or late."""
        return self.state in (State.UP, State.LATE)

    @property
    def shown(self) -> State:
        """The state that every view gives a buoy of the table. One that has moved is unknown."""
        return State.UNKNOWN if self.working and not self.scored else self.state


@dataclass(frozen=True)
class SharedOutage:
    """Many buoys of one owner that are silent together: probably one fault, in the owner's feed."""

    owner: str
    buoys: tuple[str, ...]


@dataclass(frozen=True)
class FeedState:
    """Whether one feed can be seen. `blind` is the reason why not, and `buoys` those it covers."""

    name: str
    title: str
    blind: str = ""
    buoys: tuple[str, ...] = ()


@dataclass(frozen=True)
class LostRelay:
    """Buoys that work, as another feed shows, but no longer reach those who read the main feed.

    `missing_from` and `seen_through` are the titles of the two feeds.
    """

    missing_from: str
    seen_through: str
    buoys: tuple[str, ...]


@dataclass(frozen=True)
class Observation:
    """The state of every buoy and every feed at one time.

    `unscored` are listed stations that the table lacks, or has somewhere else. `blind` is the
    reason why nothing can be seen. If it is `stale` too, the buoys are as we last saw them.
    `records` are the buoys' recent readings, where this poll had any. A what-if keeps the real
    observation as `before`. `origin` says where the states are from, if they were saved.
    """

    time: datetime
    buoys: tuple[BuoyState, ...]
    unscored: tuple[BuoyState, ...] = ()
    shared_outages: tuple[SharedOutage, ...] = ()
    notes: tuple[str, ...] = ()
    blind: str = ""
    stale: bool = False
    what_if: str = ""
    origin: str = ""
    feeds: tuple[FeedState, ...] = ()
    lost_relays: tuple[LostRelay, ...] = ()
    records: Mapping[str, Record] = field(default_factory=dict, compare=False, repr=False)
    # The tide gauges that work, by their codes in lower case. None if no feed says.
    live_gauges: frozenset[str] | None = field(default=None, repr=False)
    gauge_failure: str = ""  # a sentence on why a feed of tide gauges told nothing
    before: "Observation | None" = field(default=None, compare=False, repr=False)

    @property
    def listed_by(self) -> str:
        """The title of the main feed, whose station list gives the flags and the unscored."""
        return self.feeds[0].title if self.feeds else "the feed"

    def feed_title(self, name: str) -> str:
        """Return what people call the feed of this name."""
        return next((feed.title for feed in self.feeds if feed.name == name), name)

    @property
    def down(self) -> frozenset[str]:
        """The IDs of the buoys that are down."""
        return frozenset(buoy.id for buoy in self.buoys if buoy.state is State.DOWN)

    @property
    def unknown(self) -> frozenset[str]:
        """The IDs of the buoys whose state is unknown.

        Among them is one that works, but far from where the table has it.
        """
        return frozenset(buoy.id for buoy in self.buoys if buoy.shown is State.UNKNOWN)

    @property
    def blind_feeds(self) -> tuple[FeedState, ...]:
        """The feeds that cannot be seen."""
        return tuple(feed for feed in self.feeds if feed.blind)

    def supposing(self, down: Collection[str] = (), up: Collection[str] = ()) -> "Observation":
        """Return this observation as it would be if these buoys were down, and those up."""

        def supposed(real: BuoyState) -> BuoyState:
            if real.id in down:
                state, fault = State.DOWN, "supposed"
            elif real.id in up:
                state, fault = State.UP, ""
            else:
                return real
            reason = f"supposed {state}"
            return BuoyState(real.buoy, state, reason, fault, note=real.note, url=real.url)

        parts = [f"{', '.join(ids)} {word}" for ids, word in ((down, "down"), (up, "up")) if ids]
        return replace(
            self,
            buoys=tuple(map(supposed, self.buoys)),
            shared_outages=tuple(o for o in self.shared_outages if set(o.buoys).isdisjoint(up)),
            what_if=" and ".join(parts) or "every buoy up",
            before=self.before or self,
        )


def all_up(buoys: Iterable[Buoy], now: datetime) -> Observation:
    """Return the full network, as the starting point of a what-if."""
    return Observation(now, tuple(BuoyState(buoy, State.UP, "supposed up") for buoy in buoys))
