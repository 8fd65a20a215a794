"""The long-running process: the schedule, signals and systemd's watchdog."""

import queue
import signal
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from datetime import UTC, datetime

import structlog
from apscheduler.schedulers.background import BackgroundScheduler

from dartwatch.errors import DartwatchError
from dartwatch.reading.text import one_line
from dartwatch.secrets import redact
from dartwatch.service import heartbeat, systemd
from dartwatch.service.monitor import Monitor
from dartwatch.service.setup import Setup

_TICK_S = 1.0
_OVERRUN_S = 2 * heartbeat.SECONDS  # a poll may take this much longer than its deadline

log = structlog.get_logger()


def run_once(monitor: Monitor) -> None:
    """Poll, try every pending delivery, and end. What is stuck is an error."""
    with monitor.store.exclusive():
        monitor.open()
        monitor.poll()
        monitor.deliver(impatient=True)
        monitor.dispatcher.wait()
    if monitor.storage_trouble:
        raise DartwatchError(monitor.storage_trouble)
    if undelivered := monitor.delivery_problems():
        raise DartwatchError("; ".join(undelivered))


class Schedule:
    """Polls at an interval, and knows by the monotonic clock whether they still finish."""

    def __init__(self, monitor: Monitor, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._monitor, self._monotonic = monitor, monotonic
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._began: float | None = None
        self._finished = monotonic()
        self._wanted = False

    def start(self) -> None:
        """Poll now, and then at the interval."""
        self._scheduler.start()
        self.poll_now()

    def poll_now(self) -> None:
        """Poll at once, or as soon as the poll under way has ended."""
        self._wanted = True
        self._scheduler.add_job(
            self._poll,
            "interval",
            seconds=self._monitor.setup.every.total_seconds(),
            next_run_time=datetime.now(UTC),
            id="poll",
            replace_existing=True,
            misfire_grace_time=None,  # by default a late run is dropped
            coalesce=True,
        )

    def keep_time(self) -> None:
        """Make a poll that the scheduler would miss: after a busy spell, or a clock set back."""
        overdue_s = self._monotonic() - self._finished - self._monitor.setup.every.total_seconds()
        planned = self._scheduler.get_job("poll").next_run_time
        set_back = overdue_s > 0 and planned - datetime.now(UTC) > self._monitor.setup.every
        if (set_back or self._wanted) and not self.polling:
            self.poll_now()

    @property
    def polling(self) -> bool:
        """Whether a poll is under way."""
        return self._began is not None

    @property
    def alive(self) -> bool:
        """False if a poll hangs, or if none has finished for two intervals."""
        setup, now, began = self._monitor.setup, self._monotonic(), self._began
        longest_s = setup.observing.deadline.total_seconds() + _OVERRUN_S
        hanging = began is not None and now - began > longest_s
        return not hanging and now - self._finished <= 2 * setup.every.total_seconds() + longest_s

    def stop(self) -> None:
        """Abort the poll under way, and make no more."""
        self._monitor.stop()
        self._scheduler.shutdown()

    def _poll(self) -> None:
        self._began, self._wanted = self._monotonic(), False
        try:
            self._monitor.poll()
            self._finished = self._monotonic()
            self._monitor.deliver()
        except Exception:  # the watchdog and /healthz will notice if it goes on
            log.exception("poll crashed")
        finally:
            self._began = None


def serve(
    monitor: Monitor,
    load: Callable[[], Setup],
    serving: Callable[[Monitor], AbstractContextManager[None]],
) -> None:
    """Run until SIGTERM or SIGINT. `load` reads the config again; `serving` runs the site."""
    signals: queue.SimpleQueue[int] = queue.SimpleQueue()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda number, _: signals.put(number))
    with monitor.store.exclusive(), ExitStack() as stack:
        monitor.open()
        try:
            stack.enter_context(serving(monitor))
        except DartwatchError as error:
            if not monitor.setup.listen_is_default:
                raise
            log.error("no status page", error=str(error))  # alerts matter more than a default
        schedule = Schedule(monitor)
        schedule.start()
        systemd.notify("READY=1")
        log.info("started", table=monitor.setup.network.table.name, state=str(monitor.store.folder))
        tick_s = min(_TICK_S, (systemd.watchdog_s() or 60) / 3)
        while (received := _next(signals, tick_s)) in (None, signal.SIGHUP):
            if received and _reload(monitor, load):
                schedule.poll_now()
            schedule.keep_time()
            monitor.deliver()
            if systemd.watchdog_s() and schedule.alive:
                systemd.notify("WATCHDOG=1")
        systemd.notify("STOPPING=1")
        schedule.stop()
        monitor.dispatcher.wait()  # so that a message on its way is recorded, and not sent twice
        log.info("stopped")


def _next(signals: "queue.SimpleQueue[int]", seconds: float) -> int | None:
    try:
        return signals.get(timeout=seconds)
    except queue.Empty:
        return None


def _reload(monitor: Monitor, load: Callable[[], Setup]) -> bool:
    systemd.notify("RELOADING=1")
    try:
        monitor.reconfigure(load())
    except DartwatchError as error:
        log.error("reload failed, keeping the old config", error=str(error))
        why = redact(one_line(str(error)))
        systemd.notify(f"STATUS=Reload failed, running the old config: {why}")
        return False
    finally:
        systemd.notify("READY=1")
    systemd.notify("STATUS=")
    log.info("reloaded")
    return True
