"""NDBC as a feed: its station list, and only the new head of each buoy's file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar
from urllib.parse import urlsplit

import numpy as np

from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import FILE_FOLDER, SIZE_LIMIT, parse_record
from dartwatch.feeds.ndbc import station_list
from dartwatch.observation.readings import Look, Record, StationList
from dartwatch.reading.text import decode

if TYPE_CHECKING:
    from dartwatch.feeds.polite import Poll

URL = "https://www.ndbc.noaa.gov"
# The newest 260 rows: nearly three days, or four hours of an event. A range of a gzipped reply
# would be a range of its compressed bytes.
_HEAD_ONLY = {"Range": "bytes=0-8191", "Accept-Encoding": "identity"}
_PARTIAL_READS = 24  # then the whole file again, since NDBC fills gaps in later
_LIST = "station list"


@dataclass(frozen=True)
class NdbcFeed:
    """NDBC's site, or a copy of it."""

    url: str = URL
    ca_file: Path | None = None
    name: ClassVar[str] = "ndbc"
    title: ClassVar[str] = "NDBC"
    relayed: ClassVar[bool] = False
    enabled: ClassVar[bool] = True

    @property
    def is_copy(self) -> bool:
        """Whether `url` is on another host than NDBC's own."""
        return urlsplit(self.url).hostname not in (urlsplit(URL).hostname, "ndbc.noaa.gov")

    def covers(self, buoy: str) -> bool:
        """Return whether the ID can be NDBC's. It relays the buoys of many owners."""
        return station_list.STATION_ID.fullmatch(buoy) is not None

    def page(self, buoy: str) -> str:
        """Return the station's page at NDBC itself, even if we read a copy."""
        return f"{URL}/station_page.php?station={buoy}"

    def read(self, poll: "Poll", buoys: Sequence[str]) -> Look:
        """Return the list, and each buoy's file."""
        served: dict[str, Any] = poll.each(partial(self._fetch, poll), [_LIST, *buoys])
        return Look(self, served.pop(_LIST), served)

    def _fetch(self, poll: "Poll", what: str) -> StationList | Record | None:
        site = self.url.rstrip("/")
        if what != _LIST:
            return _buoy_file(poll, f"{site}/{FILE_FOLDER}/{what}.dart")
        for path in station_list.LIST_PATHS:
            url = f"{site}/{path}"
            if listing := poll.get(url, station_list.SIZE_LIMIT, station_list.parse_station_list):
                return listing
        raise DartwatchError("HTTP 404")


def _buoy_file(poll: "Poll", url: str) -> Record | None:
    held = poll.server.held.get(url)
    if not (held and held.content.newest_first and held.partial_reads < _PARTIAL_READS):
        return poll.get(url, SIZE_LIMIT, parse_record)
    reply = poll.request(url, SIZE_LIMIT, _HEAD_ONLY)
    if reply.status not in (206, 416):
        return poll.content(url, reply, SIZE_LIMIT, parse_record)
    if joined := _joined(held.content, reply.body):
        return poll.hold(url, reply, joined, held.partial_reads + 1)
    poll.server.held.pop(url, None)
    return poll.get(url, SIZE_LIMIT, parse_record)


def _joined(held: Record, first_bytes: bytes) -> Record | None:
    """Return a record with the newest rows of its file, or None if they do not overlap."""
    try:
        head = parse_record(decode(first_bytes.rpartition(b"\n")[0] + b"\n", SIZE_LIMIT))
    except DartwatchError:
        return None
    joint = head.good.where(slice(1))
    is_joint = np.isin(held.seconds, joint.seconds) & np.isin(held.heights_m, joint.heights_m)
    if not (head.newest_first and is_joint.any()):
        return None
    joined = Record.merged([held.where(held.seconds <= joint.seconds[0]), head])
    return replace(joined, newest_first=True, bad_rows=max(held.bad_rows, head.bad_rows))
