"""The rates that a service has seen."""

import tomllib

import pytest

from tests.history.conftest import APRIL, DAY

Q2 = "--summary", "--quarter", "2025Q2"
FLAT = f"[assessment.rates]\nNDBC.season = {[1] * 12}"
SIX = "46402", "46403", "46408", "46409", "46410", "46413"


def outage_in_may(service, down=SIX):
    service.run(0, 29)
    service.run(30, 60, down=down)
    service.run(61, 91)


def test_the_rates_are_events_over_time_and_paste_into_the_config(service):
    service.configure(more=FLAT)
    outage_in_may(service)
    buoys = sum(buoy.owner == "NDBC" for buoy in service.network.buoys)
    rates = {
        "failures_per_year": 6 / (91 * buoys - 6 * 31) * 365.25,
        "repairs_per_year": 365.25 / 31,
    }
    section = "[assessment.rates]" + service.text(*Q2).partition("[assessment.rates]")[2]
    assert tomllib.loads(section)["assessment"]["rates"] == {"ndbc": pytest.approx(rates, 0.05)}
    seen = next(own for own in service.json(*Q2)["rates"] if own["owner"] == "NDBC")
    assert (seen["failures"], seen["repairs"]) == (6, 6)
    service.configure(more=section)
    assert service.network.settings.rates["ndbc"] == {key: seen[key] for key in rates}
    assert "assessment.rates" not in service.text(*Q2, "--format", "html")


def test_a_summers_repairs_do_not_pass_for_the_years_pace(service):
    outage_in_may(service)
    seen = next(own for own in service.json(*Q2)["rates"] if own["owner"] == "NDBC")
    assert seen["repairs_per_year"] < 365.25 / 31 / 2  # May has over twice the usual repairs


def test_a_rate_from_a_few_events_is_only_a_comment(service):
    outage_in_may(service, ["46402"])
    section = service.text(*Q2).partition("[assessment.rates]")[2]
    assert "from 1 event, which is too few" in section and tomllib.loads(section) == {}


def test_a_failure_during_a_gap_in_the_record_is_not_counted(service):
    service.run(0, 10)
    service.poll(APRIL + 60 * DAY, down=SIX)
    service.run(61, 70, down=SIX)
    assert {own["failures"] for own in service.json(*Q2)["rates"]} == {0}
