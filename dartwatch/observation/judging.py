"""From every feed's account of one buoy to its state: up, late, down or unknown."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dartwatch.geo import distance_km
from dartwatch.observation.accounts import Account
from dartwatch.observation.broken import JUMP_M
from dartwatch.observation.model import BROKEN, SILENT, BuoyState, State
from dartwatch.observation.readings import ROUTINE, Record, Station, Unreadable
from dartwatch.observation.rules import BUNDLE_SPREAD, FLAG_SPAN, Rules
from dartwatch.table.model import Buoy
from dartwatch.timestamps import stamp

ADRIFT_KM = 15  # a moored hull swings a few kilometres around its anchor
EVENT_WITHIN = timedelta(hours=2)
_LEVEL = timedelta(hours=1)  # a feed that lags by no more has had the buoy's last bundle


@dataclass(frozen=True)
class Judge:
    """Judges buoys in one poll. Feeds are given by name.

    A `blind` feed's readings count, but its silence proves nothing. A `flags_only` feed has never
    served a reading.
    """

    rules: Rules
    now: datetime
    blind: Collection[str] = ()
    flags_only: Collection[str] = ()

    def state(self, buoy: Buoy, accounts: Sequence[Account], old_fault: str = "") -> BuoyState:
        """Return a buoy's state, given its fault at the last poll. The main feed comes first."""
        if not accounts:
            return BuoyState(buoy, State.UNKNOWN, "no feed covers it")
        if newest := max(filter(None, (a.trace.newest for a in accounts)), default=None):
            judged = self._by_readings(accounts, newest, old_fault)
        else:
            judged = self._by_flag(accounts, old_fault)
        for account in self._believed(accounts):
            if account.station:
                return _beside_the_list(judged, account.station, account.feed.title)
        return judged

    def _believed(self, accounts: Sequence[Account]) -> list[Account]:
        return [account for account in accounts if account.feed.name not in self.blind]

    def _by_readings(
        self, accounts: Sequence[Account], newest: datetime, old_fault: str
    ) -> BuoyState:
        for account in _within(accounts, newest, BUNDLE_SPREAD):
            if since := account.trace.broken_since:
                reason = f"broken data since {stamp(since)}: jumps of over {JUMP_M:g} m"
                return _state(account, State.DOWN, reason, BROKEN, since)
        # Only a feed that had the buoy's last data can tell us that no more have come.
        level = _within(accounts, newest, _LEVEL)
        witnesses = self._believed(level)
        current = [account for account in witnesses if account.is_current]
        through = (current or witnesses or level)[0]
        age, silence = self.now - newest, f"no data since {stamp(newest)}"
        has_news = all(a.before.newest is None or a.before.newest < newest for a in accounts)
        # Only a new reading brings a buoy back. A clock that is behind makes old ones look fresh.
        stays_down = old_fault and (not has_news or (not current and age > self.rules.down_after))
        if stays_down or any(self._shows_silence(account, age) for account in witnesses):
            return _state(through, State.DOWN, silence, SILENT, newest)
        if current and age > self.rules.late_after:
            return _state(through, State.LATE, silence, since=newest)
        reason = f"data at {stamp(newest)}"
        if not current:
            reason += f"; {self._trouble(through)}"
        if age > self.rules.down_after:
            return _state(through, State.UNKNOWN, reason, since=newest)
        state = State.LATE if age > self.rules.late_after else State.UP
        judged = _state(through, state, reason, since=newest)
        return replace(judged, event_mode=any(map(self._in_event_mode, accounts)))

    def _shows_silence(self, account: Account, age: timedelta) -> bool:
        if age > self.rules.down_after:
            gone = account.file is None and not account.was_flagged_lately(self.now)
            return account.was_read or account.is_denied or gone
        # With its file out of reach for more than one poll, the flag is the best that we have.
        out_of_reach = account.before.missed and not account.was_read
        return age > FLAG_SPAN and account.is_denied and out_of_reach

    def _in_event_mode(self, account: Account) -> bool:
        if not isinstance(account.file, Record):
            return False
        return bool((account.file.since(self.now - EVENT_WITHIN).good.kinds != ROUTINE).any())

    def _trouble(self, account: Account) -> str:
        """Return why this feed has no current data for the buoy."""
        title = account.feed.title
        if account.feed.name in self.blind:
            return f"we cannot see {title}'s data"
        if isinstance(account.file, Unreadable):
            return f"its file is unreadable: {account.file.why}"
        return f"{title} serves an old copy" if account.was_read else f"{title} has no file for it"

    def _by_flag(self, accounts: Sequence[Account], old_fault: str) -> BuoyState:
        """Return the state of a buoy of which no good reading has ever been seen."""
        main = accounts[0]
        if len(accounts) > 1 and not (main.station or main.was_read or main.trace.flagged_at):
            accounts = accounts[1:]  # it is another feed's buoy, and the main feed's is no loss
        believed = self._believed(accounts)
        account = next((a for a in believed if a.was_read), (believed or accounts)[0])
        title = account.feed.title
        trouble = f"; {self._trouble(account)}" if isinstance(account.file, Unreadable) else ""
        if believed and account.was_read:
            return _state(account, State.DOWN, "no good data in its file", SILENT)
        if believed and account.is_denied:
            if account.station is None:
                return _state(account, State.DOWN, f"not in {title}'s list{trouble}", "not listed")
            reason = f"{title} lists it as not reporting{trouble}"
            return _state(account, State.DOWN, reason, SILENT)
        flagged = bool(believed) and account.was_flagged_lately(self.now)
        if old_fault and not (flagged and account.feed.name in self.flags_only):
            reason = f"no good reading since it went down; {self._trouble(account)}"
            return _state(account, State.DOWN, reason, old_fault)
        if flagged:
            return _state(account, State.UP, f"{title} lists it as reporting{trouble}")
        if believed and account.file is None and account.trace.flagged_at is None:
            return _state(account, State.DOWN, self._trouble(account), "no file")
        return _state(account, State.UNKNOWN, self._trouble(account))


def km_from_table(buoy: Buoy, station: Station) -> float | None:
    """Return the distance between the list's position and the table's, if it has one."""
    if buoy.lon is None or buoy.lat is None:
        return None
    return float(distance_km(buoy.lon, buoy.lat, station.lon, station.lat))


def _within(accounts: Sequence[Account], newest: datetime, lag: timedelta) -> list[Account]:
    return [a for a in accounts if a.trace.newest and newest - a.trace.newest <= lag]


def _state(
    through: Account, state: State, reason: str, fault: str = "", since: datetime | None = None
) -> BuoyState:
    buoy, feed = through.buoy, through.feed
    return BuoyState(buoy, state, reason, fault, since, feed=feed.name, url=feed.page(buoy.id))


def _beside_the_list(judged: BuoyState, station: Station, title: str) -> BuoyState:
    """Return the state with the list's flag, any disagreement, and whether the buoy is adrift."""
    reason, fault = judged.reason, judged.fault
    if station.reporting != judged.working:
        says = "reporting" if station.reporting else "not reporting"
        reason = f"{reason}; {title} lists it as {says}"
    if station.drifting and judged.state is State.DOWN:
        km = km_from_table(judged.buoy, station)
        if km is not None and km > ADRIFT_KM:
            silence = f"; {reason}" if judged.since else ""
            reason, fault = f"adrift, {km:,.0f} km from its mooring{silence}", "adrift"
    return replace(judged, reason=reason, fault=fault, flag=station.reporting)
