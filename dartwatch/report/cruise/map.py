"""What goes on the map of a cruise."""

from collections.abc import Iterator
from dataclasses import replace

from dartwatch.observation.model import State
from dartwatch.planning.cruise.model import Cruise
from dartwatch.report.maps.model import Map, Marker, draw_map
from dartwatch.report.maps.symbols import BUOYS, Symbol
from dartwatch.report.palette import NAVY
from dartwatch.report.plan.map import NEW, coast_markers

_PORT = Symbol("square", NAVY, "port", "Cruise", 0.55)
_STOP = replace(NEW, meaning="stop", group="Cruise")


def cruise_map(cruise: Cruise) -> Map | None:
    """The ship's track, with the buoys and coasts around it."""
    coasts = coast_markers(cruise.effect.coasts, framed=False)
    tracks = [leg.passage.track for leg in cruise.legs if leg.passage.track]
    return draw_map([*_other_buoys(cruise), *coasts, *_ports_and_stops(cruise)], tracks=tracks)


def _other_buoys(cruise: Cruise) -> Iterator[Marker]:
    down = cruise.start.down
    for buoy in cruise.network.buoys:
        if buoy.id not in cruise.best.buoys:
            state, label = (State.DOWN, buoy.id) if buoy.id in down else (State.UP, "")
            yield Marker(buoy.lon, buoy.lat, BUOYS[state], buoy.title, label, framed=False)


def _ports_and_stops(cruise: Cruise) -> Iterator[Marker]:
    for port in dict.fromkeys([cruise.orders.origin, cruise.orders.destination]):
        yield Marker(port.lon, port.lat, _PORT, port.name, port.name, named=True)
    for number, (leg, stop) in enumerate(zip(cruise.legs, cruise.stops, strict=False), 1):
        buoy = stop.buoy
        title = f"{buoy.id} {buoy.name}: day {leg.arrives:.1f}"
        yield Marker(buoy.lon, buoy.lat, _STOP, title, f"{number}. {buoy.id}", named=True)
