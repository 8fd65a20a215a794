"""What `check --all-watches` adds for a coast: its watches in full, and its gaps."""

from collections.abc import Iterator

from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import watches_of
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.watches import Watch
from dartwatch.report import phrases
from dartwatch.report.terminal import badge, columns, paragraph
from dartwatch.table.names import source_places


def watch_lines(report: Report, site: SiteStatus, width: int) -> Iterator[str]:
    """Yield a coast's threat by colour, its main watches, its lesser ones, and its gaps."""
    watches = [*watches_of(report, site.site), *watches_of(report, site.site, leading=False)]
    rows = [row for watch in watches for row in _watch_rows(watch)]
    for gap in report.assessment.standing_gaps:
        if gap.site == site.site:
            sources = (
                source for source in report.network.table.sources if source.id in gap.sources
            )
            text = f"the full network has no buoy in time: {source_places(sources, codes=True)}"
            rows.append(["gap", _zone_cell(gap.zone_name, gap.threat_share), text])
    yield ""
    if split := phrases.threat_split(site):
        whose = "Its threat from there" if report.network.settings.zones else "Its threat"
        said = f"{whose} is {split}. {phrases.stakes(site)} Each trench has its share beside it."
        yield from paragraph(" ".join(said.split()), width, "  ", hang="")
    yield from columns(rows, width)


def _zone_cell(name: str, share: float | None) -> str:
    return name if share is None else f"{name}, {phrases.percent(share)}"


def _watch_rows(watch: Watch) -> Iterator[list[str]]:
    paper = f"ratio {phrases.banded(watch)}, {watch.ratio_status} by the paper"
    lines = [
        phrases.cost(watch),
        f"{paper}: {phrases.explanation(watch)}",
        phrases.too_close(watch),
    ]
    first, *rest = filter(None, [*lines, f"next failure: {phrases.failures(watch)}"])
    yield [badge(watch.status), _zone_cell(watch.zone_name, watch.threat_share), first]
    yield from (["", "", line] for line in rest)
