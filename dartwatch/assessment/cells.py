"""Cells: pairs of a source and a site, with what each buoy offers there, and what each weighs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Cells, Floats, Ints
from dartwatch.assessment import rule
from dartwatch.assessment.ladder import ALL, Ladder
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.threat import threat_shares, wave_heights
from dartwatch.assessment.timeliness import Timeliness, reading_min
from dartwatch.table.countries import is_in
from dartwatch.table.model import Table

_BLOCK = 8192  # cells
_LEAST_THREAT = 1e-20  # so that a site's weights never sum to zero
_NEVER = np.float32(np.inf)


@dataclass(frozen=True, eq=False)
class CellSet:
    """Each field has a value for each cell. `source`, `zone` and `site` are rows of the table.

    `errors` ranks the timely buoys by their RMSE. `readings` ranks the useful ones by when they
    read the wave, and ends at the first cabled sensor of the site's country. `full_error` and
    `full_min` are the best of each in the full network, and `no_buoy_error` is the seismic-only
    RMSE. `threat` is a share of the site's threat, and `share` is one of its near or distant part.
    """

    source: Ints
    zone: Ints
    site: Ints
    near: Bools
    threat: Floats
    share: Floats
    errors: Ladder
    full_error: Floats
    no_buoy_error: Floats
    readings: Ladder
    full_min: Floats
    cabled: Bools  # a cabled sensor reads first
    warning_min: Floats
    yellow_from_min: Floats
    red_from_min: Floats

    @classmethod
    def of(
        cls, timeliness: Timeliness, members: Ints, planned: Bools, source: Ints, site: Ints
    ) -> "CellSet":
        """Return the cells at these sources and sites, for the table's buoys `members`.

        Those of them that are `planned` are no part of the full network.
        """
        table, settings = timeliness.table, timeliness.settings
        errors = Ladder.of(_error_blocks(timeliness, members, source, site))
        at_site_min, cable_min = _times_at(table, settings, source, site)
        readings = Ladder.of(_reading_blocks(timeliness, members, source, site, cable_min))
        full_min = readings.best(planned)
        warning_min = at_site_min - full_min
        threat = _threat(table, source, site)
        no_buoy = table.arrays.get("seismic_rmse", np.full(threat.shape, np.nan))
        return cls(
            source=source,
            zone=source_zones(table)[source],
            site=site,
            near=timeliness.near[source, site],
            threat=np.fmax(threat[source, site], _LEAST_THREAT),
            share=rule.shares_of_part(threat, timeliness.near)[source, site],
            errors=errors,
            full_error=errors.best(planned),
            no_buoy_error=no_buoy[source, site],
            readings=readings,
            full_min=full_min,
            cabled=np.isfinite(cable_min) & (cable_min <= full_min) & has_clock(table, settings),
            warning_min=warning_min,
            yellow_from_min=rule.LATE_YELLOW.from_min(warning_min),
            red_from_min=rule.LATE_RED.from_min(warning_min),
        )

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, cells: Cells) -> "CellSet":
        return CellSet(**{name: field[cells] for name, field in vars(self).items()})

    def ratios(self, errors: Floats, cells: Cells = ALL) -> Floats:
        """Return the paper's ratio: the best RMSE now, over the best in the full network.

        It is 1 where a cabled sensor reads first, and where only a planned buoy gives any cover.
        """
        full = self.full_error[cells]
        can_change = np.isfinite(full) & ~self.cabled[cells]
        return np.divide(errors, full, out=np.ones(errors.shape), where=can_change, dtype=float)

    def log_ratios(self, errors: Floats, cells: Cells = ALL) -> Floats:
        """Return the log of the ratio, with each RMSE capped at the seismic-only one."""
        cap = self.no_buoy_error[cells]
        logs = np.log(
            np.minimum(errors, cap) / np.minimum(self.full_error[cells], cap), dtype=float
        )
        return np.asarray(logs * ~self.cabled[cells])

    def delay_min(self, readings: Floats, cells: Cells = ALL) -> Floats:
        """Return how much later these readings are than those of the full network."""
        full = self.full_min[cells]
        return np.subtract(readings, full, out=np.zeros_like(readings), where=np.isfinite(full))

    def share_lost(self, readings: Floats, cells: Cells = ALL) -> Floats:
        """Return the share of the warning time that is lost with these readings."""
        return rule.share_lost(self.delay_min(readings, cells), self.warning_min[cells])

    def delay_colours(self, readings: Floats, cells: Cells = ALL) -> Ints:
        """Return the colour that these readings give each source, by time alone."""
        limits = self.yellow_from_min[cells], self.red_from_min[cells]
        return rule.delay_colours(self.delay_min(readings, cells), *limits)


def source_zones(table: Table) -> Ints:
    """Return the row of each source's zone."""
    rows = {zone.id: row for row, zone in enumerate(table.zones)}
    return np.array([rows[source.zone] for source in table.sources])


