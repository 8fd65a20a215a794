"""Which zones are watched for which sites, and the cells that each watch is made of."""

from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.assessment.cells import CellSet, source_zones
from dartwatch.assessment.rule import shares_of_part
from dartwatch.assessment.threat import threat_shares, wave_heights
from dartwatch.assessment.timeliness import Timeliness
from dartwatch.table.model import NO_ZONE, Site, Zone


@dataclass(frozen=True)
class Scope:
    """One site and one zone, whose covered sources are the `cells`.

    `threat_share` is of the site's whole threat. `named` says that the settings ask for this very
    pair, or for zones that have no main watch.
    """

    site: Site
    zone: Zone
    cells: slice
    threat_share: float | None = None
    main: bool = True
    named: bool = False

    @property
    def key(self) -> tuple[str, str]:
        """The IDs of its site and its zone."""
        return self.site.id, self.zone.id

    @property
    def title(self) -> str:
        """`Aleutians → Hilo`, or `Hilo` in a table that has no zones."""
        return self.site.name if self.zone == NO_ZONE else f"{self.zone.name} → {self.site.name}"

    @property
    def leads(self) -> bool:
        """Whether it is shown without `--all-watches`."""
        return self.main or self.named


class Exposure:
    """How much each zone matters to each site. Most of its arrays are `[site, zone]`.

    A zone is `main` for a site if it holds `main_share` of the near or the distant threat. It
    `matters` if it is main or sends large waves. Without rates, each zone with large waves is both.
    """

    def __init__(self, timeliness: Timeliness, covered: Bools) -> None:
        table, settings = timeliness.table, timeliness.settings
        self._table, heights, self.threat = table, wave_heights(table), threat_shares(table)
        zones = source_zones(table)
        self.in_zone = {zone.id: zones == row for row, zone in enumerate(table.zones)}  # [source]
        self.is_gap: Bools = ~covered & (heights > 0)  # [source, site]
        self.has_cells, self.has_gaps = self._by_zone(covered) > 0, self._by_zone(self.is_gap) > 0
        # The bar ignores the warning time in the settings, so a shorter one drops no watch.
        bars = settings.watch_share * (heights * timeliness.covered_from_afar()).max(axis=0)
        largest = np.array(
            [heights[rows].max(axis=0, initial=0) for rows in self.in_zone.values()]
        ).T
        self.matters: Bools = largest >= bars[:, None]
        self.main, self._shares = np.ones_like(self.matters), None
        if self.threat is not None:
            of_part, near = shares_of_part(self.threat, timeliness.near), timeliness.near
            parts = np.maximum(self._by_zone(of_part * near), self._by_zone(of_part * ~near))
            self.main = parts >= settings.main_share
            self.matters |= self.main
            self._shares = self._by_zone(self.threat)

    def scopes(self, chosen: Bools, cells: CellSet, named: bool = False) -> tuple[Scope, ...]:
        """Return a scope for each chosen site and zone. `cells` are sorted by site, then zone."""
        sites, zones = np.nonzero(chosen)
        pairs, of_cells = sites * chosen.shape[1] + zones, cells.site * chosen.shape[1] + cells.zone
        starts, stops = (np.searchsorted(of_cells, pairs + n).tolist() for n in (0, 1))
        shares = [None] * len(pairs) if self._shares is None else self._shares[chosen].tolist()
        each = zip(sites, zones, starts, stops, shares, self.main[chosen].tolist(), strict=True)
        return tuple(
            Scope(self._table.sites[p], self._table.zones[z], slice(*ends), share, main, named)
            for p, z, *ends, share, main in each
        )

    def _by_zone(self, values: Bools | Floats) -> Floats:
        return np.array([values[rows].sum(axis=0) for rows in self.in_zone.values()]).T
