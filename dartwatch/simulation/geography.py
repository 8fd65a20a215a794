"""What a source's position says of it: how often it breaks, and what people call the place."""

from functools import cache
from pathlib import Path

import pandas as pd

from dartwatch.geo import distance_km

BOUNDARY_REACH_KM = 150
SLOWEST_MM_YR = 5.0  # so that no source counts for nothing
PLACE_REACH_KM = 400


@cache
def _shipped(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(name), comment="#")


def convergence_mm_yr(lon: float, lat: float) -> float:
    """Return the fastest convergence of plates near a point, as its rate of earthquakes."""
    boundary = _shipped("convergence.csv")
    near = distance_km(boundary["lon"], boundary["lat"], lon, lat) <= BOUNDARY_REACH_KM
    return float(boundary["mm_yr"].to_numpy()[near].max(initial=SLOWEST_MM_YR))


def place_at(lon: float, lat: float) -> str:
    """Return the nearest well-known place, as in `off Sand Point`, or nothing if none is near."""
    places = _shipped("places.csv")
    away_km = distance_km(places["lon"], places["lat"], lon, lat)
    return str(places["place"].iloc[away_km.argmin()]) if away_km.min() <= PLACE_REACH_KM else ""
