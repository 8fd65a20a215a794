"""What is so at one poll, for all receivers: the buoys, the timers, the silences and each coast."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from dartwatch.alerts.harm import Harm
from dartwatch.alerts.routing import Subscription
from dartwatch.alerts.silences import Silence, muted_by_zone
from dartwatch.alerts.timers import Timers
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import Report
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.standings import Standings, evaluate

Buoys = frozenset[str]
_ROUNDING = 1e-6


class Outages:
    """Judges outages of one network. Each is evaluated once, for all coasts together."""

    def __init__(self, network: Network, whole: Network) -> None:
        self._network = network
        self._sizes = whole.time_lost.site_sizes  # so that the times lost in two zones add up
        self._plain: dict[Buoys, Standings] = {}
        self._flipped: dict[Buoys, Standings] = {}

    def harm(self, site: str, down: Buoys) -> Harm:
        """Return the harm to a coast while these buoys are down."""
        if down not in self._plain:
            self._plain[down] = evaluate(self._network, self._network.mask(down)[None])
        return self._harms(self._plain[down], site)[0]

    def flipped(self, site: str, down: Buoys) -> dict[str, Harm]:
        """Return, for each buoy, the harm to a coast if that buoy alone failed or came back."""
        buoys = self._network.buoys
        if down not in self._flipped:
            each = self._network.mask(down) ^ np.eye(len(buoys), dtype=bool)
            self._flipped[down] = evaluate(self._network, each)
        harms = self._harms(self._flipped[down], site)
        return {buoy.id: harm for buoy, harm in zip(buoys, harms, strict=True)}

    def _harms(self, standings: Standings, site: str) -> list[Harm]:
        column = self._network.site_column[site]
        statuses = map(Status.of, standings.colours[:, column].tolist())
        time_lost = standings.time_lost_sums[:, column] / (self._sizes[column] or 1)
        return list(map(Harm, statuses, standings.ratio[:, column].tolist(), time_lost.tolist()))


@dataclass(frozen=True, eq=False)
class Facts:
    """A poll's report, its active silences, and the timers after it and before it.

    `earlier_outages` has the lengths of each newly failed buoy's other recent outages.
    """

    report: Report
    now: datetime
    timers: Timers
    timers_before: Timers = field(default_factory=Timers)
    silences: tuple[Silence, ...] = ()
    earlier_outages: Mapping[str, Sequence[timedelta]] = field(default_factory=dict)
    _outages: dict[object, Outages] = field(default_factory=dict, init=False)
    _coasts: dict[object, "Coast"] = field(default_factory=dict, init=False)

    @cached_property
    def down(self) -> Buoys:
        """The buoys that are down."""
        return self.report.observation.down

    @cached_property
    def held(self) -> Buoys:
        """Those, and the buoys that have not yet worked for `recover_after`."""
        return frozenset(self.timers.held)

    @cached_property
    def unknown(self) -> Buoys:
        """The buoys that may or may not be doing their job."""
        return self.report.observation.unknown

    @cached_property
    def failed(self) -> Buoys:
        """The buoys that have gone down since the last poll."""
        return self.down & self.timers_before.not_down

    @cached_property
    def new_outages(self) -> Buoys:
        """Those of them that were not still held from an earlier outage."""
        return self.failed.difference(self.timers_before.held)

    @cached_property
    def muted(self) -> Buoys:
        """The buoys that are silenced for every site and zone."""
        return frozenset(s.buoy for s in self.silences if s.buoy and not s.site and not s.zone)

    def coasts(self, subscription: Subscription) -> list["Coast"]:
        """Return the coasts that a receiver follows."""
        narrowing = subscription.route.narrowing
        for verdict in subscription.sites:
            if (narrowing, verdict.site) not in self._coasts:
                coast = Coast(self, subscription.judged, verdict, *narrowing)
                self._coasts[narrowing, verdict.site] = coast
        return [self._coasts[narrowing, verdict.site] for verdict in subscription.sites]

    def outages(self, whole: Network, sites: tuple[str, ...], zones: tuple[str, ...]) -> Outages:
        """Return the judge of a receiver's `whole` network or, with `zones`, of that part of it."""
        key = whole, zones
        if key not in self._outages:
            part = self.report.network.narrowed(sites, zones) if zones else whole
            self._outages[key] = Outages(part, whole)
        return self._outages[key]


