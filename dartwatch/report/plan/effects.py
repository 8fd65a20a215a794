"""What a change does, overall and for the coasts, in words and rows. Plans and cruises share it."""

import math
from collections.abc import Iterable, Mapping

from dartwatch.assessment.coverage import WITHIN_MIN, Coverage
from dartwatch.assessment.rule import Rule
from dartwatch.planning.coasts import BeforeAfter, CoastChange, Effect
from dartwatch.report import phrases
from dartwatch.report.coverage.document import share_blocks, share_cells
from dartwatch.report.layout.closing import key_to_terms
from dartwatch.report.layout.model import Chapter, Listing, Remark

_MOST_COASTS = 12
_AT_SEA = {"At sea": "At a working buoy or a cabled sensor. Tide gauges often read sooner."}


def label(effect: Effect) -> str:
    """Return the name of the figure that a search lowers, for a heading."""
    return effect.measure.name.capitalize()


def figures(effect: Effect) -> str:
    """Return that figure before and after, as in `8.1% → 7.2%`."""
    return effect.measure.change(effect.score.before, effect.score.after)


def mean_change(change: BeforeAfter[float] | None) -> str:
    """Return `1.420 → 1.210 (−14.8%)`."""
    if change is None:
        return ""
    return f"{change.before:.3f} → {change.after:.3f} ({phrases.gain(change.before, change.after)})"


def effect_sentence(effect: Effect) -> str:
    """Return the overall change and who gains or pays most, for a reader new to the terms."""
    change, coasts = effect.score.each(effect.measure.of), notable(effect.coasts)
    if change is None:
        return "The table has no seismic_rmse_m, so there are no mean ratios."
    is_gain = change.after < change.before
    alike = [c for c in coasts if c.weight and (c.weight < 0) == is_gain]
    names = [coast.site.name for coast in sorted(alike, key=lambda c: -abs(c.weight))[:3]]
    what = effect.measure.effect(change.before, change.after)
    said = [f"On average, {what} ({effect.measure.name} {figures(effect)})."]
    if names:
        said.append(f"The {'gain' if is_gain else 'loss'} is largest for {phrases.series(names)}.")
    if turned := sum(coast.turns for coast in coasts):
        said.append(f"{phrases.count(turned, 'coast')} would change colour.")
    return " ".join(said)


def coverage_sentence(effect: Effect) -> str:
    """Return the largest change in the sources that are measured within a limit, if any."""
    if effect.coverage is None:
        return ""
    total = len(effect.coverage.after.sources)
    was, now = (
        {limit: round(total * part) for limit, part in each.shares("at_sea").sources.items()}
        for each in (effect.coverage.before, effect.coverage.after)
    )
    limit = max(WITHIN_MIN, key=lambda limit: abs(now[limit] - was[limit]))
    if now[limit] == was[limit]:
        return ""
    instead = f", instead of {was[limit]}" if was[limit] else ""
    return (
        f"A tsunami would be measured at sea within {limit} min for {now[limit]} of "
        f"{phrases.count(total, 'source')} along the trenches{instead}."
    )


def coverage_chapter(effect: Effect, steps: Mapping[str, Effect] | None = None) -> Chapter:
    """Return the shares measured at sea before, and after each of the `steps` or of the whole."""
    if effect.coverage is None:
        return Chapter("", [])
    each: dict[str, Coverage] = {"Before": effect.coverage.before}
    for name, step in (steps or {"After": effect}).items():
        each |= {name: step.coverage.after} if step.coverage else {}
    rows = [[name, *share_cells(coverage.shares("at_sea"))] for name, coverage in each.items()]
    return Chapter("The share measured at sea within", share_blocks("", rows, each["Before"]))


def terms(rule: Rule, compared: Effect | None, *more: str) -> dict[str, str]:
    """Return the key to a plan or a cruise. A network with no buoy has nothing `compared`."""
    used = ["Source", "Threat", "First measured"]
    if compared:
        used += [label(compared), "Error ratio", "Red", "Yellow", "Mostly a gap", *more]
    return key_to_terms(rule, *used) | _AT_SEA


def notable(coasts: Iterable[CoastChange]) -> list[CoastChange]:
    """Return the coasts whose change shows in the printed figures."""
    return [coast for coast in coasts if coast.notable]


def coasts_in_brief(effect: Effect, most: int = 3) -> str:
    """Return `Kodiak red → green, 21 min sooner off Kodiak; Hilo 2.0% → 1.1%; 4 more`."""
    shown, clauses = notable(effect.coasts), []
    for coast in shown[:most]:
        change = _figures(effect, coast) if coast.changes_time else f"ratio {_ratios(coast.ratio)}"
        delay = f", {_delay(coast)}" if _delay(coast) else ""
        clauses.append(f"{coast.site.name} {_colours(coast) if coast.turns else change}{delay}")
    if len(shown) > most:
        clauses.append(f"{len(shown) - most} more")
    return "; ".join(clauses) or "none by enough to show"


def coasts_chapter(effect: Effect) -> Chapter:
    """Return the coasts that change, those that change most first."""
    header = "Coast", "Colour", label(effect), "Error ratio", "First reading"
    rows = [
        [
            coast.site.name + f" ({phrases.MOSTLY_GAP})" * coast.mostly_gap,
            _colours(coast),
            _figures(effect, coast),
            _ratios(coast.ratio),
            _delay(coast),
        ]
        for coast in notable(effect.coasts)
    ]
    remark = Remark("The first reading is for the one earthquake that matters most in this change.")
    return Chapter("Coasts, before and after", [remark, Listing(header, rows, most=_MOST_COASTS)])


def _figures(effect: Effect, coast: CoastChange) -> str:
    return effect.measure.change(coast.score.before, coast.score.after)


def _colours(coast: CoastChange) -> str:
    return " → ".join(dict.fromkeys([coast.shown.before, coast.shown.after]))


def _ratios(ratio: BeforeAfter[float]) -> str:
    each = ("∞" if math.isinf(own) else f"{own:.2f}" for own in (ratio.before, ratio.after))
    return " → ".join(dict.fromkeys(each))


def _delay(coast: CoastChange) -> str:
    """Return `45 min sooner off Adak`."""
    delay = coast.delay
    if delay is None or abs(delay.minutes) < 1:
        return ""
    where = delay.source.place or f"at {delay.source.id}"
    if math.isinf(delay.minutes):
        return f"no reading left {where}" if delay.minutes > 0 else f"had no reading {where}"
    length, way = phrases.minutes(abs(delay.minutes)), "later" if delay.minutes > 0 else "sooner"
    return f"{length} {way} {where}"
