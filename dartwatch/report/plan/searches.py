"""What a plan's search chose, in words and rows: places for new buoys, or buoys to retire."""

import math
from collections.abc import Iterator

from dartwatch.geo import east_of, position
from dartwatch.planning.coasts import BuoyStep
from dartwatch.planning.plan import Plan
from dartwatch.planning.retiring import Spared
from dartwatch.planning.search import Findings
from dartwatch.report import phrases
from dartwatch.report.layout.model import Chapter, Listing, Remark
from dartwatch.report.plan import effects
from dartwatch.report.plan.premises import owner_name

_AIMS = {
    "time": "the most warning time",
    "reading": "the soonest first reading",
    "accuracy": "the smallest forecast error",
    "backup": "a backup to the buoys that are there",
}


def choice(plan: Plan) -> str:
    """Return the sentence on what the search chose. It is empty without a search."""
    if spared := plan.spared:
        table, buoys = plan.comparison.network.table, phrases.buoys(spared.ids, len(spared.ids))
        whose = f" of {owner_name(table, spared.owner)}" if spared.owner else ""
        among = f"{phrases.count(spared.choices, 'working buoy')}{whose}"
        return f"Retiring {buoys} does least harm, among the {among} that were considered."
    if not (findings := plan.findings):
        return ""
    places = [position(*suggestion.point) for suggestion in findings.suggestions]
    if not places:
        return f"None of {len(findings.points)} positions gains enough to be worth a new buoy."
    what = "places for new tsunami buoys are" if places[1:] else "place for a new tsunami buoy is"
    fewer = " A further one would gain next to nothing." * (len(places) < findings.search.count)
    aim = _AIMS[findings.search.aim or ""]
    return f"For {aim}, the best {what} {phrases.series(places, most=6)}.{fewer}"


def rivals(plan: Plan) -> str:
    """Return a further sentence on what retiring other buoys would cost in the long run."""
    if not (spared := plan.spared):
        return ""
    typical, worst = (
        plan.comparison.effect.measure.show(c.usual) for c in (spared.typical, spared.worst)
    )
    others = phrases.count(len(spared.ids), "typical buoy")
    return f" It would be {typical} without {others}, and {worst} with the worst choice."


def selection(plan: Plan) -> str:
    """Return whose threat the figures cover, and which trenches a search picked for itself."""
    table, searched = plan.comparison.network.table, plan.comparison.network.settings
    if plan.settings.zones or len(searched.zones) in (0, len(table.zones)):
        return phrases.selection_note(table, plan.settings)
    why = "The search picked the trenches where outages cost the coasts most."
    return f"{why} {phrases.selection_note(table, searched)}"


def chapters(plan: Plan) -> Iterator[Chapter]:
    """Yield the search's results."""
    if plan.findings:
        yield _suggestions(plan, plan.findings)
    if plan.spared:
        yield _other_choices(plan, plan.spared)
        yield _retirements(plan.spared)


def _suggestions(plan: Plan, findings: Findings) -> Chapter:
    has_buoys, aim = bool(plan.comparison.buoys.before), findings.search.aim
    header = ["Buoy", "Position", "LON,LAT", "Depth", "From sources"]
    header += ["Time lost", "Mean time to a reading", "Error falls by"]
    rows = [
        [
            place.id,
            position(*place.point),
            f"{east_of(-180, place.point[0]):g},{place.point[1]:g}",
            f"{place.depth_m:,.0f} m",
            f"{place.distance_km:,.0f} km",
            effects.figures(step.effect) if aim == "time" else "",
            _mean_times(step) if aim == "reading" else "",
            f"{place.gain:.2f}×" if has_buoys else "",
        ]
        for place, step in zip(findings.suggestions, plan.additions, strict=True)
    ]
    remark = Remark(
        "Each buoy's gain is on top of those above it. The search knows nothing of slopes, "
        "currents, fishing or borders, so a position needs a survey."
    )
    return Chapter(f"The best of {len(findings.points)} positions", [remark, Listing(header, rows)])


def _mean_times(step: BuoyStep) -> str:
    both = step.effect.coverage
    means = [each.shares("at_sea").mean_min for each in (both.before, both.after)] if both else []
    return " → ".join(f"{mean:.1f} min" if math.isfinite(mean) else "never" for mean in means)


def _other_choices(plan: Plan, spared: Spared) -> Chapter:
    effect, usual, number = plan.comparison.effect, plan.comparison.usual, len(spared.ids)
    choices = {
        "None": (effect.score.before, usual.before, ""),
        f"The least needed {number}": (effect.score.after, usual.after, ", ".join(spared.ids)),
        f"A typical {number}": (spared.typical.score, spared.typical.usual, "chosen at random"),
        f"The worst {number}": (
            spared.worst.score,
            spared.worst.usual,
            ", ".join(spared.worst.buoys),
        ),
    }
    show = effect.measure.show
    rows = [[name, show(now), show(later), ids] for name, (now, later, ids) in choices.items()]
    header = "Retired", f"{effects.label(effect)} at the start", "In the long run", "Buoys"
    remark = Remark(
        f"It is {'' if spared.proven else 'not '}proven that no other choice does less harm at the "
        "start. A still worse choice may exist. A buoy can be in both sets, since a backup matters "
        "only once its neighbours are gone."
    )
    return Chapter("It matters which buoys are retired", [Listing(header, rows, (1, 2)), remark])


def _retirements(spared: Spared) -> Chapter:
    rows = [
        [step.buoy.title, effects.figures(step.effect), effects.coasts_in_brief(step.effect)]
        for step in spared.steps
    ]
    header = "Buoy", effects.label(spared.steps[0].effect), "Coasts that lose"
    remark = "Each buoy's harm is on top of those above it."
    if kept := [buoy.id for buoy in spared.kept]:
        remark += f" The search left out {phrases.buoys(kept, len(kept))}, as explained below."
    return Chapter("What the loss of each would do", [Listing(header, rows), Remark(remark)])
