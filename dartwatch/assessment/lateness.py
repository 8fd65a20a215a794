"""The one earthquake that shows why a coast or a watch has its colour."""

from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.network import Network
from dartwatch.assessment.rule import LEAST_WARNING_MIN
from dartwatch.assessment.standings import Standings

_ENDLESS = 1e6  # stands for an infinite ratio, so that it can be weighed


@dataclass(frozen=True)
class Lateness:
    """The source behind a colour. Every figure here is about an earthquake at that source.

    It `is_late` if the delay gives the colour, and not the forecast error alone. `causes` are all
    the down buoys behind its figures. `first_buoy` reads the wave first now, unless a cable does.

    `usual_min` and `now_min` are the first reading with the full network and now, in minutes after
    the earthquake. `now_min` and `delay_min` are `math.inf` if no useful sensor is left.
    `warning_min` is what the full network gives, and is below 0 where the wave reaches the coast
    before any sensor. A time is None if the table does not give it.
    """

    zone: str
    zone_name: str
    source: str
    place: str
    is_late: bool
    causes: tuple[str, ...]
    first_buoy: str | None
    usual_min: float | None
    now_min: float | None
    delay_min: float | None
    warning_min: float | None
    ratio: float

    @property
    def minutes_lost(self) -> float:
        """The delay, up to the whole warning time, which counts as at least an hour."""
        return min(self.delay_min or 0, max(self.warning_min or 0, LEAST_WARNING_MIN))


def coast_lateness(coasts: Standings, row: int, coast: int, down: Bools) -> Lateness | None:
    """Return the source behind a colour in some standings, whose outage in this row is `down`."""
    network, colour = coasts.network, coasts.colours[row, coast]
    is_late = coasts.late_colours[row, coast] == colour
    return lateness(network, down, network.cells_at(coasts.columns[coast]), colour, is_late)


def lateness(
    network: Network, down: Bools, cells: slice, colour: int, is_late: bool
) -> Lateness | None:
    """Return the source behind a colour among these cells, or None if they lose nothing.

    It is the costliest source in the zone that costs most. For green, that is by time if any time
    is lost.
    """
    of_all = network.cells
    if cells.start == cells.stop:
        return None
    first, best = (ladder[cells].rungs(down) for ladder in (of_all.readings, of_all.errors))
    readings, ratios = of_all.readings.value[first], of_all.ratios(of_all.errors.value[best], cells)
    harms: Floats = (
        of_all.share[cells] * of_all.share_lost(readings, cells) * network.rule.tests_time
    )
    harms *= of_all.delay_colours(readings, cells) >= colour
    is_late = bool(is_late and harms.any())
    if not is_late:
        weights = of_all.threat[cells], network.decides[cells]
        harms = network.rule.error_harms(ratios.clip(1, _ENDLESS), *weights, colour)
    if not harms.any():
        return None
    worst = _worst(harms, of_all.zone[cells])
    cell, source = cells.start + worst, network.table.sources[of_all.source[cells][worst]]
    causes = of_all.readings.passed(cell, first[worst])
    if not is_late:
        causes = [*of_all.errors.passed(cell, best[worst]), *causes]
    zone = network.table.zones[of_all.zone[cell]]
    return Lateness(
        zone=zone.id,
        zone_name=zone.name,
        source=source.id,
        place=source.place,
        is_late=is_late,
        causes=tuple(network.buoys[buoy].id for buoy in dict.fromkeys(causes)),
        first_buoy=network.buoy_id(of_all.readings.buoy[first[worst]]),
        usual_min=float(of_all.full_min[cell]) if network.has_clock else None,
        now_min=float(readings[worst]) if network.has_clock else None,
        delay_min=float(of_all.delay_min(readings, cells)[worst]) if network.has_times else None,
        warning_min=float(of_all.warning_min[cell]) if network.has_times else None,
        ratio=float(ratios[worst]),
    )


def _worst(harms: Floats, zones: Ints) -> int:
    """Return the place of the largest harm in the zone whose harms add up to most."""
    return int((harms * (zones == np.bincount(zones, harms).argmax())).argmax())
