"""Emptying the outbox. Receivers are served side by side, so one that is down holds up no other."""

import threading
from collections.abc import Callable, Hashable, Sequence
from concurrent import futures
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import structlog

from dartwatch.alerts.channels.base import DeliveryError
from dartwatch.alerts.channels.receiver import Receiver
from dartwatch.alerts.message import Message
from dartwatch.alerts.state import ReceiverState
from dartwatch.assessment.result import Report
from dartwatch.errors import DartwatchError
from dartwatch.service.setup import Clock, Setup
from dartwatch.service.storage_news import StorageAlarm
from dartwatch.store import outbox, receivers
from dartwatch.store.database import StorageError, Store
from dartwatch.store.outbox import Backlog

_MOST_AT_ONCE = 1000  # a thread is started only when none is idle

log = structlog.get_logger()


def attempt(
    receiver: Receiver, message: Message, only: Sequence[str] | None = None
) -> DeliveryError | None:
    """Send once. Whatever goes wrong comes back as a `DeliveryError`, with no secret in it."""
    try:
        receiver.channel.send(message, only)
    except DeliveryError as error:
        return error
    except DartwatchError as error:
        return DeliveryError(str(error))
    except Exception as error:  # a fault of ours must not cost the message
        log.exception("channel crashed", receiver=receiver.name)
        return DeliveryError(f"internal error ({type(error).__name__})")
    return None


def _send(receiver: Receiver, message: Message, only: Sequence[str] | None) -> DeliveryError | None:
    error = attempt(receiver, message, only)
    if error is None:
        log.info("sent", receiver=receiver.name, subject=message.subject)
    elif error.permanent:
        log.error("refused", receiver=receiver.name, error=str(error))
    else:
        log.warning("not sent, will retry", receiver=receiver.name, error=str(error))
    return error


class Dispatcher:
    """Sends what is pending, and records how that went. `latest` gives the newest poll's report."""

    def __init__(
        self, store: Store, alarm: StorageAlarm, clock: Clock, latest: Callable[[], Report | None]
    ) -> None:
        self._store, self._alarm, self._clock, self._latest = store, alarm, clock, latest
        self._pool = futures.ThreadPoolExecutor(_MOST_AT_ONCE, "dispatcher")
        self._attempts: dict[str, futures.Future[None]] = {}
        self._drafts: dict[Hashable, Message] = {}  # for receivers that get the same message
        self._lock = threading.Lock()
        self._tried: set[str] = set()  # since the start or the last reload
        # Outcomes that the disk would not take. Until it does, that receiver is sent nothing more.
        self._unrecorded: dict[str, list[tuple[Backlog, DeliveryError | None]]] = {}

    def dispatch(self, setup: Setup, impatient: bool = False) -> None:
        """Start on what is due, and return. `impatient` ignores the waits between retries."""
        now = self._clock()
        with self._lock:
            idle = [r for r in setup.receivers if not self._is_busy(r.name)]
            if len(idle) == len(setup.receivers):
                self._drafts.clear()
            due = self._due(idle, now, impatient)
            for receiver in idle:
                name, route = receiver.name, receiver.route
                asleep = route.is_quiet(now, setup.policy.timezone) and not route.quiet_except
                is_due = name in due and not asleep
                if is_due or name in self._unrecorded or self._alarm.pending(receiver, now):
                    self._attempts[name] = self._pool.submit(self._serve, setup, receiver, is_due)

    def retry_refused(self) -> None:
        """Try what was refused at the next dispatch, as a new dispatcher would."""
        self._tried.clear()

    def wait(self) -> None:
        """Block until the attempts under way have ended."""
        with self._lock:
            attempts = list(self._attempts.values())
        futures.wait(attempts)

    def _is_busy(self, receiver: str) -> bool:
        return receiver in self._attempts and not self._attempts[receiver].done()

    def _due(self, idle: Sequence[Receiver], now: datetime, impatient: bool) -> set[str]:
        names = {receiver.name for receiver in idle}
        if self._alarm.notice:  # a delivery that cannot be recorded would be made again and again
            return set()
        if impatient:
            return names
        try:
            with self._store.transaction(write=False) as db:
                return outbox.due(db, now, retry_refused=names - self._tried)
        except DartwatchError as error:
            log.debug("outbox unavailable", error=str(error))  # the poll reports it, once
            return set()

    def _serve(self, setup: Setup, receiver: Receiver, is_due: bool) -> None:
        try:
            self._sound_alarm(setup, receiver)
            self._record(receiver.name)
            if is_due:
                self._empty_outbox(setup, receiver)
        except StorageError as error:
            log.debug("outbox unavailable", error=str(error))
        except Exception:  # the pool would keep it to itself
            log.exception("delivery crashed", receiver=receiver.name)

    def _sound_alarm(self, setup: Setup, receiver: Receiver) -> None:
        notice, report = self._alarm.notice, self._latest()
        addresses = self._alarm.pending(receiver, self._clock())
        if notice and report and addresses:
            state = ReceiverState()
            with suppress(DartwatchError), self._store.transaction(write=False) as db:
                state = receivers.load(db, receiver.name)
            message = setup.message([notice], report, receiver.route, state)
            failure = _send(receiver, message, addresses)
            self._alarm.settle(receiver.name, addresses, failure, self._clock())

    def _empty_outbox(self, setup: Setup, receiver: Receiver) -> None:
        name, now = receiver.name, self._clock()
        with self._store.transaction(write=False) as db:
            backlogs, state = outbox.backlogs(db, name), receivers.load(db, name)
            view = setup, receiver.route.view, receivers.identity(db, name)
        report = self._latest()  # asked only now, so that it is no older than what was just read
        if report is None:
            return

        def send(backlog: Backlog) -> DeliveryError | None:
            message = setup.message(backlog.notices, report, receiver.route, state)
            alike = view, report, *(entry.digest for entry in backlog.entries)
            message = replace(message, forms=self._drafts.setdefault(alike, message).forms)
            return _send(receiver, message, backlog.remaining)

        for backlog in backlogs:
            if receiver.route.holds_back(backlog.notices, now, setup.policy.timezone):
                continue
            self._tried.add(name)
            if backlog.remaining and set(backlog.remaining).isdisjoint(
                receiver.channel.addresses()
            ):
                continue  # they have left the config, and the next poll drops it
            failure = send(backlog)
            outcomes = [(backlog, failure)]
            refused = failure is not None and failure.permanent and failure.remaining is None
            *older, newest = backlog.entries
            if refused and older and not newest.refused:  # the older ones may be holding it up
                alone = replace(backlog, entries=(newest,))
                outcomes = [(replace(backlog, entries=tuple(older)), failure), (alone, send(alone))]
            self._unrecorded[name] = outcomes
            self._record(name)

    def _record(self, receiver: str) -> None:
        if receiver in self._unrecorded:
            with self._store.transaction() as db:
                for backlog, failure in self._unrecorded[receiver]:
                    outbox.settle(db, backlog, failure, self._clock())
            del self._unrecorded[receiver]
