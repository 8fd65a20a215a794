"""Which places a report on coverage names."""

from collections.abc import Iterable
from itertools import accumulate

from dartwatch.assessment.coverage import Coverage, SourceCoverage

MAIN = 0.9  # of the threat
_NAMED = 3


def main_threats(coverage: Coverage) -> list[SourceCoverage]:
    """Return the fewest sources that together make the `MAIN` part of the threat."""
    ranked = sorted(coverage.sources, key=lambda source: -(source.threat_share or 0))
    totals = list(accumulate(source.threat_share or 0 for source in ranked))
    return ranked[: 1 + sum(total < MAIN * totals[-1] for total in totals)]


def slowest(sources: Iterable[SourceCoverage]) -> list[SourceCoverage]:
    """Return the few sources that are measured at sea last, each from another zone."""
    by_zone: dict[str, SourceCoverage] = {}
    for source in sorted(sources, key=lambda source: -source.at_sea_min):
        by_zone.setdefault(source.zone, source)
    return list(by_zone.values())[:_NAMED]
