"""Real tsunamis forecast from their buoys' records, beside the errors that the table expects."""

from dataclasses import dataclass

import matplotlib
import numpy as np
from scipy.stats import rankdata

from dartwatch import load_table
from dartwatch.assessment.quake_rupture import find_rupture
from dartwatch.report.study.figures import STYLE
from validation.hindcast import scoring
from validation.hindcast.events import Event, read_events, with_unit_waves
from validation.hindcast.figure import draw
from validation.hindcast.fitting import PAPER, rms
from validation.page import IMAGES, markdown, signed

SHUFFLES = 10_000
FITS = {"paper": "The paper's fit", "tuned": "Tuned fit"}


@dataclass(frozen=True)
class Scores:
    """One event's errors, for a fit to each of its stations in turn.

    `table` is NaN for a buoy that the table lacks. `magnitude` uses no buoy.
    """

    event: Event
    paper: np.ndarray
    tuned: np.ndarray
    table: np.ndarray
    magnitude: float

    def ranks(self, fit):
        """The table's and the real ranks of the buoys that are in the table, each around 0."""
        known = np.isfinite(self.table)
        both = (rankdata(errors[known]) for errors in (self.table, getattr(self, fit)))
        return [(ranks - ranks.mean()) / known.sum() for ranks in both]


def measure(shared, runner):
    events = with_unit_waves(read_events(shared / "events"), runner)
    table = load_table("world")
    methods, magnitude = scoring.one_buoy_methods(events), scoring.magnitude_errors(events)
    scores = [
        Scores(
            event,
            scoring.one_buoy_errors(event, PAPER),
            scoring.one_buoy_errors(event, methods[event]),
            table_errors(table, event),
            magnitude[event],
        )
        for event in events
    ]
    counts = range(scoring.MOST_TOGETHER + 1)
    many = [event for event in events if len(event.stations) > scoring.MOST_TOGETHER]
    together = {
        "paper": {count: scoring.later_log_ratios(many, count, [PAPER]) for count in counts},
        "tuned": {count: scoring.later_log_ratios(many, count) for count in counts},
    }
    with matplotlib.rc_context(STYLE):
        draw(scores, together["tuned"], IMAGES / "hindcast.png")
    ranked = [each for each in scores if np.isfinite(each.table).sum() > 1]
    return [
        _sizes(scores),
        _ranking(ranked),
        _together(many, together),
    ]


def table_errors(table, event):
    """For each station, its RMSE as a share of the wave, at the median site."""
    row = table.sources.index(find_rupture(table, event.earthquake).nearest)
    shares = table.rmse[row] / table.arrays["site_height"][row]
    columns = {buoy.id: column for column, buoy in enumerate(table.buoys)}
    return np.array(
        [np.nanmedian(shares[columns[s.id]]) if s.id in columns else np.nan for s in event.stations]
    )


def _median(errors):
    median = np.nanmedian(errors)
    return f"{median:.{2 if median >= 0.02 else 3}f}"


def _sizes(scores):
    def row(name, own):
        paper, tuned, table = (
            np.concatenate([getattr(each, kind) for each in own]) for kind in (*FITS, "table")
        )
        alone = np.median([each.magnitude for each in own])
        return [name, len(paper), *map(_median, (table, paper, tuned)), f"{alone:.2f}"]

    header = "Median error", "Buoys", "The table expects", *FITS.values(), "Magnitude alone"
    rows = [row(f"{s.event.name}, M {s.event.earthquake.magnitude}", [s]) for s in scores]
    return markdown(header, [*rows, row("**All**", scores)])


def _correlation(table_ranks, real_ranks):
    return np.corrcoef(np.concatenate(table_ranks), np.concatenate(real_ranks))[0, 1]


def _ranking(scores):
    """Return a table of how well the table ranks each event's buoys, and how far they differ."""

    def spread(kind):
        known = (getattr(each, kind)[np.isfinite(each.table)] for each in scores)
        return np.median([errors.max() / errors.min() for errors in known])

    rng, columns = np.random.default_rng(1), []
    for fit in FITS:
        expected, real = zip(*(each.ranks(fit) for each in scores), strict=True)
        pooled = _correlation(expected, real)
        shuffled = (
            _correlation(expected, list(map(rng.permutation, real))) for _ in range(SHUFFLES)
        )
        chance = np.mean([value >= pooled - 1e-9 for value in shuffled])
        columns.append([signed(pooled, 2), f"{chance:.0%}", f"{spread(fit):.1f}"])
    names = (
        "Rank correlation of real errors with the table's",
        "How often chance does as well",
        f"Median of worst error over best (the table expects {spread('table'):.0f})",
    )
    return markdown(("Among one event's buoys", *FITS.values()), zip(names, *columns, strict=True))


def _together(events, together):
    """Return a table of the errors at the later buoys, with more and more buoys in the fit."""

    def error(ratios):
        return f"{rms(np.concatenate(list(ratios.values()))):.2f}"

    rows = [[title, *(error(together[fit][n]) for n in (1, 2, 3))] for fit, title in FITS.items()]
    later = sum(len(event.stations) - scoring.MOST_TOGETHER for event in events)
    title = f"Error at {later} later buoys (magnitude alone: {error(together['tuned'][0])})"
    return markdown((title, "First buoy", "First two", "First three"), rows)
