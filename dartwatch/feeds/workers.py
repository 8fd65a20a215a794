"""A few threads that are given a deadline, and left behind if they cannot keep it.

A name look-up, or a folder on a dead mount, cannot be interrupted. So these are daemon threads,
which hold up neither a poll nor the program's exit.
"""

import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from dartwatch.errors import DartwatchError
from dartwatch.observation.readings import Unreadable

AT_A_TIME = 4
_GRACE_S = 0.5  # for a job that has kept the deadline to hand in its own result

Key = TypeVar("Key")
Result = TypeVar("Result")


class JobPool:
    """Runs one feed's jobs, at most `AT_A_TIME` at once, counting those that were left behind."""

    def __init__(self, name: str) -> None:
        self._name, self._running = name, 0
        self._changed = threading.Condition()
        self.stopped = threading.Event()

    def abort(self) -> None:
        """Make this run, and every later one, give up at once."""
        with self._changed:
            self.stopped.set()
            self._changed.notify()

    def run(
        self, job: Callable[[Key], Result], keys: Sequence[Key], end: float
    ) -> dict[Key, Result | Unreadable]:
        """Return each key's result, or why there is none by `end` on the monotonic clock."""
        outcomes: dict[Key, Any] = {}

        def work(key: Key) -> None:
            try:
                outcome: Any = job(key)
            except Exception as error:
                outcome = Unreadable(str(error)) if isinstance(error, DartwatchError) else error
            with self._changed:
                outcomes[key] = outcome
                self._running -= 1
                self._changed.notify()

        with self._changed:
            started: list[Key] = []
            for key in keys:
                if self._wait(lambda: self._running < AT_A_TIME, end):
                    threading.Thread(target=work, args=[key], name=self._name, daemon=True).start()
                    self._running += 1
                    started.append(key)
            self._wait(lambda: len(outcomes) == len(started), end + _GRACE_S)
            if bugs := [error for error in outcomes.values() if isinstance(error, Exception)]:
                raise bugs[0]
            return dict.fromkeys(keys, Unreadable("timed out")) | outcomes

    def _wait(self, condition: Callable[[], bool], end: float) -> bool:
        """Return whether the condition came true in time, with no abort."""
        self._changed.wait_for(lambda: condition() or self.stopped.is_set(), end - time.monotonic())
        return time.monotonic() < end and not self.stopped.is_set()
