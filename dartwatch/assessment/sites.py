"""The verdict on each coast: its status, its threat by colour, and what nothing covers."""

from dataclasses import InitVar, dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.details import WithDetails
from dartwatch.assessment.lateness import Lateness, coast_lateness
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.remedies import CoastFailure, causes_of, failures_of
from dartwatch.assessment.rule import GREEN, RED, YELLOW
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.threat import Threat

_GAP_WORTH_LISTING = 0.01  # of a site's threat


class Shown(StrEnum):
    """What a coast is shown as: its colour, or that it is mostly a gap."""

    GREEN = "green"
    UNKNOWN = "unknown"
    GAP = "gap"
    YELLOW = "yellow"
    RED = "red"

    @classmethod
    def of(cls, status: Status, mostly_gap: bool) -> "Shown":
        """Return yellow and red as they are. Anything milder would mislead for a gap."""
        return cls.GAP if mostly_gap and status.rank < Status.YELLOW.rank else cls(status.value)


@dataclass(frozen=True)
class PartAtStake:
    """The shares of a coast's near threat, or of its distant one, that are yellow and red."""

    yellow: float
    red: float


@dataclass(frozen=True)
class AtStake:
    """The two parts of a coast's threat, which are warned of in different ways."""

    near: PartAtStake
    distant: PartAtStake


@dataclass(frozen=True)
class SiteStatus(WithDetails[tuple[Outage, int]]):
    """How one coast stands. The reasons and the next failures are worked out when first needed.

    A coast that is mostly a standing gap is unknown where it would be green. `ratio` is the one
    that its colour goes by. `time_lost` and `stakes` need a table with rates and times, and
    `threat` one with rates. If zones are named, the threat and the means are of those zones.
    """

    site: str
    name: str
    status: Status
    feared: Status  # its colour if every buoy whose state is unknown is down
    ratio: float
    mean_ratio: float | None
    time_lost: float | None
    lon: float | None
    lat: float | None
    country: str
    threat: Threat | None
    stakes: AtStake | None
    minor: bool  # the named zones hardly threaten it
    cabled: bool  # cabled sensors, which are assumed to work, read some of its waves first
    not_modelled: str
    context: InitVar[tuple[Outage, int]]  # the outage, and its column in the table

    @cached_property
    def late(self) -> Lateness | None:
        """The source behind its colour. None if it loses nothing."""
        outage, column = self._context
        return coast_lateness(outage.coasts, 0, column, outage.is_down)

    @cached_property
    def causes(self) -> tuple[str, ...]:
        """The down buoys behind its colour, from all zones, with the main cause first."""
        outage, column = self._context
        return causes_of(outage, column, self.late) if self.late else ()

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """The buoys in an unknown state that would give it a worse colour if they were down."""
        outage, column = self._context
        late = coast_lateness(outage.feared.coasts, 0, column, outage.feared.is_down)
        if late is None or self.feared.rank <= self.status.rank:
            return ()
        return tuple(b for b in causes_of(outage.feared, column, late) if b in outage.unknown)

    @cached_property
    def next_failures(self) -> list[CoastFailure]:
        """The failures that would harm it, the worst first."""
        outage, column = self._context
        return failures_of(outage, column, self.status)

    @property
    def next_failure(self) -> CoastFailure | None:
        """The one further failure that would harm it most."""
        return next(iter(self.next_failures), None)

    @property
    def minutes_lost(self) -> float | None:
        """The minutes of warning that are lost at the source behind its colour."""
        if self.time_lost is None:
            return None
        return self.late.minutes_lost if self.late else 0.0

    @property
    def urgency(self) -> tuple[float, ...]:
        """A key that sorts coasts from the mildest to the worst."""
        return self.status.rank, self.time_lost or 0, self.mean_ratio or 0, self.ratio

    @property
    def is_hurt(self) -> bool:
        """Whether outages have turned it yellow or red."""
        return self.status.rank >= Status.YELLOW.rank

    @property
    def mostly_gap(self) -> bool:
        """Whether most of its threat is beyond even the full network."""
        return self.threat is not None and self.threat.mostly_gap

    @property
    def shown(self) -> Shown:
        """The one state that every page, message and map gives this coast."""
        return Shown.of(self.status, self.mostly_gap and self.feared is Status.GREEN)


