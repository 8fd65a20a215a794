"""Regenerate the failure and repair rates that ship with dartwatch, from real outages.

python scripts/derive_outage_rates.py ../shared

Only the buoys' states on a few days are known. Each buoy's state on one of them, given that on the
one before, has a chance under the outlook's own chain. The rates are the means, in logarithms, of
the posterior that these chances give on a grid. The seasons come from the dates of new hulls.
"""

import sys
from collections import Counter
from dataclasses import replace
from datetime import date
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pandas as pd

from dartwatch.reliability.chain import Chain
from dartwatch.reliability.rates import SHIPPED, Rates

NORTH_OF = 40  # beyond this latitude, NDBC's ships hardly sail in winter
UNDATED = {date(2016, 9, 13), date(2018, 4, 6)}  # lists whose dates may be months off
FEWEST_DAYS_APART = 7
HULL_YEARS = 2009, 2024  # from the array's completion to the end of the record
GRID = np.array(list(product(np.geomspace(0.05, 20, 60), repeat=2)))  # failures and repairs a year
CREDIT = """\
# Written by scripts/derive_outage_rates.py. A buoy has the first rates that hold for it.
# Data: NOAA's National Data Buoy Center, in the public domain: which DART stations reported on
# {days} days of {first}–{last}, and {hulls} changes of hull at its own stations in {years}.
"""


def read_days(shared):
    """Whether each station was down on each day. Of days within a week, the first is taken."""
    flags = pd.read_csv(shared / "outages/dart_flags.csv", dtype=str)
    days, last = {}, date.min
    for text, rows in flags.groupby("date"):
        day = date.fromisoformat(text)
        if day not in UNDATED and (day - last).days >= FEWEST_DAYS_APART:
            days[day], last = dict(zip(rows.station, rows.flag == "n", strict=True)), day
    return days, set(flags.station[flags.owner == "US"])


def read_hulls(shared):
    """The deployments that put a new hull on one of NDBC's stations."""
    path = shared / "outages/deployments.csv"
    rows = pd.read_csv(path, dtype={"station": str}, parse_dates=["start"])
    rows = rows[(rows.owner == "US") & rows.hull.notna()].sort_values(["station", "start"])
    is_new = rows.hull != rows.groupby("station").hull.shift()
    return rows[is_new & rows.start.dt.year.between(*HULL_YEARS)]


def season(hulls):
    """Each month's weight. One is added to its count, as a buoy can come back without a ship."""
    counts = np.bincount(hulls.start.dt.month - 1, minlength=12) + 1
    return tuple(np.round(counts / counts.mean(), 2).tolist())


def log_likelihood(days, stations, by_month):
    """That of these stations' states, at each point of the grid."""
    rates, total = [Rates(*point, by_month) for point in GRID], np.zeros(len(GRID))
    for (first, was), (last, now) in pairwise(days.items()):
        chain = Chain.of(rates, first, (last - first).days)
        turns = Counter((was[s], now[s]) for s in stations & was.keys() & now.keys())
        for (was_down, is_down), count in turns.items():
            chance = chain.chances_down(float(was_down))[-1]
            total += count * np.log(chance if is_down else 1 - chance)
    return total


def estimate(likelihood):
    """The two rates, and the 5% and 95% points of each."""
    weights = np.exp(likelihood - likelihood.max())
    rates = np.exp(np.average(np.log(GRID), axis=0, weights=weights))
    ends = np.quantile(GRID, [0.05, 0.95], axis=0, weights=weights, method="inverted_cdf")
    return np.round(rates, 2).tolist(), ends.T


def fit(days, ndbc, hulls):
    """Return each group's `Rates` with their ranges, the most specific group first."""
    is_north = hulls.lat > NORTH_OF
    northern = ndbc & set(hulls.station[is_north])
    north, south, flat = season(hulls[is_north]), season(hulls[~is_north]), Rates.season
    of_ndbc = log_likelihood(days, northern, north) + log_likelihood(days, ndbc - northern, south)
    own, own_ranges = estimate(of_ndbc)
    others, ranges = estimate(log_likelihood(days, set().union(*days.values()) - ndbc, flat))
    rates = Rates(*own, south, "NDBC")
    return {
        replace(rates, season=north, north_of=NORTH_OF): own_ranges,
        rates: own_ranges,
        Rates(*others): ranges,
    }


def as_toml(rates, ranges):
    failures, repairs = (f"# 5–95%: {low:.2f} to {high:.2f}" for low, high in ranges)
    lines = [
        "[[rates]]",
        f'owner = "{rates.owner}"' if rates.owner else "# Every other owner",
        *([f"north_of = {rates.north_of}"] if rates.north_of else []),
        f"failures_per_year = {rates.failures_per_year}  {failures}",
        f"repairs_per_year = {rates.repairs_per_year}  {repairs}",
        f"season = {list(rates.season)}",
    ]
    return "\n".join(lines) + "\n"


def derive(shared):
    (days, ndbc), hulls = read_days(shared), read_hulls(shared)
    credit = CREDIT.format(
        days=len(days),
        first=min(days).year,
        last=max(days).year,
        hulls=len(hulls),
        years="–".join(map(str, HULL_YEARS)),
    )
    return "\n".join([credit, *(as_toml(*each) for each in fit(days, ndbc, hulls).items())])


if __name__ == "__main__":
    SHIPPED.write_text(derive(Path(sys.argv[1])), "utf-8")
