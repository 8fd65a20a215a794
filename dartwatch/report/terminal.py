"""Columns and paragraphs for a terminal. Colour is stripped later, where it is unwanted."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import compress, zip_longest

import click

WIDTH = 100
_GLUE = "\N{NO-BREAK SPACE}"  # keeps `46402 → 6.9× (red)` or `2 h 10 min` on one line
_UNBROKEN = r" → | (?=[(]\w+[)]|[÷×]\d)|\d h \d+ min\b|\d (?:h|min)\b"
_INDENT = "  "
_COLUMN_GAP = 2
_NARROWEST_COLUMN, _NARROWEST_LAST_COLUMN = 8, 24
_COLOURS = {"green": "green", "unknown": "magenta", "yellow": "yellow", "red": "red"}


def badge(status: str) -> str:
    """Return a status in capitals and in its colour."""
    return click.style(status.upper(), fg=_COLOURS.get(status), bold=True)


def heading(text: str) -> list[str]:
    """Return an empty line and a bold one."""
    return ["", click.style(text, bold=True)]


def paragraph(text: str, width: int, indent: str = "", hang: str = "  ") -> list[str]:
    """Return wrapped lines, each after the first indented by `hang` too."""
    lines = textwrap.wrap(
        _glued(text),
        width,
        initial_indent=indent,
        subsequent_indent=indent + hang,
        break_on_hyphens=False,
    )
    return [line.replace(_GLUE, " ") for line in lines]


def without_empty_columns(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Return these rows without each column that is empty below its header."""
    used = [any(column[1:]) for column in zip(*rows, strict=True)]
    return [list(compress(row, used)) for row in rows]


def columns(rows: Iterable[Sequence[str]], width: int) -> list[str]:
    """Return an indented table whose cells wrap, and break at a newline.

    Too narrow a terminal gets a paragraph for each row.
    """
    table = list(rows)
    sizes = _column_sizes(table, width - len(_INDENT) + _COLUMN_GAP)
    if sizes is None:
        texts = (" · ".join(click.unstyle(cell) for cell in row if cell) for row in table)
        return [line for text in texts for line in paragraph(text, width, _INDENT)]
    lines = []
    for row in table:
        wrapped = map(_wrapped, row, sizes)
        for cells in zip_longest(*wrapped, fillvalue=""):
            padded = (c + " " * (size - _size(c)) for c, size in zip(cells, sizes, strict=True))
            lines.append(f"{_INDENT}{(' ' * _COLUMN_GAP).join(padded)}".rstrip())
    return lines


def _column_sizes(table: Sequence[Sequence[str]], room: int) -> list[int] | None:
    """Return the columns' widths. The last gives way first, then the widest. None if none fit."""
    by_column = list(zip(*table, strict=True))
    sizes = [max(map(_size, column)) for column in by_column]
    room -= _COLUMN_GAP * len(sizes)
    if sum(sizes) <= room:
        return sizes
    sizes[-1] = max(min(sizes[-1], _NARROWEST_LAST_COLUMN), room - sum(sizes[:-1]))
    words = [re.split("[ \n]", _glued(" ".join(column))) for column in by_column]
    least = [max(_NARROWEST_COLUMN, *map(_size, own)) for own in words]
    while sum(sizes) > room:
        can_give = [n for n, size in enumerate(least) if sizes[n] > size]
        if not can_give:
            return None
        sizes[max(can_give, key=lambda n: (n < len(sizes) - 1, sizes[n]))] -= 1
    return sizes


def _wrapped(cell: str, size: int) -> list[str]:
    return cell.split("\n") if _size(cell) <= size else paragraph(cell, size, hang="")


def _size(cell: str) -> int:
    return max(map(len, click.unstyle(cell).split("\n")))


def _glued(text: str) -> str:
    return re.sub(_UNBROKEN, lambda match: match[0].replace(" ", _GLUE), text)
