"""`dartwatch simulate`."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import click

from dartwatch.cli.common import Amount, show_csv
from dartwatch.cli.simulation_options import input_options, open_runner
from dartwatch.errors import DartwatchError
from dartwatch.files import as_cell
from dartwatch.reading.positions import point
from dartwatch.reading.text import one_line
from dartwatch.table.names import source_name


def _slips(texts: Sequence[str]) -> dict[str, float]:
    slips = {}
    for term in re.split(r"[\s,;]+", re.sub(r"\s*=\s*", "=", " ".join(texts)).strip(" ,;")):
        name, _, metres = term.partition("=")
        try:
            slip = float(metres)
        except ValueError:
            slip = math.nan
        if not abs(slip) < 1000:
            raise DartwatchError(f"{term!r} is not a slip in metres; write it like ki026a=26.31")
        if source_name(name) in slips:
            raise DartwatchError(f"{source_name(name)} is given two slips")
        slips[source_name(name)] = slip
    return slips


def _points(texts: Sequence[str]) -> dict[str, tuple[float, float]]:
    pairs = [text.rpartition("=") for text in texts]
    points = {one_line(name): point(position) for name, _, position in pairs if name.strip()}
    if len(points) < len(texts):
        raise DartwatchError("give each point a name of its own, as in 21418=148.69,38.71")
    return points


@click.command()
@click.argument("recipe")
@click.option(
    "--slip", multiple=True, required=True, metavar="SOURCE=METRES,…", help="The earthquake."
)
@click.option(
    "--point",
    "points",
    multiple=True,
    required=True,
    metavar="NAME=LON,LAT",
    help="Where to record.",
)
@click.option("--hours", type=Amount(0, 72, min_open=True), default=12, show_default=True)
@input_options
def simulate(
    recipe: str,
    slip: Sequence[str],
    points: Sequence[str],
    hours: float,
    inputs: Path | None,
    cache: Path | None,
) -> None:
    """Print one earthquake's waveforms, in metres, as CSV.

    Needs the [build] extra.

    \b
    Example:
      dartwatch simulate world --slip ki026a=26.31,ki026b=21.27 --point 21418=148.69,38.71 --hours 2
    """
    slips, places = _slips(slip), _points(points)
    runner = open_runner("simulate", inputs, cache, None)
    from dartwatch.simulation import waveforms
    from dartwatch.simulation.recipe import load_recipe
    from dartwatch.simulation.resolved import ResolvedRecipe

    waves = waveforms.simulate(
        ResolvedRecipe(load_recipe(recipe), runner), slips, places, round(60 * hours)
    )
    show_csv([["minute", *map(as_cell, places)]])
    show_csv(
        [minute, *(f"{round(h, 7) + 0.0:.7f}" for h in row)]
        for minute, row in enumerate(waves.T.tolist())
    )
