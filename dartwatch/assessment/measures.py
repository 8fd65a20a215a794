"""The two figures that say how bad an outage is overall: the time lost, and the mean ratio.

Repairs, next failures, plans and cruises are ranked by one of them, which is `Network.measure`.
Each is a weighted mean of the cells' costs, so it can be taken over any coasts.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from dartwatch.arrays import Cells, Floats
from dartwatch.assessment.cells import CellSet
from dartwatch.assessment.ladder import ALL, Ladder

LEAST_GAIN = 0.001  # of the warning time, or of the mean ratio; less would not show


class Scored(Protocol):
    """A network, a coast, a repair or a failure. A figure is None if the table cannot give it."""

    @property
    def time_lost(self) -> float | None:
        """A share of the warning time."""

    @property
    def mean_ratio(self) -> float | None:
        """The mean of the paper's ratios."""


@dataclass(frozen=True)
class Score:
    """Both figures, and nothing else."""

    time_lost: float | None
    mean_ratio: float | None


class Measure(ABC):
    """One of the two figures, for a network's cells.

    `key` is its attribute on anything `Scored`, `name` its label, and `meaning` the label spelled
    out. `sizes` weigh a coast's cells. It `is_known` if the table has the columns it needs.
    """

    key: ClassVar[str]
    name: ClassVar[str]
    meaning: ClassVar[str]
    ladder: Ladder
    sizes: Floats

    def __init__(self, cells: CellSet, site_weights: Floats, is_known: bool) -> None:
        self.cells, self.site_weights, self.is_known = cells, site_weights, is_known
        self.ladder, self.sizes = self._ladder_and_sizes()
        self.site_sizes = np.bincount(cells.site, self.sizes, len(site_weights)).astype(float)

    @abstractmethod
    def _ladder_and_sizes(self) -> tuple[Ladder, Floats]: ...

    @abstractmethod
    def costs(self, values: Floats, cells: Cells = ALL) -> Floats:
        """Return what these values of the ladder cost in their cells. The full network's cost 0."""

    @abstractmethod
    def figure(self, mean_cost: Floats) -> Floats:
        """Return the figure that a mean of the costs stands for."""

    @abstractmethod
    def text(self, figure: float, precise: bool = False) -> str:
        """Return a figure as it is printed, with one more decimal if `precise`."""

    @abstractmethod
    def effect(self, before: float, after: float) -> str:
        """Return what a change in the figure means, as a clause for a reader new to the terms."""

    def sized_costs(self, values: Floats, cells: Cells) -> Floats:
        """Return each cell's part in its coast's sum. It is 0 if the figure is not known."""
        if not self.is_known:
            return np.zeros(values.shape)
        return self.sizes[cells] * self.costs(values, cells)

    def coast_weights(self, columns: Sequence[int]) -> Floats:
        """Return the weights that turn these coasts' sums into one mean cost."""
        weights, sizes = self.site_weights[columns], self.site_sizes[columns]
        if not weights @ sizes:  # coasts that the operator has weighted 0 still have their order
            weights = np.ones(len(columns))
        return np.asarray(weights / (weights @ sizes or 1))

    def cell_weights(self, columns: Sequence[int]) -> Floats:
        """Return each cell's weight in the mean cost of these coasts."""
        by_site = np.zeros(len(self.site_weights))
        by_site[columns] = self.coast_weights(columns)
        return np.asarray(by_site[self.cells.site] * self.sizes)

    def of(self, scored: Scored) -> float | None:
        """Return this figure of a network, a coast, a repair or a failure."""
        figure: float | None = getattr(scored, self.key)
        return figure

    def show(self, scored: Scored) -> str:
        """Return that figure as it is printed, or an empty string if it is not known."""
        return "" if (figure := self.of(scored)) is None else self.text(figure)

    def change(self, before: Scored, after: Scored, between: str = " → ") -> str:
        """Return `8.0% → 5.8%`. Close figures get another decimal, and equal ones stand once."""
        was, now = self.of(before), self.of(after)
        if was is None or now is None or self.text(was, True) == self.text(now, True):
            return self.show(before)
        precise = abs(now - was) < 2 * LEAST_GAIN or self.text(was) == self.text(now)
        return f"{self.text(was, precise)}{between}{self.text(now, precise)}"


class TimeLost(Measure):
    """The share of the warning time that is lost, weighted by each source's share of its part."""

    key, name, meaning = "time_lost", "time lost", "the share of warning time that is lost"

    def _ladder_and_sizes(self) -> tuple[Ladder, Floats]:
        return self.cells.readings, self.cells.share

    def costs(self, values: Floats, cells: Cells = ALL) -> Floats:
        """Return the share of the warning time that each reading loses."""
        return self.cells.share_lost(values, cells)

    def figure(self, mean_cost: Floats) -> Floats:
        """Return the mean itself, which rounding must not take past 1."""
        return np.minimum(mean_cost, 1)

    def text(self, figure: float, precise: bool = False) -> str:
        """Return `8.1%`. A new buoy can bring it below zero."""
        return f"{figure:z.{1 + precise}%}".replace("-", "−")

    def effect(self, before: float, after: float) -> str:
        """Return `coasts would gain 2.2% of their tsunami warning time`."""
        size = abs(round(after, 3) - round(before, 3))  # as the two figures are printed
        amount = f"{size:.1%}" if size else "less than 0.1%" if after != before else "none"
        way = "gain" if after < before else "lose"
        return f"coasts would {way} {amount} of their tsunami warning time"


class MeanRatio(Measure):
    """The geometric mean of the ratios, weighted by threat. A cap on each RMSE keeps it finite."""

    key, name, meaning = "mean_ratio", "mean ratio", "the mean of the error ratios"

    def _ladder_and_sizes(self) -> tuple[Ladder, Floats]:
        return self.cells.errors, self.cells.threat

    def costs(self, values: Floats, cells: Cells = ALL) -> Floats:
        """Return the log of the ratio that each RMSE gives."""
        return self.cells.log_ratios(values, cells)

    def figure(self, mean_cost: Floats) -> Floats:
        """Return the ratio whose log this is."""
        return np.exp(mean_cost)

    def text(self, figure: float, precise: bool = False) -> str:
        """Return `1.42`."""
        return f"{figure:.{2 + precise}f}"

    def effect(self, before: float, after: float) -> str:
        """Return `the error of simulated tsunami forecasts would fall by 14.8%`."""
        way = f"{'fall' if after < before else 'rise'} by {abs(after / before - 1):.1%}"
        return (
            f"the error of simulated tsunami forecasts would {way if after != before else 'stay'}"
        )
