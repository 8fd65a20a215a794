"""Where a simulation runs: its folders, its progress bar, and its threads or cluster."""

import operator
import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from dartwatch.errors import DartwatchError, require_extra

# Returns the function that does a task. On a cluster, a worker calls it, so it must pickle.
Prepare = Callable[[], Callable[..., Any]]
Tasks = Iterable[tuple[Any, ...]]  # the arguments of each call
Workers = Callable[[Prepare, Tasks], Iterator[Any]]  # yields the results, in order


def on_threads(prepare: Prepare, tasks: Tasks, count: int = 0) -> Iterator[Any]:
    """Do the tasks on this machine's cores. The kernels release the GIL, so they share an ocean."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    threads = count or usable or os.cpu_count() or 1
    with ThreadPoolExecutor(threads) as pool:
        yield from _in_window(partial(pool.submit, prepare()), tasks, lambda: threads)


def _on_cluster(client: Any, prepare: Prepare, tasks: Tasks) -> Iterator[Any]:
    """Do the tasks on a cluster. Nothing is scattered, since it would be lost with its worker."""
    from distributed import KilledWorker

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            work = client.submit(prepare, pure=False)
            submit = partial(client.get_executor(pure=False).submit, operator.call, work)
            yield from _in_window(submit, tasks, lambda: max(1, sum(client.nthreads().values())))
    except (KilledWorker, CancelledError, OSError) as error:
        cause = type(error).__name__
        raise DartwatchError(f"the cluster failed ({cause}); run again to resume") from None


def _in_window(
    submit: Callable[..., Any], tasks: Tasks, threads: Callable[[], int]
) -> Iterator[Any]:
    """Yield the results in order. Only two tasks a thread are held at a time, to bound memory."""
    running: deque[Future[Any]] = deque()
    try:
        for task in tasks:
            running.append(submit(*task))
            while len(running) >= 2 * threads():
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


@contextmanager
def open_workers(scheduler: str | None) -> Iterator[Workers]:
    """Yield the dask.distributed cluster at `scheduler`, or without one this machine's cores."""
    if scheduler is None:
        yield on_threads
        return
    require_extra("cluster", "--scheduler")
    import distributed

    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise DartwatchError(f"cannot reach a Dask scheduler at {scheduler}") from None
    with client:
        yield partial(_on_cluster, client)


def default_cache() -> Path:
    """Return the user's own folder for waveforms and downloads."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "dartwatch"


@dataclass(frozen=True)
class Runner:
    """The surroundings of a simulation. None of them changes its numbers."""

    inputs: Path | None = None
    cache: Path = field(default_factory=default_cache)
    workers: Workers = on_threads
    progress: Callable[[Iterable[Any], int, str], Iterable[Any]] = lambda items, *_: items

    def run(self, label: str, prepare: Prepare, tasks: Tasks, total: int) -> Iterator[Any]:
        """Do `total` tasks on the workers, with progress, and yield their results in order."""
        if total:
            yield from self.progress(self.workers(prepare, tasks), total, label)
