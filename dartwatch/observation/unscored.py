"""Listed stations that the table cannot score: it lacks them, or has them somewhere else."""

from collections.abc import Collection, Mapping, Sequence

from dartwatch.observation.accounts import FeedView
from dartwatch.observation.judging import km_from_table
from dartwatch.observation.model import BuoyState, State
from dartwatch.observation.readings import Feed, Station, StationList
from dartwatch.table.model import Buoy

MOVED_KM = 50


def unscored_stations(
    main: FeedView,
    known: Sequence[Station],
    blind: Collection[str],
    states: Mapping[str, BuoyState],
    spares: Collection[str],
) -> tuple[Station, ...]:
    """Return those in the main feed's list, or those `known` before if that list is not usable."""
    listed = known
    if isinstance(main.listing, StationList) and main.feed.name not in blind:
        listed = list(main.listing.stations.values())

    def is_unscored(station: Station) -> bool:
        if station.id in states:
            return _has_moved(states[station.id].buoy, station)
        return station.id not in spares

    return tuple(station for station in listed if not station.drifting and is_unscored(station))


def unscored_state(station: Station, feed: Feed, states: Mapping[str, BuoyState]) -> BuoyState:
    """Return an unscored station's state, as the list has it."""
    reason = "not in the table"
    if station.id in states:
        km = km_from_table(states[station.id].buoy, station)
        reason = f"moored {km:.0f} km from where the table has it"
    return BuoyState(
        Buoy(station.id, station.name, station.owner, station.lon, station.lat),
        State.UP if station.reporting else State.DOWN,
        reason,
        flag=station.reporting,
        scored=False,
        feed=feed.name,
        url=feed.page(station.id),
    )


def _has_moved(buoy: Buoy, station: Station) -> bool:
    km = km_from_table(buoy, station)
    return km is not None and km > MOVED_KM and station.reporting  # a silent one may be drifting
