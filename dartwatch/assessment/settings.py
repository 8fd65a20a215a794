"""How a table is judged. None of this needs a rebuild."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import timedelta
from enum import StrEnum
from functools import partial
from typing import Annotated, Any, Literal, get_args

from dartwatch.errors import DartwatchError, about, suggest
from dartwatch.reading import values
from dartwatch.reading.names import buoy_ids, key


def _rate(typed: object) -> float:
    if not 0 <= (rate := values.number(typed)) <= 365:
        raise DartwatchError("must be from 0 to 365")
    return rate


def _season(typed: object) -> tuple[float, ...]:
    weights = tuple(map(_rate, values.names(typed)))
    if len(weights) != 12 or not any(weights):
        raise DartwatchError("needs a weight for each of the 12 months, and not all 0")
    return weights


def _owners_rates(typed: object) -> dict[str, Any]:
    """Return those of an owner's rates that are given."""
    readers = {"failures_per_year": _rate, "repairs_per_year": _rate, "season": _season}
    rates = {}
    for spelled, value in values.by_name(lambda value: value, typed).items():
        with about(name := spelled.replace("-", "_")[:40]):
            if name not in readers:
                raise DartwatchError(f"unknown key{suggest(name, readers)}")
            rates[name] = readers[name](value)
    return rates


# Each type comes with the function that reads it from a config file or from a Python caller.
Number = Annotated[float, values.number]
Length = Annotated[timedelta, values.length_of_time]
Flag = Annotated[bool, values.flag]
Places = Annotated[Sequence[str], lambda typed: tuple(map(key, values.names(typed)))]
Buoys = Annotated[Sequence[str], lambda typed: buoy_ids(values.names(typed))]
NumberBySite = Annotated[Mapping[str, float], partial(values.by_name, values.number)]
LengthBySite = Annotated[Mapping[str, timedelta], partial(values.by_name, values.length_of_time)]
RatesByOwner = Annotated[Mapping[str, Mapping[str, Any]], partial(values.by_name, _owners_rates)]
ColourBy = Annotated[Literal["time", "ratio"], lambda word: str(word or "time").strip().lower()]


class Status(StrEnum):
    """The colour of a watch, a site or the network. They compare by `rank`, from best to worst."""

    GREEN = "green"
    UNKNOWN = "unknown"
    YELLOW = "yellow"
    RED = "red"

    @property
    def rank(self) -> int:
        """0 for green, up to 3 for red."""
        return _RANKS[self]

    @classmethod
    def of(cls, rank: int, if_unknown_down: int = 0) -> "Status":
        """Return the status of a rank. Green that rests on unknown buoys is unknown."""
        return cls.UNKNOWN if if_unknown_down and not rank else _BY_RANK[rank]


_BY_RANK = tuple(Status)
_RANKS = {status: rank for rank, status in enumerate(Status)}


def worst(statuses: Iterable[Status]) -> Status:
    """Return the worst status. With nothing to judge it is unknown, not green."""
    return max(statuses, key=_RANKS.__getitem__, default=Status.UNKNOWN)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a table is judged: the config's `[assessment]`, as in `docs/configuration.md`.

    Values may be written as there, or as Python's own types.

    >>> Settings(warning_time="2h", sites="hilo, kodiak").warning_time
    datetime.timedelta(seconds=7200)
    """

    yellow: Number = 2.0
    red: Number = 4.0
    warning_time: Length = timedelta(hours=3)
    site_warning_times: LengthBySite = field(default_factory=dict)
    wait_for_data: Flag = False
    watch_share: Number = 0.25
    site_weights: NumberBySite = field(default_factory=dict)
    sites: Places = ()
    zones: Places = ()
    retire: Buoys = ()
    include: Buoys = ()
    near_field: Flag = True
    near_warning_time: Length = timedelta(minutes=30)
    near_window: Length = timedelta(hours=1)
    main_share: Number = 0.05
    colour_by: ColourBy = "time"
    countries: Places = ()
    rates: RatesByOwner = field(default_factory=dict)

    def __post_init__(self) -> None:
        for own in fields(self):
            _, read = get_args(own.type)
            with about(own.name):
                object.__setattr__(self, own.name, read(getattr(self, own.name)))
        if not 1 < self.yellow <= self.red < math.inf:
            raise DartwatchError("yellow must be above 1, and red no lower than yellow")
        if not 0 <= self.watch_share <= 1:
            raise DartwatchError("watch_share must be from 0 to 1")
        if not 0 <= self.main_share <= 1:
            raise DartwatchError("main_share must be from 0 to 1")
        if not all(0 <= weight < math.inf for weight in self.site_weights.values()):
            raise DartwatchError("site_weights cannot be negative")
        if self.colour_by not in ("time", "ratio"):
            raise DartwatchError(f'colour_by must be "time" or "ratio", not {self.colour_by!r}')

    @property
    def names_pairs(self) -> bool:
        """Whether both sites and zones are named."""
        return bool(self.sites and self.zones)
