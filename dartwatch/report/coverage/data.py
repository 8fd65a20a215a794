"""Coverage for programs, spreadsheets and a GIS. Longitudes run from −180 to 180."""

from collections.abc import Iterator, Sequence
from typing import get_args

from dartwatch.assessment.coverage import Coverage, Sensing, Shares, SourceCoverage
from dartwatch.geo import east_of
from dartwatch.observation.model import Observation
from dartwatch.report.documents import SCHEMA, Json, csv_rows, number
from dartwatch.report.phrases import NO_WARNING


def coverage_json(coverage: Coverage, seen: Observation | None = None) -> Json:
    """Return every source, and the shares of the whole, of each ocean and of each zone."""
    names = {zone.id: zone.name for zone in coverage.table.zones}
    oceans, zones = coverage.by_ocean().items(), coverage.by_zone().items()
    return {
        **_premises(coverage, seen),
        **_part(coverage),
        "oceans": [{"ocean": ocean, **_part(part)} for ocean, part in oceans],
        "zones": [{"zone": zone, "name": names[zone], **_part(part)} for zone, part in zones],
        "sources": [_source(source) for source in coverage.sources],
    }


def coverage_rows(coverage: Coverage) -> Iterator[Sequence[object]]:
    """Return a header, and a row for each source."""
    sources = [_source(source) for source in coverage.sources]
    return csv_rows(list(sources[0]), sources)


def coverage_geojson(coverage: Coverage, seen: Observation | None = None) -> Json:
    """Return a point for each source, as in RFC 7946, so nothing crosses the date line."""
    features = []
    for source in map(_source, coverage.sources):
        position = [source["lon"], source["lat"]]
        point = None if None in position else {"type": "Point", "coordinates": position}
        features.append(
            {"type": "Feature", "id": source["id"], "geometry": point, "properties": source}
        )
    return {"type": "FeatureCollection", **_premises(coverage, seen), "features": features}


def shares_json(shares: Shares) -> Json:
    """Return the median and the mean, and the shares within each number of minutes."""

    def by_limit(within: dict[int, float]) -> Json:
        return {str(limit): number(share) for limit, share in within.items()}

    return {
        "median_min": number(shares.median_min),
        "mean_min": number(shares.mean_min),
        "sources": by_limit(shares.sources),
        "threat": by_limit(shares.threat) if shares.threat else None,
    }


def _premises(coverage: Coverage, seen: Observation | None) -> Json:
    table = coverage.table
    return {
        "schema": SCHEMA,
        "table": table.name,
        "origin": f"{table.provenance.origin} {NO_WARNING}",
        "time": seen and seen.time.isoformat(),
        "what_if": seen.what_if if seen else "",
        "down": sorted(seen.down if seen else coverage.down),
        "unknown": sorted(seen.unknown) if seen else [],
        "gauges_assumed_to_work": seen is None or seen.live_gauges is None,
        "gauge_feed_error": (seen and seen.gauge_failure) or None,
        "silent_gauges": sorted(coverage.silent_gauges),
    }


def _part(coverage: Coverage) -> Json:
    return {
        "source_count": len(coverage.sources),
        "threat_share": number(coverage.threat_share),
        "shares": {kind: shares_json(coverage.shares(kind)) for kind in get_args(Sensing)},
    }


def _source(source: SourceCoverage) -> Json:
    derived = "lost_min", "at_sea_min", "at_sea_or_gauge_min"
    keys = vars(source) | {name: getattr(source, name) for name in derived}
    if source.lon is not None:
        keys["lon"] = east_of(-180, source.lon)
    return {k: number(v) if isinstance(v, float) else v for k, v in keys.items()}
