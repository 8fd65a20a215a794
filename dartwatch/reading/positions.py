"""Positions on Earth, as people type them."""

import re

from dartwatch.errors import DartwatchError

_NUMBER = r"\d{1,3}(?:\.\d*)?|\.\d+"
_SIDE = r"north|south|east|west|[nsew]"
_COORDINATE = re.compile(
    rf"""(?P<before>{_SIDE})? \s* (?P<sign>[-+])? \s*
    (?P<degrees>(?:{_NUMBER})(?:e[-+]\d+)?) \s* (?:°|º|deg(?:rees)?)?
    (?: (?<=[°ºgs\s]) \s* (?P<minutes>{_NUMBER}) \s* ['\N{{PRIME}}’]?
        (?: (?<=['\N{{PRIME}}’\s]) \s* (?P<seconds>{_NUMBER}) \s* ["\N{{DOUBLE PRIME}}”]? )? )?
    \s* (?P<after>{_SIDE})?""",
    re.VERBOSE,
)
_LONGEST = 40  # characters


def point(text: str) -> tuple[float, float]:
    """Read `144.6,13.4`, or `13.4N 144.6E` in either order. The longitude is given in 0 to 360."""
    if len(text) <= 2 * _LONGEST:
        if match := re.fullmatch(r"(?i)(.*\d.*[ns])[\s,]*(.*\d.*[ew])", text.strip()):
            return longitude(match[2]), latitude(match[1])
        if match := re.fullmatch(r"(?i)(.*\d.*[ew])[\s,]*(.*\d.*[ns])", text.strip()):
            return longitude(match[1]), latitude(match[2])
    try:
        lon, lat = map(float, re.split(r"[\s,]+", text.strip().replace("−", "-")))
    except ValueError:
        raise DartwatchError(
            f"{text[:40]!r} is not a position; write it like -155.1,19.7"
        ) from None
    if not (-180 <= lon <= 360 and -90 <= lat <= 90):
        raise DartwatchError(f"{text[:40]!r} is not on Earth; the longitude comes first")
    return round(lon % 360, 6), lat


def latitude(text: str) -> float:
    """Read a latitude as bulletins print it: `52.5N`, `36.1 SOUTH`, `52°30'N` or `-36.1`."""
    degrees, side = _coordinate(text, "latitude", "52.5N or -36.1")
    if side in ("e", "w") or abs(degrees) > 90:
        raise DartwatchError(
            f"{text!r} is not a latitude, which lies from 90S to 90N; "
            "are the latitude and the longitude swapped?"
        )
    return degrees


def longitude(text: str) -> float:
    """Read a longitude such as `72.9W`, `160.2 EAST`, `-72.9` or `287.1`, into 0 to 360."""
    degrees, side = _coordinate(text, "longitude", "72.9W or 160.2")
    if side in ("n", "s"):
        raise DartwatchError(
            f"{text!r} is not a longitude, which is east or west; "
            "are the latitude and the longitude swapped?"
        )
    if not -180 <= degrees <= 360:
        raise DartwatchError(f"{text!r} is not a longitude, which lies from 180W to 360E")
    return round(degrees % 360, 6)


def _coordinate(text: str, kind: str, example: str) -> tuple[float, str]:
    """Return the degrees north or east, and the first letter of the side that was named, if any."""
    plain = text.strip().strip(",").lower().replace("−", "-").replace("–", "-").replace(",", ".")
    match = _COORDINATE.fullmatch(plain) if len(text) <= _LONGEST else None
    unreadable = DartwatchError(f"{text[:_LONGEST]!r} is not a {kind}; write it like {example}")
    if not match or (match["before"] and match["after"]):
        raise unreadable
    *leading, last = (part for part in match.group("degrees", "minutes", "seconds") if part)
    parts = [float(part) for part in (*leading, last)]
    if any("." in part for part in leading) or any(part >= 60 for part in parts[1:]):
        raise unreadable
    side = (match["before"] or match["after"] or "")[:1]
    if side and match["sign"] == "-":
        raise DartwatchError(f"{text!r} has both a minus and a side; write it like {example}")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return -degrees if match["sign"] == "-" or side in ("s", "w") else degrees, side
