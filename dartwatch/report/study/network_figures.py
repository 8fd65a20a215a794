"""The paper's figures of a network, for any few watches."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import matplotlib
import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.leave_out import COLOURS, LeaveOut
from dartwatch.assessment.network import Network
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.study import Study
from dartwatch.report.layout.model import Plate
from dartwatch.report.palette import FILL, NAVY
from dartwatch.report.phrases import MARKS
from dartwatch.report.study.figures import STYLE, error_scale, logarithmic, panels, plate

_SECOND = "#e07b39"
_MOST_BUOYS = 10  # in one panel
_PANELS_ON_A_PAGE = 3


def network_plates(study: Study, scopes: Sequence[Scope], what_if: bool) -> list[Plate]:
    """Return the figures for which the table has the numbers. Those of a what-if say so."""
    network, mark = study.start.network, "WHAT-IF, not the real state" if what_if else ""
    by_size = [list(losses.watches(scopes)) for losses in study.losses[1:]]
    with matplotlib.rc_context(STYLE):
        plates = [*_paged(_by_buoy, network, scopes), *_paged(_best_two, network, scopes)]
        plates += [*(_leave_out(network, own, mark) for own in by_size), _shares(by_size, mark)]
        if "buoy_height" in network.table.arrays:
            plates.append(_against_buoy_height(network, scopes))
    return plates


def _paged(
    draw: Callable[[Network, Sequence[Scope]], Plate], network: Network, scopes: Sequence[Scope]
) -> Iterator[Plate]:
    """A figure with a tall panel for each watch, in as many parts as it needs pages."""
    for part, first in enumerate(range(0, len(scopes), _PANELS_ON_A_PAGE), 1):
        drawn = draw(network, scopes[first : first + _PANELS_ON_A_PAGE])
        later = replace(drawn, name=f"{drawn.name}-{part}", title=f"{drawn.title}, continued")
        yield later if first else drawn


def _along_zone(axes: Any, network: Network, scope: Scope) -> None:
    sources = [network.table.sources[row] for row in network.cells.source[scope.cells]]
    ticks = range(0, len(sources), math.ceil(len(sources) / 5))
    wrap = textwrap.TextWrapper(12, break_long_words=False).fill
    labels = [f"{sources[n].id}\n{wrap(sources[n].place)}".strip() for n in ticks]
    axes.set_xticks(ticks, labels, fontsize=8)
    axes.set(title=scope.title, ylabel=error_scale(network.table.provenance.metric)[1])
    logarithmic(axes, "y")


def _rmse(network: Network, scope: Scope) -> Floats:
    scale, _ = error_scale(network.table.provenance.metric)
    return scale * network.cells.errors[scope.cells].by_buoy()


def _leading_buoys(network: Network, scope: Scope) -> list[int]:
    """A watch's timely buoys; if they are many, those that come nearest to being its best."""
    errors = _rmse(network, scope)
    nearest = (errors / errors.min(axis=1, keepdims=True)).min(axis=0)
    ranked = np.argsort(nearest, kind="stable")[:_MOST_BUOYS]
    return sorted(ranked[np.isfinite(nearest[ranked])].tolist())


def _by_buoy(network: Network, scopes: Sequence[Scope]) -> Plate:
    figure, grid = panels(len(scopes), 1, 2.9 * len(scopes))
    for scope, (axes,) in zip(scopes, grid, strict=True):
        for n, buoy in enumerate(_leading_buoys(network, scope)):
            style = {"marker": "os^Dv"[n % 5], "ms": 3.5, "lw": 0.8}
            axes.plot(_rmse(network, scope)[:, buoy], label=network.buoys[buoy].id, **style)
        _along_zone(axes, network, scope)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, labelspacing=0.2)
    caption = "The forecast error from each of the best buoys, wherever it is timely."
    return plate(figure, "rmse-by-buoy", "RMSE by source and buoy", caption)


