"""The number of red coasts over time, laid out as a chart."""

import math
from collections.abc import Iterable

from dartwatch.reliability.outlook import Outlook
from dartwatch.report.layout.model import Chart

_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 450, 10, 175  # in the template's box of 460 by 200
_MOST_STEPS = 5


def red_chart(outlook: Outlook) -> Chart:
    """Return the mean with its likely range. For one coast, that mean is its chance in per cent."""
    scenario, (mean, low, high) = outlook.scenario, zip(*outlook.red_coasts, strict=True)
    caption = "The line is the expected number. The shaded band is the likely range."
    top = max(*high, *mean, 1)
    step = next(n for n in (1, 2, 5, 10, 20, 50, math.ceil(top)) if top <= _MOST_STEPS * n)
    levels: dict[float, str] = {n: str(n) for n in range(0, math.ceil(top) + step, step)}
    if len(outlook.coasts) == 1:
        caption, low, high = "The chance that this coast is red on each day.", mean, mean
        levels = {n / 4: f"{n / 4:.0%}" for n in range(5)}

    def x(day: int) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * day / scenario.days, 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * value / max(levels), 1)

    def points(values: Iterable[float]) -> list[str]:
        return [f"{x(day)},{y(value)}" for day, value in enumerate(values)]

    dates = {day: scenario.date_of(day) for day in marked_days(outlook)}
    return Chart(
        caption,
        line=" ".join(points(mean)),
        band=" ".join([*points(low), *reversed(points(high))]),
        across={x(day): f"{when.day} {when:%b %Y}" for day, when in dates.items()},
        up={y(level): label for level, label in levels.items()},
    )


def marked_days(outlook: Outlook) -> list[int]:
    """Return the first day, the last, and two between them."""
    return sorted({outlook.scenario.days * third // 3 for third in range(4)})
