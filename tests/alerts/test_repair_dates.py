"""`silence add --repair-due`, and where its date and note appear."""

from datetime import date

import pytest

from tests.support.rig import HILO, reasons
from tests.support.small import NO_DIGEST, use_small_world

DOWN = ["46402"]
BOOKED = "add", "--buoy", "46402", "--repair-due", "2025-06-12", "--note", "ship booked"


def repair(rig):
    buoy = rig.monitor.report.buoys["46402"]
    return buoy.repair_due, buoy.repair_note


def test_the_silence_ends_with_the_day_of_the_repair_unless_it_has_its_own_end(rig, silence):
    rig.configure()
    silence(*BOOKED)
    silence(*BOOKED, "--for", "1h")
    listed = silence("list", "--format", "json").json
    assert [each["end"] for each in listed] == ["2025-06-13T00:00:00Z", "2025-06-10T13:00:00Z"]
    assert {each["repair_due"] for each in listed} == {"2025-06-12"}
    assert "2025-06-12" in silence("list").out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("--site", "hilo", "--repair-due", "2100-01-01"), "needs --buoy"),
        (("--buoy", "46402", "--repair-due", "2020-01-01", "--for", "1d"), "has passed"),
        (("--buoy", "46402"), "--repair-due"),
    ],
)
def test_a_repair_needs_a_buoy_and_a_day_to_come(rig, cli, arguments, complaint):
    assert complaint in cli.refusal("silence", "add", *arguments, "--config", rig.configure())


def test_the_date_stays_while_the_buoy_is_down_and_is_not_that_of_a_later_outage(rig, silence, cli):
    rig.start(**HILO)
    rig.step(DOWN, hours=36)
    silence(*BOOKED)
    rig.step(DOWN)
    assert repair(rig) == (date(2025, 6, 12), "ship booked")
    briefing = cli("history", "--config", rig.config).out
    assert 'Buoy 46402: repair due 12 June ("ship booked").' in briefing
    rig.step(DOWN, hours=48)
    assert "repair was due 12 June" in cli("history", "--config", rig.config).out
    rig.step()
    rig.step(DOWN, hours=100)
    assert repair(rig) == (None, "")


def test_check_with_the_config_knows_the_date(rig, silence, cli):
    rig.configure(**HILO)
    silence(*BOOKED)
    buoys = cli.json("check", "--config", rig.config, "--down", "46402")["buoys"]
    assert [(b["id"], b["repair_due"], b["repair_note"]) for b in buoys if b["repair_due"]] == [
        ("46402", "2025-06-12", "ship booked")
    ]


def test_alerts_give_the_date_and_say_once_that_it_has_passed(rig, silence):
    use_small_world(rig, "kodiak")
    rig.start(rig.hook(), rig.hook("slack", "slack"), rig.hook("teams", "teams"), **NO_DIGEST)
    silence("add", "--buoy", "46414", "--repair-due", "2025-06-14", "--note", "ship booked")
    assert not rig.step(["46414"], hours=36)
    both, plan = ["46414", "46409"], "repair due 14 June ("
    messages = rig.step(both)
    assert len(messages) == 3 and all(plan in str(m) and "ship booked" in str(m) for m in messages)
    assert plan in rig.told("hook")[0]["html"]
    rig.wait(24 * 6, both)
    _, overdue = rig.told("hook")
    assert reasons(overdue) == {"repair-overdue"} and overdue["time"].startswith("2025-06-15")
    assert overdue["subject"] == "DART monitor: the repair of buoy 46414 is overdue"
    assert 'repair was due 14 June ("ship booked")' in overdue["text"]
