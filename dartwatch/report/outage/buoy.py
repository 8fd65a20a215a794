"""One buoy, for its page and for `check --buoy`: its state, and who relies on it."""

from dataclasses import dataclass
from functools import cached_property

from dartwatch.assessment.difference import SiteChange, changed_sites, with_flipped
from dartwatch.assessment.result import Report
from dartwatch.assessment.verdict import Verdict
from dartwatch.geo import position
from dartwatch.observation.model import BuoyState, State
from dartwatch.report import phrases
from dartwatch.report.layout.closing import key_to_terms
from dartwatch.report.layout.model import Cells, Chapter, Document, Listing, Styled
from dartwatch.report.links import Links
from dartwatch.timestamps import stamp

_ROWS = 10  # in a terminal
_TERMS = "Red", "Yellow", "Mostly a gap", "Error ratio"


@dataclass(frozen=True, eq=False)
class Reliance:
    """What would change if a buoy that is down were repaired, or if any other failed."""

    report: Report
    buoy: BuoyState

    @property
    def event(self) -> str:
        """`repair` or `failure`."""
        return "repair" if self.buoy.state is State.DOWN else "failure"

    @cached_property
    def after(self) -> Verdict:
        """The verdict after that."""
        return with_flipped(self.report.assessment, self.buoy.id)

    @cached_property
    def coasts(self) -> list[SiteChange]:
        """The coasts that it would change, the most changed first."""
        return changed_sites(self.report.assessment, self.after)


def buoy_document(reliance: Reliance, links: Links) -> Document:
    """Return a buoy's state and why, and then the coasts that rely on it."""
    report, network, state = reliance.report, reliance.report.network, reliance.buoy
    real = (report.before or report).buoys[state.id]
    why = f"Without the what-if it is {real.shown}: {real.reason}" if real != state else real.reason
    answer = [phrases.sentence(why), _consequence(reliance) if report.sighted else ""]
    answer += ["It is in event mode, which is no tsunami warning." if real.event_mode else ""]
    answer += [phrases.repair_sentence(real, report.observation.time), state.buoy.note]
    return Document(
        title=f"{state.buoy.title}: {'supposed ' if real != state else ''}{state.shown}",
        answer=[line for line in answer if line],
        premises=[" · ".join(filter(None, _facts(report, real))), phrases.filter_note(report)],
        chapters=[_coasts(reliance, links)] if report.sighted else [],
        table=network.table,
        what_if=report.observation.what_if,
        terms=key_to_terms(network.rule, *_TERMS, network.measure.name.capitalize()),
    )


def _facts(report: Report, state: BuoyState) -> list[str]:
    seen, buoy = report.observation, state.buoy
    listed = "reporting" if state.flag else "not reporting"
    return [
        buoy.owner and f"Owner: {buoy.owner}",
        "" if buoy.lon is None or buoy.lat is None else f"Mooring: {position(buoy.lon, buoy.lat)}",
        f"Last good reading: {stamp(state.since) if state.since else 'none seen'}",
        state.feed and f"Seen through {seen.feed_title(state.feed)}",
        "" if state.flag is None else f"{seen.listed_by}'s list: {listed}",
        report.observation.origin,
        f"As of {stamp(seen.time)}",
    ]


def _consequence(reliance: Reliance) -> str:
    report, measure = reliance.report, reliance.report.network.measure
    turning = phrases.turning(report, reliance.coasts) or "change no coast's colour"
    said = f"Its {reliance.event} would {turning}."
    figures = measure.change(report.assessment, reliance.after, " to ")
    if figures == measure.show(report.assessment):
        return said
    over = "these" if report.is_filtered else "all"
    return f"{said} Over {over} coasts, the {measure.name} would go from {figures}."


def _coasts(reliance: Reliance, links: Links) -> Chapter:
    measure = reliance.report.network.measure
    rows: list[Cells] = [
        [
            Styled(was.name, links.site(was.site)),
            *(Styled(phrases.site_label(site), state=site.shown) for site in (was, to)),
            " → ".join(dict.fromkeys(phrases.times(site.ratio) for site in (was, to))),
            measure.change(was, to),
            was.not_modelled,
        ]
        for was, to in ((change.before, change.after) for change in reliance.coasts)
    ]
    header = "Coast", "Now", "After", "Error ratio", measure.name.capitalize(), "Note"
    title = f"Coasts that its {reliance.event} would change"
    return Chapter(title, [Listing(header, rows, most=_ROWS)])
