"""CSV as spreadsheets save it: any separator, title and empty rows, decimal commas."""

import csv
import functools
import io
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dartwatch.arrays import Bools, Floats
from dartwatch.errors import DartwatchError
from dartwatch.reading.names import key
from dartwatch.reading.text import one_line

TITLE_ROWS = 50
COLUMN_LIMIT = 200
_BLOCK_ROWS = 2_000
_SEPARATORS = "\t;|,"  # the comma comes last, since it also stands inside headings
_MISSING = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-"]
_YES, _NO = ["true", "yes", "y", "1", "1.0", "x"], ["false", "no", "n", "0", "0.0", ""]


@dataclass(frozen=True)
class Columns:
    """The columns to read from a file, and the headings that each may have."""

    spellings: Mapping[str, Sequence[str]]  # each column's other headings, the best first
    required: Sequence[str]
    advice: str  # how a user names a column, with {} for that column
    named: Mapping[str, str] = field(default_factory=dict)  # the headings that a user gave
    extra_words: Collection[str] = ()  # words that a heading may add, such as its unit

    def find(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """Return the positions of the headings that fit each column best, where any does."""
        keys = [key(heading) for heading in headings]
        bare = ["-".join(w for w in k.split("-") if w not in self.extra_words) for k in keys]
        found = {}
        for column, others in self.spellings.items():
            tries = [(key(s), forms) for s in (column, *others) for forms in (keys, bare)]
            if given := self.named.get(column):
                tries = [(given, list(headings)), (key(given), keys)]
            for wanted, forms in tries:
                if wanted in forms:
                    found[column] = [place for place, form in enumerate(forms) if form == wanted]
                    break
        return found


@dataclass(frozen=True)
class Sheet:
    """Cells as text, indexed by the row number that a spreadsheet shows."""

    path: Path
    cells: pd.DataFrame
    headings: Mapping[str, str]  # of each column, as the file has them
    header: Sequence[str]  # every heading, those of ignored columns too

    def refuse(self, rows: Bools, column: str, problem: str) -> None:
        """Raise an error that quotes the cell in the first of `rows`, if there is one."""
        if rows.any():
            row = self.cells.index[int(rows.argmax())]
            value = str(self.cells.at[row, column])[:40]
            raise DartwatchError(f"{self.path}, row {row}: {column} {value!r} {problem}")

    def parsed(self, column: str, parse: Callable[[str], Any], problem: str) -> NDArray[Any]:
        """Return a column after `parse`, which is called once for each distinct cell."""
        codes, typed = pd.factorize(self.cells[column])
        values = []
        for code, text in enumerate(typed):
            try:
                values.append(parse(one_line(text)))
            except DartwatchError:
                self.refuse(codes == code, column, problem)
        return np.array(values, object).take(codes)

    def flags(self, column: str) -> Bools:
        """Return a column of yes or no. An empty cell is no."""
        words = self.cells[column].str.lower()
        self.refuse(~words.isin(_YES + _NO).to_numpy(), column, "is neither true nor false")
        return words.isin(_YES).to_numpy()

    def numbers(self, column: str) -> Floats:
        """Return a column as finite numbers, with NaN for an empty cell."""
        numbers, faults = self.numbers_and_faults(column)
        self.refuse(faults, column, "is not a number")
        return numbers

    def numbers_and_faults(self, column: str, missing: Sequence[str] = ()) -> tuple[Floats, Bools]:
        """Return a column as numbers, and the rows with neither a number nor a word for none."""
        text = self.cells[column].str.replace("−", "-")
        comma = text.str.contains(",", regex=False).to_numpy(bool)
        if comma.any():
            if text.str.contains(".", regex=False).any():
                self.refuse(comma, column, "has a comma, in a column that uses decimal points")
            if text[comma].str.fullmatch(r"-?[1-9]\d{0,2},\d{3}").all():
                self.refuse(comma, column, "could be thousands or decimals; use a decimal point")
            text = text.str.replace(",", ".")
        numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
        faults = ~np.isfinite(numbers)
        faults[faults] = ~text[faults].str.lower().isin([*_MISSING, *missing]).to_numpy(bool)
        return numbers, faults


def parse_sheet(text: str, path: Path, columns: Columns) -> Sheet:
    """Return the `columns` of the rows below the header.

    Other columns and empty rows are dropped as they are read, so memory follows the data.
    """
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="\n")
    header_row, separator, headings = _find_header(lines, path, columns)
    kept = {}
    for column, places in columns.find(headings).items():
        if len(places) > 1:
            advice = columns.advice.format(column)
            raise DartwatchError(f"{path}: two columns are both {column}; {advice}")
        kept[column] = places[0]
    strip = functools.lru_cache(_BLOCK_ROWS)(str.strip)  # a name that repeats is held once
    rows = (
        (number, *(strip(cells[place]) for place in kept.values()))
        for number, cells in _rows(lines, path, header_row, separator, len(headings))
    )
    blocks = []
    while block := list(itertools.islice(rows, _BLOCK_ROWS)):
        blocks.append(pd.DataFrame(block, columns=["row", *kept]))
    if not blocks:
        raise DartwatchError(f"{path}: there are no rows below the header")
    used = {column: headings[place] for column, place in kept.items()}
    return Sheet(path, pd.concat(blocks).set_index("row"), used, headings)


def _find_header(lines: Iterator[str], path: Path, columns: Columns) -> tuple[int, str, list[str]]:
    """Read up to the first row with the needed columns. Return its number, separator and cells."""
    needed = list(dict.fromkeys([*columns.required, *columns.named]))
    missing, sniffer = needed, csv.Sniffer()
    sniffer.preferred = list(_SEPARATORS)
    for number, line in enumerate(itertools.islice(lines, TITLE_ROWS), 1):
        try:
            separator = sniffer.sniff(line[:500], _SEPARATORS).delimiter
        except csv.Error:  # a title, or a single column
            separator = ","
        cells = next(csv.reader([line[: 1 << 14]], delimiter=separator, skipinitialspace=True), [])
        headings = [cell.strip() for cell in cells]
        found = columns.find(headings)
        absent = [column for column in needed if column not in found]
        if not absent and len(headings) > COLUMN_LIMIT:
            raise DartwatchError(f"{path}: more columns than the limit of {COLUMN_LIMIT}")
        if not absent:
            return number, separator, headings
        missing = min(missing, absent, key=len)
    names = ", ".join(columns.named.get(column, column) for column in missing)
    advice = columns.advice.format(missing[0])
    raise DartwatchError(f"{path}: found no header row with the column {names}; {advice}")


def _rows(
    lines: Iterator[str], path: Path, header_row: int, separator: str, width: int
) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the cells of each row that is neither empty nor a comment."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = header_row
    try:
        for number, cells in enumerate(reader, header_row + 1):
            if not "".join(cells).strip() or cells[0].lstrip().startswith("#"):
                continue
            if "".join(cells[width:]).strip():  # as from a decimal comma
                raise DartwatchError(f"{path}, row {number}: more cells than the header has")
            yield number, cells + [""] * (width - len(cells))
    except csv.Error:
        problem = "a stray or unclosed quote, or too long a cell"
        raise DartwatchError(f"{path}, row {number + 1}: {problem}") from None
