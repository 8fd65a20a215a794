"""What a change does, overall and for the coasts, in words and rows. Plans and cruises share it."""

import math
from collections.abc import Iterable, Mapping

from dartwatch.assessment.measures import Measure, Scored
from dartwatch.assessment.rule import Rule
from dartwatch.planning.coasts import BeforeAfter, CoastChange, Effect
from dartwatch.report import phrases
from dartwatch.report.coverage.document import share_blocks, share_cells
from dartwatch.report.layout.closing import key_to_terms
from dartwatch.report.layout.model import Chapter, Listing, Remark

_MOST_COASTS = 12


def label(effect: Effect) -> str:
    """Return the name of the figure that a search lowers, for a heading."""
    return effect.measure.name.capitalize()


def figures(effect: Effect) -> str:
    """Return that figure before and after, as in `8.1% → 7.2%`."""
    return effect.measure.change(effect.score.before, effect.score.after)


def would_be(measure: Measure, score: BeforeAfter[Scored]) -> str:
    """Return `the time lost would be 7.2% instead of 8.1%`."""
    return (
        f"the {measure.name} would be {measure.change(score.after, score.before, ' instead of ')}"
    )


def effect_sentence(effect: Effect, condition: str = "") -> str:
    """Return the overall change and who gains or pays most, for a reader new to the terms."""
    change, coasts = effect.score.each(effect.measure.of), notable(effect.coasts)
    if change is None:
        return "This table lacks the errors of a forecast with no buoy, so it gives no mean ratios."
    is_gain = change.after < change.before
    alike = [c for c in coasts if _moves(effect.measure, c) and (c.weight < 0) == is_gain]
    names = [coast.site.name for coast in sorted(alike, key=lambda c: -abs(c.weight))[:3]]
    said = [f"On average{condition}, {effect.measure.effect(change.before, change.after)}."]
    if names:
        said.append(f"{phrases.series(names)} would {'gain' if is_gain else 'lose'} most.")
    if turned := sum(coast.turns for coast in coasts):
        said.append(f"The colour of {phrases.count(turned, 'coast')} would change.")
    return " ".join(said)


def coverage_chapter(effect: Effect, steps: Mapping[str, Effect] | None = None) -> Chapter:
    """Return the shares measured at sea before, and after each of the `steps` or of the whole."""
    if effect.coverage is None:
        return Chapter("", [])
    each = {"Before": effect.coverage.before}
    for name, step in (steps or {"After": effect}).items():
        each |= {name: step.coverage.after} if step.coverage else {}
    rows = [[name, *share_cells(coverage.shares("at_sea"))] for name, coverage in each.items()]
    return Chapter("How soon a tsunami is measured at sea", share_blocks("", rows, each["Before"]))


def terms(rule: Rule, compared: Effect | None, *more: str) -> dict[str, str]:
    """Return the key to a plan or a cruise. A network with no buoy has nothing `compared`."""
    used = ["Source", "Threat", "First measured", "At sea"]
    if compared:
        used += [label(compared), "Error ratio", "Red", "Yellow", "Mostly a gap", *more]
    return key_to_terms(rule, *used)


def notable(coasts: Iterable[CoastChange]) -> list[CoastChange]:
    """Return the coasts whose change shows in the printed figures."""
    return [coast for coast in coasts if coast.notable]


def coasts_in_brief(effect: Effect) -> str:
    """Return `Kodiak (red → green), Hilo and 4 more`."""
    names = (c.site.name + f" ({_colours(c)})" * c.turns for c in notable(effect.coasts))
    return phrases.series(names) or "none by enough to show"


def coasts_chapter(effect: Effect) -> Chapter:
    """Return the coasts that change, those that change most first."""
    header = "Coast", "Colour", label(effect), "Error ratio", "First measured"
    rows = [
        [
            coast.site.name + f" ({phrases.MOSTLY_GAP})" * coast.score.after.mostly_gap,
            _colours(coast),
            effect.measure.change(coast.score.before, coast.score.after),
            _ratios(coast.score.before.ratio, coast.score.after.ratio),
            _delay(coast),
        ]
        for coast in notable(effect.coasts)
    ]
    remark = Remark("The minutes are for the one earthquake that matters most in this change.")
    return Chapter("Coasts, before and after", [remark, Listing(header, rows, most=_MOST_COASTS)])


def _moves(measure: Measure, coast: CoastChange) -> bool:
    return measure.show(coast.score.before) != measure.show(coast.score.after)


def _colours(coast: CoastChange) -> str:
    return " → ".join(dict.fromkeys([coast.shown.before, coast.shown.after]))


def _ratios(*ratios: float) -> str:
    return " → ".join(dict.fromkeys("∞" if math.isinf(own) else f"{own:.2f}×" for own in ratios))


def _delay(coast: CoastChange) -> str:
    """Return `45 min sooner, from off Adak`."""
    delay = coast.delay
    if delay is None or abs(delay.minutes) < 1:
        return ""
    if math.isinf(delay.minutes):
        change = "never" if delay.minutes > 0 else "measured at all"
    else:
        change = (
            f"{phrases.minutes(abs(delay.minutes))} {'later' if delay.minutes > 0 else 'sooner'}"
        )
    return f"{change}, from {delay.source.place or delay.source.id}"
