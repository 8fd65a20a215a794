"""Finding one owner's buoys that fell silent together, which points to one fault."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from dartwatch.observation.model import SILENT, BuoyState, SharedOutage, State
from dartwatch.observation.rules import BUNDLE_SPREAD

FEWEST = 4


def shared_outages(states: Iterable[BuoyState], blind: Collection[str]) -> tuple[SharedOutage, ...]:
    """Return each owner's latest shared outage. It includes buoys that are as yet only late.

    A buoy whose feed is `blind` only seems late, and is taken to have carried on.
    """
    fleets = defaultdict(list)
    for state in states:
        unseen = state.feed in blind and state.state is not State.DOWN
        if state.buoy.owner:
            fleets[state.buoy.owner].append(replace(state, state=State.UP) if unseen else state)
    groups = {owner: _silent_together(fleet) for owner, fleet in fleets.items()}
    return tuple(SharedOutage(owner, ids) for owner, ids in groups.items() if len(ids) >= FEWEST)


def _silent_together(fleet: Sequence[BuoyState]) -> tuple[str, ...]:
    """Return the buoys that stopped with one that is down, if half the working ones did."""
    quiet = {
        b.id: b.since for b in fleet if b.since and (b.fault == SILENT or b.state is State.LATE)
    }
    for stop in sorted((b.since for b in fleet if b.since and b.fault == SILENT), reverse=True):
        group = tuple(buoy for buoy, last in quiet.items() if abs(last - stop) <= BUNDLE_SPREAD)
        carried_on = sum(b.working and b.id not in group for b in fleet)
        if len(group) >= max(FEWEST, carried_on):
            return group
    if any(b.state is not State.DOWN for b in fleet):
        return ()
    return tuple(b.id for b in fleet if b.fault == SILENT and not b.since)  # flags carry no times
