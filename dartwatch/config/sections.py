"""The config file as it is written, section by section. `docs/configuration.md` lists the keys."""

import re
from dataclasses import fields
from datetime import UTC, timedelta, tzinfo
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from dartwatch.alerts.calendar import Recurrence, parse_timezone
from dartwatch.alerts.channels.receiver import Receiver, read_receiver
from dartwatch.alerts.policy import Policy
from dartwatch.assessment.settings import Settings
from dartwatch.errors import DartwatchError
from dartwatch.feeds.live import FEED_TYPES, AnyEntry
from dartwatch.feeds.ndbc.site import URL
from dartwatch.observation.rules import Rules
from dartwatch.reading import toml
from dartwatch.reading.names import key
from dartwatch.reading.toml import Address, Duration, Interval, LocalPath, Lower, Section, lenient
from dartwatch.service.heartbeat import Heartbeat
from dartwatch.service.observer import Observing
from dartwatch.table.netcdf import DEFAULT

_PUBLIC_SERVERS = "noaa.gov", "geonet.org.nz", "ioc-sealevelmonitoring.org"
_POLITE = timedelta(minutes=10)


def _read_settings(section: Any) -> Settings:
    """Return the `Settings` in `[assessment]`, whose keys are its fields."""
    if not isinstance(section, dict):
        raise ValueError("should be a [section]")
    keys = toml.lower_keys(section)
    toml.refuse_unknown_keys(keys, [field.name for field in fields(Settings)])
    return Settings(**keys)


class NdbcSection(Section):
    """`[ndbc]`: the main feed, and the pace and the rules for every feed."""

    url: Address = URL
    ca_file: LocalPath | None = None
    every: Interval = timedelta(hours=1)
    deadline: Interval = Observing.deadline
    late_after: Interval = Rules.late_after
    down_after: Interval = Rules.down_after


class BuoySection(Section):
    """One `[[buoys]]` entry: a forced state or a note for a buoy."""

    id: toml.BuoyId
    force: Annotated[Literal["up", "down"], Lower] | None = None
    until: toml.Moment | None = None
    note: toml.Line = ""


def _url_alone(value: object) -> object:
    """Take `heartbeat = "ADDRESS"` for a section that has only a `url`."""
    return value if isinstance(value, dict) else {"url": value}


class AlertsSection(Section):
    """The keys of `[alerts]`, which hold for every receiver."""

    recover_after: Duration = Policy.recover_after
    digest: Annotated[Recurrence | None, lenient(Recurrence.parse)] = Policy.digest
    timezone: Annotated[tzinfo, PlainValidator(lambda name: name), lenient(parse_timezone)] = UTC
    templates: LocalPath | None = None
    heartbeat: Annotated[Heartbeat, BeforeValidator(_url_alone)] | None = None


def _listen(value: object) -> str:
    text = str(value).strip()
    if text.lower() in ("", "off", "false"):
        return ""
    found = re.fullmatch(r"(?:(\S+):)?(\d{1,5})", text)
    if not found or int(found[2]) > 65535:
        raise DartwatchError('write it like "127.0.0.1:8080", or "off"')
    return f"{found[1] or '127.0.0.1'}:{found[2]}"


class WebSection(Section):
    """Where the status site listens, its public address, and how many metrics it has."""

    listen: Annotated[str, lenient(_listen)] = "127.0.0.1:8080"
    url: Address | None = None
    metrics: Annotated[Literal["full", "compact"], Lower] = "full"


def _read_feed(entry: Any, info: ValidationInfo) -> AnyEntry:
    kind = toml.entry_type(entry, "feeds", FEED_TYPES)
    return FEED_TYPES[kind].model_validate(entry, context=info.context)


class Config(Section):
    """The config file as written, before its table is loaded."""

    table: str = DEFAULT
    state_dir: LocalPath = Field(Path("state"), validate_default=True)
    assessment: Annotated[Settings, PlainValidator(lambda read: read), lenient(_read_settings)] = (
        Settings()
    )
    ndbc: NdbcSection = NdbcSection()
    feeds: tuple[Annotated[AnyEntry, PlainValidator(_read_feed)], ...] = ()
    alerts: AlertsSection = AlertsSection()
    web: WebSection = WebSection()
    buoys: tuple[BuoySection, ...] = ()
    receivers: tuple[Annotated[Receiver, PlainValidator(read_receiver)], ...] = ()

    @model_validator(mode="after")
    def _entries_fit_together(self) -> Self:
        if len({receiver.name for receiver in self.receivers}) < len(self.receivers):
            raise ValueError("receivers: two have the same name")
        names = ["ndbc", *(key(feed.name) for feed in self.feeds)]
        for feed in self.feeds:
            if not key(feed.name):
                raise ValueError("feeds: a feed's name should hold a letter or a digit")
            if names.count(key(feed.name)) > 1:
                raise ValueError(f"feeds: two feeds have the name {feed.name}")
        for url in (self.ndbc.url, *(feed.url for feed in self.feeds if feed.enabled)):
            host = urlsplit(url or "").hostname or ""
            if host.endswith(_PUBLIC_SERVERS) and self.ndbc.every < _POLITE:
                raise ValueError(
                    f"ndbc.every must be at least 10m: it paces the requests to {host}"
                )
        return self
