"""Reading the feeds, and judging the buoys with what was seen before."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dartwatch.assessment.network import Network
from dartwatch.feeds.live import LiveFeed, Readers, feeds_to_read
from dartwatch.observation.evidence import LastSeen, Recollection
from dartwatch.observation.looks import Looks
from dartwatch.observation.model import BuoyState, Observation
from dartwatch.observation.observe import weigh
from dartwatch.observation.rules import Override, Rules


@dataclass(frozen=True)
class Observing:
    """Where the buoys are read, and the rules by which they are judged."""

    feeds: tuple[LiveFeed, ...]  # NDBC, and then the config's entries
    deadline: timedelta  # for all the requests of one poll
    rules: Rules
    overrides: tuple[Override, ...]

    def fetcher(self) -> Readers:
        """Return a new reader of the feeds that are enabled, or on by default."""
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
