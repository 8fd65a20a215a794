"""How two states of one network differ, such as the real one and a what-if."""

from dataclasses import dataclass

import numpy as np

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.verdict import Verdict

_NOTICEABLE = 0.01  # of a site's warning time, or of its mean ratio


@dataclass(frozen=True)
class SiteChange:
    """One coast, before and after."""

    before: SiteStatus
    after: SiteStatus


def changed_sites(before: Verdict, after: Verdict) -> list[SiteChange]:
    """Return the coasts whose status differs, and then those whose figures differ noticeably."""
    columns = before.outage.network.site_column
    sizes = np.abs(after.outage.coasts.harm[0] - before.outage.coasts.harm[0]).tolist()

    def rank(change: SiteChange) -> tuple[bool, float]:
        return change.before.status is not change.after.status, sizes[columns[change.after.site]]

    changes = (c for c in map(SiteChange, before.sites, after.sites) if not c.after.minor)
    return sorted((c for c in changes if rank(c) >= (False, _NOTICEABLE)), key=rank, reverse=True)


def with_flipped(verdict: Verdict, buoy: str) -> Verdict:
    """Return the verdict if this buoy were repaired, if it is down, or else if it failed."""
    outage = verdict.outage
    return Verdict(Outage(outage.network, outage.down ^ {buoy}, outage.unknown - {buoy}))
