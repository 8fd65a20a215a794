"""`dartwatch study`."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import click

from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.study import DETAILED_UP_TO, Study
from dartwatch.cli import common
from dartwatch.cli.simulation_options import open_runner, runner_options
from dartwatch.cli.states import StateOptions, state_options
from dartwatch.errors import DartwatchError
from dartwatch.files import replacing
from dartwatch.planning.start import Start
from dartwatch.report.layout.model import Plate
from dartwatch.report.study.data import study_rows
from dartwatch.report.study.document import MOST_WATCHES, study_document
from dartwatch.table.model import Table


@click.command()
@common.selection_options
@click.option(
    "--out",
    "most",
    type=click.IntRange(1, 3),
    default=3,
    show_default=True,
    help="Lose up to this many buoys.",
)
@click.option(
    "--all-cases",
    is_flag=True,
    help="In CSV, also the cases that only repeat a smaller one's ratio.",
)
@click.option(
    "--triad", metavar="SOURCE,BUOY,SITE", help="Show one triad in depth. Needs the [build] extra."
)
@click.option(
    "--figures", type=common.PATH, metavar="FOLDER", help="Also save the figures there, as PNG."
)
@click.option(
    "--all-watches", is_flag=True, help="Study the minor watches too, not only the main ones."
)
@state_options
@click.option("--live", is_flag=True, help="Start from the buoys' states now, from the feeds.")
@common.format_option("text", "csv", "html")
@runner_options
def study(
    *,
    chosen: common.Chosen,
    most: int,
    all_cases: bool,
    triad: str | None,
    figures: Path | None,
    all_watches: bool,
    states: StateOptions,
    live: bool,
    form: str,
    **runner_settings: Any,
) -> None:
    """Leave one, two and three buoys out, and draw the figures.

    It starts from the full network, unless you give it the buoys' states.

    \b
    Examples:
      dartwatch study --site hilo --zone aleutians
      dartwatch study --site hilo --snapshot example
      dartwatch study --table aleutians-2016 --format html > study.html
      dartwatch study --table aleutians-2016 --triad ac026b,46403,hilo
    """
    if triad:
        loaded, _ = chosen.table_and_settings()
        _triad(loaded, triad, form, figures, runner_settings)
        return
    network, setup = chosen.network_and_setup()
    start = None
    if live or states.given:
        network, seen, origin = states.observe(network, setup)
        start = Start(seen, origin)
    found = Study(_outage_at(network, start), most)
    what_if = start.observation.what_if if start else ""
    scopes = network.watches if all_watches else network.leading or network.watches
    if form == "csv":
        common.show_csv(study_rows(chain.from_iterable(found.watches(scopes, all_cases)), what_if))
        if not figures:
            return
    fragile = found.most_fragile(scopes, MOST_WATCHES)
    plates = []
    if form == "html" or figures:
        from dartwatch.report.study.network_figures import network_plates

        plates = network_plates(found, fragile[:DETAILED_UP_TO], bool(what_if))
    if form != "csv":
        groups = list(found.watches(fragile))
        common.show_document(study_document(found, start, groups, plates), form)
    _save(plates, figures)


def _outage_at(network: Network, start: Start | None) -> Outage:
    """A study has no colour for unknown, and missing data must not pass for green."""
    down = start.observation.down | start.observation.unknown if start else frozenset()
    if len(down) == len(network.buoys):
        raise DartwatchError("every buoy is down already, so there is none to lose")
    return Outage(network, down)


def _triad(
    table: Table, typed: str, form: str, figures: Path | None, runner_settings: dict[str, Any]
) -> None:
    if len(parts := typed.split(",")) != 3 or not all(map(str.strip, parts)):
        raise DartwatchError("write a triad like ac026b,46403,hilo")
    names = (
        table.find_source(parts[0]),
        table.find_buoys(parts[1])[0],
        table.find_sites(parts[2:])[0],
    )
    runner = open_runner("study --triad", **runner_settings)
    from dartwatch.report.study.triad import triad_document, triad_plates, triad_rows
    from dartwatch.simulation.recipe import recipe_of
    from dartwatch.simulation.triad import Triad

    result = Triad(recipe_of(table), *names, runner)
    plates = triad_plates(result) if form == "html" or figures else []
    if form == "csv":
        common.show_csv(triad_rows(result))
    else:
        common.show_document(triad_document(result, table, plates), form)
    _save(plates, figures)


def _save(plates: Sequence[Plate], folder: Path | None) -> None:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for plate in plates:
            with replacing(folder / f"{plate.name}.png") as scratch:
                scratch.write_bytes(plate.png)
