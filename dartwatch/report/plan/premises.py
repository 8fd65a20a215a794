"""What a document takes for granted: the buoys' states, and whose coasts count."""

from dartwatch.assessment.settings import Settings
from dartwatch.observation.model import Observation
from dartwatch.report import phrases
from dartwatch.report.documents import Json
from dartwatch.table.model import Table
from dartwatch.timestamps import stamp


def start_sentences(seen: Observation | None, unknown_as: str = "working") -> list[str]:
    """Return sentences on which states the figures start from, and what is unsure about them."""
    if seen is None:
        return ["Starting from the full network."]
    sentences = [f"Starting with {len(seen.down)} of {len(seen.buoys)} buoys down."]
    if seen.origin or seen.feeds:
        sentences.append(f"{seen.origin or 'States seen'}: {stamp(seen.time)}.")
    sentences += [f"{feed.blind}." for feed in seen.blind_feeds]
    if seen.unknown:
        unsure = phrases.buoys(sorted(seen.unknown), most=6)
        sentences.append(f"The state of {unsure} is unknown, and is taken as {unknown_as}.")
    return sentences


def owner_name(table: Table, typed: str) -> str:
    """Return the table's name for the owner, or the owners, that a user typed."""
    return phrases.series(sorted({b.owner for b in table.buoys if b.belongs_to(typed)}))


def premises_keys(seen: Observation | None, table: Table, settings: Settings) -> Json:
    """Return the same as keys of a JSON document."""
    return {
        "down": sorted(seen.down) if seen else [],
        "unknown": sorted(seen.unknown) if seen else [],
        "what_if": seen.what_if if seen else "",
        "filter": {
            "sites": table.find_sites(settings.sites),
            "zones": table.find_zones(settings.zones),
            "countries": table.find_countries(settings.countries),
        },
    }
