"""What every document ends with: what the table leaves out, and a key for a stranger."""

from collections.abc import Iterable

from dartwatch.assessment import rule
from dartwatch.assessment.settings import Settings
from dartwatch.report.layout.model import Chapter
from dartwatch.table.model import Buoy, Site

_EITHER_RULE = {
    "Buoy": "A DART station. It measures a tsunami in the open ocean, for the warning centres.",
    "Source": "100 km of an ocean trench, where an earthquake can start a tsunami.",
    "Watch": "One coast, and one stretch of trench (a zone) that sends it tsunamis.",
    "Threat": "Each source's weight for a coast, by how often it breaks and how large a wave it "
    "sends there.",
    "First reading": "When the wave reaches the first working sensor that is of use to a coast.",
    "Ratio": "The error of a simulated forecast with the buoys that are left, over that with the "
    "full network, at the worst source; a mean ratio is over all sources. 1 is no loss. "
    "It is ∞ if no buoy is far enough ahead of the wave. It promises no real accuracy.",
    "RMSE": "The typical error of a simulated forecast of the wave's height off a coast.",
    "Rupture": "The stretch of trench that breaks. Its length is the usual one for the magnitude.",
    "At sea": "At a buoy, or at a cabled sensor on the sea floor.",
    "Tide gauge": "It measures the sea in a harbour, so by then the wave is at a coast.",
    "First peak": "The top of the first crest. In brackets is its range over the rupture.",
    "Mostly a gap": "Even the full network is too late for most of this coast's threat.",
}
_TIME_LOST = (
    "The share of the warning time that outages take away, averaged over the threat. Warning time "
    "runs from the full network's first reading to the wave's arrival off the coast."
)
_BY_TIME = (
    f"A coast is red if {rule.COAST_RED:.0%} of its near or its distant threat would be measured "
    f"so late that about {rule.RED_SHARE_OF_WARNING:.0%} of the warning time is lost. It is yellow "
    f"if {rule.COAST_YELLOW:.0%} would be measured {rule.YELLOW_DELAY_MIN:.0f} min late, or with a "
    "large ratio."
)


def key_to_terms(settings: Settings, by_time: bool, *used: str) -> dict[str, str]:
    """The meanings of a buoy, and of the terms that are `used`, under the rule in force."""
    by_ratio = f"Yellow is a ratio from {settings.yellow:g}, and red one over {settings.red:g}."
    colours = f"{_BY_TIME if by_time else by_ratio} They are about buoys, and never about danger."
    known = {**_EITHER_RULE, "Colours": colours, "Time lost": _TIME_LOST if by_time else ""}
    return {term: known[term] for term in ("Buoy", *used) if known[term]}


def notes_chapter(sites: Iterable[Site] = (), buoys: Iterable[Buoy] = ()) -> Chapter:
    """The threats that the table lacks, for the coasts and buoys that a document judges."""
    names: dict[str, dict[str, None]] = {}
    noted = [(s.name, s.not_modelled) for s in sites] + [(b.id, b.note) for b in buoys]
    for name, note in noted:
        names.setdefault(note, {})[name] = None
    notes = [f"{', '.join(own)}: {note}" for note, own in names.items() if note]
    return Chapter("What the table leaves out", notes)
