"""What a receiver asks to hear of, and what that comes to in one report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cached_property
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from dartwatch.alerts.calendar import QuietHours
from dartwatch.alerts.notices import Notice, brings_red
from dartwatch.assessment.result import Report, make_report
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import FeedState
from dartwatch.reading.toml import BuoyIds, Keys, Line, Lower, Section, lenient, listed


class Route(Section):
    """The keys that every receiver has, whatever its channel."""

    name: Annotated[Line, Field(min_length=1)]
    sites: Keys = ()
    countries: Keys = ()  # loading the config adds their coasts to `sites`
    zones: Keys = ()
    owners: Annotated[tuple[Line, ...], BeforeValidator(listed)] = ()
    buoys: BuoyIds = ()
    min_status: Annotated[Literal["yellow", "red"], Lower] = "yellow"
    buoy_changes: bool = False
    quiet_hours: Annotated[QuietHours | None, lenient(QuietHours.parse)] = None
    quiet_except: Annotated[Literal["red"] | None, Lower] = None

    @property
    def names_coasts(self) -> bool:
        """Whether it asks for particular sites or zones."""
        return bool(self.sites or self.zones)

    @property
    def names_buoys(self) -> bool:
        """Whether it asks for particular buoys, by ID or by owner."""
        return bool(self.owners or self.buoys)

    @property
    def view(self) -> "Route":
        """Without its name and hours. Routes with the same view get the same news."""
        return self.model_copy(update={"name": "", "quiet_hours": None, "quiet_except": None})

    @property
    def narrowing(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The `--site` and `--zone` with which `check` would judge its coasts as it does."""
        return self.sites if self.zones and not self.countries else (), self.zones

    def minds(self, status: Status) -> bool:
        """Return whether a colour is bad enough for it to hear of."""
        return status.rank >= Status(self.min_status).rank

    def is_quiet(self, now: datetime, timezone: tzinfo) -> bool:
        """Return whether it is in its quiet hours."""
        return self.quiet_hours is not None and self.quiet_hours.hold(now, timezone)

    def holds_back(self, notices: Sequence[Notice], now: datetime, timezone: tzinfo) -> bool:
        """Return whether a message with these notices must wait for the end of its quiet hours."""
        return self.is_quiet(now, timezone) and not (self.quiet_except and brings_red(notices))


@dataclass(frozen=True, eq=False)
class Subscription:
    """The coasts and buoys of one report that a route asks for."""

    route: Route
    report: Report

    @cached_property
    def judged(self) -> Report:
        """The report, or for a route that names zones, the report on those zones."""
        if not self.route.zones:
            return self.report
        network = self.report.network.narrowed(*self.route.narrowing)
        return make_report(network, self.report.observation)

    @cached_property
    def sites(self) -> list[SiteStatus]:
        """The coasts that it follows, the worst first."""
        named = set(self.route.sites)
        own = (site for site in self.judged.sites.values() if not named or site.site in named)
        return sorted(own, key=lambda site: site.urgency, reverse=True)

    @cached_property
    def own_buoys(self) -> frozenset[str]:
        """The buoys that it names, by ID or by owner."""
        return frozenset(
            buoy.id
            for buoy in self.report.network.buoys
            if buoy.id in self.route.buoys or any(map(buoy.belongs_to, self.route.owners))
        )

    @property
    def only_own_effects(self) -> bool:
        """Whether it asks for a coast only where one of its own buoys is a cause."""
        return self.route.names_buoys and not self.route.names_coasts

    def wants(self, status: Status, causes: Iterable[str]) -> bool:
        """Return whether its filters pick a coast that these buoys give this status."""
        if self.only_own_effects and self.own_buoys.isdisjoint(causes):
            return False
        return status is Status.UNKNOWN or self.route.minds(status)

    def hears_upkeep_of(self, buoys: Iterable[str]) -> bool:
        """Return whether it hears news of these buoys that changes no colour, such as a move."""
        route = self.route
        if route.names_buoys:
            return not self.own_buoys.isdisjoint(buoys)
        return route.buoy_changes or (not route.names_coasts and route.min_status == "yellow")

    def depends_on(self, buoys: Iterable[str]) -> bool:
        """Return whether any of these buoys is its own, or matters to a coast that it asked for."""
        return any(buoy in self._relevant_buoys for buoy in buoys)

    @property
    def blind_feeds(self) -> list[FeedState]:
        """While some feeds work: those that do not, and alone cover a buoy that it depends on."""
        seen = self.report.observation
        elsewhere = {buoy for feed in seen.feeds if not feed.blind for buoy in feed.buoys}
        feeds = () if seen.blind else seen.blind_feeds
        return [feed for feed in feeds if self.depends_on(set(feed.buoys) - elsewhere)]

    @cached_property
    def _relevant_buoys(self) -> frozenset[str]:
        if self.only_own_effects:
            return self.own_buoys
        if not self.route.names_coasts:
            return frozenset(self.report.buoys)
        relevant = set(self.own_buoys)
        for site in self.sites:
            relevant.update(site.causes, (failure.buoy for failure in site.next_failures))
        return frozenset(relevant)
