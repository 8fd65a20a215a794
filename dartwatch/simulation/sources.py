"""NOAA's unit sources, and the groups of six around each central one."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from dartwatch.errors import DartwatchError
from dartwatch.geo import KM_PER_DEGREE, distance_km
from dartwatch.reading.text import MB, read_text
from dartwatch.table.names import join_source, source_name, split_source

# Where a trench bends, the centres of touching faults are a little over one fault apart.
_TOUCHING = 1.3
CENTRAL = 4  # the place of the central source in its group of six


@dataclass(frozen=True)
class Fault:
    """A unit source: a rectangle that slips.

    `lon` and `lat` are the middle of its bottom edge; `top_km` is a depth.
    """

    name: str
    lon: float
    lat: float
    slip_m: float
    strike: float
    dip: float
    top_km: float
    length_km: float
    width_km: float
    rake: float
    origin: str = field(default="", repr=False, compare=False)  # its file and line

    def check(self) -> None:
        """Refuse a fault that cannot be simulated. One that nothing uses does no harm."""
        angles = (self.lon, self.strike, self.rake)
        sizes = (self.top_km, self.length_km, self.width_km)
        if not all(math.isfinite(number) for number in (*angles, *sizes, self.slip_m)):
            problem = "a value is not a number"
        elif min(sizes) <= 0:
            problem = "its depth, length and width must be above zero"
        elif not self.dip >= 0:
            problem = "its dip must be zero or more"
        elif not abs(self.lat) <= 85:
            problem = "it must lie within 85° of the equator"
        else:
            return
        raise DartwatchError(f"{self.origin}: the geometry of {self.name} is impossible: {problem}")

    @property
    def centre(self) -> tuple[float, float]:
        """Longitude and latitude of the point above the fault's middle."""
        up_dip_km = self.width_km / 2 * math.cos(math.radians(self.dip))
        return moved(self.lon, self.lat, self.strike - 90, up_dip_km)


def moved(lon: float, lat: float, bearing: float, km: float) -> tuple[float, float]:
    """Return the point a short way off, on a bearing in degrees from north."""
    degrees, angle = km / KM_PER_DEGREE, math.radians(bearing)
    east = degrees * math.sin(angle) / math.cos(math.radians(lat))
    return (lon + east) % 360, lat + degrees * math.cos(angle)


def read_faults(path: Path) -> dict[str, Fault]:
    """Read a file laid out like `info_sz.dat`: a name, an address, and nine numbers a line."""
    faults = {}
    for number, line in enumerate(read_text(path, 16 * MB).split("\n"), 1):
        cells = re.split(r"\s*[,;]\s*|\t", line.replace('"', "").strip(" ,;\t"))
        if not cells[0] or cells[0].startswith("#"):
            continue
        origin = f"{path}, line {number}"
        try:
            lon, lat, slip, strike, dip, top, length, width, rake = map(float, cells[2:])
        except ValueError:
            raise DartwatchError(
                f"{origin}: not a unit source, which is a name, an address and nine numbers"
            ) from None
        name = source_name(cells[0])
        faults[name] = Fault(name, lon, lat, slip, strike, dip, top, length, width, rake, origin)
    if not faults:
        raise DartwatchError(f"{path}: it lists no unit source")
    return faults


def group_of(name: str, faults: Mapping[str, Fault]) -> tuple[Fault, ...] | None:
    """Return the paper's g1 to g6 around a central source (g5), or None if it is not central."""
    parts = split_source(name)
    if parts is None or parts[2] != "b":
        return None
    names = [join_source(parts[0], parts[1] + step, row) for row in "ab" for step in (-1, 0, 1)]
    if not all(member in faults for member in names):
        return None
    six = tuple(faults[member] for member in names)
    for fault in six:
        fault.check()

    def touch(i: int, j: int, size_km: float) -> bool:
        return bool(distance_km(*six[i].centre, *six[j].centre) <= _TOUCHING * size_km)

    along = touch(3, 4, six[4].length_km) and touch(4, 5, six[4].length_km)
    return six if along and all(touch(i, i + 3, six[4].width_km) for i in range(3)) else None


def central_sources(ranges: Iterable[str], faults: Mapping[str, Fault]) -> list[str]:
    """Return the central sources among names and ranges such as `ac002b-ac036b`."""
    central: list[str] = []
    for text in ranges:
        ends = [source_name(end) for end in re.split(r"\s*(?:\.\.|–|-)\s*", text)]
        for end in ends:
            if end not in faults:
                raise DartwatchError(f"there is no unit source {end!r}")
        if len(ends) > 2 or ends[0][:2] != ends[-1][:2]:
            raise DartwatchError(f"{text!r} is not a range of sources like ac002b-ac036b")
        inside = [n for n in sorted(faults) if min(ends) <= n <= max(ends) and group_of(n, faults)]
        if not inside:
            raise DartwatchError(
                f"{text!r} holds no central source: one in row b that touches two neighbours, "
                "with row a behind all three"
            )
        central += inside
    return list(dict.fromkeys(central))
