"""The history for programs: JSON documents, whose rows are also the CSV's."""

from collections.abc import Iterator
from dataclasses import asdict

from dartwatch.history.availability import GOAL, GroupTally, Tally
from dartwatch.history.directory import Directory
from dartwatch.history.outages import Downtime
from dartwatch.history.spans import UNOBSERVED, Change
from dartwatch.history.summary import Summary
from dartwatch.report.documents import SCHEMA, Json, number
from dartwatch.timestamps import iso

_STATES = "up", "late", "down", "green", "yellow", "red", "unknown"
EVENT_KEYS = "time", "kind", "subject", "was", "state", "detail", "imported", "mostly_gap"
TALLY_KEYS = (
    *("kind", "subject", "availability", "meets_goal"),
    *(f"days_{state}" for state in _STATES),
    *("days_blind", "days_imported", "share_known", "name", "owner", "mostly_gap"),
)


def event_row(event: Change, directory: Directory) -> Json:
    """Return one change or delivery, under `EVENT_KEYS`."""
    is_gap = directory.is_gap(event.kind, event.subject)
    return asdict(event) | {"time": iso(event.time), "mostly_gap": is_gap}


def tally_rows(summary: Summary) -> Iterator[Json]:
    """Yield each buoy, site and watch, under `TALLY_KEYS`."""
    directory, sites = summary.directory, sorted(summary.sites, key=lambda site: site.subject)
    for tally in (*summary.network.buoys, *sites, *summary.watches):
        yield {
            "kind": tally.kind,
            "subject": tally.subject,
            **_against_goal(tally),
            **{f"days_{state}": number(tally.days_in(state)) for state in _STATES},
            "days_blind": number(tally.days_in(UNOBSERVED)),
            "days_imported": number(tally.days_imported),
            "name": directory.name(tally.kind, tally.subject),
            "owner": directory.owners.get(tally.subject) if tally.kind == "buoy" else None,
            "mostly_gap": directory.is_gap(tally.kind, tally.subject),
        }


def summary_json(summary: Summary) -> Json:
    """Return the whole summary."""
    past = summary.past
    return {
        "schema": SCHEMA,
        "from": iso(past.start),
        "to": iso(past.end),
        "goal": GOAL,
        "days_blind": number(past.coverage.unobserved),
        "days_observed": number(past.coverage.observed),
        "days_imported": number(past.coverage.imported),
        "network": _fleet(summary.network),
        "owners": [{"owner": fleet.subject, **_fleet(fleet)} for fleet in summary.owners],
        "outages": [_outage(outage) for outage in summary.outages],
        "feeds": [
            {"name": feed.subject, "days_blind_alone": number(feed.days_in("blind"))}
            for feed in summary.feeds
        ],
        "rules": [
            {"from": iso(s.start), "to": iso(s.end), "colour_by": s.state} for s in past.rules
        ],
        "coverage": summary.costs and asdict(summary.costs),
        "not_yet_listed": summary.not_yet_listed,
        "rows": list(tally_rows(summary)),
    }


def _against_goal(tally: Tally) -> Json:
    shares = {"availability": number(tally.availability), "share_known": number(tally.share_known)}
    return shares | {"meets_goal": tally.meets_goal}


def _fleet(fleet: GroupTally) -> Json:
    return _against_goal(fleet) | {
        "buoys": len(fleet.buoys),
        "buoys_meeting_goal": fleet.count(True),
        "buoys_not_judged": fleet.count(None),
    }


def _outage(outage: Downtime) -> Json:
    return {
        "buoy": outage.began.subject,
        "from": iso(outage.began.time),
        "to": iso(outage.ended.time) if outage.ended else None,
        "days": number(outage.days),
        "detail": outage.began.detail,
        "imported": outage.imported,
        "last_seen_down": iso(outage.last_seen),
    }
