"""`dartwatch replay`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from dartwatch.cli import common
from dartwatch.config.load import load_setup
from dartwatch.feeds.snapshot import read_snapshot
from dartwatch.report.documents import SCHEMA, Json
from dartwatch.report.layout.model import Chapter, Document, Listing
from dartwatch.report.phrases import count
from dartwatch.report.terminal import heading
from dartwatch.service.logs import configure_logging
from dartwatch.service.observer import network_on_day
from dartwatch.service.replay import Replay, run_replay
from dartwatch.timestamps import iso, stamp


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@common.selection_options
@click.option("--full", is_flag=True, help="Print each whole message, not just its first line.")
@common.format_option("text", "json")
def replay(
    *,
    folder: Path,
    chosen: common.Chosen,
    full: bool,
    form: str,
) -> None:
    """Print the alerts that saved buoy files would have raised.

    FOLDER holds saved buoy files (.dart, .txt, yearly archives, CSV), or is laid out like NDBC's
    site. Nothing is sent or stored.

    \b
    Example:
      dartwatch replay saved/ --config dartwatch.toml
    """
    configure_logging()
    setup = load_setup(chosen.config, chosen.table, **chosen.settings)
    looks, end = read_snapshot(folder, setup.network.table.ids("buoy"))
    network, looks = network_on_day(setup.network, looks)
    past, notes = run_replay(replace(setup, network=network), looks, end), looks[0].notes
    if form == "json":
        common.show_json(_json(past, notes))
        return
    common.show_document(_document(past, notes, named=bool(setup.receivers)), form, None)
    for message in past.messages if full else ():
        title = heading(f"{stamp(message.story.time)} to {message.route.name}")
        common.show("\n".join([*title, message.text]))


def _json(past: Replay, notes: Sequence[str]) -> Json:
    return {
        "schema": SCHEMA,
        "polls": past.polls,
        "notes": notes,
        "buoy_changes": [
            {"time": iso(time), "buoy": buoy.id, "state": buoy.state, "reason": buoy.reason}
            for time, buoy in past.buoy_changes
        ],
        "messages": [
            {
                "time": iso(message.story.time),
                "receiver": message.route.name,
                "subject": message.subject,
                "text": message.text,
                "standings": message.standings,
                "notices": message.documents(),
            }
            for message in past.messages
        ],
    }


def _document(past: Replay, notes: Sequence[str], named: bool) -> Document:
    buoys = [[stamp(time), b.id, b.state, b.reason] for time, b in past.buoy_changes]
    sent = [[stamp(m.story.time), m.route.name if named else "", m.subject] for m in past.messages]
    title = f"{count(past.polls, 'hourly poll')}, {count(len(past.messages), 'message')}."
    chapters = [
        Chapter("Buoys", [Listing(("Time", "Buoy", "State", "Reason"), buoys)]),
        Chapter("Messages", [Listing(("Time", "To", "Subject"), sent)]),
    ]
    return Document(title, notes, (), chapters, None)
