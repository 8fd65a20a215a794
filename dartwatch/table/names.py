"""Naming sources: by NOAA's codes, and by the places that people know."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from dartwatch.table.model import Source

Item = TypeVar("Item")
_SPELLINGS = (
    re.compile(r"(?P<zone>[a-z]{2})[ _-]?(?P<number>\d{1,3})[ _-]?(?P<row>[a-z])"),
    re.compile(r"(?P<zone>[a-z]{2})sz[ _-]?(?P<row>[a-z])(?P<number>\d{1,3})"),
    re.compile(r"(?P<zone>[a-z]{2})sz[ _-]?(?P<number>\d{1,3})(?P<row>[a-z])"),
)


def split_source(name: str) -> tuple[str, int, str] | None:
    """Return the prefix, number and row of a name in one of NOAA's spellings, or else None."""
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(name.strip().lower()):
            return match["zone"], int(match["number"]), match["row"]
    return None


def join_source(prefix: str, number: int, row: str) -> str:
    """Return the name of a unit source in dartwatch's spelling, such as `ac026b`."""
    return f"{prefix}{number:03d}{row}"


def source_name(name: str) -> str:
    """Return a source's one spelling: `acszb26`, `ac26b` and `AC026B` are all `ac026b`.

    A name that is not NOAA's only loses its capitals.
    """
    parts = split_source(name)
    return join_source(*parts) if parts else name.strip().lower()


def title_of(name: str) -> str:
    """Return a name to show for an ID: `crescent-city` is `Crescent City`."""
    return name.replace("-", " ").title()


def source_runs(names: Iterable[str]) -> str:
    """Return a list of sources, with each run of neighbours as `ac034b–ac036b`."""
    runs = _runs(names, _follows)
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def source_label(source: "Source") -> str:
    """Return `off Sand Point (ac028b)`, or just the code of a source that has no place."""
    return f"{source.place} ({source.id})" if source.place else source.id


def source_places(sources: Iterable["Source"], codes: bool = False) -> str:
    """Return `off Adak`, `off Adak and Atka`, or `from off Adak to off Kodiak`.

    Give them in the table's order. With `codes`, their codes follow in brackets. Sources without
    a place are always named by their codes.
    """
    sources = list(sources)
    runs = source_runs(source.id for source in sources)
    if not sources or not all(source.place for source in sources):
        return runs
    phrases: list[str] = []
    for stretch in _runs(sources, lambda a, b: _follows(a.id, b.id) or a.place == b.place):
        places = list(dict.fromkeys(source.place for source in stretch))
        if len(places) > 2:
            phrases.append(f"from {places[0]} to {places[-1]}")
        else:
            phrases.extend(places)
    text = _listed(list(dict.fromkeys(phrases)))
    return f"{text} ({runs})" if codes else text


def _listed(phrases: list[str]) -> str:
    """Return `off Adak, Atka and Nikolski`. An `off` that all share is said once."""
    if all(phrase.startswith("off ") for phrase in phrases):
        phrases = [phrases[0], *(phrase.removeprefix("off ") for phrase in phrases[1:])]
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def _runs(items: Iterable[Item], joins: Callable[[Item, Item], bool]) -> list[list[Item]]:
    """Split items wherever one does not join the one before it."""
    runs: list[list[Item]] = []
    for item in items:
        if not (runs and joins(item, runs[-1][-1])):
            runs.append([])
        runs[-1].append(item)
    return runs


def _follows(name: str, before: str) -> bool:
    parts = split_source(name)
    return parts is not None and before == join_source(parts[0], parts[1] - 1, parts[2])
