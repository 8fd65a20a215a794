"""A feed, and what it delivers before any of it is judged: readings, and a list of stations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Protocol

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints

ROUTINE = 1  # a 15-minute value
MINUTE_MEAN = 2  # in event mode
RAW = 3  # a 15-second value, in event mode


@dataclass(frozen=True, eq=False)
class Record:
    """One buoy's readings, from oldest to newest. A missing height is NaN.

    Each of `kinds` is `ROUTINE`, `MINUTE_MEAN` or `RAW`, as DART numbers them.
    """

    seconds: Ints
    kinds: Ints
    heights_m: Floats
    newest_first: bool = True  # the order in the file
    bad_rows: int = 0  # in the file, and left out here

    @classmethod
    def in_order(cls, seconds: Ints, kinds: Ints, heights_m: Floats, bad_rows: int = 0) -> "Record":
        """Return a record of rows that come in any order."""
        order = np.argsort(seconds, kind="stable")
        newest_first = len(seconds) > 1 and bool(seconds[0] > seconds[-1])
        return cls(seconds[order], kinds[order], heights_m[order], newest_first, bad_rows)

    @classmethod
    def merged(cls, records: Sequence["Record"]) -> "Record":
        """Return the rows of one or more records of a buoy. Of rows that repeat, one is kept."""
        if len(records) == 1:
            return records[0]
        seconds = np.concatenate([record.seconds for record in records])
        kinds = np.concatenate([record.kinds for record in records])
        heights_m = np.concatenate([record.heights_m for record in records])
        order = np.lexsort((np.isnan(heights_m), kinds, seconds))  # a known height comes first
        is_new = (np.diff(seconds[order], prepend=-1) != 0) | (
            np.diff(kinds[order], prepend=0) != 0
        )
        kept = order[is_new]
        bad_rows = sum(record.bad_rows for record in records)
        return cls(seconds[kept], kinds[kept], heights_m[kept], False, bad_rows)

    def where(self, rows: Bools | slice) -> "Record":
        """Return a record of only these rows."""
        seconds, kinds, heights_m = self.seconds[rows], self.kinds[rows], self.heights_m[rows]
        return Record(seconds, kinds, heights_m, self.newest_first, self.bad_rows)

    def until(self, time: datetime) -> "Record":
        """Return the rows up to and at a time."""
        return self.where(slice(np.searchsorted(self.seconds, time.timestamp(), "right")))

    def since(self, time: datetime) -> "Record":
        """Return the rows at and after a time."""
        return self.where(slice(np.searchsorted(self.seconds, int(time.timestamp())), None))

    @property
    def good(self) -> "Record":
        """The rows that have a height. Only those are a sign of life."""
        known = np.isfinite(self.heights_m)
        return self if known.all() else self.where(known)

    @property
    def newest(self) -> datetime | None:
        """The time of the last row, if there is one."""
        return datetime.fromtimestamp(int(self.seconds[-1]), UTC) if len(self.seconds) else None


@dataclass(frozen=True)
class Station:
    """One entry of a station list."""

    id: str
    owner: str
    lon: float
    lat: float
    reporting: bool  # the flag: the feed has had data in the past 24 hours
    drifting: bool = False  # the position is then the hull's, not the mooring's
    name: str = ""


@dataclass(frozen=True)
class StationList:
    """A feed's list of its stations, and of which of them report."""

    created: datetime
    stations: Mapping[str, Station]


@dataclass(frozen=True)
class Unreadable:
    """The reason why a file or a list could not be fetched or parsed."""

    why: str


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
