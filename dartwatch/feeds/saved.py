"""Reading saved files. A file's content tells its format and buoy, or else its name does."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dartwatch.errors import DartwatchError
from dartwatch.feeds import dart_file
from dartwatch.feeds.buoy_file import (
    USUAL_COLUMNS,
    Columns,
    Period,
    parse_stations,
    query_period,
    station_id,
)
from dartwatch.feeds.ndbc.station_list import (
    LIST_PATHS,
    STATION_ID,
    first_listed,
    is_station_list,
    parse_station_list,
)
from dartwatch.observation.readings import Record, StationList, Unreadable
from dartwatch.observation.rules import FLAG_SPAN
from dartwatch.reading.text import read_text

FOLDER_DEPTH = 8
_STATION = re.compile(r"(?<!\d)(?:\d{5}|\d{7})(?!\d)|(?<![a-z])nz[a-l](?![a-z])")
# NDBC's `46402t2025` is a year. Its `4640222025` is February, and its `46402b2025` November.
_ARCHIVE = re.compile(r"(?<!\d)(\d{5}|\d{7})(t|[abc]|1[0-2]|0?[1-9])((?:19|20)\d\d)(?!\d)")
_PART_OF_A_YEAR = re.compile(r"\d|(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_LONGER_THAN_RECENT = timedelta(days=47)  # than a 45-day file


@dataclass(frozen=True)
class SavedFile:
    """One buoy's readings in one saved file. `buoy` is empty if nothing says whose they are.

    `archive` is the year or month that an archive is for, and `asked` the period that a query was
    for. A file that `is_recent` is one of NDBC's 45-day files, and may have the time of the
    station list that was saved with it as `saved_at`.
    """

    path: Path
    buoy: str
    record: Record | Unreadable
    archive: Period | None = None
    asked: Period | None = None
    is_recent: bool = False
    saved_at: datetime | None = None


@dataclass(frozen=True)
class SavedList:
    """One saved station list."""

    path: Path
    listing: StationList | Unreadable


def read_saved(
    path: Path, buoys: Collection[str], columns: Columns = USUAL_COLUMNS
) -> list[SavedFile | SavedList]:
    """Return a file's station list, or each station's readings. `buoys` are the table's IDs."""
    named, is_list = _station_in_path(path, buoys), path.name.lower() in LIST_PATHS
    try:
        text = read_text(path, dart_file.SIZE_LIMIT)
        is_list = is_list or is_station_list(text)
        if is_list:
            return [SavedList(path, parse_station_list(text))]
        stations, asked = parse_stations(text, path.name, columns), query_period(text)
    except DartwatchError as error:
        # Whoever reports this names the file.
        trouble = Unreadable(re.sub(rf"^.*?{re.escape(path.name)}[:,] ", "", str(error)))
        return [SavedList(path, trouble) if is_list else SavedFile(path, named, trouble)]
    files: list[SavedFile | SavedList] = []
    for station, record in stations.items():
        is_an_id = station in buoys or STATION_ID.fullmatch(station)
        buoy = station if is_an_id or len(stations) > 1 else named
        if asked:  # silence before a station existed is no outage
            start = max(asked[0], first_listed().get(buoy, asked[0]))
            period = (start, asked[1]) if start < asked[1] else None
            files.append(SavedFile(path, buoy, record, asked=period))
        else:
            archive, is_recent = _named_archive(path), False
            if not archive and dart_file.is_dart_file(text):
                archive = _renamed_archive(path, record)
                is_recent = not archive and (record.newest_first or ".dart" in path.name.lower())
            files.append(SavedFile(path, buoy, record, archive, is_recent=is_recent))
    return files


