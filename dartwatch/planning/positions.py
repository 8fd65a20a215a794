"""The positions that a search tries: everywhere in the basin, and most densely near the sources."""

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.geo import distance_km
from dartwatch.planning.changes import Point
from dartwatch.planning.search import Search
from dartwatch.simulation.resolved import BasinModel

_POOL = 60_000  # cells that the positions are drawn from
_SPACING_DOUBLES_KM = 1000


def source_distance_km(basin: BasinModel, lons: Floats, lats: Floats) -> Floats:
    """Return the distance from each position to the middle of the nearest unit source."""
    nearest = np.full(np.shape(lons), np.inf)
    for fault in basin.faults:
        nearest = np.minimum(nearest, distance_km(lons, lats, *fault.centre))
    return nearest


def spread_positions(basin: BasinModel, search: Search) -> list[Point]:
    """Return the positions to try. Each is the allowed cell farthest from those before it."""
    grid, (shallowest, deepest) = basin.grid, search.depths_m
    allowed = basin.stirred & (grid.depth_m >= shallowest) & (grid.depth_m <= deepest)
    allowed[:3] = allowed[-3:] = allowed[:, :3] = allowed[:, -3:] = False
    rows, columns = np.nonzero(allowed)
    kept = np.random.default_rng(0).permutation(len(rows))[:_POOL]
    lons, lats = grid.lons[columns[kept]], grid.lats[rows[kept]]
    away = source_distance_km(basin, lons, lats)
    far_enough = away >= search.min_distance_km
    if far_enough.sum() < search.count:
        raise DartwatchError("too little of the basin is within those depths and that distance")
    lons, lats, away = lons[far_enough], lats[far_enough], away[far_enough]
    room = np.full(len(lons), np.inf)
    taken = [int(away.argmin())]
    while len(taken) < min(search.positions, len(lons)):
        room = np.minimum(room, distance_km(lons, lats, lons[taken[-1]], lats[taken[-1]]))
        taken.append(int((room / (_SPACING_DOUBLES_KM + away)).argmax()))
    return [(round(float(lons[i]) % 360, 4), round(float(lats[i]), 4)) for i in taken]
