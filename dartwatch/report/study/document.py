"""The leave-out study as a document."""

from collections.abc import Iterable, Mapping, Sequence

from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown
from dartwatch.assessment.study import (
    DETAILED_UP_TO,
    WORST_CASES,
    Case,
    CoastCase,
    CoastFinding,
    Finding,
    Study,
)
from dartwatch.observation.model import Observation
from dartwatch.report import phrases
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Plate, Remark, Styled
from dartwatch.report.plan.premises import start_sentences
from dartwatch.report.study.answer import answer
from dartwatch.table.names import source_label

Groups = Sequence[Sequence[Finding]]  # each watch's findings, from one loss up

MOST_WATCHES = 20
_NAMED = 14  # buoys whose loss changes nothing
_SHARES = "“Red 2” is the share of all the ways to lose 2 buoys that end in red, and so on."
_TERMS = "Source", "Watch", "Threat", "First measured", "Red", "Yellow", "Error ratio", "RMSE"


def study_document(
    study: Study, start: Observation | None, groups: Groups, plates: Sequence[Plate]
) -> Document:
    """Return the coasts and the watches, then the worst cases and the figures of the first few."""
    network, table = study.start.network, study.start.network.table
    premises = [*start_sentences(start, "down"), phrases.selection_note(table, network.settings)]
    premises += [
        f"The table has no {name}, so RMSE is not drawn against it."
        for name in ("site_height", "buoy_height")
        if plates and name not in table.arrays
    ]
    sites, detailed = [finding.site for finding in study.coasts], groups[:DETAILED_UP_TO]
    named = {buoy for singles, *_ in detailed for case in singles.harmful for buoy in case.lost}
    chapters = [
        _coasts(study),
        *(_worst_for_coast(network, finding) for finding in study.coasts[:DETAILED_UP_TO]),
        _watches(study, groups),
        *map(_worst_for_watch, detailed),
        notes_chapter(sites, (buoy for buoy in network.buoys if buoy.id in named)),
        *(Chapter(plate.title, [plate]) for plate in plates),
    ]
    where = phrases.series((site.name for site in sites), 3) if len(sites) <= 3 else ""
    return Document(
        title=f"What buoy failures would cost {where or phrases.count(len(sites), 'coast')}",
        answer=answer(study),
        premises=premises,
        chapters=chapters,
        table=table,
        what_if=start.what_if if start else "",
        terms=key_to_terms(network.rule, *_TERMS, network.measure.name.capitalize()),
    )


def _coasts(study: Study) -> Chapter:
    network, rows = study.start.network, list[Cells]()
    for finding in study.coasts:
        worst = next(iter(finding.worst[0]), None)
        loss = f"{worst.lost[0]}: {network.measure.show(worst.score)}" if worst else "none"
        before = _colour(network, finding, finding.before)
        rows.append([finding.site.name, before, *_shares(finding.shares), loss.removesuffix(": ")])
    header = "Coast", "Before", *_share_headings(study), "Worst loss"
    remark = f"{_SHARES} The worst loss is one buoy, with the {network.measure.name} after it."
    if any(network.mostly_gap[network.columns]):
        remark += " A gap is a coast for which even the full network is mostly too late."
    return Chapter("Coasts", [Remark(remark), Listing(header, rows, range(2, len(header) - 1))])


def _worst_for_coast(network: Network, finding: CoastFinding) -> Chapter:
    """Return the losses of each size that cost a coast most, from whichever zones."""
    measure = network.measure
    rows: list[Cells] = [
        [
            " ".join(case.lost),
            _colour(network, finding, case),
            measure.show(case.score),
            phrases.times(case.ratio),
        ]
        for cases in finding.worst
        for case in cases
    ]
    listing = Listing(("Buoys lost", "Colour", measure.name.capitalize(), "Error ratio"), rows)
    return Chapter(f"{finding.site.name}: the losses that cost most", [listing])


def _watches(study: Study, groups: Groups) -> Chapter:
    rows = []
    for group in groups:
        worst = next(iter(group[0].harmful), None)
        loss = f"{worst.lost[0]}: {phrases.times(worst.ratio)}" if worst else "none"
        rows.append([group[0].scope.title, *_shares(f.shares for f in group), loss])
    header = "Watch", *_share_headings(study), "Worst loss"
    remark = "A watch is one coast and one trench. Its worst loss comes with its largest ratio."
    if len(groups) > DETAILED_UP_TO:
        remark += f" These are the most fragile, and the first {DETAILED_UP_TO} follow in detail."
        remark += " The CSV has every watch."
    return Chapter("Watches", [Remark(remark), Listing(header, rows, range(1, len(header) - 1))])


def _worst_for_watch(group: Sequence[Finding]) -> Chapter:
    """Return every harmful single loss, and the worst few pairs and triples.

    A case that would be printed just like one with fewer of its buoys is left out.
    """
    singles, *larger = group
    shown = {singles.before.lost: _case_cells(singles.before)}
    for case in (*singles.harmful, *(c for f in larger for c in f.harmful[:WORST_CASES])):
        cells = _case_cells(case)
        if cells not in (own for lost, own in shown.items() if {*lost} < {*case.lost}):
            shown[case.lost] = cells
    rows = [[" ".join(lost) or "before", *cells] for lost, cells in shown.items()]
    header = "Buoys lost", "Watch", "Longest delay", "Largest ratio", "Source of that ratio"
    idle = [case.lost[0] for case in singles.cases if case.lost not in shown]
    which = phrases.series(idle, _NAMED, "or") if len(idle) <= _NAMED else "any other buoy"
    remark = Remark(f"Losing {which} alone changes none of these figures." if idle else "")
    return Chapter(f"{singles.scope.title}: the worst cases", [Listing(header, rows), remark])


def _colour(network: Network, finding: CoastFinding, case: CoastCase) -> str | Styled:
    shown = Shown.of(case.status, not network.can_be_green[network.site_column[finding.site.id]])
    return "gap" if shown is Shown.GAP else Styled(shown, state=shown)


def _case_cells(case: Case) -> Cells:
    later = "" if case.delay_min is None else phrases.how_much_later(case.delay_min)
    where = source_label(case.source) if case.source else ""
    return Styled(case.status, state=case.status), later, phrases.times(case.ratio), where


def _share_headings(study: Study) -> list[str]:
    return [f"{name} {losses.size}" for losses in study.losses[1:] for name in ("Yellow", "Red")]


def _shares(by_size: Iterable[Mapping[Status, float]]) -> list[str]:
    return [phrases.percent(own[c]) for own in by_size for c in (Status.YELLOW, Status.RED)]
