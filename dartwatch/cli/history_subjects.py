"""The history that a config leads to, and the part of it that the flags ask for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import click

from dartwatch.alerts.silences import with_repairs
from dartwatch.assessment.network import Network
from dartwatch.cli import common
from dartwatch.config.load import load_setup, read_config
from dartwatch.errors import DartwatchError, suggest
from dartwatch.history.deliveries import Delivery
from dartwatch.history.directory import Directory, directory_of
from dartwatch.history.past import Past
from dartwatch.history.selection import Selection
from dartwatch.reading.names import buoy_ids, key
from dartwatch.report.phrases import repair_sentence, series
from dartwatch.store import history, observations, outbox, silences
from dartwatch.store.database import Store
from dartwatch.table.model import Site, Zone


@dataclass(frozen=True)
class Asked:
    """The subjects that the flags name, if any. More than an owner makes it `narrow`."""

    selection: Selection | None
    narrow: bool
    title: str


@dataclass(frozen=True)
class Installation:
    """A state folder, with the network of its config if that can be loaded.

    `extent` is from the first record to the last, observed or imported.
    """

    store: Store
    last_poll: datetime | None
    extent: tuple[datetime, datetime]
    network: Network | None = None
    every: timedelta | None = None
    templates: Path | None = None

    @property
    def directory(self) -> Directory:
        """The network's names and owners, or none."""
        return directory_of(self.network) if self.network else Directory()

    def read(self, selection: Selection, start: datetime, until: datetime | None) -> Past:
        """Return the past, up to now at the latest: time still to come is not unobserved."""
        now = max(filter(None, [common.now(), self.last_poll]))
        ends_now = until is None or until >= now
        end = max(start, min(until or now, now))
        with self.store.transaction(write=False) as db:
            return history.read(db, start, end, selection, self.every if ends_now else None)

    def deliveries(self, past: Past) -> list[Delivery]:
        """Return the messages of that period."""
        with self.store.transaction(write=False) as db:
            return outbox.between(db, past.start, past.end)

    def repair_plans(self) -> dict[str, str]:
        """Return a sentence on the planned repair of each buoy that was down at the last poll."""
        now = common.now()
        with self.store.transaction(write=False) as db:
            last = observations.load(db).last_seen
            buoys = with_repairs(last.buoys if last else (), silences.load(db), now)
        return {buoy.id: repair_sentence(buoy, now) for buoy in buoys if not buoy.working}

    def find(
        self, buoys: Iterable[str], owner: str | None, sites: Iterable[str], zones: Iterable[str]
    ) -> Asked:
        """Look up typed names. Those that have left the table are found in the history."""
        with self.store.transaction(write=False) as db:
            keys = history.subjects(db) | set(self.directory.names)
        watches = {s: s.partition("/")[::2] for kind, s in keys if kind == "watch"}
        table = self.network.table if self.network else None
        known = {kind: {s for own, s in keys if own == kind} for kind in ("buoy", "site")}
        by_id = _find("buoy", buoy_ids(buoys), known["buoy"])
        site_ids = _find("site", map(key, sites), known["site"], table.sites if table else ())
        every_zone = {zone for _, zone in watches.values()}
        zone_ids = _find("zone", map(key, zones), every_zone, table.zones if table else ())
        chosen, titles = frozenset(by_id), list(by_id)
        if owner is not None:
            owned = self._owned_by(owner)
            if others := chosen - owned:
                raise DartwatchError(f"buoy {min(others)} does not belong to {owner!r}")
            if not chosen:
                chosen, titles = owned, sorted({self.directory.owners[buoy] for buoy in owned})
        titles += [*(self.directory.name("site", site) for site in site_ids), *zone_ids]
        watched = {
            watch
            for watch, (site, zone) in (watches.items() if site_ids or zone_ids else ())
            if site in (site_ids or [site]) and zone in (zone_ids or [zone])
        }
        selection = Selection(buoys=chosen, sites=site_ids, watches=watched) if titles else None
        return Asked(selection, bool(by_id or site_ids or zone_ids), series(titles))

    def _owned_by(self, owner: str) -> frozenset[str]:
        """Return an owner's buoys, with the retired ones, which may have a past."""
        if self.network is None:
            raise DartwatchError("--owner needs the config's table, which cannot be loaded")
        retired = (buoy.id for buoy in self.network.table.buoys if buoy.belongs_to(owner))
        return self.network.owned_by(owner).union(retired)


def open_installation(config: Path) -> Installation:
    """Return the config's installation. Its history can be read even if its table is gone."""
    store = Store(read_config(config).state_dir)
    if not store.path.exists():
        raise DartwatchError(
            f"there is no history in {store.folder}; the service has not run yet "
            "(`dartwatch history import FOLDER` fills in the past)"
        )
    with store.transaction(write=False) as db:
        now = common.now()
        installation = Installation(store, history.last_poll(db), history.extent(db) or (now, now))
    try:
        setup = load_setup(config)
    except DartwatchError as error:
        click.echo(f"dartwatch: showing no names, owners or standing gaps: {error}", err=True)
        return installation
    return replace(
        installation, network=setup.network, every=setup.every, templates=setup.templates
    )


def _find(
    noun: str, typed: Iterable[str], ids: set[str], places: Iterable[Site | Zone] = ()
) -> tuple[str, ...]:
    """Return those of the `ids` that were typed, as such or by the name of one of the `places`."""
    known = {each: each for each in ids} | {key(p.name): p.id for p in places if p.id in ids}
    try:
        return tuple(dict.fromkeys(known[name] for name in typed))
    except KeyError as unknown:
        hint = suggest(unknown.args[0], sorted(ids))
        raise DartwatchError(f"the history has no {noun} {unknown}{hint}") from None
