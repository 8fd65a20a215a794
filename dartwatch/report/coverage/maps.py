"""What goes on the maps of coverage: the trenches by minutes, and the sensors that read first."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

from dartwatch.assessment.coverage import Coverage, SourceCoverage
from dartwatch.observation.model import State
from dartwatch.report.layout.model import Chapter
from dartwatch.report.maps.frame import Frame
from dartwatch.report.maps.model import Dots, Marker, draw_map, positions
from dartwatch.report.maps.symbols import BUOYS, Symbol
from dartwatch.report.phrases import minutes

_EVER, _NEVER = sys.float_info.max, float("inf")
_FEW_BUOYS, _NAMED = 20, 3
# For each band, its last minute, meaning and colour. Later ones are larger too, to show in grey.
_READING = {
    10: ("up to 10", "#1f5fa8"),
    20: ("10–20", "#62a8d6"),
    30: ("20–30", "#e3c13b"),
    60: ("30–60", "#ee8432"),
    _EVER: ("over 60", "#a8142a"),
    _NEVER: ("never", "#111"),
}
_LOST = {
    0: ("none", "#9aa0ad"),
    10: ("up to 10", "#e3c13b"),
    30: ("10–30", "#ee8432"),
    _EVER: ("over 30", "#a8142a"),
    _NEVER: ("no sensor left", "#111"),
}
_WORKING = Symbol("circle", "#111", "up", "Buoys", 0.5)
_SLOWEST = Symbol("star", "#fff", "unmeasured longest", "Minutes", 0.6, "#111")
Bands = Mapping[float, tuple[str, str]]


def slowest(sources: Iterable[SourceCoverage]) -> list[SourceCoverage]:
    """Return the few sources that are measured at sea last, each from another zone."""
    by_zone: dict[str, SourceCoverage] = {}
    for source in sorted(sources, key=lambda source: -source.at_sea_min):
        by_zone.setdefault(source.zone, source)
    return list(by_zone.values())[:_NAMED]


def map_chapters(
    coverage: Coverage, main: Sequence[SourceCoverage], frame: Frame | None
) -> Iterator[Chapter]:
    """Yield the maps of the minutes. They show the `frame`, or else the `main` sources."""
    sources, (buoys, small) = coverage.sources, _buoys(coverage)
    framing = frame or (positions(main) if len(main) < len(sources) else ())
    shown = [s for s in main if frame is None or frame.holds(s)]
    named = [
        Marker(s.lon, s.lat, _SLOWEST, minutes(s.at_sea_min), _label(s), named=True, fixed=True)
        for s in reversed(slowest(shown))
    ]

    def chapter(title: str, field: str, bands: Bands, *more: Marker) -> Chapter:
        dots = [*_trenches(coverage, field, bands), small]
        return Chapter(title, [draw_map([*buoys, *more], dots, framing=framing)])

    yield chapter("Minutes to the first reading at sea", "at_sea_min", _READING, *named)
    if any(source.gauge for source in sources):
        yield chapter("Minutes with tide gauges too", "at_sea_or_gauge_min", _READING)
    if any(source.lost_min for source in sources):
        yield chapter("Minutes that outages add at sea", "lost_min", _LOST)


def _label(source: SourceCoverage) -> str:
    """Return a source's place without leading words such as `off the northern`."""
    return re.sub(r"^([a-z]+ )+", "", source.place) or source.id


def _trenches(coverage: Coverage, field: str, bands: Bands) -> Iterator[Dots]:
    after = -_NEVER
    for number, (last, (meaning, colour)) in enumerate(bands.items()):
        own = (source for source in coverage.sources if after < getattr(source, field) <= last)
        yield Dots(
            Symbol("circle", colour, meaning, "Minutes", 0.65 + 0.08 * number), positions(own)
        )
        after = last


def _buoys(coverage: Coverage) -> tuple[list[Marker], Dots]:
    """Return the buoys that read some source first, or would. Among many, working ones are dots."""
    first = {buoy for source in coverage.sources for buoy in (source.sensor, source.full_sensor)}
    buoys, is_few = [b for b in coverage.table.buoys if b.id in first], len(first) <= _FEW_BUOYS
    small = [buoy for buoy in buoys if not is_few and buoy.id not in coverage.down]
    markers = []
    for buoy in (buoy for buoy in buoys if buoy not in small):
        symbol = BUOYS[State.DOWN if buoy.id in coverage.down else State.UP]
        markers.append(Marker(buoy.lon, buoy.lat, symbol, buoy.title, buoy.id * is_few))
    return markers, Dots(_WORKING, positions(small))
