"""The evaluator: from a batch of outages to each coast's colour, ratio and time lost.

Every colour in dartwatch comes from here. An outage is a row of `down[outage, buoy]`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Cells, Floats, Ints
from dartwatch.assessment.ladder import Tally, ranges
from dartwatch.assessment.measures import Measure, Score
from dartwatch.assessment.network import Network
from dartwatch.assessment.scopes import Scope

_FIGURES_AT_ONCE = 300_000  # outages × coasts, which bounds the memory that a large batch takes
_ENDLESS = 1e6  # stands for an infinite ratio, where two must be compared


@dataclass(frozen=True, eq=False)
class Standings:
    """How the coasts in these `columns` of the table stand. Each array is `[outage, coast]`.

    `colours` know nothing of unknown buoys or of gaps. `late_colours` are those of the test of time
    alone. `ratio` is the one that the rule tests. The sums are those of each measure's costs.
    """

    network: Network
    columns: Sequence[int]
    colours: Ints
    late_colours: Ints
    ratio: Floats
    time_lost_sums: Floats
    mean_ratio_sums: Floats

    @property
    def time_lost(self) -> Floats:
        """The share of each coast's warning time that is lost. It is 0 without rates and times."""
        return self.figures(self.network.time_lost)

    @property
    def harm(self) -> Floats:
        """Each coast's mean cost in the network's measure; without one, the log of its ratio."""
        if not self.network.measure.is_known:
            return np.log(np.clip(self.ratio, 1, _ENDLESS))
        return self.mean_costs(self.network.measure)

    def part(self, outages: Ints | slice, coasts: Sequence[int]) -> "Standings":
        """Return these standings for only the outages and the coasts at these places."""
        network, columns, *arrays = vars(self).values()
        kept = (array[outages][:, coasts] for array in arrays)
        return Standings(network, [columns[coast] for coast in coasts], *kept)

    def sums(self, measure: Measure) -> Floats:
        """Return each coast's sum of a measure's costs."""
        sums: Floats = getattr(self, f"{measure.key}_sums")
        return sums

    def mean_costs(self, measure: Measure) -> Floats:
        """Return each coast's mean cost in a measure. It is 0 for a coast with no cells."""
        sizes = measure.site_sizes[self.columns]
        return self.sums(measure) / np.where(sizes > 0, sizes, 1)

    def figures(self, measure: Measure) -> Floats:
        """Return each coast's time lost or mean ratio."""
        return measure.figure(self.mean_costs(measure))

    def overall_costs(self, measure: Measure) -> Floats:
        """Return the mean cost of all these coasts together, for each outage."""
        return self.sums(measure) @ measure.coast_weights(self.columns)

    def scores(self) -> list[Score]:
        """Return the time lost and the mean ratio of all these coasts together, for each outage."""
        each = (
            m.figure(self.overall_costs(m)).tolist() if m.is_known else [None] * len(self.colours)
            for m in (self.network.time_lost, self.network.mean_ratio)
        )
        return list(map(Score, *each))


