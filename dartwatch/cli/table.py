"""`dartwatch table`."""

import sys
import time
from pathlib import Path
from typing import Any

import click

from dartwatch.cli import common
from dartwatch.cli.simulation_options import open_runner, runner_options
from dartwatch.files import check_writable
from dartwatch.report.table_info import size_of, table_document, table_json
from dartwatch.table.netcdf import DEFAULT, load_table, save_table

_OUT = click.option(
    "--out", type=common.PATH, metavar="FILE", required=True, help="The table to write."
)


@click.group()
def table() -> None:
    """Build, describe, export and import tables.

    \b
    Example:
      dartwatch table info aleutians-2016
    """


@table.command()
@click.argument("recipe")
@_OUT
@click.option("--from-scratch", is_flag=True, help="Take nothing from the table that it extends.")
@runner_options
def build(recipe: str, out: Path, from_scratch: bool, **runner_settings: Any) -> None:
    """Build a table from a recipe: a shipped one's name, or a path.

    For a recipe that extends a table, only what is new is simulated. Waveforms are cached, so a
    build that was stopped resumes. Needs the [build] extra.

    \b
    Example:
      dartwatch table build aleutians-2016 --out aleutians.nc
    """
    check_writable(out)
    runner, began = open_runner("table build", **runner_settings), time.monotonic()
    from dartwatch.simulation.build import build_table
    from dartwatch.simulation.recipe import extended_table, load_recipe

    base = None if from_scratch else extended_table(recipe)
    built = build_table(load_recipe(recipe), runner, base=base)
    save_table(built, out)
    click.echo(f"Wrote {out}: {size_of(built)}, in {time.monotonic() - began:.0f} s.", err=True)


@table.command()
@click.argument("name", metavar="[TABLE]", required=False)
@click.option("--table", "option", metavar="NAME|PATH", default=DEFAULT, help="The same as TABLE.")
@common.format_option("text", "json")
def info(name: str | None, option: str, form: str) -> None:
    """Show a table's provenance, zones, sites and buoys.

    \b
    Example:
      dartwatch table info world
    """
    loaded = load_table(name or option)
    if form == "json":
        common.show_json(table_json(loaded))
    else:
        common.show_document(table_document(loaded), form, None)


@table.command()
@click.argument("name", metavar="TABLE")
def export(name: str) -> None:
    """Print a table as CSV.

    \b
    Example:
      dartwatch table export aleutians-2016 > aleutians.csv
    """
    from dartwatch.table.csvform import export_csv

    export_csv(loaded := load_table(name), sys.stdout)
    if loaded.sensors:
        click.echo("The CSV form leaves out the cabled sensors and the tide gauges.", err=True)


@table.command("import")
@click.argument("csv", type=common.PATH)
@_OUT
@click.option(
    "--like", metavar="NAME|PATH", help="Take positions, names, times and rates from this table."
)
@click.option(
    "--column", multiple=True, metavar="NAME=HEADING", help="A column that has another heading."
)
def import_(csv: Path, out: Path, like: str | None, column: tuple[str, ...]) -> None:
    """Make a table from CSV with the columns source, buoy, site and rmse_m.

    \b
    Example:
      dartwatch table import aleutians.csv --like world --out mine.nc
    """
    from dartwatch.assessment.limits import table_limits
    from dartwatch.table.csvform import import_csv

    check_writable(out)
    pairs = (text.partition("=") for text in column)
    headings = {name.strip().lower(): heading.strip() or name for name, _, heading in pairs}
    imported = import_csv(csv, out.stem, headings, load_table(like) if like else None)
    save_table(imported, out)
    borrowed = imported.provenance.borrowed.splitlines()
    for line in (f"Wrote {out}: {size_of(imported)}.", *borrowed, *table_limits(imported)):
        click.echo(line, err=True)
