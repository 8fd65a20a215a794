"""Reading the feeds, and judging the buoys with what was seen before."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from dartwatch.assessment.network import Network
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.snapshot import EXAMPLE, not_yet_listed, read_snapshot
from dartwatch.observation.evidence import LastSeen, Recollection
from dartwatch.observation.model import BuoyState, Observation
from dartwatch.observation.observe import weigh
from dartwatch.observation.readings import Looks
from dartwatch.observation.rules import Override, Rules

if TYPE_CHECKING:  # the HTTP library is slow to import, and a snapshot does not need it
    from dartwatch.feeds.live import LiveFeed, Readers


@dataclass(frozen=True)
class Observing:
    """Where the buoys are read, and the rules by which they are judged."""

    feeds: tuple["LiveFeed", ...] = (NdbcFeed(),)  # NDBC, and then the config's entries
    deadline: timedelta = timedelta(seconds=90)  # for all the requests of one poll
    rules: Rules = field(default_factory=Rules)
    overrides: tuple[Override, ...] = ()

    def fetcher(self) -> "Readers":
        """Return a new reader of the feeds that are enabled, or on by default."""
        from dartwatch.feeds.live import Readers, feeds_to_read

        return Readers(feeds_to_read(self.feeds), self.deadline)

    def observe_after(
        self, before: Recollection, network: Network, looks: Looks, now: datetime
    ) -> tuple[Observation, Recollection]:
        """Return the states, and what to remember. While blind, they are the last ones seen."""
        buoys, spares = network.readable, network.spares
        seen, evidence = weigh(
            looks, before.evidence, buoys, now, self.rules, self.overrides, spares
        )
        last = before.last_seen
        if not seen.blind:
            last = LastSeen(now, seen.buoys, seen.unscored, seen.shared_outages, seen.notes)
        elif last:
            seen = _stale(seen, last)
        return seen, Recollection(evidence, last)

    def observe_once(
        self,
        network: Network,
        clock: Callable[[], datetime],
        snapshot: str | None,
        at: datetime | None,
    ) -> tuple[Network, Observation]:
        """Return the network and its buoys' states, from a snapshot or one look at the feeds.

        Nothing earlier is remembered. The network is that day's, with the candidates that reported.
        """
        if snapshot:
            looks, time = read_snapshot(snapshot, network.table.ids("buoy"))
            origin = "Example day, not today" if snapshot.lower() == EXAMPLE else "Snapshot"
            network, looks = network_on_day(network, looks)
        else:
            looks = self.fetcher().read(buoy.id for buoy in network.readable)
            time, origin = clock(), ""
        if at:
            looks, time = tuple(look.as_of(at) for look in looks), at
        seen, _ = self.observe_after(Recollection(), network, looks, time)
        if seen.feeds[0].blind:  # a feed that is only on by default cannot stand in for NDBC
            named = {feed.name for feed in self.feeds}
            looks = tuple(look for look in looks if look.feed.name in named)
            alone, _ = self.observe_after(Recollection(), network, looks, time)
            seen = alone if alone.blind else seen
        return network.including(state.id for state in seen.buoys), replace(seen, origin=origin)


def network_on_day(network: Network, snapshot: Looks) -> tuple[Network, Looks]:
    """Return the network without the buoys that NDBC listed later, and the snapshot with a note.

    Their absence is no outage.
    """
    (look,) = snapshot
    later = sorted(not_yet_listed(look).intersection(buoy.id for buoy in network.buoys))
    if not later or len(later) == len(network.buoys):
        return network, snapshot
    settings = replace(network.settings, retire=(*network.settings.retire, *later))
    note = f"Not yet in NDBC's list on this day, so left out of the network: {', '.join(later)}."
    return Network(network.table, settings), (replace(look, notes=(*look.notes, note)),)


def _stale(blind: Observation, last: LastSeen) -> Observation:
    """Return the last states, under a table and overrides that may have changed since."""
    known = {state.id: state for state in last.buoys if not state.forced}

    def stale(now: BuoyState) -> BuoyState:
        if now.forced or now.id not in known:
            return now
        return replace(known[now.id], buoy=now.buoy, note=now.note, event_mode=False)

    return replace(
        blind,
        time=last.time,
        buoys=tuple(map(stale, blind.buoys)),
        unscored=last.strangers,
        shared_outages=last.shared_outages,
        notes=last.notes,
        stale=True,
    )
