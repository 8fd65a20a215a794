"""Whether an earthquake lies in another sea than the source that stands for it."""

import numpy as np

from dartwatch.assessment.quake_rupture import REACH_KM, Rupture
from dartwatch.planning.sea.chart import load_chart
from dartwatch.planning.sea.water import COLUMNS, KM_PER_NM, cell_of, miles_between, unit_vectors

LONGEST_DETOUR_KM = 100  # about ten minutes for a wave in deep water


def is_behind_land(rupture: Rupture) -> bool:
    """Return whether land forces a long detour from the epicentre's sea to the nearest source.

    So an epicentre on the trench's own coast, or behind a small island, is not behind land.
    """
    quake, source, water = rupture.earthquake, rupture.nearest, load_chart().water
    places = unit_vectors(*np.array([(quake.lon, quake.lat), (source.lon, source.lat)], float).T)
    sea, by_source = (water.near(place, REACH_KM / KM_PER_NM) for place in places)
    if not (len(sea) and len(by_source)):  # the chart has only the connected seas between the ice
        return False
    start, end = sea[0], by_source[0]
    sea = np.vstack([sea, by_source])
    detours_nm = miles_between(start, sea) + miles_between(sea, end) - miles_between(start, end)
    # Flood the cells that lie on a short enough way, from the start.
    dry = set(zip(*cell_of(sea[detours_nm * KM_PER_NM <= LONGEST_DETOUR_KM]), strict=True))
    front = {cell_of(start)}
    while front:
        dry -= front
        steps = (1, 0), (-1, 0), (0, 1), (0, -1)
        front = dry & {(r + up, (c + east) % COLUMNS) for r, c in front for up, east in steps}
    return cell_of(end) in dry
