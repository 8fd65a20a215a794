"""How many colours and repairs change when only the random draws do."""

import numpy as np

from dartwatch import Settings, load_table
from dartwatch.simulation.build import build_table
from dartwatch.simulation.recipe import load_recipe
from validation.page import markdown
from validation.threat import first_repairs, states_by_day, verdict_on

BASIN = "indian"
NOT_RANDOM = (
    "site_height",
    "site_arrival",
    "buoy_height",
    "buoy_arrival",
    "buoy_peak",
    "buoy_crest",
    "sensor_arrival",
    "rate",
)
HEADER = "Day", "Coasts that change colour", "Watches that change colour", "The first repairs"


def measure(shared, runner):
    """Build one ocean of `world` from scratch with the next seed, and set it beside the shipped."""
    recipe = load_recipe("world")
    changes = {
        "trials": recipe.trials.model_copy(update={"seed": recipe.trials.seed + 1}),
        "zones": {name: zone for name, zone in recipe.zones.items() if zone.basin == BASIN},
    }
    reseeded = build_table(recipe.model_copy(update=changes), runner)
    shipped = load_table("world").select(**{a: reseeded.ids(a) for a in ("source", "sensor")})
    for name in NOT_RANDOM:
        assert np.array_equal(shipped.arrays[name], reseeded.arrays[name], equal_nan=True), name
    moved = np.nanpercentile(np.abs(reseeded.rmse / shipped.rmse - 1), [50, 99])
    rows = list(compare(shipped, reseeded, states_by_day(shared)))
    return [
        f"Over its {len(shipped.sources)} sources, the median RMSE moves by {moved[0]:.1%}, and "
        f"one in a hundred by over {moved[1]:.1%}. Heights, times and rates are exactly the same.",
        markdown(HEADER, rows) if rows else "No coast, watch or first repair changes on any day.",
    ]


def compare(shipped, reseeded, days):
    """Yield a row for each day with a change. A watch that the other table lacks is one."""

    def changed(ours, theirs):
        return sum(colour != theirs.get(name) for name, colour in ours.items())

    for day, states in days.items():
        pair = [verdict_on(table, Settings(), states) for table in (shipped, reseeded)]
        watched = {watch.site for watch in pair[0].watches}
        coasts = [{s.site: s.shown for s in each.sites if s.site in watched} for each in pair]
        watches = [{watch.key: watch.status for watch in each.watches} for each in pair]
        same_repairs = first_repairs(pair[0]) == first_repairs(pair[1])
        if changed(*coasts) or changed(*watches) or not same_repairs:
            counts = (f"{changed(*both)} of {len(both[0])}" for both in (coasts, watches))
            yield [day, *counts, "the same" if same_repairs else "differ"]
