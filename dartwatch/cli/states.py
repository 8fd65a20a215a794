"""The options that give a command the buoys' states, real or supposed."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import click

from dartwatch.assessment.network import Network
from dartwatch.cli import common
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import Observation, all_up
from dartwatch.reading.locations import address
from dartwatch.reading.times import interval

if TYPE_CHECKING:
    from dartwatch.service.setup import Setup


@dataclass(frozen=True)
class StateOptions:
    """What was typed about the buoys' states."""

    down: Sequence[str]
    also_down: Sequence[str]
    also_up: Sequence[str]
    snapshot: str | None
    ndbc_url: str | None
    at: datetime | None
    timeout: timedelta | None = None

    def __post_init__(self) -> None:
        if sum(map(bool, (self.down, self.snapshot, self.ndbc_url))) > 1:
            raise DartwatchError("give only one of --down, --snapshot and --ndbc-url")

    @property
    def given(self) -> bool:
        """Whether any option but `--timeout` was used."""
        return any(value for name, value in vars(self).items() if name != "timeout")

    def observe(
        self, network: Network, setup: "Setup | None", longest: timedelta = timedelta.max
    ) -> tuple[Network, Observation, str]:
        """The network on that day, its buoys' states, and where they are from if they were saved.

        Unless `--timeout` says otherwise, the feeds get their usual deadline, up to `longest`.
        """
        network, seen, origin = self._observe(network, setup, longest)
        return network, _with_repairs(seen, setup) if setup else seen, origin

    def _observe(
        self, network: Network, setup: "Setup | None", longest: timedelta
    ) -> tuple[Network, Observation, str]:
        lost = network.find_readable([*self.down, *self.also_down])
        back = network.find_readable(self.also_up)
        if both := set(lost) & set(back):
            raise DartwatchError(f"buoy {min(both)} cannot be both down and up")
        if self.down:
            network.find_buoys([*lost, *back])  # with no feed read, no candidate is seen reporting
            return network, all_up(network.buoys, self.at or common.now()).supposing(lost, back), ""
        from dartwatch.feeds.ndbc.site import NdbcFeed  # only now, so that a what-if starts quickly
        from dartwatch.service.once import WITHOUT_CONFIG, observe_once

        usual = setup.observing if setup else WITHOUT_CONFIG
        feeds = usual.feeds
        if self.ndbc_url:
            feeds = NdbcFeed(address(self.ndbc_url), feeds[0].ca_file), *feeds[1:]
        asked = replace(usual, feeds=feeds, deadline=self.timeout or min(longest, usual.deadline))
        network, seen, origin = observe_once(network, asked, common.now, self.snapshot, self.at)
        if later := (network.spares - network.candidates).intersection([*lost, *back]):
            raise DartwatchError(f"buoy {min(later)} was not yet in NDBC's list on that day")
        network.find_buoys([*lost, *back])
        return network, seen.supposing(lost, back) if lost or back else seen, origin


def _with_repairs(seen: Observation, setup: "Setup") -> Observation:
    """Return the observation with the repair dates in the config's state folder."""
    from dartwatch.alerts.silences import with_repairs
    from dartwatch.store import silences
    from dartwatch.store.database import Store

    try:
        with Store(setup.state_dir).transaction(write=False) as db:
            return replace(seen, buoys=with_repairs(seen.buoys, silences.load(db), common.now()))
    except DartwatchError as error:
        return replace(seen, notes=(*seen.notes, f"Repair dates are not shown: {error}."))


def _timeout(text: str) -> timedelta:
    """A duration. Here a bare number is seconds, as for any Nagios plugin."""
    return interval(text + "s" if text.strip()[-1:].isdigit() else text)


def state_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options to a command, which receives them as one argument, `states`."""

    @functools.wraps(command)
    def with_states(**arguments: Any) -> Any:
        typed = {field.name: arguments.pop(field.name) for field in fields(StateOptions)}
        return command(states=StateOptions(**typed), **arguments)

    return common.options(
        common.buoys_option("--down", "down", "What if exactly these are down? No network."),
        common.buoys_option("--also-down", "also_down", "What if these failed too?"),
        common.buoys_option("--also-up", "also_up", "What if these were repaired?"),
        click.option(
            "--snapshot",
            metavar="PATH|example",
            help="A saved station list or buoy file, or a folder of them.",
        ),
        click.option("--ndbc-url", metavar="URL", help="Read this copy of NDBC's site."),
        click.option("--at", type=common.TIME, help="Judge the data as of this time, in UTC."),
        click.option(
            "--timeout",
            type=common.Parsed("duration", _timeout),
            help="How long to wait for the feeds.  [default: 90s; for nagios, 40s]",
        ),
    )(with_states)