def evaluate(network: Network, down: Bools, columns: Sequence[int] | None = None) -> Standings:
    """Return how the coasts stand in each outage: all the table's, or those in these columns."""
    columns = list(range(len(network.table.sites)) if columns is None else columns)
    evaluate_batch, size = (
        _evaluator(network, columns),
        max(1, _FIGURES_AT_ONCE // (len(columns) or 1)),
    )
    batches = [evaluate_batch(down[n : n + size]) for n in range(0, max(len(down), 1), size)]
    return Standings(network, columns, *map(np.concatenate, zip(*batches, strict=True)))


def _evaluator(
    network: Network, columns: list[int]
) -> Callable[[Bools], tuple[Ints | Floats, ...]]:
    """Return a function from a batch of outages to the arrays of its `Standings`."""
    rule, coasts = network.rule, len(columns)
    chosen, coast = _joined([network.cells_at(column) for column in columns])
    cells, decides = network.cells[chosen], network.decides[chosen]
    part = coast + coasts * cells.near
    late_weights, poor_weights = rule.late_weights(cells.share), rule.poor_weights(cells.share)

    def late_from(least_min: Floats) -> Tally:
        def share(readings: Floats, at: Cells) -> Floats:
            return np.where(cells.delay_min(readings, at) >= least_min[at], late_weights[at], 0)

        return Tally(share, part, 2 * coasts)

    def poor_share(errors: Floats, at: Cells) -> Floats:
        return np.where(rule.is_poor(cells.ratios(errors, at)), poor_weights[at], 0)

    def deciding_ratio(errors: Floats, at: Cells) -> Floats:
        return np.where(decides[at], cells.ratios(errors, at), 0)

    def costs_of(measure: Measure) -> Tally:
        return Tally(lambda values, at: measure.sized_costs(values, chosen[at]), coast, coasts)

    def by_worse_part(shares: Floats) -> Floats:
        return np.maximum(shares[:, :coasts], shares[:, coasts:])

    of_time = [late_from(cells.yellow_from_min), late_from(cells.red_from_min)]
    of_error = [Tally(poor_share, part, 2 * coasts), costs_of(network.mean_ratio)]
    if rule.takes_worst_source:
        of_error.append(Tally(deciding_ratio, coast, coasts, np.maximum))

    def evaluate_batch(down: Bools) -> tuple[Ints | Floats, ...]:
        lost, *late = cells.readings.tally(down, [costs_of(network.time_lost), *of_time])
        poor, logs, *worst = cells.errors.tally(down, of_error)
        if worst:
            ratio = np.where(worst[0] > 0, worst[0], 1)
        else:  # sources outside the named zones count as unharmed
            ratio = np.exp(logs / network.covered_threat[columns].clip(min=1e-30))
        by_time = rule.late_colours(*map(by_worse_part, late))
        colours = np.maximum(by_time, rule.error_colours(ratio, by_worse_part(poor)))
        return colours, by_time, ratio, lost, logs

    return evaluate_batch


@dataclass(frozen=True, eq=False)
class WatchStandings:
    """How some watches stand. Each array is `[outage, watch]`.

    `ratio` is the worst source's, and `delay_min` the longest. `uncovered` counts the sources that
    have no timely buoy left.
    """

    colours: Ints
    ratio: Floats
    delay_min: Floats
    uncovered: Floats


def evaluate_watches(coasts: Standings, down: Bools, scopes: Sequence[Scope]) -> WatchStandings:
    """Return how these watches stand in each outage, given how their `coasts` stand in them."""
    network, count = coasts.network, len(scopes)
    chosen, watch = _joined([scope.cells for scope in scopes])
    cells = network.cells[chosen]

    def largest(figure: Callable[[Floats, Cells], Floats]) -> Tally:
        return Tally(figure, watch, count, np.maximum)

    is_uncovered = Tally(lambda errors, at: 1.0 * np.isinf(cells.ratios(errors, at)), watch, count)
    late_colours = largest(lambda readings, at: 1.0 * cells.delay_colours(readings, at))
    ratio, uncovered = cells.errors.tally(down, [largest(cells.ratios), is_uncovered])
    delay_min, late = cells.readings.tally(down, [largest(cells.delay_min), late_colours])
    place = {column: n for n, column in enumerate(coasts.columns)}
    coast = [place[network.site_column[scope.site.id]] for scope in scopes]
    of_coasts = coasts.ratio[:, coast], coasts.colours[:, coast]
    colours = network.rule.watch_colours(ratio, late.astype(np.int8), *of_coasts)
    return WatchStandings(colours, ratio, delay_min, uncovered)


def _joined(runs: Sequence[slice]) -> tuple[Ints, Ints]:
    """Return the cells in these runs, and the place of each cell's run."""
    starts, stops = np.array([(run.start, run.stop) for run in runs], int).reshape(-1, 2).T
    places, cells = ranges(starts, stops - starts)
    return cells, places
