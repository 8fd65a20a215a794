"""The sentences and table cells about an earthquake.

No coast gets a colour here. After an earthquake, red would be read as danger and green as safety.
"""

import math
from dataclasses import astuple
from datetime import datetime, timedelta

from dartwatch.assessment.quake import BuoyWave, Coast, Minutes, QuakeView, SensorWave, quake_view
from dartwatch.assessment.quake_rupture import Rupture
from dartwatch.assessment.settings import Status
from dartwatch.geo import position
from dartwatch.observation.model import State
from dartwatch.planning.sea.land import is_behind_land
from dartwatch.report import phrases
from dartwatch.report.coverage.document import counted_gauges
from dartwatch.table.model import Table
from dartwatch.table.names import source_label, source_places
from dartwatch.timestamps import stamp

NOT_A_WARNING = (
    "This is not a tsunami warning. It does not say whether any coast is in danger. "
    "For that, follow your tsunami warning centre."
)
MOST_EXPOSED = (
    "These coasts get the largest simulated waves from this stretch of trench. That is not a "
    "forecast, and a coast that is not listed may still be in danger."
)
OFFSHORE = "The wave is timed at a point off each coast, and reaches the shore later."
RATIO = (
    "The error ratio and the best buoy are for the worst part of the rupture. ∞ means that no "
    "working buoy is early enough for a forecast. “gap” means that none is, even with every "
    "buoy up."
)
FAINT = "likely lost in noise"
SENSORS = {"cable": "cabled sensor", "gauge": "tide gauge"}
_FAR_KM = 150
_LATE_PEAK_MIN = 45  # after the arrival


def title(view: QuakeView) -> str:
    """Return the earthquake's magnitude, place and time, in a line."""
    quake = view.rupture.earthquake
    when = f", {stamp(quake.time)}" if quake.time else ""
    return f"Magnitude {quake.magnitude:.1f} at {position(quake.lon, quake.lat)}{when}"


def misplaced(rupture: Rupture) -> str:
    """Return a caution if the times may be those of another sea. It must stand first."""
    if rupture.distance_km <= _FAR_KM and not is_behind_land(rupture):
        return ""
    return (
        "Caution: these times may be far out. They are for an earthquake "
        f"{rupture.distance_km:.0f} km away, at the nearest place that dartwatch models: "
        f"{source_label(rupture.nearest)}. This one may be inland, on another fault or in "
        "another sea."
    )


def headline(view: QuakeView) -> str:
    """Return the sentence that says when a buoy would first measure the wave."""
    first, full = view.first, view.first_in_full
    if full is None:
        return "No buoy of the network would measure a tsunami from here."
    if first:
        usual = f" instead of {phrases.minutes(full.reading_min)}" if view.delay_min else ""
        when = _when(view, first.reading_min)
        return f"A buoy would first measure a tsunami from here {when}{usual}."
    if all(passage.state is State.DOWN for passage in view.passages):
        return "Every buoy that would measure a tsunami from here is down."
    return "No buoy that would measure a tsunami from here is known to work."


def findings(view: QuakeView) -> list[str]:
    """Return the sentences on which buoy is first, why none is sooner, and what it would show."""
    first, full, clear = view.first, view.first_in_full, view.first_clear
    if full is None:
        return []
    if first is None:
        when = _when(view, full.reading_min)
        return [f"With every buoy up, buoy {full.buoy.id} would be first, {when}."]
    name = f" ({first.buoy.buoy.name})" if first.buoy.buoy.name else ""
    sentences = [f"That is buoy {first.buoy.id}{name}."]
    sentences += _missed(view) or ["No outage delays it."]
    if clear is None:
        sentences.append("At every working buoy, the wave is likely too small to tell from noise.")
    elif first.faint:
        sentences.append(
            f"At buoy {first.buoy.id} the wave is likely too small to tell from noise. Buoy "
            f"{clear.buoy.id} should be the first to show it, {_when(view, clear.reading_min)}."
        )
    return sentences


def _missed(view: QuakeView) -> list[str]:
    sentences = []
    for state, words in ((State.DOWN, "down"), (State.UNKNOWN, "not known to work")):
        if ids := [passage.buoy.id for passage in view.missed if passage.state is state]:
            noun, verb = ("Buoy", "is") if len(ids) == 1 else ("Buoys", "are")
            names = phrases.series(ids, most=len(ids))
            sentences.append(f"{noun} {names} would be sooner, but {verb} {words}.")
    return sentences


def without_what_if(view: QuakeView) -> str:
    """Return the first reading under the real states, if these are a what-if."""
    if view.report.before is None:
        return ""
    first = quake_view(view.report.before, view.rupture, most=0).first
    if first is None:
        return "Without the what-if, no buoy that would measure it is known to work."
    if view.first and view.first.buoy.id == first.buoy.id:
        return "The what-if does not change that."
    when = _when(view, first.reading_min)
    return f"Without the what-if, buoy {first.buoy.id} would be first, {when}."


def other_waves(view: QuakeView, most: int | None) -> list[SensorWave]:
    """Return the first gauges, and the first cables that are sooner than any buoy, in order."""
    by_buoy = view.first.reading_min if view.first else math.inf
    cables = (wave for wave in view.cables[:most] if wave.arrival.value < by_buoy)
    return sorted((*cables, *view.gauges[:most]), key=lambda wave: wave.arrival.value)


