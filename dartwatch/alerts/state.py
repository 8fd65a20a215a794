"""What one receiver has been told. The database holds this, and the policy compares it with now."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from dartwatch.alerts.harm import Harm
from dartwatch.alerts.notices import Reason, Standing
from dartwatch.alerts.silences import Silence
from dartwatch.assessment.settings import Status
from dartwatch.observation.model import State


class SummaryDue(StrEnum):
    """Why a receiver is to be sent a summary."""

    NEW = "new"
    MISSED = "missed"
    RESTORED = "restored"
    NEW_ADDRESS = "new address"
    UPGRADED = "upgraded"


@dataclass(frozen=True)
class ToldCoast:
    """A coast as a receiver last heard of it. The default is a green one.

    `causes` are the down or unknown buoys that were named, the main one first. `down` are all the
    buoys that counted as down then, without those that have since recovered and failed anew.
    """

    harm: Harm = field(default_factory=Harm)
    zone: str | None = None
    causes: tuple[str, ...] = ()
    down: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Problem:
    """Trouble that gives no coast a colour. One that differs from what was told is news again.

    `name` is that of the feed, owner, station or buoy, and `time` is when it was announced.
    """

    reason: Reason
    name: str = ""
    buoys: tuple[str, ...] = field(default=(), compare=False)
    time: datetime | None = None
    position: tuple[float, float] | None = None  # a station's longitude and latitude


@dataclass(frozen=True)
class LastDigest:
    """How things really stood at the last digest or summary.

    `statuses` has each followed coast that was not green, and `listed` those that concerned the
    receiver. `failed` are the buoys that have been down at any poll since.
    """

    time: datetime
    statuses: Mapping[str, Status]
    listed: frozenset[str]
    down: frozenset[str]
    failed: frozenset[str] = frozenset()


@dataclass(frozen=True)
class ReceiverState:
    """All that a receiver holds to be wrong, once it has read what is queued for it."""

    summary_due: SummaryDue | None = SummaryDue.NEW
    basis: Mapping[str, str] = field(default_factory=dict)  # empty until its first summary
    coasts: Mapping[str, ToldCoast] = field(default_factory=dict)  # those that are not green
    buoys: Mapping[str, State] = field(default_factory=dict)  # those that are not up
    problems: tuple[Problem, ...] = ()
    silences: tuple[Silence, ...] = ()  # those that were active
    digest: LastDigest | None = None

    @property
    def standings(self) -> tuple[Standing, ...] | None:
        """Each coast that is not green, or None if the receiver has been told of none yet."""
        if not (self.basis or self.coasts):
            return None
        return tuple(
            Standing(site, told.zone, told.harm.status, self._still_down(told.causes))
            for site, told in self.coasts.items()
        )

    def _still_down(self, buoys: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(buoy for buoy in buoys if self.buoys.get(buoy) is State.DOWN)
