"""A plan as a document."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dartwatch.geo import east_of, position
from dartwatch.planning.coasts import BuoyStep, Effect
from dartwatch.planning.comparison import (
    CostliestFailure,
    SourceChange,
    WatchComparison,
    WorstFailure,
)
from dartwatch.planning.plan import Plan
from dartwatch.planning.retiring import Spared
from dartwatch.planning.search import Findings
from dartwatch.report import phrases
from dartwatch.report.coverage.document import WAVE_TIMES
from dartwatch.report.layout.closing import notes_chapter
from dartwatch.report.layout.model import Chapter, Document, Listing, Remark
from dartwatch.report.plan import effects
from dartwatch.report.plan.map import plan_map
from dartwatch.report.plan.premises import start_sentences
from dartwatch.table.model import Buoy
from dartwatch.table.names import source_places

_MOST_WATCHES, _WATCHES_ON_PAPER = 6, 15
_FACTORS_UP_TO = 3  # watches; with more, each source's factor is left to JSON
_AIMS = {
    "time": "the most warning time",
    "reading": "the soonest first reading",
    "accuracy": "the smallest forecast error",
    "backup": "a backup to the buoys that are there",
}


def plan_document(plan: Plan) -> Document:
    """The answer, what a search chose, and the coasts and watches that change."""
    table, effect = plan.comparison.table, plan.comparison.effect
    steps = {f"With {step.buoy.id}": step.effect for step in plan.additions}
    is_only_additions = len(plan.changes.describe()) == len(steps)
    shares = effects.coverage_chapter(effect, steps if is_only_additions else {})
    chapters = [Chapter("", [plan_map(plan)])]
    if plan.findings:
        chapters.append(_suggestions(plan, plan.findings))
    if plan.spared:
        chapters.append(_spared(plan.spared))
    if has_buoys := bool(plan.comparison.buoys.before):
        chapters += [_overall(plan), shares, effects.coasts_chapter(effect), _watches(plan)]
        premises, answer = start_sentences(plan.start), _answer(plan)
    else:
        chapters.append(shares)
        premises, answer = (
            ["The network has no buoy yet.", WAVE_TIMES],
            _answer_for_first_buoys(plan),
        )
    sites = (coast.site for coast in effects.notable(effect.coasts))
    kept = plan.spared.kept if plan.spared else ()
    return Document(
        _title(plan),
        [sentence for sentence in answer if sentence][:3],
        [*premises, phrases.selection_note(table, plan.settings)],
        [*chapters, notes_chapter(sites, [*_noted(plan), *kept])],
        table,
        what_if=plan.start.what_if if plan.start else "",
        terms=effects.terms(plan.comparison.rule, effect if has_buoys else None, "Watch"),
    )


def _title(plan: Plan) -> str:
    suggested = [step.buoy.id for step in plan.additions]
    placed = {buoy: at for buoy, at in plan.changes.add_at.items() if buoy not in suggested}
    changes = replace(plan.changes, retire=(), add_at=placed).describe()
    if retired := plan.changes.retire:
        changes.append(f"retire {phrases.series(retired, most=len(retired))}")
    if plan.findings:
        changes.append(
            f"add {phrases.count(len(suggested), 'buoy')}" if suggested else "no new buoy"
        )
    return f"Plan: {'; '.join(changes)}"


def _noted(plan: Plan) -> list[Buoy]:
    """The buoys that are retired or moved, although they are there for what the table lacks."""
    buoys = plan.comparison.buoys
    return [buoy for buoy in buoys.before if buoy.note and buoy not in buoys.after]


def _answer(plan: Plan) -> Iterator[str]:
    """The sentences that apply, the most important first."""
    effect, findings = plan.comparison.effect, plan.findings
    if findings:
        yield _places(findings)
    if plan.spared:
        ids = plan.spared.ids
        yield (
            f"Of {phrases.count(plan.spared.choices, 'working tsunami buoy')}, retiring "
            f"{phrases.series(ids, most=len(ids))} costs least."
        )
    if not plan.changes.describe():
        return
    yield effects.effect_sentence(effect)
    if noted := [buoy.id for buoy in _noted(plan)]:
        there = phrases.are(noted, "there for a threat that the table lacks", most=len(noted))
        yield f"{there}, so these figures leave out part of the cost."
    if not (findings and findings.search.aim == "backup"):
        yield effects.coverage_sentence(effect)
    was, now = plan.comparison.worst_failure.before, plan.comparison.worst_failure.after
    if now:
        then, today = (_after_failure(effect, failure) for failure in (now, was))
        yield (
            f"After the worst failure of one more buoy, the {effect.measure.name} would be {then}. "
            + ("That is no change." if then == today else f"Today it would be {today}.")
        )


def _answer_for_first_buoys(plan: Plan) -> Iterator[str]:
    effect = plan.comparison.effect
    if plan.findings:
        yield _places(plan.findings)
    yield effects.coverage_sentence(effect)
    if effect.coverage and math.isfinite(mean := effect.coverage.after.shares("at_sea").mean_min):
        yield f"On average, the wave would reach a sensor at sea after {phrases.minutes(mean)}."


def _places(findings: Findings) -> str:
    places, aim = (
        [position(*s.point) for s in findings.suggestions],
        _AIMS[findings.search.aim or ""],
    )
    if not places:
        return f"None of {len(findings.points)} positions gains enough to be worth a new buoy."
    what = "places for new tsunami buoys are" if places[1:] else "place for a new tsunami buoy is"
    fewer = "; a further one would gain next to nothing" * (len(places) < findings.search.count)
    return f"For {aim}, the best {what} {phrases.series(places, most=6)}{fewer}."


def _after_failure(effect: Effect, failure: CostliestFailure | None) -> str:
    if failure is None:
        return "nothing to lose"
    return f"{effect.measure.show(failure.score)} without {failure.buoy}"


def _overall(plan: Plan) -> Chapter:
    effect, failure = plan.comparison.effect, plan.comparison.worst_failure
    worst = (_after_failure(effect, each) for each in (failure.before, failure.after))
    figures = {
        effects.label(effect): effects.figures(effect),
        "Mean ratio": effects.mean_change(effect.mean_ratio),
        f"{effects.label(effect)} after the worst single failure": " → ".join(worst),
    }
    gained = effect.time_lost and effect.time_lost.after < 0
    remark = Remark(
        "Time lost below zero is time gained on today's full network." if gained else ""
    )
    rows = [row for row in figures.items() if row[1] and effect.measure.is_known]
    return Chapter("Overall", [remark, Listing(("Figure", "Before → after"), rows)])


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


def _spared(spared: Spared) -> Chapter:
    proof = "proven" if spared.proven else "the best found, not proven"
    rows = [
        [step.buoy.title, effects.figures(step.effect), effects.coasts_in_brief(step.effect)]
        for step in spared.steps
    ]
    remark = Remark(
        "Each row follows those above it. A buoy that costs little today may be the backup for "
        "another: see the worst failures."
    )
    header = "Buoy", effects.label(spared.steps[0].effect), "Coasts that lose"
    ids = [buoy.id for buoy in spared.kept]
    kept = (
        f"{phrases.are(ids, 'not offered', len(ids))}: see what dartwatch does not model."
        * bool(ids)
    )
    title = f"Whose loss costs least ({proof}): {len(spared.steps)} of {spared.choices} buoys"
    return Chapter(title, [remark, Listing(header, rows), kept])


def _watches(plan: Plan) -> Chapter:
    """The leading watches that change, the largest change to a coast's threat first."""
    changed = [watch for watch in plan.comparison.watches if not watch.unchanged]
    leading = sorted((watch for watch in changed if watch.scope.leads), key=_shift, reverse=True)
    rows = [
        [
            watch.scope.title,
            f"{mean.before:.3f} → {mean.after:.3f}" if (mean := watch.mean_ratio) else "",
            " ".join(_facts(watch, with_factors=len(leading) <= _FACTORS_UP_TO)),
        ]
        for watch in leading[:_WATCHES_ON_PAPER]
    ]
    remark = "Every ratio is against the full network as it is, so one under 1 is a gain."
    if others := len(changed) - len(rows):
        remark += (
            f" {phrases.count(others, 'more watch')} can be seen with --zone or --format json."
        )
    header, rest = ("Watch", "Mean ratio", "Forecast errors"), "--format html lists more."
    listing = Listing(header, rows, most=_MOST_WATCHES, rest=rest)
    return Chapter("The watches that change most", [Remark(remark), listing])


