"""Which of a table's sources stand for an earthquake, and how far they slip."""

from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.quake_bulletin import Earthquake
from dartwatch.errors import DartwatchError
from dartwatch.geo import distance_km, position
from dartwatch.table.model import Source, Table
from dartwatch.table.names import source_label

SOURCE_LENGTH_KM, SOURCE_WIDTH_KM = 100, 50
# The great earthquakes of Sumatra in 2004 and Alaska in 1964 began 150 and 200 km from a source.
REACH_KM = 250
_NEIGHBOURS_KM = 130  # where a trench bends, neighbours are a little over one length apart
_RIGIDITY_PA = 4e10  # with which 1 m of slip on one unit source is of magnitude 7.5


def length_km(magnitude: float) -> float:
    """Return the usual length of a rupture on a subduction interface (Strasser et al., 2010)."""
    return float(10 ** (-2.477 + 0.585 * magnitude))


def width_km(magnitude: float) -> float:
    """Return its usual width, from the same study."""
    return float(10 ** (-0.882 + 0.351 * magnitude))


def mean_slip_m(magnitude: float, area_km2: float) -> float:
    """Return the slip that gives a fault of this area this moment magnitude."""
    return float(10 ** (1.5 * magnitude + 9.1) / (_RIGIDITY_PA * area_km2 * 1e6))


@dataclass(frozen=True)
class Rupture:
    """The stretch of trench that stands for an earthquake.

    `sources` start with the one nearest the epicentre, which is `distance_km` from it.
    """

    earthquake: Earthquake
    sources: tuple[Source, ...]
    distance_km: float

    @property
    def nearest(self) -> Source:
        """The source whose times are taken for the earthquake's."""
        return self.sources[0]

    @property
    def length_km(self) -> int:
        """The length of trench that the sources cover."""
        return len(self.sources) * SOURCE_LENGTH_KM

    @property
    def slip_m(self) -> float:
        """The slip on each source, if the earthquake's moment is spread evenly."""
        magnitude = self.earthquake.magnitude
        return mean_slip_m(magnitude, self.length_km * max(width_km(magnitude), SOURCE_WIDTH_KM))


def find_rupture(table: Table, earthquake: Earthquake) -> Rupture:
    """Lay a rupture of the usual length along the trench, around the epicentre.

    It runs across the borders of zones, and stops where the trench does.
    """
    sources = [s for s in table.sources if s.lon is not None and s.lat is not None]
    if not sources:
        raise DartwatchError(
            f"the table {table.name} has no positions for its sources, so it cannot place an "
            "earthquake; use a table that was built from a recipe, or imported with --like"
        )
    lons, lats = np.array([(source.lon, source.lat) for source in sources]).T
    away = distance_km(earthquake.lon, earthquake.lat, lons, lats)
    chosen = [int(away.argmin())]
    if away.min() > REACH_KM:
        raise DartwatchError(
            f"no source of the table {table.name} stands for an earthquake at "
            f"{position(earthquake.lon, earthquake.lat)}: the nearest, "
            f"{source_label(sources[chosen[0]])}, is {away.min():,.0f} km away, and the limit is "
            f"{REACH_KM} km{_likely_mistake(earthquake, lons, lats)}"
        )
    touching = np.zeros(len(sources), bool)
    for _ in range(round(length_km(earthquake.magnitude) / SOURCE_LENGTH_KM) - 1):
        touching |= distance_km(lons[chosen[-1]], lats[chosen[-1]], lons, lats) <= _NEIGHBOURS_KM
        touching[chosen] = False
        if not touching.any():
            break
        chosen.append(int(np.where(touching, away, np.inf).argmin()))
    return Rupture(earthquake, tuple(sources[row] for row in chosen), float(away.min()))


def _likely_mistake(earthquake: Earthquake, lons: Floats, lats: Floats) -> str:
    """Return a question, if the same numbers read in another way would lie at a source."""
    lon, lat = (earthquake.lon + 180) % 360 - 180, earthquake.lat
    readings = {
        "are the latitude and the longitude swapped?": (lat, lon),
        f"is {position(-lon, lat)} meant?": (-lon, lat),
        f"is {position(lon, -lat)} meant?": (lon, -lat),
        f"is {position(-lon, -lat)} meant?": (-lon, -lat),
    }
    for question, (east, north) in readings.items():
        if abs(north) <= 90 and distance_km(east, north, lons, lats).min() <= REACH_KM:
            return f"; {question}"
    return ""
