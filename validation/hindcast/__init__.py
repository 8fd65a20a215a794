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
        _beside_the_ranking(ranked),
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


def _spread(errors):
    low, median, high = np.nanpercentile(errors, (25, 50, 75))
    digits = 2 if median >= 0.02 else 3
    return f"{median:.{digits}f} ({low:.{digits}f}–{high:.{digits}f})"


def _sizes(scores):
    def row(name, own):
        paper, tuned, table = (
            np.concatenate([getattr(each, kind) for each in own]) for kind in (*FITS, "table")
        )
        alone = np.median([each.magnitude for each in own])
        buoys = f"{len(paper)} ({np.isfinite(table).sum()})"
        return [name, buoys, _spread(table), _spread(paper), _spread(tuned), f"{alone:.2f}"]

    header = (
        "Error from one buoy: median (quartiles)",
        "Buoys (in the table)",
        "The table expects",
        *FITS.values(),
        "Magnitude alone",
    )
    rows = [row(f"{s.event.name}, M {s.event.earthquake.magnitude}", [s]) for s in scores]
    return markdown(header, [*rows, row("**All**", scores)])


def _correlation(table_ranks, real_ranks):
    return np.corrcoef(np.concatenate(table_ranks), np.concatenate(real_ranks))[0, 1]


def _ranking(scores):
    """Ranks are taken within an event. Chance is the share of shuffles that agree as well."""
    rng, columns = np.random.default_rng(1), []
    for fit in FITS:
        expected, real = zip(*(each.ranks(fit) for each in scores), strict=True)
        pooled = _correlation(expected, real)
        shuffled = (
            _correlation(expected, list(map(rng.permutation, real))) for _ in range(SHUFFLES)
        )
        chance = np.mean([value >= pooled - 1e-9 for value in shuffled])
        cells = [
            f"{_correlation([table], [own]):+.2f}; {_place_of_favourite(table, own)}"
            for table, own in zip(expected, real, strict=True)
        ]
        cells.append(f"{pooled:+.2f}; chance does as well {chance:.0%} of the time")
        columns.append([cell.replace("-", "−") for cell in cells])
    names = [*(each.event.name for each in scores), "**All**"]
    header = "Rank correlation; where the table's best buoy came", *FITS.values()
    return markdown(header, zip(names, *columns, strict=True))


def _beside_the_ranking(scores):
    """What else explains the real ranks, and how far apart the best and the worst buoy are."""
    real = [each.ranks("paper")[1] for each in scores]
    by_arrival = [(np.arange(len(ranks)) - (len(ranks) - 1) / 2) / len(ranks) for ranks in real]

    def spread(kind):
        known = (getattr(each, kind)[np.isfinite(each.table)] for each in scores)
        return np.median([errors.max() / errors.min() for errors in known])

    return (
        f"The plain order of arrival has a rank correlation of "
        f"{signed(_correlation(by_arrival, real), 2)} with errors of the paper's fit. In the "
        f"median event, the table expects its worst buoy to have {spread('table'):.0f} times the "
        f"error of its best. The real worst has {spread('paper'):.1f} times that of the real best "
        f"with the paper's fit, and {spread('tuned'):.1f} times with the tuned one."
    )


def _place_of_favourite(table_ranks, real_ranks):
    return f"{1 + (real_ranks < real_ranks[table_ranks.argmin()]).sum()} of {len(real_ranks)}"


def _together(events, together):
    def row(title, ratios):
        errors = [*map(rms, ratios.values()), rms(np.concatenate(list(ratios.values())))]
        return [title, *(f"{error:.2f}" for error in errors)]

    rows = [row("Magnitude alone", together["tuned"][0])]
    for fit, title in FITS.items():
        for count, buoys in enumerate(("first buoy", "first two", "first three"), 1):
            rows.append(row(f"{title}, {buoys}", together[fit][count]))
    later = [len(event.stations) - scoring.MOST_TOGETHER for event in events]
    names = (f"{event.name} ({count})" for event, count in zip(events, later, strict=True))
    return markdown(("Error at the later buoys (how many)", *names, f"All ({sum(later)})"), rows)
