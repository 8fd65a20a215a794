"""A plan as a document."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dartwatch.assessment.coverage import WITHIN_MIN, Coverage
from dartwatch.planning.coasts import BeforeAfter
from dartwatch.planning.comparison import SourceChange, WatchComparison
from dartwatch.planning.plan import Plan
from dartwatch.report import phrases
from dartwatch.report.coverage.document import WAVE_TIMES
from dartwatch.report.layout.closing import notes_chapter
from dartwatch.report.layout.model import Chapter, Document, Listing, Remark
from dartwatch.report.plan import effects, searches
from dartwatch.report.plan.map import plan_map
from dartwatch.report.plan.premises import start_sentences
from dartwatch.table.model import Buoy
from dartwatch.table.names import source_places

_MOST_WATCHES, _WATCHES_ON_PAPER = 6, 15


def plan_document(plan: Plan) -> Document:
    """Return the answer, what a search chose, and the coasts and watches that change."""
    network, effect = plan.comparison.network, plan.comparison.effect
    steps = {f"With {step.buoy.id}": step.effect for step in plan.additions}
    is_only_additions = len(plan.changes.describe()) == len(steps)
    shares = effects.coverage_chapter(effect, steps if is_only_additions else {})
    chapters = [Chapter("", [plan_map(plan)]), *searches.chapters(plan)]
    if has_buoys := bool(plan.comparison.buoys.before):
        chapters += [_overall(plan), shares, effects.coasts_chapter(effect), _watches(plan)]
        premises, answer = start_sentences(plan.start), _answer(plan)
    else:
        chapters.append(shares)
        premises, answer = ["The network has no buoy yet.", WAVE_TIMES], _first_buoys(plan)
    sites = (coast.site for coast in effects.notable(effect.coasts))
    kept = plan.spared.kept if plan.spared else ()
    return Document(
        _title(plan),
        [sentence for sentence in (searches.choice(plan), *answer) if sentence],
        [*premises, searches.selection(plan)],
        [*chapters, notes_chapter(sites, [*_noted(plan), *kept])],
        network.table,
        what_if=plan.start.what_if if plan.start else "",
        terms=effects.terms(network.rule, effect if has_buoys else None, "Watch"),
    )


def _title(plan: Plan) -> str:
    suggested = [step.buoy.id for step in plan.additions]
    placed = {buoy: at for buoy, at in plan.changes.add_at.items() if buoy not in suggested}
    changes = replace(plan.changes, retire=(), add_at=placed).describe()
    if retired := plan.changes.retire:
        changes.append(f"retire {phrases.buoys(retired, most=len(retired))}")
    if plan.findings:
        changes.append(
            f"add {phrases.count(len(suggested), 'buoy')}" if suggested else "no new buoy"
        )
    return f"Plan: {'; '.join(changes)}"


def _noted(plan: Plan) -> list[Buoy]:
    """Return the buoys that are retired or moved, but are there for what the table lacks."""
    buoys = plan.comparison.buoys
    return [buoy for buoy in buoys.before if buoy.note and buoy not in buoys.after]


def _answer(plan: Plan) -> Iterator[str]:
    """Yield what the changes do in the starting state, and in the long run."""
    if not plan.changes.describe():
        return
    effect = plan.comparison.effect
    is_full = not (plan.start and plan.start.down)
    yield effects.effect_sentence(effect, ", with every other buoy working" * is_full)
    if effect.measure.is_known:
        usual = effects.would_be(effect.measure, plan.comparison.usual)
        gained = " Below zero, time is gained." * ((plan.comparison.usual.after.time_lost or 0) < 0)
        more = searches.rivals(plan) or gained
        yield f"In the long run, with the usual share of buoys down, {usual}.{more}"
    if noted := [buoy.id for buoy in _noted(plan)]:
        yield (
            f"These figures miss part of the cost of losing {phrases.buoys(noted, len(noted))}. "
            "See what dartwatch does not model."
        )
    elif effect.coverage and not (plan.findings or plan.spared):
        yield _coverage_sentence(effect.coverage)


def _first_buoys(plan: Plan) -> Iterator[str]:
    if coverage := plan.comparison.effect.coverage:
        yield _coverage_sentence(coverage)
        if math.isfinite(mean := coverage.after.shares("at_sea").mean_min):
            yield f"On average, the wave would reach a sensor at sea after {phrases.minutes(mean)}."


def _coverage_sentence(coverage: BeforeAfter[Coverage]) -> str:
    """Return the largest change in the sources that are measured within a limit, if any."""
    total = len(coverage.after.sources)
    was, now = (
        {limit: round(total * part) for limit, part in each.shares("at_sea").sources.items()}
        for each in (coverage.before, coverage.after)
    )
    limit = max(WITHIN_MIN, key=lambda limit: abs(now[limit] - was[limit]))
    if now[limit] == was[limit]:
        return ""
    return (
        f"A tsunami would be measured at sea within {limit} min from {now[limit]} of the {total} "
        f"stretches of trench, instead of {was[limit] or 'none'}."
    )


def _overall(plan: Plan) -> Chapter:
    comparison, effect = plan.comparison, plan.comparison.effect
    measure, failures = effect.measure, vars(comparison.worst_failure).values()
    cases = {
        "In the starting state": map(measure.show, vars(effect.score).values()),
        "With the usual share of buoys down": map(measure.show, vars(comparison.usual).values()),
        "After the worst next failure": (
            f"{measure.show(own.score)} (buoy {own.buoy})" if own else "" for own in failures
        ),
    }
    rows = [[case, *figures] for case, figures in cases.items() if measure.is_known]
    gained = (effect.score.after.time_lost or 0) < 0
    remark = Remark("Time lost below zero is time gained on today's full network." * gained)
    listing = Listing((effects.label(effect), "Before", "After"), rows)
    return Chapter("All coasts together", [listing, remark])


def _watches(plan: Plan) -> Chapter:
    """Return the leading watches that change, the largest change to a coast's threat first."""
    changed = [w for w in plan.comparison.watches if w.scope.leads and not w.unchanged]
    rows = [
        [
            watch.scope.title,
            f"{mean.before:.2f}× → {mean.after:.2f}×" if (mean := watch.mean_ratio) else "",
            " ".join(_facts(watch)),
        ]
        for watch in sorted(changed, key=_shift, reverse=True)[:_WATCHES_ON_PAPER]
    ]
    remark = Remark("Every ratio is against today's full network, so one under 1 is a gain.")
    header, rest = ("Watch", "Mean ratio", "Forecast errors"), "--format html lists more."
    listing = Listing(header, rows, most=_MOST_WATCHES, rest=rest)
    return Chapter("The trenches and coasts that change most", [remark, listing])


