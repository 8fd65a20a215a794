"""The sentences and table cells about an earthquake.

No coast gets a colour here. After an earthquake, red would be read as danger and green as safety.
"""

import math
from dataclasses import astuple
from datetime import datetime, timedelta

from dartwatch.assessment.quake import BuoyWave, Coast, Minutes, Outlook, SensorWave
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
    "This is not a tsunami warning, and does not say whether any coast is in danger. "
    "For that, follow your tsunami warning centre."
)
MOST_EXPOSED = (
    "“Most exposed” are the coasts off which this stretch of trench raises the largest simulated "
    "waves. It is an order, and no forecast: a coast that is not listed may still be in danger."
)
OFFSHORE = "Each coast's time is for a point offshore; the wave reaches the shore later."
RATIO = (
    "The ratio and the minutes lost are for the worst part of the rupture. The ratio is the "
    "simulated forecast error over that of the full network. It is ∞ if outages leave no buoy far "
    "enough ahead for a forecast, and “gap” if even the full network has none. It promises no real "
    "accuracy."
)
FAINT = "likely lost in noise"
SENSORS = {"cable": "cabled sensor", "gauge": "tide gauge"}
_FAR_KM = 150
_LATE_PEAK_MIN = 45  # after the arrival; an older table's peak may be a later crest


def title(outlook: Outlook) -> str:
    """The earthquake, in a line."""
    quake = outlook.rupture.earthquake
    when = f", {stamp(quake.time)}" if quake.time else ""
    return f"Magnitude {quake.magnitude:.1f} at {position(quake.lon, quake.lat)}{when}"


def misplaced(rupture: Rupture) -> str:
    """A caution that must stand first: the times may be those of another sea."""
    if rupture.distance_km <= _FAR_KM and not is_behind_land(rupture):
        return ""
    return (
        f"Caution: the epicentre is {rupture.distance_km:.0f} km from the nearest source, "
        f"{source_label(rupture.nearest)}. It may be inland, on another fault or in another sea, "
        "and these times may then be far out."
    )


def headline(outlook: Outlook) -> str:
    """When the first buoy reads the wave, and which one it is."""
    if not outlook.passages:
        return "No buoy of the network would measure this wave"
    if first := outlook.first:
        when = _when(outlook, first.reading_min)
        return f"The first tsunami buoy would measure it {when}: {first.buoy.buoy.title}"
    if all(passage.state is State.DOWN for passage in outlook.passages):
        return "Every buoy that would measure this wave is down"
    return "No buoy that would measure this wave is known to work"


def findings(outlook: Outlook) -> list[str]:
    """What the outages cost, and whether the first reading will be of use."""
    first, full, clear = outlook.first, outlook.first_in_full, outlook.first_clear
    sentences = []
    if full and first is None:
        when = _when(outlook, full.reading_min)
        sentences.append(f"With every buoy up, {full.buoy.id} would be first, {when}.")
    elif full and outlook.delay_min:
        delay = phrases.minutes(outlook.delay_min)
        sentences.append(f"That is {delay} later than with every buoy up: {_missed(outlook)}.")
    elif full:
        sentences.append("No outage delays it.")
    if first and clear is None:
        sentences.append("At every working buoy, the wave is likely too small to tell from noise.")
    elif first and clear and first.faint:
        sentences.append(
            f"There the wave is likely too small to tell from noise; {clear.buoy.id} should be "
            f"the first to show it, {_when(outlook, clear.reading_min)}."
        )
    return sentences


def other_waves(outlook: Outlook, most: int | None) -> list[SensorWave]:
    """The first gauges, and the first cables if they are sooner than any buoy, in order."""
    by_buoy = outlook.first.reading_min if outlook.first else math.inf
    cables = (wave for wave in outlook.cables[:most] if wave.arrival.value < by_buoy)
    return sorted((*cables, *outlook.gauges[:most]), key=lambda wave: wave.arrival.value)


def other_sensors(outlook: Outlook) -> str:
    """Whether a cabled sensor or a tide gauge would read the wave before any buoy."""
    sooner = [
        f"the {SENSORS[wave.sensor.kind]} {wave.sensor.name} ({_when(outlook, wave.arrival.value)})"
        for wave in other_waves(outlook, 1)
        if outlook.first is None or wave.arrival.value < outlook.first.reading_min
    ]
    if sooner:
        return f"Before any buoy, the wave would reach {phrases.series(sooner)}."
    return "No tide gauge in the table would read it sooner." if outlook.gauges else ""


def firsts(outlook: Outlook, buoy: BuoyWave | None) -> list[tuple[float, str] | None]:
    """With this first buoy, the minutes and the sensor: at sea, and at sea or at a gauge."""
    cable, gauge = (
        [(wave.arrival.value, wave.sensor.name) for wave in waves[:1]]
        for waves in (outlook.cables, outlook.gauges)
    )
    at_sea = [*cable, (buoy.reading_min, buoy.buoy.id)] if buoy else cable
    return [min(at_sea, default=None), min(at_sea + gauge, default=None)]


