"""The limits by which buoys and feeds are judged, and the operator's overrides."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from dartwatch.observation.model import BuoyState, State
from dartwatch.timestamps import stamp

BUNDLE_SPREAD = timedelta(hours=7)  # buoys cut off at one moment sent their last bundles this near
LIST_LIFE = timedelta(hours=6)  # how long a station list is believed
FLAG_SPAN = timedelta(hours=24)  # a list flags a buoy as reporting if it had data within this time
CLOCK_SLACK = timedelta(hours=1)
QUORUM = 10  # fewer buoys than this prove nothing about their feed


@dataclass(frozen=True)
class Rules:
    """How old a buoy's newest good reading may be."""

    late_after: timedelta = timedelta(hours=13)
    down_after: timedelta = timedelta(hours=30)


@dataclass(frozen=True)
class Override:
    """A state or a note that the operator has set for a buoy, perhaps only until a time."""

    buoy: str
    force: State | None = None
    until: datetime | None = None
    note: str = ""


def overridden(judged: BuoyState, override: Override, now: datetime) -> BuoyState:
    """Return a buoy's state with the override applied. The reason still says what was seen."""
    if override.until and now >= override.until:
        return judged
    if override.force is None:
        return replace(judged, note=override.note)
    until = f" until {stamp(override.until)}" if override.until else ""
    reason = f"forced {override.force}{until}; seen as {judged.state}: {judged.reason}"
    fault = "forced" if override.force is State.DOWN else ""
    return replace(
        judged, state=override.force, reason=reason, fault=fault, note=override.note, forced=True
    )