@dataclass(frozen=True)
class Gap:
    """Sources that matter to a site, and that even the full network cannot cover in time."""

    site: str
    zone: str
    site_name: str
    zone_name: str
    sources: tuple[str, ...]
    threat_share: float | None = None

    @property
    def matters(self) -> bool:
        """Whether it holds enough of the site's threat to be listed, as far as is known."""
        return self.threat_share is None or self.threat_share >= _GAP_WORTH_LISTING


def judge_sites(outage: Outage) -> tuple[SiteStatus, ...]:
    """Return the verdict on each site that the settings select."""
    network, coasts, count = outage.network, outage.coasts, len(outage.network.table.sites)
    threats = threat_by_colour(outage, slice(None), network.cells.site, network.chosen_threat)
    lost, means = (coasts.figures(m)[0].tolist() for m in (network.time_lost, network.mean_ratio))
    cabled = np.bincount(network.cells.site, network.cells.cabled, count) > 0
    stakes, has_time_lost, sites = _stakes(outage), network.time_lost.is_known, []
    for column in network.columns:
        site, status = network.table.sites[column], outage.coast_status(column)
        if status is Status.GREEN and not network.can_be_green[column]:
            status = Status.UNKNOWN
        has_mean = network.mean_ratio.is_known and network.has_cells[column]
        sites.append(
            SiteStatus(
                site=site.id,
                name=site.name,
                status=status,
                feared=outage.feared_status(column),
                ratio=float(coasts.ratio[0, column]),
                mean_ratio=means[column] if has_mean else None,
                time_lost=lost[column] if has_time_lost else None,
                lon=site.lon,
                lat=site.lat,
                country=site.country,
                threat=threats.get(column),
                stakes=stakes[column] if has_time_lost else None,
                minor=site.id in network.minor_sites,
                cabled=bool(cabled[column]),
                not_modelled=site.not_modelled,
                context=(outage, column),
            )
        )
    return tuple(sites)


def _stakes(outage: Outage) -> list[AtStake]:
    """Return what is at stake for each of the table's sites."""
    cells, count = outage.network.cells, len(outage.network.table.sites)
    part = 2 * cells.site + ~cells.near
    each = [
        np.bincount(part, cells.share * (outage.colours == c), 2 * count) for c in (YELLOW, RED)
    ]
    shares = np.minimum(np.column_stack(each), 1.0).reshape(count, 2, 2).tolist()
    return [AtStake(PartAtStake(*near), PartAtStake(*distant)) for near, distant in shares]


def gap_of(network: Network, scope: Scope) -> Gap:
    """Return the sources of a site and a zone that the full network cannot cover, if any."""
    column, table, threat = network.site_column[scope.site.id], network.table, network.threat
    exposure = network.exposure
    rows = np.flatnonzero(exposure.is_gap[:, column] & exposure.in_zone[scope.zone.id])
    share = None if threat is None else float(threat[rows, column].sum())
    sources = tuple(table.sources[row].id for row in rows)
    return Gap(*scope.key, scope.site.name, scope.zone.name, sources, share)


def standing_gaps(network: Network) -> tuple[Gap, ...]:
    """Return every watch and blind spot with sources that the full network cannot cover."""
    gaps = (gap_of(network, scope) for scope in (*network.watches, *network.blind_spots))
    return tuple(gap for gap in gaps if gap.sources)


def threat_by_colour(
    outage: Outage, cells: slice, group: Ints, totals: Floats
) -> dict[int, Threat]:
    """Return the threat in `cells` by each cell's `group`. What they leave of `totals` is a gap."""
    threat, group = outage.network.cells.threat[cells], group[cells]

    def share(of_colour: Bools) -> Floats:
        return np.bincount(group, threat * of_colour[cells], len(totals)).astype(float)

    green, yellow, red = (share(outage.colours == colour) for colour in (GREEN, YELLOW, RED))
    unknown = share((outage.colours == GREEN) & (outage.feared.colours > GREEN))
    gap = np.maximum(totals - green - yellow - red, 0)
    shares = np.column_stack([green, yellow, red, gap, unknown])
    return {n: Threat(*(shares[n] / totals[n]).tolist()) for n in np.flatnonzero(totals).tolist()}
