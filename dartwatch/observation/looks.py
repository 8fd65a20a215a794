"""What the rules need to know of a feed, and what one look at it brings back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Protocol

from dartwatch.observation.readings import Record, StationList, Unreadable


class Feed(Protocol):
    """Somewhere that buoys' readings are published."""

    @property
    def name(self) -> str:
        """What programs and the config call it."""

    @property
    def title(self) -> str:
        """What people call it."""

    @property
    def relayed(self) -> bool:
        """Whether the main feed is known to carry all of this feed's buoys too."""

    def covers(self, buoy: str) -> bool:
        """Return whether this feed should have the buoy's readings."""

    def page(self, buoy: str) -> str:
        """Return the address of a public page on this buoy, or nothing."""


@dataclass(frozen=True)
class Look:
    """What one feed served at one time, before any of it is judged.

    `listing` is None for a feed that keeps no station list, and for saved files without one.
    A buoy that is not in `files` has no file: a 404, or none in a folder. Only a feed of tide
    gauges has `gauges`: the time until which each counts as working.
    """

    feed: Feed
    listing: StationList | Unreadable | None = None
    files: Mapping[str, Record | Unreadable] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    gauges: Mapping[str, datetime] | Unreadable | None = None

    def live_gauges(self, now: datetime) -> frozenset[str] | Unreadable:
        """Return the gauges that work. If under a tenth do, the list itself has failed."""
        if isinstance(self.gauges, Unreadable):
            return self.gauges
        gauges = self.gauges or {}
        live = frozenset(code for code, until in gauges.items() if now <= until)
        return live if 10 * len(live) > len(gauges) else Unreadable("it is out of date")

    def as_of(self, time: datetime) -> "Look":
        """Return this look without the readings that came after `time`."""
        files = {
            buoy: file.until(time) if isinstance(file, Record) else file
            for buoy, file in self.files.items()
        }
        return replace(self, files=files)


# One look at each feed, with the main feed first.
Looks = tuple[Look, ...]
