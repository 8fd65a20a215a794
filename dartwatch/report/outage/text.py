"""`check` in a terminal: one screen for a whole network, or for a few coasts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from dartwatch.assessment.difference import changed_sites
from dartwatch.assessment.measures import Scored
from dartwatch.assessment.priorities import Loss
from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear, coasts_at_stake, relied_on
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import State
from dartwatch.report import phrases
from dartwatch.report.outage.remarks import buoy_notes, feed_remarks, not_modelled
from dartwatch.report.outage.watch_text import watch_lines
from dartwatch.report.terminal import (
    WIDTH,
    badge,
    columns,
    heading,
    paragraph,
    without_empty_columns,
)
from dartwatch.timestamps import stamp

_DETAILED_UP_TO = 3  # coasts
_ROWS = 5
_ROOM_FOR_TRENCH = 96  # a narrower terminal leaves out that column
_NO_TSUNAMI = "This is about buoys, not about a tsunami."
_COAST_HEADER = (
    *("", "Coast", "Tsunami\nfrom", "First\nmeasured", "Normally", "Error\nratio"),
    *("Buoys\ndown", "If one more\nbuoy fails"),
)


def render_text(report: Report, width: int = WIDTH, all_watches: bool = False) -> str:
    """Return the screen. A few coasts are each told in full, and more as a table."""
    sites = [site for site in report.assessment.sites if all_watches or not site.minor]
    in_full = all_watches or len(sites) <= _DETAILED_UP_TO
    lines = list(_opening(report, width, with_worst=not in_full))
    if report.sighted and report.before:
        lines += _difference(report, report.before, width)
    if report.sighted and in_full:
        for site in sorted(sites, key=lambda site: site.urgency, reverse=True):
            lines += _coast(report, site, width, is_alone=len(sites) == 1)
            lines += watch_lines(report, site, width) if all_watches else ()
        lines += _repairs(report, width, None)
    elif report.sighted:
        most = None if report.is_filtered else _ROWS
        lines += [*_coasts(report, width, most), *_repairs(report, width, most)]
        lines += [*_losses(report, width), *_owners(report, width)]
    lines += _buoys(report, width, with_reasons=in_full, with_down=all_watches or len(sites) > 1)
    return "\n".join([*lines, *_closing(report, width, in_full, all_watches)])


def _opening(report: Report, width: int, with_worst: bool) -> Iterator[str]:
    seen, shown = report.observation, phrases.overall(report)
    top = phrases.blindness(report) or phrases.counts(report)
    first, *rest = paragraph(top, width - len(shown) - 2)
    yield from [f"{badge(shown)}  {first}", *rest]
    when = f"{seen.origin or 'As of'}{':' * bool(seen.origin)} {stamp(seen.time)}."
    yield from paragraph(f"{when} {_NO_TSUNAMI} {phrases.filter_note(report)}", width, hang="")
    if seen.what_if:
        yield from paragraph(f"WHAT IF, not the real state: {seen.what_if}", width)
    if report.sighted and (with_worst or report.assessment.owner):
        for text in filter(None, [phrases.worst_coast(report), phrases.total_cost(report)]):
            yield from ["", *paragraph(text, width, hang="")]


def _difference(report: Report, before: Report, width: int) -> Iterator[str]:
    changes, measure = changed_sites(before.assessment, report.assessment), report.network.measure
    if len(report.sites) == 1:
        sites = before.assessment.sites[0], report.assessment.sites[0]
        yield from paragraph(f"Before and after: {phrases.site_change(measure, *sites)}.", width)
        return
    rows = [[c.after.name, phrases.site_change(measure, c.before, c.after)] for c in changes]
    yield from heading("Before and after")
    yield from paragraph(phrases.difference(report, before, len(changes)), width, "  ")
    yield from columns(rows[:_ROWS], width)


def _coast(report: Report, site: SiteStatus, width: int, is_alone: bool) -> Iterator[str]:
    """Yield why a coast has its colour, what would help it, and what would hurt it next."""
    parts = {
        "Why": [phrases.why(site), phrases.overall_cost(report, site), *phrases.site_notes(site)],
        "What would hurt next": [phrases.what_next(site) or "No single failure would."],
        "What would help": [phrases.what_helps(report, site)],
    }
    if not is_alone:
        yield from heading(f"{phrases.site_title(site)}: {phrases.site_label(site)}")
    for title, texts in parts.items():
        if is_alone and any(texts):
            yield from heading(title)
        yield from paragraph(" ".join(filter(None, texts)), width, "  ", hang="")


def _coasts(report: Report, width: int, most: int | None) -> Iterator[str]:
    owner, network = report.assessment.owner, report.network
    hurt = phrases.owners_coasts(report) if owner else coasts_at_stake(report)
    rows = [
        [
            badge(site.shown),
            site.name,
            phrases.zone_cell(site.late) if width >= _ROOM_FOR_TRENCH else "",
            *phrases.now_and_usual(site.late),
            phrases.times(site.ratio),
            " ".join(site.late.causes if site.late else ()),
            phrases.next_in_brief(site),
        ]
        for site in hurt[:most]
    ]
    if rows:
        yield from heading(f"Coasts most affected ({len(rows)} of {len(hurt)})")
        yield from columns(without_empty_columns([_COAST_HEADER, *rows]), width)
        key = f"The ratio is for all earthquakes, {network.rule.ratio_over}."
        if network.has_times:
            key = f"The minutes are for the earthquake that matters most. {key}"
        key = f"The order is by colour, then by {network.measure.meaning}. {key}"
        if any("*" in row[-1] for row in rows):
            key += " Minutes with a * are for a different earthquake."
        yield from paragraph(key, width, "  ", hang="")
    for note in not_modelled(report.assessment.sites if report.is_filtered else hurt[:most]):
        yield from paragraph(note, width, "  ", hang="")


def _repairs(report: Report, width: int, most: int | None) -> Iterator[str]:
    repairs, measure = report.assessment.repairs, report.network.measure
    befores: Sequence[Scored] = [report.assessment, *repairs]
    rows = [
        [
            f"feed of {len(repair.buoys)}" if repair.feed else repair.buoy,
            report.buoys[repair.buoy].buoy.owner,
            phrases.time_down(report, repair.buoy),
            measure.change(before, repair),
            phrases.coasts(report, repair.helps) if len(report.sites) > 1 else "",
        ]
        for before, repair in zip(befores, repairs[:most], strict=False)
    ]
    if not rows:
        return
    some = f" ({len(rows)} of {len(repairs)} that would help)" * (len(rows) < len(repairs))
    yield from heading(f"Repair first, in order{some}")
    header = ["Buoy", "Owner", "Fault", measure.name.capitalize(), "Helps most"]
    yield from columns(without_empty_columns([header, *rows]), width)


def _losses(report: Report, width: int) -> Iterator[str]:
    verdict, measure = report.assessment, report.network.measure
    buoys = report.network.owned_by(verdict.owner) if verdict.owner else report.buoys
    rows = [
        [
            phrases.buoy_title(report.buoys[loss.buoy]),
            measure.change(verdict, loss),
            _turned(report, loss),
        ]
        for loss in [loss for loss in verdict.harmful_losses if loss.buoy in buoys][:_ROWS]
    ]
    if rows:
        header = ["If this buoy failed too", measure.name.capitalize(), "Coasts that would turn"]
        yield from heading("Next failures that would hurt most")
        yield from columns(without_empty_columns([header, *rows]), width)


def _turned(report: Report, loss: Loss) -> str:
    """Return `red: Yap and Guam; yellow: Naha`."""
    return "; ".join(
        f"{colour}: {phrases.coasts(report, (site for site, _ in coasts))}"
        for colour, coasts in groupby(loss.coasts, key=itemgetter(1))
    )


def _owners(report: Report, width: int) -> Iterator[str]:
    """Yield for a country the buoys whose repair or failure matters to it, whoever owns them."""
    verdict, groups = report.assessment, defaultdict(list)
    for state in relied_on(report, verdict.repairs, verdict.harmful_losses):
        groups[state.buoy.owner].append(
            state.id if state.shown is State.UP else f"{state.id} ({state.shown})"
        )
    if groups and report.network.settings.countries:
        yield from heading("Buoys that these coasts rely on")
        yield from columns(([owner, ", ".join(ids)] for owner, ids in groups.items()), width)


def _buoys(report: Report, width: int, with_reasons: bool, with_down: bool) -> Iterator[str]:
    """Yield the buoys that are not up, and what the feeds and the operator say of them."""
    seen, groups = report.observation, defaultdict(list)
    for buoy in buoys_that_bear(report) if report.sighted else ():
        if with_reasons and (buoy.shown is not State.UP or "; " in buoy.reason):
            if with_down or buoy.shown is not State.DOWN:
                groups[f"{buoy.shown}, {buoy.reason}"].append(buoy.id)
        elif buoy.shown is not State.UP:
            groups[", ".join(filter(None, [buoy.shown, buoy.fault]))].append(buoy.id)
        if not with_reasons and buoy.flag not in (None, buoy.working) and not buoy.forced:
            groups[f"{seen.listed_by}'s list disagrees"].append(buoy.id)
    notes = [*feed_remarks(seen), *phrases.remarks(report), *buoy_notes(report)]
    if groups or notes:
        yield from heading("Buoys" if groups else "Notes")
        yield from columns(([label, " ".join(ids)] for label, ids in sorted(groups.items())), width)
    for note in notes:
        yield from paragraph(note, width, "  ")


def _closing(report: Report, width: int, in_full: bool, all_watches: bool) -> Iterator[str]:
    more = "For each trench, add --all-watches." if in_full else "For one coast, add --site NAME."
    texts = [
        phrases.RATIO_KEY,
        phrases.provenance(report.network.table),
        "" if all_watches else more,
    ]
    yield ""
    yield from paragraph(" ".join(texts if report.sighted else texts[1:2]), width, hang="")
