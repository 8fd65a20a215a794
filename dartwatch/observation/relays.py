"""Finding buoys that report to their owner, but no longer reach the main feed."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

from dartwatch.observation.accounts import Account, FeedView
from dartwatch.observation.model import BuoyState, LostRelay, State
from dartwatch.observation.rules import BUNDLE_SPREAD, Rules


def lost_relays(
    views: Sequence[FeedView],
    blind: Collection[str],
    states: Mapping[str, BuoyState],
    lost_before: Collection[str],
    rules: Rules,
) -> tuple[LostRelay, ...]:
    """Return the buoys that another feed has and the main feed has lost, until data get through."""
    main, *others = views
    relays, counted = [], set()
    for view in others:
        lags = {
            buoy: _lag(main.accounts[buoy], own)
            for buoy, own in view.accounts.items()
            if buoy in main.accounts
            and buoy not in counted
            and states[buoy].state is not State.DOWN
        }
        # Those that the main feed should carry, and has nothing up to date of.
        wanting = [
            buoy
            for buoy, lag in lags.items()
            if (lag > BUNDLE_SPREAD or not main.accounts[buoy].is_current)
            and (view.feed.relayed or buoy in lost_before or _was_carried(main.accounts[buoy]))
        ]
        lost = {buoy for buoy in wanting if buoy in lost_before}
        if main.feed.name not in blind and view.feed.name not in blind:
            candidates = [b for b in wanting if states[b].working and view.accounts[b].is_current]
            proven = {b for b in candidates if _is_proven(main.accounts[b], lags[b], rules)}
            if proven - lost:  # the rest of one event would otherwise trickle in, hour by hour
                lost |= proven
                lost |= {
                    b for b in candidates if lags[b] > BUNDLE_SPREAD or main.accounts[b].is_denied
                }
        if lost:
            buoys = tuple(buoy for buoy in wanting if buoy in lost)
            relays.append(LostRelay(main.feed.title, view.feed.title, buoys))
            counted |= lost
    return tuple(relays)


def _lag(relayed: Account, own: Account) -> timedelta:
    """Return how far the main feed is known to be behind."""
    if relayed.trace.newest and own.trace.newest:
        return own.trace.newest - relayed.trace.newest
    return timedelta.max if relayed.was_read and own.trace.newest else timedelta()


def _was_carried(relayed: Account) -> bool:
    return bool(relayed.station or relayed.trace.newest)


def _is_proven(relayed: Account, lag: timedelta, rules: Rules) -> bool:
    """Return whether the loss is shown by more than one bad reply."""
    missed_again = not relayed.is_current and (relayed.before.missed or not relayed.before.newest)
    return lag > rules.late_after or (relayed.is_denied and missed_again)
