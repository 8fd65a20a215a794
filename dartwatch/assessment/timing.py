"""When a wave is first measured: how much later with outages, and what time is left."""

from dataclasses import replace

import numpy as np

from dartwatch.arrays import Bools, Cells, Floats, Ints
from dartwatch.assessment.cover import Cover
from dartwatch.assessment.rule import share_lost
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.threat import colours_by_time
from dartwatch.assessment.timeliness import is_useful, reading_min
from dartwatch.table.countries import is_in
from dartwatch.table.model import Table

ALL = slice(None)


class Timing:
    """When the buoys `members` read the wave in cells at these sources and sites.

    Under the rule of time only useful buoys count, and so do the cabled sensors of the site's own
    country. `full` is the first reading with no buoy down and none of those `planned`, and
    `warning_min` runs from then to the wave at the site.
    """

    def __init__(
        self,
        table: Table,
        settings: Settings,
        members: Ints,
        source: Ints,
        site: Ints,
        planned: Bools | None = None,
    ) -> None:
        readings, self._row = reading_min(table, settings), source
        self._counts = np.broadcast_to(True, (len(source), len(members)))
        self.cable: Floats = np.full(len(source), np.inf, np.float32)
        if readings is not None and "site_arrival" in table.arrays:
            self.at_site: Floats = table.arrays["site_arrival"][source, site]
            if colours_by_time(table, settings):
                self.cable = _first_cable_min(table, settings)[source, site]
        else:  # lead times alone, so each cell has its own clock, which is 0 at the site
            readings, self._row = -table.arrays["lead"][source, :, site], np.arange(len(source))
            self.at_site = np.zeros(len(source), np.float32)
        if colours_by_time(table, settings):
            self._counts = is_useful(table, settings)[source, :, site][:, members]
        self._readings = np.where(np.isnan(readings), np.float32(np.inf), readings)[:, members]
        self._with_all = Cover.of(self.readings())
        self.full: Floats = self.first(
            np.zeros(len(members), bool) if planned is None else planned
        ).best
        self.warning_min: Floats = self.at_site - self.full
        self.cable_is_first: Bools = np.isfinite(self.cable) & (self.cable <= self.full)

    def readings(self, cells: Cells = ALL) -> Floats:
        """Each buoy's time as `[cell, buoy]`, infinite where it sees no wave or does not count."""
        return np.where(self._counts[cells], self._readings[self._row[cells]], np.float32(np.inf))

    def alone(self, cells: Cells) -> Floats:
        """The reading as `[buoy, cell]` if one buoy alone worked. The last row is for none."""
        cable = self.cable[cells]
        return np.vstack([np.minimum(self.readings(cells).T, cable), cable])

    def first(self, down: Bools) -> Cover:
        """The first and the second working buoy. A cable's time stands where that is sooner."""
        buoys = self._with_all.without(self.readings, down)
        best, second = np.minimum(buoys.best, self.cable), np.minimum(buoys.second, self.cable)
        return replace(buoys, best=best, second=second)

    def delay_min(self, reading: Floats, cells: Cells = ALL) -> Floats:
        """How much later these readings are than the full network's. Cells are the last axis."""
        full = self.full[cells]
        return np.subtract(reading, full, out=np.zeros_like(reading), where=np.isfinite(full))

    def share_lost(self, reading: Floats, cells: Cells = ALL) -> Floats:
        """The share of the warning time that is lost with these readings."""
        return share_lost(self.delay_min(reading, cells), self.warning_min[cells])


def _first_cable_min(table: Table, settings: Settings) -> Floats:
    """`[source, site]`: the first reading at a cabled sensor of the site's country."""
    cables, arrivals = table.sensors_of("cable")
    first = np.full((len(table.sources), len(table.sites)), np.inf, np.float32)
    for country in {cable.country for cable in cables} - {""}:
        own = arrivals[:, [cable.country == country for cable in cables]]
        sites = [is_in(site.country, country) for site in table.sites]
        earliest = np.fmin.reduce(own, axis=1, initial=np.inf, keepdims=True)
        first[:, sites] = np.minimum(first[:, sites], earliest)
    return first + np.float32(table.provenance.minutes if settings.wait_for_data else 0)
