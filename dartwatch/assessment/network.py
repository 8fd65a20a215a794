"""A table under settings, laid out for judging many outages quickly."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dartwatch.arrays import Bools, Cells, Floats, Ints
from dartwatch.assessment.cover import Cover
from dartwatch.assessment.limits import table_limits
from dartwatch.assessment.rule import GREEN, coast_colours, source_colours
from dartwatch.assessment.scopes import Scope, lay_out
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.stakes import Stakes
from dartwatch.assessment.threat import (
    MOSTLY,
    colours_by_time,
    has_times,
    threat_shares,
    weighs_by_threat,
)
from dartwatch.assessment.timeliness import Timeliness, full_network
from dartwatch.assessment.timing import ALL, Timing
from dartwatch.errors import DartwatchError
from dartwatch.table.model import Buoy, Table


@dataclass(frozen=True, eq=False)
class Colouring:
    """The colour of each watch, and of the site in each column of the table."""

    watches: Ints
    coasts: Ints


class Network:
    """The full network: its buoys, its watches, and the RMSE of each buoy in each cell.

    A cell is a site and a source that the full network covers. Each scope's cells lie side by side.

    A plan names candidates as `planned`. They join `buoys`, and what they cover joins the cells,
    but they are no part of the full network, against which everything is still judged.
    """

    def __init__(self, table: Table, settings: Settings, planned: Collection[str] = ()) -> None:
        self.table, self.settings = table, settings
        self.configured = settings  # as the user gave them; `including` leaves these unchanged
        self._last_extended: dict[frozenset[str], Network] = {}
        is_planned = np.array([buoy.id in planned for buoy in table.buoys], bool)
        self.members: Ints = np.flatnonzero(full_network(table, settings) | is_planned)
        if not len(self.members):
            raise DartwatchError(
                "no buoy is left in the network; `dartwatch plan --suggest 3` places the first "
                "ones, given --table and no --config"
            )
        self.buoys = tuple(table.buoys[i] for i in self.members)
        self.planned: Bools = is_planned[self.members]
        self.by_threat = weighs_by_threat(table, settings)
        self.by_time = colours_by_time(table, settings)
        self.sites = table.choose_sites(settings.sites, settings.countries)  # none means all
        self.threat = threat_shares(table)  # [source, site]
        timeliness = Timeliness(table, settings)
        near = timeliness.near_pairs()
        counts = timeliness.counts(near)
        covered = np.asarray(counts[:, self.members].any(axis=1))
        self.watches, self.blind_spots, self.cell_source, self.cell_site = lay_out(
            table, settings, covered, timeliness
        )
        if not self.watches:
            raise DartwatchError(
                "nothing is watched: no buoy is timely for these sites and zones, or their waves "
                "are small there; name both a site and a zone, or shorten the warning time"
            )
        cells = self.cell_source, self.cell_site
        of_cells = self.cell_source, slice(None), self.cell_site
        self.rmse: Floats = table.rmse[of_cells].take(self.members, axis=1)  # [cell, buoy]
        self.rmse[~counts[of_cells].take(self.members, axis=1)] = np.inf
        del timeliness, counts  # each is as large as the table, and so is what `Timing` makes next
        self.full_cover = Cover.of(self.rmse, self.planned)
        self.full: Floats = self.full_cover.best
        self.cell_near: Bools = near[cells]
        self.cell_threat = None if self.threat is None else self.threat[cells]
        self.timing = self.stakes = None
        if has_times(table):
            self.timing = Timing(table, settings, self.members, *cells, self.planned)
        if self.by_time and self.threat is not None:
            self.stakes = Stakes.over(table, settings, self.threat, near, *cells)
        zones = {zone.id: number for number, zone in enumerate(table.zones)}
        self.source_zone: Ints = np.array([zones[source.zone] for source in table.sources])
        self.cell_zone: Ints = self.source_zone[self.cell_source]
        self.source_ids = np.array([source.id for source in table.sources])[self.cell_source]
        self.site_column = {site.id: column for column, site in enumerate(table.sites)}
        self.watch_number = {scope.key: number for number, scope in enumerate(self.watches)}
        self._watch_site = self.cell_site[[scope.cells.start for scope in self.watches]]
        self._cell_watch = np.full(len(self.rmse), len(self.watches))  # past the last, if in none
        for number, scope in enumerate(self.watches):
            self._cell_watch[scope.cells] = number

    def including(self, ids: Iterable[str]) -> "Network":
        """Return this network with the candidates among `ids`, as if its settings included them."""
        added = self.candidates.intersection(ids)
        if not added:
            return self
        extended = self._last_extended.get(added)
        if extended is None:
            include = (*self.settings.include, *sorted(added))
            extended = Network(self.table, replace(self.settings, include=include))
            extended.configured = self.configured
            self._last_extended = {added: extended}
        return extended

    def ratios(self, best: Floats, cells: Cells = ALL) -> Floats:
        """The paper's ratio in each cell: the best RMSE now, over the best in the full network."""
        full = self.full[cells]
        has_cover = np.isfinite(full)  # a cell that only a planned buoy covers has nothing to lose
        return np.divide(best, full, out=np.ones(best.shape), where=has_cover, dtype=float)

    def colours(
        self, cells: Cells, best: Floats | None = None, reading: Floats | None = None
    ) -> Ints:
        """The cells' colours with this best RMSE and this first reading, or else the full ones."""
        ratios = self.ratios(self.full[cells] if best is None else best, cells)
        if not (self.by_time and self.timing):
            return source_colours(self.settings, ratios)
        timing = self.timing
        ratios = np.where(timing.cable_is_first[cells], 1, ratios)
        delay_min = timing.delay_min(timing.full[cells] if reading is None else reading, cells)
        return source_colours(self.settings, ratios, delay_min, timing.warning_min[cells])

    def errors_alone(self, cells: Cells) -> Floats:
        """The RMSE as `[buoy, cell]` if one buoy alone worked, and in the last row if none did."""
        return np.vstack([self.rmse[cells].T, np.full_like(self.full[cells], np.inf)])

    def colours_alone(self, cells: Cells) -> Ints:
        """The colours that those errors give, and those that the same rows of readings give.

        A cell's colour is the worse of the best that working buoys give it in each of the two.
        """
        assert self.timing
        by_error = self.colours(cells, best=self.errors_alone(cells))
        return np.array([by_error, self.colours(cells, reading=self.timing.alone(cells))])

    def colouring(self, colours: Ints, cells: Ints | None = None) -> Colouring:
        """What the cells' colours make of the watches and the coasts. Cells left out are green.

        By the ratio, a coast takes its worst leading watch. By time, a watch is no worse than its
        coast, unless it was asked for by site and zone.
        """
        coloured = np.flatnonzero(colours > GREEN)
        colours, cells = colours[coloured], coloured if cells is None else cells[coloured]
        watches = self.largest_by_watch(colours, cells)
        coasts: Ints = np.zeros(len(self.table.sites), np.int8)
        if self.stakes:
            coasts = coast_colours(*self.stakes.shares_by_colour(colours, cells))
            if not self.settings.names_pairs:
                return Colouring(np.minimum(watches, coasts[self._watch_site]), coasts)
        np.maximum.at(coasts, self._watch_site[self.sets_status], watches[self.sets_status])
        return Colouring(watches, coasts)

    def largest_by_watch(self, by_cell: NDArray[Any], cells: Cells = ALL) -> NDArray[Any]:
        """The largest value among each watch's cells, and 0 at least."""
        largest = np.zeros(len(self.watches) + 1, by_cell.dtype)
        np.maximum.at(largest, self._cell_watch[cells], by_cell)
        return largest[:-1]

    def cover(self, down: Collection[str]) -> Cover:
        """What covers each cell without these buoys."""
        if self.planned.any():
            return Cover.of(self.rmse, self.mask(down))
        return self.full_cover.without(self.rmse.__getitem__, self.mask(down))

    def mask(self, ids: Collection[str]) -> Bools:
        """Which of the network's buoys are among `ids`."""
        return np.array([buoy.id in ids for buoy in self.buoys])

    def find_buoys(self, typed: Collection[object] | str | int) -> tuple[str, ...]:
        """IDs as typed, each of which must be in the full network."""
        ids = self.table.find_buoys(typed)
        if spares := self.spares.intersection(ids):
            raise DartwatchError(
                f"buoy {min(spares)} is not part of the network: it is retired, "
                "or a candidate that was not seen reporting"
            )
        return ids

    def find_readable(self, typed: Collection[object] | str | int) -> tuple[str, ...]:
        """Return the IDs as typed, each of which must be in the network or a candidate."""
        ids = self.table.find_buoys(typed)
        if retired := (self.spares - self.candidates).intersection(ids):
            raise DartwatchError(f"buoy {min(retired)} is retired")
        return ids

    def owned_by(self, owner: str) -> frozenset[str]:
        """Return the IDs of an owner's buoys in the network. There must be some."""
        owned = self.table.owned_by(owner) - self.spares
        if not owned:
            raise DartwatchError(f"every buoy of {owner!r} is retired, or a candidate not in use")
        return owned

    @cached_property
    def spares(self) -> frozenset[str]:
        """The buoys that are in the table but not in the network."""
        return frozenset(b.id for b in self.table.buoys) - {b.id for b in self.buoys}

    @cached_property
    def candidates(self) -> frozenset[str]:
        """The spares that are not retired. Each joins the network while it reports."""
        return self.spares.difference(self.table.find_buoys(self.settings.retire))

    @cached_property
    def readable(self) -> tuple[Buoy, ...]:
        """The buoys that are read from the feeds: the network's own, and the candidates."""
        retired = self.spares - self.candidates
        return tuple(buoy for buoy in self.table.buoys if buoy.id not in retired)

    @cached_property
    def limits(self) -> tuple[str, ...]:
        """What cannot be done with this table."""
        return table_limits(self.table)

    @cached_property
    def in_reach(self) -> frozenset[str]:
        """The buoys that the wave of some selected source reaches."""
        sources = np.unique(self.cell_source)
        reached = np.isfinite(self.table.rmse[sources][:, self.members]).sum(axis=(0, 2)).tolist()
        return frozenset(buoy.id for buoy, seen in zip(self.buoys, reached, strict=True) if seen)

    @cached_property
    def leading(self) -> tuple[Scope, ...]:
        """The watches that statuses and headlines come from."""
        return tuple(scope for scope in self.watches if scope.leads)

    @cached_property
    def minor_sites(self) -> frozenset[str]:
        """The sites that the named zones hardly threaten. Their lesser watches set their status."""
        major = {scope.site.id for scope in (*self.watches, *self.blind_spots) if scope.leads}
        return frozenset(s.site.id for s in self.watches if self.settings.zones) - major

    @cached_property
    def sets_status(self) -> Bools:
        """Which watches count towards their site's status."""
        return np.array([s.leads or s.site.id in self.minor_sites for s in self.watches])

    @cached_property
    def chosen_threat(self) -> Floats:
        """The share of each site's threat that comes from the chosen zones. It needs rates."""
        assert self.threat is not None
        zones = self.table.find_zones(self.settings.zones)
        chosen = [not zones or source.zone in zones for source in self.table.sources]
        return np.asarray(self.threat[chosen].sum(axis=0))

    @cached_property
    def mostly_gap(self) -> Bools:
        """Which sites have most of that threat beyond even the full network. It needs rates."""
        covered = np.bincount(self.cell_site, self.cell_threat, len(self.table.sites))
        return np.asarray(self.chosen_threat - covered > MOSTLY * self.chosen_threat)

    def cells_at(self, column: int) -> slice:
        """The cells of the site in this column of the table."""
        return slice(*np.searchsorted(self.cell_site, [column, column + 1]).tolist())

    def cells_of(self, sites: Collection[str] = (), zones: Collection[str] = ()) -> Bools:
        """Which cells lie at these sites and in these zones. Naming none means all."""
        at_site = np.array([not sites or site.id in sites for site in self.table.sites])
        in_zone = np.array([not zones or source.zone in zones for source in self.table.sources])
        return np.asarray(at_site[self.cell_site] & in_zone[self.cell_source])

    def cells_in(self, scopes: Iterable[Scope]) -> Bools:
        """Which cells belong to these watches."""
        cells = np.zeros(len(self.rmse), bool)
        for scope in scopes:
            cells[scope.cells] = True
        return cells

    def relative_error(self, buoy: Ints, cells: slice) -> Floats | None:
        """The relative standard error of the RMSE that one buoy gives in each of these cells."""
        if "rmse_se" not in self.table.arrays:
            return None
        at = self.cell_source[cells], self.members[buoy[cells]], self.cell_site[cells]
        errors = self.table.arrays["rmse_se"][at] / self.table.rmse[at]
        return np.where(np.isfinite(errors), errors, 0)