def has_clock(table: Table, settings: Settings) -> bool:
    """Return whether readings are minutes after the earthquake. Lead times alone are not."""
    return reading_min(table, settings) is not None and "site_arrival" in table.arrays


def first_cable_min(table: Table, settings: Settings) -> Floats:
    """Return the first reading at a cabled sensor of the site's country, as `[source, site]`."""
    cables, arrivals = table.sensors_of("cable")
    first = np.full((len(table.sources), len(table.sites)), _NEVER)
    for country in {cable.country for cable in cables} - {""}:
        own = arrivals[:, [cable.country == country for cable in cables]]
        sites = [is_in(site.country, country) for site in table.sites]
        earliest = np.fmin.reduce(own, axis=1, initial=np.inf, keepdims=True)
        first[:, sites] = np.minimum(first[:, sites], earliest)
    return first + np.float32(table.provenance.minutes if settings.wait_for_data else 0)


def _threat(table: Table, source: Ints, site: Ints) -> Floats:
    """Return the threat as `[source, site]`. Without rates, these cells share it by wave height."""
    if (threat := threat_shares(table)) is not None:
        return threat
    heights = wave_heights(table).astype(float)
    totals = np.bincount(site, heights[source, site], len(table.sites))
    return np.asarray(heights / np.where(totals > 0, totals, 1))


def _times_at(table: Table, settings: Settings, source: Ints, site: Ints) -> tuple[Floats, Floats]:
    """Return when each cell's wave reaches its site, and when it is read if no buoy works.

    With lead times alone, each cell has its own clock, which is 0 at the site. With no times at
    all, every reading is at 0, so that nothing is ever late.
    """
    if has_clock(table, settings):
        cable_min = first_cable_min(table, settings)
        return table.arrays["site_arrival"][source, site], cable_min[source, site]
    zeros = np.zeros(len(source), np.float32)
    return zeros, zeros + _NEVER if "lead" in table.arrays else zeros


def _blocks(count: int) -> Iterator[slice]:
    return (slice(first, first + _BLOCK) for first in range(0, max(count, 1), _BLOCK))


def _error_blocks(
    timeliness: Timeliness, members: Ints, source: Ints, site: Ints
) -> Iterator[tuple[Floats, Floats]]:
    for block in _blocks(len(source)):
        at = source[block], ALL, site[block]
        errors = np.where(timeliness.counts[at], timeliness.table.rmse[at], _NEVER)
        yield errors[:, members], np.full(len(errors), _NEVER)


def _reading_blocks(
    timeliness: Timeliness, members: Ints, source: Ints, site: Ints, with_none: Floats
) -> Iterator[tuple[Floats, Floats]]:
    table, settings = timeliness.table, timeliness.settings
    by_source = reading_min(table, settings) if has_clock(table, settings) else None
    for block in _blocks(len(source)):
        at = source[block], ALL, site[block]
        times: Floats | np.float32 = _NEVER
        if by_source is not None:
            times = by_source[source[block]]
        elif "lead" in table.arrays:
            times = -table.arrays["lead"][at]
        counts = timeliness.useful[at] & ~np.isnan(times)
        yield np.where(counts, times, _NEVER)[:, members], with_none[block]
