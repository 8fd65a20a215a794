"""All that the service needs from its config, checked and ready. A reload replaces it whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from dartwatch.alerts.channels.receiver import Receiver
from dartwatch.alerts.message import Message
from dartwatch.alerts.notices import Notice
from dartwatch.alerts.policy import Policy
from dartwatch.alerts.routing import Route
from dartwatch.alerts.silences import with_repairs
from dartwatch.alerts.state import ReceiverState
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import Report
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import Observation
from dartwatch.service.heartbeat import Heartbeat
from dartwatch.service.observer import Observing
from dartwatch.store import silences
from dartwatch.store.database import Store

Clock = Callable[[], datetime]


@dataclass(frozen=True, eq=False)
class Setup:
    """A config, with its table loaded and its names checked."""

    network: Network
    state_dir: Path
    every: timedelta
    observing: Observing
    policy: Policy
    receivers: tuple[Receiver, ...]
    heartbeat: Heartbeat | None
    templates: Path | None
    listen: str
    listen_is_default: bool
    page_url: str | None
    compact_metrics: bool = False

    @property
    def overdue_after(self) -> timedelta:
        """How old the last poll can be before it means that polls have stopped."""
        return 2 * self.every + self.observing.deadline

    @property
    def routes(self) -> tuple[Route, ...]:
        """What each receiver wants."""
        return tuple(receiver.route for receiver in self.receivers)

    def with_repairs(self, seen: Observation, now: datetime) -> Observation:
        """Return the observation with the repair dates in the state folder."""
        try:
            with Store(self.state_dir).transaction(write=False) as db:
                return replace(seen, buoys=with_repairs(seen.buoys, silences.load(db), now))
        except DartwatchError as error:
            return replace(seen, notes=(*seen.notes, f"Repair dates are not shown: {error}."))

    def message(
        self, notices: Sequence[Notice], report: Report, route: Route, state: ReceiverState
    ) -> Message:
        """Return the message that carries these notices to a receiver, which then has `state`."""
        return Message(notices, report, route, state, self.templates, self.page_url)
