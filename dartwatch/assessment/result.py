"""A report: what was seen, and what that means. Every output is drawn from one."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.priorities import Job
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.verdict import Verdict
from dartwatch.observation.model import BuoyState, Observation


@dataclass(frozen=True, eq=False)
class Report:
    """The buoys' states and their assessment."""

    network: Network
    observation: Observation
    assessment: Verdict

    @property
    def sighted(self) -> bool:
        """Whether there are figures to show, if only stale ones."""
        return not self.observation.blind or self.observation.stale

    @property
    def is_filtered(self) -> bool:
        """Whether it covers only some of the table's sites or zones."""
        return bool(self.network.sites or self.network.settings.zones)

    @property
    def status(self) -> Status:
        """As the assessment's, but never green while we are blind."""
        doubted = self.observation.blind and self.assessment.status is Status.GREEN
        return Status.UNKNOWN if doubted else self.assessment.status

    @cached_property
    def buoys(self) -> dict[str, BuoyState]:
        """Each buoy's state, by its ID."""
        return {buoy.id: buoy for buoy in self.observation.buoys}

    @cached_property
    def sites(self) -> dict[str, SiteStatus]:
        """Each site's verdict, by its ID."""
        return {site.site: site for site in self.assessment.sites}

    @cached_property
    def before(self) -> "Report | None":
        """For a what-if, the report without its suppositions."""
        real = self.observation.before
        if real is None:
            return None
        return make_report(self.network, real, self.assessment.owner)

    def days_down(self, buoy: str) -> float | None:
        """Return the time since a buoy's last good data, if that is known."""
        since = self.buoys[buoy].since
        return (self.observation.time - since).total_seconds() / 86400 if since else None


def make_report(network: Network, observation: Observation, owner: str | None = None) -> Report:
    """Assess what was seen. With an `owner`, only its buoys are in the repair order."""
    network = network.including(state.id for state in observation.buoys)  # candidates that report
    down = observation.down
    silent = ((o.owner, down.intersection(o.buoys)) for o in observation.shared_outages)
    feeds = tuple(Job(tuple(sorted(buoys)), feed) for feed, buoys in silent if len(buoys) > 1)
    assessment = _verdict(network, down, observation.unknown, owner, feeds)
    return Report(network, observation, assessment)


@lru_cache(maxsize=3)  # most polls find the same buoys down as the one before
def _verdict(
    network: Network,
    down: frozenset[str],
    unknown: frozenset[str],
    owner: str | None,
    feeds: tuple[Job, ...],
) -> Verdict:
    return Verdict(Outage(network, down, unknown), owner, feeds)
