"""Rows of spans on a time axis, laid out for the macro in `templates/timeline.html`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from dartwatch.assessment.sites import Shown
from dartwatch.history.directory import Directory
from dartwatch.history.past import Past
from dartwatch.history.spans import UNOBSERVED, Key, Span
from dartwatch.report.history import words

WIDTH = 500  # a row is drawn in whole steps, of which it has this many
_MOST_TICKS = 7
_MONTHS = 1, 2, 3, 6, 12, 24, 60, 120, 1200, 24000  # between ticks
# In the order of drawing. A later state is drawn thicker, so it covers the earlier ones.
_STATES = (UNOBSERVED, "up", "green", Shown.GAP, "late", "unknown", "yellow", "down", "red")
_NEVER_TOO_SHORT_TO_DRAW = "yellow", "down", "red"
_IMPORTED = "imported"


@dataclass(frozen=True)
class TimelineRow:
    """One subject. `strokes` has an SVG path for each state, and `description` says the same.

    `figure` is a buoy's availability, or a coast's days in red.
    """

    kind: str
    name: str
    href: str | None
    strokes: dict[str, str]
    description: str
    figure: str


@dataclass(frozen=True)
class Timeline:
    """What the macro draws. `ticks` are labels by their step, and `legend` is words by state.

    `headings` stand before the rows of those numbers.
    """

    start: datetime
    end: datetime
    ticks: dict[int, str]
    rows: Sequence[TimelineRow]
    legend: dict[str, str]
    headings: dict[int, str] = field(default_factory=dict)
    width: int = WIDTH


def timeline(
    past: Past,
    keys: Iterable[Key],
    directory: Directory,
    href: Callable[[str, str], str | None] | None = None,
) -> Timeline:
    """Return a row for each kind and subject in `keys`. `href` gives its page's address."""
    rows = [_row(past, key, directory, href(*key) if href else None) for key in keys if past.days]
    drawn = {state for row in rows for state in row.strokes}
    legend = {state: words.state(state) for state in (*_STATES[::-1], _IMPORTED) if state in drawn}
    ticks = {_x(past, time): label for time, label in axis(past.start, past.end) if rows}
    return Timeline(past.start, past.end, ticks, rows, legend)


def _row(past: Past, key: Key, directory: Directory, href: str | None) -> TimelineRow:
    by_state: dict[str, list[Span]] = defaultdict(list)
    for span in past.spans(*key):
        by_state[directory.shown_state(*key, span.state)].append(span)
        if span.imported:
            by_state[_IMPORTED].append(span)
    strokes = {
        state: path
        for state in (_IMPORTED, *_STATES)
        if (path := _path(past, by_state[state], int(state in _NEVER_TOO_SHORT_TO_DRAW)))
    }
    description = ", ".join(
        f"{words.state(state)} {words.length(sum(span.days for span in by_state[state]))}"
        for state in (*_STATES[::-1], _IMPORTED)
        if by_state[state]
    )
    tally = past.tally(*key)
    days_red = f"{tally.days_in('red'):,.1f}" if tally.days_on_record else "–"
    figure = words.availability(tally) if tally.kind == "buoy" else days_red
    return TimelineRow(tally.kind, directory.name(*key), href, strokes, description, figure)


def _path(past: Past, spans: Sequence[Span], least_steps: int) -> str:
    """Return an SVG path. Spans that touch once rounded are joined, which bounds its size."""
    runs: list[list[int]] = []
    for span in spans:
        left = min(_x(past, span.start), WIDTH - least_steps)
        right = max(_x(past, span.end), left + least_steps)
        if runs and left <= runs[-1][1]:
            runs[-1][1] = max(runs[-1][1], right)
        elif left < right:
            runs.append([left, right])
    return "".join(f"M{left} 0H{right}" for left, right in runs)


def _x(past: Past, time: datetime) -> int:
    return round(WIDTH * ((time - past.start) / (past.end - past.start)))


def axis(start: datetime, end: datetime) -> list[tuple[datetime, str]]:
    """Return a few round times within a period, in UTC, with their labels."""
    for minutes in (5, 15, 30, 60, 180, 360, 720, 1440, 2880, 10080):
        step = timedelta(minutes=minutes)
        if end - start <= _MOST_TICKS * step:
            return [(time, _day_or_hour(time)) for time in _steps(start, end, step)]
    days = _steps(start, end, timedelta(days=1))
    if end - start <= _MOST_TICKS * timedelta(days=15):
        return [(day, _day_or_hour(day)) for day in days if day.day in (1, 15)]
    months = next(n for n in _MONTHS if (end - start).days <= _MOST_TICKS * 30 * n)
    firsts = (day for day in days if day.day == 1 and (12 * day.year + day.month - 1) % months == 0)
    return [(day, f"{day:%Y}" if day.month == 1 else f"{day:%b}") for day in firsts]


def _steps(start: datetime, end: datetime, step: timedelta) -> Iterator[datetime]:
    a_monday = datetime(2001, 1, 1, tzinfo=UTC)
    time = start + (a_monday - start) % step
    while time < end:
        yield time
        time += step


def _day_or_hour(time: datetime) -> str:
    return f"{time:%H:%M}" if time.hour or time.minute else f"{time.day} {time:%b}"
