"""The history says which rule each period was judged by, and a change of rule is no news."""

from dartwatch.history.news import news
from dartwatch.history.selection import OVERVIEW
from tests.history.conftest import APRIL, DAY

DOWN = ["46402", "46408", "46413"]
HILO = '[assessment]\nsites = "hilo"\n'


def rules(service, first, last):
    past = service.read(APRIL + first * DAY, APRIL + last * DAY, OVERVIEW)
    return [(s.state, (s.start - APRIL).days, (s.end - APRIL).days) for s in past.rules]


def test_each_period_has_its_rule(service):
    for first, more in ((0, 'colour_by = "ratio"'), (10, ""), (20, 'colour_by = "ratio"')):
        service.configure("world", HILO + more)
        service.run(first, first + 9, down=DOWN)
    assert rules(service, 0, 40) == [("ratio", 0, 10), ("time", 10, 20), ("ratio", 20, 29)]
    assert rules(service, 12, 15) == [("time", 12, 15)]
    events = [
        (e["kind"], e["state"]) for e in service.json()["events"] if e["kind"] in ("rule", "site")
    ]
    assert events == [
        ("site", "red"),
        ("rule", "time"),
        ("site", "yellow"),
        ("rule", "ratio"),
        ("site", "red"),
    ]


def test_a_colour_that_changes_with_the_rule_is_no_news(service):
    service.configure("world", HILO + 'colour_by = "ratio"')
    service.run(0, 3, down=DOWN)
    service.configure("world", HILO)
    service.run(4, 6, down=DOWN)
    assert not news(service.read(APRIL, APRIL + 6 * DAY, OVERVIEW))
    service.run(7, 8)
    (change,) = news(service.read(APRIL, APRIL + 8 * DAY, OVERVIEW)).coasts
    assert (change.was, change.state) == ("yellow", "green")


def test_a_table_that_has_only_the_ratio_records_no_rule(service):
    service.run(0, 5)
    assert rules(service, 0, 5) == [("ratio", 0, 5)]
    assert "rule" not in {event["kind"] for event in service.json()["events"]}
