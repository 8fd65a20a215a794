"""GeoNet as a feed, read through its Tilde API."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar, Self
from urllib.parse import urlsplit

from pydantic import model_validator

from dartwatch.feeds.entry import FeedEntry, FeedName
from dartwatch.feeds.geonet.series import SIZE_LIMIT, STATIONS, parse_series
from dartwatch.feeds.polite import Poll
from dartwatch.observation.readings import Look, Record
from dartwatch.reading.toml import Address

# Tilde's next shorter period, 2 days, would not span the rule for broken data.
_ROUTINE = "15m/nil/latest/7d"
_EVENT = "15s/nil/latest/6h"


class GeoNetFeed(FeedEntry):
    """New Zealand's buoys, read from their owner. `url` is the host, before `/v4`."""

    name: FeedName = "geonet"
    url: Address = "https://tilde.geonet.org.nz"
    title: ClassVar[str] = "GeoNet"
    relayed: ClassVar[bool] = True

    @model_validator(mode="after")
    def _host_only(self) -> Self:
        if "/v4" in urlsplit(self.url).path:
            raise ValueError("url should end before /v4")
        return self

    def covers(self, buoy: str) -> bool:
        """Return whether this is one of New Zealand's buoys."""
        return buoy in STATIONS

    def page(self, buoy: str) -> str:
        """Return the address of GeoNet's page on its DART network."""
        return "https://www.geonet.org.nz/tsunami/dart"

    def read(self, poll: Poll, buoys: Sequence[str]) -> Look:
        """Return each buoy's routine readings, and then any of event mode."""
        files = poll.each(partial(self._series, poll, _ROUTINE), buoys)
        for buoy, event in poll.each(partial(self._series, poll, _EVENT), buoys).items():
            if isinstance(routine := files.get(buoy), Record) and isinstance(event, Record):
                files[buoy] = Record.merged([routine, event])
        return Look(self, None, files)

    def _series(self, poll: Poll, query: str, buoy: str) -> Record | None:
        url = f"{self.url.rstrip('/')}/v4/data/dart/{STATIONS[buoy]}/water-height/-/{query}"
        parse, reply = partial(parse_series, station=STATIONS[buoy]), poll.request(url, SIZE_LIMIT)
        return parse("[]") if reply.status == 204 else poll.content(url, reply, SIZE_LIMIT, parse)
