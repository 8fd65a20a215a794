"""How long each buoy has worked again, and how long we have been unsure. Receivers share these."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from dartwatch.observation.model import Observation, State

LASTING_POLLS = 3  # not knowing is news once it has gone on for this many polls in a row


@dataclass(frozen=True)
class Timers:
    """What one poll hands on to the next.

    `held` has each buoy that counts as down until it has worked for `recover_after`, with the time
    since which it has been seen to work. The counts are of polls in a row.
    """

    down: frozenset[str] = frozenset()
    not_down: frozenset[str] = frozenset()  # a buoy in neither set was not in the network
    held: Mapping[str, datetime | None] = field(default_factory=dict)
    unknown_polls: Mapping[str, int] = field(default_factory=dict)  # by buoy
    feed_blind_polls: Mapping[str, int] = field(default_factory=dict)
    blind_polls: int = 0

    def after(
        self, seen: Observation, now: datetime, recover_after: timedelta, unwatched: timedelta
    ) -> "Timers":
        """Return the timers after one more poll. The time `unwatched` counts for no recovery."""
        feeds = _one_more(self.feed_blind_polls, (feed.name for feed in seen.blind_feeds))
        if seen.blind:  # only the config can force a buoy down, and no recovery is seen to hold
            return replace(
                self,
                down=self.down | seen.down,
                not_down=self.not_down - seen.down,
                held=dict.fromkeys(sorted({*self.held, *seen.down})),
                feed_blind_polls=feeds,
                blind_polls=self.blind_polls + 1,
            )
        return Timers(
            down=seen.down,
            not_down=frozenset(buoy.id for buoy in seen.buoys) - seen.down,
            held=self._held(seen, now, recover_after, unwatched),
            unknown_polls=_one_more(self.unknown_polls, sorted(seen.unknown)),
            feed_blind_polls=feeds,
        )

    def _held(
        self, seen: Observation, now: datetime, recover_after: timedelta, unwatched: timedelta
    ) -> dict[str, datetime | None]:
        held: dict[str, datetime | None] = {}
        blind_feeds = {feed.name for feed in seen.blind_feeds}
        for buoy in seen.buoys:
            if buoy.id not in self.held and buoy.state is not State.DOWN:
                continue
            if not buoy.working or (buoy.feed in blind_feeds and not buoy.forced):
                held[buoy.id] = None
                continue
            started = self.held[buoy.id]
            since = min(started + unwatched, now) if started else now  # the clock may be set back
            if buoy.state is State.LATE or now - since < recover_after:
                held[buoy.id] = since
        return held

    @property
    def lasting_unknown(self) -> frozenset[str]:
        """The buoys that have been unknown for long enough to be news."""
        return frozenset(b for b, polls in self.unknown_polls.items() if polls >= LASTING_POLLS)


def _one_more(counts: Mapping[str, int], names: Iterable[str]) -> dict[str, int]:
    """Return each count plus one. It stops where it no longer matters, to spare a write."""
    return {name: min(counts.get(name, 0) + 1, LASTING_POLLS) for name in names}
