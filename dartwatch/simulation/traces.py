"""Unit sources for a trench that NOAA's list lacks, laid along its trace as NOAA lays its own."""

import math
from itertools import pairwise

import numpy as np
from scipy.interpolate import make_interp_spline

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError, about
from dartwatch.geo import distance_km, position
from dartwatch.simulation.recipe import COMPASS, Recipe, ZoneEntry
from dartwatch.simulation.sources import Fault, moved
from dartwatch.table.names import join_source

LENGTH_KM, WIDTH_KM, TOP_KM = 100, 50, 5
LONGEST_KM = 10_000
SHARPEST_BEND = 60  # degrees from one source to the next; beyond it they overlap or come apart


def traced_faults(recipe: Recipe) -> dict[str, dict[str, Fault]]:
    """Return the unit sources of each zone that has a trace."""
    faults = {}
    for name, zone in recipe.zones.items():
        if zone.trace:
            with about(f"zone {name}"):
                faults[name] = _along(zone, zone.code or name[:2])
    return faults


def _along(zone: ZoneEntry, code: str) -> dict[str, Fault]:
    """Return two rows of pure thrusts: `b` from the trace down, and `a` below it."""
    assert zone.dip
    if not (len(code) == 2 and code.isascii() and code.isalpha()):
        raise DartwatchError('its sources need two letters for their names, as in code = "he"')
    dip, faults = math.radians(zone.dip), {}
    for number, (start, end) in enumerate(pairwise(_corners(zone)), 1):
        (lon, lat), strike = ((start + end) / 2).tolist(), _bearing(start, end)
        for above, row in enumerate("ba"):
            name = join_source(code, number, row)
            bottom = moved(lon, lat, strike + 90, (above + 1) * WIDTH_KM * math.cos(dip))
            top_km = TOP_KM + above * WIDTH_KM * math.sin(dip)
            shape = strike, zone.dip, top_km, LENGTH_KM, WIDTH_KM
            faults[name] = Fault(name, *bottom, 1, *shape, rake=90, origin="its trace")
    for one, following in pairwise(faults.values()):
        if abs((following.strike - one.strike + 180) % 360 - 180) > SHARPEST_BEND:
            raise DartwatchError(
                f"its trace bends by over {SHARPEST_BEND}° near {position(*one.centre)}; "
                "smooth it there, or make two zones of it"
            )
    return faults


def _corners(zone: ZoneEntry) -> Floats:
    """Return points one source apart, with the slab to their right.

    They run one source past each end of the trace, so that every source on it has two neighbours.
    """
    points = np.array(zone.trace)
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    right = _bearing(points[0], points[-1]) + 90
    agreement = math.cos(math.radians(right - 45 * COMPASS.index(zone.dips_to)))
    if abs(agreement) < 0.3:
        raise DartwatchError(f"its trace runs {zone.dips_to}, so the slab cannot dip that way")
    points = points if agreement > 0 else points[::-1]
    steps_km = distance_km(*points[:-1].T, *points[1:].T)
    along_km, rows = np.unique(np.cumsum([0, *steps_km]), return_index=True)  # drops repeats
    if not LENGTH_KM / 2 < along_km[-1] <= LONGEST_KM:
        raise DartwatchError(
            f"its trace is {along_km[-1]:,.0f} km long; the limits are {LENGTH_KM // 2} and "
            f"{LONGEST_KM:,} km, and the longitude comes first"
        )
    count = round(along_km[-1] / LENGTH_KM)
    marks_km = along_km[-1] / 2 + LENGTH_KM * (np.arange(-1, count + 2) - count / 2)
    return np.asarray(make_interp_spline(along_km, points[rows], k=1)(marks_km))


def _bearing(start: Floats, end: Floats) -> float:
    east, north = end - start
    return math.degrees(math.atan2(east * math.cos(math.radians(start[1] + north / 2)), north))
