"""A table under settings: its buoys, its cells, its watches, its rule and its measure."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.cells import CellSet, has_clock, source_zones
from dartwatch.assessment.limits import table_limits
from dartwatch.assessment.measures import MeanRatio, Measure, TimeLost
from dartwatch.assessment.rule import Rule
from dartwatch.assessment.scopes import Exposure, Scope
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.threat import MOSTLY, has_rates, has_times, site_weights
from dartwatch.assessment.timeliness import Timeliness, full_network
from dartwatch.errors import DartwatchError
from dartwatch.table.model import Buoy, Table


@dataclass(frozen=True, eq=False)
class Layout:
    """What every choice of sites and zones shares: the buoys, and all the cells that they cover.

    `members` are the buoys' rows in the table. The cells are sorted by site, and then by zone.
    """

    members: Ints
    planned: Bools
    cells: CellSet
    exposure: Exposure

    @classmethod
    def of(cls, table: Table, settings: Settings, planned: Collection[str] = ()) -> "Layout":
        """Lay out a table.

        The `planned` candidates join the members, and what they cover joins the cells. They are no
        part of the full network, against which everything is still judged.
        """
        is_planned = np.array([buoy.id in planned for buoy in table.buoys], bool)
        members = np.flatnonzero(full_network(table, settings) | is_planned)
        timeliness = Timeliness(table, settings)
        covered = np.asarray(timeliness.counts[:, members].any(axis=1))
        by_zone = np.argsort(source_zones(table), kind="stable")
        sites, rows = map(np.ascontiguousarray, np.nonzero(covered[by_zone].T))
        exposure = Exposure(timeliness, covered)  # first, so that its scratch memory is free again
        cells = CellSet.of(timeliness, members, is_planned[members], by_zone[rows], sites)
        return cls(members, is_planned[members], cells, exposure)


class Network:
    """The full network, for the sites and zones that the settings choose.

    A cell is a site and a source that the network covers. `blind_spots` are the sites and zones
    that would be watched if they had a cell. `columns` are the chosen sites' rows in the table.
    Rankings go by the `measure`: the time lost if the table gives it, and else the mean ratio.
    """

    def __init__(self, table: Table, settings: Settings, layout: Layout | None = None) -> None:
        self.table, self.settings, self.rule = table, settings, Rule.of(table, settings)
        self.configured = settings  # as the user gave them; `including` leaves these unchanged
        self.sites = table.choose_sites(settings.sites, settings.countries)  # none means all
        self.site_column = {site.id: column for column, site in enumerate(table.sites)}
        self.has_times, self.has_clock = has_times(table), has_clock(table, settings)
        self.layout = layout or Layout.of(table, settings)
        self.members, self.planned = self.layout.members, self.layout.planned
        self.exposure, self.threat = self.layout.exposure, self.layout.exposure.threat
        self.buoys = tuple(table.buoys[row] for row in self.members)
        self._place = {buoy.id: place for place, buoy in enumerate(self.buoys)}
        self._choose_cells_and_watches()
        weights = site_weights(table, settings)
        has_buoys = not self.planned.all()  # without any, there is no time to lose
        has_time_lost = has_rates(table) and self.has_times and has_buoys
        self.time_lost = TimeLost(self.cells, weights, has_time_lost)
        self.mean_ratio = MeanRatio(
            self.cells, weights, not np.isnan(self.cells.no_buoy_error).any()
        )
        self.measure: Measure = self.time_lost if has_time_lost else self.mean_ratio
        self._last_extended: dict[frozenset[str], Network] = {}
        self._narrowed: dict[tuple[Sequence[str], ...], Network] = {}
        if layout is None:
            self.check()

    def _choose_cells_and_watches(self) -> None:
        table, settings, exposure = self.table, self.settings, self.exposure
        zones, named_sites = table.find_zones(settings.zones), set(self.sites)
        is_site = np.array([not named_sites or site.id in named_sites for site in table.sites])
        is_zone = np.array([not zones or zone.id in zones for zone in table.zones])
        matters = np.outer(is_site, is_zone) & (exposure.matters | settings.names_pairs)
        watched, blind = (
            matters & exposure.has_cells,
            matters & ~exposure.has_cells & exposure.has_gaps,
        )
        has_cells = watched.any(axis=1) if zones else is_site
        if zones and not named_sites:  # only the coasts to which those zones matter
            is_site = has_cells | (blind & exposure.main & has_rates(table)).any(axis=1)
        cells = self.layout.cells
        self.cells = cells[np.flatnonzero(has_cells[cells.site] & is_zone[cells.zone])]
        self.columns: list[int] = np.flatnonzero(is_site).tolist()
        named = settings.names_pairs or bool(zones and not (watched & exposure.main).any())
        self.watches = exposure.scopes(watched, self.cells, named)
        self.blind_spots = exposure.scopes(blind, self.cells)
        self.watch_number = {scope.key: number for number, scope in enumerate(self.watches)}

    def check(self) -> None:
        """Raise `DartwatchError` if there is nothing to judge."""
        if not self.buoys:
            raise DartwatchError(
                "no buoy is left in the network; `dartwatch plan --suggest 3` places the first "
                "ones, given --table and no --config"
            )
        if not self.watches:
            raise DartwatchError(
                "nothing is watched: no buoy is timely for these sites and zones, or their waves "
                "are small there; name both a site and a zone, or shorten the warning time"
            )
        if not self.measure.site_weights[self.cells.site].any():
            raise DartwatchError("site_weights leaves no weight on any selected site")

    def narrowed(self, sites: Collection[str] = (), zones: Collection[str] = ()) -> "Network":
        """Return this network as `--site` and `--zone` would choose it. It may watch nothing."""
        chosen = tuple(sorted(sites)), tuple(sorted(zones))
        if chosen not in self._narrowed:
            settings = replace(self.settings, zones=chosen[1] or self.settings.zones)
            if sites:
                settings = replace(settings, sites=chosen[0], countries=())
            self._narrowed[chosen] = Network(self.table, settings, self.layout)
        return self._narrowed[chosen]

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

    def mask(self, ids: Collection[str]) -> Bools:
        """Return which of the network's buoys are among `ids`."""
        return self.masks([ids]).reshape(-1)

    def masks(self, outages: Sequence[Collection[str]]) -> Bools:
        """Return these sets of IDs as a batch of outages, `[outage, buoy]`."""
        down = np.zeros((len(outages), len(self.buoys)), bool)
        for row, ids in zip(down, outages, strict=True):
            row[[self._place[buoy] for buoy in ids if buoy in self._place]] = True
        return down

    def buoy_id(self, place: int) -> str | None:
        """Return the ID of the buoy on a ladder's rung. The bottom rung has none."""
        return self.buoys[place].id if place < len(self.buoys) else None

    def find_buoys(self, typed: Collection[object] | str | int) -> tuple[str, ...]:
        """Return the IDs as typed, each of which must be in the full network."""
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
        sources = np.unique(self.cells.source)
        reached = np.isfinite(self.table.rmse[sources][:, self.members]).sum(axis=(0, 2)).tolist()
        return frozenset(buoy.id for buoy, seen in zip(self.buoys, reached, strict=True) if seen)

    @cached_property
    def leading(self) -> tuple[Scope, ...]:
        """The watches that are main, or were asked for."""
        return tuple(scope for scope in self.watches if scope.leads)

    @cached_property
    def minor_sites(self) -> frozenset[str]:
        """The sites that the named zones hardly threaten."""
        major = {scope.site.id for scope in (*self.watches, *self.blind_spots) if scope.leads}
        return frozenset(s.site.id for s in self.watches if self.settings.zones) - major

    @cached_property
    def decides(self) -> Bools:
        """The cells among which a coast has its worst source: those of its leading watches."""
        return self.cells_in(s for s in self.watches if s.leads or s.site.id in self.minor_sites)

    @cached_property
    def chosen_threat(self) -> Floats:
        """The share of each site's threat that comes from the chosen zones; 0 without rates."""
        if self.threat is None:
            return np.zeros(len(self.table.sites))
        zones = self.table.find_zones(self.settings.zones)
        chosen = [not zones or source.zone in zones for source in self.table.sources]
        return np.asarray(self.threat[chosen].sum(axis=0))

    @cached_property
    def covered_threat(self) -> Floats:
        """The share of each site's threat that is covered, from all zones."""
        cells = self.layout.cells
        return np.bincount(cells.site, cells.threat, len(self.table.sites)).astype(float)

    @cached_property
    def mostly_gap(self) -> Bools:
        """Which sites have most of their chosen threat beyond even the full network."""
        gaps = self.chosen_threat - self.mean_ratio.site_sizes
        return np.asarray(gaps > MOSTLY * self.chosen_threat)

    @cached_property
    def has_cells(self) -> Bools:
        """Which sites have some source covered."""
        return np.bincount(self.cells.site, minlength=len(self.table.sites)) > 0

    @cached_property
    def can_be_green(self) -> Bools:
        """Which sites are covered well enough that green would not mislead."""
        return self.has_cells & ~self.mostly_gap

    @cached_property
    def _first_cells(self) -> list[int]:
        return list(np.searchsorted(self.cells.site, range(len(self.table.sites) + 1)).tolist())

    def cells_at(self, column: int) -> slice:
        """Return the cells of the site in this column of the table."""
        return slice(self._first_cells[column], self._first_cells[column + 1])

    def cells_in(self, scopes: Iterable[Scope]) -> Bools:
        """Return which cells belong to these watches."""
        cells = np.zeros(len(self.cells), bool)
        for scope in scopes:
            cells[scope.cells] = True
        return cells
