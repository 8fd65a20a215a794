"""Searching a basin for the best places for new buoys.

The solver runs forward from the zone's unit sources, so more positions cost it nothing. Three sets
of random draws keep luck out: a small one screens all positions, a second chooses among the best
few, and the table's own scores the winners.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.network import Layout, Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Settings
from dartwatch.errors import DartwatchError
from dartwatch.planning.aims import Goal, PlannedArea
from dartwatch.planning.coasts import BeforeAfter
from dartwatch.planning.positions import source_distance_km, spread_positions
from dartwatch.planning.search import Findings, Search, Suggestion
from dartwatch.planning.usual import losses_by_zone
from dartwatch.simulation.ambient import noise_level_m
from dartwatch.simulation.build import run_sources
from dartwatch.simulation.recipe import recipe_of
from dartwatch.simulation.resolved import ResolvedRecipe, point_of
from dartwatch.simulation.reuse import check_extendable
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import CENTRAL
from dartwatch.simulation.travel import point_cells, source_cells, travel_times
from dartwatch.simulation.waveforms import forward
from dartwatch.table.model import ARRAYS, Buoy, Table

SCREENING_DRAWS = 400
SHORTLIST = 12
_MOST_ZONES = 3  # that are picked; the solver runs for each of their unit sources


def zone_settings(table: Table, settings: Settings, down: frozenset[str]) -> Settings:
    """Return settings that name the zones of a search, which lie in one basin.

    If none are named and the table has several basins, they are those that cost the coasts most.
    """
    basin_of = recipe_of(table).basin_of
    zones = table.find_zones(settings.zones) or [zone.id for zone in table.zones]
    if len(set(map(basin_of, zones))) == 1:
        return replace(settings, zones=zones)
    if settings.zones:
        raise DartwatchError("--suggest searches one ocean at a time; name trenches of only one")
    losses = losses_by_zone(Outage(Network(table, settings, Layout.of(table, settings)), down))
    worst, *others = sorted(losses or zones, key=lambda zone: -losses[zone])
    others = [z for z in others if basin_of(z) == basin_of(worst) and losses[z] > losses[worst] / 4]
    return replace(settings, zones=[worst, *others][:_MOST_ZONES])


def suggest(
    tables: BeforeAfter[Table],
    settings: Settings,
    down: Collection[str],
    search: Search,
    ids: Sequence[str],
    runner: Runner,
) -> tuple[Findings, Table]:
    """Return the best places, and the later table with buoys there, named by `ids`.

    The settings are `zone_settings`, and the new buoys have numbers only for what those name.
    The search ends early once a further buoy would gain next to nothing.
    """
    today, table = tables.before, tables.after
    if "seismic_rmse" not in table.arrays:
        raise DartwatchError("--suggest needs a table that was built with the seismic baseline")
    network = Network(today, settings, Layout.of(today, settings))
    part = PlannedArea(network)
    errors = part.errors()
    search, in_time = _with_aim(search, part, network)
    survey, aim = _Survey(part.table, settings.zones, search, runner), in_time or errors
    working = part.of(table).select(buoy={b.id for b in table.buoys if not b.candidate} - {*down})

    def gains(offers: Table, goal: Goal = aim) -> Floats:
        return goal.of_offers(working, offers, backup=search.aim == "backup")

    screened = survey.table_of(range(len(survey.points)), "Screening", 1, SCREENING_DRAWS)
    at_first = gains(screened, errors), gains(screened) if in_time else None
    suggestions, taken = [], set[int]()
    for name in ids:
        shortlist = [i for i in np.argsort(-gains(screened)).tolist() if i not in taken][:SHORTLIST]
        winner = shortlist[gains(survey.table_of(shortlist, "Shortlist", 2)).argmax()]
        scored, point = survey.table_of([winner], "Winner", 0), survey.points[winner]
        if gains(scored)[0] < aim.least:
            break
        depth = float(survey.basin.grid.depth_m[survey.basin.grid.nearest(*point)])
        away = float(source_distance_km(survey.basin, *map(np.array, point)))
        factors = float(gains(scored, errors)[0]), float(gains(screened, errors)[winner])
        suggestions.append(Suggestion(name, point, depth, away, *factors))
        taken.add(winner)
        working = working.with_buoys_of(scored)
        table = table.with_buoys_of(part.widened(scored, Buoy(name, "", "", *point)))
    return Findings(search, tuple(suggestions), tuple(survey.points), *at_first), table


def _with_aim(search: Search, part: PlannedArea, today: Network) -> tuple[Search, Goal | None]:
    """Return the search with its aim settled, and that aim's goal if it is one of time."""
    has_buoys, by_time = bool(today.buoys), today.time_lost.is_known
    aim = search.aim or ("time" if by_time else "accuracy" if has_buoys else "reading")
    if aim == "time" and not by_time:
        raise DartwatchError(
            "--aim time needs a network with buoys, and a table with rates and times; "
            "--aim reading finds the soonest first reading for any table"
        )
    if aim == "backup" and not has_buoys:
        raise DartwatchError("--aim backup needs a network with buoys")
    if aim == "reading":
        return replace(search, aim=aim), part.first_reading()
    return replace(search, aim=aim), part.time_lost() if by_time and aim != "accuracy" else None


class _Survey:
    """The waveforms at every position, and the RMSEs that any of them would give."""

    def __init__(self, table: Table, zones: Sequence[str], search: Search, runner: Runner) -> None:
        recipe = recipe_of(table)
        basin = recipe.basin_of(zones[0])
        only = {
            "zones": {z: recipe.zones[z] for z in zones},
            "basins": {basin: recipe.basins[basin]},
        }
        resolved = ResolvedRecipe(recipe.model_copy(update=only), runner)
        check_extendable(table, resolved)
        self.basin = resolved.basins[0]
        self.points = spread_positions(self.basin, search)
        self._table, self._trials, self._runner = table, recipe.trials, runner
        if dry := [site.id for site in table.sites if not self.basin.reaches(point_of(site))]:
            raise DartwatchError(f"no wave from {zones[0]} reaches {dry[0]}")
        grid, receivers = self.basin.grid, [*self.points, *map(point_of, table.sites)]
        self._waves = forward(self.basin, receivers, runner)
        areas = [source_cells(grid, self.basin.groups[s.id][CENTRAL]) for s in table.sources]
        ends = [point_cells(grid, point) for point in receivers]
        self._earliest = np.array(list(travel_times(self.basin, areas, ends, runner)))

    def table_of(self, chosen: Sequence[int], label: str, seed_step: int, draws: int = 0) -> Table:
        """Return a table with buoys at the chosen positions, from trials with another seed."""
        trials = self._trials.model_copy(
            update={"seed": self._trials.seed + seed_step, "draws": draws or self._trials.draws}
        )
        rows = [*chosen, *range(len(self.points), len(self.points) + len(self._table.sites))]
        names = [source.id for source in self._table.sources]
        waves = (
            np.stack([self._waves[fault][rows] for fault in self.basin.groups[name]], axis=1)
            for name in names
        )
        earliest, noises = self._earliest[:, rows], [noise_level_m("")] * len(chosen)
        arrays = run_sources(label, names, waves, earliest, noises, trials, self._runner)
        buoys = tuple(Buoy(f"at-{i}", "", "", *self.points[i]) for i in chosen)
        # What does not depend on the buoys stays the table's own, so that all are judged alike.
        own = {n: array for n, array in self._table.arrays.items() if "buoy" not in ARRAYS[n][0]}
        return replace(self._table, buoys=buoys, arrays=arrays | own)
