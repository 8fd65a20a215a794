"""Saved buoy files, served again hour by hour as a feed would have."""

from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta

import numpy as np

from dartwatch.arrays import Ints
from dartwatch.errors import DartwatchError
from dartwatch.observation.readings import ROUTINE, Look, Looks, Record, StationList
from dartwatch.observation.rules import Rules

STEP = timedelta(hours=1)
_BUNDLE_S = 6 * 3600
_FILE_S = 45 * 86400


def release_times(record: Record) -> Ints:
    """Return when each row reached NDBC: 15-minute rows in bundles every 6 h, event rows at once.

    A buoy keeps its own hours, and a file's newest 15-minute row ends a bundle.
    """
    routine = record.seconds[record.kinds == ROUTINE]
    phase = int(routine[-1]) if len(routine) else 0
    bundled = record.seconds + (phase - record.seconds) % _BUNDLE_S
    return np.where(record.kinds == ROUTINE, bundled, record.seconds)


def hourly_feeds(
    looks: Looks, end: datetime, buoys: Collection[str], table: str, rules: Rules
) -> Iterator[tuple[datetime, Looks]]:
    """Yield each hour up to `end`, with what a poll would have read then."""
    (saved,) = looks
    records = {
        buoy: file.good
        for buoy, file in saved.files.items()
        if isinstance(file, Record) and buoy in buoys
    }
    firsts = [record.seconds[0] for record in records.values() if record.newest]
    if not firsts:
        absent = ", ".join(sorted(set(saved.files) - set(buoys)))
        why = [f"Not in its network: {absent}.", *saved.notes] if absent else saved.notes
        raise DartwatchError(" ".join([f"found no readable file for a buoy of {table}.", *why]))
    releases = {buoy: release_times(record) for buoy, record in records.items()}
    # The median, since a frozen file reaches further back than the rest.
    first = datetime.fromtimestamp(float(np.median(firsts)), UTC)
    # Until then, a file that is still empty says nothing about its buoy.
    start = min(first + rules.down_after, end)
    for hours_left in range((end - start) // STEP, -1, -1):
        now, listing = end - hours_left * STEP, saved.listing
        if isinstance(listing, StationList):
            # Its flags are those of the last day, so only a buoy with no file goes by them.
            others = {b: s for b, s in listing.stations.items() if b not in records}
            listing = StationList(now, others)
        files = {buoy: _served(record, releases[buoy], now) for buoy, record in records.items()}
        yield now, (Look(saved.feed, listing, files),)


def _served(record: Record, releases: Ints, now: datetime) -> Record:
    """Return the rows released by now, back to 45 days before the last, as in a file."""
    stop = np.searchsorted(record.seconds, int(now.timestamp()), "right")
    if stop == 0:
        return record.where(slice(0))
    rows = slice(np.searchsorted(record.seconds, record.seconds[stop - 1] - _FILE_S), stop)
    return record.where(rows).where(releases[rows] <= now.timestamp())
