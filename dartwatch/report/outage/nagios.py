"""One line and an exit code, as Nagios, Icinga and their kin expect of a plugin."""

from dartwatch.assessment.result import Report
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.report import phrases
from dartwatch.report.outage.remarks import not_known

EXIT_CODES = {Status.GREEN: 0, Status.YELLOW: 1, Status.RED: 2, Status.UNKNOWN: 3}
_LEVELS = ("OK", "WARNING", "CRITICAL", "UNKNOWN")


def render_nagios(report: Report) -> str:
    """Return the status, the headline, and performance data."""
    if report.observation.blind:
        return _line(Status.UNKNOWN, phrases.headline(report))
    sentences = [
        "What if:" if report.observation.what_if else "",
        phrases.headline(report),
        *(phrases.sentence(feed.blind) for feed in report.observation.feeds if feed.blind),
        phrases.filter_note(report),
        *(not_known(report) if report.is_filtered else ()),
    ]
    verdict = report.assessment
    leading = [watch for watch in verdict.watches if watch.leads]
    data = [f"buoys_down={len(report.observation.down)};;;0;{len(report.buoys)}"]
    counted: dict[str, list[Status | None]] = {
        "watches": [watch.status for watch in verdict.watches],
        "main_watches": [watch.status for watch in leading],
        "main_ratios": [watch.ratio_status for watch in leading],
        "sites": [site.status for site in verdict.sites],
    }
    for name, statuses in counted.items():
        data += [f"{name}_{status}={statuses.count(status)}" for status in Status]
    data.append(f"sites_gap={sum(site.shown is Shown.GAP for site in verdict.sites)}")
    if verdict.time_lost is not None:
        data.append(f"time_lost={verdict.time_lost:.1%};;;0;100")
    if verdict.mean_ratio is not None:
        data.append(f"mean_ratio={verdict.mean_ratio:.3f}")
    return f"{_line(report.status, ' '.join(filter(None, sentences)))} | {' '.join(data)}"


def _line(status: Status, text: str) -> str:
    # A bar would start the performance data.
    return f"DARTWATCH {_LEVELS[EXIT_CODES[status]]} - {text.replace('|', '/')}"
