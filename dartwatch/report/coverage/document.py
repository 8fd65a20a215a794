"""Coverage as a document."""

import math
from collections.abc import Callable, Iterator, Mapping

from dartwatch.assessment.coverage import (
    WITHIN_MIN,
    Coverage,
    Sensing,
    Shares,
    SourceCoverage,
    gauge_works,
)
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.timeliness import full_network
from dartwatch.observation.model import Observation
from dartwatch.report import phrases
from dartwatch.report.coverage.maps import lost_map, reading_map
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Remark, Styled
from dartwatch.report.plan.premises import start_sentences
from dartwatch.table.model import Table

_ROWS = 10  # in a terminal
_FEW_SOURCES, _LISTED_SOURCES = 100, 20
_LIMITS = [f"{limit} min" for limit in WITHIN_MIN]
WAVE_TIMES = (
    "These are the times of a simulated wave, from the earthquake on. A buoy's message comes some "
    "minutes later, and the shaking can hide the first minutes."
)
_TERMS = {
    "At sea": "At a working buoy, or at a pressure sensor on a seabed cable.",
    "Tide gauge": "It measures the sea level in a harbour, so the wave is by then at a coast. Its "
    "readings are sent only every few minutes.",
    "Median": "The time within which half of the sources are measured.",
    "Minutes lost": "How much later the first reading at sea comes than with every buoy working.",
}


def coverage_document(
    coverage: Coverage,
    settings: Settings,
    seen: Observation | None,
    every_source: bool = False,
    zone_link: Callable[[str], str] = lambda _: "",
) -> Document:
    """The answer and the maps, the shares by ocean and by zone, and then the sources."""
    table, sources = coverage.table, coverage.sources
    has_gauges, has_losses = any(s.gauge for s in sources), any(s.lost_min for s in sources)
    has_buoys = full_network(table, settings).any()
    kinds: list[Sensing] = ["at_sea", "at_sea_or_gauge"] if has_gauges else ["at_sea"]
    names = {zone.id: Styled(zone.name, zone_link(zone.id)) for zone in table.zones}
    oceans = {Styled(name): part for name, part in coverage.by_ocean().items()}
    zones = {names[zone]: part for zone, part in coverage.by_zone().items()}
    sites = table.choose_sites(settings.sites, settings.countries)
    return Document(
        title="How soon a tsunami would be measured",
        answer=list(_answer(coverage, has_gauges)),
        premises=[
            *(start_sentences(seen) if has_buoys else ["The network has no buoy."]),
            phrases.selection_note(table, settings),
            *_assumptions(coverage, seen),
            WAVE_TIMES,
        ],
        chapters=[
            Chapter("The first reading at sea", [reading_map(coverage)]),
            Chapter("At sea or at a tide gauge", [reading_map(coverage, True)] * has_gauges),
            Chapter("Minutes lost to outages", [lost_map(coverage)] * has_losses),
            _by_sensors(coverage),
            *_by_part("Ocean", oceans, kinds),
            *_by_part("Zone", zones, kinds),
            _sources(coverage, every_source),
            notes_chapter(site for site in table.sites if site.id in sites),
        ],
        table=table,
        what_if=seen.what_if if seen else "",
        terms=key_to_terms(None, "Source", "Threat") | _TERMS,
    )


def _answer(coverage: Coverage, has_gauges: bool) -> Iterator[str]:
    def soon(sensing: Sensing) -> list[str]:
        return [phrases.percent(coverage.shares(sensing).sources[limit]) for limit in (10, 30)]

    count, (ten, thirty) = phrases.count(len(coverage.sources), "source"), soon("at_sea")
    if any(math.isfinite(source.at_sea_min) for source in coverage.sources):
        yield (
            f"A tsunami would be measured at sea within 10 min for {ten} of {count} along the "
            f"trenches, and within 30 min for {thirty}."
        )
    else:
        yield f"No sensor at sea would measure a tsunami from any of {count}."
    if has_gauges:
        ten, thirty = soon("at_sea_or_gauge")
        yield f"With tide gauges at the coasts, it is {ten} within 10 min, and {thirty} within 30."
    if late := [source for source in coverage.sources if source.lost_min]:
        worst = max(late, key=lambda source: source.lost_min)
        most = f"by up to {phrases.minutes(worst.lost_min)}" if worst.sensor else "and leave none"
        yield (
            f"Buoys that are down delay the first reading at sea for {len(late)} of the "
            f"sources, {most} {worst.place or f'at {worst.id}'}."
        )
    elif coverage.down:
        yield "No outage delays a first reading at sea."


def _assumptions(coverage: Coverage, seen: Observation | None) -> Iterator[str]:
    if any(source.cable_min < source.now_min for source in coverage.sources):
        yield "Cabled sensors are assumed to work."
    if not coverage.table.sensors_of("gauge")[0]:
        yield "The table has no tide gauges, which often read first."
        return
    yield counted_gauges(coverage.table, seen)
    if seen and seen.live_gauges is None and not seen.gauge_failure:
        yield 'A feed with type = "ioc" shows which ones are transmitting.'


