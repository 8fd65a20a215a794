"""A document for a terminal."""

import re

import click

from dartwatch.assessment.settings import Status
from dartwatch.report import phrases
from dartwatch.report.layout.model import Document, Listing, Remark, Styled
from dartwatch.report.terminal import badge, columns, heading, paragraph

_GAP, _SHORTEST_NAME, _LAST_COLUMN = 2, 10, 20


def render_text(document: Document, width: int) -> str:
    """The answer, then each chapter's sentences and tables."""
    lines = [click.style(line, bold=True) for line in paragraph(document.title, width)]
    what_if = f"WHAT IF, not the real state: {document.what_if}" if document.what_if else ""
    for text in (what_if, *document.answer, *document.premises):
        lines += paragraph(text, width)
    for chapter in document.shown(figures=False):
        lines += heading(chapter.title) if chapter.title else [""]
        for block in chapter.blocks:
            match block:
                case Listing():
                    lines += _listing(block, width)
                case str(text) | Remark(text):
                    lines += paragraph(text, width, "  " if chapter.title else "", hang="")
    if document.table:
        key = f"{phrases.RATIO_KEY} " if re.search(r"\b[Rr]atios?\b", " ".join(lines)) else ""
        lines += ["", *paragraph(key + phrases.provenance(document.table), width, hang="")]
    return "\n".join(lines)


def _listing(listing: Listing, width: int) -> list[str]:
    shown, filled = listing.rows[: listing.most], listing.filled
    kept = [n for n in filled if not any(_is_bar(row[n]) for row in listing.rows)]
    rows = [[_cell(row[n]) for n in kept] for row in (listing.header, *shown)]
    lines = columns(_with_short_names(rows, width) if listing.numbers else rows, width)
    if more := len(listing.rows) - len(shown):
        rest = listing.rest or f"And {more:,} more; --format html lists them all."
        lines += paragraph(rest, width, "  ")
    return lines


def _is_bar(cell: str | Styled) -> bool:
    return isinstance(cell, Styled) and cell.bar is not None


def _cell(cell: str | Styled) -> str:
    if isinstance(cell, str):
        return cell
    if cell.state in tuple(Status):
        return badge(Status(cell.state))
    return click.style(cell.text.upper(), bold=True) if cell.state == "down" else cell.text


def _with_short_names(rows: list[list[str]], width: int) -> list[list[str]]:
    """Names give way before numbers do. A long last column wraps by itself."""
    sizes = [max(len(click.unstyle(cell)) for cell in column) for column in zip(*rows, strict=True)]
    others = [*sizes[1:-1], min(sizes[-1], _LAST_COLUMN)]
    room = max(_SHORTEST_NAME, width - _GAP - sum(size + _GAP for size in others))
    return [[name if len(name) <= room else f"{name[: room - 1]}…", *rest] for name, *rest in rows]
