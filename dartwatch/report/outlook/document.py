"""An outlook as a document."""

from collections.abc import Iterator, Sequence
from datetime import date

from dartwatch.assessment.settings import Status
from dartwatch.observation.model import State
from dartwatch.reliability.chain import DRAWS, SAMPLING_ERROR
from dartwatch.reliability.outlook import BuoyChances, CoastChances, Outlook
from dartwatch.reliability.scenario import Scenario
from dartwatch.report import phrases
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Remark, Styled
from dartwatch.report.links import Links
from dartwatch.report.outlook.chart import marked_days, red_chart
from dartwatch.report.plan.premises import owner_name, start_sentences

_MOST_ROWS = 5
_LEAST_DAYS = 0.5  # in red; a buoy that accounts for fewer is not named
_ABOUT_BUOYS = (
    "Red means that buoy outages would seriously delay or weaken a coast's tsunami warning. "
    "This outlook is about buoys, and is no forecast of tsunamis."
)
_BY_ITSELF = Remark("Expected days, added up over all coasts. Each row is for that buoy alone.")
_METHOD = (
    f"The buoys fail and are repaired at random, in {DRAWS:,} simulations. Repairs "
    "follow the season where it is known. Chances are rounded, since their sampling error is up to "
    f"{100 * SAMPLING_ERROR:.1f} points. The likely range holds 8 in 10 simulations. Real failures "
    "come in groups, so the real number often lies outside it."
)


def outlook_document(outlook: Outlook, links: Links) -> Document:
    """Return the answer, the coasts at risk, the buoys behind that risk, and the method."""
    scenario, network, seen = outlook.scenario, outlook.report.network, outlook.report.observation
    coasts = sorted(outlook.coasts, key=lambda c: (-c.p_ever_red, -c.days_red))
    coasts = [coast for coast in coasts if not coast.site.minor]
    at_risk = [c for c in coasts if c.site.status is not Status.RED and c.p_ever_red][:_MOST_ROWS]
    others = [coast for coast in coasts if coast not in at_risk]
    named = {coast.site.site for coast in [*at_risk, *others][:_MOST_ROWS]}
    failures, repairs = _leading(outlook, State.UP, State.LATE), _leading(outlook, State.DOWN)
    chapters = [
        _coasts(outlook, "Chances of the coasts most likely to turn red", at_risk, links),
        _over_time(outlook),
        _buoys(outlook, failures, links, are_down=False),
        _buoys(outlook, repairs, links, are_down=True),
        _coasts(outlook, f"Chances of the {'other ' * bool(at_risk)}coasts", others, links),
        notes_chapter(site for site in network.table.sites if site.id in named),
        _method(scenario),
    ]
    title = f"Outlook: {phrases.count(scenario.days, 'day')} from {_day(scenario.start)}"
    return Document(
        f"{title} ({seen.origin})" if seen.origin else title,
        [*_answer(outlook, coasts, at_risk), _advice(failures, repairs)],
        [" ".join(filter(None, _premises(outlook))), _ABOUT_BUOYS],
        chapters,
        network.table,
        what_if=seen.what_if,
        terms=key_to_terms(network.rule, "Threat", "Red", "Yellow", "Error ratio", "Mostly a gap"),
    )


def chance(share: float) -> str:
    """Return a simulated chance to 5 points, or to 1 near either end, and never as a certainty."""
    if not 0.01 <= share <= 0.99:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{share:.0%}" if abs(share - 0.5) > 0.4 else f"{5 * round(20 * share)}%"


def coast_sentence(outlook: Outlook, coast: CoastChances) -> str:
    """Return the chance that a coast turns red, or if it is red, that it still is at the end."""
    name, until = coast.site.name, _day(outlook.scenario.until)
    if coast.site.status is Status.RED:
        return f"The chance that {name} is still red on {until} is {chance(coast.p_red)}."
    return f"The chance that outages turn {name} red by {until} is {chance(coast.p_ever_red)}."


def _answer(
    outlook: Outlook, coasts: Sequence[CoastChances], at_risk: Sequence[CoastChances]
) -> list[str]:
    if len(coasts) == 1:
        site = coasts[0].site
        now = f"{site.name} is {phrases.site_label(site)} now. {phrases.standing_gap(site)}"
        return [coast_sentence(outlook, coasts[0]), now]
    mean, low, high = outlook.red_coasts[-1]
    red = sum(coast.site.status is Status.RED for coast in coasts)
    sentences = [
        f"Expect about {_number(mean)} of {len(coasts)} coasts to be red on "
        f"{_day(outlook.scenario.until)}, against {red or 'none'} now. The likely range is "
        f"{low} to {high}."
    ]
    for first in at_risk[:1]:
        sentences.append(
            f"Of the coasts that are not red now, {first.site.name} is the most likely to turn "
            f"red by then, with a chance of {chance(first.p_ever_red)}."
        )
    return sentences


