"""The verdict on one watch, and what the next failure would make of it."""

import math
from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Ints
from dartwatch.assessment.lateness import Lateness, lateness
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.rule import GREEN, RED, UNKNOWN, YELLOW
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import gap_of

BAND_SIGMAS = 2


@dataclass(frozen=True)
class NextFailure:
    """A watch's figures if this buoy were lost too. The delay needs a table with times."""

    buoy: str
    ratio: float
    status: Status
    uncovered: int
    delay_min: float | None = None
    ratio_status: Status | None = None  # the paper's colour


@dataclass(frozen=True)
class Watch:
    """How one site is covered against one zone. `source` is where the ratio is worst.

    The ratio is `math.inf` where a source has no timely buoy left. `delay_min` is the longest
    delay of a first reading in the zone, and `lead_min` the time from the first reading to the
    wave at the site, for `source`. They are `math.inf` and `-math.inf` if no working buoy sees the
    wave, and None if the table has no times. The shares are of the site's whole threat.
    """

    site: str
    zone: str
    site_name: str
    zone_name: str
    status: Status
    ratio: float
    source: str
    relies_on: str | None
    band: tuple[float, float] | None
    near_threshold: bool
    causes: tuple[str, ...]
    uncovered: tuple[str, ...]
    standing_gaps: tuple[str, ...]
    next_failures: tuple[NextFailure, ...]
    threat_share: float | None = None
    main: bool = True
    near: bool = False  # some of its sources are judged by the rule for near coasts
    delay_min: float | None = None
    lead_min: float | None = None
    source_place: str = ""
    red_share: float = 0.0
    yellow_share: float = 0.0
    named: bool = False  # the settings ask for it, whether or not it is main
    too_close: bool = False  # even the full network gives no warning of `source`
    ratio_status: Status | None = None  # the paper's colour
    late: Lateness | None = None  # the source behind the worst colour among its sources

    @property
    def key(self) -> str:
        """The site and zone, as `hilo/aleutians`."""
        return f"{self.site}/{self.zone}"

    @property
    def leads(self) -> bool:
        """Whether it is shown without `--all-watches`."""
        return self.main or self.named

    @property
    def harmful_failures(self) -> tuple[NextFailure, ...]:
        """The next failures that would make it worse."""
        return tuple(
            failure
            for failure in self.next_failures
            if (failure.ratio, failure.uncovered) > (self.ratio, len(self.uncovered))
            or failure.status.rank > max(self.status.rank, UNKNOWN)
            or (failure.delay_min or 0) > (self.delay_min or 0)
        )

    @property
    def deciding_buoys(self) -> frozenset[str]:
        """The buoys behind its ratio, and those whose failure would make it worse."""
        return frozenset((*self.causes, *(failure.buoy for failure in self.harmful_failures)))

    @property
    def urgency(self) -> tuple[int, float, float, int]:
        """A key that sorts watches from the mildest to the worst. Threat comes before the ratio."""
        at_stake = self.red_share + self.yellow_share / 2
        return self.status.rank, at_stake, self.ratio, len(self.uncovered)


