"""What goes on the map of an earthquake."""

from collections.abc import Iterator
from dataclasses import replace

from dartwatch.assessment.quake import QuakeView
from dartwatch.report.links import Links
from dartwatch.report.maps.model import Dots, Map, Marker, draw_map, positions
from dartwatch.report.maps.symbols import BUOYS, Symbol
from dartwatch.report.quake import wording

_FRAMED_BUOYS = 6
_RUPTURE = Symbol("circle", "#6a2fa0", "rupture", "Earthquake", 0.8)
_EPICENTRE = Symbol("star", "#fff", "epicentre", "Earthquake", 0.65, "#6a2fa0")
_COAST = Symbol("square", "#565d6d", "listed coast", size=0.3)
_GAUGE = Symbol("circle", "#0b7f8c", "first tide gauges", size=0.4)


def quake_map(view: QuakeView, links: Links) -> Map | None:
    """Return a map of the rupture, the coasts, the first gauges and the buoys."""
    quake, rupture = view.rupture.earthquake, Dots(_RUPTURE, positions(view.rupture.sources))
    markers = [
        Marker(s.lon, s.lat, _COAST, s.name, s.name[:30], links.site(s.id), False)
        for s in (coast.site for coast in reversed(view.coasts))
    ]
    markers += _buoys(view, links)
    markers.append(Marker(quake.lon, quake.lat, _EPICENTRE, "Epicentre", fixed=True))
    gauges = Dots(_GAUGE, positions(wave.sensor for wave in view.gauges), framed=False)
    return draw_map(markers, [rupture, gauges])


def _buoys(view: QuakeView, links: Links) -> Iterator[Marker]:
    """Yield each buoy's marker. The frame holds the first few, and the first that works."""
    framed = [*view.passages[:_FRAMED_BUOYS], view.first]
    unit = "" if view.rupture.earthquake.time else " min"
    for passage in reversed(view.passages):
        buoy, arrival = passage.buoy.buoy, wording.moment(view, passage.arrival.value) + unit
        yield Marker(
            buoy.lon,
            buoy.lat,
            replace(BUOYS[passage.state], group="Buoys, and when the wave reaches them"),
            label=f"{buoy.id} · {arrival}",
            title=f"{buoy.title} is {passage.state}; arrival {arrival}",
            href=links.buoy(buoy.id),
            framed=passage in framed,
            named=passage in framed,
        )