def _best_two(network: Network, scopes: Sequence[Scope]) -> Plate:
    heights = network.table.arrays.get("site_height")
    ratios = [2, 1] if heights is not None else [1]
    figure, grid = panels(
        len(scopes), len(ratios), 0.6 + 2.4 * len(scopes), width_ratios=ratios, sharey="row"
    )
    for scope, row in zip(scopes, grid, strict=True):
        errors = np.pad(_rmse(network, scope), ((0, 0), (0, 1)), constant_values=np.inf)
        best, second = np.sort(errors)[:, :2].T
        row[0].plot(best, "o-", color=NAVY, ms=3.5, lw=1, label="best")
        row[0].plot(second, "s--", color=_SECOND, ms=3.5, lw=1, label="second best")
        _along_zone(row[0], network, scope)
        if heights is not None:
            x = 100 * heights[network.cells.source[scope.cells], network.cells.site[scope.cells]]
            row[1].plot(x, best, "o", color=NAVY, ms=3.5)
            row[1].plot(x, second, "s", color=_SECOND, ms=3.5)
            _fit_line(row[1], np.tile(x, 2), np.concatenate([best, second]))
            row[1].set(xlabel="Height at the site (cm)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    caption = "Where the two lines pinch, losing the best buoy costs little."
    return plate(figure, "best-two", "Best and second best", caption)


def log_correlation(x: Floats, y: Floats) -> tuple[float, float, float] | None:
    """The slope, intercept and correlation of log y against log x."""
    usable = np.isfinite(x) & np.isfinite(y) & (x > 0)
    log_x, log_y = np.log(x[usable], dtype=float), np.log(y[usable], dtype=float)
    if usable.sum() < 3 or not (np.ptp(log_x) and np.ptp(log_y)):
        return None
    slope, intercept = np.polyfit(log_x, log_y, 1)
    return float(slope), float(intercept), float(np.corrcoef(log_x, log_y)[0, 1])


def _fit_line(axes: Any, x: Floats, y: Floats) -> None:
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    if line := log_correlation(x, y):
        drawn = x[np.isfinite(y) & (x > 0)]
        ends = np.array([drawn.min(), drawn.max()])
        axes.plot(ends, np.exp(line[1]) * ends ** line[0], color="#111111", lw=1)
        fit = f"r = {line[2]:.2f}, slope {line[0]:.2f}".replace("-", "−")
        axes.set_title(f"{axes.get_title('left')}\n{fit}".strip())


def buoy_heights(network: Network, scope: Scope) -> Floats:
    """The wave heights at the buoys for one watch, as `[cell, buoy]` in centimetres."""
    heights = network.table.arrays["buoy_height"][network.cells.source[scope.cells]]
    return 100 * heights[:, network.members]


def _against_buoy_height(network: Network, scopes: Sequence[Scope]) -> Plate:
    figure, row = _side_by_side(scopes, 3.2)
    _, label = error_scale(network.table.provenance.metric)
    for scope, axes in zip(scopes, row, strict=True):
        x, y = buoy_heights(network, scope), _rmse(network, scope)
        rank = np.argsort(np.argsort(y, axis=1), axis=1)
        axes.plot(x[rank > 1], y[rank > 1], ".", color="#9aa0ab", ms=3.5)
        axes.plot(x[rank == 1], y[rank == 1], "s", color=_SECOND, ms=3.5)
        axes.plot(x[rank == 0], y[rank == 0], "o", color=NAVY, ms=3.5)
        _fit_line(axes, x.ravel(), y.ravel())
        axes.set(xlabel="Height at the buoy (cm)", ylabel=label)
    caption = "Each source and timely buoy. Circles are a source's best buoy, squares its second."
    return plate(figure, "buoy-height", "RMSE against height at the buoy", caption)


def _side_by_side(scopes: Sequence[Scope], height: float, mark: str = "") -> tuple[Any, list[Any]]:
    """A small panel for each watch, with its title."""
    rows = math.ceil(len(scopes) / 3)
    figure, grid = panels(rows, min(len(scopes), 3), height * rows)
    for axes, scope in zip_longest(grid.flat, scopes):
        axes.set(title=textwrap.fill(scope.title, 26) if scope else "", visible=bool(scope))
    if mark:
        figure.supxlabel(mark, color="#6a2fa0", weight="bold")
    return figure, list(grid.flat[: len(scopes)])


def _leave_out(network: Network, studies: Sequence[LeaveOut], mark: str) -> Plate:
    size, limits = studies[0].size, (network.settings.yellow, network.settings.red)
    figure, row = _side_by_side([study.scope for study in studies], 2.3, mark)
    edge = 1.8 * max(limits[1], *(s.ratios[np.isfinite(s.ratios)].max(initial=1) for s in studies))
    for study, axes in zip(studies, row, strict=True):
        shown = _leading_buoys(network, study.scope)
        for y, buoy in enumerate(shown):
            own = (study.lost == buoy).any(axis=1)
            for colour, marker in zip(COLOURS, "o^s", strict=True):
                ratios = np.unique(study.ratios[own & (study.colours == colour.rank)])
                axes.plot(ratios, np.full(len(ratios), y), marker, color=FILL[colour], ms=4.5)
                if np.isinf(ratios).any():
                    axes.plot(edge, y, ">", color=FILL[colour], ms=5.5)
        for limit in limits:
            axes.axvline(limit, color="#7a7f8c", ls=":", lw=1)
        axes.set_yticks(range(len(shown)), [network.buoys[buoy].id for buoy in shown])
        axes.set(xlabel="Ratio", xlim=(0.85, edge * 1.2), ylim=(len(shown) - 0.5, -0.5))
        logarithmic(axes, "x")
    caption = f"Every ratio with this buoy among the {size} lost. An arrow stands for ∞."
    if size == 1:
        caption = "The ratio when this buoy alone is lost. A buoy with no mark is down already."
    caption += " Marks have the watch's colour. The dotted lines are the thresholds of the ratio."
    return plate(figure, f"leave-{size}-out", f"Leave {size} out", caption)


def _shares(by_size: Sequence[Sequence[LeaveOut]], mark: str) -> Plate:
    figure, row = _side_by_side([study.scope for study in by_size[0]], 2.1, mark)
    names = [f"{studies[0].size} out" for studies in by_size]
    for axes, studies in zip(row, zip(*by_size, strict=True), strict=True):
        left = np.zeros(len(studies))
        for colour in COLOURS:
            shares = np.array([100 * study.shares[colour] for study in studies])
            name, ink = f"{MARKS[colour]} {colour}", "black" if colour == "yellow" else "white"
            bars = axes.barh(names, shares, left=left, fc=FILL[colour], ec="white", label=name)
            labels = [f"{MARKS[colour]}{share:.0f}" if share >= 15 else "" for share in shares]
            axes.bar_label(bars, labels, label_type="center", fontsize=8, color=ink)
            left += shares
        axes.set(xlabel="Per cent of cases", xlim=(0, 100), ylim=(len(studies) - 0.5, -0.5))
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return plate(figure, "shares", "Shares by colour", "Over all ways of losing that many buoys.")
