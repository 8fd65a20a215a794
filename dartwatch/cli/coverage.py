"""`dartwatch coverage`."""

import click

from dartwatch.assessment.coverage import coverage_of
from dartwatch.cli import common
from dartwatch.cli.states import StateOptions, starting_point, state_options
from dartwatch.errors import DartwatchError
from dartwatch.report.coverage.data import coverage_geojson, coverage_json, coverage_rows
from dartwatch.report.coverage.document import coverage_document


@click.command()
@common.selection_options
@state_options
@click.option(
    "--full", is_flag=True, help="The full network, such as a planned one. No feed is read."
)
@click.option("--all", "everything", is_flag=True, help="List every source.")
@common.format_option("text", "json", "csv", "html", "geojson")
def coverage(
    *, chosen: common.Chosen, states: StateOptions, full: bool, everything: bool, form: str
) -> None:
    """Show how soon a tsunami from each source would be measured.

    \b
    Examples:
      dartwatch coverage --snapshot example
      dartwatch coverage --snapshot example --country chile --format html > coverage.html
      dartwatch coverage --full --zone makran
      dartwatch coverage --down 46402,46403 --format geojson > coverage.geojson
    """
    if full and states.given:
        raise DartwatchError("give --full or the buoys' states, not both")
    table, settings, seen = starting_point(chosen, None if full else states)
    found = coverage_of(table, settings, *((seen.down, seen.live_gauges) if seen else ()))
    if form == "json":
        common.show_json(coverage_json(found, seen))
    elif form == "geojson":
        common.show_json(coverage_geojson(found, seen))
    elif form == "csv":
        common.show_csv(coverage_rows(found))
        premises = coverage_document(found, settings, seen).premises
        click.echo(" ".join(filter(None, premises)), err=True)  # a sheet has no place for them
    else:
        document = coverage_document(found, settings, seen, everything)
        common.show_document(document, form, chosen.templates)
