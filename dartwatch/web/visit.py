"""What every page is drawn from: a report, its addresses, and what only a service knows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING

from dartwatch.assessment.difference import SiteChange, changed_sites
from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import rankings_for
from dartwatch.history.directory import directory_of
from dartwatch.history.past import Past
from dartwatch.history.selection import Selection
from dartwatch.history.spans import Key
from dartwatch.report.history.timeline import Timeline, timeline
from dartwatch.report.links import Links

if TYPE_CHECKING:
    from dartwatch.web.service import Service

RECENT = timedelta(days=30)  # of history, on a page that has some


@dataclass(frozen=True)
class Difference:
    """What a what-if changes for the coasts of one page, which are called `whose`."""

    whose: str
    changes: list[SiteChange]
    figures: str  # the ranking figure of these coasts together, before and after
    elsewhere: int  # how many other coasts it changes


class Page(SimpleNamespace):
    """What one page shows. Its `template` gets it as `page`."""

    template: str
    title: str
    error: str = ""  # why the visitor's question has no answer
    terms: Mapping[str, str] | None = None  # its own key, in place of that to the coasts' colours
    difference: Difference | None = None


@dataclass(frozen=True, eq=False)
class Visit:
    """One look at the site. A saved file has no `service`."""

    report: Report
    links: Links
    service: "Service | None" = None

    @property
    def overdue(self) -> bool:
        """Whether the service has stopped polling, or its clock disagrees with the report's."""
        if self.service is None or self.report.observation.blind:
            return False
        return abs(self.service.now - self.report.observation.time) > self.service.overdue_after

    @property
    def faded(self) -> bool:
        """Whether the colours must not be trusted, and so are not shown."""
        return bool(self.report.observation.blind) or self.overdue

    @cached_property
    def supposed(self) -> frozenset[str]:
        """The buoys whose state is a supposition that differs from the state without it."""
        real = (self.report.before or self.report).buoys
        return frozenset(b.id for b in self.report.buoys.values() if b != real[b.id])

    def difference(self, whose: str = "", sites: Collection[str] = ()) -> Difference | None:
        """Return what the what-if changes for these coasts, or for all. None without a what-if."""
        report, before = self.report, self.report.before
        if before is None or not report.sighted:
            return None
        every = changed_sites(before.assessment, report.assessment)
        own = [change for change in every if not sites or change.after.site in sites]
        was, now = rankings_for(before, sites), rankings_for(report, sites)
        figures = report.network.measure.change(was, now)
        if own and len(sites) == 1:  # its one change has the same figures
            figures = ""
        whose = whose or ("these coasts" if report.is_filtered else "all coasts")
        return Difference(whose, own, figures, len(every) - len(own))

    def past(self, length: timedelta, selection: Selection) -> Past | None:
        """Return the history up to now, if there is any to be had."""
        return self.service.past(length, selection) if self.service else None

    def timeline(self, past: Past | None, keys: Sequence[Key]) -> Timeline | None:
        """Return these subjects on a time axis, each linked to its page."""
        if past is None:
            return None
        return timeline(past, keys, directory_of(self.report.network), self.links.subject)

    def age_s(self, time: datetime) -> int:
        """Return how long ago something was, in seconds."""
        return max(0, round((self.service.now - time).total_seconds())) if self.service else 0

    def ago(self, time: datetime) -> str:
        """Return `12 min ago`. The page's script words it the same way."""
        minutes = self.age_s(time) // 60
        if minutes < 120:
            return f"{minutes} min ago"
        return f"{minutes // 60} h ago" if minutes < 2880 else f"{minutes // 1440} days ago"
