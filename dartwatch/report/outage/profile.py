"""One watch's chart: the best RMSE along its zone, in the full network and today."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from dartwatch.arrays import Floats
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status

Ids = NDArray[np.str_]
LEFT, RIGHT, TOP, BOTTOM = 58, 454, 26, 136


def profile(outage: Outage, scope: Scope) -> dict[str, object]:
    """Return the chart in the units of `templates/profile.html`, on a log scale of decades."""
    network, cells = outage.network, scope.cells
    base, now = network.cells.full_error[cells], outage.errors[cells]
    step = (RIGHT - LEFT) / len(base)
    xs = (LEFT + step * (np.arange(len(base)) + 0.5)).round(1)
    low = math.floor(math.log10(base.min()))
    high = max(low + 1, math.ceil(math.log10(np.where(np.isfinite(now), now, base).max())))

    def y_of(powers: Floats) -> Floats:
        return np.round(BOTTOM - (BOTTOM - TOP) * (powers - low) / (high - low), 1)

    y_base, y_now = y_of(np.log10(base, dtype=float)), y_of(np.log10(now, dtype=float))
    statuses = map(Status.of, network.rule.ratio_colours(outage.ratios[cells]))
    ids, ladder = (
        np.array([*(buoy.id for buoy in network.buoys), "none"]),
        network.cells.errors[cells],
    )
    planned, actual = ids[ladder.buoy[ladder.top]], ids[ladder.buoy[ladder.rungs(outage.is_down)]]
    first, last = (network.table.sources[row] for row in network.cells.source[cells][[0, -1]])
    decades, in_metres = range(low, high + 1), network.table.provenance.metric == "height"
    points = zip(xs, y_now, statuses, strict=True)
    return {
        "full": _path(xs, y_base),
        "today": _path(xs, y_now),
        "points": [(x, y, s) for x, y, s in points if s is not Status.GREEN and math.isfinite(y)],
        "uncovered": xs[np.isinf(now)].tolist(),
        "ticks": [(float(y_of(np.array(n))), _decade(n, in_metres)) for n in decades],
        "full_runs": list(_runs(planned, planned, step)),
        "today_runs": list(_runs(actual, planned, step)),
        "first": first.place or first.id,
        "last": last.place or last.id,
    }


def _decade(power: int, in_metres: bool) -> str:
    if not in_metres:
        return f"1e{power}"
    return f"{10.0 ** (power + 3):g} mm" if power >= -5 else f"{10.0 ** (power + 6):g} µm"


def _path(xs: Floats, ys: Floats) -> str:
    pieces = groupby(zip(xs, ys, strict=True), lambda point: math.isfinite(point[1]))
    return "".join(
        "M" + " ".join(f"{x:.0f},{y:.0f}" for x, y in run) + "h.1" for drawn, run in pieces if drawn
    )


def _runs(buoys: Ids, planned: Ids, step: float) -> Iterator[tuple[float, float, str, bool]]:
    """Yield each run of sources with one best buoy: its left, width, buoy, and if that is new."""
    start = 0
    for buoy, run in groupby(buoys):
        end = start + len(list(run))
        changed = bool((planned[start:end] != buoy).any())
        yield round(LEFT + start * step, 1), round((end - start) * step, 1), str(buoy), changed
        start = end