def _shift(watch: WatchComparison) -> tuple[float, float]:
    mean, share = watch.mean_ratio, watch.scope.threat_share or 1
    return abs(math.log(mean.after / mean.before)) * share if mean else 0, share


def _facts(watch: WatchComparison) -> Iterator[str]:
    total = phrases.count(watch.scope.cells.stop - watch.scope.cells.start, "source")
    for way, changes in (("Smaller", watch.improved), ("Larger", watch.worsened)):
        if changes:
            most = phrases.times(max(map(_size, changes)))
            yield f"{way} at {len(changes)} of {total}, by up to {most}."
            twofold = [change.source for change in changes if _size(change) >= 2]
            where = source_places(twofold or [change.source for change in changes], codes=True)
            yield f"{'By 2× or more' if twofold else 'Where'}: {where}."
    for way, gaps in (("closed", watch.gaps_closed), ("opened", watch.gaps_opened)):
        if gaps:
            yield f"Gaps {way}: {source_places(gaps, codes=True)}."
    was, now = watch.worst_failure.before, watch.worst_failure.after
    if was and now and was != now:
        ratios = f"{phrases.times(now.ratio)} instead of {phrases.times(was.ratio)}"
        yield f"The worst next failure, of buoy {now.buoy}, would give up to {ratios}."
    elif was and not now:
        yield "No single failure would raise them any more."


def _size(change: SourceChange) -> float:
    return max(change.factor, 1 / change.factor)
