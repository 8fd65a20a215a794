"""How two states of one network differ, such as the real one and a what-if."""

from dataclasses import dataclass

import numpy as np

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.verdict import Verdict
from dartwatch.assessment.watches import Watch

_NOTICEABLE = 0.01  # of a site's warning time, or of its mean ratio


@dataclass(frozen=True)
class SiteChange:
    """One coast, before and after."""

    before: SiteStatus
    after: SiteStatus


@dataclass(frozen=True)
class WatchChange:
    """One watch, before and after."""

    before: Watch
    after: Watch

    @property
    def is_visible(self) -> bool:
        """Whether the watch's own figures differ, and not only those of a source within it."""
        before, after = self.before, self.after
        figures = ((w.status, w.ratio, w.delay_min, w.lead_min) for w in (before, after))
        return len(set(figures)) > 1


def changed_sites(before: Verdict, after: Verdict) -> list[SiteChange]:
    """Return the coasts whose status differs, and then those whose figures differ noticeably."""
    columns = before.outage.network.site_column
    sizes = np.abs(after.outage.coasts.harm[0] - before.outage.coasts.harm[0]).tolist()

    def rank(change: SiteChange) -> tuple[bool, float]:
        return change.before.status is not change.after.status, sizes[columns[change.after.site]]

    changes = (c for c in map(SiteChange, before.sites, after.sites) if not c.after.minor)
    return sorted((c for c in changes if rank(c) >= (False, _NOTICEABLE)), key=rank, reverse=True)


def changed_watches(before: Verdict, after: Verdict) -> list[WatchChange]:
    """Return the leading watches in which some source's figures differ, largest threat first."""
    was, now = before.outage, after.outage
    differs = (was.ratios != now.ratios) | (was.readings != now.readings)
    scopes = [
        scope
        for scope in was.network.leading
        if differs[scope.cells].any() or was.status_of(scope) is not now.status_of(scope)
    ]
    scopes.sort(key=lambda scope: -(scope.threat_share or 0))
    return [WatchChange(before.watch(scope), after.watch(scope)) for scope in scopes]


def with_flipped(verdict: Verdict, buoy: str) -> Verdict:
    """Return the verdict if this buoy were repaired, if it is down, or else if it failed."""
    outage = verdict.outage
    return Verdict(Outage(outage.network, outage.down ^ {buoy}, outage.unknown - {buoy}))
