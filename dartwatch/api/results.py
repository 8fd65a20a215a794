"""What the public functions return. Each has a short `repr`, frames, and a notebook view."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from dartwatch.assessment.priorities import Loss, Repair
from dartwatch.assessment.settings import Settings, Status
from dartwatch.assessment.sites import Gap, Shown, SiteStatus
from dartwatch.assessment.watches import Watch
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import BuoyState, Observation, State
from dartwatch.timestamps import stamp

if TYPE_CHECKING:
    import pandas as pd

    from dartwatch.report.layout.model import Document

_ROW_TYPES = {
    "sites": SiteStatus,
    "watches": Watch,
    "repairs": Repair,
    "losses": Loss,
    "standing_gaps": Gap,
    "buoys": BuoyState,
}
_DERIVED: dict[type, tuple[str, ...]] = {
    SiteStatus: ("shown", "minutes_lost", "late", "causes", "next_failure"),
    Repair: ("turns_green",),
    Loss: ("turns_red", "turns_yellow"),
}
_OF_BUOY = "id", "name", "owner", "lon", "lat"
_OF_STATE = "state", "working", "reason", "since", "feed", "event_mode", "note"


@dataclass(frozen=True, repr=False)
class States:
    """The buoys' states at one time, as `read_states` returns them.

    `time` is in UTC. `down` and `unknown` are IDs, and so is `not_yet_listed`: the buoys that were
    no part of the network on an old day. `notes` qualify the states, as when files were skipped.
    """

    time: datetime
    down: frozenset[str]
    unknown: frozenset[str]
    not_yet_listed: frozenset[str]
    notes: tuple[str, ...]
    _observation: Observation
    _settings: Settings

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each buoy, with its position, its owner, its state and the reason."""
        return _frame(self._observation.buoys, BuoyState)

    def __repr__(self) -> str:
        return f"<States at {stamp(self.time)}: {_buoy_counts(self._observation.buoys)}>"

    def _repr_html_(self) -> str:
        from dartwatch.api.notebook import states_view

        return states_view(repr(self)[1:-1], self._observation.buoys, self.notes)


@dataclass(frozen=True, repr=False)
class Assessment:
    """What a set of outages means, as `assess` returns it.

    `limits` says what the table lacks. A mean ratio is None if it cannot be formed. `time_lost`
    is the share of the warning time that is lost, and is None for a table without rates or times.
    """

    status: Status
    mean_ratio: float | None
    sites: tuple[SiteStatus, ...]
    watches: tuple[Watch, ...]
    repairs: tuple[Repair, ...]
    losses: tuple[Loss, ...]
    standing_gaps: tuple[Gap, ...]
    limits: tuple[str, ...]
    time_lost: float | None = None
    buoys: tuple[BuoyState, ...] = ()

    def to_frame(self, part: str = "sites") -> "pd.DataFrame":
        """Return the `sites`, `watches`, `repairs`, `losses`, `standing_gaps` or `buoys`.

        >>> result = assess(load_table("aleutians-2016"), ["46402"])
        >>> result.to_frame("repairs").buoy.tolist()
        ['46402']
        """
        kind = _part(part, _ROW_TYPES)
        return _frame(getattr(self, part), kind)

    def __repr__(self) -> str:
        counts = Counter(site.shown for site in self.sites)
        coasts = ", ".join(f"{counts[shown]} {shown}" for shown in reversed(Shown) if counts[shown])
        lost = "" if self.time_lost is None else f"; {self.time_lost:.1%} of warning time lost"
        return f"<Assessment: {_buoy_counts(self.buoys)}; coasts: {coasts}{lost}>"

    def _repr_html_(self) -> str:
        from dartwatch.api.notebook import assessment_view

        return assessment_view(repr(self)[1:-1], self.sites, self.buoys, self.repairs)


@dataclass(frozen=True, repr=False)
class Answer:
    """What `quake`, `coverage` or `outlook` finds. `data` is what that command gives as JSON."""

    data: dict[str, Any]
    _main_part: str
    _document: "Document" = field(compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "data", json.loads(json.dumps(self.data)))  # no enums or tuples

    def to_frame(self, part: str | None = None) -> "pd.DataFrame":
        """Return a row for each item of a list in `data`: by default, of the main one."""
        import pandas as pd

        tables = {
            name: rows
            for name, rows in self.data.items()
            if isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
        }
        return pd.json_normalize(_part(part or self._main_part, tables))

    def __repr__(self) -> str:
        finding = next(filter(None, self._document.answer))
        return f"<{self._document.title}. {finding}>"

    def _repr_html_(self) -> str:
        from dartwatch.api.notebook import inline_page

        return inline_page(self._document)


def _frame(items: Sequence[Any], kind: type) -> "pd.DataFrame":
    """Return a row for each item. An attribute with parts gives columns like `late.zone`."""
    import pandas as pd

    if kind is BuoyState:
        rows = [_row(item.buoy, _OF_BUOY) | _row(item, _OF_STATE) for item in items]
        return pd.DataFrame(rows, columns=[*_OF_BUOY, *_OF_STATE])
    names = [field.name for field in fields(kind) if field.name != "next_failures"]
    names += _DERIVED.get(kind, ())
    if not items:
        return pd.DataFrame(columns=names)
    frame = pd.json_normalize([_row(item, names) for item in items])
    with_parts = {column.partition(".")[0] for column in frame.columns if "." in column}
    return frame.drop(columns=list(with_parts), errors="ignore")


def _row(item: object, names: Sequence[str]) -> dict[str, Any]:
    row = {}
    for name in names:
        value = getattr(item, name)
        if is_dataclass(value):
            value = _row(value, [field.name for field in fields(value)])
        row[name] = value.value if isinstance(value, StrEnum) else value
    return row


def _part(name: object, parts: Mapping[str, Any]) -> Any:
    if not isinstance(name, str) or name not in parts:
        raise DartwatchError(f"there is no part {name!r}; the parts are {', '.join(parts)}")
    return parts[name]


def _buoy_counts(buoys: tuple[BuoyState, ...]) -> str:
    counts = Counter(buoy.state for buoy in buoys)
    unknown = f", {counts[State.UNKNOWN]} unknown" if counts[State.UNKNOWN] else ""
    return f"{counts[State.DOWN]} of {len(buoys)} buoys down{unknown}"
