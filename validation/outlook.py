"""The outlook against what really happened, with rates that were fitted without those days."""

from dataclasses import replace
from datetime import UTC, datetime, time
from itertools import combinations

import numpy as np

from dartwatch import Settings, load_table
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import make_report
from dartwatch.assessment.settings import Status
from dartwatch.observation.model import all_up
from dartwatch.reliability.outlook import Outlook
from dartwatch.reliability.scenario import Scenario
from scripts.derive_outage_rates import fit, read_days, read_hulls
from validation.page import markdown

DAYS_AHEAD = 30, 330
GIVEN = 0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1.01  # the edges of the bins of chances


def pairs_of(days):
    least, most = DAYS_AHEAD
    return [(a, b) for a, b in combinations(days, 2) if least <= (b - a).days <= most]


def held_out(days, ndbc, hulls, first, last):
    """The rates from the days and the new hulls that lie outside this span."""
    others = {day: states for day, states in days.items() if not first <= day <= last}
    return list(fit(others, ndbc, hulls[~hulls.start.dt.date.between(first, last)]))


def forecast(table, days, rates, first, last):
    """The outlook from one real day to another, and the report of the later one.

    The network is of the buoys that both days list.
    """
    listed = days[first].keys() & days[last].keys()
    network = Network(table, Settings(retire=sorted(set(table.ids("buoy")) - listed)))

    def report(day):
        seen = all_up(network.buoys, datetime.combine(day, time(), UTC))
        return make_report(network, seen.supposing([s for s in listed if days[day][s]]))

    own = tuple(next(each for each in rates if each.hold_for(buoy)) for buoy in network.buoys)
    scenario = replace(Scenario.of(report(first), days=(last - first).days), rates=own)
    return Outlook(report(first), scenario), report(last)


def is_red(report):
    return np.array([site.status is Status.RED for site in report.assessment.sites], float)


def brier(chances, happened):
    return float(np.mean((np.asarray(chances) - happened) ** 2))


def measure(shared, runner):
    table, (days, ndbc), hulls = load_table("world"), read_days(shared), read_hulls(shared)
    rows, coasts, buoys, inside = [], [], [], 0
    for first, last in pairs_of(days):
        rates = held_out(days, ndbc, hulls, first, last)
        outlook, later = forecast(table, days, rates, first, last)
        chances, was, now = [c.p_red for c in outlook.coasts], is_red(outlook.report), is_red(later)
        coasts.append([chances, was, now])
        down = [[days[day][b.state.id] for b in outlook.buoys] for day in (first, last)]
        buoys.append([[buoy.p_down for buoy in outlook.buoys], *down])
        mean, low, high = outlook.red_coasts[-1]
        inside += low <= now.sum() <= high
        counts = int(was.sum()), f"{mean:.0f} ({low}–{high})", int(now.sum())
        scores = (f"{brier(each, now):.3f}" for each in (chances, was))
        rows.append([first, (last - first).days, *counts, *scores])
    (chances, was, now), (p_down, was_down, is_down) = np.hstack(coasts), np.hstack(buoys)
    means = (f"{len(now) / len(rows) * each.mean():.0f}" for each in (was, chances, now))
    scores = (f"**{brier(each, now):.3f}**" for each in (chances, was))
    rows.append(["**Mean**", "", *means, *scores])
    header = "From", "Days ahead", "Red then", "Expected (likely range)", "Red in fact"
    return [
        markdown((*header, "Brier: outlook", "Brier: nothing changes"), rows),
        f"The real number lay in the likely range in {inside} of {len(pairs_of(days))} cases. "
        f"For whether each buoy was down, the scores are {brier(p_down, is_down):.3f} and "
        f"{brier(was_down, is_down):.3f}.",
        calibration(chances, now),
    ]


def calibration(chances, happened):
    rows, bins = [], np.digitize(chances, GIVEN) - 1
    for n in np.unique(bins):
        span, own = f"{100 * GIVEN[n]:.0f}–{min(GIVEN[n + 1], 1):.0%}", bins == n
        rows.append([span, own.sum(), f"{chances[own].mean():.0%}", f"{happened[own].mean():.0%}"])
    return markdown(("Chance given", "Forecasts", "Mean chance", "Red in fact"), rows)
