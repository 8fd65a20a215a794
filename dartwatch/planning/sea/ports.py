"""Ports as people name them: `Kodiak`, `Guam`, `Valparaíso`, `Portland, Australia`, a position."""

import csv
import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from dartwatch.errors import DartwatchError
from dartwatch.geo import east_of, position
from dartwatch.planning.sea.routes import Place
from dartwatch.reading.names import key
from dartwatch.reading.positions import point
from dartwatch.table.countries import country_key

LONGEST_NAME = 200
_MOST_LISTED = 4
_LARGE = 4
_ISLAND_DEG = 1.5  # a territory whose ports all lie this close together can stand for its port
# Words that the index adds to a town's name, and that nobody says.
_GENERIC_WORDS = re.compile(
    r"^((port|puerto|porto|bahia|baie|teluk|thanh)(-(of|de|del|do))?-)"
    r"|(-(harbor|ko|wan|hang|gang|port|city|bay|island|atoll|naval-air-station))$"
)
_APOSTROPHES = re.compile("['’`\N{MODIFIER LETTER TURNED COMMA}]")
# Names that people give for a port which the index lists under another.
_SERVED_BY = {
    "lima": "callao",
    "oahu": "honolulu",
    "pearl-harbor": "honolulu",
    "piraeus": "piraievs",
    "st-thomas": "charlotte-amalie",
    "tahiti": "papeete",
}
_SPELLINGS = {"harbour": "harbor", "saint": "st", "pt": "port"}
# The index knows no states, and these hold most of the network's home ports: west, east, south and
# north, loosely.
_STATES = {
    ("alaska", "ak"): (-180, -129, 51, 72),
    ("california", "ca"): (-125, -117, 32, 42),
    ("florida", "fl"): (-87.6, -80, 24, 30.7),
    ("hawaii", "hi"): (-161, -154, 18, 23),
    ("maine", "me"): (-70.75, -66, 43, 46),
    ("massachusetts", "ma"): (-71.2, -69.9, 41.2, 42.9),
    ("mississippi", "ms"): (-89.6, -88.4, 30, 31),
    ("oregon", "or"): (-125, -121, 42, 46.25),
    ("rhode-island", "ri"): (-71.9, -71.1, 41.1, 42),
    ("south-carolina", "sc"): (-80.9, -78.5, 32.1, 34),
    ("texas", "tx"): (-98, -93.8, 25.9, 30.2),
    ("virginia", "va"): (-77.5, -75.2, 36.5, 38.9),
    ("washington", "wa"): (-125, -121, 45.6, 49),
}


@dataclass(frozen=True)
class Port:
    """A port of the World Port Index. `code` is its UN/LOCODE, and `size` runs from 0 to 4."""

    name: str
    country: str
    code: str
    size: int
    lon: float
    lat: float

    @property
    def title(self) -> str:
        """Its name and country."""
        return ", ".join(dict.fromkeys(filter(None, [self.name, self.country])))

    @cached_property
    def spellings(self) -> set[str]:
        """`Chennai (Madras)` answers to each of its names, and `Yokohama Ko` to `Yokohama`.

        Spaces do not count.
        """
        names = {_spelling(name) for name in (self.name, *re.split(r"[()/]| - ", self.name))}
        names |= {_GENERIC_WORDS.sub("", name) for name in names}
        return {name.replace("-", "") for name in names if name}

    def lies_in(self, region: str) -> bool:
        """Return whether `region` is the port's country, its country's code, or its US state."""
        if (
            country_key(region) == country_key(_spelling(self.country))
            or region == self.code[:2].lower()
        ):
            return True
        return self.country == "United States" and any(
            region in names and west <= self.lon <= east and south <= self.lat <= north
            for names, (west, east, south, north) in _STATES.items()
        )


@cache
def all_ports() -> tuple[Port, ...]:
    """Return the ports that `scripts/derive_sea.py` listed, the largest first."""
    lines = Path(__file__).with_name("ports.csv").read_text("utf-8").splitlines()
    ports = (
        Port(name, country, code, int(size), float(lon), float(lat))
        for name, country, code, size, lon, lat in csv.reader(lines[2:])
    )
    return tuple(sorted(ports, key=lambda port: -port.size))


