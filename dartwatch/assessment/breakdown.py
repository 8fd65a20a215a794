"""A result taken apart: a coast's threat by zone, and a trench's sources by colour."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import threat_by_colour
from dartwatch.assessment.threat import Threat
from dartwatch.table.model import Source, Zone


@dataclass(frozen=True)
class ZoneThreat:
    """One zone's `share` of a coast's threat, and how that share is covered."""

    zone: Zone
    share: float
    threat: Threat


def threat_by_zone(outage: Outage, site: str) -> list[ZoneThreat]:
    """Return where a coast's threat comes from, the largest share first. Empty without rates."""
    network, table = outage.network, outage.network.table
    if network.threat is None:
        return []
    column = network.site_column[site]
    chosen = network.settings.zones and table.find_zones(network.settings.zones)
    totals = np.array(
        [network.threat[rows, column].sum() for rows in network.exposure.in_zone.values()]
    )
    threats = threat_by_colour(outage, network.cells_at(column), network.cells.zone, totals)
    parts = (ZoneThreat(table.zones[n], float(totals[n]), threat) for n, threat in threats.items())
    kept = (part for part in parts if not chosen or part.zone.id in chosen)
    return sorted(kept, key=lambda part: -part.share)


def sources_by_status(outage: Outage, scopes: Iterable[Scope]) -> dict[Status, list[Source]]:
    """Return the sources of these watches under their worst colour among them, red first."""
    network = outage.network
    groups = defaultdict(list)
    for row, status in outage.source_statuses(network.cells_in(scopes)).items():
        groups[status].append(network.table.sources[row])
    return {status: groups[status] for status in reversed(Status) if status in groups}
