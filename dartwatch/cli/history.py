"""`dartwatch history`."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import click

from dartwatch.assessment.network import Network
from dartwatch.cli import common
from dartwatch.cli.history_import import import_files
from dartwatch.cli.history_subjects import Asked, Installation, open_installation
from dartwatch.errors import DartwatchError
from dartwatch.feeds.ndbc.station_list import first_listed
from dartwatch.history.costs import costs
from dartwatch.history.directory import Directory
from dartwatch.history.news import events
from dartwatch.history.past import Past
from dartwatch.history.quarters import parse_quarter, quarter_around
from dartwatch.history.rates import seen_rates
from dartwatch.history.selection import EVERYTHING, OVERVIEW, Selection
from dartwatch.history.spans import ONE_FEED, Change
from dartwatch.history.stretches import Stretch
from dartwatch.history.summary import Summary
from dartwatch.reading.times import moment_or_ago
from dartwatch.report.documents import SCHEMA, csv_rows
from dartwatch.report.history import data
from dartwatch.report.history.briefing import briefing_document, events_text
from dartwatch.report.history.rates import rates_json, rates_toml
from dartwatch.report.history.summary import summary_document
from dartwatch.timestamps import stamp

_Time = datetime | None
_Period = tuple[datetime, _Time]
_RECENT = timedelta(days=7)
_EVER = datetime.fromtimestamp(0, UTC)
_WHEN = common.Parsed("time", lambda text: moment_or_ago(text, common.now()))


@click.group(invoke_without_command=True, subcommand_metavar="[import FOLDER]")
@common.config_option()
@click.option("--summary", is_flag=True, help="Report on availability, by default for a quarter.")
@click.option("--quarter", type=common.Parsed("quarter", parse_quarter), help="Such as 2025Q2.")
@click.option("--since", type=_WHEN, help="A time in UTC, or how long ago, such as 12h.")
@click.option("--until", type=_WHEN, help="The same.")
@common.buoys_option("--buoy", "buoys", "Only these buoys.")
@click.option("--owner", metavar="NAME", help="Only this owner's buoys.")
@common.names_option("--site", "sites", "Only these coasts.")
@common.names_option("--zone", "zones", "Only these zones' watches.")
@click.option("--all", "whole", is_flag=True, help="List every change, or every watch's days.")
@common.format_option("text", "csv", "json", "html")
@click.pass_context
def history(
    context: click.Context,
    *,
    config: Path,
    summary: bool,
    quarter: Stretch | None,
    since: datetime | None,
    until: datetime | None,
    buoys: tuple[str, ...],
    owner: str | None,
    sites: tuple[str, ...],
    zones: tuple[str, ...],
    whole: bool,
    form: str,
) -> None:
    """Show recent outages and returns, the whole record, or a quarter's report.

    \b
    Examples:
      dartwatch history --since 12h
      dartwatch history --buoy 46402
      dartwatch history --format csv > changes.csv
      dartwatch history --summary --quarter 2025Q2 --owner NDBC --format html > report.html
    """
    if context.invoked_subcommand:
        return
    if quarter:
        since, until = since or quarter[0], until or quarter[1]
    if since and until and until < since:
        raise DartwatchError(f"the period ends at {stamp(until)}, before it starts")
    installation = open_installation(config)
    asked = installation.find(buoys, owner, sites, zones)
    if summary or form == "html":
        _show_summary(installation, asked, *_quarter(installation, since, until), whole, form)
    elif whole or form != "text":
        past = installation.read(asked.selection or EVERYTHING, since or _EVER, until)
        listed = events(past, [] if asked.selection else installation.deliveries(past))
        _show_events(listed, installation.directory, form)
    else:
        selection, directory = asked.selection or OVERVIEW, installation.directory
        if sites and not zones and directory.leading:  # minor watches are many, and decide nothing
            selection = replace(selection, watches=directory.leading.keys() & selection.watches)
        past = installation.read(selection, *_lately(installation, asked, since, until))
        sent = [] if asked.selection else installation.deliveries(past)
        plans = {} if until else installation.repair_plans()
        briefing = briefing_document(past, sent, directory, installation.last_poll, plans)
        common.show_document(briefing, form, installation.templates)


history.add_command(import_files)


def _lately(installation: Installation, asked: Asked, since: _Time, until: _Time) -> _Period:
    """Return a briefing's period: by default the last week, or a buoy's or coast's whole record."""
    if since:
        return since, until
    first, last = installation.extent
    since = first if asked.narrow else max(first, min(until or last, last) - _RECENT)
    return since, until or (last if common.now() - last > _RECENT else None)


def _quarter(installation: Installation, since: _Time, until: _Time) -> _Period:
    """Return a summary's period: by default the last quarter on record."""
    if since:
        return since, until
    start, end = quarter_around(until - timedelta.resolution if until else installation.extent[1])
    return start, until or end


def _show_events(listed: list[Change], directory: Directory, form: str) -> None:
    rows = (data.event_row(event, directory) for event in listed)
    if form == "json":
        common.show_json({"schema": SCHEMA, "events": list(rows)})
    elif form == "csv":
        common.show_csv(csv_rows(data.EVENT_KEYS, rows))
    else:
        common.show(events_text(listed, directory, common.width()))


def _show_summary(
    installation: Installation, asked: Asked, since: datetime, until: _Time, whole: bool, form: str
) -> None:
    directory, network, selection = installation.directory, installation.network, asked.selection
    if selection is None or not asked.narrow:  # no coast has an owner, so every one stays
        kinds = ["site", ONE_FEED, *([] if selection else ["buoy"])]
        kinds += ["watch"] if whole or form in ("csv", "json") else []
        selection = replace(selection or Selection(), kinds=kinds, watches=directory.leading)
    past, later, cost = installation.read(selection, since, until), set[str](), None
    if network and not asked.narrow:
        buoys = installation.read(Selection(kinds=["buoy"]), since, until)
        later = _not_yet_listed(network, buoys)
        cost = None if form == "csv" else costs(buoys, network, later)
    summary = Summary(past, directory, selection, cost, later)
    rates = seen_rates(past, network) if network else {}
    if form == "json":
        common.show_json(data.summary_json(summary) | {"rates": rates_json(rates)})
    elif form == "csv":
        common.show_csv(csv_rows(data.TALLY_KEYS, data.tally_rows(summary)))
    else:
        document = summary_document(summary, network, asked.title, whole or asked.narrow)
        common.show_document(document, form, installation.templates)
        if form == "text" and (section := rates_toml(rates)):
            common.show(section)


def _not_yet_listed(network: Network, past: Past) -> set[str]:
    """Return the buoys with no record that NDBC listed later."""
    later = {buoy for buoy, day in first_listed().items() if day >= past.end}
    return later.intersection(buoy.id for buoy in network.buoys) - {*past.subjects("buoy")}
