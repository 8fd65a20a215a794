"""What a search for new positions tries to lower, for the sources and sites that it is for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dartwatch.arrays import Floats, Ints
from dartwatch.assessment.cells import CellSet
from dartwatch.assessment.coverage import coverage_of
from dartwatch.assessment.measures import LEAST_GAIN, MeanRatio, TimeLost
from dartwatch.assessment.network import Network
from dartwatch.assessment.timeliness import Timeliness, is_useful, reading_min
from dartwatch.errors import DartwatchError
from dartwatch.table.model import ARRAYS, Buoy, Table

_UNSEEN_MIN = 360  # what a wave that reaches no buoy counts as
_LEAST_FACTOR, _LEAST_MINUTES = 1.005, 0.5


@dataclass(frozen=True)
class Goal:
    """`costs` gives `[cell, buoy]` for a table's buoys, of which the least counts in each cell.

    `gain` takes the cells' costs before and after. A gain under `least` is not worth a buoy.
    """

    costs: Callable[[Table], Floats]
    gain: Callable[[Floats, Floats], Floats]
    least: float

    def of_offers(self, working: Table, offers: Table, backup: bool) -> Floats:
        """Return what each offered buoy would gain, as the best in a cell or as its backup."""
        have = np.pad(self.costs(working), ((0, 0), (0, 2)), constant_values=np.inf)
        (best, second), offered = np.sort(have)[:, :2].T, self.costs(offers).T
        if backup:
            return self.gain(second, np.minimum(second, np.maximum(best, offered)))
        return self.gain(best, np.minimum(best, offered))


class PlannedArea:
    """The chosen sources and sites of today's network. They keep the weights of the whole table."""

    def __init__(self, today: Network) -> None:
        whole, settings = self._whole, self._whole_settings = today.table, today.settings
        sites = {scope.site.id for scope in (*today.watches, *today.blind_spots)}
        if not sites:
            raise DartwatchError(
                f"no site is watched for {settings.zones[0]}; name one with --site"
            )
        self._rows: Ints = np.flatnonzero([s.zone in settings.zones for s in whole.sources])
        self._columns: Ints = np.flatnonzero([site.id in sites for site in whole.sites])
        self.table = self.of(whole)
        times = {
            name: time
            for name, time in settings.site_warning_times.items()
            if whole.find_sites([name])[0] in sites
        }
        self._settings = replace(settings, site_warning_times=times)
        self._source, self._site = np.nonzero(np.isfinite(self.table.arrays["seismic_rmse"]))
        timeliness, at = (
            Timeliness(whole, settings),
            (self._rows[self._source], self._columns[self._site]),
        )
        self._near = timeliness.near[np.ix_(self._rows, self._columns)]
        self._cells = CellSet.of(timeliness, today.members, today.planned, *at)
        self._site_weights = today.measure.site_weights

    def of(self, table: Table) -> Table:
        """Return this part of a table with the same sources and sites as the whole."""
        return table.take(source=self._rows.tolist(), site=self._columns.tolist())

    def widened(self, table: Table, buoy: Buoy) -> Table:
        """Return a table of one buoy for this part as one for the whole, with no other waves."""
        whole, arrays = self._whole, dict(self._whole.arrays)
        sizes = {"source": len(whole.sources), "buoy": 1, "site": len(whole.sites)}
        where = {"source": self._rows, "buoy": np.zeros(1, int), "site": self._columns}
        for name in arrays:
            if "buoy" in (axes := ARRAYS[name][0]):
                arrays[name] = np.full([sizes[axis] for axis in axes], np.nan, np.float32)
                arrays[name][np.ix_(*(where[axis] for axis in axes))] = table.arrays[name]
        return replace(whole, buoys=(buoy,), arrays=arrays)

    def errors(self) -> Goal:
        """Return the goal of the smallest error: the factor by which the mean RMSE falls."""
        measure = MeanRatio(self._cells, self._site_weights, is_known=True)
        weights = measure.cell_weights(self._columns.tolist())

        def gain(before: Floats, after: Floats) -> Floats:
            return np.exp((measure.costs(before) - measure.costs(after)) @ weights)

        return Goal(self._timely_rmse, gain, _LEAST_FACTOR)

    def time_lost(self) -> Goal:
        """Return the goal of the most warning time, in cells that some buoy covers."""
        cells, settings = self._cells, self._whole_settings
        measure = TimeLost(cells, self._site_weights, is_known=True)
        weights = measure.cell_weights(self._columns.tolist())
        covered, cable = np.isfinite(cells.full_error), cells.readings.value[cells.readings.bottom]

        def costs(table: Table) -> Floats:
            readings = reading_min(table, settings)
            assert readings is not None
            useful = is_useful(table)[self._source, :, self._site]
            counts = useful & (covered[:, None] | np.isfinite(self._timely_rmse(table)))
            return np.where(counts, readings[self._source], np.inf)

        def gain(before: Floats, after: Floats) -> Floats:
            # In a gap, a new buoy gains only what it is ahead of the full network.
            before = np.where(covered, before, np.minimum(before, cells.full_min))
            was, now = (measure.costs(np.minimum(t, cable)) for t in (before, after))
            return np.asarray(np.maximum(was - now, 0) @ weights)

        return Goal(costs, gain, LEAST_GAIN)

    def first_reading(self) -> Goal:
        """Return the goal of the soonest reading at sea: the minutes gained, on the mean."""
        chosen = {s.id: s for s in coverage_of(self._whole, self._whole_settings).sources}
        sources = [chosen.get(source.id) for source in self.table.sources]
        latest = np.array([min(s.cable_min, _UNSEEN_MIN) if s else 0 for s in sources])
        weights = np.array([s.threat_share or 0 if s else 0 for s in sources], float)
        if not weights.any():
            weights = np.array([s is not None for s in sources], float)

        def gain(before: Floats, after: Floats) -> Floats:
            sooner = np.minimum(before, latest) - np.minimum(after, latest)
            return np.asarray(sooner @ weights / weights.sum())

        def costs(table: Table) -> Floats:
            return np.nan_to_num(table.arrays["buoy_arrival"], nan=np.inf)

        return Goal(costs, gain, _LEAST_MINUTES)

    def _timely_rmse(self, table: Table) -> Floats:
        return Timeliness(table, self._settings, self._near).rmse()[self._source, :, self._site]
