"""What a build can take from a table that exists already.

A source's numbers at a buoy and a site depend on nothing else that a table holds. So whatever two
recipes describe alike has the same numbers in both, and needs no simulation.
"""

from collections import ChainMap
from dataclasses import replace

from dartwatch.errors import DartwatchError
from dartwatch.simulation.ocean import SCHEME
from dartwatch.simulation.recipe import AmbientFile, Recipe, recipe_of
from dartwatch.simulation.resolved import ResolvedRecipe, point_of
from dartwatch.simulation.sources import group_of
from dartwatch.simulation.traces import traced_faults
from dartwatch.table.model import Table


def reusable(base: Table, resolved: ResolvedRecipe) -> Table | None:
    """Return the part of `base` that a recipe describes alike, or None if there is none."""
    try:
        earlier = recipe_of(base)
    except DartwatchError:
        return None
    if _other_simulation(base, resolved) or _model(earlier) != _model(resolved.recipe):
        return None
    same = base.select(
        source=_same_sources(base, earlier, resolved), buoy=_same_buoys(base, earlier, resolved)
    )
    # A site is the same if its point is, whatever it is called.
    rows = {point_of(site): row for row, site in enumerate(base.sites)}
    sites = tuple(site for site in resolved.sites if point_of(site) in rows)
    return replace(same.take(site=[rows[point_of(site)] for site in sites]), sites=sites)


def check_extendable(table: Table, resolved: ResolvedRecipe) -> None:
    """Refuse to set new numbers beside a table's, unless they are simulated in the same way."""
    if difference := _other_simulation(table, resolved):
        raise DartwatchError(
            f"the table {table.name} was built with {difference}, so a new position cannot be "
            "compared with its buoys; build it again with `dartwatch table build`"
        )


def _other_simulation(table: Table, resolved: ResolvedRecipe) -> str:
    if table.provenance.scheme != SCHEME:
        return "another version of the simulation"
    if not set(resolved.model_checksums) <= set(table.provenance.inputs.splitlines()):
        return "other bathymetry or unit sources than today's files hold"
    return ""


def _model(recipe: Recipe) -> object:
    return recipe.trials, recipe.bathymetry.model_dump(exclude={"path", "sha256", "url"})


def _same_sources(base: Table, earlier: Recipe, resolved: ResolvedRecipe) -> set[str]:
    """Return the sources whose shape and basin are unchanged."""
    recipe = resolved.recipe
    basins = {s.id: recipe.basins[recipe.basin_of(s.zone)] for s in resolved.sources}
    traced_then, traced_now = (
        dict(ChainMap(*zones.values())) for zones in (traced_faults(earlier), resolved.traced)
    )
    return {
        source.id
        for source in base.sources
        if source.zone in earlier.zones
        and group_of(source.id, traced_then) == group_of(source.id, traced_now)
        and basins.get(source.id) == earlier.basins[earlier.basin_of(source.zone)]
    }


def _same_buoys(base: Table, earlier: Recipe, resolved: ResolvedRecipe) -> set[str]:
    """Return the buoys whose position and noise are unchanged."""
    points = {buoy.id: point_of(buoy) for buoy in resolved.buoys}
    changed_files = set(resolved.checksums().splitlines()) - set(base.provenance.inputs.split("\n"))
    changed_names = {line.split(" ", 1)[1] for line in changed_files}

    def same_noise(buoy: str) -> bool:
        noise = resolved.recipe.noise_of(buoy)
        rewritten = isinstance(noise, AmbientFile) and noise.path.name in changed_names
        return buoy in earlier.buoys and earlier.noise_of(buoy) == noise and not rewritten

    return {b.id for b in base.buoys if points.get(b.id) == point_of(b) and same_noise(b.id)}
