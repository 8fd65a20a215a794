"""The front page: what is new, the coasts most affected, and what to repair first."""

from collections import defaultdict

from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear, coasts_at_stake
from dartwatch.assessment.sites import Shown
from dartwatch.history.news import News
from dartwatch.history.spans import Change
from dartwatch.report.outage.map import FIRST_COASTS
from dartwatch.report.outage.remarks import all_remarks
from dartwatch.web.maps import site_map
from dartwatch.web.pages.ocean import oceans
from dartwatch.web.visit import Page, Visit

_NEWS_ORDER = "down", "unknown", "up"


def front_page(visit: Visit) -> Page:
    """Return the page. Its news are of the real state, even under a what-if."""
    report, real = visit.report, visit.report.before or visit.report
    sites = [site for site in report.assessment.sites if not site.minor]
    hurt, news = coasts_at_stake(report), visit.service.news if visit.service else None
    best = [repair.buoy for repair in report.assessment.repairs[:1]]
    return Page(
        template="page-front.html",
        title=report.status.capitalize(),
        difference=visit.difference(),
        news=_buoy_news(real, news) if news else [],
        turned=_coast_news(real, news) if news else {},
        first=hurt[:FIRST_COASTS],
        hurt=hurt,
        gaps=[site for site in sites if site.shown is Shown.GAP],
        map=site_map(visit, report.network.leading, sites, buoys_that_bear(report), named=best),
        oceans=oceans(report),
        remarks=all_remarks(report),
    )


def _buoy_news(report: Report, news: News) -> list[list[Change]]:
    """Return the changes with the most harmful first. Like changes of one owner share a row."""
    verdict, rows = report.assessment, defaultdict(list)
    repairs = sorted(verdict.repairs, key=lambda r: (r.time_lost_alone, r.mean_ratio_alone))
    order = [*(b for repair in repairs for b in repair.buoys), *(x.buoy for x in verdict.losses)]
    rank = {buoy: number for number, buoy in enumerate(order)}
    changes = [change for change in news.buoys if change.subject in report.buoys]
    changes.sort(key=lambda c: (_NEWS_ORDER.index(c.state), rank.get(c.subject, len(rank))))
    for change in changes:
        owner = report.buoys[change.subject].buoy.owner
        rows[owner, change.state, change.was == change.state].append(change)
    return list(rows.values())


def _coast_news(report: Report, news: News) -> dict[Shown, list[str]]:
    """Return the coasts that have changed, under what each is now shown as, the worst first."""
    changed, turned = {c.subject for c in (*news.buoys, *news.coasts)}, defaultdict(list)
    for site in sorted(report.assessment.sites, key=lambda site: site.urgency, reverse=True):
        # The history cannot tell a coast that is mostly a gap from one that is unknown.
        doubts = site.doubts if site.shown is Shown.UNKNOWN else ()
        if changed.intersection([site.site, *doubts]):
            turned[site.shown].append(site.site)
    return turned
