"""The JSON form of a report. Programs rely on the keys that `docs/checking.md` lists."""

from collections.abc import Iterable
from dataclasses import asdict

from dartwatch.assessment.difference import changed_sites
from dartwatch.assessment.priorities import Repair
from dartwatch.assessment.result import Report
from dartwatch.assessment.sites import SiteStatus
from dartwatch.assessment.threat import THREAT_COLOURS
from dartwatch.assessment.watches import Watch
from dartwatch.observation.model import BuoyState, Observation, State
from dartwatch.report import phrases
from dartwatch.report.documents import SCHEMA, Json, number, ratio_keys
from dartwatch.report.outage.buoy import Reliance
from dartwatch.report.outage.remarks import all_remarks
from dartwatch.timestamps import iso


def _keys(thing: object, *names: str) -> Json:
    """These attributes, under their own names."""
    return {name: getattr(thing, name) for name in names}


def _numbers(thing: object, *names: str) -> Json:
    """The same for figures. Each is null if it is infinite, or if there is no such `thing`."""
    return {name: number(getattr(thing, name)) if thing else None for name in names}


def _coasts(turned: Iterable[tuple[str, str]]) -> list[Json]:
    return [{"site": site, "shown": shown} for site, shown in turned]


def watch_document(watch: Watch, sighted: bool = True) -> Json:
    """One watch. Without sight of the buoys, its figures are null."""
    document: Json = {
        **_keys(watch, "site", "zone", "site_name", "zone_name", "status", "ratio_status"),
        **ratio_keys(watch.ratio),
        "band": watch.band and [number(edge) for edge in watch.band],
        **_keys(watch, "near_threshold", "source", "source_place", "relies_on", "causes"),
        **_keys(watch, "uncovered", "standing_gaps", "main", "near"),
        **_numbers(watch, "threat_share", "delay_min", "lead_min"),
        "next_failures": [
            _keys(failure, "buoy", "status", "ratio_status")
            | ratio_keys(failure.ratio)
            | _numbers(failure, "delay_min")
            for failure in watch.next_failures
        ],
    }
    if not sighted:
        document |= dict.fromkeys(("ratio", "source", "relies_on", "band", "delay_min", "lead_min"))
        document |= {"next_failures": [], "source_place": ""}
    return document


def _buoy(buoy: BuoyState, state: State) -> Json:
    return {
        **_keys(buoy.buoy, "id", "name", "owner"),
        "state": state,
        **_keys(buoy, "reason", "forced", "note", "scored", "event_mode"),
        "repair_due": buoy.repair_due and buoy.repair_due.isoformat(),
        "repair_note": buoy.repair_note,
        "last_good_data": buoy.since and iso(buoy.since),
        "listed_as_reporting": buoy.flag,
        "not_modelled": buoy.buoy.note,
        "feed": buoy.feed or None,
        "url": buoy.url or None,
    }


def feeds_document(observation: Observation) -> Json:
    """The keys of a report's JSON that tell of the feeds."""
    return {
        "feeds": [
            _keys(feed, "name", "title", "buoys")
            | {"blind": bool(feed.blind), "reason": feed.blind or None}
            for feed in observation.feeds
        ],
        "lost_relays": [
            _keys(relay, "missing_from", "seen_through", "buoys")
            for relay in observation.lost_relays
        ],
    }


def site_document(site: SiteStatus, sighted: bool = True) -> Json:
    """One coast. Without sight of the buoys, its figures are null."""
    threat, late = (site.threat, site.late) if sighted else (None, None)
    failure = site.next_failure if sighted else None
    return {
        **_keys(site, "site", "name", "country", "status", "shown"),
        **(ratio_keys(site.ratio) if sighted else {"ratio": None, "infinite": False}),
        **_numbers(site if sighted else None, "mean_ratio", "time_lost", "minutes_lost"),
        "at_stake": asdict(site.stakes) if site.stakes and sighted else None,
        "threat": threat and _keys(threat, *THREAT_COLOURS),
        "threat_unknown": threat and number(threat.unknown),
        "zone": late and late.zone,
        "source": late and late.source,
        "causes": site.causes if late else (),
        **_numbers(late, "delay_min", "warning_min", "usual_min", "now_min"),
        "next_failure": failure
        and _keys(failure, "buoy", "status")
        | ratio_keys(failure.ratio)
        | _numbers(failure, "mean_ratio", "time_lost"),
        **_keys(site, "mostly_gap", "cabled", "not_modelled"),
    }


