"""A buoy's `.dart` file: time, type and height of the water column, row by row."""

import csv
import io
import re

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.errors import DartwatchError
from dartwatch.observation.readings import Record
from dartwatch.reading.text import MB

SIZE_LIMIT = 16 * MB
# Where NDBC's site keeps the 45-day files, and the yearly archives.
FILE_FOLDER = "data/realtime2"
ARCHIVE_FOLDER = "data/historical/dart"
_TITLE_ROWS = 20
_LONGEST_ROW = 1000
_MISSING = 9999.0
_TIME_AND_TYPE = r"(\d{4}) (\d\d?) (\d\d?) (\d\d?) (\d\d?) (\d\d?) ([123])"
_HEIGHT = r"(-?\d{1,5}(?:\.\d+)?|mm|nan|n/?a)"
# One extra column may come first, and any number last.
_ROW = re.compile(rf"(?:\S+ )??{_TIME_AND_TYPE} {_HEIGHT}(?: (.*))?", re.ASCII)
_PLAIN_ROW = np.dtype([("time_and_type", np.uint16, 7), ("height", float)])
_ANOTHER_ROW = re.compile(r"(?:\b\d\d? ){5}[123] ")


def is_dart_file(text: str) -> bool:
    """Return whether a text is in this format, to judge by its first lines."""
    lines = text[: 1 << 16].lower().split("\n")
    return any(_fields(line) for line in lines[: 5 * _TITLE_ROWS])


def parse_record(text: str) -> Record:
    """Return the rows, which may be in either order. A few bad ones are left out and counted."""
    if text.lstrip().startswith("<"):
        raise DartwatchError("a web page, not buoy data")
    return _plain_record(text) or _edited_record(text.lower())


def _plain_record(text: str) -> Record | None:
    """Return the rows of an unedited file, which are read many times faster, or else None."""
    if not text.endswith("\n") or not re.search(r"^\d", text, re.MULTILINE):
        return None
    try:
        rows = np.loadtxt(io.StringIO(text.replace(" MM", " nan")), _PLAIN_ROW, ndmin=1)
    except ValueError:
        return None
    seconds, kinds, valid = _times_and_kinds(rows["time_and_type"].astype(np.int64))
    return Record.in_order(seconds, kinds, _known(rows["height"])) if valid.all() else None


def _edited_record(text: str) -> Record:
    """Return the rows of a file with titles, other separators, more columns or bad rows."""
    rows, line_numbers, bad_lines = _rows(text)
    seconds, kinds, valid = _times_and_kinds(np.array([row[:7] for row in rows], np.int64))
    bad_lines += np.array(line_numbers)[~valid].tolist()
    if too_many_bad(len(bad_lines), int(valid.sum())):
        raise DartwatchError(f"line {min(bad_lines)} is not a row of buoy data")
    heights = _known(np.array([np.nan if row[7][0].isalpha() else float(row[7]) for row in rows]))
    return Record.in_order(seconds[valid], kinds[valid], heights[valid], len(bad_lines))


def _times_and_kinds(fields: Ints) -> tuple[Ints, Ints, Bools]:
    """Return each row's time in seconds, its type, and whether both are valid."""
    year, month, day, hour, minute, second, kinds = fields.T
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    valid = (year > 1970) & (year < 2200) & (month >= 1) & (month <= 12) & np.isin(kinds, (1, 2, 3))
    valid &= (days.astype("datetime64[M]") == months) & (hour < 24) & (minute < 60) & (second < 60)
    return days.astype(np.int64) * 86400 + hour * 3600 + minute * 60 + second, kinds, valid


def _known(heights: Floats) -> Floats:
    return np.where((heights > 0) & (heights < _MISSING), heights, np.nan)


def too_many_bad(bad_rows: int, good_rows: int) -> bool:
    """Return whether a file is to be refused whole: one bad row may pass, or one in ten."""
    return good_rows == 0 or bad_rows > max(1, (bad_rows + good_rows) // 10)


def _rows(text: str) -> tuple[list[tuple[str, ...]], list[int], list[int]]:
    """Return the rows, their line numbers, and the numbers of the lines that should be rows."""
    rows: list[tuple[str, ...]] = []
    line_numbers, bad_lines = [], []
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        bare = line.strip(' \t,;|"')
        if not bare or bare.startswith("#"):
            continue
        fields = _fields(line)
        if number == len(lines) and not (fields and _is_whole(fields[7], rows)):
            if rows and not bare[0].isdigit():
                continue  # a footer
            raise DartwatchError("the file is cut off" if rows else "no buoy data in it")
        if fields:
            rows.append(fields)
            line_numbers.append(number)
        elif rows or number > _TITLE_ROWS or re.match(r"\d{4}\b", bare):
            bad_lines.append(number)
            if len(bad_lines) > len(rows) + 1000:
                raise DartwatchError(f"line {bad_lines[0]} is not a row of buoy data")
    if not rows:
        raise DartwatchError(
            f"line {bad_lines[0]} is not a row of buoy data" if bad_lines else "no buoy data in it"
        )
    return rows, line_numbers, bad_lines


def _fields(line: str) -> tuple[str, ...] | None:
    """Return the eight fields of a row, whatever separates them."""
    if len(line) > _LONGEST_ROW:
        return None
    words = line.replace(";", " ").replace('"', " ").replace("|", " ").split()
    if "," in line:
        if line.count(",") >= 7 and not re.search(r"[;|\t]", line):
            words = " ".join(next(csv.reader([line], skipinitialspace=True))).split()
        words = [word.rstrip(",").replace(",", ".") for word in words]
    match = _ROW.fullmatch(" ".join(words))
    if match is None:
        return None
    height, rest = match[8], match[9] or ""
    # An extra column must not be the rest of a split number, nor a row that lost its line break.
    if rest and ((height.isdigit() and rest[0].isdigit()) or _ANOTHER_ROW.search(rest)):
        return None
    return match.groups()[:8]


def _is_whole(height: str, earlier: list[tuple[str, ...]]) -> bool:
    """Return whether a last row's height has three decimals, or as many as the other rows'."""
    numbers = (row[7] for row in earlier if not row[7][0].isalpha())
    decimals = min((len(number.partition(".")[2]) for number in numbers), default=3)
    return height[0].isalpha() or len(height.partition(".")[2]) >= min(max(decimals, 1), 3)
