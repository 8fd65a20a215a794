"""How many colours and repairs change when only the random draws do."""

import numpy as np

from dartwatch import Settings, load_table
from dartwatch.simulation.build import build_table
from dartwatch.simulation.recipe import load_recipe
from validation.page import markdown
from validation.threat import first_repairs, states_by_day, verdict_on

BASIN = "indian"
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
    same = [n for n, a in shipped.arrays.items() if np.array_equal(a, reseeded.arrays[n], True)]
    moved = np.nanpercentile(np.abs(reseeded.rmse / shipped.rmse - 1), [50, 99])
    return [
        f"Over its {len(shipped.sources)} sources, the median RMSE moves by {moved[0]:.1%}, and "
        f"one in a hundred by over {moved[1]:.1%}. These arrays equal the shipped ones exactly: "
        f"{', '.join(f'`{name}`' for name in same)}.",
        markdown(HEADER, compare(shipped, reseeded, states_by_day(shared))),
    ]


def compare(shipped, reseeded, days):
    """A row for each day. A watch that the other table lacks counts as changed."""

    def changed(ours, theirs):
        return f"{sum(colour != theirs.get(name) for name, colour in ours.items())} of {len(ours)}"

    for day, states in days.items():
        pair = [verdict_on(table, Settings(), states) for table in (shipped, reseeded)]
        watched = {watch.site for watch in pair[0].watches}
        yield [
            day,
            changed(*({s.site: s.shown for s in each.sites if s.site in watched} for each in pair)),
            changed(*({watch.key: watch.status for watch in each.watches} for each in pair)),
            "the same" if first_repairs(pair[0]) == first_repairs(pair[1]) else "differ",
        ]
