"""Attempts to break the rule: each coast's worst outage short of a colour, and its least to red.

The first is a beam search with the product's own evaluator. The second is an integer program over
which buoys are down, so it is exact, and its answers are checked by the product's assessment.
"""

from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from dartwatch import Settings, load_table
from dartwatch.assessment import rule
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.sites import judge_sites
from dartwatch.assessment.standings import evaluate
from validation.page import markdown

SHOWN = 3
MARGIN = 1e-5  # keeps the solver's tolerance off the thresholds
BEAM = 30  # outages kept at each size


class Coast:
    """One coast. Each of its figures is a sum over sets of buoys that are all down."""

    def __init__(self, world, site):
        self.network = Network(world.select(site=[site.id]), Settings())
        self.buoys, self.cells = len(self.network.buoys), self.network.cells

    def judge(self, down):
        ids = frozenset(self.network.buoys[buoy].id for buoy in down)
        return judge_sites(Outage(self.network, ids))[0]

    def steps(self, ladder, figure):
        """What a figure gains once all of a set is down, beyond what smaller sets give it."""
        steps = defaultdict(float)
        for cell, (top, bottom) in enumerate(zip(ladder.top, ladder.bottom, strict=True)):
            values = ladder.value[top : bottom + 1]
            rises = np.diff(figure(values, np.full(len(values), cell)))
            for rank in np.flatnonzero(rises > 0):
                steps[frozenset(ladder.buoy[top : top + rank + 1].tolist())] += rises[rank]
        return steps

    def ways_to_red(self):
        """Each test: the steps of its figure, and the total that gives red."""
        cells, mean = self.cells, self.network.mean_ratio
        for part in (cells.share * cells.near, cells.share * ~cells.near):

            def late(readings, at, part=part):
                return part[at] * (cells.delay_colours(readings, at) == rule.RED)

            yield self.steps(cells.readings, late), rule.LATE_RED.share_of_threat
        logs = self.steps(cells.errors, lambda *at: mean.sized_costs(*at) / mean.site_sizes[0])
        yield logs, np.log(self.network.settings.red)

    def solve(self, costs, rows):
        """The buoys that are down at the least cost. A row is `({variable: factor}, most)`."""
        matrix = lil_array((len(rows), len(costs)))
        for number, (factors, _) in enumerate(rows):
            matrix[number, list(factors)] = list(factors.values())
        limit = LinearConstraint(matrix.tocsr(), ub=[most for _, most in rows])
        whole = np.arange(len(costs)) < self.buoys
        found = milp(costs, constraints=limit, integrality=whole, bounds=Bounds(0, 1))
        return np.flatnonzero(found.x[: self.buoys] > 0.5) if found.success else None

    def least_to_red(self):
        """The fewest buoys whose loss turns it red. None if not even all of them do."""
        best = None
        for steps, limit in self.ways_to_red():
            fewer = {s: step for s, step in steps.items() if best is None or len(s) < len(best)}
            if sum(fewer.values()) < limit + MARGIN:
                continue
            sets = list(enumerate(fewer, self.buoys))
            rows = [({n: 1, buoy: -1}, 0) for n, down in sets for buoy in down]
            rows.append(({n: -fewer[down] for n, down in sets}, -limit - MARGIN))
            if best is not None:
                rows.append((dict.fromkeys(range(self.buoys), 1), len(best) - 1))
            found = self.solve([1] * self.buoys + [0] * len(sets), rows)
            best = best if found is None else found
        return best

    def worst_green(self):
        """The outage that loses most time and stays green, of those that the search reaches."""
        beam = best = np.zeros((1, self.buoys), bool)
        most, one_each = 0, np.eye(self.buoys, dtype=bool)
        while len(beam):
            grown = np.unique((beam[:, None] | one_each)[~beam], axis=0)
            found = evaluate(self.network, grown)
            green = np.flatnonzero(found.colours[:, 0] == rule.GREEN)
            kept = green[np.argsort(-found.time_lost[green, 0], kind="stable")[:BEAM]]
            if len(kept) and found.time_lost[kept[0], 0] > most + MARGIN:
                best, most = grown[kept[:1]], found.time_lost[kept[0], 0]
            beam = grown[kept][~grown[kept].all(axis=1)]
        return np.flatnonzero(best[0])


def named(coast, down, most=6):
    ids = [coast.network.buoys[buoy].id for buoy in down]
    return " ".join(ids) if len(ids) <= most else f"{len(ids)} buoys"


def worst_greens(coasts):
    found = [(coast, down, coast.judge(down)) for coast in coasts for down in [coast.worst_green()]]
    assert all(site.status.rank < rule.YELLOW for _, _, site in found)
    greens = sorted(
        (each for each in found if each[2].status == "green"), key=lambda e: -e[2].time_lost
    )
    rows = [
        [site.name, named(coast, down), f"{site.time_lost:.1%}", f"{site.ratio:.2f}"]
        for coast, down, site in greens[:SHOWN]
    ]
    header = "Worst greens", "Without", "Time lost", "Ratio"
    median = np.median([site.time_lost for _, _, site in greens])
    return [
        f"At the median coast, the worst outage found that leaves it green loses {median:.1%}.",
        markdown(header, rows),
    ]


def least_reds(coasts):
    found = [(coast, coast.least_to_red()) for coast in coasts]
    never = [coast.network.table.sites[0].name for coast, down in found if down is None]
    reds = [(coast, down, coast.judge(down)) for coast, down in found if down is not None]
    assert all(site.status == "red" for _, _, site in reds)
    sizes = np.bincount([len(down) for _, down, _ in reds])
    counts = {size: count for size, count in enumerate(sizes.tolist()) if count}
    mildest = sorted(reds, key=lambda each: (len(each[1]), each[2].time_lost))[:SHOWN]
    rows = [
        [
            site.name,
            named(coast, down),
            f"{site.time_lost:.1%}",
            site.late.zone_name,
            f"{site.late.delay_min:.0f}",
            f"{site.late.warning_min:.0f}",
        ]
        for coast, down, site in mildest
    ]
    header = "Mildest reds", "Without", "Time lost", "From", "Minutes late", "Minutes of warning"
    return [
        markdown(("Fewest buoys that turn it red", *counts), [["Coasts", *counts.values()]]),
        f"Coasts that no outage turns red: {', '.join(never) or 'none'}.",
        markdown(header, rows),
    ]


def measure(shared, runner, world=None):
    world = world or load_table("world")
    coasts = [Coast(world, site) for site in world.sites]
    return [*worst_greens(coasts), *least_reds(coasts)]
