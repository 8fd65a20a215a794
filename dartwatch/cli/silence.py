"""`dartwatch silence`."""

from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import click

from dartwatch.alerts.silences import Silence
from dartwatch.cli import common
from dartwatch.config.load import load_setup, read_config
from dartwatch.errors import DartwatchError
from dartwatch.reading.text import one_line
from dartwatch.report.documents import Json
from dartwatch.report.terminal import columns
from dartwatch.store import silences
from dartwatch.store.database import Store
from dartwatch.timestamps import iso, stamp


@click.group()
def silence() -> None:
    """Hold back alerts about a known fault. The service need not restart.

    \b
    Example:
      dartwatch silence add --buoy 46402 --for 14d --note "ship on its way"
    """


@silence.command()
@common.config_option()
@common.buoys_option("--buoy", "buoys", "What these buoys' failures cause.")
@click.option("--site", help="This site's watches.")
@click.option("--zone", help="This zone's watches.")
@click.option("--start", "--from", "start", type=common.TIME, help="In UTC.  [default: now]")
@click.option("--until", "--end", "end", type=common.TIME, help="In UTC.")
@click.option("--for", "length", type=common.DURATION, help="Instead of --until.")
@click.option(
    "--repair-due", type=common.TIME, metavar="DATE", help="The day of the buoys' repair."
)
@click.option("--note", default="", help="Why. It is shown beside the buoy.")
def add(
    *,
    config: Path,
    buoys: tuple[str, ...],
    site: str | None,
    zone: str | None,
    start: datetime | None,
    end: datetime | None,
    length: timedelta | None,
    repair_due: datetime | None,
    note: str,
) -> None:
    """Add a silence. Given together, --buoy, --site and --zone must all match.

    With --repair-due and no other end, the silence ends with that day.

    \b
    Examples:
      dartwatch silence add --buoy 46402 --repair-due 2040-03-01 --note "ship booked"
      dartwatch silence add --site hilo --zone aleutians --for 2d --note "drill"
    """
    setup, now = load_setup(config), common.now()
    table, start = setup.network.table, start or now
    named = [*(("--buoy", text) for text in buoys), ("--site", site), ("--zone", zone)]
    for option, text in named:
        if text is not None and not any(map(str.isalnum, text)):
            raise DartwatchError(f"{option} is empty; is a variable not set?")
    if not (buoys or site or zone):
        raise DartwatchError("name what to silence, with --buoy, --site or --zone")
    due = repair_due.date() if repair_due else None
    if due and not buoys:
        raise DartwatchError("--repair-due needs --buoy")
    if due and due < now.date():
        raise DartwatchError(f"--repair-due: {due} has passed")
    if end and length is not None:
        raise DartwatchError("give either --until or --for, not both")
    if length is not None:
        end = start + length
    elif due and not end:
        end = datetime.combine(due + timedelta(days=1), time(), UTC)
    if end is None:
        raise DartwatchError("give the silence an end, with --until, --for or --repair-due")
    if end <= max(start, now):
        raise DartwatchError(f"the silence would end at {stamp(end)}, which is too early")
    site, zone = site and table.find_sites([site])[0], zone and table.find_zones([zone])[0]
    made = [
        Silence(0, start, end, b, site, zone, one_line(note), due)
        for b in table.find_buoys(buoys) or [None]
    ]
    with Store(setup.state_dir).transaction() as db:
        numbers = [silences.add(db, each) for each in made]
    for number, each in zip(numbers, made, strict=True):
        click.echo(f"Silence {number}: {each.subject}, from {stamp(start)} until {stamp(end)}")


@silence.command("list")
@common.config_option()
@common.format_option("text", "json")
def list_(config: Path, form: str) -> None:
    """List the silences that are active or still to come.

    \b
    Example:
      dartwatch silence list --format json
    """
    with Store(read_config(config).state_dir).transaction(write=False) as db:
        current = silences.unexpired(db, common.now())
    if form == "json":
        common.show_json(list(map(_document, current)))
        return
    rows = [
        [str(s.id), s.subject, stamp(s.start), stamp(s.end), str(s.repair_due or ""), s.note]
        for s in current
    ]
    header = ["ID", "Covers", "From", "Until", "Repair due", "Note"]
    common.show("\n".join(columns([header, *rows], common.width())) if rows else "No silences.")


def _document(silence: Silence) -> Json:
    due = silence.repair_due and silence.repair_due.isoformat()
    return vars(silence) | {"start": iso(silence.start), "end": iso(silence.end), "repair_due": due}


@silence.command()
@common.config_option()
@click.argument("number", metavar="ID", type=click.IntRange(1, 2**62))
def remove(config: Path, number: int) -> None:
    """End a silence. What is still wrong is sent at the next poll.

    \b
    Example:
      dartwatch silence remove 1
    """
    with Store(read_config(config).state_dir).transaction() as db:
        silences.remove(db, number)
    click.echo(f"Removed silence {number}.")
