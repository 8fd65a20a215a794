"""A plan from start to finish: apply the changes, search if asked, and compare."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import TYPE_CHECKING

from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Settings
from dartwatch.observation.model import Observation
from dartwatch.planning.changes import BuoyChanges, Point, as_configured, changed
from dartwatch.planning.coasts import BeforeAfter, BuoyStep, steps_from
from dartwatch.planning.comparison import Comparison, as_outages, compare, usual_outages_of
from dartwatch.planning.retiring import Spared, Sparing, spare
from dartwatch.planning.search import Findings, Search
from dartwatch.simulation.recipe import Recipe
from dartwatch.table.model import Table

if TYPE_CHECKING:
    from dartwatch.simulation.runner import Runner


@dataclass(frozen=True)
class Plan:
    """Changes, with those that a search chose, and what they would do.

    `start` is None for the full network. `table` has every change in it, if that was asked for.
    `additions` say what each suggested buoy gains, after those before it. `settings` name only
    what was asked for, and the comparison's also name the zones of a search.
    """

    changes: BuoyChanges
    settings: Settings
    start: Observation | None
    comparison: Comparison
    findings: Findings | None
    additions: tuple[BuoyStep, ...]
    spared: Spared | None
    table: Table | None


def fresh_ids(number: int, taken: Collection[str]) -> list[str]:
    """Return names for new buoys: `new-1` and so on."""
    names = (f"new-{n}" for n in count(1))
    return list(islice((name for name in names if name not in taken), number))


def make_plan(
    table: Table,
    settings: Settings,
    changes: BuoyChanges,
    search: Search | Sparing | None,
    open_runner: Callable[[], "Runner"],
    whole_table: bool = False,
    start: Observation | None = None,
) -> Plan:
    """Return the changes with their effects. Only a simulation calls `open_runner`."""

    def simulate(recipe: Recipe, buoys: Collection[str]) -> Table:
        runner = open_runner()
        from dartwatch.simulation.build import build_table

        return build_table(recipe, runner, buoys, base=table)

    before, settings = as_configured(table, settings)
    after = whole = changed(before, changes, simulate)
    lost = start.down if start else frozenset()
    down = BeforeAfter(lost, lost.difference(changes.move))  # a buoy that is moved is laid anew
    findings = spared = None
    places: dict[str, Point] = {}
    judged_by = settings
    if isinstance(search, Search):
        runner = open_runner()
        from dartwatch.planning.suggest import suggest, zone_settings

        judged_by = zone_settings(before, settings, lost)
        ids = fresh_ids(search.count, [buoy.id for buoy in after.buoys])
        findings, after = suggest(
            BeforeAfter(before, after), judged_by, down.after, search, ids, runner
        )
        places = {suggestion.id: suggestion.point for suggestion in findings.suggestions}
        changes = replace(changes, add_at={**changes.add_at, **places})
        if whole_table:
            whole = changed(whole, BuoyChanges(add_at=places), simulate)
    elif isinstance(search, Sparing):
        _, now = as_outages(before, after, settings, down)
        spared = spare(now, usual_outages_of(after, now.network), search)
        changes = replace(changes, retire=[*changes.retire, *spared.ids])
        after = whole = changed(after, BuoyChanges(retire=spared.ids), simulate)
    was, now = as_outages(before, after, judged_by, down)
    suggested = [buoy for buoy in now.network.buoys if buoy.id in places]
    return Plan(
        changes=changes,
        settings=settings,
        start=start,
        comparison=compare(before, after, was, now),
        findings=findings,
        additions=tuple(steps_from(Outage(now.network, now.down.union(places)), suggested)),
        spared=spared,
        table=whole if whole_table else None,
    )
