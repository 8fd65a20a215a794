"""What goes on the maps of coverage: the trenches by minutes, and the sensors that read first."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

from dartwatch.assessment.coverage import Coverage, SourceCoverage
from dartwatch.observation.model import State
from dartwatch.report.coverage.places import slowest
from dartwatch.report.layout.model import Chapter
from dartwatch.report.maps.frame import Frame
from dartwatch.report.maps.model import Dots, Marker, draw_map, positions
from dartwatch.report.maps.symbols import BUOYS, Symbol
from dartwatch.report.phrases import minutes

_EVER, _NEVER = sys.float_info.max, float("inf")
_FEW_BUOYS = 20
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
_SENSORS = {
    "cable": Symbol("circle", "#0b7d5c", "cabled", "Sensors that read first", 0.3),
    "gauge": Symbol("circle", "#b02fc0", "tide gauge", "Sensors that read first", 0.3),
}
_WORKING = Symbol("circle", "#111", "up", "Buoys", 0.5)
_SLOWEST = Symbol("star", "#fff", "unmeasured longest", "Minutes", 0.6, "#111")
Bands = Mapping[float, tuple[str, str]]


def map_chapters(
    coverage: Coverage, main: Sequence[SourceCoverage], frame: Frame | None
) -> Iterator[Chapter]:
    """Yield the maps of the minutes. They show the `frame`, or else the `main` sources."""
    sources, (buoys, small) = coverage.sources, _buoys(coverage)
    framing = frame or (positions(main) if len(main) < len(sources) else ())
    shown = [s for s in main if frame is None or any(frame.holds(*p) for p in positions([s]))]
    named = [
        Marker(s.lon, s.lat, _SLOWEST, minutes(s.at_sea_min), _label(s), named=True, fixed=True)
        for s in reversed(slowest(shown))
    ]

    def chapter(title: str, dots: Iterable[Dots], *more: Marker) -> Chapter:
        return Chapter(title, [draw_map([*buoys, *more], [*dots, small], framing=framing)])

    yield chapter("Minutes to the first reading at sea", _readings(coverage, "at_sea_min"), *named)
    if any(source.gauge for source in sources):
        either = _readings(coverage, "at_sea_or_gauge_min")
        yield chapter("Minutes to the first reading, with tide gauges too", either)
    if any(source.lost_min for source in sources):
        yield chapter("Minutes that outages add at sea", _trenches(coverage, "lost_min", _LOST))


def _label(source: SourceCoverage) -> str:
    """Return a source's place without leading words such as `off the northern`."""
    return re.sub(r"^([a-z]+ )+", "", source.place) or source.id


def _readings(coverage: Coverage, field: str) -> Iterator[Dots]:
    """Yield the sources by the minutes in this field, and the cables and gauges that read first."""
    yield from _trenches(coverage, field, _READING)
    first = {s.cable for s in coverage.sources if s.cable_min == getattr(s, field)}
    first |= {s.gauge for s in coverage.sources if s.gauge_min == getattr(s, field) < s.at_sea_min}
    for kind, symbol in _SENSORS.items():
        sensors = (s for s in coverage.table.sensors if s.kind == kind and s.id in first)
        yield Dots(symbol, positions(sensors), framed=False)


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
