"""The part of the Earth that a map shows, and where a position falls on it."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Protocol

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.geo import east_of

Point = tuple[float, float]
WIDTH = 1000  # of every map, in its own units
_CUT = 20  # degrees east, where the outlines of the land begin
_WORLD_WEST = 12  # through Africa, so that no ocean is split
_MARGIN = 7  # degrees


class Located(Protocol):
    """A source, a site or a buoy. In an imported table it has no position."""

    @property
    def lon(self) -> float | None:
        """Degrees east."""

    @property
    def lat(self) -> float | None:
        """Degrees north."""


@dataclass(frozen=True)
class Frame:
    """A box of longitude and latitude, in a plain cylindrical projection."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def around(cls, points: Sequence[Point], aspect: float) -> "Frame":
        """Return a frame that holds these positions, about `aspect` times as wide as it is tall."""
        lons, lats = zip(*points, strict=True)
        ordered = np.sort(np.mod(lons, 360))
        gaps = np.diff(ordered, append=ordered[0] + 360)
        west, span = float(ordered[(gaps.argmax() + 1) % len(ordered)]), float(360 - gaps.max())
        south, north = min(lats) - _MARGIN, max(lats) + _MARGIN
        if span > 230:
            return cls(_WORLD_WEST, _WORLD_WEST + 360, south, north)
        shape = aspect * _stretch(south, north)  # in degrees across for each degree up
        width = min(max(span + 20, shape * (north - south), 50), 360)
        extra = max(0, width / shape - (north - south)) / 2
        spare = (width - span) / 2
        return cls(west - spare, west + span + spare, south - extra, north + extra)

    @cached_property
    def across(self) -> float:
        """The map's units for each degree of longitude."""
        return WIDTH / (self.east - self.west)

    @cached_property
    def up(self) -> float:
        """The map's units for each degree of latitude."""
        return self.across * _stretch(self.south, self.north)

    @property
    def height(self) -> int:
        """In the map's units."""
        return round((self.north - self.south) * self.up)

    def holds(self, place: Located) -> bool:
        """Return whether a place has a position, and is on the map."""
        if place.lon is None or place.lat is None:
            return False
        return east_of(self.west, place.lon) <= self.east and self.south <= place.lat <= self.north

    def xy(self, lon: float, lat: float) -> Point:
        """Return where a position falls, from the top left corner."""
        x, y = (east_of(self.west, lon) - self.west) * self.across, (self.north - lat) * self.up
        return round(x, 1), round(y, 1)

    def visible(self, points: Sequence[Point]) -> list[Point]:
        """Return where these positions fall, without those that are off the map."""
        lons, lats = np.reshape(points, (-1, 2)).T
        xy = np.column_stack(
            [(lons - self.west) % 360 * self.across, (self.north - lats) * self.up]
        )
        on_map = (xy[:, 0] <= WIDTH) & (self.south <= lats) & (lats <= self.north)
        return list(map(tuple, xy[on_map].round(1).tolist()))

    def land(self) -> tuple[Floats, ...]:
        """Return the outlines of the land that is on the map, in its units."""
        outlines = []
        for ring in _coastline():
            lons, ys = ring[:, 0] / 10, (self.north - ring[:, 1] / 10) * self.up
            for turn in self._turns:
                xy = np.column_stack([(lons + turn - self.west) * self.across, ys])
                if (xy.max(axis=0) > 0).all() and (xy.min(axis=0) < (WIDTH, self.height)).all():
                    outlines.append(xy)
        return tuple(outlines)

    @property
    def land_transforms(self) -> list[str]:
        """The SVG transforms that lay `land_path()` on this map."""
        scale = f"{self.across / 10:.5f} 0 0 {-self.up / 10:.5f}"
        return [
            f"matrix({scale} {(turn - self.west) * self.across:.1f} {self.north * self.up:.1f})"
            for turn in self._turns
        ]

    @property
    def _turns(self) -> list[int]:
        """The whole turns of the Earth by which the outlines must be moved to fill the map."""
        return [t for t in (-360, 0, 360) if _CUT + t < self.east and self.west < _CUT + 360 + t]


def _stretch(south: float, north: float) -> float:
    """Return how much taller than wide a degree is drawn, so that shapes are about true."""
    return 1 / math.cos(math.radians(min(abs(south + north) / 2 + 15, 45)))


@cache
def land_path() -> str:
    """Return all land as one SVG path, in tenths of a degree, for any number of maps to share."""
    pieces = []
    for ring in _coastline():
        steps = " ".join(map(str, np.diff(ring, axis=0).ravel().tolist())).replace(" -", "-")
        pieces.append(f"M{ring[0, 0]} {ring[0, 1]}l{steps}z")
    return "".join(pieces)


@cache
def _coastline() -> list[Floats]:
    rings = json.loads(Path(__file__).with_name("coastline.json").read_text("utf-8"))["rings"]
    return [np.reshape(ring, (-1, 2)) for ring in rings]
