"""The alert policy, through whole polls on a simulated clock."""

from dataclasses import replace

import pytest

from tests.support.ndbc import HOUR, dart_file, station_list
from tests.support.rig import HILO, reasons, watches
from tests.support.web import status


def test_worse_is_told_at_once_in_one_message_whose_first_line_is_enough(rig):
    assert reasons(*rig.start()) == {"summary"}
    assert not rig.step(down=["21413"])
    (message,) = rig.step(down=["21413", "46402"])
    assert message["subject"] == "DART buoy 46402 is down: Hilo and 2 more coasts are red"
    assert watches(message).keys() == {"hilo", "crescent-city", "port-san-luis"}
    for words in ("Hilo (was green)", "6.9 times the usual", "fails too", "Repairing buoy 46402"):
        assert words in message["text"]
    assert not rig.step(down=["21413", "46402"])


def test_a_recovery_is_told_once_it_has_held_so_a_flapping_buoy_is_one_outage(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    for _ in range(3):
        assert not rig.step() + rig.wait(47) + rig.step(down=["46402"])
    assert not rig.step() + rig.wait(47)
    (message,) = rig.step()
    assert message["subject"].startswith("DART buoy 46402 is back")


@pytest.mark.slow
def test_red_hides_neither_a_further_cause_nor_a_ratio_that_doubles(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    (message,) = rig.step(down=["46402", "46408"])
    assert (
        reasons(message) == {"new-cause"}
        and "46408 is down: Hilo is still red" in message["subject"]
    )
    assert reasons(*rig.step(down=["46402", "46408", "46413", "46403"])) == {"ratio-doubled"}


@pytest.mark.slow
def test_a_coast_that_has_sources_with_no_cover_still_hears_of_a_further_cause(rig):
    rig.start(assessment={"sites": ["crescent-city"]})
    (first,) = rig.step(down=["46409", "46410"])
    (second,) = rig.step(down=["46409", "46410", "46403"])
    assert reasons(second) == {"new-cause"} and "46403 is down" in second["subject"]
    assert first["notices"][0]["watch"]["infinite"]


@pytest.mark.slow
def test_blind_is_told_once_after_three_polls_and_so_is_seeing_again(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    told = []
    for _ in range(8):  # the site goes on serving the same files
        rig.now += 12 * HOUR
        told.append([reasons(message) for message in rig.poll()])
    assert told == [[], [], [{"blind"}], [], [], [], [], []]
    document = rig.visit("/status.json").json
    assert (document["blind"], document["stale"], document["status"]) == (True, True, "red")
    assert "frozen" in rig.visit("/healthz").json["problems"][0]
    assert reasons(*rig.step(down=["46402"])) == {"seeing"}


@pytest.mark.slow
def test_blind_time_does_not_count_towards_a_recovery(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    rig.step()
    rig.now += 50 * HOUR
    assert not rig.poll() + rig.step() + rig.wait(47)
    assert reasons(*rig.step()) == {"recovered"}


@pytest.mark.slow
def test_a_dead_buoy_that_cannot_be_read_does_not_recover(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    rig.ndbc.faults = {"46402.dart": status(403), ".xml": status(403)}
    assert not rig.step() + rig.step(hours=50)
    assert rig.monitor.report.status == "red"


@pytest.mark.slow
@pytest.mark.parametrize("jump_h", [-24 * 400, -30, 30, 24 * 400])
def test_a_clock_that_jumps_raises_no_false_alert_and_loses_no_true_one(rig, jump_h):
    rig.start(**HILO)
    rig.hooks.faults["hook"] = [status(500)]
    assert not rig.step(down=["46402"])
    rig.now += jump_h * HOUR
    told = rig.poll() + rig.poll()
    assert rig.monitor.report.observation.blind
    rig.now -= jump_h * HOUR
    told += rig.step(down=["46402"])
    assert [reasons(message) for message in told] == [{"worse"}]
    assert reasons(*rig.step(down=["46402", "46408", "46413"])) == {"ratio-doubled"}


@pytest.mark.slow
def test_a_whole_fleet_falling_silent_is_one_message_with_one_cause(rig):
    rig.start(table="world")
    (message,) = rig.step(down=[b.id for b in rig.buoys if "New Zealand" in b.owner], hours=31)
    causes = {notice["cause"] for notice in message["notices"]}
    assert causes == {"11 buoys of NEMA (New Zealand) are silent together"}


def test_a_changed_threshold_is_announced_as_that_and_not_as_an_outage(rig):
    rig.start(**HILO)
    rig.step(down=["21414"])
    rig.configure(assessment={"sites": ["hilo"], "red": 5})
    rig.restart()
    assert reasons(*rig.step(down=["21414"])) == {"reconfigured"}
    assert not rig.step(down=["21414"])


@pytest.mark.slow
def test_the_digest_comes_at_its_local_time_and_only_if_something_is_wrong(rig):
    rig.start(alerts={"digest": "daily 09:00", "timezone": "pacific/honolulu"})
    assert not rig.step(hours=24)
    rig.step(down=["46402"])
    sent = [(rig.now.hour, reasons(m)) for _ in range(24) for m in rig.step(down=["46402"])]
    assert sent == [(19, {"digest"})]


def test_a_new_station_is_pointed_out_once_with_the_command_that_adds_it(rig, world):
    rig.start()
    listed = [*rig.buoys, next(buoy for buoy in world.buoys if buoy.id == "46414")]
    rig.ndbc.put("/activestations.xml", station_list(listed, rig.now))
    rig.ndbc.put_buoy("46414", dart_file(rig.now))
    (message,) = rig.poll()
    assert "plan --table aleutians-2016 --add-at 46414=-152.416,53.764" in message["text"]
    assert not rig.poll()


def test_the_config_can_force_a_buoy_down_until_a_date(rig):
    forced = {"id": 46402, "force": "down", "until": "2025-06-11", "note": "ship due 12 June"}
    (summary,) = rig.start(buoys=[forced], **HILO)
    assert summary["status"] == "red" and "ship due 12 June" in summary["text"]
    rig.step(hours=12)
    assert rig.monitor.report.status == "green"


@pytest.mark.slow
def test_a_new_failure_is_told_while_an_earlier_one_is_still_recovering(rig):
    rig.start(alerts={"digest": "off"})
    rig.step(down=["46402"])
    assert not rig.step()
    (message,) = rig.step(down=["46409"], hours=10)
    assert message["subject"].startswith("DART buoy 46409 is down")
    assert list(watches(message).values()) == ["red"] * 3
    assert not rig.step(down=["46409"], hours=24 * 60)


@pytest.mark.parametrize("change", [{"assessment": {"red": 5}}, {"hook": {"sites": ["hilo"]}}])
def test_an_outage_in_the_poll_of_a_reload_is_told_as_an_outage(rig, change):
    rig.start()
    rig.configure(rig.hook(**change.get("hook", {})), assessment=change.get("assessment", {}))
    rig.reload()
    (message,) = rig.step(down=["46402"])
    assert reasons(message) == {"reconfigured", "worse"} and watches(message)["hilo"] == "red"
    assert message["subject"].startswith("DART buoy 46402 is down")
    assert message["text"].count("RED  Hilo") == 1


@pytest.mark.slow
def test_a_lasting_unknown_is_news_to_everyone_and_fails_the_health_check(rig):
    rig.start(rig.hook("all"), rig.hook("hilo-red", sites=["hilo"], min_status="red"))
    rig.ndbc.faults = {"46402.dart": status(403), ".xml": status(403)}
    assert not rig.step(hours=31) + rig.step()
    assert rig.monitor.report.status == "unknown" and not rig.monitor.problems()
    messages = rig.step()
    assert [reasons(message) for message in messages] == [{"unknown"}] * 2
    assert all("46402 may be down" in message["subject"] for message in messages)
    assert rig.visit("/healthz").json["problems"] == ["3 unknown coasts, because of 46402"]
    assert not rig.step()
    rig.ndbc.faults = {}
    assert [reasons(message) for message in rig.step()] == [{"known"}] * 2
    assert rig.visit("/healthz").status_code == 200


@pytest.mark.slow
def test_each_move_of_a_buoy_is_told(rig):
    rig.start(**HILO)

    def told_of_moving(degrees):
        moved = [replace(b, lon=b.lon + degrees) if b.id == "21413" else b for b in rig.buoys]
        rig.ndbc.put("/activestations.xml", station_list(moved, rig.now))
        return ["--move 21413" in message["text"] for message in rig.poll()]

    told = [told_of_moving(degrees) for degrees in (1, 1, 1.01, -1, 0, -1)]
    assert told == [[True], [], [], [True], [], [True]]


@pytest.mark.slow
def test_a_digest_starts_with_what_changed_since_the_last(rig):
    rig.start(alerts={"digest": "daily 09:00", "recover_after": "1h"})

    def digest(*steps):
        for down in steps:
            rig.step(down)
        *_, message = rig.step(steps[-1], hours=(9 - rig.now.hour) % 24)
        assert reasons(message) == {"digest"}
        return message["notices"][0]["cause"], message["notices"][0]["details"]

    cause, (down, flapped, worse, *_) = digest(["21413"], ["46402"])
    assert (cause, down) == ("changes since 10 June", "Buoy 46402 went down.")
    assert flapped == "Buoy 21413 went down and came back."
    assert worse.startswith("Worse: ") and "Hilo (green to red)" in worse
    assert digest(["46402"])[0] == "no change since 11 June"
    _, (back, better, *_) = digest([], [])
    assert back == "Buoy 46402 came back." and "Hilo (red to green)" in better
    assert not rig.step(hours=24)


def test_a_digest_does_not_call_an_unconfirmed_recovery_green(rig):
    rig.start(assessment={"sites": ["hilo"]}, alerts={"digest": "daily 09:00"})
    rig.step(down=["46402"])
    (digest,) = rig.step(hours=19)
    assert [standing["status"] for standing in digest["notices"][0]["standings"]] == ["red"]
    assert digest["status"] == "red" and "recovery of Hilo is not yet sure" in digest["subject"]
