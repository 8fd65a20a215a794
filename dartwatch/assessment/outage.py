"""One set of outages in a network. Coasts, watches and rankings are read from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.measures import Score
from dartwatch.assessment.network import Network
from dartwatch.assessment.scopes import Scope
from dartwatch.assessment.settings import Status
from dartwatch.assessment.standings import Standings, WatchStandings, evaluate, evaluate_watches


@dataclass(frozen=True, eq=False)
class Outage:
    """A network without the buoys `down`, and perhaps without those `unknown`.

    Unless it says otherwise, an array has a value for each of the network's cells. Each is worked
    out when it is first needed.
    """

    network: Network
    down: frozenset[str]
    unknown: frozenset[str] = frozenset()

    @cached_property
    def is_down(self) -> Bools:
        """Which of the network's buoys are down."""
        return self.network.mask(self.down)

    @cached_property
    def feared(self) -> "Outage":
        """The same with every buoy down whose state is unknown."""
        return Outage(self.network, self.down | self.unknown) if self.unknown else self

    @cached_property
    def working(self) -> list[int]:
        """The places in the network of the buoys that are known to work."""
        return list(np.flatnonzero(~self.feared.is_down).tolist())

    @cached_property
    def errors(self) -> Floats:
        """The best RMSE among the working buoys."""
        return self.network.cells.errors.best(self.is_down)

    @cached_property
    def readings(self) -> Floats:
        """The time of the first reading."""
        return self.network.cells.readings.best(self.is_down)

    @cached_property
    def ratios(self) -> Floats:
        """The paper's ratio."""
        return self.network.cells.ratios(self.errors)

    @cached_property
    def colours(self) -> Ints:
        """The source's colour for its coast."""
        cells, coast_ratios = self.network.cells, self.coasts.ratio[0]
        late = cells.delay_colours(self.readings)
        return self.network.rule.source_colours(self.ratios, late, coast_ratios[cells.site])

    @cached_property
    def coasts(self) -> Standings:
        """How each of the table's coasts stands, as the one row of a batch."""
        return evaluate(self.network, self.is_down[None])

    @cached_property
    def score(self) -> Score:
        """The time lost and the mean ratio of the whole network."""
        return self.coasts.scores()[0]

    @cached_property
    def watches(self) -> WatchStandings:
        """How each of the network's watches stands, as the one row of a batch."""
        return evaluate_watches(self.coasts, self.is_down[None], self.network.watches)

    @cached_property
    def one_more_down(self) -> Bools:
        """A batch of outages: this one with each `working` buoy down in turn."""
        return self.is_down | np.eye(len(self.is_down), dtype=bool)[self.working]

    @cached_property
    def coasts_if_lost(self) -> Standings:
        """How each of the table's coasts would stand in those outages."""
        return evaluate(self.network, self.one_more_down)

    @cached_property
    def watches_if_lost(self) -> WatchStandings:
        """How each of the network's watches would stand in those outages."""
        return evaluate_watches(self.coasts_if_lost, self.one_more_down, self.network.watches)

    @cached_property
    def coasts_if_repaired(self) -> Standings:
        """How each of the table's coasts stands now, and then with each down buoy back in turn."""
        each = self.is_down & ~np.eye(len(self.is_down), dtype=bool)[self.is_down]
        return evaluate(self.network, np.vstack([self.is_down, each]))

    def after_repairs(self, repairs: Sequence[Sequence[str]]) -> Bools:
        """Return a batch of outages: this one without each of these sets of buoys in turn."""
        return self.network.masks([self.down.difference(buoys) for buoys in repairs])

    def coast_status(self, column: int) -> Status:
        """Return the status of the site in this column, whether or not it is mostly a gap."""
        return Status.of(self.coasts.colours[0, column], self.feared_status(column).rank)

    def feared_status(self, column: int) -> Status:
        """Return the status that this site has if every buoy in an unknown state is down."""
        return Status.of(self.feared.coasts.colours[0, column], self._is_blind)

    @cached_property
    def watch_statuses(self) -> tuple[Status, ...]:
        """Each watch's status."""
        doubts = self.feared.watches.colours[0] | self._is_blind
        return tuple(map(Status.of, self.watches.colours[0].tolist(), doubts.tolist()))

    def status_of(self, scope: Scope) -> Status:
        """Return one watch's status."""
        return self.watch_statuses[self.network.watch_number[scope.key]]

    def source_statuses(self, cells: Bools) -> dict[int, Status]:
        """Return the worst status of each source among these cells, by its row in the table."""
        sources = self.network.cells.source[cells]
        worst = np.zeros((2, len(self.network.table.sources)), np.int8)
        for row, outage in zip(worst, (self, self.feared), strict=True):
            np.maximum.at(row, sources, outage.colours[cells])
        rows = np.flatnonzero(np.bincount(sources))
        return dict(zip(rows.tolist(), map(Status.of, *worst[:, rows].tolist()), strict=True))

    @cached_property
    def wanted(self) -> Bools:
        """Which buoys are best or first somewhere in a leading watch, or would be if up."""
        network, leads = self.network, self.network.cells_in(self.network.leading)
        wanted = np.zeros(len(network.buoys), bool)
        for ladder in (network.cells.errors[leads], network.cells.readings[leads]):
            offers = ladder.by_buoy()
            is_best = np.isfinite(offers) & (offers <= ladder.best(self.is_down)[:, None])
            wanted |= is_best.any(axis=0)
        return wanted

    @cached_property
    def _is_blind(self) -> bool:
        """With no buoy seen to work nothing is green, not even what cabled sensors cover."""
        return bool(self.unknown and not self.working)
