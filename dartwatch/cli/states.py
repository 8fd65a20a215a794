"""The options that give a command the buoys' states, real or supposed."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import click

from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.timeliness import full_network
from dartwatch.cli import common
from dartwatch.errors import DartwatchError
from dartwatch.observation.model import Observation, all_up
from dartwatch.reading.locations import address
from dartwatch.reading.times import interval
from dartwatch.table.model import Table

if TYPE_CHECKING:
    from dartwatch.service.setup import Setup

_PLACES = "sites", "zones", "countries"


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
        self, chosen: common.Chosen, longest: timedelta = timedelta.max
    ) -> tuple[Network, Observation]:
        """Return the network on that day, and its buoys' states.

        Unless `--timeout` says otherwise, the feeds get their usual deadline, up to `longest`.
        """
        network, seen = self._observe(chosen.network, chosen.setup, longest)
        return network, chosen.setup.with_repairs(seen, common.now()) if chosen.setup else seen

    def observe_or_refuse(self, chosen: common.Chosen) -> tuple[Network, Observation]:
        """Return the same, for a command that has no answer while the feeds are blind."""
        network, seen = self.observe(chosen)
        if seen.blind:
            raise DartwatchError(
                f"blind: {seen.blind}; there is no answer without the buoys' "
                "states, which --snapshot or --down can give"
            )
        return network, seen

    def _observe(
        self, network: Network, setup: "Setup | None", longest: timedelta
    ) -> tuple[Network, Observation]:
        lost = network.find_readable([*self.down, *self.also_down])
        back = network.find_readable(self.also_up)
        if both := set(lost) & set(back):
            raise DartwatchError(f"buoy {min(both)} cannot be both down and up")
        if self.down:
            network.find_buoys([*lost, *back])  # with no feed read, no candidate is seen reporting
            return network, all_up(network.buoys, self.at or common.now()).supposing(lost, back)
        from dartwatch.feeds.ndbc.site import NdbcFeed  # only now, so that a what-if starts quickly
        from dartwatch.service.observer import Observing

        usual = setup.observing if setup else Observing()
        feeds = usual.feeds
        if self.ndbc_url:
            feeds = NdbcFeed(address(self.ndbc_url), feeds[0].ca_file), *feeds[1:]
        asked = replace(usual, feeds=feeds, deadline=self.timeout or min(longest, usual.deadline))
        network, seen = asked.observe_once(network, common.now, self.snapshot, self.at)
        if later := (network.spares - network.candidates).intersection([*lost, *back]):
            raise DartwatchError(f"buoy {min(later)} was not yet in NDBC's list on that day")
        network.find_buoys([*lost, *back])
        return network, seen.supposing(lost, back) if lost or back else seen


def starting_point(
    chosen: common.Chosen, states: StateOptions | None
) -> tuple[Table, Settings, Observation | None]:
    """Return the table, the settings on that day, and the buoys' states if they are wanted.

    The chosen places may be ones that no buoy covers, and the table may have no buoy at all.
    """
    if states is None:
        return *chosen.table_and_settings, None
    places = {name: value for name, value in chosen.settings.items() if name in _PLACES}
    rest = {name: value for name, value in chosen.settings.items() if name not in _PLACES}
    whole = replace(chosen, settings=rest)
    if not (chosen.config or states.given or full_network(*whole.table_and_settings).any()):
        return *chosen.table_and_settings, None
    network, seen = states.observe_or_refuse(whole)
    return network.table, replace(network.settings, **places), seen


def _timeout(text: str) -> timedelta:
    """Return a duration. Here a bare number is seconds, as for any Nagios plugin."""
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
