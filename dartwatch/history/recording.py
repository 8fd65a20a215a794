"""What one poll adds to the history."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from dartwatch.assessment.result import Report
from dartwatch.history import spans
from dartwatch.history.colours import DescribeChange
from dartwatch.history.spans import BLIND, OFF, REMOVED, RULE, SEEING, SIGHT, Change, Key
from dartwatch.observation.model import Observation

_MISSED_POLLS = 3
_SHORTEST_BREAK = timedelta(minutes=5)


def is_unbroken(last_poll: datetime, now: datetime, every: timedelta) -> bool:
    """Return whether the time since a poll is short enough to count as watched."""
    return timedelta() <= now - last_poll <= max(_MISSED_POLLS * every, _SHORTEST_BREAK)


def changes_of_poll(
    latest: Mapping[Key, tuple[datetime, str]],
    report: Report,
    last_poll: datetime | None,
    every: timedelta,
    now: datetime,
    describe: DescribeChange,
) -> list[Change]:
    """Return how a report differs from each subject's `latest` time and state, and any break."""
    # A change that is dated after now was made by a clock that ran ahead. It is made again.
    known = {key: state for key, (time, state) in latest.items() if time <= now}
    changes = []
    if last_poll and not is_unbroken(last_poll, now, every):
        changes.append(_break(last_poll, now, every))
        known[SIGHT] = OFF
    seen = {(change.kind, change.subject): change for change in _seen(report.observation, now)}
    changes += [change for key, change in seen.items() if known.get(key) != change.state]
    if report.observation.blind:
        return changes
    rule = report.network.rule.name
    if known.get(RULE, spans.BY_RATIO) != rule:
        changes.append(Change(now, *RULE, rule))
    buoys = {change.subject: change.state for change in changes if change.kind == "buoy"}
    outage, watches = report.assessment.outage, list(map(spans.watch_key, report.network.watches))
    colours = {("site", site.site): site.status for site in report.assessment.sites}
    colours.update(zip(watches, outage.watch_statuses, strict=True))
    each = zip(outage.watches.ratio[0], outage.watches.delay_min[0], strict=True)
    figures = dict(zip(watches, each, strict=True))
    for key, colour in colours.items():
        if known.get(key) != colour:
            detail = describe(*figures[key], buoys) if key in figures else ""
            changes.append(Change(now, *key, colour, detail))
    present = {RULE, *seen, *colours}
    gone = (key for key in latest if key not in present)
    return changes + [Change(now, *key, REMOVED) for key in gone if known.get(key) != REMOVED]


def _break(last_poll: datetime, now: datetime, every: timedelta) -> Change:
    if now < last_poll:
        return Change(last_poll, *SIGHT, OFF, "the clock was set back")
    return Change(last_poll + every, *SIGHT, OFF, "the service was not polling")


def _seen(seen: Observation, now: datetime) -> Iterator[Change]:
    yield Change(now, *SIGHT, BLIND if seen.blind else SEEING, seen.blind)
    if seen.blind:  # the clock may be why, so nothing else is dated by it
        return
    for feed in seen.feeds:
        yield Change(now, spans.ONE_FEED, feed.name, BLIND if feed.blind else SEEING, feed.blind)
    for buoy in seen.buoys:
        yield Change(now, "buoy", buoy.id, buoy.shown, buoy.reason)
