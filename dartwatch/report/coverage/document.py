"""Coverage as a document."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate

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
from dartwatch.report.coverage.maps import map_chapters, slowest
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Remark, Styled
from dartwatch.report.maps.frame import Frame
from dartwatch.report.plan.premises import start_sentences
from dartwatch.table.model import Table

TITLE = "How soon a tsunami would be measured"
_MAIN = 0.9  # of the threat
_ROWS = 10  # in a terminal
_FEW_SOURCES, _LISTED_SOURCES = 100, 20
_LIMITS = [f"{limit} min" for limit in WITHIN_MIN]
WAVE_TIMES = (
    "The times are those of a simulated wave, counted from the earthquake. A buoy's message comes "
    "some minutes later, and the shaking can hide the first minutes."
)


def coverage_document(
    coverage: Coverage,
    settings: Settings,
    seen: Observation | None,
    every_source: bool = False,
    zone_link: Callable[[str], str] = lambda _: "",
    frame: Frame | None = None,
) -> Document:
    """Return the answer, the maps, the shares by ocean and by zone, and then the sources.

    If coasts are chosen, it goes by the threat to them. With a `frame`, the maps show only that.
    """
    table, sites = coverage.table, coverage.table.choose_sites(settings.sites, settings.countries)
    whose = phrases.places(table, settings) if coverage.threat_share else ""
    main = _main_threats(coverage) if whose else coverage.sources
    names = {zone.id: Styled(zone.name, zone_link(zone.id)) for zone in table.zones}
    has_buoys = full_network(table, settings).any()
    return Document(
        title=TITLE,
        answer=[*_shares_in_words(coverage, whose), *_worst_places(coverage, main)],
        premises=[
            *(start_sentences(seen) if has_buoys else ["The network has no buoy."]),
            phrases.selection_note(table, settings),
            f"The places named are among those that make {_MAIN:.0%} of that threat." * bool(whose),
            *_assumptions(coverage, seen),
            WAVE_TIMES,
        ],
        chapters=[
            *map_chapters(coverage, main, frame),
            _by_sensors(coverage),
            _by_part("Ocean", {Styled(n): part for n, part in coverage.by_ocean().items()}, whose),
            _by_part("Trench", {names[z]: part for z, part in coverage.by_zone().items()}, whose),
            _sources(coverage, main, every_source),
            notes_chapter(site for site in table.sites if site.id in sites),
        ],
        table=table,
        what_if=seen.what_if if seen else "",
        terms=key_to_terms(None, "Source", "Threat", "At sea", "Tide gauge", "Median"),
    )


def _main_threats(coverage: Coverage) -> list[SourceCoverage]:
    """Return the fewest sources that together make the `_MAIN` part of the threat."""
    ranked = sorted(coverage.sources, key=lambda source: -(source.threat_share or 0))
    totals = list(accumulate(source.threat_share or 0 for source in ranked))
    return ranked[: 1 + sum(total < _MAIN * totals[-1] for total in totals)]


def _within(coverage: Coverage, sensing: Sensing, whose: str) -> dict[int, str]:
    """Return the shares within each limit: of the threat to `whose`, or else of the sources."""
    shares = coverage.shares(sensing)
    chosen = shares.threat if whose and shares.threat else shares.sources
    return {limit: phrases.percent(share) for limit, share in chosen.items()}


def _shares_in_words(coverage: Coverage, whose: str) -> Iterator[str]:
    sources, at_sea = coverage.sources, _within(coverage, "at_sea", whose)
    stretches = f"the {phrases.count(len(sources), 'source')} along the trenches"
    what = f"the threat to {whose}" if whose else stretches
    if any(math.isfinite(source.at_sea_min) for source in sources):
        yield (
            f"For {at_sea[30]} of {what}, a tsunami would be measured at sea within 30 min. "
            f"Within 10 min, it is {at_sea[10]}."
        )
    else:
        yield f"No sensor at sea would measure a tsunami from any of {stretches}."
    if any(source.gauge for source in sources):
        either = _within(coverage, "at_sea_or_gauge", whose)
        yield f"With tide gauges too, it is {either[30]} within 30 min, and {either[10]} within 10."


def _worst_places(coverage: Coverage, main: Sequence[SourceCoverage]) -> Iterator[str]:
    if any(math.isfinite(source.at_sea_min) for source in main):
        each = (f"{_place(s)} ({phrases.minutes(s.at_sea_min)})" for s in slowest(main))
        yield f"A wave would go unmeasured at sea longest {phrases.series(each)}."
    worst = max(main, key=lambda source: source.lost_min)
    if worst.lost_min:
        now, usual = worst.at_sea_min, min(worst.full_min, worst.cable_min)
        when = f"first be measured after {phrases.minutes(now)} instead of"
        when = when if math.isfinite(now) else "not be measured at sea, instead of after"
        there = f"A tsunami from there would {when} {phrases.minutes(usual)}."
        yield f"Outages cost most {_place(worst)}. {there}"
    elif coverage.down:
        yield "No outage delays these first readings."


def _place(source: SourceCoverage) -> str:
    return source.place or f"at {source.id}"


def _assumptions(coverage: Coverage, seen: Observation | None) -> Iterator[str]:
    if any(source.cable_min < source.now_min for source in coverage.sources):
        yield "Cabled sensors are assumed to work."
    if not coverage.table.sensors_of("gauge")[0]:
        yield "Tide gauges are not modelled here, and they often read first."
    else:
        yield counted_gauges(coverage.table, seen)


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
    return Chapter("How much is measured in time", share_blocks("Sensors", rows, coverage))


def share_blocks(subject: str, rows: list[list[str]], of: Coverage) -> list[Listing | Remark]:
    """Return a table of named rows of `share_cells`, and a remark on how to read it."""
    threat = ". In brackets is the share of the threat" if of.threat_share else ""
    listing = Listing([subject, "Median", *_LIMITS], rows, range(1, 6))
    return [Remark(f"The share of the sources that is measured within each time{threat}."), listing]


def share_cells(shares: Shares) -> list[str]:
    """Return the median, and `36% (41%)` of the sources and of the threat for each limit."""
    cells = [phrases.percent(share) for share in shares.sources.values()]
    if shares.threat:
        threat = map(phrases.percent, shares.threat.values())
        cells = [f"{cell} ({share})" for cell, share in zip(cells, threat, strict=True)]
    return [_time(shares.median_min), *cells]


def _by_part(subject: str, parts: Mapping[Styled, Coverage], whose: str) -> Chapter:
    """Return a row for each ocean or zone, with the largest threat first."""
    rows: list[Cells] = []
    for name, part in sorted(parts.items(), key=lambda each: -(each[1].threat_share or 0)):
        threat = "" if part.threat_share is None else phrases.percent(part.threat_share)
        has_gauges = any(source.gauge for source in part.sources)
        or_gauge = _within(part, "at_sea_or_gauge", whose)[30] * has_gauges
        median, within = _time(part.shares("at_sea").median_min), _within(part, "at_sea", whose)
        rows.append([name, str(len(part.sources)), threat, median, *within.values(), or_gauge])
    header = subject, "Sources", "Threat", "Median", *_LIMITS, "30 min, with gauges"
    what = f"its threat to {whose}" if whose else "its sources"
    remark = Remark(f"For each {subject.lower()}, the share of {what} that is measured at sea.")
    listing = Listing(header, rows, range(1, len(header)), _ROWS)
    return Chapter(f"By {subject.lower()}", [remark, listing] if len(parts) > 1 else [])


def _sources(coverage: Coverage, main: Sequence[SourceCoverage], every_source: bool) -> Chapter:
    is_cut = len(coverage.sources) > _FEW_SOURCES and not every_source
    listed = main if is_cut else coverage.sources
    ranked = sorted(listed, key=lambda s: (s.lost_min, s.threat_share or 0), reverse=True)
    remark = "Those that outages delay most come first, and then the largest threats."
    if is_cut:
        remark += " Choose a trench to see each of its sources."
    gauges = {sensor.id: sensor.name for sensor in coverage.table.sensors}
    header = "Source", "At sea", "Normally", "First tide gauge", "It sends every"
    rows = [_source_row(source, gauges) for source in ranked[: _LISTED_SOURCES if is_cut else None]]
    most = None if every_source else _ROWS
    listing = Listing(header, rows, most=most, rest="--all lists every source.")
    return Chapter("Sources", [Remark(remark), listing])


def _source_row(source: SourceCoverage, gauges: Mapping[str, str]) -> list[str]:
    def at(minutes: float, buoy: str | None) -> str:
        if source.cable_min < minutes:
            return f"{_time(source.cable_min)}, cable"
        return f"{_time(minutes)}, {buoy}" if buoy else "never"

    return [
        f"{source.id} {source.place}",
        at(source.now_min, source.sensor),
        at(source.full_min, source.full_sensor) if source.lost_min else "",
        f"{_time(source.gauge_min)}, {gauges[source.gauge]}" if source.gauge else "",
        f"{source.transmit_min:g} min" if source.transmit_min else "",
    ]


def _time(minutes: float) -> str:
    return f"{minutes:.0f} min" if math.isfinite(minutes) else "never"