def find_port(typed: str) -> tuple[Place, str]:
    """Return the place that was meant, and a remark if lesser ports share its name.

    Among namesakes, one that is clearly the largest wins. Otherwise the name is refused, with the
    way to tell them apart.
    """
    if len(typed) > LONGEST_NAME:
        raise DartwatchError(f"a port's name can have at most {LONGEST_NAME} characters")
    if re.search(r"\d", typed) and not re.search(r"[^\W\d_]{3}", typed):
        lon, lat = point(typed)
        return Place(position(lon, lat), lon, lat), ""
    name, quoted = _spelling(typed), repr(typed.strip()[:60])
    if not name:
        raise DartwatchError("name a port, such as Kodiak, or give a position as LON,LAT")
    ports = _of_territory(name) or _called(name) or _called_in_region(name)
    if not ports:
        hint = "name a larger port nearby, or give a position as LON,LAT"
        if similar := _resembling(name):
            hint = f"did you mean {_choices(similar)}?"
        raise DartwatchError(f"no port is called {quoted}; {hint}")
    port, *others = ports
    if not all(_outranks(port, other, name) for other in others):
        raise DartwatchError(f"{quoted} could be {_choices(ports)}")
    remark = ""
    if others:
        meant = f"{port.title} at {position(port.lon, port.lat)}"
        remark = f"{quoted} is taken as {meant}, and not as {_choices(others)}."
    return Place(port.title, port.lon % 360, port.lat), remark


@cache
def _spelling(name: str) -> str:
    words = key(_APOSTROPHES.sub("", name)).split("-")
    return "-".join(_SPELLINGS.get(word, word) for word in words)


def _outranks(port: Port, other: Port, name: str) -> bool:
    """Return whether a port is clearly the larger: by two sizes, or by one if it is large."""
    lead = port.size - other.size
    if _spelling(port.name) == name != _spelling(other.name):
        lead += 1  # `San Juan` before `Port San Juan`
    return lead >= (1 if port.size == _LARGE else 2)


def _of_territory(name: str) -> list[Port]:
    """Return the port of a small territory, such as Guam. A larger one is refused."""
    countries = {port.country for port in all_ports()}
    if not any(name in names[:1] for names in _STATES) and name not in map(_spelling, countries):
        return []
    main, *others = (port for port in all_ports() if port.lies_in(name))
    if all(abs(p.lon - main.lon) + abs(p.lat - main.lat) <= _ISLAND_DEG for p in others):
        return [main]
    if namesakes := [port for port in _called(name) if port.lies_in(name)]:
        return namesakes
    region = name.replace("-", " ").title()
    raise DartwatchError(f"{region} has many ports; name one, such as {_choices([main, *others])}")


def _called(name: str) -> list[Port]:
    name = _SERVED_BY.get(name, name)
    named = [port for port in all_ports() if name.replace("-", "") in port.spellings]
    if not named and (town := _GENERIC_WORDS.sub("", name)) != name:
        named = _called(town)
    return named or [port for port in all_ports() if port.code.lower() == name.replace("-", "")]


def _called_in_region(name: str) -> list[Port]:
    """Return the ports for a town and its region: `Newport, Oregon`, with or without the comma."""
    for hyphen in re.finditer("-", name):
        town, region = name[: hyphen.start()], name[hyphen.end() :]
        if ports := [port for port in _called(town) if port.lies_in(region)]:
            return ports
    return []


def _resembling(name: str) -> list[Port]:
    """Return the ports that a name which is no port's may have been meant for."""
    if ports := [port for port in all_ports() if f"-{name}-" in f"-{_spelling(port.name)}-"]:
        return ports
    for hyphen in reversed(list(re.finditer("-", name))):
        if ports := _called(name[: hyphen.start()]):
            return ports
    known = {spelling for port in all_ports() for spelling in port.spellings}
    near = difflib.get_close_matches(name, known, n=1, cutoff=0.8)
    return _called(near[0]) if near else []


def _choices(ports: Sequence[Port]) -> str:
    """Return the first few ports in words, each with something to type that names it alone."""
    titles = Counter(port.title for port in ports)
    listed = []
    for port in ports[:_MOST_LISTED]:
        where = f" at {position(port.lon, port.lat)}" if titles[port.title] > 1 else ""
        has_own_code = port.code and _called(port.code.lower()) == [port]
        handle = port.code if has_own_code else f"{east_of(-180, port.lon):g},{port.lat:g}"
        listed.append(f"{port.title}{where} ({handle})")
    if len(ports) > _MOST_LISTED:
        listed.append(f"{len(ports) - _MOST_LISTED} more")
    return " or ".join(listed)
