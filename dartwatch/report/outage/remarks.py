"""All that qualifies a report, for the foot of a screen or a page."""

from collections.abc import Iterable

from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear
from dartwatch.assessment.sites import SiteStatus
from dartwatch.observation.model import Observation
from dartwatch.report import phrases


def all_remarks(report: Report) -> list[str]:
    """Return the remarks on the feeds, then those on the buoys and the table."""
    return [*feed_remarks(report.observation), *phrases.remarks(report), *not_known(report)]


def not_known(report: Report) -> list[str]:
    """Return what the table lacks or assumes, for the buoys that are down and for the coasts."""
    return [*buoy_notes(report), *not_modelled(report.assessment.sites)]


def buoy_notes(report: Report) -> list[str]:
    """Return the notes of the down buoys that also watch for a threat that the table lacks."""
    down = (state.buoy for state in buoys_that_bear(report) if not state.working)
    return [f"Buoy {buoy.id}: {buoy.note}" for buoy in down if buoy.note]


def not_modelled(sites: Iterable[SiteStatus]) -> list[str]:
    """Return the known threats to these coasts that the table lacks, and their cables."""
    judged = [site for site in sites if not site.minor]
    lacking = [site for site in judged if site.not_modelled]
    remarks = [f"{site.name}: {site.not_modelled}" for site in lacking]
    if len(lacking) > 1:
        names = phrases.series((site.name for site in lacking), 6)
        remarks = [f"dartwatch does not model every known threat to {names}."]
    return [*remarks, *filter(None, [phrases.cables(judged)])]


def feed_remarks(observation: Observation) -> list[str]:
    """Return the blind feeds, lost relays, buoys that no feed covers, and event modes."""
    remarks = []
    if not observation.blind:  # or else the headline says it
        remarks += [
            f"{feed.blind}. Its buoys go by other feeds and earlier readings, or are unknown."
            for feed in observation.feeds
            if feed.blind
        ]
        remarks += [
            f"{relay.missing_from} has lost {phrases.series(relay.buoys)}, which "
            f"{relay.seen_through} has shown to work. Centres that read {relay.missing_from} no "
            f"longer get {'them' if relay.buoys[1:] else 'it'}."
            for relay in observation.lost_relays
        ]
    covered = {buoy for feed in observation.feeds for buoy in feed.buoys}
    uncovered = [buoy for buoy in sorted(observation.unknown) if buoy not in covered]
    if observation.feeds and uncovered:
        remarks.append(
            f"No feed covers {phrases.series(uncovered)}. To read a buoy's own data, add a "
            '[[feeds]] entry with type = "files" to the config; see docs/feeds.md.'
        )
    if in_event := [buoy.id for buoy in observation.buoys if buoy.event_mode]:
        remarks.append(
            f"In event mode: {phrases.series(in_event, 8)}. An earthquake, a test or a command "
            "can cause that; it is no tsunami warning."
        )
    return remarks
