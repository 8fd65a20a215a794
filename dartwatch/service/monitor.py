"""The service without its schedule: look at the feeds, record, deliver, and know how that goes."""

import contextlib
import threading
from datetime import datetime, timedelta

import structlog

from dartwatch.alerts.channels.receiver import Receiver
from dartwatch.alerts.facts import Facts
from dartwatch.alerts.routing import Route, Subscription
from dartwatch.assessment.result import Report, make_report
from dartwatch.errors import DartwatchError
from dartwatch.history.deliveries import Delivery
from dartwatch.observation.evidence import Recollection
from dartwatch.observation.readings import Looks
from dartwatch.report import phrases
from dartwatch.service import memory
from dartwatch.service.dispatch import Dispatcher
from dartwatch.service.heartbeat import Heartbeat
from dartwatch.service.poll import poll
from dartwatch.service.setup import Clock, Setup
from dartwatch.service.storage_news import StorageAlarm, cannot_store
from dartwatch.store import mark, observations, outbox
from dartwatch.store.database import DamagedError, StorageError, Store

FAILING_FOR = timedelta(minutes=30)

log = structlog.get_logger()


class Monitor:
    """One service's state. Any thread may read it, and reading never waits for a poll."""

    def __init__(self, setup: Setup, clock: Clock) -> None:
        memory.share_one_heap()
        self.setup, self.clock = setup, clock
        self.store = Store(setup.state_dir)
        self.report: Report | None = None
        self.last_poll: datetime | None = None
        self.storage_trouble = ""
        self.heartbeat_failures, self._heartbeat_error = 0, ""  # in a row, and the latest cause
        self.resting = threading.Event()  # set between polls
        self.resting.set()
        self._alarm = StorageAlarm(setup.state_dir)
        self.dispatcher = Dispatcher(self.store, self._alarm, clock, lambda: self.report)
        self._fetcher = setup.observing.fetcher()
        self._lasting_unknowns = ""
        self._unsaved: Recollection | None = None  # what the polls that could not be stored saw
        self._stopping = False

    def open(self) -> None:
        """Check the database. Trouble other than damage is left for the first poll to report."""
        with contextlib.suppress(StorageError):
            try:
                self.store.verify()
            except DamagedError as error:
                self._set_aside(error)

    def reconfigure(self, setup: Setup) -> None:
        """Take a new setup from the next poll on, and try again what receivers have refused."""
        if (setup.state_dir, setup.listen) != (self.setup.state_dir, self.setup.listen):
            raise DartwatchError("state_dir and web.listen change only with a restart")
        if setup.observing != self.setup.observing:
            self._fetcher = setup.observing.fetcher()
        self.setup = setup
        self.dispatcher.retry_refused()

    def stop(self) -> None:
        """Abort the poll under way, and record no more."""
        self._stopping = True
        self._fetcher.abort()

    def poll(self) -> None:
        """Read the feeds, and record what they show and what must be sent."""
        setup = self.setup
        self.resting.clear()
        memory.return_freed_memory()
        try:
            looks = self._fetcher.read(buoy.id for buoy in setup.network.readable)
            if not self._stopping:  # an aborted read would look like a dead feed
                self._record(setup, looks, self.clock())
        finally:
            self.resting.set()

    def deliver(self, impatient: bool = False) -> None:
        """Start sending what is due. `impatient` ignores the waits between retries."""
        if self.report:
            self.dispatcher.dispatch(self.setup, impatient)

    def problems(self) -> list[str]:
        """Return what an operator should look into. Buoy outages are not among them."""
        setup, now, report, problems = self.setup, self.clock(), self.report, []
        if self.last_poll is None:
            problems.append("no poll has finished yet")
        elif now - self.last_poll > setup.overdue_after:
            problems.append(f"no poll has finished for {now - self.last_poll}")
        if report and report.observation.blind:
            problems.append(f"blind: {report.observation.blind}")
        elif report:
            problems += [f"feed {f.name}: blind: {f.blind}" for f in report.observation.blind_feeds]
            problems.append(self._lasting_unknowns)
        if setup.heartbeat and (failures := self.heartbeat_failures) > 1:
            cause = self._heartbeat_error
            problems.append(f"the heartbeat has failed {failures} times in a row: {cause}")
        try:
            problems += self.delivery_problems(partly_refused=True)
        except StorageError as error:
            problems.append(str(error))
        return list(dict.fromkeys(filter(None, [*problems, self.storage_trouble])))

    def delivery_problems(self, partly_refused: bool = False) -> list[str]:
        """Return each message that was refused, or that has failed to go out for a good while."""
        problems = []
        for deliveries in self.unfinished().values():
            for delivery in deliveries:
                state = delivery.state
                if state == "pending" and self.clock() - delivery.time > FAILING_FOR:
                    state = "failing"
                left_out = state == "pending" or (state == "partly refused" and not partly_refused)
                if delivery.error and not left_out:
                    problems.append(f"receiver {delivery.receiver}: {state}: {delivery.error}")
        return list(dict.fromkeys(problems))

    def unfinished(self) -> dict[str, list[Delivery]]:
        """Return the messages that have not reached everyone, by receiver."""
        with self.store.transaction(write=False) as db:
            return {r.name: outbox.unfinished(db, r.name) for r in self.setup.receivers}

    def _record(self, setup: Setup, looks: Looks, now: datetime) -> None:
        warned = [receiver for receiver in setup.receivers if self._alarm.has_warned(receiver)]
        try:
            try:
                facts = self._store_poll(setup, looks, now, warned)
            except DamagedError as error:
                self._set_aside(error)
                facts = self._store_poll(setup, looks, now, warned)
        except StorageError as error:
            self._without_storage(setup, looks, now, error)
            return
        self._alarm.clear(warned)
        mark.renew(self.store)
        self.last_poll, self.storage_trouble, self._unsaved = now, "", None
        self._lasting_unknowns = _lasting_unknowns(facts)
        report = facts.report
        if report.observation.blind:
            log.warning("blind", reason=report.observation.blind)
        else:
            log.info("polled", status=str(report.status), outlook=phrases.counts(report))
        if setup.heartbeat:
            self._beat(setup.heartbeat)

    def _beat(self, heartbeat: Heartbeat) -> None:
        if error := heartbeat.send():
            log.warning("heartbeat failed", error=error)
            self._heartbeat_error = error
        self.heartbeat_failures = self.heartbeat_failures + 1 if error else 0

    def _store_poll(
        self, setup: Setup, looks: Looks, now: datetime, warned: list[Receiver]
    ) -> Facts:
        names = [receiver.name for receiver in warned]
        with self.store.transaction() as db:
            facts = poll(db, setup, setup.routes, looks, now, warned=names, unsaved=self._unsaved)
            self.report = facts.report  # before the commit lets its messages go out
        return facts

    def _set_aside(self, error: DamagedError) -> None:
        aside = self.store.set_aside(self.clock())
        log.error("database set aside", error=str(error), to=str(aside))

    def _without_storage(
        self, setup: Setup, looks: Looks, now: datetime, error: StorageError
    ) -> None:
        """Nothing counts as sent, so the first poll that can be stored sends it all."""
        log.error("poll not recorded", error=str(error))
        before = self._unsaved
        if before is None:
            with contextlib.suppress(StorageError), self.store.transaction(write=False) as db:
                before = observations.load(db)
        seen, self._unsaved = setup.observing.observe_after(
            before or Recollection(), setup.network, looks, now
        )
        self.report = make_report(setup.network, seen)
        self.storage_trouble = str(error)
        self._alarm.notice = self._alarm.notice or cannot_store(str(error), now)


def _lasting_unknowns(facts: Facts) -> str:
    """Return `3 unknown coasts, because of 46402`, or "" if none has been unknown for long."""
    coasts = facts.coasts(Subscription(Route(name="all"), facts.report))
    doubts = [coast.doubts for coast in coasts if coast.doubts]
    buoys = phrases.series(sorted({buoy for each in doubts for buoy in each}), 8)
    return buoys and f"{phrases.count(len(doubts), 'unknown coast')}, because of {buoys}"
