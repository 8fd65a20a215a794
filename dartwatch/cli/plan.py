"""`dartwatch plan`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, get_args

import click

from dartwatch.cli import common
from dartwatch.cli.common import Amount, amount_option
from dartwatch.cli.simulation_options import open_runner, runner_options
from dartwatch.cli.states import StateOptions, starting_point, state_options
from dartwatch.errors import DartwatchError
from dartwatch.files import check_writable
from dartwatch.planning.changes import BuoyChanges, Point
from dartwatch.planning.plan import fresh_ids, make_plan
from dartwatch.planning.retiring import Sparing
from dartwatch.planning.search import Aim, Search
from dartwatch.reading.names import buoy_id, buoy_ids
from dartwatch.reading.positions import point
from dartwatch.report.plan.data import plan_json
from dartwatch.report.plan.document import plan_document
from dartwatch.table.model import Table
from dartwatch.table.netcdf import save_table

Placed = tuple[str | None, Point]


def _placed(text: str) -> Placed:
    name, _, position = text.rpartition("=")
    return buoy_id(name) if name else None, point(position)


_PLACED = common.Parsed("position", _placed)


@click.command()
@common.selection_options
@common.buoys_option("--add", "add", "Take candidates into the network.")
@click.option(
    "--add-at",
    multiple=True,
    type=_PLACED,
    metavar="[ID=]LON,LAT",
    help="Add a buoy at a new position.",
)
@click.option("--move", multiple=True, type=_PLACED, metavar="ID=LON,LAT", help="Move a buoy.")
@common.buoys_option("--retire", "retire", "Take buoys out of the network.")
@amount_option("--suggest", "N", click.IntRange(1, 20), None, "Find the best N new positions.")
@click.option(
    "--aim",
    type=click.Choice(get_args(Aim)),
    help="Least warning time lost, soonest first reading, smallest error, or a second buoy in "
    "case the first fails.  [default: time; without rates, accuracy; with no buoy, reading]",
)
@amount_option("--min-depth", "M", Amount(0), Search.depths_m[0], "Of a suggested position.")
@amount_option("--max-depth", "M", Amount(0), Search.depths_m[1], "Of a suggested position.")
@amount_option("--min-distance", "KM", Amount(0), Search.min_distance_km, "From the sources.")
@amount_option("--positions", "N", click.IntRange(20, 5000), Search.positions, "How many to try.")
@amount_option("--suggest-retire", "N", click.IntRange(1), None, "Find the N least needed buoys.")
@click.option("--owner", help="With --suggest-retire: only this owner's buoys.")
@click.option("--live", is_flag=True, help="Start from the buoys' states now, from the feeds.")
@state_options
@click.option("--save", type=common.PATH, metavar="FILE", help="Write the changed table.")
@common.format_option("text", "json", "html")
@runner_options
def plan(
    *,
    chosen: common.Chosen,
    add: Sequence[str],
    add_at: Sequence[Placed],
    move: Sequence[Placed],
    retire: Sequence[str],
    suggest: int | None,
    aim: Aim | None,
    min_depth: float,
    max_depth: float,
    min_distance: float,
    positions: int,
    suggest_retire: int | None,
    owner: str | None,
    live: bool,
    states: StateOptions,
    save: Path | None,
    form: str,
    **runner_settings: Any,
) -> None:
    """Show what adding, moving or retiring buoys would do.

    It starts from the full network, unless it is given the buoys' states. A new position, and
    --suggest, need the [build] extra.

    \b
    Examples:
      dartwatch plan --table south-america-2016 --add 34420
      dartwatch plan --move 46402=-165,50.5 --retire 46414 --save new.nc
      dartwatch plan --suggest 2 --zone aleutians --format html > plan.html
      dartwatch plan --suggest-retire 3 --owner ndbc --snapshot example
    """
    if not (add or add_at or move or retire or suggest or suggest_retire):
        raise DartwatchError(
            "name a change: --add, --add-at, --move, --retire, --suggest or --suggest-retire"
        )
    if suggest and suggest_retire:
        raise DartwatchError("give --suggest or --suggest-retire; --save lets one follow the other")
    if owner is not None and not suggest_retire:
        raise DartwatchError("--owner narrows --suggest-retire, and means nothing without it")
    if live and (states.down or states.snapshot):
        raise DartwatchError("give only one of --live, --down and --snapshot")
    if save:
        check_writable(save)
    loaded, settings, start = starting_point(chosen, states if live or states.given else None)
    changes = BuoyChanges(buoy_ids(add), buoy_ids(retire), *_named_positions(loaded, add_at, move))
    search: Search | Sparing | None = None
    if suggest:
        search = Search(suggest, aim, (min_depth, max_depth), min_distance, positions)
    elif suggest_retire:
        search = Sparing(suggest_retire, owner)
    runner = cache(lambda: open_runner("a new position", **runner_settings))
    made = make_plan(loaded, settings, changes, search, runner, bool(save), start)
    if save and made.table:
        save_table(replace(made.table, name=save.stem), save)
        click.echo(f'Wrote {save}. To use it, set table = "{save}" in the config.', err=True)
    if form == "json":
        common.show_json(plan_json(made))
    else:
        common.show_document(plan_document(made), form, chosen.templates)


def _named_positions(
    table: Table, add_at: Sequence[Placed], move: Sequence[Placed]
) -> tuple[dict[str, Point], dict[str, Point]]:
    """Return the positions of the new buoys and of the moved ones, by ID."""
    if any(name is None for name, _ in move):
        raise DartwatchError("--move needs the buoy too, as in 46402=-165,50.5")
    named = [name for name, _ in (*add_at, *move) if name]
    if len(set(named)) < len(named):
        raise DartwatchError("one buoy is given two positions")
    fresh = iter(fresh_ids(len(add_at), [*named, *(buoy.id for buoy in table.buoys)]))
    added = {name or next(fresh): position for name, position in add_at}
    return added, {name: position for name, position in move if name}