def _advice(failures: Sequence[BuoyChances], repairs: Sequence[BuoyChances]) -> str:
    sentences = [f"A failure of buoy {b.state.id} is the largest risk." for b in failures[:1]]
    sentences += [f"Repairing buoy {b.state.id} now would help most." for b in repairs[:1]]
    return " ".join(sentences)


def _premises(outlook: Outlook) -> Iterator[str]:
    scenario, seen = outlook.scenario, outlook.report.observation
    yield from start_sentences(seen, "a matter of chance, at the usual odds")
    if scenario.start != seen.time.date():
        yield f"The buoys are taken to be in those states on {_day(scenario.start)}."
    if due := [f"buoy {buoy} on {_day(day)}" for buoy, day in scenario.due]:
        yield f"Repairs are planned for {phrases.series(due, len(due))}."
    if scenario.no_repairs:
        yield f"No {'other ' * bool(due)}buoy is repaired."
    elif late := [b.id for b in seen.buoys if b.repair_due and b.id not in dict(scenario.due)]:
        yield f"The repair of {phrases.buoys(late)} is overdue, so its date is not used."
    yield from seen.notes
    for feed in seen.shared_outages:
        yield f"{phrases.shared_outage(feed)}. If their data feed failed, they may be back sooner."
    if owner := outlook.report.assessment.owner:
        yield f"Only the buoys of {owner_name(scenario.network.table, owner)} are ranked."
    yield phrases.selection_note(scenario.network.table, scenario.network.settings)


def _coasts(outlook: Outlook, title: str, coasts: Sequence[CoastChances], links: Links) -> Chapter:
    until = f"{outlook.scenario.until.day} {outlook.scenario.until:%b}"
    rows: list[Cells] = [
        [
            Styled(phrases.site_title(coast.site), links.site(coast.site.site)),
            Styled(phrases.site_label(coast.site), state=coast.site.shown),
            "" if coast.site.status is Status.RED else chance(coast.p_ever_red),
            chance(coast.p_red),
            _number(coast.days_red),
        ]
        for coast in coasts
    ]
    header = "Coast", "Now", "Red at least once", f"Red on {until}", "Expected days red"
    return Chapter(title, [Listing(header, rows, (2, 3, 4), most=_MOST_ROWS)])


def _over_time(outlook: Outlook) -> Chapter:
    if len(outlook.coasts) == 1:
        return Chapter("The chance of red over time", [red_chart(outlook)])
    marked = {day: outlook.red_coasts[day] for day in marked_days(outlook)}
    rows = [
        [_day(outlook.scenario.date_of(day)), _number(mean), f"{low} to {high}" * (low < high)]
        for day, (mean, low, high) in marked.items()
    ]
    listing = Listing(("Day", "Expected", "Likely range"), rows, (1, 2))
    return Chapter("The number of red coasts over time", [red_chart(outlook), listing])


def _leading(outlook: Outlook, *states: State) -> list[BuoyChances]:
    """Return the buoys in these states that account for most days in red; an owner's, if named."""
    network, owner = outlook.report.network, outlook.report.assessment.owner
    ids = network.owned_by(owner) if owner else outlook.report.buoys
    buoys = [b for b in outlook.buoys if b.state.id in ids and b.state.shown in states]
    buoys.sort(key=lambda buoy: -buoy.days_red)
    return [buoy for buoy in buoys[:_MOST_ROWS] if buoy.days_red >= _LEAST_DAYS]


def _buoys(outlook: Outlook, buoys: Sequence[BuoyChances], links: Links, are_down: bool) -> Chapter:
    rows: list[Cells] = [
        [
            Styled(buoy.state.id, links.buoy(buoy.state.id)),
            buoy.state.buoy.owner,
            chance(1 - buoy.p_down if are_down else buoy.p_down),
            _number(buoy.days_red),
            phrases.series((site.name for site in buoy.sites), most=3),
        ]
        for buoy in buoys
    ]
    until = f"{outlook.scenario.until.day} {outlook.scenario.until:%b}"
    title, odds, days = "Failures that carry most risk", "Down on", "Red days caused"
    if are_down:
        title, odds, days = "Repairs that would help most", "Back anyway by", "Red days saved"
    header = "Buoy", "Owner", f"{odds} {until}", days, "Mostly for"
    return Chapter(title, [Listing(header, rows, (2, 3)), _BY_ITSELF])


def _method(scenario: Scenario) -> Chapter:
    rows = {
        (own.owner or "Other owners", _months(own.failures_per_year), _months(own.repairs_per_year))
        for own in scenario.fleets
    }
    header = "A buoy of", "Works, on average", "Then waits for repair"
    return Chapter("How this is worked out", [_METHOD, Listing(header, sorted(rows), (1, 2))])


def _months(per_year: float) -> str:
    return f"{_number(12 / per_year)} months" if per_year else "for ever"


def _number(mean: float) -> str:
    """Return a simulated mean to two figures at most: `0.4`, `17` or `130`."""
    rounded = round(mean, 1 if mean < 1 else 0)
    return f"{float(f'{rounded:.2g}'):,g}"


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
