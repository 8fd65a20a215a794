"""A line from a GeoJSON file, as a GIS saves it."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Any

from dartwatch.errors import DartwatchError
from dartwatch.reading.positions import point
from dartwatch.reading.text import MB, read_text

SIZE_LIMIT = 16 * MB


def read_line(path: Path) -> list[tuple[float, float]]:
    """Return the points of the file's one line. Its parts must join end to start, as at 180°."""
    parts: list[Any] = []

    def collect(item: dict[str, Any]) -> None:
        if item.get("type") == "LineString":
            parts.append(item["coordinates"])
        elif item.get("type") == "MultiLineString":
            parts.extend(item["coordinates"])

    text = read_text(path, SIZE_LIMIT)
    try:
        json.loads(text, object_hook=collect)
        lines = [[point(f"{lon},{lat}") for lon, lat, *_ in part] for part in parts if part]
    except DartwatchError as error:
        raise DartwatchError(f"{path}: {error}; save it in degrees (EPSG:4326)") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DartwatchError(f"{path} is damaged, or not GeoJSON") from None
    if not lines or any(one[-1] != after[0] for one, after in pairwise(lines)):
        raise DartwatchError(f"{path} holds {len(lines)} lines; save the trench alone, as one line")
    return [position for line in lines for position in line]
