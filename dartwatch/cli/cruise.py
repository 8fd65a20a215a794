"""`dartwatch cruise`."""

from collections.abc import Sequence
from datetime import datetime

import click

from dartwatch.cli import common
from dartwatch.cli.common import Amount, amount_option
from dartwatch.cli.states import StateOptions, state_options
from dartwatch.planning.cruise.model import Orders
from dartwatch.planning.cruise.plan import plan_cruise
from dartwatch.planning.sea.ports import find_port
from dartwatch.report.cruise.data import cruise_json, cruise_rows
from dartwatch.report.cruise.document import cruise_document


@click.command()
@click.option("--from", "origin", required=True, metavar="PORT", help="A name, or LON,LAT.")
@click.option("--to", "destination", metavar="PORT", help="Where to end.  [default: the same]")
@click.option(
    "--days",
    required=True,
    type=Amount(0, 1000, min_open=True),
    metavar="N",
    help="Sea days, with those on station.",
)
@amount_option("--speed", "KNOTS", Amount(1, 60), Orders.speed_knots, "The ship's mean speed.")
@amount_option("--days-on-station", "N", Amount(0, 100), Orders.days_on_station, "At each buoy.")
@click.option("--sail", type=common.TIME, help="When the ship sails, in UTC.  [default: at once]")
@click.option("--owner", help="Only this owner's buoys.")
@common.buoys_option("--visit", "visit", "Stop at these, whatever they gain.")
@common.buoys_option("--skip", "skip", "Leave these as they are.")
@common.selection_options
@state_options
@common.format_option("text", "json", "csv", "html")
def cruise(
    *,
    origin: str,
    destination: str | None,
    days: float,
    speed: float,
    days_on_station: float,
    sail: datetime | None,
    owner: str | None,
    visit: Sequence[str],
    skip: Sequence[str],
    chosen: common.Chosen,
    states: StateOptions,
    form: str,
) -> None:
    """Choose and order the repairs for one ship.

    \b
    Examples:
      dartwatch cruise --snapshot example --from Guam --days 30 --owner ndbc
      dartwatch cruise --snapshot example --from Kodiak --to Honolulu --days 25 --site hilo
    """
    first, first_remark = find_port(origin)
    last, last_remark = (first, "") if destination is None else find_port(destination)
    orders = Orders(
        first,
        last,
        days,
        speed,
        days_on_station,
        owner,
        chosen.network.find_buoys(visit),
        chosen.network.find_buoys(skip),
        remarks=tuple(filter(None, [first_remark, last_remark])),
        sails=sail,
    )
    network, seen = states.observe_or_refuse(chosen)
    planned = plan_cruise(network, seen, orders)
    document = cruise_document(planned)
    if form == "json":
        common.show_json(cruise_json(planned))
    elif form == "csv":
        common.show_csv(cruise_rows(planned))
        for sentence in (*document.answer, *document.premises):
            click.echo(sentence, err=True)  # a sheet has no place for them
    else:
        common.show_document(document, form, chosen.templates)
