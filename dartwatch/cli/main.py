"""The `dartwatch` command, and the one place where errors become a line and an exit code."""

import gc
import sys
from importlib import import_module

import click
from threadpoolctl import threadpool_limits

from dartwatch.errors import DartwatchError, suggest
from dartwatch.reading.text import one_line
from dartwatch.version import __version__

ERROR = 3
_COMMANDS = (
    "check",
    "quake",
    "coverage",
    "outlook",
    "run",
    "config",
    "notify",
    "silence",
    "history",
    "replay",
    "study",
    "plan",
    "cruise",
    "table",
    "simulate",
    "completion",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            command: click.Command = getattr(import_module(f"dartwatch.cli.{cmd_name}"), cmd_name)
            return command
        if not ctx.resilient_parsing:
            raise DartwatchError(f"there is no command {cmd_name!r}{suggest(cmd_name, _COMMANDS)}")
        return None


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="dartwatch", message="%(prog)s %(version)s")
def dartwatch() -> None:
    """Which DART buoy outages matter, for which coast, and what to repair first.

    dartwatch issues no tsunami warnings.

    \b
    Example:
      dartwatch check --snapshot example
    """


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit code."""
    try:
        code = dartwatch.main(arguments, "dartwatch", standalone_mode=False)
        return code if isinstance(code, int) else 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.Abort:
        return 130
    except click.ClickException as error:
        cause = error.format_message()
    except DartwatchError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename or 'output'}: {error.strerror}"
    except MemoryError:
        cause = "out of memory"
    if {"nagios", "--format=nagios"} & {argument.lower() for argument in arguments}:
        click.echo(f"DARTWATCH UNKNOWN - {one_line(cause)}")  # Nagios reads no standard error
    click.echo(f"dartwatch: {one_line(cause)}", err=True)
    return ERROR


def main() -> None:
    """The program's entry point."""
    # Arrows and names in any script must not crash a command under an ASCII locale.
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    # On a busy host, BLAS's threads spend longer waiting for each other than on our small sums.
    threadpool_limits(1, "blas")
    gc.freeze()  # the modules live to the end, so the collector need not search them again
    sys.exit(run(sys.argv[1:]))
