"""One coast in words: why it has its colour, what would help it, and what could come next."""

import math
from collections import Counter
from collections.abc import Iterable

from dartwatch.assessment.measures import Measure
from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import of_coast
from dartwatch.assessment.settings import Status
from dartwatch.assessment.sites import Shown, SiteStatus
from dartwatch.report.phrases.basic import buoys, country, percent, sentence, series, times
from dartwatch.report.phrases.source import (
    as_large,
    because,
    is_delayed,
    measured,
    now_and_usual,
    tsunami,
)

MOSTLY_GAP = "mostly a gap"
_UNCOVERED = "some have no buoy early enough for a forecast"


def site_title(site: SiteStatus) -> str:
    """Return `Manta, Ecuador`."""
    has_country = site.country and site.country not in site.name
    return f"{site.name}, {site.country}" if has_country else site.name


def site_label(site: SiteStatus) -> str:
    """Return a site's status in a word or three. One that is mostly a gap is never `green`."""
    return MOSTLY_GAP if site.shown is Shown.GAP else str(site.shown)


def site_tally(sites: Iterable[SiteStatus]) -> str:
    """Return `3 red, 9 green and 2 mostly a gap`, without the sites that are minor."""
    counts = Counter(site_label(site) for site in sites if not site.minor)
    labels = (*reversed(Status), MOSTLY_GAP)
    return series((f"{counts[label]} {label}" for label in labels if counts[label]), len(labels))


def why(site: SiteStatus, by: bool = False) -> str:
    """Return why a coast is shown as it is. With `by`, name the buoy that now reads first."""
    if site.is_hurt and site.late:
        others = [buoy for buoy in site.causes if buoy not in site.late.causes]
        more = f"Other earthquakes are affected by the loss of {buoys(others)}." if others else ""
        return " ".join(filter(None, [because(site.late, by), more, _doubt(site)]))
    if site.feared is not Status.GREEN:
        return _doubt(site) or f"No buoy is known to work, so {site.name} cannot be judged."
    if site.shown is Shown.GREEN:
        return f"Outages make little or no difference to {site.name}."
    if site.mostly_gap:
        return f"Outages make little or no difference to {site.name}. {standing_gap(site)}"
    return f"No buoy is early enough for the trenches that matter to {site.name}."


def _doubt(site: SiteStatus) -> str:
    if not site.doubts:
        return ""
    result = f"If {'they are' if site.doubts[1:] else 'it is'} down, {site.name} is {site.feared}."
    return f"The state of {buoys(site.doubts)} is unknown. {result}"


def standing_gap(site: SiteStatus) -> str:
    """Return a sentence on a coast that is mostly a gap. For any other it is empty."""
    if not (site.mostly_gap and site.threat):
        return ""
    share = percent(site.threat.gap)
    return f"Even with every buoy working, none is close enough for {share} of its threat."


def overall_cost(report: Report, site: SiteStatus) -> str:
    """Return a coast's ratio and time lost, which are about all its earthquakes, as sentences."""
    if site.late is None:
        return ""
    costs = []
    if site.late.is_late or site.late.ratio != site.ratio:  # or else `why` has given it
        size = f"{as_large(site.ratio)} {report.network.rule.ratio_over}"
        is_finite = math.isfinite(site.ratio)
        costs.append(f"the simulated forecast error is {size}" if is_finite else _UNCOVERED)
    if site.time_lost:
        costs.append(f"{site.time_lost:.1%} of the warning time is lost")
    there = " from there" * bool(report.network.settings.zones)
    over = f"Over all the earthquakes that threaten {site.name}{there}"
    return f"{over}, {', and '.join(costs)}." if costs else ""


def what_helps(report: Report, site: SiteStatus) -> str:
    """Return the repairs that together would turn a coast green. It is empty if none can."""
    jobs = of_coast(report, site.site).to_green if site.is_hurt else []
    if not jobs:
        return ""
    single = [job.buoys[0] for job in jobs if not job.feed]
    names = [buoys(single, most=len(single))] if single else []
    names += [f"the data feed of {job.feed}" for job in jobs if job.feed]
    result = "restore normal coverage" if site.mostly_gap else f"turn {site.name} green"
    return f"Repairing {series(names)} would {result}."


