"""Positions on a spherical Earth, in degrees east and north."""

import numpy as np
from numpy.typing import ArrayLike

from dartwatch.arrays import Floats

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


def distance_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> Floats:
    """Return the great-circle distance, by the haversine formula. The arguments broadcast."""
    x1, y1, x2, y2 = (np.radians(np.asarray(angle, float)) for angle in (lon1, lat1, lon2, lat2))
    chord = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def east_of(west: float, lon: float) -> float:
    """Return the same meridian, written between `west` and `west + 360`."""
    return west + (lon - west) % 360


def position(lon: float, lat: float) -> str:
    """Return a position as people say it: `19.73°N 155.06°W`."""
    lon = east_of(-180, lon)
    return f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"


def sea_position(lon: float, lat: float) -> str:
    """Return a position as on a sea chart, in degrees and minutes: `19°43.8'N 155°03.6'W`."""

    def angle(degrees: float, digits: int, sides: str) -> str:
        whole, tenths = divmod(round(abs(degrees) * 600), 600)
        return f"{whole:0{digits}}°{tenths / 10:04.1f}'{sides[degrees < 0]}"

    return f"{angle(lat, 2, 'NS')} {angle(east_of(-180, lon), 3, 'EW')}"
