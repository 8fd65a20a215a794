"""`dartwatch history import`."""

import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import click
from click.core import ParameterSource

from dartwatch.cli import common
from dartwatch.config.load import load_setup
from dartwatch.errors import DartwatchError
from dartwatch.feeds.buoy_file import Columns, station_id
from dartwatch.feeds.ndbc.station_list import STATION_ID
from dartwatch.feeds.saved import read_saved_files
from dartwatch.history.importing import Batch, imported_states
from dartwatch.report.history.imported import NAMING_HINT, import_text, skipped_files
from dartwatch.report.history.words import change_detail
from dartwatch.store import history_imports
from dartwatch.store.database import Store


@click.command("import")
@click.argument("place", metavar="FOLDER|FILE", type=click.Path(exists=True, path_type=Path))
@click.option("--buoy", metavar="ID", help="The buoy, for files that do not say.")
@click.option("--since", type=common.TIME, help="The files would hold any reading from this time.")
@click.option("--until", type=common.TIME, help="The files would hold any reading up to this time.")
@click.option("--time-column", default="", metavar="NAME", help="A CSV's column of times.")
@click.option("--height-column", default="", metavar="NAME", help="Its column of metres.")
@common.config_option()
@click.pass_context
def import_files(
    context: click.Context,
    /,
    *,
    place: Path,
    buoy: str | None,
    since: datetime | None,
    until: datetime | None,
    time_column: str,
    height_column: str,
    config: Path,
) -> None:
    """Fill in the past from saved files: NDBC's, GeoNet's, or a CSV of times and heights.

    It sends nothing, can be repeated, and never overwrites what the service observed.

    \b
    Example:
      dartwatch history import downloads/
    """
    setup, now = load_setup(_chosen_config(context, config)), common.now()
    if (until or now) > now or (since and since >= (until or now)):
        raise DartwatchError("--since must be before --until, and both in the past")
    named = () if buoy is None else setup.network.find_readable(station_id(buoy))
    if buoy is not None and len(named) != 1:
        raise DartwatchError("--buoy takes one buoy's ID")
    batch = Batch(now, {buoy.id for buoy in setup.network.readable}, since, until)
    _read(place, batch, (time_column, height_column), *named)
    if not batch.files:
        causes = "".join(f"; {line}" for line in skipped_files(batch)[:3])
        raise DartwatchError(
            f"{place} has no usable file for a buoy of the network{causes}. {NAMING_HINT}"
        )
    store, evidence = Store(setup.state_dir), batch.evidence()
    with store.transaction(write=False) as db:
        earlier = history_imports.evidence(db)
    # This takes a while, so it is done with the database left free for the service.
    states = imported_states(
        earlier | evidence, setup.network, setup.observing.rules, change_detail
    )
    with store.transaction() as db:
        if not history_imports.evidence(db) <= earlier | evidence:
            raise DartwatchError("another import finished meanwhile; run this one again")
        history_imports.save(db, evidence, states)
    common.show(import_text(batch, setup.network, bool(evidence - earlier), common.width()))


def _chosen_config(context: click.Context, own: Path) -> Path:
    """`--config` may stand on either side of `import`. No other flag may come before it."""
    parent = context.parent
    assert parent is not None
    for option in parent.command.params:
        if parent.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE:
            if option.name != "config":
                raise DartwatchError(f"{option.opts[0]} does not apply before `import`")
            if context.get_parameter_source("config") is not ParameterSource.COMMANDLINE:
                own = parent.params["config"]
    return own


def _read(place: Path, batch: Batch, columns: Columns, buoy: str = "") -> None:
    """Add the files to the batch. `buoy` is that of files which name none."""
    with click.progressbar(
        read_saved_files(place, batch.buoys, columns),
        label="Reading files",
        show_pos=True,
        file=sys.stderr,
        hidden=not sys.stderr.isatty(),
    ) as files:
        for saved in files:
            name = saved.path.relative_to(place if place.is_dir() else place.parent)
            is_named = saved.buoy in batch.buoys or STATION_ID.fullmatch(saved.buoy)
            batch.add(name, replace(saved, buoy=buoy) if buoy and not is_named else saved)
