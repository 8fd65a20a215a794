"""The rates of `world`, zone by zone, beside the large earthquakes that each zone really had."""

import pandas as pd

from dartwatch import load_table
from dartwatch.geo import distance_km
from validation.page import markdown

MAGNITUDE = 7.5
WORST_ZONES = 6
SHALLOW_KM = 70
NEAR_KM = 200  # from an epicentre to the middle of the nearest source


def earthquakes_by_zone(catalogue, sources, magnitude):
    """How many shallow earthquakes of 1950–2021, of at least this magnitude, each zone had."""
    years = catalogue.time_utc.str[:4].astype(int)
    large = catalogue[
        years.between(1950, 2021)
        & (catalogue.mag >= magnitude)
        & (catalogue.depth_km <= SHALLOW_KM)
    ]
    away_km = distance_km(large[["lon"]], large[["lat"]], sources.lon, sources.lat)
    nearest = away_km.argmin(axis=1)[away_km.min(axis=1) <= NEAR_KM]
    return sources.zone.iloc[nearest].value_counts().reindex(sources.zone.unique(), fill_value=0)


def measure(shared, runner):
    """Return the correlations, and the zones whose counts the rates miss most."""
    table = load_table("world")
    sources = pd.DataFrame(table.sources).assign(rate=table.arrays["rate"])
    zones = sources.groupby("zone").rate.agg(["sum", "size"])
    catalogue = pd.read_csv(shared / "rates/comcat_1950_2021_m7.csv")

    correlations = []
    for magnitude in (7.0, MAGNITUDE, 8.0):
        counts = earthquakes_by_zone(catalogue, sources, magnitude)
        figures = [f"{zones[key].corr(counts, method='spearman'):.2f}" for key in ("sum", "size")]
        correlations.append([f"M ≥ {magnitude:.1f}", counts.sum(), *figures])

    counts = earthquakes_by_zone(catalogue, sources, MAGNITUDE)
    expected = counts.sum() * zones["sum"] / zones["sum"].sum()
    names = {zone.id: zone.name for zone in table.zones}
    worst = (counts - expected).abs().nlargest(WORST_ZONES).index
    misses = ", ".join(f"{names[zone]} {counts[zone]} ({expected[zone]:.1f})" for zone in worst)
    return [
        markdown(("Earthquakes", "Count", "Rank correlation", "With equal rates"), correlations),
        f"The largest misses, as real (and expected) earthquakes of M ≥ {MAGNITUDE}: {misses}.",
    ]
