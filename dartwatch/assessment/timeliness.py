"""Which buoys count for a source and a site: those that are early enough, and of some use."""

from datetime import timedelta

import numpy as np

from dartwatch.arrays import Bools, Floats
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.threat import has_rates
from dartwatch.errors import DartwatchError
from dartwatch.table.model import Table


def full_network(table: Table, settings: Settings) -> Bools:
    """Return which of a table's buoys are in the network when nothing is down."""
    retired, included = table.find_buoys(settings.retire), table.find_buoys(settings.include)
    if both := set(retired) & set(included):
        raise DartwatchError(f"buoy {min(both)} is both retired and included")
    members = [b.id not in retired and (not b.candidate or b.id in included) for b in table.buoys]
    return np.array(members, bool)


def reading_min(table: Table, settings: Settings) -> Floats | None:
    """Return when each buoy has its reading, after the earthquake, as `[source, buoy]`."""
    if not settings.wait_for_data:
        return table.arrays.get("buoy_arrival")
    peaks = table.arrays.get("buoy_peak")
    return None if peaks is None else peaks + table.provenance.minutes


def is_useful(table: Table) -> Bools:
    """Return where a buoy beats a forecast from the earthquake alone, as `[source, buoy, site]`.

    In a table without rates, as in the paper, every buoy that sees the wave is of use.
    """
    if not has_rates(table):
        return np.isfinite(table.rmse)
    no_buoy = table.arrays.get("seismic_rmse", np.full((1, 1), np.inf))
    return table.rmse < np.nan_to_num(no_buoy, nan=np.inf)[:, None, :]


class Timeliness:
    """Which buoys are `useful`, and which of those are timely and so count for a forecast.

    Both are `[source, buoy, site]`. A pair of a source and a site is `near` if no useful buoy of
    the full network is the warning time ahead. To compare two networks by one yardstick, pass the
    first one's `near` to the second.
    """

    def __init__(self, table: Table, settings: Settings, near: Bools | None = None) -> None:
        self.table, self.settings = table, settings
        self._reading = reading_min(table, settings) if "site_arrival" in table.arrays else None
        if self._reading is None and settings.wait_for_data:
            raise DartwatchError(f"wait_for_data needs first-peak times, which {table.name} lacks")
        self._members = full_network(table, settings)
        self.useful = is_useful(table)
        self.counts = self.useful & self._ahead_by(_warning_min(table, settings))
        if near is None:
            near = ~self.any_member(self.counts) & (settings.near_field and has_rates(table))
        self.near = near
        if near.any():
            self.counts |= self.useful & self._soon_enough_if_near() & near[:, None, :]

    def any_member(self, passes: Bools) -> Bools:
        """Return as `[source, site]` where some buoy of the full network passes a test."""
        return np.asarray(passes[:, self._members].any(axis=1))

    def covered_from_afar(self) -> Bools:
        """Return as `[source, site]` where some buoy is ahead by the default warning time."""
        is_ahead = self._ahead_by(_minutes(Settings.warning_time))
        return self.any_member(np.isfinite(self.table.rmse) & is_ahead)

    def rmse(self) -> Floats:
        """Return the table's RMSEs, infinite where a buoy does not count."""
        return np.where(self.counts, self.table.rmse, np.float32(np.inf))

    def _soon_enough_if_near(self) -> Bools:
        in_time = self._ahead_by(_minutes(self.settings.near_warning_time))
        if (reading := reading_min(self.table, self.settings)) is not None:
            in_time |= (reading <= _minutes(self.settings.near_window))[:, :, None]
        return in_time

    def _ahead_by(self, minutes: Floats | float) -> Bools:
        arrays, needed = self.table.arrays, np.asarray(minutes, np.float32)
        if "lead" in arrays and not self.settings.wait_for_data:
            return arrays["lead"] >= needed
        if self._reading is None:
            return np.ones(self.table.rmse.shape, bool)
        return self._reading[:, :, None] <= (arrays["site_arrival"] - needed)[:, None, :]


def _warning_min(table: Table, settings: Settings) -> Floats:
    own = {table.find_sites([s])[0]: time for s, time in settings.site_warning_times.items()}
    return np.array([_minutes(own.get(site.id, settings.warning_time)) for site in table.sites])


def _minutes(length: timedelta) -> float:
    return length / timedelta(minutes=1)
