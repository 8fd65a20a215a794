"""The shortest ways by sea between a few places."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.geo import position
from dartwatch.planning.sea import water
from dartwatch.planning.sea.chart import NO_WAYPOINT, load_chart
from dartwatch.planning.sea.water import great_circle, lons_and_lats, miles_between, unit_vectors

LONGEST_APPROACH_NM = 30
_TRACK_STEP_NM = 100  # short enough that a map can join the points with straight lines
_IN_CANAL_NM = 8
_SAME_PLACE_NM = 1e-6


@dataclass(frozen=True)
class Place:
    """Somewhere that a ship starts, stops or ends."""

    name: str
    lon: float
    lat: float


@dataclass(frozen=True, eq=False)
class Offing:
    """Where a place meets the chart's water, and the waypoints that can be seen from there.

    Harbours are finer than the chart, so the approach to the offing counts as a straight line.
    """

    point: Floats
    approach_nm: float
    miles_in_sight: Floats


@dataclass(frozen=True)
class Passage:
    """The way between two places. Great circles join the points of `track`, as `(lon, lat)`."""

    distance_nm: float
    track: tuple[tuple[float, float], ...]
    canals: tuple[str, ...]


def offing_of(place: Place) -> Offing:
    """Return the place itself if it is at sea, or else the nearest water."""
    chart, here = load_chart(), unit_vectors(place.lon, place.lat)
    # Beside land, only the middle of a cell is sure to have a waypoint nearby in sight.
    afloat = [here] if chart.water.is_open(here) else chart.water.near(here, LONGEST_APPROACH_NM)
    if len(afloat):
        point = afloat[0]
        return Offing(point, float(miles_between(here, point)), chart.miles_in_sight(point))
    where = position(place.lon, place.lat)
    name = place.name if place.name == where else f"{place.name} ({where})"
    if not water.SOUTH < place.lat < water.NORTH:
        raise DartwatchError(
            f"{name} is off the sea chart, which runs from {-water.SOUTH}°S to {water.NORTH}°N"
        )
    raise DartwatchError(f"{name} is more than {LONGEST_APPROACH_NM} nm from open water")


class Routes:
    """The ways between each two of some offings. `miles[a, b]` obeys the triangle inequality."""

    def __init__(self, offings: Sequence[Offing]) -> None:
        self._offings = offings
        count = len(offings)
        afloat = np.zeros((count, count))
        self._bends: dict[tuple[int, int], list[Floats]] = {}
        for start in range(count - 1):
            for end, (miles, bends) in enumerate(self._ways_from(start), start + 1):
                afloat[start, end] = afloat[end, start] = miles
                self._bends[start, end], self._bends[end, start] = bends, bends[::-1]
        for via in range(count):  # a place at sea can be a better turning point than any waypoint
            for start, end in combinations(range(count), 2):
                if afloat[start, via] + afloat[via, end] < afloat[start, end]:
                    afloat[start, end] = afloat[end, start] = afloat[start, via] + afloat[via, end]
                    bends = [*self._bends[start, via], offings[via].point, *self._bends[via, end]]
                    self._bends[start, end], self._bends[end, start] = bends, bends[::-1]
        approaches = np.array([offing.approach_nm for offing in offings])
        self.miles: Floats = afloat + approaches + approaches[:, None]
        self.miles[afloat < _SAME_PLACE_NM] = 0

    def passage(self, start: int, end: int) -> Passage:
        """Return the way from one offing to another, by their indices."""
        if self.miles[start, end] == 0:
            return Passage(0.0, (), ())
        turns = [self._offings[start].point, *self._bends[start, end], self._offings[end].point]
        points = _sampled(turns, _TRACK_STEP_NM)
        close_up = _sampled(turns, _IN_CANAL_NM)
        canals = (
            name
            for name, middle in load_chart().canals.items()
            if miles_between(middle, close_up).min() < _IN_CANAL_NM
        )
        lons, lats = lons_and_lats(points)
        track = tuple(zip(lons.tolist(), lats.tolist(), strict=True))
        return Passage(float(self.miles[start, end]), track, tuple(canals))

    def _ways_from(self, start: int) -> list[tuple[float, list[Floats]]]:
        """Return the miles and the turning points to each later offing."""
        chart, origin, later = load_chart(), self._offings[start], self._offings[start + 1 :]
        in_sight = chart.water.is_clear(origin.point, np.array([end.point for end in later]))
        to_waypoints, previous = chart.shortest_ways(origin.miles_in_sight)
        ways: list[tuple[float, list[Floats]]] = []
        for end, is_in_sight in zip(later, in_sight, strict=True):
            if is_in_sight:
                ways.append((float(miles_between(origin.point, end.point)), []))
                continue
            totals = to_waypoints + end.miles_in_sight
            bends, waypoint = [], int(totals.argmin())
            while waypoint != NO_WAYPOINT:
                bends.append(chart.waypoints[waypoint])
                waypoint = previous[waypoint]
            ways.append((float(totals.min()), bends[::-1]))
        return ways


def _sampled(turns: Sequence[Floats], step_nm: float) -> Floats:
    stretches = (great_circle(start, end, step_nm)[1:] for start, end in pairwise(turns))
    return np.vstack([turns[0], *stretches])