def read_saved_files(
    place: Path,
    buoys: Collection[str],
    columns: Columns = USUAL_COLUMNS,
    listing: StationList | None = None,
    depth: int = 0,
) -> Iterator[SavedFile]:
    """Yield a file, or each one in and below a folder, apart from the station lists."""
    files, folders = ([place], []) if place.is_file() else _contents(place)
    # The site's own lists come first, since they date the rest.
    files.sort(key=lambda path: path.name.lower() not in LIST_PATHS)
    for saved in (item for path in files for item in read_saved(path, buoys, columns)):
        if isinstance(saved, SavedFile):
            yield _dated_by(listing, saved) if listing else saved
        elif isinstance(saved.listing, Unreadable):
            yield SavedFile(saved.path, "", saved.listing)
        elif saved.path.name.lower() in LIST_PATHS:
            listing = saved.listing
    for below in folders:
        if depth < FOLDER_DEPTH:
            yield from read_saved_files(below, buoys, columns, listing, depth + 1)
        else:
            yield SavedFile(below, "", Unreadable(f"over {FOLDER_DEPTH} folders deep"))


def _dated_by(listing: StationList, saved: SavedFile) -> SavedFile:
    """Return a 45-day file with the time of the list, unless it may be an older download.

    It may if the list has the buoy reporting long after the file's last row. In a copy of NDBC's
    own folder, where each download replaces the last, it is the list's flag that is wrong.
    """
    if not (saved.is_recent and isinstance(saved.record, Record) and saved.record.newest):
        return saved
    station = listing.stations.get(saved.buoy)
    is_behind = listing.created - saved.record.newest > FLAG_SPAN
    in_copy = saved.path.match(f"{dart_file.FILE_FOLDER}/{saved.buoy}.dart")
    if station and station.reporting and is_behind and not in_copy:
        return saved
    return replace(saved, saved_at=listing.created)


def site_contents(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the files in a folder and in NDBC's data folders, and the other folders."""
    files, folders = _contents(folder)
    for place in (folder / dart_file.ARCHIVE_FOLDER, folder / dart_file.FILE_FOLDER):
        if place.is_dir():
            files += _contents(place)[0]
            folders = [other for other in folders if other not in place.parents]
    return files, folders


def _contents(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the files and the folders in a folder, without the hidden ones."""
    try:
        entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        # A broken link counts as a file, so that it is reported. A pipe would never end.
        files = [path for path in entries if path.is_file() or not path.exists()]
        return files, [path for path in entries if path.is_dir()]
    except OSError as error:
        raise DartwatchError(f"cannot read {folder}: {error.strerror}") from None


def _station_in_path(path: Path, buoys: Collection[str]) -> str:
    """Return the ID in a path such as `46402t2025.txt.gz`, `NZJ.csv` or `46402/2015.txt`."""
    name, folder = path.name.lower(), station_id(path.parent.name)
    stem = name.partition(".")[0]
    if stem in buoys:
        return stem
    if archive := _ARCHIVE.search(name):
        return archive[1]
    stations = set(map(station_id, _STATION.findall(name)))
    if len(stations) == 1:
        return stations.pop()
    if not stations and folder in buoys:
        return folder
    return stem if ".dart" in name else ""


def _named_archive(path: Path) -> Period | None:
    """Return the year or the month that a name of NDBC's stands for."""
    archive = _ARCHIVE.search(path.name.lower())
    if archive is None:
        return None
    _, part, year = archive.groups()
    if part == "t":
        return _months(int(year), 1, 12)
    return _months(int(year), int(part, 10 if part.isdigit() else 16), 1)


def _renamed_archive(path: Path, record: Record) -> Period | None:
    """Return the year of a renamed yearly archive, if it has two of three signs of one."""
    first, last = datetime.fromtimestamp(int(record.seconds[0]), UTC), record.newest
    if last is None or last.year != first.year or record.newest_first:
        return None
    name = re.sub(r"\(\d+\)", "", _STATION.sub("", path.name.lower()))
    if _PART_OF_A_YEAR.search(name.replace(str(first.year), "")):
        return None
    signs = str(first.year) in name, f"{first:%j}" == "001", last - first > _LONGER_THAN_RECENT
    return _months(first.year, 1, 12) if sum(signs) >= 2 else None


def _months(year: int, month: int, count: int) -> Period:
    years, months = divmod(month - 1 + count, 12)
    return datetime(year, month, 1, tzinfo=UTC), datetime(year + years, months + 1, 1, tzinfo=UTC)
