"""A map as plain geometry, from which `templates/map.html` and `image.py` draw."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dartwatch.report.maps.frame import WIDTH, Frame, Located, Point
from dartwatch.report.maps.placement import Label, Spot, place_labels, spread_out
from dartwatch.report.maps.symbols import Symbol

# Lengths are in thousandths of the map's width.
_WIDE_RADIUS, _CROWDED_RADIUS = 11, 7.5  # on a desktop or on paper
_NARROW_RADIUS = 33  # a target of 24 px on a phone
_OVERVIEW_RADIUS = 15  # on a phone's map that is too crowded to be touched
_WIDE_FONT, _NARROW_FONT = 13.5, 32  # 7 pt on paper, and 12 px on a phone
_WIDE_ASPECT, _NARROW_ASPECT = 2.5, 1.15
_MOST_COVERED = 0.45  # of a phone's map, by targets
_FEW = 70  # markers, each of which can have its label


def positions(places: Iterable[Located]) -> list[Point]:
    """Return the longitude and latitude of each place that has them."""
    return [(p.lon, p.lat) for p in places if p.lon is not None and p.lat is not None]


@dataclass(frozen=True)
class Marker:
    """A coast, a buoy or a port. A `ring` is drawn behind its symbol."""

    lon: float | None
    lat: float | None
    symbol: Symbol
    title: str = ""
    label: str = ""
    href: str = ""
    framed: bool = True  # the frame may leave out one that is not
    named: bool = False  # the text is about it, so it has its label even on a crowded map
    ring: Symbol | None = None
    fixed: bool = False  # it is never moved to make room for another


@dataclass(frozen=True)
class Dots:
    """Many small things of one kind, such as sources. They lie under the markers."""

    symbol: Symbol
    points: Sequence[Point]
    framed: bool = True

    @property
    def path(self) -> str:
        """As an SVG path, once they are on a drawing."""
        return "".join(f"M{x:.0f} {y:.0f}h0" for x, y in self.points)


@dataclass(frozen=True)
class Pin:
    """A marker on a drawing. `home` is its true place, which a neighbour may have taken."""

    marker: Marker
    at: Point
    home: Point
    label: Label | None


@dataclass(frozen=True)
class Drawing:
    """One size of a map, in its own units. `radius` is the room that each marker has."""

    frame: Frame
    radius: float
    font: float
    clickable: bool
    pins: Sequence[Pin]
    dots: Sequence[Dots]
    tracks: Sequence[Sequence[Point]]

    @property
    def leaders(self) -> list[tuple[Point, Point]]:
        """The lines from moved markers to their true places, and to labels that stand apart."""
        lines = [(p.at, p.home) for p in self.pins if math.dist(p.at, p.home) > self.radius]
        return lines + [(p.at, p.label.foot) for p in self.pins if p.label and p.label.foot]

    @property
    def meanings(self) -> dict[tuple[str, str], Symbol]:
        """The symbols that are drawn and explained, by group and meaning, the topmost first."""
        symbols = [s for pin in self.pins[::-1] for s in (pin.marker.symbol, pin.marker.ring)]
        symbols += [dots.symbol for dots in self.dots]
        return {(s.group, s.meaning): s for s in symbols if s and s.meaning}

    def dot_width(self, symbol: Symbol) -> float:
        """Return the width of a dot. Sources are about a degree apart."""
        usual = min(max(0.8 * self.frame.across, 0.38 * self.radius), 0.7 * self.radius)
        return round(2 * symbol.size * usual, 1)


@dataclass(frozen=True, eq=False)
class Map:
    """What a map shows. It is laid out for each size when that is first asked for."""

    markers: Sequence[Marker]
    dots: Sequence[Dots]
    tracks: Sequence[Sequence[Point]]
    framing: Frame | Sequence[Point]

    @cached_property
    def wide(self) -> Drawing:
        """For a desktop, or paper."""
        return self.drawing(_WIDE_FONT)

    @cached_property
    def narrow(self) -> Drawing:
        """For a phone."""
        frame, markers = self._within(_NARROW_ASPECT)
        if len(markers) * math.pi * _NARROW_RADIUS**2 <= _MOST_COVERED * WIDTH * frame.height:
            return self._lay_out(frame, markers, _NARROW_RADIUS, _NARROW_FONT)
        return self._lay_out(frame, markers, _OVERVIEW_RADIUS, _NARROW_FONT, True, clickable=False)

    def drawing(self, font: float, scale: float = 1) -> Drawing:
        """Return a wide drawing, with labels of this size and markers at this `scale`."""
        frame, markers = self._within(_WIDE_ASPECT)
        if len(markers) <= _FEW:
            return self._lay_out(frame, markers, _WIDE_RADIUS * scale, font)
        return self._lay_out(frame, markers, _CROWDED_RADIUS, font, frame.east - frame.west > 200)

    def _within(self, aspect: float) -> tuple[Frame, list[Marker]]:
        given = self.framing
        frame = given if isinstance(given, Frame) else Frame.around(given, aspect)
        return frame, list(filter(frame.holds, self.markers))

    def _lay_out(
        self,
        frame: Frame,
        markers: Sequence[Marker],
        radius: float,
        font: float,
        crowded: bool = False,
        clickable: bool = True,
    ) -> Drawing:
        places = homes = [frame.xy(*point) for point in positions(markers)]
        if clickable:
            places = spread_out(homes, [m.fixed for m in markers], radius, frame.height)
        spots = [
            Spot(
                *place,
                radius * max(1.5 * m.symbol.size, m.ring.size if m.ring else 0),
                m.label if m.named or not crowded else "",
                m.named,
            )
            for m, place in zip(markers, places, strict=True)
        ]
        dots = [Dots(d.symbol, shown) for d in self.dots if (shown := frame.visible(d.points))]
        tracks = [piece for track in self.tracks for piece in _split_at_edge(frame, track)]
        specks = [point for line in (*tracks, *(d.points for d in dots)) for point in line]
        labels = place_labels(spots[::-1], specks, font, frame.height)
        pins = list(map(Pin, markers, places, homes, labels[::-1]))
        return Drawing(frame, radius, font, clickable, pins, dots, tracks)


def draw_map(
    markers: Iterable[Marker],
    dots: Iterable[Dots] = (),
    tracks: Sequence[Sequence[Point]] = (),
    framing: Frame | Sequence[Point] = (),
) -> Map | None:
    """Return the map, or None if nothing has a position.

    Named markers, and then later ones, lie on top and are labelled first. Without `framing`, which
    is a frame or the positions to be held, the map holds all that is `framed`.
    """
    markers, dots = sorted(markers, key=lambda marker: marker.named), list(dots)
    held = positions(marker for marker in markers if marker.framed)
    held += [point for line in (*tracks, *(d.points for d in dots if d.framed)) for point in line]
    return Map(markers, dots, tracks, framing or held) if held else None


def _split_at_edge(frame: Frame, track: Sequence[Point]) -> list[list[Point]]:
    """Return a track in the map's units, split where it leaves one side and enters the other."""
    xy = np.array([frame.xy(*point) for point in track])
    jumps = np.flatnonzero(np.abs(np.diff(xy[:, 0])) > 180 * frame.across) + 1
    return [piece.tolist() for piece in np.split(xy, jumps)]
