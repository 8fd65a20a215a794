"""The service's figures, for Prometheus."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from dartwatch.assessment.result import Report
from dartwatch.assessment.settings import Status
from dartwatch.assessment.threat import THREAT_COLOURS
from dartwatch.observation.model import State
from dartwatch.service.monitor import Monitor
from dartwatch.store.database import StorageError

_WATCH_FIELDS = {
    "ratio": "Simulated forecast error over the full network's; +Inf with a source uncovered.",
    "threat_share": "The zone's share of the site's threat.",
}


def _gauge(name: str, meaning: str, values: Mapping[Any, float | None], *labels: str) -> Metric:
    family = GaugeMetricFamily(f"dartwatch_{name}", meaning, labels=labels)
    for label_values, value in values.items():
        if value is not None:
            family.add_metric(label_values, value)
    return family


class Metrics(Collector):
    """The state of the service and of its latest report."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def collect(self) -> Iterator[Metric]:
        """Yield every family, for one scrape."""
        monitor = self._monitor
        report, polled = monitor.report, monitor.last_poll
        yield _gauge("healthy", "1 if /healthz finds no problem.", {(): not monitor.problems()})
        yield _gauge(
            "last_poll_timestamp_seconds",
            "When the last poll was recorded.",
            {(): polled.timestamp() if polled else 0},
        )
        yield _gauge(
            "blind", "1 if no feed can be seen.", {(): not report or bool(report.observation.blind)}
        )
        failures = monitor.heartbeat_failures if monitor.setup.heartbeat else None
        yield _gauge("heartbeat_failures", "Heartbeats that have failed in a row.", {(): failures})
        yield from self._outbox()
        if report:
            yield from _of_report(report, monitor.setup.compact_metrics)

    def _outbox(self) -> Iterator[Metric]:
        setup, now = self._monitor.setup, self._monitor.clock()
        try:
            waiting = self._monitor.unfinished()
        except StorageError:
            return
        pending, due, refused = {}, {}, {}
        for route in setup.routes:
            own, quiet = waiting.get(route.name, []), route.is_quiet(now, setup.policy.timezone)
            labels, errors = (route.name,), [d.error for d in own if d.state == "pending"]
            pending[labels], refused[labels] = len(errors), len(errors) < len(own)
            due[labels] = sum(bool(error) or not quiet for error in errors)
        yield _gauge("deliveries_pending", "Messages waiting in the outbox.", pending, "receiver")
        yield _gauge("deliveries_due", "Those not just held by quiet hours.", due, "receiver")
        yield _gauge("receiver_refused", "1 if its last message was refused.", refused, "receiver")


@lru_cache(maxsize=1)  # a report lasts through many scrapes
def _of_report(report: Report, compact: bool) -> list[Metric]:
    families = [*_feeds(report)]
    if report.sighted:
        families += [*_buoys(report), *_sites(report), *_network(report)]
        if not compact:
            families += [*_details(report), *_watches(report)]
    return families


def _feeds(report: Report) -> Iterator[Metric]:
    seen = report.observation
    blind = {(feed.name,): bool(feed.blind) for feed in seen.feeds}
    yield _gauge("feed_blind", "1 if a feed cannot be seen.", blind, "feed")
    lost = {(): sum(len(relay.buoys) for relay in seen.lost_relays)}
    yield _gauge("buoys_not_relayed", "Buoys that work, but that the main feed has lost.", lost)


def _buoys(report: Report) -> Iterator[Metric]:
    buoys = report.observation.buoys
    states = {(b.id, state): b.shown is state for b in buoys for state in State}
    yield _gauge("buoy_state", "1 for the state that a buoy is in.", states, "buoy", "state")
    working = {(b.id, b.buoy.owner): b.working for b in buoys if b.shown is not State.UNKNOWN}
    yield _gauge("buoy_working", "1 if it is up or late, 0 if down.", working, "buoy", "owner")


def _sites(report: Report) -> Iterator[Metric]:
    statuses = {(id, s): site.status is s for id, site in report.sites.items() for s in Status}
    yield _gauge("site_status", "1 for the status that a site has.", statuses, "site", "status")
    sites = {(site.site, site.name, site.country): site for site in report.assessment.sites}
    labels = "site", "name", "country"
    colours = {(*key, site.shown): 1 for key, site in sites.items()}
    yield _gauge("site_colour", "1 for what a site is shown as.", colours, *labels, "colour")
    shares = {key: site.time_lost for key, site in sites.items()}
    yield _gauge("site_time_lost", "The share of its warning time that is lost.", shares, *labels)
    lost = {k: 60 * m for k, site in sites.items() if (m := site.minutes_lost) is not None}
    yield _gauge("site_lost_seconds", "The warning time lost, behind its colour.", lost, *labels)


def _network(report: Report) -> Iterator[Metric]:
    verdict, total = report.assessment, report.assessment.time_lost
    yield _gauge("mean_ratio", "The network's mean ratio.", {(): verdict.mean_ratio})
    yield _gauge("time_lost", "The share of all warning time that is lost.", {(): total})
    gains = {
        (repair.buoy, report.buoys[repair.buoy].buoy.owner): max(0, total - repair.time_lost_alone)
        for repair in verdict.repairs
        if total is not None and repair.time_lost_alone is not None
    }
    yield _gauge("repair_gain", "The time lost that this repair wins back.", gains, "buoy", "owner")


def _details(report: Report) -> Iterator[Metric]:
    buoys, sites = report.observation.buoys, report.assessment.sites
    feeds = {(b.id, b.feed): 1 for b in buoys if b.feed}
    yield _gauge("buoy_feed", "1 for the feed that a buoy was seen through.", feeds, "buoy", "feed")
    events = {(b.id,): b.event_mode for b in buoys}
    yield _gauge("buoy_event_mode", "1 if a buoy is in event mode.", events, "buoy")
    shares = {
        (site.site, colour): getattr(site.threat, colour)
        for site in sites
        if site.threat
        for colour in THREAT_COLOURS
    }
    yield _gauge("site_threat_share", "A site's threat, by colour.", shares, "site", "colour")
    means = {(site.site,): site.mean_ratio for site in sites}
    yield _gauge("site_mean_ratio", "A site's mean ratio.", means, "site")


def _watches(report: Report) -> Iterator[Metric]:
    watches, labels = report.assessment.watches, ("site", "zone")
    statuses = {(w.site, w.zone, s): w.status is s for w in watches for s in Status}
    yield _gauge("watch_status", "1 for the status that a watch has.", statuses, *labels, "status")
    for field, meaning in _WATCH_FIELDS.items():
        values = {(w.site, w.zone): getattr(w, field) for w in watches}
        yield _gauge(f"watch_{field}", meaning, values, *labels)
    main = {(w.site, w.zone): w.main for w in watches}
    yield _gauge("watch_main", "1 if the zone is a main threat to the site.", main, *labels)
    delays = {(w.site, w.zone): 60 * w.delay_min for w in watches if w.delay_min is not None}
    yield _gauge("watch_delay_seconds", "The longest delay of a first reading.", delays, *labels)
