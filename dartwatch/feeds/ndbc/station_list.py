"""NDBC's list of stations, as `activestations.xml` or as the JSON behind its map."""

import io
import json
import re
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from dartwatch.errors import DartwatchError
from dartwatch.observation.readings import Station, StationList
from dartwatch.reading.text import MB, one_line
from dartwatch.reading.times import moment

LIST_PATHS = ("activestations.xml", "ndbcmapstations.json")  # the second, if the first is absent
STATION_ID = re.compile(r"[0-9]{5}|[0-9]{7}")  # IDs such as 32d13 are hulls
SIZE_LIMIT = 8 * MB
NESTING_LIMIT = 20
_FLAGS = {"y": True, "yes": True, "true": True, "n": False, "no": False, "false": False}


@cache
def first_listed() -> dict[str, datetime]:
    """Return the first day on which each station is known to have been at NDBC."""
    known = json.loads(Path(__file__).with_name("first_listed.json").read_text("utf-8"))
    return {station: moment(day) for station, day in known["stations"].items()}


def is_station_list(text: str) -> bool:
    """Return whether a text is meant as a station list, to judge by how it begins."""
    opening = text[:2000].lstrip().lower()
    return opening.startswith("{") or (opening.startswith("<") and "<stations" in opening)


def parse_station_list(text: str) -> StationList:
    """Return the DART stations of a list. One that is cut off or undated is refused."""
    if len(text) > SIZE_LIMIT:
        raise DartwatchError(f"larger than the limit of {SIZE_LIMIT // MB} MB")
    text = text.lstrip()
    if not text:
        raise DartwatchError("empty")
    head, entries = _from_json(text) if text.startswith("{") else _from_xml(text)
    if "created" not in head:
        raise DartwatchError("a list with no `created` time")
    if head.get("count", "").isdecimal() and len(entries) < int(head["count"][:9]) / 2:
        raise DartwatchError(f"cut off after {len(entries)} of {head['count'][:9]} stations")
    stations = {entry["id"]: _station(entry) for entry in entries if _is_dart(entry)}
    if not stations:
        raise DartwatchError("a list with no DART stations")
    return StationList(moment(head["created"]), stations)


def _plain(attributes: Mapping[str, Any]) -> dict[str, str]:
    scalars = {k: v for k, v in attributes.items() if not isinstance(v, list | dict | None)}
    return {key.lower(): str(value).strip() for key, value in scalars.items()}


def _from_xml(text: str) -> tuple[dict[str, str], list[dict[str, str]]]:
    if re.search(r"<(!doctype )?html", text[:1000], re.IGNORECASE):
        raise DartwatchError("a web page, not a station list")
    entries, depth = [], 1
    try:
        events = iterparse(io.StringIO(text), ("start", "end"))
        _, root = next(events)
        if _tag(root) != "stations":
            raise DartwatchError("a web page, not a station list")
        for event, element in events:
            depth += 1 if event == "start" else -1
            if depth > NESTING_LIMIT:
                raise DartwatchError(f"nested deeper than the limit of {NESTING_LIMIT} levels")
            if event == "start" and _tag(element) == "station":
                entries.append(_plain(element.attrib))
            del root[:]  # so that no tree builds up
    except DefusedXmlException:
        raise DartwatchError("XML that declares entities, which is refused") from None
    except (ParseError, ValueError) as error:
        raise DartwatchError(f"cut off, or not XML ({error})") from None
    return _plain(root.attrib), entries


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _from_json(text: str) -> tuple[dict[str, str], list[dict[str, str]]]:
    try:
        # Numbers stay text, because the count of decimals tells a drifting hull from a mooring.
        document = {k.lower(): v for k, v in json.loads(text, parse_float=str).items()}
        entries = [_plain(entry) for entry in document["station"]]
        for entry in entries:
            for key, name in (("owner", "owner"), ("program", "pgm")):
                if entry.get(key, "").isdecimal():
                    entry[name] = str(document[key][int(entry[key])])
            entry["dart"] = entry.get("data", "")
    except RecursionError:
        raise DartwatchError("nested too deeply") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise DartwatchError("cut off, or not NDBC's JSON list") from None
    # Unlike the XML, this list keeps disestablished stations.
    return _plain(document), [e if e.get("status", "").lower() != "d" else {} for e in entries]


def _is_dart(entry: Mapping[str, str]) -> bool:
    tsunami = entry.get("type", "").lower() == "dart" or entry.get("pgm", "").lower() == "tsunami"
    return tsunami and bool(STATION_ID.fullmatch(entry.get("id", "")))


def _station(entry: Mapping[str, str]) -> Station:
    try:
        typed = [entry[axis].replace(",", ".") for axis in ("lon", "lat")]
        lon, lat = map(float, typed)
        reporting = _FLAGS[entry["dart"].lower()]
        if not (-180 <= lon <= 360 and -90 <= lat <= 90):
            raise ValueError
    except (KeyError, ValueError):
        raise DartwatchError(f"station {entry['id']} has no valid position or flag") from None
    drifting = not reporting and any(len(t.partition(".")[2]) >= 4 for t in typed)
    owner, name = (one_line(entry.get(key, ""))[:200] for key in ("owner", "name"))
    return Station(entry["id"], owner, round(lon % 360, 4), lat, reporting, drifting, name)
