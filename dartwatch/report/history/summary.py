"""The quarterly report as a document."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dartwatch.assessment.coverage import WITHIN_MIN
from dartwatch.assessment.network import Network
from dartwatch.assessment.rule import Rule
from dartwatch.history.availability import GOAL, LEAST_DAYS, LEAST_SHARE, Tally
from dartwatch.history.costs import Costs, Range
from dartwatch.history.directory import Directory
from dartwatch.history.quarters import quarter_around, quarter_name
from dartwatch.history.spans import REMOVED, UNOBSERVED, Key
from dartwatch.history.summary import Summary
from dartwatch.report.history import words
from dartwatch.report.history.answer import THE_GOAL, answer, premises
from dartwatch.report.history.timeline import timeline
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Remark, Styled
from dartwatch.report.phrases import MOSTLY_GAP, count, series

_MOST_ON_THE_PAGE = 5
_NO_OWNER = "Owner not known"
_VERDICTS = {True: "met", False: "missed", None: "not judged"}
_TONES = {True: "green", False: "red", None: "unknown"}
_COLOURS = "red", "yellow", "green", "unknown", UNOBSERVED
_TERMS = "Source", "Watch", "Threat", "Time lost", "Red", "Yellow", "Error ratio", "Mostly a gap"


def summary_document(
    summary: Summary, network: Network | None, whose: str, with_watches: bool
) -> Document:
    """Return one page of findings, then timelines, then the tables behind them.

    `whose` names the part of the network that was asked for, if it is not the whole.
    """
    watches, directory = summary.watches if with_watches else [], summary.directory
    chapters = [
        _owners(summary),
        _outages(summary),
        _red_coasts(summary),
        *([_costs(summary.costs)] if summary.costs else []),
        Chapter("", [Remark(caution) for caution in _cautions(summary)]),
        *_timelines(summary, watches),
        _buoys(summary),
        _colours("Coast", summary.sites, directory),
        _colours("Watch", watches, directory),
        _notes(summary, network),
        Chapter("How this is counted", _METHOD),
    ]
    rule, rules = None, summary.past.rules
    if network:  # the key is to the colours at the period's end
        colour_by: Any = rules[-1].state if rules else network.settings.colour_by
        rule = Rule.of(network.table, replace(network.settings, colour_by=colour_by))
    return Document(
        title=_title(summary, whose),
        answer=answer(summary),
        premises=premises(summary),
        chapters=chapters,
        table=network.table if network else None,
        tone=_TONES[summary.network.meets_goal],
        terms=key_to_terms(rule, *_TERMS),
    )


def _title(summary: Summary, whose: str) -> str:
    past, title = summary.past, f"DART availability: {whose or 'the whole network'}"
    start, end = quarter_around(past.start)
    if past.start != start or past.end > end:
        return title
    return f"{title}, {quarter_name(start)}{'' if past.end == end else ' in part'}"


def _owners(summary: Summary) -> Chapter:
    rows: list[Cells] = [
        [
            fleet.subject or _NO_OWNER,
            str(len(fleet.buoys)),
            words.availability(fleet),
            words.percent(fleet.share_known),
            *(str(fleet.count(verdict)) for verdict in _VERDICTS),
            _VERDICTS[fleet.meets_goal],
            Styled("", state=_TONES[fleet.meets_goal], bar=(fleet.availability or 0, GOAL))
            if fleet.is_quotable
            else "",
        ]
        for fleet in summary.owners
    ]
    counts = "Buoys that met it", "Missed it", "Not judged"
    header = "Owner", "Buoys", "Availability", "Time on record", *counts, "Overall", ""
    return Chapter(f"Each owner against {THE_GOAL}", [Listing(header, rows, range(1, 7))])


def _outages(summary: Summary) -> Chapter:
    rows = []
    for outage in summary.outages[:_MOST_ON_THE_PAGE]:
        began, ended, back, last = outage.began, outage.ended, "still down", ""
        if ended:
            back = "removed" if ended.state == REMOVED else f"{ended.time:%Y-%m-%d}"
        elif outage.last_seen < summary.past.end:
            back, last = "not known", f"{outage.last_seen:%Y-%m-%d}"
        name, found = summary.directory.name("buoy", began.subject), f"{began.time:%Y-%m-%d}"
        cause = f"{began.detail} (imported)" if outage.imported else began.detail
        rows.append([name, f"{outage.days:.1f}", found, back, last, cause])
    remark = f"{count(len(summary.outages), 'outage')} in all."
    header = "Buoy", "Days", "Found down", "Back", "Last seen down", "Cause"
    return Chapter("The longest outages", [Listing(header, rows, [1]), Remark(remark)])


def _red_coasts(summary: Summary) -> Chapter:
    red, lost = summary.red_coasts, summary.costs.site_time_lost if summary.costs else {}
    directory = summary.directory
    stakes = {
        watch.subject: watch.days_in("red") * directory.leading.get(watch.subject, 0)
        for watch in summary.watches
    }
    rows = []
    for tally in red[:_MOST_ON_THE_PAGE]:
        site = tally.subject
        days = tally.days_in("red"), tally.days_in("yellow"), tally.days_not_known
        own = (watch for watch, stake in stakes.items() if stake and watch.startswith(f"{site}/"))
        chiefly = directory.name("watch", max(own, key=stakes.__getitem__, default=""))
        time_lost = f"{lost[site]:.1%}" if site in lost else ""
        rows.append([directory.name("site", site), *map(_days, days), time_lost, chiefly])
    remark = f"{len(red)} of {count(len(summary.sites), 'coast')} spent time in red."
    header = "Coast", "Days red", "Days yellow", "Days not known", "Time lost", "Worst watch"
    listing = Listing(header, rows, range(1, 5))
    return Chapter("The coasts that spent longest in red", [listing, Remark(remark)])


def _costs(costs: Costs) -> Chapter:
    means = {"With every buoy": costs.full_network, **costs.months}
    if len(costs.months) > 1:
        means["The whole period"] = costs.whole
    rows = []
    for name, mean in means.items():
        or_gauge = mean.at_sea_or_gauge[30] if mean.at_sea_or_gauge != mean.at_sea else ()
        shares = map(_range, [*mean.at_sea.values(), or_gauge])
        rows.append([name, f"{mean.days:.0f}", *shares, _range(mean.time_lost or (), 1)])
    limits = *(f"{limit} min" for limit in WITHIN_MIN), "30 min, with gauges"
    listing = Listing(("Period", "Days on record", *limits, "Time lost"), rows, range(1, 8))
    remark = "The share of all sources measured within each time. Tide gauges are assumed to work."
    if any(least < most for least, most in costs.whole.at_sea.values()):
        remark += " A range shows what the buoys in an unknown state may have done. The figures"
        remark += " for each coast count them as working."
    return Chapter("How soon a tsunami would have been measured at sea", [listing, Remark(remark)])


def _range(shares: Range, decimals: int = 0) -> str:
    ends = dict.fromkeys(f"{100 * share:.{decimals}f}" for share in shares)
    return f"{'–'.join(ends)}%" if ends else ""


def _notes(summary: Summary, network: Network | None) -> Chapter:
    judged = {tally.subject for tally in (*summary.network.buoys, *summary.sites)}
    sites, buoys = (network.table.sites, network.buoys) if network else ((), ())
    return notes_chapter((s for s in sites if s.id in judged), (b for b in buoys if b.id in judged))


def _cautions(summary: Summary) -> list[str]:
    cautions, directory, judged = [], summary.directory, {site.subject for site in summary.sites}
    if any(tally.days_imported for tally in (*summary.network.buoys, *summary.sites)):
        cautions.append(words.IMPORT_CAUTION)
    if gaps := [directory.name("site", s) for s in directory.gaps if s in judged]:
        cautions.append(
            "Even with every buoy working, none is close enough for most of the threat to "
            f"{series(sorted(gaps), 20)}. Few days in red do not mean good cover there."
        )
    return cautions


def _timelines(summary: Summary, watches: Sequence[Tally]) -> list[Chapter]:
    buoys: list[Key] = []
    owner_at_row, directory = {}, summary.directory
    for owner in summary.owners:
        owner_at_row[len(buoys)] = owner.subject or _NO_OWNER
        buoys += [("buoy", buoy.subject) for buoy in owner.buoys]
    coasts = [(tally.kind, tally.subject) for tally in (*summary.sites, *watches)]
    of_buoys = replace(timeline(summary.past, buoys, directory), headings=owner_at_row)
    return [
        Chapter("The buoys through the period", [of_buoys]),
        Chapter("The coasts through the period", [timeline(summary.past, coasts, directory)]),
    ]


def _buoys(summary: Summary) -> Chapter:
    rows = []
    for buoy in summary.network.buoys:
        days = *map(buoy.days_in, ("up", "late", "down")), buoy.days_not_known, buoy.days_imported
        verdict = words.availability(buoy), _VERDICTS[buoy.meets_goal]
        rows.append([summary.directory.name("buoy", buoy.subject), *map(_days, days), *verdict])
    header = "Buoy", "Up", "Late", "Down", "Not known", "Imported", "Availability", "Goal"
    return Chapter("Each buoy's days", [Listing(header, rows, range(1, 7))])


def _colours(noun: str, tallies: Sequence[Tally], directory: Directory) -> Chapter:
    rows = []
    for tally in tallies:
        days = {state: _days(tally.days_in(state)) for state in _COLOURS}
        name = directory.name(tally.kind, tally.subject)
        if directory.is_gap(tally.kind, tally.subject):
            name += f" ({MOSTLY_GAP})"
            # Earlier releases called such a coast green.
            days |= {"green": "gap", "unknown": _days(tally.days_in("green", "unknown"))}
        rows.append([name, *days.values(), _days(tally.days_imported)])
    header = noun, "Red", "Yellow", "Green", "Unknown", "Not observed", "Imported"
    return Chapter(f"Each {noun.lower()}'s days", [Listing(header, sorted(rows), range(1, 7))])


def _days(days: float) -> str:
    return f"{days:.1f}"


_METHOD = (
    "A buoy's availability is the time that it was up or late, as a share of the time that its "
    "state is known. Imported days are a part of the other days, and are not added to them.",
    f"A buoy is judged against {THE_GOAL} only if its state is known for {LEAST_DAYS} days, and "
    f"for {LEAST_SHARE:.0%} of the period. An owner, or the network, is judged only if the buoys "
    "that are not judged could not change the result.",
    f"An availability is printed only if it rests on a day, and on {LEAST_SHARE:.0%} of the "
    "period. An outage counts only the days in this period on which the buoy was known to be down.",
)
