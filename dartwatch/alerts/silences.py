"""A time during which a known fault is not announced."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from dartwatch.observation.model import BuoyState


@dataclass(frozen=True)
class Silence:
    """A known fault, not to be announced: what matches all of `buoy`, `site` and `zone`."""

    id: int
    start: datetime
    end: datetime
    buoy: str | None = None
    site: str | None = None
    zone: str | None = None
    note: str = ""
    repair_due: date | None = None

    def active(self, now: datetime) -> bool:
        """Return whether it has begun and not yet ended."""
        return self.start <= now < self.end

    def awaits_repair(self, now: datetime) -> bool:
        """Return whether it gives a day for a repair, and that day has not passed."""
        return self.repair_due is not None and now.date() <= self.repair_due

    def describes(self, buoy: BuoyState, now: datetime) -> bool:
        """Return whether its note and date are about the outage that this buoy now has."""
        if buoy.id != self.buoy or buoy.working:
            return False
        if self.repair_due is None or self.awaits_repair(now):
            return self.active(now) or self.awaits_repair(now)
        has_worked_since = buoy.since is not None and buoy.since.date() > self.repair_due
        return buoy.forced or not has_worked_since

    @property
    def subject(self) -> str:
        """What it covers, as in `site hilo, zone aleutians`."""
        parts = (("buoy", self.buoy), ("site", self.site), ("zone", self.zone))
        return ", ".join(f"{kind} {name}" for kind, name in parts if name) or "everything"


def muted_by_zone(
    silences: Sequence[Silence], zones: Iterable[str]
) -> dict[frozenset[str | None], tuple[str, ...]]:
    """Return the zones, grouped by the buoys that are silenced in them. None stands for all buoys.

    If all the zones are alike, the one group lists none.
    """
    groups = defaultdict(list)
    for zone in zones:
        groups[frozenset(each.buoy for each in silences if each.zone in (None, zone))].append(zone)
    return {buoys: tuple(own) if len(groups) > 1 else () for buoys, own in groups.items()}


def with_repairs(
    buoys: Iterable[BuoyState], silences: Sequence[Silence], now: datetime
) -> tuple[BuoyState, ...]:
    """Return the buoys, each broken one with the repair date and note of its newest silence."""

    def annotated(buoy: BuoyState) -> BuoyState:
        for silence in silences:
            if silence.describes(buoy, now):
                due, note = silence.repair_due or buoy.repair_due, silence.note or buoy.repair_note
                buoy = replace(buoy, repair_due=due, repair_note=note)
        return buoy

    return tuple(map(annotated, buoys))
