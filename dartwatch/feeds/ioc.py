"""The IOC's list of tide gauges, as a feed that has no buoy and says only which gauges work."""

import json
import time
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, ClassVar

from dartwatch.errors import DartwatchError
from dartwatch.feeds.entry import FeedEntry, FeedName
from dartwatch.feeds.polite import Poll
from dartwatch.observation.readings import Look, Unreadable
from dartwatch.reading.text import MB, one_line
from dartwatch.reading.times import moment
from dartwatch.reading.toml import Address

SIZE_LIMIT = 16 * MB
GRACE = timedelta(hours=3)  # after a gauge's next message was due
_LONGEST_POLL_S = 30  # alerts wait for the slowest feed
_QUERY = "/service.php?query=stationlist&showall=all"


class IocFeed(FeedEntry):
    """The Sea Level Station Monitoring Facility. `url` is its site, or the whole query."""

    name: FeedName = "ioc"
    url: Address = "https://www.ioc-sealevelmonitoring.org"
    title: ClassVar[str] = "IOC"

    def covers(self, buoy: str) -> bool:
        """Return False, since it is read for no buoy."""
        return False

    def read(self, poll: Poll, buoys: Sequence[str]) -> Look:
        """Return the gauges, or why their list cannot be read."""
        url = self.url
        if "?" not in url:
            url = url.removesuffix("service.php").rstrip("/") + _QUERY
        poll.end = min(poll.end, time.monotonic() + _LONGEST_POLL_S)
        found = poll.each(lambda url: poll.get(url, SIZE_LIMIT, parse_gauges), [url])
        return Look(self, gauges=found.get(url, Unreadable("HTTP 404")))


def parse_gauges(text: str) -> dict[str, datetime]:
    """Return until when each gauge counts as working, by its code in lower case.

    Any row of a station will do, so this shows only that it transmits: a row may be its battery.
    """
    try:
        sensors = [dict(sensor) for sensor in json.loads(text)]
    except (ValueError, TypeError, RecursionError):
        raise DartwatchError("cut off, or not the IOC's JSON") from None
    if sensors and "error" in sensors[0]:
        raise DartwatchError(one_line(str(sensors[0]["error"]))[:100])
    gauges: dict[str, datetime] = {}
    for sensor in sensors:
        if until := _works_until(sensor):
            code = str(sensor.get("Code")).lower()
            gauges[code] = max(until, gauges.get(code, until))
    if not gauges:
        raise DartwatchError("it has no gauge with a reading")
    return gauges


def _works_until(sensor: dict[str, Any]) -> datetime | None:
    try:
        interval = timedelta(minutes=float(sensor.get("XMtInt") or 0))
        return moment(str(sensor.get("lasttime"))) + interval + GRACE
    except (DartwatchError, ValueError, TypeError, OverflowError):
        return None
