"""One earthquake in words: how late its tsunami would be measured, and through which outages."""

import math

from dartwatch.assessment.lateness import Lateness
from dartwatch.report.phrases.basic import buoys, minutes, sentence, times
from dartwatch.table.model import NO_ZONE


def trench(late: Lateness) -> str:
    """Return `the Java trench`. In a table without zones it is `source ac026b`."""
    if late.zone == NO_ZONE.id:
        return f"source {late.source}"
    has_noun = late.zone_name.lower().endswith(("trench", "trough", "arc", "zone"))
    return f"the {late.zone_name}{'' if has_noun else ' trench'}"


def zone_cell(late: Lateness | None) -> str:
    """Return the trench for a cell of a table. In a table without zones it is the source."""
    if late is None:
        return ""
    return late.source if late.zone == NO_ZONE.id else late.zone_name


def tsunami(late: Lateness, with_place: bool = False) -> str:
    """Return `a tsunami from the Java trench`, perhaps with `(off Cilacap)`."""
    return f"a tsunami from {trench(late)}" + (
        f" ({late.place})" * (with_place and bool(late.place))
    )


def is_delayed(late: Lateness) -> bool:
    """Return whether the first reading comes at least a minute later than usual."""
    return (late.delay_min or 0) >= 1


def measured(late: Lateness) -> str:
    """Return `would first be measured after 90 min instead of 36 min`."""
    if late.usual_min is None or late.now_min is None:
        if late.delay_min == math.inf:
            return "would not be measured by any buoy"
        return f"would first be measured {minutes(late.delay_min or 0)} later than usual"
    now, usual = minutes(late.now_min), minutes(late.usual_min)
    if math.isinf(late.now_min):
        return f"would not be measured by any buoy, instead of after {usual}"
    return f"would first be measured after {now} instead of {usual}"


def as_large(ratio: float) -> str:
    """Return `6.9 times the usual`, for a finite ratio."""
    return f"{times(ratio).removesuffix('×')} times the usual"


def harm(late: Lateness, with_place: bool = False) -> str:
    """Return what the outages do for this source, as one or two sentences without a capital."""
    if late.is_late:
        return f"{tsunami(late, with_place)} {measured(late)}."
    what = tsunami(late, with_place=True)
    error = f"the simulated forecast error for {what} would be {as_large(late.ratio)}."
    if math.isinf(late.ratio):
        error = f"no buoy would measure {what} early enough for a forecast."
    return f"{error} It {measured(late)}." if is_delayed(late) else error


def because(late: Lateness, by: bool = False) -> str:
    """Return `With buoy 56001 down, a tsunami from ... instead of 36 min, by buoy 56003.`"""
    said = harm(late)
    if by and late.first_buoy and is_delayed(late):
        said = f"{said.removesuffix('.')}, by buoy {late.first_buoy}."
    return f"With {buoys(late.causes)} down, {said}" if late.causes else sentence(said)


def now_and_usual(late: Lateness | None) -> tuple[str, str]:
    """Return the first reading now and normally, for two cells of a table."""
    if late is None or late.delay_min is None:
        return "", ""
    if late.usual_min is None or late.now_min is None:
        return minutes(late.delay_min) + " late" * math.isfinite(late.delay_min), ""
    return minutes(late.now_min), minutes(late.usual_min)


def reading(late: Lateness | None) -> str:
    """Return the same for one cell: `90 min, normally 36 min`. It is empty without a delay."""
    return (
        ", normally ".join(filter(None, now_and_usual(late))) if late and is_delayed(late) else ""
    )
