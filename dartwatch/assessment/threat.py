"""How much of a coast's tsunami threat comes from each source, and how that threat is covered."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.settings import Settings
from dartwatch.table.model import Table

THREAT_COLOURS = ("green", "yellow", "red", "gap")
MOSTLY = 0.5


@dataclass(frozen=True)
class Threat:
    """A site's threat, split by the colour of each source. The first four shares sum to 1.

    `gap` is what even the full network cannot cover. `unknown` is the part of `green` that rests
    on buoys whose state is unknown.
    """

    green: float
    yellow: float
    red: float
    gap: float
    unknown: float = 0.0

    @property
    def mostly_gap(self) -> bool:
        """Whether a green status would speak for less than half of the threat."""
        return self.gap > MOSTLY


def threat_shares(table: Table) -> Floats | None:
    """Return each source's share of each site's threat, as `[source, site]`. None without rates.

    A source's threat is its rate of earthquakes times the square of its wave height at the site.
    """
    if not has_rates(table):
        return None
    heights = np.nan_to_num(table.arrays["site_height"].astype(float))
    threat = np.nan_to_num(table.arrays["rate"])[:, None] * heights**2
    total = threat.sum(axis=0)
    return np.asarray(threat / np.where(total > 0, total, 1))


def site_weights(table: Table, settings: Settings) -> Floats:
    """Return each site's weight in the network's means."""
    given = {table.find_sites([name])[0]: w for name, w in settings.site_weights.items()}
    return np.array([given.get(site.id, 1.0) for site in table.sites])


def has_times(table: Table) -> bool:
    """Return whether a table says when waves arrive, or at least how long before the sites."""
    return "lead" in table.arrays or {"buoy_arrival", "site_arrival"} <= table.arrays.keys()


def has_rates(table: Table) -> bool:
    """Return whether a table says how often each source breaks, and how large its waves are."""
    return {"rate", "site_height"} <= table.arrays.keys()


@lru_cache(maxsize=1)  # it reads the whole table, and every narrowed network asks
def has_seismic_errors(table: Table) -> bool:
    """Return whether a table has the error of a forecast with no buoy, wherever it has a buoy's."""
    seismic = table.arrays.get("seismic_rmse")
    if seismic is None:
        return False
    return not (np.isnan(seismic) & np.isfinite(table.rmse).any(axis=1)).any()


def wave_heights(table: Table) -> Floats:
    """Return the heights as `[source, site]`. Without them, every wave that arrives counts as 1."""
    if "site_height" in table.arrays:
        return np.nan_to_num(table.arrays["site_height"])
    return np.asarray(np.isfinite(table.rmse).any(axis=1), float)
