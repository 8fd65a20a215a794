"""The arrivals that `dartwatch quake` gives at tide gauges, beside the observed ones."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dartwatch import load_table
from dartwatch.assessment.quake_bulletin import Earthquake
from dartwatch.geo import distance_km
from validation.page import signed
from validation.quake_times import view_for

SAME_PLACE_KM = 10
CLOSE_MIN, FAR_MIN = 15, 45


def comparisons(table, shared):
    """Return the observed arrivals, with `gauge` if the table has one there, and `model_min`."""
    observed = pd.read_csv(shared / "events/more/gauge_arrivals.csv")
    gauges = pd.DataFrame(table.sensors_of("gauge")[0])
    # A gauge that is dormant now was working when it recorded these waves.
    awake = tuple(replace(sensor, dormant=False) for sensor in table.sensors)
    view_of = view_for(replace(table, sensors=awake))
    away_km = distance_km(observed[["lon"]], observed[["lat"]], gauges.lon, gauges.lat)
    nearest = gauges.id.to_numpy()[away_km.argmin(axis=1)]
    observed["gauge"] = np.where(away_km.min(axis=1) <= SAME_PLACE_KM, nearest, None)
    for (lon, lat, size), own in observed.groupby(["lon_epicentre", "lat_epicentre", "mw"]):
        waves = view_of(Earthquake(lon % 360, lat, size)).gauges
        arrivals = {wave.sensor.id: wave.arrival.value for wave in waves}
        observed.loc[own.index, "model_min"] = own.gauge.map(arrivals)
    return observed.assign(error_min=observed.model_min - observed.travel_min)


def measure(shared, runner):
    world = load_table("world")
    rows = comparisons(world, shared)
    listed, errors = rows.dropna(subset="gauge"), rows.error_min.dropna()
    close = (errors.abs() <= CLOSE_MIN).sum()
    far = (errors.abs() > FAR_MIN).sum()
    return [
        f"Of {len(rows)} observed arrivals in {rows.event.nunique()} events, {len(listed)} are "
        f"within {SAME_PLACE_KM} km of a gauge of `world`, and {len(errors)} of those have a "
        f"modelled arrival. The median error is {signed(errors.median(), 0)} min, or "
        f"{errors.abs().median():.0f} min without its sign. {close} arrivals "
        f"({close / len(errors):.0%}) are within {CLOSE_MIN} min, and {far} are over {FAR_MIN} "
        f"min off."
    ]
