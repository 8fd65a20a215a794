"""How often each buoy fails and is repaired: the shipped rates, and the operator's own."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dartwatch.assessment.network import Network
from dartwatch.table.model import Buoy

SHIPPED = Path(__file__).with_name("rates.toml")
YEAR_DAYS = 365.25


@dataclass(frozen=True)
class Rates:
    """Failures for each year of work, and repairs for each year of outage.

    They hold for an `owner`'s buoys, or for any if that is empty, and only `north_of` a latitude
    if one is given. `season` has the relative rate of repairs in each month, from January on.
    """

    failures_per_year: float
    repairs_per_year: float
    season: tuple[float, ...] = (1.0,) * 12
    owner: str = ""
    north_of: float | None = None

    def hold_for(self, buoy: Buoy) -> bool:
        """Return whether the buoy has this owner and lies at these latitudes."""
        is_there = self.north_of is None or (buoy.lat or 0) > self.north_of
        return is_there and (not self.owner or buoy.belongs_to(self.owner))

    @property
    def by_month(self) -> list[float]:
        """The season, scaled so that its mean is 1."""
        return [12 * weight / sum(self.season) for weight in self.season]


def shipped_rates() -> list[Rates]:
    """Return the rates that were fitted to real outages, the most specific first."""
    entries = tomllib.loads(SHIPPED.read_text("utf-8"))["rates"]
    return [Rates(**entry | {"season": tuple(entry["season"])}) for entry in entries]


def rates_of(network: Network, buoys: Sequence[Buoy] = ()) -> tuple[Rates, ...]:
    """Return the rates of these buoys, or of the network's. Its settings replace shipped ones."""
    shipped, buoys = shipped_rates(), buoys or network.buoys
    rates = {buoy.id: next(each for each in shipped if each.hold_for(buoy)) for buoy in buoys}
    for owner, own in network.settings.rates.items():
        owned = network.table.owned_by(owner)
        for buoy in (buoy for buoy in buoys if buoy.id in owned):
            rates[buoy.id] = replace(rates[buoy.id], owner=buoy.owner, **own)
    return tuple(rates.values())
