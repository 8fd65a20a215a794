"""What today's table says of the history's subjects, which are stored by ID alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.assessment.verdict import Verdict
from dartwatch.history.spans import Key, watch_key


@dataclass(frozen=True)
class Directory:
    """Names, owners and threat. It is empty if there is no table, and IDs then stand for names.

    `gaps` are the sites that are mostly a standing gap. `leading` has the watches that decide
    their site's colour, each with its share of the site's threat (1 if the table has no rates).
    """

    names: Mapping[Key, str] = field(default_factory=dict)
    owners: Mapping[str, str] = field(default_factory=dict)
    gaps: frozenset[str] = frozenset()
    leading: Mapping[str, float] = field(default_factory=dict)
    candidates: frozenset[str] = frozenset()

    def name(self, kind: str, subject: str) -> str:
        """Return what people call a subject."""
        return self.names.get((kind, subject), subject)

    def is_gap(self, kind: str, subject: str) -> bool:
        """Return whether a subject is a coast that is mostly a standing gap."""
        return kind == "site" and subject in self.gaps

    def shown_state(self, kind: str, subject: str, state: str) -> str:
        """Return a state as people should see it: a gap is never green, and not merely unknown."""
        is_colour = kind == "site" and state in tuple(Status)
        return Shown.of(Status(state), self.is_gap(kind, subject)).value if is_colour else state


@lru_cache(maxsize=1)
def directory_of(network: Network) -> Directory:
    """Return the directory of a network's buoys, sites and watches."""
    sites = Verdict(Outage(network, frozenset())).sites
    names = {("buoy", buoy.id): buoy.title for buoy in network.readable}
    names |= {("site", site.site): site.name for site in sites}
    names |= {watch_key(scope): scope.title for scope in network.watches}
    return Directory(
        names=names,
        owners={buoy.id: buoy.owner for buoy in network.table.buoys},
        gaps=frozenset(site.site for site in sites if site.mostly_gap),
        leading={watch_key(scope)[1]: scope.threat_share or 1.0 for scope in network.leading},
        candidates=network.candidates,
    )