def judge_watch(outage: Outage, scope: Scope) -> Watch:
    """Return the verdict on a watch. Its ratio is the largest over its zone's sources."""
    network, cells = outage.network, outage.network.cells[scope.cells]
    rule, sources = network.rule, [network.table.sources[row] for row in cells.source]
    ratios, colours = outage.ratios[scope.cells], outage.colours[scope.cells]
    readings, rungs = outage.readings[scope.cells], cells.errors.rungs(outage.is_down)
    delays = cells.delay_min(readings)
    leads = cells.warning_min - delays
    worst = int(np.lexsort([leads, -ratios])[0])  # of equal ratios, the least warned
    ratio, relies_on = float(ratios[worst]), network.buoy_id(cells.errors.buoy[rungs[worst]])
    band = _band(outage, scope, cells.errors.buoy[rungs]) if math.isfinite(ratio) else None
    is_late = cells.delay_colours(readings).max() == colours.max()
    late = lateness(network, outage.is_down, scope.cells, colours.max(), is_late)
    bad = np.flatnonzero((colours > GREEN) | (ratios == ratio) & (ratio > 1))
    causes = [*(late.causes if late and colours.any() else ())]
    for cell in bad[np.argsort(-ratios[bad], kind="stable")].tolist():
        causes += (network.buoys[buoy].id for buoy in cells.errors.passed(cell, rungs[cell]))
    has_rates = scope.threat_share is not None
    red_share, yellow_share = (has_rates * cells.threat @ (colours == c) for c in (RED, YELLOW))
    least_warning_min = network.settings.near_warning_time.total_seconds() / 60
    feared_ratio = outage.feared.ratios[scope.cells].max()
    return Watch(
        site=scope.site.id,
        zone=scope.zone.id,
        site_name=scope.site.name,
        zone_name=scope.zone.name,
        status=outage.status_of(scope),
        ratio=ratio,
        source=sources[worst].id,
        relies_on=relies_on,
        band=band,
        near_threshold=band is not None and len(set(rule.ratio_colours(np.array(band)))) > 1,
        causes=tuple(dict.fromkeys(causes)),
        uncovered=tuple(sources[cell].id for cell in np.flatnonzero(np.isinf(ratios))),
        standing_gaps=gap_of(network, scope).sources,
        next_failures=_next_failures(outage, scope),
        threat_share=scope.threat_share,
        main=scope.main,
        near=bool(cells.near.any()),
        delay_min=float(delays.max()) if network.has_times else None,
        lead_min=float(leads[worst]) if network.has_times else None,
        source_place=sources[worst].place,
        red_share=float(red_share),
        yellow_share=float(yellow_share),
        named=scope.named,
        too_close=bool(cells.near[worst] and cells.warning_min[worst] < least_warning_min),
        ratio_status=Status.of(*rule.ratio_colours(np.array([ratio, feared_ratio]))),
        late=late,
    )


def _band(outage: Outage, scope: Scope, best: Ints) -> tuple[float, float] | None:
    """Return how far sampling error could have moved a watch's ratio, with these `best` buoys."""
    network, cells, table = outage.network, outage.network.cells, outage.network.table
    if "rmse_se" not in table.arrays:
        return None
    usual = cells.errors.buoy[cells.errors[scope.cells].rungs(network.planned)]
    buoys = network.members[np.array([best, usual]).clip(max=len(network.buoys) - 1)]
    at = cells.source[scope.cells], buoys, cells.site[scope.cells]
    errors = np.nan_to_num(table.arrays["rmse_se"][at] / table.rmse[at])
    differs = (best != usual) & ~cells.cabled[scope.cells]
    factor, ratios = np.exp(BAND_SIGMAS * np.hypot(*errors) * differs), outage.ratios[scope.cells]
    return max(1.0, float((ratios / factor).max())), float((ratios * factor).max())


def _next_failures(outage: Outage, scope: Scope) -> tuple[NextFailure, ...]:
    """Return each working buoy that bears on a watch, the most harmful loss first."""
    network, after, now = outage.network, outage.watches_if_lost, outage.watches
    number = network.watch_number[scope.key]
    colours, ratios = after.colours[:, number], after.ratio[:, number]
    delays, uncovered = after.delay_min[:, number], after.uncovered[:, number]
    is_timely = np.isfinite(network.cells.errors[scope.cells].by_buoy().min(axis=0))
    bears = is_timely[outage.working] | (delays > now.delay_min[0, number])
    bears |= colours > now.colours[0, number]
    order = np.lexsort([-delays, -uncovered, -ratios, -colours])
    order = order[bears[order]]
    figures = ratios, colours, uncovered, delays, network.rule.ratio_colours(ratios)
    return tuple(
        NextFailure(
            buoy=network.buoys[outage.working[row]].id,
            ratio=ratio,
            status=Status.of(colour),
            uncovered=int(count),
            delay_min=delay if network.has_times else None,
            ratio_status=Status.of(by_ratio),
        )
        for row, ratio, colour, count, delay, by_ratio in zip(
            order.tolist(), *(each[order].tolist() for each in figures), strict=True
        )
    )
