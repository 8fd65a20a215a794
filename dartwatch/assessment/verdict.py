"""The whole assessment of one set of outages."""

from collections.abc import Collection
from functools import cached_property

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.priorities import Job, Rankings
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status, worst
from dartwatch.assessment.sites import Gap, SiteStatus, judge_sites, standing_gaps
from dartwatch.assessment.watches import Watch, judge_watch


class Verdict(Rankings):
    """Sites, watches and rankings, each worked out when first needed, since a page needs few.

    `feeds` are failed feeds, each of which is one repair. With an `owner`, only that owner's buoys
    are in the repair order.
    """

    def __init__(self, outage: Outage, owner: str | None = None, feeds: Collection[Job] = ()):
        network, feed_of = outage.network, {buoy: feed for feed in feeds for buoy in feed.buoys}
        down = outage.down if owner is None else outage.down & network.owned_by(owner)
        jobs = (feed_of.get(b.id, Job((b.id,))) for b in network.buoys if b.id in down)
        super().__init__(outage, tuple(dict.fromkeys(jobs)), network.columns)
        self.owner = owner
        self._watches: dict[tuple[str, str], Watch] = {}

    def watch(self, scope: Scope) -> Watch:
        """Return the verdict on one watch."""
        if scope.key not in self._watches:
            self._watches[scope.key] = judge_watch(self.outage, scope)
        return self._watches[scope.key]

    @cached_property
    def watches(self) -> tuple[Watch, ...]:
        """Every watch, in the table's order."""
        return tuple(map(self.watch, self._network.watches))

    @cached_property
    def status(self) -> Status:
        """The worst status among the coasts that have some cover, and are not minor."""
        network = self._network
        judged = (column for column in network.columns if network.has_cells[column])
        major = (c for c in judged if network.table.sites[c].id not in network.minor_sites)
        return worst(map(self.outage.coast_status, major))

    @cached_property
    def sites(self) -> tuple[SiteStatus, ...]:
        """Each selected site, in the table's order."""
        return judge_sites(self.outage)

    @cached_property
    def standing_gaps(self) -> tuple[Gap, ...]:
        """What even the full network cannot cover."""
        return standing_gaps(self._network)

    @property
    def limits(self) -> tuple[str, ...]:
        """What cannot be done with this table."""
        return self._network.limits
