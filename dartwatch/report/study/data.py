"""The leave-out study for a spreadsheet."""

from collections.abc import Iterable, Iterator, Sequence

from dartwatch.assessment.leave_out import COLOURS
from dartwatch.assessment.study import Finding
from dartwatch.files import as_cell
from dartwatch.report.documents import number

_COLUMNS = (
    *("site", "zone", "out", "buoys", "ratio", "status", "source"),
    *(f"share_{colour}" for colour in COLOURS),
    *("ratio_before", "delay_min", "place", "threat_share", "main"),
    *("coast_status", "time_lost", "warning_min", "what_if"),
)


def study_rows(each: Iterable[Finding], what_if: str) -> Iterator[Sequence[object]]:
    """Yield a header, then one row for each case."""
    yield _COLUMNS
    for finding in each:
        scope = finding.scope
        watch = as_cell(scope.site.id), as_cell(scope.zone.id), finding.size
        shares = [f"{finding.shares[colour]:.6f}" for colour in COLOURS]
        threat = "" if scope.threat_share is None else f"{scope.threat_share:.6f}"
        for case in finding.cases:
            source, place = (case.source.id, case.source.place) if case.source else ("", "")
            outcome = f"{case.ratio:.4f}", case.status, as_cell(source)
            more = f"{finding.before.ratio:.4f}", case.delay_min, as_cell(place), threat, scope.main
            of_coast = case.coast_status, number(case.time_lost), number(case.warning_min)
            yield [*watch, " ".join(case.lost), *outcome, *shares, *more, *of_coast, what_if]
