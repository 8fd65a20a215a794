"""Generated tables with rates and times, and the colour rule worked out by brute force."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from hypothesis import strategies as st

from dartwatch.table.model import Sensor
from tests.support.tables import random_table

RANK = {"green": 0, "unknown": 1, "yellow": 2, "red": 3}


def rated_table(seed):
    table, rng = random_table(seed, sources=9, sites=3, zones=4), np.random.default_rng(seed)
    sources, buoys, sites = table.rmse.shape
    at_buoy = rng.choice([20.0, 60, 61, 100, 220, np.nan], (sources, buoys))
    at_site = rng.choice([15.0, 90, 130, 280, 600], (sources, sites))
    at_buoy[0, 0], at_site[0] = 20, 600
    rmse = np.where(np.isnan(at_buoy)[:, :, None], np.nan, table.rmse)
    rmse[0, 0] = 0.05
    arrays = {name: array for name, array in table.arrays.items() if name != "lead"} | {
        "rmse": rmse,
        "buoy_arrival": at_buoy,
        "buoy_peak": at_buoy + 10,
        "site_arrival": at_site,
        "rate": rng.uniform(5, 100, sources),
    }
    return replace(table, arrays={name: a.astype(np.float32) for name, a in arrays.items()})


def cabled_table(seed):
    """The first site has a cable. Delays fall on the rule's thresholds, and either side of them."""
    table, rng = rated_table(seed), np.random.default_rng(seed + 1)
    sources = len(table.sources)
    late = rng.choice([0, 0, 9, 10, 19, 20, 44, 90, 180], table.arrays["buoy_arrival"].shape)
    late[0, 0] = 0
    arrays = table.arrays | {
        "buoy_arrival": (table.arrays["buoy_arrival"] + late).astype(np.float32),
        "sensor_arrival": rng.choice([5, 70, 250, np.nan], (sources, 2)).astype(np.float32),
    }
    sensors = tuple(Sensor(kind, kind, kind, 0, 0, "Cableland") for kind in ("cable", "gauge"))
    sites = (replace(table.sites[0], country="Cableland"), *table.sites[1:])
    return replace(table, arrays=arrays, sensors=sensors, sites=sites)


RATED_TABLES = st.integers(0, 2**32).map(rated_table)
CABLED_TABLES = st.integers(0, 2**32).map(cabled_table)


def worst(colours):
    return max(colours, key=RANK.get, default="green")


def paper_colour(ratio):
    return "green" if ratio < 2 else "yellow" if ratio <= 4 else "red"


