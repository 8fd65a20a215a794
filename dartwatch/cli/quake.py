"""`dartwatch quake`."""

from collections.abc import Sequence

import click

from dartwatch.assessment.quake import MOST_COASTS, quake_view
from dartwatch.assessment.quake_bulletin import LARGEST, SMALLEST, read_earthquake
from dartwatch.assessment.quake_rupture import find_rupture
from dartwatch.assessment.result import make_report
from dartwatch.cli import common
from dartwatch.cli.states import StateOptions, state_options
from dartwatch.errors import DartwatchError
from dartwatch.report.quake.data import quake_json
from dartwatch.report.quake.document import quake_document


@click.command()
@click.option(
    "--lat",
    "--coordinates",
    required=True,
    metavar="DEGREES",
    help='Such as 52.5N or -36.1. Or both at once, as "56.0 NORTH 149.2 WEST".',
)
@click.option("--lon", default="", metavar="DEGREES", help="Such as 72.9W or 160.2.")
@click.option(
    "--magnitude", required=True, metavar="MW", help=f"Moment magnitude, {SMALLEST} to {LARGEST}."
)
@click.option(
    "--origin-time",
    "--time",
    "origin_time",
    default="",
    metavar="TIME",
    help="In UTC, or as a bulletin prints it. Gives clock times in place of minutes.",
)
@common.table_options
@common.names_option("--site", "sites", f"These coasts, not the {MOST_COASTS} most exposed.")
@state_options
@click.option("--all", "everything", is_flag=True, help="List every buoy, coast and tide gauge.")
@common.format_option("text", "json", "html")
def quake(
    *,
    lat: str,
    lon: str,
    magnitude: str,
    origin_time: str,
    chosen: common.Chosen,
    sites: Sequence[str],
    states: StateOptions,
    everything: bool,
    form: str,
) -> None:
    """Show which buoys would see an earthquake's wave, and when.

    This is not a tsunami warning, and gives no wave height at any coast.

    \b
    Examples:
      dartwatch quake --lat 52.5N --lon 160.2E --magnitude 8.8 --snapshot example
      dartwatch quake --lat 36.1S --lon 72.9W --magnitude 8.8 --time 2010-02-27T06:34 --down 32402
    """
    earthquake = read_earthquake(lat, lon, magnitude, origin_time)
    rupture = find_rupture(chosen.network.table, earthquake)
    named = chosen.network.table.find_sites(sites)
    network, seen = states.observe(chosen)
    report = make_report(network, seen)
    view = quake_view(report, rupture, named, None if everything else MOST_COASTS)
    if form == "json":
        common.show_json(quake_json(view))
    else:
        common.show_document(quake_document(view, whole=everything), form, chosen.templates)
    if seen.blind:
        raise DartwatchError(f"blind: {seen.blind}")
