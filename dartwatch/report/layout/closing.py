"""What every document ends with: what the table leaves out, and a key for a stranger."""

from collections.abc import Iterable

from dartwatch.assessment.rule import Rule
from dartwatch.report.layout.model import Chapter
from dartwatch.table.model import Buoy, Site

_TERMS = {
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
    "Time lost": "The share of the warning time that outages take away, averaged over the threat. "
    "Warning time runs from the full network's first reading to the wave's arrival off the coast.",
    "Mean ratio": "The mean of the ratios over all sources, with more weight on larger threats.",
}


def key_to_terms(rule: Rule | None, *used: str) -> dict[str, str]:
    """Return the meanings of a buoy and of the terms `used`. Those of colours need the `rule`."""
    known = _TERMS | (rule.describe() if rule else {})
    return {term: known[term] for term in ("Buoy", *used) if term in known}


def notes_chapter(sites: Iterable[Site] = (), buoys: Iterable[Buoy] = ()) -> Chapter:
    """The threats that the table lacks, for the coasts and buoys that a document judges."""
    names: dict[str, dict[str, None]] = {}
    noted = [(s.name, s.not_modelled) for s in sites] + [(b.id, b.note) for b in buoys]
    for name, note in noted:
        names.setdefault(note, {})[name] = None
    notes = [f"{', '.join(own)}: {note}" for note, own in names.items() if note]
    return Chapter("What the table leaves out", notes)