def assumed(outlook: Outlook) -> str:
    """What the first readings take for granted."""
    gauges = counted_gauges(outlook.report.network.table, outlook.report.observation)
    return (
        f"{gauges} Cabled sensors count as at sea, and are assumed to work. Times are those of the "
        "wave: a sensor's message comes later, and seismic noise can hide the first minutes."
    )


def _when(outlook: Outlook, minutes: float) -> str:
    after, origin = f"after {phrases.minutes(minutes)}", outlook.rupture.earthquake.time
    return f"{after}, at {_clock(origin, minutes)} UTC" if origin else after


def _missed(outlook: Outlook) -> str:
    clauses = []
    for state, words in ((State.DOWN, "down"), (State.UNKNOWN, "not known to work")):
        if buoys := [passage.buoy.id for passage in outlook.missed if passage.state is state]:
            clauses.append(phrases.are(buoys, words))
    return ", and ".join(clauses)


def stand_in(rupture: Rupture, table: Table) -> str:
    """Which sources stand for the earthquake, and how well."""
    zone = next(zone.name for zone in table.zones if zone.id == rupture.nearest.zone)
    text = (
        f"Times are those of the nearest source, {source_label(rupture.nearest)} in the zone "
        f"{zone}, {rupture.distance_km:.0f} km from the epicentre."
    )
    if len(rupture.sources) > 1:
        along = source_places(source for source in table.sources if source in rupture.sources)
        text += f" Ranges are over a rupture of {rupture.length_km:,} km: {along}."
    return text


def doubts(outlook: Outlook) -> list[str]:
    """Why the buoys' states may not be the real, present ones."""
    seen = outlook.report.observation
    if seen.stale:
        return [f"Blind: {seen.blind}. The buoys' states are stale, from {stamp(seen.time)}."]
    if seen.blind:
        return [f"Blind: {seen.blind}. No buoy's state is known, but the times hold."]
    return [f"{feed.title} is blind: {feed.blind}." for feed in seen.feeds if feed.blind]


def moment(outlook: Outlook, minutes: float) -> str:
    """A time after the earthquake: on the clock if its origin time is known."""
    origin = outlook.rupture.earthquake.time
    return _clock(origin, minutes) if origin else f"{minutes:.0f}"


def moment_and_range(outlook: Outlook, minutes: Minutes) -> str:
    """Such a time, with its range over the rupture if it has one."""
    value, least, most = (moment(outlook, time) for time in astuple(minutes))
    return value if least == most else f"{value} ({least}–{most})"


def _clock(origin: datetime, minutes: float) -> str:
    time = origin + timedelta(minutes=minutes)
    days = (time.date() - origin.date()).days
    return f"{time:%H:%M}+{days}d" if days else f"{time:%H:%M}"


def buoy_remarks(outlook: Outlook, passage: BuoyWave) -> str:
    """Whether a buoy has the first reading, and what qualifies its times."""
    remarks = ["first buoy"] if passage is outlook.first else []
    if passage.buoy.fault == "supposed":
        remarks.append("only in the what-if")
    if passage.faint:
        remarks.append(f"wave {FAINT}")
    elif passage.peak.value - passage.arrival.value > _LATE_PEAK_MIN:
        remarks.append("smaller crests may come first")
    return "; ".join(remarks)


def unreached(outlook: Outlook) -> str:
    """A sentence on the coasts that are missing from the list, if any are."""
    names = phrases.series(site.name for site in outlook.unreached)
    if names or not outlook.coasts:
        return f"The table has no simulated wave from here to {names or 'any of its coasts'}."
    return ""


def lead(coast: Coast) -> str:
    """The time between the first reading at sea and the wave off a coast."""
    if coast.lead is None:
        return "no reading"
    way = "before" if coast.lead.value > 0 else "after"
    return f"{phrases.minutes(abs(coast.lead.value))} {way} the wave offshore"


def ratio(coast: Coast) -> str:
    """A coast's ratio, or why it has none."""
    if coast.cover:
        return phrases.times(coast.cover.ratio, "∞")
    return "gap" if coast.standing_gap else "not known"


def coast_remarks(coast: Coast) -> str:
    """What outages cost a coast, and what qualifies its lead and ratio."""
    lead, cover, remarks = coast.lead, coast.cover, []
    if cover and cover.delay_min and cover.warning_min is not None:
        delay, warning = cover.delay_min, cover.warning_min
        lost = f"{phrases.minutes(min(delay, warning))} lost of {phrases.minutes(warning)}"
        remarks.append(lost if warning >= 1 else phrases.how_much_later(delay))
    elif lead and coast.full_lead_min is not None and coast.full_lead_min > lead.value:
        remarks.append(f"{phrases.minutes(coast.full_lead_min - lead.value)} lost")
    if coast.by_cable:
        remarks.append("read by cable")
    if lead and lead.value <= 0:
        remarks.append("it can only confirm or cancel a warning")
    elif lead and lead.least < 0.9 * lead.value:
        remarks.append(f"at worst {phrases.minutes(lead.least) if lead.least > 0 else 'after it'}")
    if cover and coast.gaps:
        remarks.append("part of the rupture is a gap")
    if cover and cover.status is Status.UNKNOWN:
        remarks.append("the ratio counts on buoys not known to work")
    return "; ".join(remarks)
