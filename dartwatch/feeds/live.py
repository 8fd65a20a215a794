"""Reading several feeds side by side, so that a slow one holds up no other."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.observation.looks import Feed, Look, Looks

if TYPE_CHECKING:  # the HTTP library is slow to import, and a snapshot does not need it
    from dartwatch.feeds.polite import FeedServer, Poll

DEADLINE = timedelta(seconds=90)  # for all the requests of one poll


class LiveFeed(Feed, Protocol):
    """A feed that can be polled."""

    @property
    def enabled(self) -> bool:
        """Whether it is to be read."""

    @property
    def ca_file(self) -> Path | None:
        """The authorities to trust for its server, in place of the system's."""

    def read(self, poll: "Poll", buoys: Sequence[str]) -> Look:
        """Return what the feed serves for these buoys within the poll's deadline."""


def feeds_to_read(named: Sequence[LiveFeed]) -> list[LiveFeed]:
    """Return the named feeds that are enabled, and GeoNet if none of them is GeoNet.

    GeoNet is not added beside a copy of NDBC, whose user may want no outside service contacted.
    """
    from dartwatch.feeds.geonet.site import GeoNetFeed

    feeds, geonet = [feed for feed in named if feed.enabled], GeoNetFeed(type="geonet")
    is_named = any(isinstance(feed, GeoNetFeed) or feed.name == geonet.name for feed in named)
    has_copy = any(isinstance(feed, NdbcFeed) and feed.is_copy for feed in named)
    return feeds if is_named or has_copy else [*feeds, geonet]


class Readers:
    """Reads some feeds, poll after poll."""

    def __init__(self, feeds: Sequence[LiveFeed], deadline: timedelta) -> None:
        from dartwatch.feeds.polite import FeedServer

        self._feeds = feeds
        self._servers = [FeedServer(feed.title, feed.ca_file, deadline) for feed in feeds]

    def read(self, buoys: Iterable[str]) -> Looks:
        """Return a look at each feed, for those of `buoys` that it covers."""
        from dartwatch.feeds.polite import Poll

        wanted = list(buoys)

        def look_at(feed: LiveFeed, server: "FeedServer") -> Look:
            with closing(Poll(server)) as poll:
                return feed.read(poll, list(filter(feed.covers, wanted)))

        with ThreadPoolExecutor(len(self._feeds), "feed") as pool:
            try:
                return tuple(pool.map(look_at, self._feeds, self._servers))
            except KeyboardInterrupt:
                self.abort()
                raise

    def abort(self) -> None:
        """Make this read, and every later one, give up at once."""
        for server in self._servers:
            server.pool.abort()