def other_sensors(view: QuakeView) -> str:
    """Return a sentence on the cabled sensor and the tide gauge that are sooner than any buoy."""
    sooner = [
        f"the {SENSORS[wave.sensor.kind]} “{wave.sensor.name}” {_when(view, wave.arrival.value)}"
        for wave in other_waves(view, 1)
        if view.first is None or wave.arrival.value < view.first.reading_min
    ]
    if sooner:
        return f"Before any buoy, the wave would reach {phrases.series(sooner)}."
    return "No tide gauge that dartwatch knows would measure it sooner." if view.gauges else ""


def firsts(view: QuakeView, buoy: BuoyWave | None) -> list[tuple[float, str] | None]:
    """Return the minutes and the sensor of the first reading: at sea, and counting gauges too."""
    cable, gauge = (
        [(w.arrival.value, f"{SENSORS[w.sensor.kind]} “{w.sensor.name}”") for w in waves[:1]]
        for waves in (view.cables, view.gauges)
    )
    at_sea = [*cable, (buoy.reading_min, f"buoy {buoy.buoy.id}")] if buoy else cable
    return [min(at_sea, default=None), min(at_sea + gauge, default=None)]


def assumed(view: QuakeView) -> str:
    """Return what the times take for granted about sensors."""
    report = view.report
    sentences = [
        counted_gauges(report.network.table, report.observation) if view.gauges else "",
        "Cabled sensors are assumed to work." if view.cables else "",
        "A sensor's message comes some minutes after the wave. Shaking can hide the first minutes.",
    ]
    return " ".join(filter(None, sentences))


def _when(view: QuakeView, minutes: float) -> str:
    after = f"after {phrases.minutes(minutes)}" if round(minutes) else "at once"
    origin = view.rupture.earthquake.time
    return f"{after} (at {_clock(origin, minutes)} UTC)" if origin else after


def stand_in(rupture: Rupture, table: Table) -> str:
    """Return the sentences on which sources stand for the earthquake."""
    text = (
        "The times are for the nearest place that dartwatch models, "
        f"{rupture.distance_km:.0f} km from the epicentre: {source_label(rupture.nearest)}."
    )
    if len(rupture.sources) > 1:
        along = source_places(source for source in table.sources if source in rupture.sources)
        text += f" The ranges in brackets cover a rupture of {rupture.length_km:,} km, {along}."
    return text


def doubts(view: QuakeView) -> list[str]:
    """Return the reasons why the buoys' states may not be the present ones."""
    seen = view.report.observation
    if seen.stale:
        return [f"Blind: {seen.blind}. The buoys' states are stale, from {stamp(seen.time)}."]
    if seen.blind:
        return [f"Blind: {seen.blind}. No buoy's state is known, but the times hold."]
    return [f"{feed.title} is blind: {feed.blind}." for feed in seen.feeds if feed.blind]


def moment(view: QuakeView, minutes: float) -> str:
    """Return a time after the earthquake, on the clock if its origin time is known."""
    origin = view.rupture.earthquake.time
    return _clock(origin, minutes) if origin else f"{minutes:.0f}"


def moment_and_range(view: QuakeView, minutes: Minutes) -> str:
    """Return such a time, with its range over the rupture if it has one."""
    value, least, most = (moment(view, time) for time in astuple(minutes))
    return value if least == most else f"{value} ({least}–{most})"


def _clock(origin: datetime, minutes: float) -> str:
    time = origin + timedelta(minutes=minutes)
    days = (time.date() - origin.date()).days
    return f"{time:%H:%M}+{days}d" if days else f"{time:%H:%M}"


def buoy_remarks(view: QuakeView, passage: BuoyWave) -> str:
    """Return whether a buoy has the first reading, and what qualifies its times."""
    remarks = ["first working buoy"] if passage is view.first else []
    if passage.buoy.fault == "supposed":
        remarks.append("down in the what-if")
    if passage.faint:
        remarks.append(f"wave {FAINT}")
    elif passage.peak.value - passage.arrival.value > _LATE_PEAK_MIN:
        remarks.append("smaller crests may come first")
    return "; ".join(remarks)


def unreached(view: QuakeView) -> str:
    """Return a sentence on the coasts that are missing from the list, if any are."""
    names = phrases.series(site.name for site in view.unreached)
    if names or not view.coasts:
        return f"dartwatch has no simulated wave from here to {names or 'any of its coasts'}."
    return ""


def lead(minutes: float | None) -> str:
    """Return how long before the wave reaches a coast it is first measured."""
    if minutes is None:
        return "no reading"
    if round(minutes) == 0:
        return "as it arrives"
    return f"{phrases.minutes(abs(minutes))} {'ahead' if minutes > 0 else 'too late'}"


def ratio(coast: Coast) -> str:
    """Return a coast's error ratio, or why it has none."""
    if coast.cover:
        return phrases.times(coast.cover.ratio)
    return "gap" if coast.standing_gap else "not known"


def coast_remarks(coast: Coast) -> str:
    """Return what qualifies a coast's first reading and its ratio."""
    remarks = ["measured by cable"] if coast.by_cable else []
    if coast.lead and coast.lead.value <= 0:
        remarks.append("it can only confirm or cancel a warning")
    elif coast.lead and coast.lead.least < 0.9 * coast.lead.value:
        remarks.append(f"at worst {lead(coast.lead.least)}")
    if coast.cover and coast.gaps:
        remarks.append("part of the rupture is a gap")
    if coast.cover and coast.cover.status is Status.UNKNOWN:
        remarks.append("the ratio counts on buoys not known to work")
    return "; ".join(remarks)
