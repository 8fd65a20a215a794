"""NDBC as it was saved: a station list, buoy files, a folder of both, or the example day."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from dartwatch.errors import DartwatchError
from dartwatch.feeds.ndbc import station_list
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.feeds.ndbc.station_list import LIST_PATHS, first_listed
from dartwatch.feeds.saved import SavedFile, SavedList, read_saved, site_contents
from dartwatch.observation.readings import Look, Looks, Record, Station, StationList, Unreadable
from dartwatch.reading.locations import local_path
from dartwatch.reading.text import one_line, read_text

EXAMPLE = "example"
_FEED = NdbcFeed()


def read_snapshot(name: str | Path, buoys: Collection[str]) -> tuple[Looks, datetime]:
    """Return a snapshot and its own time: that of its list, or else of its newest reading.

    `buoys` are the table's IDs, by which files of buoys that are not NDBC's are known.
    """
    path = local_path(name)
    if str(name).lower() == EXAMPLE:
        look = Look(_FEED, _example())
    elif path.is_dir():
        files, folders = site_contents(path)
        saved = [item for file in files for item in read_saved(file, buoys)]
        look = _look(saved, [(folder, "a folder") for folder in folders], buoys)
    else:
        look = _one_file(path, buoys)
    if isinstance(look.listing, StationList):
        return (look,), look.listing.created
    records = [file for file in look.files.values() if isinstance(file, Record)]
    times = [time for record in records if (time := _newest_in_a_run(record))]
    if not times:
        why = look.listing.why if look.listing else "there is no station list"
        raise DartwatchError(
            " ".join([f"{path} holds no readable buoy file, and {why}.", *look.notes])
        )
    remark = () if look.listing else ("There is no station list. Only readings count.",)
    return (replace(look, notes=remark + look.notes),), max(times)


def not_yet_listed(look: Look) -> set[str]:
    """Return the stations that a saved list lacks, and that NDBC listed only later."""
    if not isinstance(look.listing, StationList):
        return set()
    later = {buoy for buoy, day in first_listed().items() if look.listing.created < day}
    return later - {*look.listing.stations, *look.files}


def _newest_in_a_run(record: Record) -> datetime | None:
    """Return the time of the last row within a day of another, to pass over a mistyped year."""
    in_a_run = np.diff(record.seconds, prepend=0) <= 86400
    return record.where(in_a_run).newest or record.newest


def _example() -> StationList:
    day = json.loads(Path(__file__).with_name("example.json").read_text("utf-8"))
    listed = {row[0]: Station(*row) for row in day["stations"]}
    return StationList(datetime.fromisoformat(day["created"]), listed)


def _one_file(path: Path, buoys: Collection[str]) -> Look:
    if path.is_file():  # a pipe can be read only once, and is taken for a list
        saved = read_saved(path, buoys)
        if any(isinstance(item, SavedFile) and _is_a_buoys(item, buoys) for item in saved):
            return _look(saved, [], buoys)
    text = read_text(path, station_list.SIZE_LIMIT)
    try:
        return Look(_FEED, station_list.parse_station_list(text))
    except DartwatchError as error:
        raise DartwatchError(f"{path} is no usable station list: {error}") from None


def _look(
    saved: Sequence[SavedFile | SavedList], skipped: list[tuple[Path, str]], buoys: Collection[str]
) -> Look:
    """Return each buoy's files as one record, the best list, and a note that names all the rest."""
    lists = sorted((item for item in saved if isinstance(item, SavedList)), key=_list_rank)
    for other in lists[1:]:
        if isinstance(other.listing, Unreadable):
            skipped.append((other.path, other.listing.why))
        elif other.path.name.lower() not in LIST_PATHS:
            skipped.append((other.path, f"{lists[0].path.name} is the list in use"))
    files: dict[str, Record | Unreadable] = {}
    records = defaultdict(list)
    for file in (item for item in saved if isinstance(item, SavedFile)):
        if isinstance(file.record, Unreadable):
            skipped.append((file.path, file.record.why))
            if _is_a_buoys(file, buoys):
                files[file.buoy] = file.record
        elif _is_a_buoys(file, buoys):
            records[file.buoy].append(file.record)
        else:
            skipped.append((file.path, "neither its name nor its content holds a buoy's ID"))
    files |= {buoy: Record.merged(parts) for buoy, parts in records.items()}
    return Look(_FEED, lists[0].listing if lists else None, files, _skipped_notes(skipped))


def _is_a_buoys(file: SavedFile, buoys: Collection[str]) -> bool:
    return file.buoy in buoys or _FEED.covers(file.buoy)


def _list_rank(saved: SavedList) -> tuple[int, int, float]:
    """Return a sort key: readable lists first, then the site's own names, then the newest."""
    name = saved.path.name.lower()
    by_name = LIST_PATHS.index(name) if name in LIST_PATHS else len(LIST_PATHS)
    if isinstance(saved.listing, Unreadable):
        return 1, by_name, 0
    return 0, by_name, -saved.listing.created.timestamp()


def _skipped_notes(skipped: Sequence[tuple[Path, str]]) -> tuple[str, ...]:
    names_by_cause = defaultdict(list)
    for path, cause in skipped:
        names_by_cause[cause].append(path.name)
    return tuple(
        one_line(f"Skipped {', '.join(names)}: {cause}.") for cause, names in names_by_cause.items()
    )
