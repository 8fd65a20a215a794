"""What is read back from the store, against a day-by-day account of what the polls saw."""

import random
import sqlite3
from collections import Counter
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch.history.news import news
from dartwatch.history.outages import outages
from dartwatch.history.selection import OVERVIEW
from dartwatch.history.spans import UNOBSERVED
from dartwatch.history.stretches import Stretches
from dartwatch.store import history
from tests.history.conftest import APRIL, DAY, HOUR, report_of

pairs = st.tuples(st.integers(0, 30), st.integers(0, 30))


def days_of(stretches):
    return [n for start, end in stretches for n in range((start - APRIL).days, (end - APRIL).days)]


def dated(pair):
    return APRIL + pair[0] * DAY, APRIL + pair[1] * DAY


@given(st.lists(pairs), st.lists(pairs), pairs.map(sorted))
def test_stretches_are_sets_of_time(some, others, part):
    one, other = Stretches(map(dated, some)), Stretches(map(dated, others))
    days, asked = {n for pair in some for n in range(*pair)}, set(range(*part))
    assert days_of(one) == sorted(days) and one.length == len(days) * DAY
    assert days_of(one.within(*dated(part))) == sorted(asked & days)
    assert days_of(one.missing_from(*dated(part))) == sorted(asked - days)
    assert days_of(one.without(other)) == sorted(days - set(days_of(other)))


@pytest.mark.parametrize("seed", range(6))
def test_each_day_has_the_state_that_was_seen_on_it(service, seed):
    chance, day, truth = random.Random(seed), 5, {}
    for step in range(40):
        state = chance.choice(["up", "up", "late", "down", "down", "unknown", "blind"])
        states = {"up": {}, "blind": {"blind": "frozen"}}.get(state, {state: ["46402"]})
        service.poll(APRIL + day * DAY, **states)
        wait = chance.choice([1, 1, 2, 3, 6])
        if state != "blind" and step < 39:
            truth |= dict.fromkeys(range(day, day + (wait if wait <= 3 else 1)), state)
        day += wait
    for first, last in [(0, day + 9), sorted(chance.sample(range(day), 2))]:
        past = service.read(*dated((first, last)))
        expected = [truth.get(n, UNOBSERVED) for n in range(first, last)]
        spans = past.spans("buoy", "46402")
        assert [span.state for span in spans for _ in range(int(span.days))] == expected
        assert past.tally("buoy", "46402").days == Counter(expected)
        assert past.coverage.unobserved == expected.count(UNOBSERVED)
        assert sum(outage.days for outage in outages(past, "46402")) == expected.count("down")


@pytest.mark.parametrize("leap", [-2000, -15, 15, 2000])
def test_a_clock_that_leaps_and_returns_costs_only_the_time_that_it_was_wrong(service, leap):
    service.run(0, 20, down=["46402"])
    for day in (21, 22):
        service.poll(APRIL + (day + leap) * DAY, blind="the clock is wrong")
    service.run(25, 60)
    days = service.read(APRIL, APRIL + 60 * DAY).tally("buoy", "46402").days
    down = 20 if leap < 0 else 21  # going forward looks like a stop, one poll after the last
    assert days == {"down": down, UNOBSERVED: 25 - down, "up": 35}


def test_a_change_that_a_fast_clock_dated_is_made_again(service):
    service.run(0, 10)
    service.poll(APRIL + 400 * DAY, down=["46402"])
    service.run(12, 20, down=["46402"])
    tally = service.read(APRIL, APRIL + 20 * DAY).tally("buoy", "46402")
    assert tally.days == {"up": 11, UNOBSERVED: 1, "down": 8}


def test_a_clock_set_back_under_an_older_format_keeps_the_past_up_to_its_last_change(service):
    service.run(0, 9)
    service.run(10, 20, down=["46402"])
    service.poll(APRIL - 999 * DAY, blind="the clock is wrong")
    service.run(25, 30)
    with service.store.transaction() as db:
        assert db.execute("DELETE FROM changes WHERE detail LIKE '%set back'").rowcount == 1
        db.execute("ALTER TABLE silences DROP COLUMN repair_due")
        db.execute("PRAGMA user_version = 3")
    tally = service.read(APRIL, APRIL + 30 * DAY).tally("buoy", "46402")
    assert tally.days == {"up": 15, UNOBSERVED: 15}


