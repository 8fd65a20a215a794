"""The options and progress bar of the commands that simulate."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

import click

from dartwatch.cli.common import PATH, options
from dartwatch.errors import require_extra

if TYPE_CHECKING:
    from dartwatch.simulation.runner import Runner

Item = TypeVar("Item")

input_options = options(
    click.option(
        "--inputs",
        type=PATH,
        metavar="FOLDER",
        help="Where the input files are; else they are downloaded once.",
    ),
    click.option(
        "--cache",
        type=PATH,
        metavar="FOLDER",
        envvar="DARTWATCH_CACHE",
        help="For waveforms and downloads.  [default: ~/.cache/dartwatch]",
    ),
)
runner_options = options(
    input_options,
    click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."),
)


def open_runner(
    purpose: str, inputs: Path | None, cache: Path | None, scheduler: str | None
) -> "Runner":
    """Return the runner that those options describe. It stays open until the command ends."""
    require_extra("build", purpose)
    from dartwatch.simulation.runner import Runner, open_workers

    workers = click.get_current_context().with_resource(open_workers(scheduler))
    return Runner(inputs, cache or _own_or_temporary_cache(), workers, progress)


def _own_or_temporary_cache() -> Path:
    """Return the user's cache. An account without a home gets one that lasts for this command."""
    from dartwatch.simulation.runner import default_cache

    with suppress(OSError, RuntimeError):  # the second if the system knows of no home
        cache = default_cache()
        cache.mkdir(parents=True, exist_ok=True)
        if os.access(cache, os.W_OK):
            return cache
    click.echo(
        "There is no writable cache in this user's home, so nothing is kept for the next run; "
        "give --cache FOLDER to keep it.",
        err=True,
    )
    scratch = TemporaryDirectory(prefix="dartwatch-")
    return Path(click.get_current_context().with_resource(scratch))


def progress(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """Show how far a job is: a bar on a terminal, and a line at each tenth in a log."""
    if sys.stderr.isatty():
        with click.progressbar(items, total, label, show_pos=True, file=sys.stderr, width=0) as bar:
            yield from bar
        return
    for done, item in enumerate(items, 1):
        yield item
        if done * 10 // total > (done - 1) * 10 // total:
            click.echo(f"{label}: {done}/{total}", err=True)
