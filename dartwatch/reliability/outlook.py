"""Each coast's chance of turning red, from many simulated courses of failures and repairs."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.gains import set_keys
from dartwatch.assessment.result import Report
from dartwatch.assessment.rule import RED, YELLOW
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.standings import evaluate
from dartwatch.observation.model import BuoyState
from dartwatch.reliability.chain import DRAWS
from dartwatch.reliability.scenario import Scenario

_TRIALS = 100  # simulated days on which each buoy in turn is tried both down and working
_AT_ONCE = 750  # outages; a larger batch takes more memory, and no less time
_LIKELY = 10, 90  # percentiles
_NOTABLE = 0.1  # of the most days that a buoy spares any coast


@dataclass(frozen=True)
class CoastChances:
    """The chances that a coast is red, or at least yellow, on the last day, or red on any day."""

    site: SiteStatus
    p_red: float
    p_yellow_or_red: float
    p_ever_red: float
    days_red: float


@dataclass(frozen=True)
class BuoyChances:
    """A buoy's chance of being down on the last day, and the days in red that it accounts for.

    `days_red` are those that all coasts together would be spared if it never failed; or, if it is
    down, if it were repaired at the start. `sites` are those coasts, the most spared first.
    """

    state: BuoyState
    p_down: float
    days_red: float
    sites: list[SiteStatus]


class Futures:
    """The simulated courses of a scenario. On each day, a draw is in `outages[rows[day, draw]]`."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        random = np.random.default_rng(scenario.seed)
        days = scenario.chain().simulate(scenario.chances_at_first(), random)
        met, rows = [yesterday := next(days)], [np.arange(DRAWS)]
        for today in days:
            changed = (today != yesterday).any(axis=1)
            rows.append(np.where(changed, rows[-1].max() + changed.cumsum(), rows[-1]))
            met.append(today[changed])
            yesterday = today
        outages = np.concatenate(met)
        _, first, distinct = np.unique(set_keys(outages), return_index=True, return_inverse=True)
        self.outages, self.rows = outages[first], distinct[np.array(rows)]
        self.colours, self.days_spared = cache(self._colours), cache(self._days_spared)

    def _colours(self, columns: tuple[int, ...]) -> Ints:
        """Return these coasts' colours in each of the distinct outages."""
        return self._evaluate(self.outages, columns)

    def _days_spared(self, columns: tuple[int, ...]) -> Floats:
        """Return the days in red `[buoy, coast]` that each buoy accounts for.

        Buoys are independent. So on each day that is the fall in the buoy's chance of being down,
        which is exact, times the chance that this buoy decides whether the coast is red.
        """
        scenario, buoys = self.scenario, self.outages.shape[1]
        chances = scenario.chain().chances_down(scenario.chances_at_first())
        if_repaired = scenario.chain(with_dates=False).chances_down(0)
        fall = chances - if_repaired * scenario.network.mask(scenario.down)
        days = ((np.arange(_TRIALS) + 0.5) * scenario.days / _TRIALS).astype(int)
        rows = self.rows[days, np.arange(_TRIALS)]
        flipped = self.outages[rows, None] ^ np.eye(buoys, dtype=bool)
        if_flipped = self._evaluate(flipped.reshape(-1, buoys), columns).reshape(_TRIALS, buoys, -1)
        decides = (if_flipped == RED) != (self.colours(columns)[rows, None] == RED)
        return np.asarray(scenario.days * (fall[days, :, None] * decides).mean(axis=0))

    def _evaluate(self, outages: Bools, columns: tuple[int, ...]) -> Ints:
        batches = np.split(outages, range(_AT_ONCE, len(outages), _AT_ONCE))
        network = self.scenario.network
        return np.concatenate([evaluate(network, batch, columns).colours for batch in batches])


_futures_of = lru_cache(maxsize=8)(Futures)  # a service is asked about one state again and again


class Outlook:
    """What is likely to happen to these `sites` of a report, or else to all of them."""

    def __init__(self, report: Report, scenario: Scenario, *sites: SiteStatus) -> None:
        self.report, self.scenario, self.sites = report, scenario, sites or report.assessment.sites
        self._futures = _futures_of(scenario)
        self._columns = tuple(report.network.site_column[site.site] for site in self.sites)
        self._colours = self._futures.colours(self._columns)
        self._is_major = [not site.minor for site in self.sites]  # only these are added up

    @cached_property
    def coasts(self) -> list[CoastChances]:
        """Each coast's chances, in the order of the sites."""
        red, rows = self._colours == RED, self._futures.rows
        days = sum((red[today] for today in rows[:-1]), np.zeros(red[rows[0]].shape, np.int16))
        last = red[rows[-1]]
        figures = last, self._colours[rows[-1]] >= YELLOW, last | (days > 0), days
        return list(map(CoastChances, self.sites, *(f.mean(axis=0).tolist() for f in figures)))

    @cached_property
    def buoys(self) -> list[BuoyChances]:
        """Each buoy's chances, in the network's order."""
        futures, found = self._futures, []
        p_down = futures.outages[futures.rows[-1]].mean(axis=0).tolist()
        spared = futures.days_spared(self._columns) * self._is_major
        for buoy, chance, days in zip(self.report.network.buoys, p_down, spared, strict=True):
            sites = [self.sites[n] for n in np.argsort(-days) if days[n] > _NOTABLE * days.max()]
            found.append(BuoyChances(self.report.buoys[buoy.id], chance, float(days.sum()), sites))
        return found

    @cached_property
    def red_coasts(self) -> list[tuple[float, int, int]]:
        """For each day, the mean number of red coasts, and the two ends of its likely range."""
        counts = (self._colours[:, self._is_major] == RED).sum(axis=1)[self._futures.rows]
        likely = np.percentile(counts, _LIKELY, axis=1, method="nearest")
        return list(zip(counts.mean(axis=1).tolist(), *likely.tolist(), strict=True))
