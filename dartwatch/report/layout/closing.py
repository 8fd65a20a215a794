"""What every document ends with: what is not modelled, and a key for a stranger."""

from collections.abc import Iterable

from dartwatch.assessment.rule import Rule
from dartwatch.report.layout.model import Chapter
from dartwatch.table.model import Buoy, Site

_TERMS = {
    "Buoy": "A DART station. It measures a tsunami in the open ocean, for the warning centres.",
    "Green": "Outages make little difference to the coast. It does not mean that it is safe.",
    "Unknown": "The colour depends on a buoy whose state is not known.",
    "Source": "100 km of an ocean trench, where an earthquake can start a tsunami.",
    "Watch": "One coast, and one trench (or zone) that sends it tsunamis.",
    "Threat": "All the earthquakes that can send a tsunami to a coast. Those that are more "
    "frequent, or send larger waves, count for more.",
    "First measured": "The time from an earthquake to the first reading of its tsunami, by a "
    "working sensor that is of use to the coast.",
    "Error ratio": "How many times larger the error of a simulated forecast is than with every "
    "buoy working. 1× is no loss, and ∞ means that no buoy is early enough for a forecast. It "
    "promises no real accuracy.",
    "RMSE": "The typical error of a simulated forecast of the wave's height off a coast.",
    "Rupture": "The stretch of trench that breaks. Its length is the usual one for the magnitude.",
    "At sea": "At a working buoy, or at a cabled sensor on the sea floor.",
    "Tide gauge": "It measures the sea in a harbour, so by then the wave is at a coast. It sends "
    "its readings only every few minutes.",
    "First peak": "The top of the first crest. In brackets is its range over the rupture.",
    "Median": "The time within which half of the sources are measured.",
    "Standing gap": "A part of a coast's threat for which no buoy is close enough, even with "
    "every buoy working. No repair changes it.",
    "Mostly a gap": "Even with every buoy working, none is close enough for most of the coast's "
    "threat. Such a coast is never shown as green.",
    "Time lost": "The share of the warning time that outages take, on average over the threat. "
    "The warning time runs from the usual first reading until the wave arrives off the coast.",
    "Mean ratio": "The mean of the error ratios over all sources. Larger threats count for more.",
}


def key_to_terms(rule: Rule | None, *used: str) -> dict[str, str]:
    """Return the meanings of a buoy and of the terms `used`. Red and yellow need the `rule`."""
    known = _TERMS | (rule.describe() if rule else {})
    return {term: known[term] for term in ("Buoy", *used) if term in known}


def notes_chapter(sites: Iterable[Site] = (), buoys: Iterable[Buoy] = ()) -> Chapter:
    """Return the notes on threats that are not modelled, for these coasts and buoys."""
    names: dict[str, dict[str, None]] = {}
    noted = [(s.name, s.not_modelled) for s in sites] + [(b.id, b.note) for b in buoys]
    for name, note in noted:
        names.setdefault(note, {})[name] = None
    notes = [f"{', '.join(own)}: {note}" for note, own in names.items() if note]
    return Chapter("What dartwatch does not model", notes)
