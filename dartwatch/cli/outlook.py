"""`dartwatch outlook`."""

from typing import Any

import click

from dartwatch.assessment.result import make_report
from dartwatch.cli import common
from dartwatch.cli.states import StateOptions, state_options
from dartwatch.reliability.outlook import Outlook
from dartwatch.reliability.scenario import DAYS, MOST_DAYS, Scenario
from dartwatch.report.documents import csv_rows
from dartwatch.report.links import Links
from dartwatch.report.outlook.data import outlook_json
from dartwatch.report.outlook.document import outlook_document


@click.command()
@click.option("--days", metavar="N", help=f"How far ahead, up to {MOST_DAYS}.  [default: {DAYS}]")
@click.option("--start", metavar="DATE", help="The first day.  [default: that of the states]")
@click.option("--repair", "repairs", multiple=True, metavar="ID=DATE", help="A planned repair.")
@click.option("--no-repairs", is_flag=True, help="No ship sails, except as --repair says.")
@click.option("--seed", metavar="N", help="For the random draws.  [default: 0]")
@click.option("--owner", help="Rank only this owner's buoys.")
@common.selection_options
@state_options
@common.format_option("text", "json", "csv", "html")
def outlook(
    *, owner: str | None, chosen: common.Chosen, states: StateOptions, form: str, **asked: Any
) -> None:
    """Show how likely outages are to turn each coast red in the coming months.

    This is about buoys. It is no forecast of tsunamis.

    \b
    Examples:
      dartwatch outlook --snapshot example
      dartwatch outlook --snapshot example --country chile --days 180 --format html > outlook.html
      dartwatch outlook --snapshot example --site kodiak --repair 46409=2025-07-01
      dartwatch outlook --down 46402,46403 --start 2026-11-01 --no-repairs
    """
    report = make_report(*states.observe_or_refuse(chosen), owner)
    found = Outlook(report, Scenario.of(report, **asked))
    data, document = outlook_json(found), outlook_document(found, Links(report.network))
    if form == "json":
        common.show_json(data)
    elif form == "csv":
        common.show_csv(csv_rows(list(data["sites"][0]), data["sites"]))
        click.echo("\n".join([document.title, *document.premises]), err=True)
    else:
        common.show_document(document, form, chosen.templates)
