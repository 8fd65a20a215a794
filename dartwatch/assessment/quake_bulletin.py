"""An earthquake, and how it is read from the fields of a bulletin."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from dartwatch.errors import DartwatchError
from dartwatch.reading.positions import latitude, longitude
from dartwatch.reading.times import moment

SMALLEST, LARGEST = 6.5, 9.6  # moment magnitudes
# Hours east of UTC, as PTWC and NTWC mean them. In other centres' bulletins, PST is Manila's time.
_NOAA_ZONES = {
    "Z": 0, "UTC": 0, "GMT": 0, "CHST": 10, "SST": -11, "HST": -10, "AKST": -9, "AKDT": -8,
    "PST": -8, "PDT": -7, "CST": -6, "CDT": -5, "EST": -5, "EDT": -4, "AST": -4,
}  # fmt: skip
_LABEL = re.compile(r"^(?:\* ?)?(?:MAGNITUDE|COORDINATES|ORIGIN TIME)(?: ?:| - | )? ?")
_PAIR = re.compile(r"(\d.*?(?:NORTH|SOUTH|N|S))[ ,]+(\d.*(?:EAST|WEST|E|W))")
_SCALE = r"\(?(?:MOMENT|M[A-Z]{0,2})\)?"  # such as Mww or Ms
_MAGNITUDE = re.compile(
    rf"(?:{_SCALE} ?[=:]? ?)?(-?\d{{1,3}}(?:[.,]\d{{1,20}})?)(?: ?{_SCALE})?"
    r"(?: ?(?:±|\+/-) ?[\d.]+)?"
)
_NOAA_TIME = re.compile(
    r"""(?P<hour>\d\d?) :? (?P<minute>\d\d) \s? (?P<half>[AP]M)? \s? (?P<zone>[A-Z]{1,4})
    \s (?:ON\s)? (?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\s)?
    (?P<day>\w+ \s \w+ ,? \s \d{4})
    (?:\s\d{4}\b.*)?  # NTWC goes on to give the same time in other zones""",
    re.VERBOSE,
)
_LONGEST = 200  # characters in a field


@dataclass(frozen=True)
class Earthquake:
    """An epicentre in degrees east and north, a moment magnitude, and the origin time if known."""

    lon: float
    lat: float
    magnitude: float
    time: datetime | None = None

    def __post_init__(self) -> None:
        if not SMALLEST <= self.magnitude <= LARGEST:
            cause = (
                "a smaller earthquake seldom makes a wave that a buoy can measure"
                if self.magnitude < SMALLEST
                else "no larger earthquake is known"
            )
            raise DartwatchError(
                f"the magnitude {self.magnitude:g} is outside {SMALLEST} to {LARGEST}: {cause}"
            )


def read_earthquake(lat: str, lon: str, magnitude: str, time: str = "") -> Earthquake:
    """Return the earthquake that a user has typed or pasted.

    The time may be empty. So may `lon`, if `lat` holds both: `56.0 NORTH 149.2 WEST`.
    """
    if not lon.strip():
        pair = _PAIR.fullmatch(_plain(lat))
        if not pair:
            raise DartwatchError("give a longitude too, or both at once like 56.0 NORTH 149.2 WEST")
        lat, lon = pair.groups()
    north, east = latitude(lat), longitude(lon)
    return Earthquake(east, north, _magnitude(magnitude), _origin(time) if time.strip() else None)


def _plain(text: str) -> str:
    """Return a field in capitals, with single spaces, and without the bulletin's label for it."""
    words = re.sub("[−–]", "-", text.upper()).split()
    plain = _LABEL.sub("", " ".join(words))
    if len(plain) > _LONGEST:
        raise DartwatchError(f"{text[:40]!r} is longer than the limit of {_LONGEST} characters")
    return plain


def _magnitude(text: str) -> float:
    if not text.strip():
        raise DartwatchError("give the earthquake's magnitude, like 8.2")
    match = _MAGNITUDE.fullmatch(_plain(text))
    if not match:
        raise DartwatchError(f"{text[:40]!r} is not a magnitude; write it like 8.2")
    return float(match[1].replace(",", "."))


def _origin(text: str) -> datetime:
    """Return the time in `1132 PM HST 22 JAN 2018`, `2025-07-30 08:24 UTC+9` or any usual form."""
    plain = _plain(text)
    if match := _NOAA_TIME.fullmatch(plain):
        return _noaa_time(match)
    time = moment(re.sub("[()]", "", plain))
    if not re.search(r"\d:\d|\dT\d", plain):
        raise DartwatchError(f"the origin time {text[:40]!r} has no time of day")
    return time


def _noaa_time(match: re.Match[str]) -> datetime:
    hour, half, zone = int(match["hour"]), match["half"], match["zone"]
    if zone not in _NOAA_ZONES:
        raise DartwatchError(f"unknown time zone {zone}; write it like 2025-07-30 08:24 UTC+9")
    if half and not 1 <= hour <= 12:
        raise DartwatchError(f"{match[0][:40]!r} is not a time; write it like 1132 PM or 2332")
    if half:
        hour = hour % 12 + (12 if half == "PM" else 0)
    elif zone == "AST" and 1 <= hour <= 12:  # NTWC has printed 1152 AST for 11:52 at night
        raise DartwatchError("that time in AST could be AM or PM; use the bulletin's time in UTC")
    local = moment(f"{match['day']} {hour:02}:{match['minute']}")
    return local - timedelta(hours=_NOAA_ZONES[zone])
