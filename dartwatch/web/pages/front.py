"""The front page: what is new, the coasts with most at stake, and what to repair first."""

from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear, coasts_at_stake
from dartwatch.assessment.sites import Shown
from dartwatch.history.news import News
from dartwatch.history.spans import Change
from dartwatch.report import phrases
from dartwatch.report.outage.remarks import all_remarks
from dartwatch.web.maps import site_map
from dartwatch.web.pages.ocean import oceans
from dartwatch.web.visit import Page, Visit

_FIRST_COASTS = 5


def front_page(visit: Visit) -> Page:
    """Return the page. `first` are the few coasts with most at stake."""
    report = visit.report
    sites = [site for site in report.assessment.sites if not site.minor]
    hurt = coasts_at_stake(report)
    return Page(
        template="page-front.html",
        title=report.status.capitalize(),
        shown=phrases.overall(report),
        changes=_by_harm(report, visit.news) if visit.news else [],
        first=hurt[:_FIRST_COASTS],
        at_stake=hurt,
        gaps=[site for site in sites if site.shown is Shown.GAP],
        repairs=report.assessment.repairs,
        map=site_map(visit, report.network.leading, sites, buoys_that_bear(report)),
        oceans=oceans(report),
        remarks=all_remarks(report),
    )


def _by_harm(report: Report, news: News) -> list[Change]:
    """The new outages by what each one's repair would gain, then the returns by their loss."""
    verdict = (report.before or report).assessment
    repairs = sorted(
        verdict.repairs, key=lambda r: (r.time_lost_alone or 0, r.mean_ratio_alone or 0)
    )
    order = [*(b for repair in repairs for b in repair.buoys), *(x.buoy for x in verdict.losses)]
    rank = {buoy: number for number, buoy in enumerate(order)}
    changes = [*news.outages, *news.returns]
    return sorted(changes, key=lambda c: (c.state == "up", rank.get(c.subject, len(rank))))
