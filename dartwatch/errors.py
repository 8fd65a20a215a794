"""The one error that dartwatch raises on purpose, and help in wording it."""

import difflib
import importlib.util
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_EXTRAS = {
    "build": ("numba", "scipy", "pooch"),
    "cluster": ("distributed",),
    "apprise": ("apprise",),
}


class DartwatchError(Exception):
    """Bad input, or a fault outside the program. The message is one line that names the cause."""


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Put the file or the entry that is being read in front of any error's message."""
    try:
        yield
    except DartwatchError as error:
        raise DartwatchError(f"{subject}: {error}") from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the nearest choice, or all of a few."""
    known = list(choices)
    if near := difflib.get_close_matches(word.lower(), known, n=1):
        return f"; did you mean {near[0]}?"
    return f"; choose from {', '.join(known)}" if 0 < len(known) <= 15 else ""


def require_extra(extra: str, purpose: str) -> None:
    """Stop with the install command if an optional set of dependencies is absent."""
    if not all(importlib.util.find_spec(module) for module in _EXTRAS[extra]):
        raise DartwatchError(
            f"{purpose} needs the [{extra}] extra; "
            f"in dartwatch's source folder, run: pip install '.[{extra}]'"
        )
