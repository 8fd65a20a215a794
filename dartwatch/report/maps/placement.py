"""Keeping a map's markers, and their labels, from covering one another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dartwatch.report.maps.frame import WIDTH, Point

_MOST_PUSHES = 200
_HALF_HEIGHT = 0.62  # of a line of text, in its font size
_SIDES = np.array(((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)))
# How far a label stands from its marker, and how clear of the others, in its font size. One that
# has moved keeps clear if it can, or it would be taken for another marker's.
_ATTEMPTS = [(0, 0.0), *((reach, clear) for clear in (0.5, 0.0) for reach in range(1, 10))]


@dataclass(frozen=True)
class Spot:
    """A marker that labels must keep clear of, and its own label if it has one.

    The label of a `named` one moves as far as it must to find room.
    """

    x: float
    y: float
    radius: float
    label: str = ""
    named: bool = False


@dataclass(frozen=True)
class Label:
    """The middle of a label. Its text is fitted to `width`, whatever the reader's font.

    Unless it stands right beside its marker, a line from the marker meets it at `foot`.
    """

    x: float
    y: float
    width: float
    foot: Point | None


def spread_out(
    points: Sequence[Point], fixed: Sequence[bool], radius: float, height: float
) -> list[Point]:
    """Return the points, pushed apart until each can be clicked. A `fixed` one does not move."""
    order = sorted(range(len(points)), key=points.__getitem__)
    homes, held = tuple(points[n] for n in order), tuple(fixed[n] for n in order)
    spread = _pushed_apart(homes, held, radius, height)
    return [place for _, place in sorted(zip(order, spread, strict=True))]


@lru_cache(maxsize=64)
def _pushed_apart(
    points: tuple[Point, ...], fixed: tuple[bool, ...], radius: float, height: float
) -> list[Point]:
    # The small offsets part markers that share one position.
    xy = homes = np.array(points, float).reshape(-1, 2) + np.arange(len(points))[:, None] * 1e-4
    held = np.array(fixed, bool)[:, None]
    for _ in range(_MOST_PUSHES):
        xy = np.where(held, homes, np.clip(xy, radius, (WIDTH - radius, height - radius)))
        apart = xy[:, None] - xy[None]
        distance = np.hypot(apart[..., 0], apart[..., 1]) + np.diag(np.full(len(xy), 4 * radius))
        if (distance >= 2 * radius).all():
            break
        push = np.maximum(2.1 * radius - distance, 0) / np.maximum(2 * distance, 1e-9)
        xy = xy + ~held * (apart * push[..., None]).sum(axis=1)
    return [(x, y) for x, y in xy.round(1).tolist()]


def place_labels(
    spots: Sequence[Spot], dots: Sequence[Point], font: float, height: float
) -> list[Label | None]:
    """Return each spot's label, or None where there is no room. Earlier ones go first.

    A label never covers a spot or another label, and takes the side with the fewest `dots`.
    """
    boxes = np.array([(spot.x, spot.y, spot.radius, spot.radius) for spot in spots])
    specks = np.reshape(dots, (-1, 2))

    def place(spot: Spot) -> Label | None:
        nonlocal boxes
        half = font * np.array([sum(map(_letter_width, spot.label)) / 2, _HALF_HEIGHT])
        at = np.array([spot.x, spot.y])
        for reach, clear in _ATTEMPTS if spot.named else _ATTEMPTS[:2]:
            sides = _SIDES if reach else _SIDES[:4]
            tries = at + sides * (half + spot.radius + 2 + reach * font)
            tries = tries.clip(half + 1, (WIDTH, height) - half - 1).round(1)
            covers = (
                abs(tries[:, None] - boxes[:, :2]) < half + boxes[:, 2:] + 1 + clear * font
            ).all(axis=2)
            if len(free := tries[~covers.any(axis=1)]):
                hidden = (abs(free[:, None] - specks) < half + font / 4).all(axis=2).sum(axis=1)
                middle = free[hidden.argmin()]
                boxes = np.vstack([boxes, (*middle, *half)])
                foot = tuple(at.clip(middle - half, middle + half).round(1).tolist())
                has_moved = math.dist(foot, at) > spot.radius + 3
                x, y = middle.tolist()
                return Label(x, y, round(2 * half[0]), foot if has_moved else None)
        return None

    return [place(spot) if spot.label else None for spot in spots]


def _letter_width(letter: str) -> float:
    """Return a letter's width in a usual sans-serif font, as a share of the font's size."""
    if letter in "fijlrtI .,:·'()-":
        return 0.33
    if letter in "mwMW":
        return 0.88
    return 0.68 if letter.isupper() else 0.59
