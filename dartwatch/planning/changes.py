"""A table with buoys added, moved or retired."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

from dartwatch.assessment.settings import Settings
from dartwatch.assessment.timeliness import full_network
from dartwatch.errors import DartwatchError
from dartwatch.geo import position
from dartwatch.simulation import recipe as recipes
from dartwatch.table.model import Table

Point = tuple[float, float]
# Builds the columns of these buoys of a recipe.
Simulate = Callable[[recipes.Recipe, Collection[str]], Table]


@dataclass(frozen=True)
class BuoyChanges:
    """What is to be done to a network. Buoys are named by their IDs."""

    add: Sequence[str] = ()
    retire: Sequence[str] = ()
    add_at: Mapping[str, Point] = field(default_factory=dict)
    move: Mapping[str, Point] = field(default_factory=dict)

    def describe(self) -> list[str]:
        """Return each change, in a few words."""
        return [
            *(f"add {buoy}" for buoy in self.add),
            *(f"add {buoy} at {position(*point)}" for buoy, point in self.add_at.items()),
            *(f"move {buoy} to {position(*point)}" for buoy, point in self.move.items()),
            *(f"retire {buoy}" for buoy in self.retire),
        ]


def as_configured(table: Table, settings: Settings) -> tuple[Table, Settings]:
    """Return the table with the settings' retired and included buoys written in, and the rest."""
    members = {buoy.id for buoy in compress(table.buoys, full_network(table, settings))}
    return _with_members(table, members), replace(settings, retire=(), include=())


def changed(table: Table, changes: BuoyChanges, simulate: Simulate) -> Table:
    """Return the table after the changes.

    Only a new position calls `simulate`. A retired buoy stays in the table, as a candidate.
    """
    members = {buoy.id for buoy in table.buoys if not buoy.candidate}
    _check(table, members, changes)
    if placed := {**changes.add_at, **changes.move}:
        recipe = recipes.recipe_of(table)
        buoys = dict(recipe.buoys)
        for buoy, (lon, lat) in placed.items():
            old = buoys.get(buoy, recipes.BuoyEntry(lon=lon, lat=lat))
            buoys[buoy] = old.model_copy(update={"lon": lon, "lat": lat})
        recipe = recipe.model_copy(update={"buoys": buoys})
        table = table.with_buoys_of(simulate(recipe, placed.keys()))
        table = replace(table, provenance=replace(table.provenance, recipe=recipe.to_json()))
    return _with_members(table, members - set(changes.retire) | {*changes.add, *placed})


def _check(table: Table, members: set[str], changes: BuoyChanges) -> None:
    table.find_buoys([*changes.add, *changes.retire, *changes.move])
    named = Counter([*changes.add, *changes.retire, *changes.move, *changes.add_at])
    if twice := [buoy for buoy, times in named.items() if times > 1]:
        raise DartwatchError(f"buoy {twice[0]} is named in two changes")
    if present := members.intersection(changes.add):
        spares = ", ".join(b.id for b in table.buoys if b.candidate) or "none"
        raise DartwatchError(
            f"buoy {min(present)} is in the network already; the candidates are: {spares}"
        )
    if absent := set(changes.retire) - members:
        raise DartwatchError(f"buoy {min(absent)} is not in the network, so it cannot be retired")
    if taken := {b.id for b in table.buoys}.intersection(changes.add_at):
        raise DartwatchError(f"the table has a buoy {min(taken)} already; use --move")
    if members and members <= set(changes.retire) and not (changes.add or changes.add_at):
        raise DartwatchError("no buoy would be left in the network")


def _with_members(table: Table, members: Collection[str]) -> Table:
    provenance = table.provenance
    if provenance.recipe:
        recipe = recipes.recipe_of(table)
        specs = {
            i: b.model_copy(update={"candidate": i not in members}) for i, b in recipe.buoys.items()
        }
        provenance = replace(
            provenance, recipe=recipe.model_copy(update={"buoys": specs}).to_json()
        )
    buoys = tuple(replace(buoy, candidate=buoy.id not in members) for buoy in table.buoys)
    return replace(table, buoys=buoys, provenance=provenance)