def test_the_last_poll_holds_until_now_only_while_the_next_is_not_overdue(service):
    service.run(0, 1)
    for days, state in ((2, "up"), (9, UNOBSERVED)):
        past = service.read(APRIL, APRIL + days * DAY, every=DAY)
        assert past.spans("buoy", "46402")[-1].state == state


def test_a_retired_buoy_is_not_observed_from_then_on(service):
    service.run(0, 10, down=["46402"])
    service.configure(more='[assessment]\nretire = ["46402"]')
    service.run(11, 20)
    past = service.read(APRIL, APRIL + 20 * DAY)
    assert past.tally("buoy", "46402").days == {"down": 11, UNOBSERVED: 9}
    assert not news(past).buoys
    assert "46402" not in service.read(APRIL + 15 * DAY, APRIL + 20 * DAY).subjects("buoy")


def test_news_has_each_buoys_last_turn_and_leaves_out_blips(service):
    service.poll(APRIL, down=["46408", "46410"])
    service.poll(APRIL + HOUR, down=["46410"], unknown=["46408", "46402"])
    service.poll(APRIL + 3 * HOUR, down=["46410", "46403"], late=["46409", "46408"])
    service.poll(APRIL + 4 * HOUR, down=["46410", "46402"])
    new = news(service.read(APRIL + 2 * HOUR, APRIL + 4 * HOUR, OVERVIEW))
    assert {c.subject: (c.was, c.state, c.time) for c in new.buoys} == {
        "46402": ("up", "down", APRIL + 4 * HOUR),
        "46403": ("up", "up", APRIL + 4 * HOUR),
        "46408": ("down", "up", APRIL + 3 * HOUR),
    }
    assert all(change.was != change.state for change in new.coasts)
    assert not news(service.read(APRIL + 5 * HOUR, APRIL + DAY, OVERVIEW))


def test_what_the_first_poll_finds_is_no_news(service):
    service.poll(APRIL, down=["46402"])
    assert not news(service.read(APRIL - DAY, APRIL + DAY))
    service.poll(APRIL + HOUR)
    (hilo,) = (c for c in news(service.read(APRIL, APRIL + DAY)).coasts if c.subject == "hilo")
    assert (hilo.was, hilo.state) == ("red", "green")


@pytest.mark.slow
def test_the_recorded_colours_are_the_assessments(service):
    service.configure("world")
    ids, seen = random.Random(1).sample([buoy.id for buoy in service.network.buoys], 25), set()
    for down, unknown in ((ids[:15], ids[15:]), (ids[:2], ids[2:4])):
        verdict = report_of(service.network, APRIL, down=down, unknown=unknown).assessment
        expected = {("site", site.site): site.status for site in verdict.sites}
        expected |= {("watch", watch.key): watch.status for watch in verdict.watches}
        service.poll(APRIL + len(seen) * DAY, down=down, unknown=unknown)
        past = service.read(APRIL, APRIL + 9 * DAY)
        assert {key: past.course(*key)[-1].state for key in expected} == expected
        seen |= set(expected.values())
    assert seen == {"green", "yellow", "red", "unknown"}


def test_a_coast_is_recorded_red_when_only_its_lesser_watches_are_followed(service):
    service.configure("world", '[assessment]\ncolour_by = "ratio"\nzones = ["aleutians"]\n')
    down = ["46402", "46403", "46408", "46413"]
    sites = report_of(service.network, APRIL, down=down).sites.values()
    minor = next(site.site for site in sites if site.minor and site.status == "red")
    service.poll(APRIL, down=down)
    past = service.read(APRIL - DAY, APRIL + DAY)
    assert [change.state for change in past.course("site", minor)] == ["red"]


def test_a_poll_and_the_news_do_no_more_work_as_changes_pile_up(service):
    def steps():
        counted = []
        with closing(sqlite3.connect(service.store.path)) as db:
            db.set_progress_handler(lambda: counted.append(1), 10)
            history.record(db, report_of(service.network, APRIL + 9 * DAY), DAY, APRIL + 9 * DAY)
            history.read(db, APRIL + 8 * DAY, APRIL + 9 * DAY, OVERVIEW)
        return len(counted)

    service.run(0, 8)
    before = steps()
    with service.store.transaction() as db:
        for _ in range(9):
            db.execute(
                "INSERT INTO changes (time, kind, subject, state, detail) "
                "SELECT time, kind, subject, state, detail FROM changes"
            )
    assert steps() < 1.2 * before
