"""The public functions. Each takes what the command of the same purpose takes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from datetime import UTC, date, datetime
from pathlib import Path

from dartwatch.api.results import Answer, Assessment, States
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import Report, make_report
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.timeliness import full_network
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import BuoyState, Observation, State, all_up
from dartwatch.reading.times import moment
from dartwatch.reading.values import names
from dartwatch.table.model import Table

Buoys = Collection[str | int]


def read_states(
    table: Table,
    snapshot: str | Path | None = None,
    *,
    config: str | Path | None = None,
    at: str | datetime | None = None,
) -> States:
    """Return the buoys' states in a snapshot, or without one, those that the feeds show now.

    A snapshot is a saved station list or buoy file, a folder of them, or `"example"`. A `config`
    file gives the feeds, forced states, repair dates and the default settings. `at` judges
    the data as of that time. Raises `DartwatchError` if no feed can be read.

    >>> read_states(load_table(), "example")
    <States at 2025-06-13 ... buoys down>
    """
    from dartwatch.config.load import load_setup
    from dartwatch.service.observer import Observing

    if snapshot is not None and not str(snapshot).strip():
        raise DartwatchError("the snapshot's name is empty; leave it out to read the feeds")
    setup = None if config is None else load_setup(Path(str(config)))
    full = Network(table, _checked(table, setup.network.settings if setup else None))
    observing = setup.observing if setup else Observing()
    network, seen = observing.observe_once(
        full,
        lambda: datetime.now(UTC),
        None if snapshot is None else str(snapshot),
        None if at is None else moment(str(at)),
    )
    if seen.blind:
        raise DartwatchError(f"blind: {seen.blind}")
    seen = setup.with_repairs(seen, datetime.now(UTC)) if setup else seen
    later = network.spares - full.spares
    return States(seen.time, seen.down, seen.unknown, later, seen.notes, seen, full.settings)


def assess(
    table: Table,
    down: Buoys | States = (),
    *,
    unknown: Buoys = (),
    settings: Settings | None = None,
    owner: str | None = None,
) -> Assessment:
    """Judge a network in which the buoys `down` are out, and those `unknown` may be.

    `down` may also be the `States` of a day. With an `owner`, only that owner's buoys are in the
    repair order.

    >>> result = assess(load_table(), ["46402", "46408", "46413"], settings=Settings(sites="Hilo"))
    >>> print(result.sites[0].name, result.sites[0].status)
    Hilo yellow
    """
    report = _report(table, down, settings, unknown, None if owner is None else str(owner))
    parts = (field.name for field in fields(Assessment) if field.name != "buoys")
    verdict = {part: getattr(report.assessment, part) for part in parts}
    return Assessment(**verdict, buoys=report.observation.buoys)


def quake(
    table: Table,
    down: Buoys | States = (),
    *,
    lat: float | str,
    lon: float | str,
    magnitude: float | str,
    time: datetime | str | None = None,
    settings: Settings | None = None,
) -> Answer:
    """Return which buoys would see an earthquake's wave, and when. This is not a tsunami warning.

    The frames are `buoys`, `sites` and `gauges`, and hold all that the wave reaches.

    >>> answer = quake(load_table(), ["46409"], lat="56.5N", lon=-152, magnitude=9)
    >>> answer.to_frame("buoys").loc[0, ["id", "state"]].tolist()
    ['46409', 'down']
    """
    from dartwatch.assessment.quake import quake_view
    from dartwatch.assessment.quake_bulletin import read_earthquake
    from dartwatch.assessment.quake_rupture import find_rupture
    from dartwatch.report.quake.data import quake_json
    from dartwatch.report.quake.document import quake_document

    earthquake = read_earthquake(str(lat), str(lon), str(magnitude), str(time or ""))
    report = _report(table, down, settings)
    rupture, sites = find_rupture(table, earthquake), report.network.sites
    everything = quake_json(quake_view(report, rupture, sites, None))
    document = quake_document(quake_view(report, rupture, sites))
    return Answer(everything, "buoys", document)


def coverage(
    table: Table, down: Buoys | States = (), *, settings: Settings | None = None
) -> Answer:
    """Return how soon a tsunami from each source would be measured, at sea and at a tide gauge.

    The frames are `sources`, `zones` and `oceans`. The table need not have any buoy.

    >>> sources = coverage(load_table(), ["46402"], settings=Settings(zones="aleutians")).to_frame()
    >>> set(sources[sources.now_min > sources.full_min].full_sensor)
    {'46402'}
    """
    from dartwatch.assessment.coverage import coverage_of
    from dartwatch.report.coverage.data import coverage_json
    from dartwatch.report.coverage.document import coverage_document

    settings, seen = _settings_on_day(table, down, settings), None
    if full_network(table, settings).any() or isinstance(down, States) or names(down):
        # The chosen places may be ones that no buoy covers.
        whole = Network(table, replace(settings, sites=(), zones=(), countries=()))
        seen = _observed(whole, down)
    found = coverage_of(table, settings, *((seen.down, seen.live_gauges) if seen else ()))
    return Answer(coverage_json(found, seen), "sources", coverage_document(found, settings, seen))


def outlook(
    table: Table,
    down: Buoys | States = (),
    *,
    days: int | None = None,
    start: date | str | None = None,
    repairs: Mapping[str, date | str] | None = None,
    no_repairs: bool = False,
    seed: int = 0,
    unknown: Buoys = (),
    settings: Settings | None = None,
    owner: str | None = None,
) -> Answer:
    """Return how likely outages are to turn each coast red in the next `days`, by default 90.

    `repairs` has the days on which buoys will be repaired. The frames are `sites`, `buoys`,
    `red_coasts` and `rates`. This is no forecast of tsunamis.

    >>> answer = outlook(load_table("aleutians-2016"), ["46402"], no_repairs=True)
    >>> answer.to_frame("buoys").set_index("id").p_down["46402"].item()
    1.0
    """
    from dartwatch.reliability.outlook import Outlook
    from dartwatch.reliability.scenario import Scenario
    from dartwatch.report.links import Links
    from dartwatch.report.outlook.data import outlook_json
    from dartwatch.report.outlook.document import outlook_document

    report = _report(table, down, settings, unknown, None if owner is None else str(owner))
    found = Outlook(report, Scenario.of(report, start, days, repairs, no_repairs, seed))
    return Answer(outlook_json(found), "sites", outlook_document(found, Links(report.network)))


def _report(
    table: Table,
    down: Buoys | States,
    settings: Settings | None,
    unknown: Buoys = (),
    owner: str | None = None,
) -> Report:
    network = Network(table, _settings_on_day(table, down, settings))
    return make_report(network, _observed(network, down, unknown), owner)


def _settings_on_day(table: Table, down: Buoys | States, settings: Settings | None) -> Settings:
    """Return a day's settings: with the candidates that reported, and without later buoys."""
    if not isinstance(down, States):
        return _checked(table, settings)
    settings = _checked(table, settings or down._settings)
    later = sorted(down.not_yet_listed.intersection(table.ids("buoy")))
    reporting = {state.id for state in down._observation.buoys if state.working}
    reporting -= set(table.find_buoys([*settings.retire, *settings.include]))
    joined = sorted(buoy.id for buoy in table.buoys if buoy.candidate and buoy.id in reporting)
    retire, include = (*settings.retire, *later), (*settings.include, *joined)
    return replace(settings, retire=retire, include=include)


def _observed(network: Network, down: Buoys | States, unknown: Buoys = ()) -> Observation:
    """Return a state for each buoy of this network."""
    if isinstance(down, States):
        seen = down._observation
    else:
        seen = all_up(network.buoys, datetime.now(UTC)).supposing(_find(network, down))
    doubted = set(_find(network, unknown)) - seen.down
    known = {state.id: state for state in seen.buoys if state.id not in doubted}
    buoys = (known.get(b.id) or BuoyState(b, State.UNKNOWN, "not known") for b in network.buoys)
    return replace(seen, buoys=tuple(buoys))


def _checked(table: object, settings: object) -> Settings:
    if not isinstance(table, Table):
        raise DartwatchError("the first argument should be a table, as `load_table` returns it")
    if not isinstance(settings, Settings | None):
        raise DartwatchError('settings should be like Settings(warning_time="2h")')
    return settings or Settings()


def _find(network: Network, buoys: Buoys) -> tuple[str, ...]:
    return network.find_buoys(buoys if isinstance(buoys, Iterable) else [buoys])
