"""The timeline."""

from dataclasses import replace
from datetime import timedelta

import pytest

from dartwatch.history.directory import Directory
from dartwatch.history.past import Past
from dartwatch.history.spans import Change, Span
from dartwatch.report.history.timeline import WIDTH, axis, timeline
from dartwatch.report.templating import environment
from tests.history.conftest import APRIL, DAY, HOUR

KEY = "buoy", "46402"


def past_of(states, end=APRIL + 100 * DAY):
    changes = [Change(time, *KEY, state) for time, state in states]
    return Past(APRIL, end, [Span(APRIL + 20 * DAY, end, "seeing")], {KEY: changes}, {})


def test_a_row_shows_unobserved_time_and_even_the_shortest_outage():
    past = past_of([(APRIL, "up"), (APRIL + 50 * DAY, "down"), (APRIL + 50 * DAY + HOUR, "up")])
    chart = timeline(past, [KEY], Directory())
    (row,) = chart.rows
    assert row.strokes == {"unobserved": "M0 0H100", "up": "M100 0H500", "down": "M250 0H251"}
    assert row.description == "down 1 h, up 80.0 days, not observed 20.0 days"
    assert list(chart.legend) == ["down", "up", "unobserved"]


def test_a_rows_size_is_bounded_however_often_the_buoy_fails():
    flapping = [(APRIL + n * HOUR, ["up", "down"][n % 2]) for n in range(2400)]
    (row,) = timeline(past_of(flapping), [KEY], Directory()).rows
    assert sum(map(len, row.strokes.values())) < 5 * WIDTH


@pytest.mark.parametrize("hours", [1, 5, 12, 24, 100, 168, 720, 1080, 2184, 4000, 8760, 87600, 4e5])
def test_the_axis_has_a_few_round_labels(hours):
    start = APRIL + timedelta(minutes=7)
    ticks = axis(start, start + hours * HOUR)
    assert 2 <= len(ticks) <= 7 and ticks == sorted(ticks) and ticks[0][0] >= start
    assert all(time.minute % 5 == 0 and len(label) <= 6 for time, label in ticks)


def test_names_and_addresses_stay_text():
    directory = replace(Directory(), names={KEY: "<script>x</script>"})
    chart = timeline(past_of([(APRIL, "up")]), [KEY], directory, lambda *key: '"><script>')
    page = environment().get_template("timeline.html").module.timeline(chart, "Buoy")
    assert "<script" not in page and '<a href="&#34;&gt;&lt;script&gt;">&lt;script' in page
