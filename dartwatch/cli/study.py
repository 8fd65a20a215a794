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
from dartwatch.observation.model import Observation
from dartwatch.report.layout.model import Plate
from dartwatch.report.study.data import study_rows
from dartwatch.report.study.document import MOST_WATCHES, study_document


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
        _triad(chosen, triad, form, figures, runner_settings)
        return
    network, start = chosen.network, None
    if live or states.given:
        network, start = states.observe_or_refuse(chosen)
    found = Study(_outage_at(network, start), most)
    what_if = start.what_if if start else ""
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
        common.show_document(study_document(found, start, groups, plates), form, chosen.templates)
    _save(plates, figures)


def _outage_at(network: Network, start: Observation | None) -> Outage:
    """Return the outage to start from. Unknown buoys are down, so that none passes for green."""
    down = start.down | start.unknown if start else frozenset()
    if len(down) == len(network.buoys):
        raise DartwatchError("every buoy is down already, so there is none to lose")
    return Outage(network, down)


def _triad(
    chosen: common.Chosen, typed: str, form: str, figures: Path | None, running: dict[str, Any]
) -> None:
    table, _ = chosen.table_and_settings
    if len(parts := typed.split(",")) != 3 or not all(map(str.strip, parts)):
        raise DartwatchError("write a triad like ac026b,46403,hilo")
    names = (
        table.find_source(parts[0]),
        table.find_buoys(parts[1])[0],
        table.find_sites(parts[2:])[0],
    )
    runner = open_runner("study --triad", **running)
    from dartwatch.report.study.triad import triad_document, triad_plates, triad_rows
    from dartwatch.simulation.recipe import recipe_of
    from dartwatch.simulation.triad import Triad

    result = Triad(recipe_of(table), *names, runner)
    plates = triad_plates(result) if form == "html" or figures else []
    if form == "csv":
        common.show_csv(triad_rows(result))
    else:
        common.show_document(triad_document(result, table, plates), form, chosen.templates)
    _save(plates, figures)


def _save(plates: Sequence[Plate], folder: Path | None) -> None:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for plate in plates:
            with replacing(folder / f"{plate.name}.png") as scratch:
                scratch.write_bytes(plate.png)