class BruteForce:
    """One coast, with a loop for each sentence of the method."""

    def __init__(self, table, site, warning_min=180):
        self.table, self.site, self.warning_min = table, site, warning_min
        self.sources, self.buoys = range(len(table.sources)), range(len(table.buoys))
        threats = [self.at("rate", s) * self.at("site_height", s, site) ** 2 for s in self.sources]
        self.shares = [threat / sum(threats) for threat in threats]
        self.is_near, self.useful = cache(self.is_near), cache(self.useful)
        self.covered = [s for s in self.sources if self.best(s) < math.inf]
        self.is_gap = sum(self.shares[source] for source in self.covered) < 0.5

    def at(self, name, *index):
        return float(self.table.arrays[name][index])

    def lead(self, source, buoy):
        return self.at("site_arrival", source, self.site) - self.at("buoy_arrival", source, buoy)

    def useful(self, source):
        no_buoy = self.at("seismic_rmse", source, self.site)
        return [b for b in self.buoys if self.at("rmse", source, b, self.site) < no_buoy]

    def is_near(self, source):
        return all(self.lead(source, b) < self.warning_min for b in self.useful(source))

    def timely(self, source, buoy):
        lead = self.lead(source, buoy)
        if self.is_near(source):
            return lead >= 30 or self.at("buoy_arrival", source, buoy) <= 60
        return lead >= self.warning_min

    def best(self, source, down=()):
        working = [b for b in self.useful(source) if f"b{b}" not in down and self.timely(source, b)]
        return min((self.at("rmse", source, b, self.site) for b in working), default=math.inf)

    def cable(self, source):
        if self.site != 0 or not self.table.sensors:
            return math.inf
        return np.nan_to_num(self.at("sensor_arrival", source, 0), nan=math.inf)

    def first(self, source, down=()):
        working = [buoy for buoy in self.useful(source) if f"b{buoy}" not in down]
        return min([self.cable(source), *(self.at("buoy_arrival", source, b) for b in working)])

    def delay(self, source, down):
        return self.first(source, down) - self.first(source)

    def warning(self, source):
        return self.at("site_arrival", source, self.site) - self.first(source)

    def ratio(self, source, down):
        if self.cable(source) <= self.first(source):
            return 1
        return self.best(source, down) / self.best(source)

    def weight(self, source):
        part = [s for s in self.sources if self.is_near(s) == self.is_near(source)]
        return self.shares[source] / max(sum(self.shares[s] for s in part), 0.25)

    def largest_share(self, sources):
        """The larger of the shares that these sources hold of the near and the distant threat."""
        parts = ([s for s in sources if self.is_near(s) == near] for near in (True, False))
        return max(sum(map(self.weight, part)) for part in parts)

    def late_colour(self, source, down):
        delay, warning = self.delay(source, down), self.warning(source)
        if delay >= 180 or (delay >= 20 and 10 * delay >= 4 * warning):
            return "red"
        return "yellow" if delay >= 90 or (delay >= 10 and 10 * delay >= 2 * warning) else "green"

    def colour(self, down, sources=None):
        """The coast's colour, if only these sources are harmed."""
        sources = [s for s in self.covered if sources is None or s in sources]
        red = [s for s in sources if self.late_colour(s, down) == "red"]
        late = [s for s in sources if self.late_colour(s, down) != "green"]
        poor = [s for s in sources if self.ratio(s, down) > 4]
        logs = sum(log * weight for log, weight in self.weighted_logs(down, sources))
        ratio = math.exp(logs / sum(self.shares[s] for s in self.covered))
        if self.largest_share(red) >= 0.1 or ratio > 4:
            return "red"
        is_yellow = max(self.largest_share(late), self.largest_share(poor)) >= 0.05 or ratio >= 2
        return "yellow" if is_yellow else "green"

    def colour_by_ratio(self, down):
        return paper_colour(self.worst_main_ratio(down))

    def worst_main_ratio(self, down):
        main = [s for s in self.covered if self.is_main(self.table.sources[s].zone)]
        return max((self.ratio(source, down) for source in main), default=1)

    def source_colour(self, source, down):
        by_ratio, of_coast = paper_colour(self.ratio(source, down)), brute_mean([self], down)
        counted = min(by_ratio, paper_colour(of_coast), key=RANK.get)
        return worst([self.late_colour(source, down), counted, *["yellow"] * (by_ratio == "red")])

    def scored(self, zone):
        return [source for source in self.zone(zone) if source in self.covered]

    def watch_colour(self, zone, down):
        own = worst(self.source_colour(source, down) for source in self.scored(zone))
        return min(own, self.colour(down), key=RANK.get)

    def is_main(self, zone):
        return self.largest_share(self.zone(zone)) >= 0.05

    def zone(self, zone):
        return [s for s in self.sources if self.table.sources[s].zone == zone]

    def watched_zones(self):
        """The main zones, and those whose waves are large beside any that is seen 3 h ahead."""
        heights = self.table.arrays["site_height"][:, self.site]
        far = [
            s
            for s in self.sources
            for b in self.buoys
            if self.lead(s, b) >= 180 and not math.isnan(self.at("rmse", s, b, self.site))
        ]
        return [
            zone.id
            for zone in self.table.zones
            if set(inside := self.zone(zone.id)) & set(self.covered)
            and (
                self.is_main(zone.id) or max(heights[inside]) >= 0.25 * max(heights[far], default=0)
            )
        ]

    def threat(self, down):
        split = dict.fromkeys(("green", "yellow", "red", "gap"), 0.0)
        for source in self.sources:
            colour = self.source_colour(source, down) if source in self.covered else "gap"
            split[colour] += self.shares[source]
        return split

    def weighted_logs(self, down, sources=None):
        """The log ratio and the weight of each covered source."""
        for source in self.covered if sources is None else sources:
            cap = self.at("seismic_rmse", source, self.site) / self.best(source)
            yield math.log(min(self.ratio(source, down), cap)), self.shares[source]

    def weighted_losses(self, down):
        for source in self.covered:
            lost = min(1, self.delay(source, down) / max(self.warning(source), 60))
            yield lost, self.weight(source)


def brute_coasts(table, warning_min=180):
    return {s.id: BruteForce(table, column, warning_min) for column, s in enumerate(table.sites)}


def brute_mean(coasts, down):
    logs, weights = zip(*(pair for c in coasts for pair in c.weighted_logs(down)), strict=True)
    return math.exp(np.average(logs, weights=weights))


def brute_time_lost(coasts, down):
    lost, weights = zip(*(pair for c in coasts for pair in c.weighted_losses(down)), strict=True)
    return np.average(lost, weights=weights)
