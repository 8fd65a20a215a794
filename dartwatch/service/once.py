"""The buoys' states at one time, with no memory: from a snapshot, or from one look at the feeds."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from dartwatch.assessment.network import Network
from dartwatch.feeds.live import DEADLINE
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.snapshot import EXAMPLE, not_yet_listed, read_snapshot
from dartwatch.observation.evidence import Recollection
from dartwatch.observation.looks import Looks
from dartwatch.observation.model import Observation
from dartwatch.observation.rules import Rules
from dartwatch.service.observer import Observing

WITHOUT_CONFIG = Observing((NdbcFeed(),), DEADLINE, Rules(), ())


def observe_once(
    network: Network,
    observing: Observing,
    clock: Callable[[], datetime],
    snapshot: str | None,
    at: datetime | None,
) -> tuple[Network, Observation]:
    """Return the network as it was then, and its buoys' states.

    The network has the candidates that reported.
    """
    if snapshot:
        looks, time = read_snapshot(snapshot, network.table.ids("buoy"))
        origin = "Example day, not today" if snapshot.lower() == EXAMPLE else "Snapshot"
        network, looks = network_on_day(network, looks)
    else:
        looks = observing.fetcher().read(buoy.id for buoy in network.readable)
        time, origin = clock(), ""
    if at:
        looks, time = tuple(look.as_of(at) for look in looks), at
    seen, _ = observing.observe_after(Recollection(), network, looks, time)
    if seen.feeds[0].blind:  # a feed that is only on by default cannot stand in for NDBC
        named = {feed.name for feed in observing.feeds}
        looks = tuple(look for look in looks if look.feed.name in named)
        alone, _ = observing.observe_after(Recollection(), network, looks, time)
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
