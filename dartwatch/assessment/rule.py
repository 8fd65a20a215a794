"""The one rule that gives sources, watches and coasts their colours.

A coast takes the worse colour of two tests: a late first reading, and a large forecast error.
In arrays, a colour is the `rank` of its `Status`, so the worse of two is their maximum.
`docs/method.md` gives the reasons for the constants, and `docs/validation.md` what hangs on them.
"""

from dataclasses import dataclass

import numpy as np

from dartwatch.arrays import Bools, Floats, Ints
from dartwatch.assessment.settings import Settings, Status
from dartwatch.assessment.threat import has_rates, has_seismic_errors, has_times
from dartwatch.table.model import Table

GREEN, UNKNOWN, YELLOW, RED = (status.rank for status in Status)


@dataclass(frozen=True)
class TooLate:
    """A colour's test of time: this much of a coast's near or distant threat is measured this late.

    A delay counts if it takes `share_of_warning` and is `least_min` long, or is `always_min` long.
    """

    share_of_threat: float
    share_of_warning: float
    least_min: float
    always_min: float

    def from_min(self, warning_min: Floats) -> Floats:
        """Return the shortest delay that counts, for each of these warning times."""
        share = np.multiply(self.share_of_warning, warning_min, dtype=float).round(6)
        return np.asarray(np.clip(share, self.least_min, self.always_min))


LATE_RED = TooLate(share_of_threat=0.10, share_of_warning=0.4, least_min=20, always_min=180)
LATE_YELLOW = TooLate(share_of_threat=0.05, share_of_warning=0.2, least_min=10, always_min=90)
POOR_SHARE = 0.05  # of the near or the distant threat, from sources whose ratio is red
LEAST_PART = 0.25  # of a coast's threat
LEAST_WARNING_MIN = 60.0
_ROUNDING = 1e-9  # a sum's last digits depend on its order, and must not decide a colour


