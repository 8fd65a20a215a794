"""How things look on a map, and what its key says of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.observation.model import State
from dartwatch.report.palette import FILL, INK, NAVY, SHAPE
from dartwatch.report.phrases import MOSTLY_GAP


def _ring(corners: int, radii: Sequence[float], turn: float = 0) -> list[tuple[float, float]]:
    polar = ((radii[n % len(radii)], turn + 2 * math.pi * n / corners) for n in range(corners))
    return [(round(r * math.sin(a), 2), round(-r * math.cos(a), 2)) for r, a in polar]


_ARM = ((0, -0.42), (0.72, -1.14), (1.14, -0.72))
SHAPES = {
    "circle": _ring(16, [1]),
    "slashed": [*_ring(16, [1], math.pi / 4), *_ring(2, [1], math.pi / 4)],
    "triangle": _ring(3, [1.35]),
    "square": _ring(4, [1.25], math.pi / 4),
    "diamond": _ring(4, [1.2]),
    "star": _ring(10, [1.5, 0.65]),
    "cross": [
        (a * x - b * y, a * y + b * x)
        for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for a, b in _ARM
    ],
}


@dataclass(frozen=True)
class Symbol:
    """One of the `SHAPES`. The key gives its `meaning`, if it has one, under its `group`.

    `size` is a share of the room that each marker has, which depends on the map.
    """

    shape: str
    fill: str
    meaning: str = ""
    group: str = ""
    size: float = 0.5
    edge: str = "#fff"


BUOYS = {
    State.UP: Symbol("diamond", NAVY, "up", "Buoys"),
    State.LATE: Symbol("diamond", "#fff", "late", "Buoys", edge=NAVY),
    State.UNKNOWN: Symbol("diamond", "#b9bdc7", "unknown", "Buoys", edge=INK[Status.UNKNOWN]),
    State.DOWN: Symbol("cross", "#111", "down", "Buoys", 0.58),
}


def coast(shown: Shown, size: float = 0.5) -> Symbol:
    """Return the symbol of a coast in its colour."""
    if shown is Shown.GAP:
        return Symbol("slashed", "#fff", MOSTLY_GAP, "Coasts", edge=INK[Status.UNKNOWN])
    return Symbol(SHAPE[Status(shown)], FILL[Status(shown)], shown, "Coasts", size, "#222")


def sources(status: Status) -> Symbol:
    """Return the dots of a trench. Worse ones are larger, so that colour is not the only sign."""
    size = {Status.RED: 0.65, Status.YELLOW: 0.5}.get(status, 0.35)
    return Symbol("circle", FILL[status], status, "Trenches", size)
