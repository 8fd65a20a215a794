"""Options and output that several commands share."""

import csv
import functools
import json
import math
import os
import shutil
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Settings
from dartwatch.errors import DartwatchError
from dartwatch.reading.times import duration, moment
from dartwatch.report.terminal import WIDTH
from dartwatch.table.model import Table
from dartwatch.table.netcdf import DEFAULT, load_table

if TYPE_CHECKING:
    from dartwatch.report.layout.model import Document
    from dartwatch.service.setup import Setup

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)


class Parsed(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """An option that one of our own parsers reads."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Parse what was typed, or fail with the parser's complaint."""
        try:
            return self._parse(value) if isinstance(value, str) else value
        except DartwatchError as error:
            self.fail(str(error), param, ctx)


class Amount(click.FloatRange):
    """A number in a range. Click's own lets `nan` through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Return the number, or fail with the reason."""
        amount = super().convert(value, param, ctx)
        if math.isnan(amount):
            self.fail(f"{value!r} is not a number", param, ctx)
        return amount


TIME = Parsed("time", moment)
DURATION = Parsed("duration", duration)


def now() -> datetime:
    """Return the time. This is the command line's one clock, which tests replace."""
    return datetime.now(UTC)


def options(*each: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Return several options as one decorator."""

    def apply(command: Command) -> Command:
        for option in reversed(each):
            command = option(command)
        return command

    return apply


def format_option(*choices: str) -> Callable[[Command], Command]:
    """Return `--format`, whose default is the first choice."""
    kind = click.Choice(choices, case_sensitive=False)
    return click.option("--format", "form", type=kind, default=choices[0], show_default=True)


def amount_option(
    flag: str, unit: str, kind: Amount | click.IntRange, default: float | None, help: str
) -> Callable[[Command], Command]:
    """Return an option whose help shows its unit and its default."""
    return click.option(
        flag, type=kind, default=default, show_default=True, metavar=unit, help=help
    )


def config_option(default: str | None = "dartwatch.toml") -> Callable[[Command], Command]:
    """Return `--config`."""
    return click.option(
        "--config",
        type=PATH,
        metavar="FILE",
        envvar="DARTWATCH_CONFIG",
        show_envvar=True,
        default=default,
        show_default=True,
        help="The config file.",
    )


def names_option(flag: str, name: str, help: str) -> Callable[[Command], Command]:
    """Return an option for places. It may be repeated, and each may be a list with commas."""

    def split(context: object, option: object, typed: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for text in typed for name in text.split(",") if name.strip())

    return click.option(flag, name, multiple=True, metavar="NAMES", callback=split, help=help)


def buoys_option(flag: str, name: str, help: str) -> Callable[[Command], Command]:
    """Return an option for buoy IDs, which `Table.find_buoys` reads."""
    return click.option(flag, name, multiple=True, metavar="IDS", help=help)


@dataclass(frozen=True)
class Chosen:
    """The table and the config that were named, and the `settings` that flags replace."""

    table: str | None
    config: Path | None
    settings: Mapping[str, Any]

    @functools.cached_property
    def setup(self) -> "Setup | None":
        """The config's setup, if there is a config."""
        if self.config is None:
            return None
        from dartwatch.config.load import load_setup

        return load_setup(self.config, self.table, **self.settings)

    @functools.cached_property
    def network(self) -> Network:
        """The network that this selects."""
        return self.setup.network if self.setup else Network(*self.table_and_settings)

    @functools.cached_property
    def table_and_settings(self) -> tuple[Table, Settings]:
        """The table and the settings, even if they leave nothing to watch."""
        if self.config is None:
            return load_table(self.table or DEFAULT), Settings(**self.settings)
        network = replace(self, settings={}).network
        return network.table, replace(network.settings, **self.settings)

    @property
    def templates(self) -> Path | None:
        """The config's folder of templates, if it has one."""
        if self.config is None:
            return None
        from dartwatch.config.load import read_config

        return read_config(self.config).alerts.templates


_SETTING_OPTIONS: dict[str, Callable[[Any], Any]] = {
    "sites": names_option("--site", "sites", "Only these sites."),
    "zones": names_option("--zone", "zones", "Only these zones."),
    "countries": names_option("--country", "countries", "Only these countries' sites."),
    "colour_by": click.option(
        "--colour-by",
        "--color-by",
        type=click.Choice(["time", "ratio"], case_sensitive=False),
        help="Late readings and errors, or the paper's ratio alone.  [default: time]",
    ),
    "warning_time": click.option(
        "--warning-time", type=DURATION, help="How early a buoy must be.  [default: 3h]"
    ),
}


def selection_options(
    command: Callable[..., Any], settings: Collection[str] = tuple(_SETTING_OPTIONS)
) -> Callable[..., Any]:
    """Add the options that choose a table and its `settings`. The command gets them as `chosen`."""

    @functools.wraps(command)
    def with_chosen(*, table: str | None, config: Path | None, **arguments: Any) -> Any:
        typed = {name: arguments.pop(name) for name in settings}
        given = {name: value for name, value in typed.items() if value not in (None, ())}
        if given.keys() & {"sites", "countries"}:  # either replaces the config's choice of coasts
            given = {"sites": (), "countries": ()} | given
        return command(chosen=Chosen(table, config, given), **arguments)

    return options(
        click.option("--table", metavar="NAME|PATH", help=f"The table.  [default: {DEFAULT}]"),
        *(_SETTING_OPTIONS[name] for name in settings),
        config_option(default=None),
    )(with_chosen)


def table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `selection_options` to a command that judges the whole table."""
    return selection_options(command, ["colour_by", "warning_time"])


def width() -> int:
    """Return the columns that text may fill."""
    return max(30, min(WIDTH, shutil.get_terminal_size((WIDTH, 0)).columns))


def show(text: str) -> None:
    """Print text, in colour if the terminal wants that."""
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    click.echo(text, color=False if plain else None)


def show_document(document: "Document", form: str, templates: Path | None) -> None:
    """Print a document as `html` or as text. Each renderer is imported only when it is used."""
    if form == "html":
        from dartwatch.report.layout.html import render_html

        show(render_html(document, now(), templates))
    else:
        from dartwatch.report.layout.text import render_text

        show(render_text(document, width()))


def show_csv(rows: Iterable[Iterable[object]]) -> None:
    """Print rows as CSV."""
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)


def show_json(document: object) -> None:
    """Print JSON, indented for a terminal."""
    click.echo(json.dumps(document, indent=2 if sys.stdout.isatty() else None, allow_nan=False))