@dataclass(frozen=True)
class Rule:
    """The rule, as it applies to one table under one set of settings.

    `takes_worst_source` asks the paper's question: a coast's ratio is then that of its worst
    source, and not its mean. `names_pairs` asks the same of time.
    """

    yellow: float
    red: float
    tests_time: bool
    takes_worst_source: bool
    names_pairs: bool

    @classmethod
    def of(cls, table: Table, settings: Settings) -> "Rule":
        """Return the rule. Only `colour_by`, named pairs and a table's missing columns vary it."""
        weighs_threat = has_rates(table) and settings.colour_by == "time"
        has_mean = weighs_threat and has_seismic_errors(table)
        return cls(
            settings.yellow,
            settings.red,
            tests_time=weighs_threat and has_times(table),
            takes_worst_source=settings.names_pairs or not has_mean,
            names_pairs=settings.names_pairs,
        )

    @property
    def name(self) -> str:
        """`time` if the test of time applies, and else `ratio`."""
        return "time" if self.tests_time else "ratio"

    @property
    def ratio_over(self) -> str:
        """What a coast's ratio is taken over, in words."""
        return "at worst" if self.takes_worst_source else "on average"

    def late_weights(self, shares: Floats) -> Floats:
        """Return what each source weighs in the test of time, from its share of its part."""
        weights = np.ones_like(shares) if self.names_pairs else shares
        return weights * self.tests_time

    def poor_weights(self, shares: Floats) -> Floats:
        """Return what each source weighs if its ratio is red, from its share of its part."""
        return shares * (not self.takes_worst_source)

    def ratio_colours(self, ratios: Floats | float) -> Ints:
        """Return the paper's colour of each ratio."""
        return _colours(np.asarray(ratios) >= self.yellow - _ROUNDING, self.is_poor(ratios))

    def is_poor(self, ratios: Floats | float) -> Bools:
        """Return which ratios are red."""
        return np.asarray(ratios) > self.red + _ROUNDING

    def late_colours(self, late_yellow: Floats, late_red: Floats) -> Ints:
        """Return coasts' colours by time, from the largest share of a part that is that late."""
        return _colours(
            late_yellow >= LATE_YELLOW.share_of_threat - _ROUNDING,
            late_red >= LATE_RED.share_of_threat - _ROUNDING,
        )

    def error_colours(self, ratios: Floats, poor: Floats) -> Ints:
        """Return coasts' colours by error. `poor` is the largest share of a part with red ratios.

        A large ratio at a few sources makes a coast yellow, but never red.
        """
        has_many = poor >= POOR_SHARE - _ROUNDING
        return _colours(has_many | (self.ratio_colours(ratios) >= YELLOW), self.is_poor(ratios))

    def source_colours(self, ratios: Floats, late: Ints, coast_ratios: Floats | float = 1) -> Ints:
        """Return the colour of each source for its coast. `late` are the colours of its delay.

        A red ratio makes a source yellow. Beyond that, its ratio counts as far as its coast's does.
        """
        by_ratio = self.ratio_colours(ratios)
        if not self.takes_worst_source:
            most = np.maximum(self.ratio_colours(coast_ratios), (by_ratio == RED) * np.int8(YELLOW))
            by_ratio = np.minimum(by_ratio, most)
        return np.asarray(np.maximum(by_ratio, late * np.int8(self.tests_time)))

    def watch_colours(self, ratios: Floats, late: Ints, coast_ratios: Floats, coasts: Ints) -> Ints:
        """Return each watch's colour: that of its worst source, but none worse than its coast's."""
        colours = np.minimum(self.source_colours(ratios, late, coast_ratios), coasts)
        if self.takes_worst_source:  # a lesser watch too has the paper's colour
            return np.maximum(colours, self.ratio_colours(ratios))
        return colours

    def error_harms(self, ratios: Floats, threats: Floats, decides: Bools, colour: int) -> Floats:
        """Return how much each source's finite ratio does to give a coast or a watch this colour.

        The worst source is among those that decide, if any does.
        """
        if self.takes_worst_source:
            worst = (ratios * (decides | ~decides.any())).argmax()
            return np.where(np.arange(len(ratios)) == worst, np.log(ratios), 0)
        return threats * np.log(ratios) * (self.ratio_colours(ratios) >= colour)

    def worst_first(self, colours: Ints, harms: Floats, ratios: Floats) -> Ints:
        """Return the order of one coast's next failures. The paper goes by the ratio first."""
        figures = [harms, ratios] if self.takes_worst_source else [ratios, harms]
        return np.lexsort(np.negative([*figures, colours]))

    def describe(self) -> dict[str, str]:
        """Return what makes a coast red and yellow, as sentences for a key."""
        whose = "the worst source's error ratio" if self.takes_worst_source else "its error ratio"
        red = [f"{whose} is above {self.red:g}"]
        yellow = [f"{whose} is {self.yellow:g} or more"]
        if not self.takes_worst_source:
            part = f"{POOR_SHARE:.0%} of its near or distant threat"
            yellow.append(f"{part} has a ratio above {self.red:g}")
        said = {
            "Red": f"A coast is red if {', or if '.join(red)}.",
            "Yellow": f"A coast is yellow if {', or if '.join(yellow)}.",
        }
        for colour, late in (("Red", LATE_RED), ("Yellow", LATE_YELLOW)) if self.tests_time else ():
            share = f"{late.share_of_threat:.0%} of its near or distant threat"
            said[colour] += (
                f" It is also {colour.lower()} if {'any source' if self.names_pairs else share} "
                f"would be measured late, by {late.share_of_warning:.0%} of the warning time. "
                f"A delay under {late.least_min:g} min never counts as late, and one of "
                f"{late.always_min:g} min always does."
            )
        return said


def delay_colours(delay_min: Floats, yellow_from_min: Floats, red_from_min: Floats) -> Ints:
    """Return the colour of each source's delay."""
    return _colours(delay_min >= yellow_from_min, delay_min >= red_from_min)


def shares_of_part(threat: Floats, near: Bools) -> Floats:
    """Return each source's share of a coast's near or distant threat, as `[source, site]`."""
    part = np.where(near, (threat * near).sum(axis=0), (threat * ~near).sum(axis=0))
    return np.asarray(threat / np.maximum(part, LEAST_PART))


def share_lost(delay_min: Floats, warning_min: Floats) -> Floats:
    """Return a delay as a share of the warning time. It is below 0 where a new buoy gains time."""
    share = np.divide(delay_min, np.maximum(warning_min, LEAST_WARNING_MIN), dtype=float)
    return np.asarray(np.clip(share, -1, 1))


def _colours(is_yellow: Bools, is_red: Bools) -> Ints:
    return np.asarray(np.maximum(is_yellow * np.int8(YELLOW), is_red * np.int8(RED)))