def _shift(watch: WatchComparison) -> tuple[float, float]:
    mean, share = watch.mean_ratio, watch.scope.threat_share or 1
    return abs(math.log(mean.after / mean.before)) * share if mean else 0, share


def _facts(watch: WatchComparison, with_factors: bool) -> Iterator[str]:
    total = phrases.count(watch.scope.cells.stop - watch.scope.cells.start, "source")
    for label, changes in (("Smaller", watch.improved), ("Larger", watch.worsened)):
        if changes:
            most = phrases.times(max(map(_size, changes)))
            where = source_places([change.source for change in changes], codes=True)
            yield f"{label} at {len(changes)} of {total}, by up to {most}: {where}."
            if twofold := [change.source for change in changes if _size(change) >= 2]:
                yield f"Twofold or more: {source_places(twofold, codes=True)}."
    for label, gaps in (("closed", watch.gaps_closed), ("opened", watch.gaps_opened)):
        if gaps:
            yield f"Gaps {label}: {source_places(gaps, codes=True)}."
    was, now = watch.worst_failure.before, watch.worst_failure.after
    if was and was != now:
        yield f"Worst ratio if one more buoy fails: {_failure(was)} → {_failure(now)}."
    each = sorted((*watch.improved, *watch.worsened), key=lambda change: change.source.id)
    if with_factors and each:
        factors = (f"{c.source.id} {'÷' if c.factor > 1 else '×'}{_size(c):.2f}" for c in each)
        yield f"By source: {', '.join(factors)}."


def _size(change: SourceChange) -> float:
    return max(change.factor, 1 / change.factor)


def _failure(failure: WorstFailure | None) -> str:
    if failure is None:
        return "nothing to lose"
    return f"{phrases.times(failure.ratio)} without {failure.buoy}"
