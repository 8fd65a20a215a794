"""The parts of a result as pandas DataFrames, whose columns are named as the attributes are."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from enum import StrEnum
from typing import Any

import pandas as pd

from dartwatch.assessment.priorities import Loss, Repair
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import BuoyState

_DERIVED: dict[type, tuple[str, ...]] = {
    SiteStatus: ("shown", "minutes_lost", "late", "causes", "next_failure"),
    Repair: ("turns_green",),
    Loss: ("turns_red", "turns_yellow"),
}
_OF_BUOY = "id", "name", "owner", "lon", "lat"
_OF_STATE = "state", "working", "reason", "since", "feed", "event_mode", "note"


def frame_of(items: Sequence[Any], kind: type) -> pd.DataFrame:
    """Return a row for each item. An attribute with parts gives columns like `late.zone`."""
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