def counted_gauges(table: Table, seen: Observation | None) -> str:
    """Return sentences that say which tide gauges count, and whether their feed failed."""
    gauges, live = table.sensors_of("gauge")[0], seen.live_gauges if seen else None
    working = sum(gauge_works(gauge, live) for gauge in gauges)
    if live is not None:
        return f"By the IOC's list, {working:,} of {len(gauges):,} tide gauges are transmitting."
    assumed = "Tide gauges are assumed to work"
    if dormant := len(gauges) - working:
        assumed += f", except for {dormant:,} of {len(gauges):,} that were silent when listed"
    return f"{seen.gauge_failure if seen else ''} {assumed}.".lstrip()


def _by_sensors(coverage: Coverage) -> Chapter:
    sources = coverage.sources
    kinds: list[tuple[Sensing, str, bool]] = [
        ("full", "Buoys, if all worked", any(s.full_min != s.now_min for s in sources)),
        ("now", "Buoys that work", any(s.full_sensor for s in sources)),
        ("at_sea", "At sea, with cables", any(s.cable_min < s.now_min for s in sources)),
        ("at_sea_or_gauge", "At sea or at a gauge", any(s.gauge for s in sources)),
    ]
    rows = [[name, *share_cells(coverage.shares(kind))] for kind, name, shown in kinds if shown]
    return Chapter("The share measured within", share_blocks("Sensors", rows, coverage))


def share_blocks(subject: str, rows: list[list[str]], of: Coverage) -> list[Listing | Remark]:
    """A table of `share_cells`, each row after its name, and how to read it."""
    threat = ", and in brackets of the threat" if of.threat_share else ""
    listing = Listing([subject, "Median", *_LIMITS], rows, range(1, 6))
    return [Remark(f"Shares of the sources{threat}."), listing]


def share_cells(shares: Shares) -> list[str]:
    """The median, and `36% (41%)` of the sources and of the threat for each limit."""
    cells = [phrases.percent(share) for share in shares.sources.values()]
    if shares.threat:
        threat = map(phrases.percent, shares.threat.values())
        cells = [f"{cell} ({share})" for cell, share in zip(cells, threat, strict=True)]
    return [_time(shares.median_min), *cells]


def _by_part(
    subject: str, parts: Mapping[Styled, Coverage], kinds: list[Sensing]
) -> Iterator[Chapter]:
    """One table of the sources and one of the threat, with the kinds of sensor side by side."""
    by_sources: list[Cells] = []
    by_threat: list[Cells] = []
    for name, part in sorted(parts.items(), key=lambda each: -(each[1].threat_share or 0)):
        shares = [part.shares(kind) for kind in kinds]
        median = " / ".join(_time(each.median_min, unit="") for each in shares)
        by_sources.append([name, str(len(part.sources)), median, *_pairs(shares, "sources")])
        if part.threat_share:
            by_threat.append([name, phrases.percent(part.threat_share), *_pairs(shares, "threat")])
    remark = Remark("At sea / at sea or at a tide gauge." if len(kinds) > 1 else "At sea.")
    for what, heads, rows in (
        ("sources", ["Sources", "Median, min"], by_sources),
        ("threat", ["Of all threat"], by_threat),
    ):
        header = [subject, *heads, *_LIMITS]
        listing = Listing(header, rows, range(1, len(header)), _ROWS)
        if len(parts) > 1:
            yield Chapter(f"By {subject.lower()}: the {what} measured within", [remark, listing])


def _pairs(shares: list[Shares], of: str) -> list[str]:
    return [" / ".join(phrases.percent(getattr(s, of)[n]) for s in shares) for n in WITHIN_MIN]


def _sources(coverage: Coverage, every_source: bool) -> Chapter:
    ranked = sorted(coverage.sources, key=lambda s: (s.lost_min, s.threat_share or 0), reverse=True)
    remark = "Those that lose most minutes come first, and then the largest threats."
    if len(ranked) > _FEW_SOURCES and not every_source:
        remark += " Choose a zone to see each of its sources."
        ranked = ranked[:_LISTED_SOURCES]
    gauges = {sensor.id: sensor.name for sensor in coverage.table.sensors}
    header = (
        "Source",
        "Every buoy working",
        "At sea",
        "Lost",
        "First gauge (its readings are sent)",
    )
    rows = [_source_row(source, gauges) for source in ranked]
    most = None if every_source else _ROWS
    listing = Listing(header, rows, most=most, rest="--all lists every source.")
    return Chapter("Sources", [Remark(remark), listing])


def _source_row(source: SourceCoverage, gauges: Mapping[str, str]) -> list[str]:
    def at(minutes: float, buoy: str | None) -> str:
        if source.cable_min < minutes:
            return f"{_time(source.cable_min)}, cable"
        return f"{_time(minutes)}, {buoy}" if buoy else "never"

    gauge = source.gauge and f"{_time(source.gauge_min)}, {gauges[source.gauge]}"
    sent = f" (every {source.transmit_min:g} min)" if source.transmit_min else ""
    return [
        f"{source.id} {source.place}",
        at(source.full_min, source.full_sensor) if source.lost_min else "",
        at(source.now_min, source.sensor),
        "" if not source.lost_min else _time(source.lost_min).replace("never", "all"),
        gauge + sent if gauge else "",
    ]


def _time(minutes: float, unit: str = " min") -> str:
    return f"{minutes:.0f}{unit}" if math.isfinite(minutes) else "never"
