"""A buoy's file in any format, told apart by content: NDBC's, GeoNet's JSON, or a CSV."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

import numpy as np

from dartwatch.errors import DartwatchError
from dartwatch.feeds.dart_file import is_dart_file, parse_record
from dartwatch.feeds.geonet.series import STATIONS, parse_series
from dartwatch.observation.readings import Record

Period = tuple[datetime, datetime]
Columns = tuple[str, str]  # a CSV's names for its times and its heights, if they are unusual
USUAL_COLUMNS = "", ""
NO_READINGS = Record(np.zeros(0, int), np.zeros(0, int), np.zeros(0))

_GEONET_IDS = {name.lower(): buoy for buoy, name in STATIONS.items()}
# NDBC's date-range query repeats its arguments above the header, one on each line.
_QUERY_LINE = re.compile(
    r"""^[ "]*(station|(?:start|end)(?:year|month|day)?)[ \t,;|:="]+([\w-]+)[ \t,;|"]*$""",
    re.MULTILINE | re.IGNORECASE,
)


def parse_buoy_file(
    text: str, name: str, buoy: str = "", columns: Columns = USUAL_COLUMNS
) -> Record:
    """Return the readings in a file that should be that of `buoy`. `name` is for messages."""
    return one_buoys(parse_stations(text, name, columns), name, buoy)


def one_buoys(stations: Mapping[str, Record], name: str, buoy: str = "") -> Record:
    """Return the readings of a file's only station, or of `buoy` if it has several."""
    if len(stations) > 1 and buoy not in stations:
        raise DartwatchError(f"{name}: it holds several stations; give one buoy's rows alone")
    return stations.get(buoy) or next(iter(stations.values()))


def parse_stations(text: str, name: str, columns: Columns = USUAL_COLUMNS) -> dict[str, Record]:
    """Return the readings by station. Those of no named station have an empty key."""
    if re.match(r"\s*\[\s*[{\]]", text) or re.search(r'"series"\s*:', text[:1000]):
        named = re.search(r'"station"\s*:\s*"(\w+)"', text)
        station = named[1] if named else ""
        return {station_id(station): parse_series(text, station.upper())}
    query = _query(text)
    if query_period(text):
        rows = _QUERY_LINE.sub("", text, len(query))
        is_empty = not re.search(r"\d", rows)  # the buoy sent nothing in that period
        record = NO_READINGS if is_empty else parse_record(rows)
        return {station_id(query["station"]): record}
    is_table = re.search(r"[,;|\t]|^(time|date|height)", text[:4096], re.IGNORECASE)
    if is_dart_file(text) or text.lstrip().startswith("<") or not is_table:
        return {"": parse_record(text)}
    from dartwatch.feeds.csv_file import parse_csv  # pandas is slow to import

    stations = parse_csv(text, name, *columns)
    return {station_id(label): record for label, record in stations.items()}


def station_id(label: str) -> str:
    """Return the ID in `46402.0`, `urn:ioos:station:wmo:46402` or `NZJ`, or else the label."""
    last = label.lower().rpartition(":")[2].removesuffix(".0")
    return _GEONET_IDS.get(last, last)


def query_period(text: str) -> Period | None:
    """Return the days that a reply to NDBC's date-range query was asked for. Both ends count."""
    query, days = _query(text), []
    if "station" not in query or not {"start", "startyear"} & set(query):
        return None
    try:
        for end in ("start", "end"):
            parts = [query.get(end + part, "") for part in ("year", "month", "day")]
            year, month, day = map(int, query[end].split("-") if end in query else parts)
            days.append(datetime(year, month, day, tzinfo=UTC))
        if days[0] <= days[1]:
            return days[0], days[1] + timedelta(days=1)
    except (ValueError, OverflowError):
        pass
    raise DartwatchError("the start and end above its header are no period")


def _query(text: str) -> dict[str, str]:
    return {key.lower(): value for key, value in _QUERY_LINE.findall(text[:1000])}
