"""From a config file to the setup that it stands for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from dartwatch.alerts.channels.receiver import Receiver
from dartwatch.alerts.policy import Policy
from dartwatch.assessment.network import Network
from dartwatch.config.sections import Config
from dartwatch.errors import DartwatchError
from dartwatch.feeds.files import FilesFeed
from dartwatch.feeds.live import LiveFeed
from dartwatch.feeds.ndbc.site import NdbcFeed
from dartwatch.observation.model import State
from dartwatch.observation.rules import Override, Rules
from dartwatch.reading.toml import read_toml, validate
from dartwatch.report.links import Links
from dartwatch.service.observer import Observing
from dartwatch.service.setup import Setup
from dartwatch.table.netcdf import DEFAULT, load_table, locate
from dartwatch.transport.trust import tls_context


def read_config(path: Path) -> Config:
    """Read and check a config file, without loading its table."""
    return validate(Config, read_toml(path), path)


def load_setup(path: Path | None, table: str | None = None, **settings: Any) -> Setup:
    """The setup in a config file, or the default one. Flags may replace its table or settings."""
    config = read_config(path) if path else Config()
    with _under(path, "table"):
        location = None if table else locate(config.table, ".nc", path.parent if path else Path())
    loaded = load_table(location or table or DEFAULT)
    with _under(None if settings else path, "assessment"):
        network = Network(loaded, replace(config.assessment, **settings))
    with _under(path, "assessment: rates"):
        for owner in config.assessment.rates:
            loaded.owned_by(owner)
    with _under(path, "buoys"):
        loaded.find_buoys(entry.id for entry in config.buoys)
    ndbc, alerts = config.ndbc, config.alerts
    feeds: tuple[LiveFeed, ...] = NdbcFeed(ndbc.url, ndbc.ca_file), *config.feeds
    with _under(path, "feeds"):
        for feed in (feed for feed in feeds if feed.enabled):
            if feed.ca_file:
                tls_context(feed.ca_file)
            if isinstance(feed, FilesFeed) and not table:
                loaded.find_buoys(feed.buoys)
    receivers = []
    for number, receiver in enumerate(config.receivers, 1):
        with _under(path, f"receivers[{number}]"):
            receivers.append(
                receiver if table or settings else _with_table_spelling(receiver, network)
            )
    with _under(path, "alerts.templates"):
        if alerts.templates and not alerts.templates.is_dir():
            raise DartwatchError(f"there is no folder {alerts.templates}")
    overrides = tuple(
        Override(b.id, State(b.force) if b.force else None, b.until, b.note) for b in config.buoys
    )
    return Setup(
        network=network,
        state_dir=config.state_dir,
        every=ndbc.every,
        observing=Observing(
            feeds, ndbc.deadline, Rules(ndbc.late_after, ndbc.down_after), overrides
        ),
        policy=Policy(alerts.recover_after, alerts.digest, alerts.timezone),
        receivers=tuple(receivers),
        heartbeat=alerts.heartbeat,
        templates=alerts.templates,
        listen=config.web.listen,
        listen_is_default="listen" not in config.web.model_fields_set,
        page_url=Links.from_outside(network, config.web.url).root or None,
        compact_metrics=config.web.metrics == "compact",
    )


def load_service(path: Path) -> Setup:
    """A setup whose secrets can all be read, and whose channels are all installed."""
    setup = load_setup(path)
    for number, receiver in enumerate(setup.receivers, 1):
        with _under(path, f"receivers[{number}] ({receiver.name})"):
            receiver.channel.check()
    with _under(path, "feeds"):
        for feed in setup.observing.feeds:
            if isinstance(feed, FilesFeed) and feed.enabled:
                feed.private_headers()
    with _under(path, "alerts.heartbeat"):
        if setup.heartbeat:
            setup.heartbeat.check()
    return setup


def _with_table_spelling(receiver: Receiver, network: Network) -> Receiver:
    """A receiver with its names as the table spells them. Each must stand for something."""
    table, typed = network.table, receiver.route
    for owner in typed.owners:
        if table.owned_by(owner).isdisjoint(network.candidates):
            network.owned_by(owner)
    route = typed.model_copy(
        update={
            "sites": table.choose_sites(typed.sites, typed.countries),
            "zones": table.find_zones(typed.zones),
            "buoys": network.find_readable(typed.buoys),
        }
    )
    pairs = product(route.sites or table.ids("site"), route.zones or table.ids("zone"))
    if network.watch_number.keys().isdisjoint(pairs):
        raise DartwatchError(
            "its sites, countries and zones match no watch, so it would never be alerted"
        )
    if route.quiet_except and not route.quiet_hours:
        raise DartwatchError("quiet_except needs quiet_hours")
    return replace(receiver, route=route)


@contextmanager
def _under(path: Path | None, key: str) -> Iterator[None]:
    try:
        yield
    except DartwatchError as error:
        raise DartwatchError(f"{path}: {key}: {error}" if path else str(error)) from None