def _before(report: Report) -> Json | None:
    """For a what-if: the state without it, and the sites that it changes as they are then."""
    if report.before is None or not report.sighted:
        return None
    verdict = report.before.assessment
    return {
        "status": report.before.status,
        **_numbers(verdict, "mean_ratio", "time_lost"),
        "sites": [site_document(c.before) for c in changed_sites(verdict, report.assessment)],
    }


def reliance_document(reliance: Reliance) -> Json:
    """One buoy, with the whole and the changed coasts as its repair or failure would leave them."""
    buoy, sites = reliance.buoy, [site_document(change.after) for change in reliance.coasts]
    figures = _numbers(reliance.after, "mean_ratio", "time_lost")
    after = {"event": reliance.event, **figures, "sites": sites}
    return _buoy(buoy, buoy.shown) | {"after": after if reliance.report.sighted else None}


def _repair(report: Report, repair: Repair) -> Json:
    return {
        **_keys(repair, "buoy", "buoys", "helps"),
        **_numbers(repair, "mean_ratio", "mean_ratio_alone", "time_lost", "time_lost_alone"),
        "owner": report.buoys[repair.buoy].buoy.owner,
        "feed": repair.feed or None,
        "days_down": number(report.days_down(repair.buoy)),
        "turns_green": [{"site": site, "zone": zone} for site, zone in repair.turns_green],
        "coasts": _coasts(repair.coasts_improved),
    }


def _filter(report: Report) -> Json | None:
    if not report.is_filtered:
        return None
    table, settings = report.network.table, report.network.settings
    return {
        "sites": report.network.sites,
        "zones": table.find_zones(settings.zones),
        "countries": table.find_countries(settings.countries),
    }


def report_document(report: Report) -> Json:
    """The whole report, as `check --format json` and `/status.json` give it."""
    seen, assessment, sighted = report.observation, report.assessment, report.sighted
    shown = {buoy.id: buoy.shown for buoy in seen.buoys}  # a moved one is unscored too
    return {
        "schema": SCHEMA,
        "time": iso(seen.time),
        "table": report.network.table.name,
        "status": report.status,
        **_numbers(assessment if sighted else None, "mean_ratio", "time_lost"),
        "colour_by": report.network.rule.name,
        "blind": bool(seen.blind),
        "reason": seen.blind or None,
        "stale": seen.stale,
        "what_if": bool(seen.what_if),
        "before": _before(report),
        "headline": phrases.headline(report),
        "filter": _filter(report),
        "buoys": [_buoy(buoy, buoy.shown) for buoy in seen.buoys],
        "unscored": [_buoy(buoy, shown.get(buoy.id, buoy.state)) for buoy in seen.unscored],
        **feeds_document(seen),
        "shared_outages": [{"owner": o.owner, "buoys": o.buoys} for o in seen.shared_outages],
        "sites": [site_document(site, sighted) for site in assessment.sites],
        "watches": [watch_document(watch, sighted) for watch in assessment.watches],
        "repairs": [_repair(report, repair) for repair in assessment.repairs],
        "losses": [
            _keys(loss, "buoy", "turns_red", "turns_yellow")
            | _numbers(loss, "mean_ratio", "time_lost")
            | {"coasts": _coasts(loss.coasts)}
            for loss in (assessment.losses if sighted else ())
        ],
        "standing_gaps": [
            _keys(gap, "site", "zone", "sources") | _numbers(gap, "threat_share")
            for gap in assessment.standing_gaps
        ],
        "notes": [
            *filter(None, [phrases.filter_note(report)]),
            *all_remarks(report),
            phrases.provenance(report.network.table),
        ],
    }
