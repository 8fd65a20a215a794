"""The failures and repairs that the record holds, as rates for the outlook."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dartwatch.assessment.network import Network
from dartwatch.history.availability import WORKING
from dartwatch.history.past import Past
from dartwatch.history.spans import DAY, Span
from dartwatch.reliability.rates import YEAR_DAYS, Rates, rates_of


@dataclass
class SeenRates:
    """One owner's failures and repairs, and the years in which each could have been seen."""

    failures: int = 0
    repairs: int = 0
    years_working: float = 0
    years_down: float = 0

    @property
    def per_year(self) -> dict[str, float]:
        """The rates that can be formed, under the config's keys."""
        both = {
            "failures_per_year": (self.failures, self.years_working),
            "repairs_per_year": (self.repairs, self.years_down),
        }
        return {key: float(f"{count / years:.2g}") for key, (count, years) in both.items() if years}


def seen_rates(past: Past, network: Network) -> dict[str, SeenRates]:
    """Return what was seen of each owner's buoys.

    A change during a gap in the record is left out, as the gap's time is. Time down is weighted by
    the season, so that one summer's repairs do not pass for the whole year's pace.
    """
    seen: dict[str, SeenRates] = defaultdict(SeenRates)
    recorded = set(past.subjects("buoy"))
    for buoy, rates in zip(network.readable, rates_of(network, network.readable), strict=True):
        if not (buoy.owner and buoy.id in recorded):
            continue
        own, spans = seen[buoy.owner], past.spans("buoy", buoy.id)
        own.years_working += sum(span.days for span in spans if span.state in WORKING) / YEAR_DAYS
        own.years_down += sum(_seasonal_years(s, rates) for s in spans if s.state == "down")
        for was, now in pairwise(spans):
            own.failures += was.state in WORKING and now.state == "down"
            own.repairs += was.state == "down" and now.state in WORKING
    return dict(sorted(seen.items()))


def _seasonal_years(span: Span, rates: Rates) -> float:
    months = [(span.start + day * DAY).month - 1 for day in range(int(span.days) + 1)]
    return span.days / YEAR_DAYS * float(np.take(rates.by_month, months).mean())
