"""The kinds of feed, and reading them side by side so that a slow one holds up no other."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

from dartwatch.feeds.files import FilesFeed
from dartwatch.feeds.geonet.site import GeoNetFeed
from dartwatch.feeds.ioc import IocFeed
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.polite import FeedServer, Poll
from dartwatch.observation.readings import Look, Looks

AnyEntry = GeoNetFeed | IocFeed | FilesFeed
FEED_TYPES: dict[str, type[AnyEntry]] = {"geonet": GeoNetFeed, "ioc": IocFeed, "files": FilesFeed}
LiveFeed = NdbcFeed | AnyEntry


def feeds_to_read(named: Sequence[LiveFeed]) -> list[LiveFeed]:
    """Return the named feeds that are enabled, and GeoNet if none of them is GeoNet.

    GeoNet is not added beside a copy of NDBC, whose user may want no outside service contacted.
    """
    feeds, geonet = [feed for feed in named if feed.enabled], GeoNetFeed(type="geonet")
    is_named = any(isinstance(feed, GeoNetFeed) or feed.name == geonet.name for feed in named)
    has_copy = any(isinstance(feed, NdbcFeed) and feed.is_copy for feed in named)
    return feeds if is_named or has_copy else [*feeds, geonet]


class Readers:
    """Reads some feeds, poll after poll."""

    def __init__(self, feeds: Sequence[LiveFeed], deadline: timedelta) -> None:
        self._feeds = feeds
        self._servers = [FeedServer(feed.title, feed.ca_file, deadline) for feed in feeds]

    def read(self, buoys: Iterable[str]) -> Looks:
        """Return a look at each feed, for those of `buoys` that it covers."""
        wanted = list(buoys)

        def look_at(feed: LiveFeed, server: FeedServer) -> Look:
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
