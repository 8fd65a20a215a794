"""What is asked of a cruise, and the cruise that is found."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from dartwatch.assessment.measures import Score
from dartwatch.assessment.network import Network
from dartwatch.observation.model import Observation, SharedOutage
from dartwatch.planning.coasts import BuoyStep, Effect
from dartwatch.planning.sea.routes import Passage, Place

EXTRA_DAYS = 10


@dataclass(frozen=True)
class Orders:
    """The ship's ports, time and speed, and which buoys it may, must and must not stop at."""

    origin: Place
    destination: Place
    days: float
    speed_knots: float = 10
    days_on_station: float = 1
    owner: str | None = None
    visit: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # on how the ports' names were understood
    sails: datetime | None = None  # else at the time of the buoys' states


@dataclass(frozen=True)
class Leg:
    """From one stop or port to the next. Days count from sailing."""

    start: str
    end: str
    passage: Passage
    departs: float
    arrives: float


@dataclass(frozen=True)
class Option:
    """A cruise in brief. `after` is what is left after it.

    No cruise under the same terms can beat the `bound`, which only a search gives.
    """

    buoys: tuple[str, ...]
    days: float
    distance_nm: float
    after: Score
    proven: bool = False
    bound: Score | None = None


@dataclass(frozen=True)
class LeftDown:
    """A buoy that the ship passes over, and the coasts to which it would give a better colour."""

    buoy: str
    worth_a_stop: bool
    would_turn: tuple[str, ...]


@dataclass(frozen=True)
class Cruise:
    """The best cruise found, and others to set beside it. Each stop ends the leg of its index.

    `feeds` and `unplaced` are the buoys that were left out as no job for a ship, and as off the
    chart. `next_in_reach` is the nearest repair, for a cruise that can reach none.
    """

    network: Network
    start: Observation
    orders: Orders
    best: Option
    legs: tuple[Leg, ...]
    stops: tuple[BuoyStep, ...]
    effect: Effect
    left: tuple[LeftDown, ...]
    runner_up: Option | None
    longer: Option
    by_repair_order: Option | None
    choices: tuple[str, ...]
    feeds: tuple[SharedOutage, ...]
    unplaced: tuple[str, ...]
    next_in_reach: Option | None

    def time_at(self, day: float) -> datetime:
        """Return the date and time, so many days after sailing."""
        return (self.orders.sails or self.start.time) + timedelta(days=day)
