"""Which parts of a result are worth a reader's time."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.priorities import Loss, Rankings, Repair
from dartwatch.assessment.result import Report
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.watches import Watch
from dartwatch.observation.model import BuoyState, State


def rankings_for(
    report: Report,
    sites: Collection[str] = (),
    zones: Collection[str] = (),
    buoys: Collection[str] = (),
) -> Rankings:
    """Return the rankings for these sites and the threat from these zones. None means all.

    Only these `buoys` are repaired, if any are named.
    """
    verdict, outage = report.assessment, report.assessment.outage
    if zones:
        outage = Outage(report.network.narrowed(sites, zones), outage.down, outage.unknown)
    network, named = outage.network, set(sites)
    columns = [c for c in network.columns if not named or network.table.sites[c].id in named]
    jobs = [job for job in verdict.jobs if not buoys or set(job.buoys).intersection(buoys)]
    return Rankings(outage, jobs, columns)


@lru_cache(maxsize=1)  # a coast's page asks twice
def of_coast(report: Report, site: str) -> Rankings:
    """Return the rankings for one coast."""
    return report.assessment if len(report.sites) == 1 else rankings_for(report, [site])


def coasts_at_stake(report: Report) -> list[SiteStatus]:
    """Return the sites that outages have turned yellow or red, the worst first."""
    hurt = [site for site in report.assessment.sites if site.is_hurt and not site.minor]
    return sorted(hurt, key=lambda site: site.urgency, reverse=True)


def watches_of(report: Report, site: str, leading: bool = True) -> list[Watch]:
    """Return one site's leading watches, or its other ones, the most urgent first.

    The watch behind a yellow or red coast's colour leads here, however small its share.
    """
    coast = report.sites.get(site)
    zone = coast.late.zone if coast and coast.is_hurt and coast.late else None
    own = (scope for scope in report.network.watches if scope.site.id == site)
    scopes = (scope for scope in own if (scope.leads or scope.zone.id == zone) == leading)
    return sorted(map(report.assessment.watch, scopes), key=lambda w: w.urgency, reverse=True)


def buoys_that_bear(report: Report) -> list[BuoyState]:
    """Return all buoys; or, in a filtered report, those that its sites rely on or are missing."""
    if not report.is_filtered:
        return list(report.observation.buoys)
    wanted = report.assessment.outage.wanted
    ids = {buoy.id for buoy, bears in zip(report.network.buoys, wanted, strict=True) if bears}
    ids.update(buoy for repair in report.assessment.repairs for buoy in repair.buoys)
    ids.update(buoy for site in coasts_at_stake(report) if site.late for buoy in site.late.causes)
    return [buoy for buoy in report.observation.buoys if buoy.id in ids]


def down_first(report: Report, buoys: Iterable[BuoyState]) -> list[BuoyState]:
    """Return buoys from down to up. A what-if moves none, so that a reader keeps their place."""
    order, real = [State.DOWN, State.UNKNOWN, State.LATE, State.UP], (report.before or report).buoys
    return sorted(buoys, key=lambda buoy: order.index(real[buoy.id].shown))


def relied_on(report: Report, repairs: Iterable[Repair], losses: Iterable[Loss]) -> list[BuoyState]:
    """Return the buoys of these repairs and failures, those that are down first."""
    ids = [*(buoy for repair in repairs for buoy in repair.buoys), *(loss.buoy for loss in losses)]
    return down_first(report, (report.buoys[buoy] for buoy in ids))
