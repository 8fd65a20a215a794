"""The shipped sea chart: the water, and a graph of waypoints off its headlands."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.planning.sea.water import Water, middle_of, miles_between, unit_vectors

NO_WAYPOINT = -1
_BAND_NM = 500


@dataclass(frozen=True, eq=False)
class Chart:
    """The water, the waypoints as unit vectors, and the middle of each canal by its name.

    The edges from waypoint n are those from `first_edge[n]` up to `first_edge[n + 1]`.
    """

    water: Water
    waypoints: Floats
    first_edge: Ints
    edge_end: Ints
    edge_nm: Floats
    canals: dict[str, Floats]

    def miles_in_sight(self, point: Floats) -> Floats:
        """Return the distance from a point to each waypoint, infinite where land lies between."""
        clear = self.water.is_clear(point, self.waypoints)
        return np.where(clear, miles_between(point, self.waypoints), np.inf)

    def shortest_ways(self, in_sight: Floats) -> tuple[Floats, Ints]:
        """Return the miles by sea to each waypoint, and the one before, from `miles_in_sight`.

        It is Dijkstra's algorithm, a band of distances at a time. SciPy's would need an extra.
        """
        miles, previous = in_sight.copy(), np.full(len(in_sight), NO_WAYPOINT)
        waiting = np.isfinite(miles)
        while waiting.any():
            band = np.flatnonzero(waiting & (miles < miles[waiting].min() + _BAND_NM))
            waiting[band] = False
            counts = self.first_edge[band + 1] - self.first_edge[band]
            edges = np.repeat(self.first_edge[band + 1] - counts.cumsum(), counts)
            edges += np.arange(len(edges))
            starts, ends = np.repeat(band, counts), self.edge_end[edges]
            totals = miles[starts] + self.edge_nm[edges]
            shorter = totals < miles[ends]
            starts, ends, totals = starts[shorter], ends[shorter], totals[shorter]
            np.minimum.at(miles, ends, totals)
            shortest = totals == miles[ends]
            previous[ends[shortest]], waiting[ends] = starts[shortest], True
        return miles, previous


@cache
def load_chart() -> Chart:
    """Read the chart that `scripts/derive_sea.py` wrote."""
    with np.load(Path(__file__).with_name("chart.npz")) as file:
        water, waypoints = Water(file["room"]), middle_of(*file["waypoints"])
        starts, ends = np.hstack([file["edges"], file["edges"][::-1]]).astype(int)
        names, middles = file["canal_names"].tolist(), unit_vectors(*file["canal_middles"].T)
    order = np.argsort(starts, kind="stable")
    starts, ends = starts[order], ends[order]
    first_edge = np.searchsorted(starts, np.arange(len(waypoints) + 1))
    lengths = miles_between(waypoints[starts], waypoints[ends])
    canals = dict(zip(names, middles, strict=True))
    return Chart(water, waypoints, first_edge, ends, lengths, canals)
