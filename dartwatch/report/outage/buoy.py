"""One buoy, for its page and for `check --buoy`: its state, and who relies on it."""

from dataclasses import dataclass
from functools import cached_property

from dartwatch.assessment.difference import (
    SiteChange,
    WatchChange,
    changed_sites,
    changed_watches,
    with_flipped,
)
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
_TERMS = "Red", "Yellow", "Watch", "Ratio"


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

    @cached_property
    def watches(self) -> list[WatchChange]:
        """The main watches that it would change, the largest threat first."""
        return changed_watches(self.report.assessment, self.after)


def buoy_document(reliance: Reliance, links: Links) -> Document:
    """Its state and why, then who relies on it."""
    report, network, state = reliance.report, reliance.report.network, reliance.buoy
    real = (report.before or report).buoys[state.id]
    why = f"Without the what-if it is {real.shown}: {real.reason}" if real != state else real.reason
    answer = [phrases.sentence(why), _consequence(reliance) if report.sighted else ""]
    answer += ["It is in event mode, which is no tsunami warning." if real.event_mode else ""]
    return Document(
        title=f"{state.buoy.title}: {'supposed ' if real != state else ''}{state.shown}",
        answer=[line for line in (*answer, real.note, state.buoy.note) if line],
        premises=[" · ".join(filter(None, _facts(report, real))), phrases.filter_note(report)],
        chapters=_chapters(reliance, links) if report.sighted else [],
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
    report, now = reliance.report, reliance.report.assessment
    turned = [c.after for c in reliance.coasts if c.after.shown is not c.before.shown]
    turned.sort(key=lambda site: -site.status.rank)
    colours = phrases.new_colours(report, [(site.site, site.shown) for site in turned], 5)
    effects = [f"turn {colours}" if turned else "change no coast's colour"]
    measure = report.network.measure
    if (figures := measure.change(now, reliance.after, " to ")) != measure.show(now):
        effects.append(f"take the {measure.name} from {figures}")
    return f"Its {reliance.event} would {(', and ' if turned else ', but ').join(effects)}."


def _chapters(reliance: Reliance, links: Links) -> list[Chapter]:
    measure = reliance.report.network.measure
    coasts: list[Cells] = [
        [
            Styled(was.name, links.site(was.site)),
            *(Styled(phrases.site_label(site), state=site.shown) for site in (was, to)),
            measure.change(was, to),
            was.not_modelled,
        ]
        for was, to in ((change.before, change.after) for change in reliance.coasts)
    ]
    watches: list[Cells] = [
        [
            Styled(phrases.watch_title(was), links.watch(was.site, was.zone)),
            *(Styled(watch.status, state=watch.status) for watch in (was, to)),
            _step(phrases.delay(was), phrases.delay(to)),
            _step(*(f"{phrases.times(w.ratio)} {w.ratio_status}" for w in (was, to))),
        ]
        for was, to in ((change.before, change.after) for change in reliance.watches)
        if (was.delay_min, was.ratio) != (to.delay_min, to.ratio)
    ]
    label = measure.name.capitalize()
    return [
        Chapter(
            "Coasts that miss it" if reliance.event == "repair" else "Coasts that rely on it",
            [Listing(["Coast", "Now", "After", label, "Note"], coasts, most=_ROWS)],
        ),
        Chapter(
            f"Watches that its {reliance.event} would change",
            [Listing(["Watch", "Now", "After", "Longest delay", "Ratio"], watches, most=_ROWS)],
        ),
    ]


def _step(before: str, after: str) -> str:
    return before if before == after else f"{before} → {after}"
