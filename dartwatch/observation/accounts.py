"""One feed's data in one poll, checked and combined with that of earlier polls."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dartwatch.observation import broken
from dartwatch.observation.evidence import BuoyTrace
from dartwatch.observation.readings import Feed, Look, Record, Station, StationList, Unreadable
from dartwatch.observation.rules import BUNDLE_SPREAD, CLOCK_SLACK, LIST_LIFE, QUORUM
from dartwatch.table.model import Buoy
from dartwatch.timestamps import stamp

FUTURE = "stamped in the future"
_SHORTEST_PROOF = timedelta(hours=5)
_STRAY_ROWS, _STRAY_GAP_S = 3, 86400


@dataclass(frozen=True)
class Account:
    """One feed's data on one buoy. `trace` includes this poll, and `before` does not."""

    feed: Feed
    buoy: Buoy
    file: Record | Unreadable | None
    station: Station | None
    has_list: bool
    before: BuoyTrace
    trace: BuoyTrace

    @property
    def was_read(self) -> bool:
        """Whether its file came, though perhaps as an old copy."""
        return isinstance(self.file, Record)

    @property
    def is_current(self) -> bool:
        """Whether its file came, and is no older than one that came before."""
        return not self.trace.missed

    @property
    def is_flagged(self) -> bool:
        """Whether the list says that it reports."""
        return self.station is not None and self.station.reporting

    @property
    def is_denied(self) -> bool:
        """Whether the list says that it does not report, or leaves it out."""
        return self.has_list and not self.is_flagged

    def was_flagged_lately(self, now: datetime) -> bool:
        """Return whether a list of the last `LIST_LIFE` flagged it as reporting."""
        return self.trace.flagged_at is not None and now - self.trace.flagged_at <= LIST_LIFE


@dataclass(frozen=True)
class FeedView:
    """One feed's accounts of the buoys that it covers. `listing` is the list, if it is usable."""

    look: Look
    listing: StationList | Unreadable | None
    accounts: Mapping[str, Account]

    @property
    def feed(self) -> Feed:
        """The feed that was looked at."""
        return self.look.feed

    @property
    def has_list(self) -> bool:
        """Whether there is a station list to go by."""
        return isinstance(self.listing, StationList)

    @property
    def is_flags_only(self) -> bool:
        """Whether the feed has never served a good reading."""
        return not any(account.trace.newest for account in self.accounts.values())

    @property
    def files_read(self) -> int:
        """How many buoys' files came in this poll."""
        return sum(account.was_read for account in self.accounts.values())

    @property
    def newest(self) -> datetime | None:
        """The newest good reading in any file that came in this poll."""
        records = (a.file for a in self.accounts.values() if isinstance(a.file, Record))
        return max(filter(None, (record.good.newest for record in records)), default=None)

    def unreadable(self) -> tuple[int, str]:
        """Return how many of the files could not be read, and the commonest cause."""
        files = [account.file for account in self.accounts.values()]
        causes = Counter(file.why for file in files if isinstance(file, Unreadable))
        return causes.total(), causes.most_common(1)[0][0] if causes else "none was found"


def view_of(
    look: Look, buoys: Iterable[Buoy], traces: Mapping[str, BuoyTrace], now: datetime
) -> FeedView:
    """Return the look without data dated in the future, with each buoy's updated trace."""
    listing = _usable(look.listing, now)
    has_list = isinstance(listing, StationList)
    stations = listing.stations if isinstance(listing, StationList) else {}
    accounts = {}
    for buoy in buoys:
        if look.feed.covers(buoy.id) or buoy.id in look.files:
            file, station = look.files.get(buoy.id), stations.get(buoy.id)
            if isinstance(file, Record) and _is_future(file.good.newest, now):
                file = _without_misdated_rows(file.good, now)
            before = traces.get(buoy.id, BuoyTrace())
            trace = _with_file(before, file, now)
            if has_list:
                trace = replace(trace, flagged_at=now if station and station.reporting else None)
            accounts[buoy.id] = Account(look.feed, buoy, file, station, has_list, before, trace)
    return FeedView(look, listing, accounts)


def _is_future(time: datetime | None, now: datetime) -> bool:
    return time is not None and time > now + CLOCK_SLACK


def _without_misdated_rows(good: Record, now: datetime) -> Record | Unreadable:
    """Return the record without stray future rows. A run of them makes it unreadable."""
    past = good.until(now + CLOCK_SLACK)
    ahead = good.seconds[len(past.seconds) :]
    if past.newest and (len(ahead) <= _STRAY_ROWS or ahead[0] - past.seconds[-1] > _STRAY_GAP_S):
        return replace(past, bad_rows=past.bad_rows + len(ahead))
    return Unreadable(FUTURE)


def _usable(
    listing: StationList | Unreadable | None, now: datetime
) -> StationList | Unreadable | None:
    if not isinstance(listing, StationList):
        return listing
    if _is_future(listing.created, now):
        return Unreadable(f"{FUTURE}, {stamp(listing.created)}")
    if now - listing.created > LIST_LIFE:
        return Unreadable(f"not updated since {stamp(listing.created)}")
    flags = [station.reporting for station in listing.stations.values()]
    if len(flags) >= QUORUM and not any(flags):
        return Unreadable("it has no buoy reporting at all")
    return listing


def _with_file(trace: BuoyTrace, file: Record | Unreadable | None, now: datetime) -> BuoyTrace:
    """Return the trace with this file added. Its newest good reading is never forgotten."""
    if not isinstance(file, Record):
        return replace(trace, missed=True)
    good = file.good
    newest = good.newest
    if newest and _is_future(trace.newest, now) and now - newest < BUNDLE_SPREAD:
        trace = BuoyTrace()  # it dates from a time when the clock was wrong
    if newest is None or (trace.newest and newest < trace.newest):
        return replace(trace, missed=trace.newest is not None)
    is_news = newest != trace.newest
    read = replace(trace, newest=newest, missed=False)
    if since := broken.broken_since(good):
        if not (is_news or trace.broken_since or trace.missed):
            return replace(trace, missed=True)  # these readings were sound before, so ask again
        return replace(read, broken_since=min(since, trace.broken_since or since), broken_at=newest)
    if is_news and trace.broken_at:
        # A file cut short would look clean too. It must span the rule's whole window, or once
        # that has passed, enough hours to hold the jumps.
        span = _SHORTEST_PROOF if newest - trace.broken_at >= broken.WINDOW else broken.WINDOW
        if good.until(newest - span).newest:
            return replace(read, broken_since=None, broken_at=None)
    return read
