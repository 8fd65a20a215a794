"""`dartwatch check`. What only some formats need is imported late, to keep a what-if quick."""

from datetime import timedelta
from pathlib import Path

import click

from dartwatch.assessment.result import Report, make_report
from dartwatch.cli import common
from dartwatch.cli.states import StateOptions, state_options
from dartwatch.errors import DartwatchError
from dartwatch.report.outage.nagios import EXIT_CODES, render_nagios
from dartwatch.report.outage.repair_rows import repair_rows
from dartwatch.report.outage.text import render_text

_NAGIOS_PATIENCE = timedelta(seconds=40)  # Nagios kills a plugin after 60


@click.command()
@common.selection_options
@click.option("--owner", help="The headline and the repair order for this owner's buoys only.")
@click.option("--buoy", metavar="ID", help="One buoy: its state, and who relies on it.")
@click.option(
    "--all-watches", is_flag=True, help="Show each trench too, with the paper's ratio and colour."
)
@state_options
@common.format_option("text", "json", "html", "nagios", "csv")
@click.option("--exit-code", is_flag=True, help="Exit 0 for green, 1 yellow, 2 red, 3 unknown.")
def check(
    *,
    chosen: common.Chosen,
    owner: str | None,
    buoy: str | None,
    all_watches: bool,
    states: StateOptions,
    form: str,
    exit_code: bool,
) -> int:
    """Assess the network now.

    \b
    Examples:
      dartwatch check --snapshot example
      dartwatch check --snapshot example --site hilo --also-up 46408
      dartwatch check --snapshot example --country chile
      dartwatch check --snapshot example --buoy 46402
      dartwatch check --table aleutians-2016 --down 46402,46403
    """
    network, seen = states.observe(chosen, _NAGIOS_PATIENCE if form == "nagios" else timedelta.max)
    buoys = () if buoy is None else network.find_buoys(buoy)
    if buoy is not None and (len(buoys) != 1 or form in ("nagios", "csv")):
        raise DartwatchError("--buoy takes one buoy, and --format text, json or html")
    report = make_report(network, seen, owner)
    if buoys:
        _show_buoy(report, buoys[0], form, chosen.templates)
    else:
        _show(report, form, chosen.templates, all_watches)
    if seen.blind and form != "nagios":
        hint = "" if states.snapshot else "; to try it with no network, add --snapshot example"
        raise DartwatchError(f"blind: {seen.blind}{hint}")
    if exit_code or form == "nagios":
        return 3 if seen.blind else EXIT_CODES[report.status]
    return 0


def _show_buoy(report: Report, buoy: str, form: str, templates: Path | None) -> None:
    from dartwatch.report.links import Links
    from dartwatch.report.outage.buoy import Reliance, buoy_document
    from dartwatch.report.outage.document import reliance_document, report_document

    reliance = Reliance(report, report.buoys[buoy])
    if form == "json":
        common.show_json(report_document(report) | {"buoy": reliance_document(reliance)})
    else:
        common.show_document(buoy_document(reliance, Links(report.network)), form, templates)


def _show(report: Report, form: str, folder: Path | None, all_watches: bool) -> None:
    if form == "json":
        from dartwatch.report.outage.document import report_document

        common.show_json(report_document(report))
    elif form == "csv":
        common.show_csv(repair_rows(report))
    elif form == "nagios":
        common.show(render_nagios(report))
    elif form == "html":
        from dartwatch.web.one_file import render_one_file

        common.show(render_one_file(report, folder))
    else:
        common.show(render_text(report, common.width(), all_watches))
