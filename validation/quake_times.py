"""The first peaks that `dartwatch quake` gives for real earthquakes, beside the observed ones."""

from datetime import UTC, datetime

import numpy as np

from dartwatch import Settings, load_table
from dartwatch.assessment.network import Network
from dartwatch.assessment.quake import quake_view
from dartwatch.assessment.quake_rupture import find_rupture
from dartwatch.assessment.result import make_report
from dartwatch.observation.model import all_up
from dartwatch.simulation.build import build_table
from dartwatch.simulation.recipe import BuoyEntry, load_recipe
from validation.hindcast.events import read_events
from validation.page import markdown, signed


def view_for(table):
    """A function from an earthquake to all that `quake` says of it, with every buoy up."""
    network = Network(table, Settings())
    report = make_report(network, all_up(network.buoys, datetime.now(UTC)))
    return lambda earthquake: quake_view(report, find_rupture(table, earthquake), most=None)


def comparisons(table, events):
    """Each recorded station that is in a table, with its event and the wave forecast for it."""
    view_of = view_for(table)
    for event in events:
        waves = {wave.buoy.id: wave for wave in view_of(event.earthquake).passages}
        for station in event.stations:
            if station.id in table.ids("buoy"):
                yield event, station, waves[station.id]


def is_hit(station, minutes):
    """Whether a first peak is within 10 min or 3% of the observed one."""
    return abs(minutes - station.peak_min) <= station.tolerance_min


def with_every_station(world, events, runner):
    """`world` for one site, with the recorded stations that have been removed since."""
    recipe = load_recipe("world")
    recorded = {s.id: BuoyEntry(lon=s.lon, lat=s.lat) for event in events for s in event.stations}
    changes = {"buoys": recorded | recipe.buoys, "sites": {"hilo": recipe.sites["hilo"]}}
    return build_table(recipe.model_copy(update=changes), runner, base=world)


def measure(shared, runner):
    world, events = load_table("world"), read_events(shared / "events")
    table = with_every_station(world, events, runner)
    compared = list(comparisons(table, events))
    misses = [
        [
            event.name,
            station.id,
            f"{station.peak_min:.1f} min",
            f"{signed(wave.peak.value - station.peak_min, 1)} min",
        ]
        for event, station, wave in compared
        if not is_hit(station, wave.peak.value)
    ]
    off_min = np.median([abs(wave.peak.value - station.peak_min) for _, station, wave in compared])
    in_range = sum(
        is_hit(station, np.clip(station.peak_min, wave.peak.least, wave.peak.most))
        for _, station, wave in compared
    )
    heights = [wave.height_m / station.peak_m for _, station, wave in compared]
    faint = sum(wave.faint for *_, wave in compared)
    return [
        f"The first peak meets the aim at {len(compared) - len(misses)} of the {len(compared)} "
        f"records, and the median error is {off_min:.1f} min. The range that `quake` gives for the "
        f"whole rupture meets it at {in_range}. Without the 1% that `quake` adds to each time, "
        f"only {_hits_without_delay(table, compared)} first peaks would.",
        markdown(("Miss", "Buoy", "Observed", "Off by"), misses),
        f"`quake` uses a rough height to call a wave too small to see. That height is "
        f"{min(heights):.1f} to {max(heights):.1f} times the observed peak (median "
        f"{np.median(heights):.1f}). It calls {faint or 'none'} of these waves too small.",
    ]


def _hits_without_delay(table, compared):
    """Return how many records the table's own first crests would match."""
    hits = 0
    for event, station, _ in compared:
        source = find_rupture(table, event.earthquake).nearest.id
        crest = table.select(source=[source], buoy=[station.id]).arrays["buoy_crest"].item()
        hits += is_hit(station, round(crest))
    return hits