def what_next(site: SiteStatus, brief: bool = False) -> str:
    """Return what the worst next failure would do to a coast. It is empty if none would harm it.

    A `brief` one gives no minutes for another earthquake than that behind the coast's colour.
    """
    failure = site.next_failure
    if failure is None:
        return ""
    too = " too" * (site.late is not None)
    colour = (
        f"stays {site_label(site)}" if failure.status is site.status else f"turns {failure.status}"
    )
    said = f"If buoy {failure.buoy} fails{too}, {site.name} {colour}"
    before, after = times(site.ratio), times(failure.ratio)
    if before != after and math.isinf(failure.ratio):
        said += ", and for some earthquakes no buoy is early enough for a forecast"
    elif before != after:
        grows = f"from {before.removesuffix('×')} to {as_large(failure.ratio)}"
        said += f", and its simulated forecast error goes {grows}"
    late, now = failure.late, site.late if site.is_hurt else None
    if late is None or not is_delayed(late):
        return f"{said}."
    if now and late.source != now.source:
        what = f"{tsunami(late, with_place=True)} {measured(late)}"
        if brief:
            return "" if (failure.status, after) == (site.status, before) else f"{said}."
        return f"{said}. The worst case is then a different earthquake: {what}."
    if now and late.delay_min == now.delay_min:
        return f"{said}."
    return (
        f"{said}. {'The same tsunami' if now else sentence(tsunami(late))[:-1]} {measured(late)}."
    )


def next_in_brief(site: SiteStatus) -> str:
    """Return `56003 → red, 3 h 54 min, 44×`, without what stays. A star marks another source."""
    failure = site.next_failure
    if failure is None:
        return ""
    late, now = failure.late, site.late
    when = now_and_usual(late)[0] if late and is_delayed(late) else ""
    if when and late and now and late.source != now.source:
        when += "*"
    elif when == now_and_usual(now)[0]:
        when = ""
    colour = "" if failure.status is site.status else str(failure.status)
    return f"{failure.buoy} → {', '.join(filter(None, [colour, when, times(failure.ratio)]))}"


def site_change(measure: Measure, before: SiteStatus, after: SiteStatus) -> str:
    """Return `green → red; time lost 0.0% → 31.4%`."""
    was, now, figures = site_label(before), site_label(after), measure.change(before, after)
    colours = f"still {now}" if was == now else f"{was} → {now}"
    return f"{colours}; {measure.name} {figures}" if figures else colours


def threat_split(site: SiteStatus) -> str:
    """Return `58% red, 12% yellow and 30% green`. It is empty for a table without rates."""
    if site.threat is None:
        return ""
    threat = site.threat
    parts = {
        "red": threat.red,
        "yellow": threat.yellow,
        "unknown": threat.unknown,
        "green": threat.green - threat.unknown,
        "a standing gap": threat.gap,
    }
    shown = (f"{percent(share)} {name}" for name, share in parts.items() if share >= 0.005)
    return series(shown, len(parts))


def stakes(site: SiteStatus) -> str:
    """Return the shares of a coast's near and distant threat that are yellow or red, if any."""
    parts = []
    for name, part in vars(site.stakes).items() if site.stakes else ():
        shares = [f"{percent(share)} {colour}" for colour, share in vars(part).items() if share]
        if shares:
            parts.append(sentence(f"its {name} threat is {series(shares[::-1])}"))
    return " ".join(parts)


def cables(sites: Iterable[SiteStatus]) -> str:
    """Return what is assumed for those of these coasts that have cabled sensors, if any has."""
    where = series(map(country, sorted({site.country for site in sites if site.cabled})))
    return where and f"Cabled sensors count for the coasts of {where}, and are assumed to work."


def site_notes(site: SiteStatus) -> list[str]:
    """Return what `why` leaves unsaid: a coast's gap, the threats not modelled, and its cables."""
    gap = "" if site.shown is Shown.GAP else standing_gap(site)
    return [note for note in (gap, site.not_modelled, cables([site])) if note]
