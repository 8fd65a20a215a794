"""What a simulation needs besides its recipe: its folders, workers and progress bar."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dartwatch.simulation.workers import Prepare, Tasks, Workers, on_threads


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
