"""What an outlook is asked: the buoys' states, the period, and the repairs that are known."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import Report
from dartwatch.errors import DartwatchError
from dartwatch.reading import values
from dartwatch.reading.times import moment
from dartwatch.reliability.chain import Chain, usual_chances
from dartwatch.reliability.rates import Rates, rates_of

DAYS, MOST_DAYS = 90, 730


@dataclass(frozen=True)
class Scenario:
    """All that an outlook depends on. `rates` are those of the network's buoys, in their order.

    `due` has the repairs whose day is known. With `no_repairs`, there are no others.
    """

    network: Network
    rates: tuple[Rates, ...]
    down: frozenset[str]
    unknown: frozenset[str]
    start: date
    days: int
    due: tuple[tuple[str, date], ...]
    no_repairs: bool
    seed: int

    @classmethod
    def of(
        cls,
        report: Report,
        start: object = None,
        days: object = None,
        repairs: object = (),
        no_repairs: object = False,
        seed: object = None,
    ) -> "Scenario":
        """Return the scenario for a report, from values as they were typed.

        The dates in `repairs` come before the recorded ones, which count unless they are overdue.
        """
        network, seen, today = report.network, report.observation, report.observation.time.date()
        first = moment(str(start)).date() if start else today
        no_ship = values.flag(no_repairs)
        recorded = {b.id: b.repair_due for b in seen.buoys if b.repair_due and not no_ship}
        due = {buoy: day for buoy, day in recorded.items() if day >= today}
        return cls(
            network=network,
            rates=rates_of(network),
            down=seen.down,
            unknown=seen.unknown,
            start=first,
            days=_whole("days", DAYS if days is None else days, 1, MOST_DAYS),
            due=tuple(sorted((due | _typed_repairs(network, repairs, first)).items())),
            no_repairs=no_ship,
            seed=_whole("the seed", seed or 0, 0, 2**32),
        )

    @property
    def until(self) -> date:
        """The last day."""
        return self.date_of(self.days)

    @property
    def fleets(self) -> dict[Rates, list[str]]:
        """The IDs of the buoys that share each of the rates."""
        fleets = defaultdict(list)
        for buoy, rates in zip(self.network.buoys, self.rates, strict=True):
            fleets[rates].append(buoy.id)
        return fleets

    def date_of(self, day: int) -> date:
        """Return the date so many days after the start."""
        return self.start + timedelta(day)

    def chances_at_first(self) -> Floats:
        """Return each buoy's chance of being down at the start. An unknown one has its usual."""
        usual = usual_chances(self.rates, self.start)[0]
        return np.where(self.network.mask(self.unknown), usual, self.network.mask(self.down))

    def chain(self, with_dates: bool = True) -> Chain:
        """Return the buoys' chain through the period, with or without the known repair dates."""
        rates = [replace(r, repairs_per_year=0) if self.no_repairs else r for r in self.rates]
        days = {buoy: max(1, (day - self.start).days) for buoy, day in self.due if with_dates}
        due = np.array([days.get(buoy.id, 0) for buoy in self.network.buoys])
        waiting = self.network.mask(self.down | self.unknown)
        return Chain.of(rates, self.start, self.days).with_visits(due, waiting)


def _typed_repairs(network: Network, typed: object, start: date) -> dict[str, date]:
    """Return the days in a mapping from buoys to dates, or in texts like `46409=2025-07-01`."""
    if isinstance(typed, Mapping):
        typed = [f"{buoy}={day}" for buoy, day in typed.items()]
    repairs: dict[str, date] = {}
    for text in values.names(typed):
        named, _, when = text.partition("=")
        if not (named.strip() and when):
            raise DartwatchError(f"{text[:40]!r} is not a repair; write it like 46409=2025-07-01")
        day = moment(when).date()
        for buoy in network.find_buoys(named):
            if day < start:
                raise DartwatchError(f"buoy {buoy}'s repair on {day} is before the start, {start}")
            if repairs.setdefault(buoy, day) != day:
                raise DartwatchError(f"buoy {buoy} is given two repair dates")
    return repairs


def _whole(name: str, typed: object, least: int, most: int) -> int:
    number = values.number(typed)
    if not (number.is_integer() and least <= number <= most):
        raise DartwatchError(f"{name} must be a whole number from {least} to {most}")
    return int(number)