@dataclass(frozen=True, eq=False)
class Coast:
    """One coast at one poll. `report` judges it for the `sites` and `zones` that a route names."""

    facts: Facts
    report: Report
    verdict: SiteStatus
    sites: tuple[str, ...]
    zones: tuple[str, ...]

    @property
    def site(self) -> str:
        """The site's ID."""
        return self.verdict.site

    def harm(self, down: Buoys, zones: tuple[str, ...] = ()) -> Harm:
        """Return the harm while these buoys are down: all of it, or that from some zones."""
        return self.facts.outages(self.report.network, self.sites, zones).harm(self.site, down)

    def _flipped(self, down: Buoys) -> dict[str, Harm]:
        return self.facts.outages(self.report.network, (), ()).flipped(self.site, down)

    @cached_property
    def now(self) -> Harm:
        """The harm now. Green that rests on a buoy in an unknown state is unknown."""
        harm = self.harm(self.facts.down)
        if harm.is_hurt or self.verdict.feared is Status.GREEN:
            return harm
        return Harm(Status.UNKNOWN, harm.ratio, harm.time_lost)

    @cached_property
    def held(self) -> Harm:
        """The harm if no buoy counts as back until it has worked for `recover_after`."""
        return self.harm(self.facts.held)

    @cached_property
    def causes(self) -> tuple[str, ...]:
        """The down buoys that make it yellow or red, the main one first."""
        return self.verdict.causes if self.now.is_hurt else ()

    @property
    def named(self) -> tuple[str, ...]:
        """Its causes, and the other down buoys behind the minutes that a message gives."""
        late = self.verdict.late.causes if self.verdict.late and self.now.is_hurt else ()
        return tuple(dict.fromkeys([*self.causes, *late]))

    @property
    def zone(self) -> str | None:
        """The zone behind its colour."""
        return self.verdict.late.zone if self.verdict.late and self.now.is_hurt else None

    @cached_property
    def decisive(self) -> Buoys:
        """The buoys whose failure or return alone would make a difference to it."""
        real = self.harm(self.facts.down)
        flipped = self._flipped(self.facts.down).items()
        return frozenset(
            buoy for buoy, harm in flipped if harm.is_worse_than(real) or real.is_worse_than(harm)
        )

    @cached_property
    def affecting(self) -> Buoys:
        """The down buoys whose return alone would help it, however little."""
        real, flipped = self.harm(self.facts.down), self._flipped(self.facts.down)
        return frozenset(
            buoy
            for buoy in self.facts.down
            if real.time_lost - flipped[buoy].time_lost > _ROUNDING
            or real.ratio - flipped[buoy].ratio > _ROUNDING
        )

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """The buoys that make it unknown, once that has lasted. Silenced ones do not count."""
        if self.now.status is not Status.UNKNOWN:
            return ()
        lasting = self.facts.timers.lasting_unknown - self.muted
        return tuple(sorted(lasting.intersection(self.verdict.doubts or self.facts.unknown)))

    @cached_property
    def new_dangers(self) -> tuple[str, ...]:
        """The buoys whose failure would double its time lost, and before this poll would not."""
        down, failed = self.facts.down, self.facts.new_outages - self.muted
        if not failed:
            return ()
        return tuple(sorted(self._dangers(down) - self._dangers(down - failed)))

    def _dangers(self, down: Buoys) -> Buoys:
        real = self.harm(down)
        flipped = self._flipped(down).items()
        return frozenset(buoy for buoy, harm in flipped if harm.doubles_time_lost(real))

    @cached_property
    def lost_backups(self) -> tuple[str, ...]:
        """The buoys whose failure at this poll has brought its new dangers."""
        failed = self.facts.new_outages - self.muted
        if len(failed) > 1:
            feared = self.facts.down.union(self.new_dangers)
            real, flipped = self.harm(feared), self._flipped(feared)
            failed = frozenset(b for b in failed if real.is_worse_than(flipped[b])) or failed
        return tuple(sorted(failed))

    @cached_property
    def silences(self) -> list[Silence]:
        """The active silences that can bear on it."""
        return [each for each in self.facts.silences if each.site in (None, self.site)]

    @cached_property
    def muted(self) -> Buoys:
        """The buoys that are silenced for the zone behind its colour."""
        named = {each.buoy for each in self.silences if each.zone in (None, self.zone)}
        return self._silenced(frozenset(self.report.buoys), named)

    def split(self, down: Buoys) -> tuple[Harm, Harm]:
        """Return the harm that its silences cover, alone, and the rest of the harm, alone."""
        table, settings = self.report.network.table, self.report.network.settings
        zones = table.find_zones(settings.zones) or table.ids("zone")
        silenced = rest = Harm()
        for named, part in muted_by_zone(self.silences, zones).items():
            muted = self._silenced(down, named)
            silenced += self.harm(muted, part)
            rest += self.harm(down - muted, part)
        return silenced, rest

    @staticmethod
    def _silenced(buoys: Buoys, named: Collection[str | None]) -> Buoys:
        """Return the buoys that silences name. One that names no buoy covers them all."""
        return buoys if None in named else buoys.intersection(named)
