"""Who hears what."""

import re

import pytest

from dartwatch import Settings, assess
from tests.support.rig import HILO, reasons, watches
from tests.support.web import status


@pytest.mark.slow
def test_each_receiver_gets_what_it_asked_for(rig):
    rig.start(
        rig.hook("hilo", sites=["Hilo"]),
        rig.hook("red", min_status="red"),
        rig.hook("buoys", sites=["hilo"], buoy_changes=True),
    )

    rig.step(down=["21413"])
    rig.step(down=["21413", "21414"])
    everything = {w.site: w.status for w in rig.monitor.report.assessment.watches}
    rig.step(down=["21413", "21414", "21415"])
    assert watches(rig.told("hilo")[0]) == {"hilo": everything["hilo"]}
    assert {status for message in rig.told("red") for status in watches(message).values()} == {
        "red"
    }
    assert rig.told("buoys")[0]["subject"] == "DART buoy 21413 is down"


def test_a_receiver_of_red_only_is_not_told_of_yellow(rig):
    rig.start(rig.hook(min_status="red"), assessment={"sites": ["hilo"], "red": 8})
    assert not rig.step(down=["46402"])
    assert watches(*rig.step(down=["46402", "46408"])) == {"hilo": "red"}


@pytest.mark.slow
def test_quiet_hours_hold_everything_for_one_message(rig):
    rig.start(rig.hook(quiet_hours="22:00-07:00"), **HILO)
    assert not rig.step(down=["46402"], hours=10) + rig.step(down=["46402", "46408", "46413"])
    assert not rig.step(down=["46402", "46408", "46413"], hours=6)
    assert reasons(*rig.step(down=["46402", "46408", "46413"])) == {"worse", "ratio-doubled"}


def test_quiet_hours_can_let_red_through(rig):
    hook = rig.hook(quiet_hours="14:00-07:00", quiet_except="Red")
    rig.start(hook, assessment={"sites": ["hilo"], "red": 8})
    assert not rig.step(down=["46402"])
    (message,) = rig.step(down=["46402", "46408"])
    assert [notice["watch"]["status"] for notice in message["notices"]] == ["yellow", "red"]


def test_a_receiver_that_is_added_gets_a_summary_and_no_other_does(rig):
    rig.start(**HILO)
    rig.step(down=["46402"])
    rig.configure(rig.hook(), rig.hook("new"), **HILO)
    rig.reload()
    (summary,) = rig.step(down=["46402"])
    assert rig.hooks.taken("/new") and reasons(summary) == {"summary"}
    assert summary["subject"] == "DART summary: Hilo is red"


@pytest.mark.slow
def test_what_a_removed_receiver_was_owed_is_dropped_and_it_starts_afresh(rig, cli):
    rig.start(rig.hook(), rig.hook("gone"), **HILO)
    rig.hooks.faults["gone"] = [status(503)]
    rig.step(down=["46402"])
    rig.configure(rig.hook(), **HILO)
    rig.reload()
    rig.step(down=["46402"])
    events = cli.json("history", "--config", rig.config)["events"]
    assert [e["state"] for e in events if e["subject"] == "gone"] == ["sent", "dropped"]
    rig.configure(rig.hook(), rig.hook("gone"), **HILO)
    rig.reload()
    assert reasons(*rig.step(down=["46402"])) == {"summary"}


@pytest.mark.slow
def test_an_agency_hears_of_each_outage_of_its_buoys_and_of_no_other(rig):
    rig.start(rig.hook(buoys="21413; 46402", min_status="red"), alerts={"digest": "off"})
    assert not rig.step(down=["46409"])
    (message,) = rig.step(down=["46409", "21413"])
    assert message["subject"] == "DART buoy 21413 is down"
    assert "turns no coast yellow or red" in message["text"]
    assert not rig.step(down=["46409"])
    assert rig.wait(48, down=["46409"])[0]["subject"] == "DART buoy 21413 is back"
    (message,) = rig.step(down=["46409", "46402"])
    assert "buoy" in reasons(message) and watches(message)["hilo"] == "red"
    assert re.findall(r"epairing buoy (\d+)", message["text"]) == ["46402"]


@pytest.mark.slow
def test_an_agencys_digest_does_not_clear_a_watch_whose_recovery_has_not_held(rig):
    rig.configure(rig.hook(buoys=["46402"]), alerts={"digest": "daily 09:00"})
    rig.restart()
    rig.step(down=["46402"])
    (message,) = rig.step(hours=24)
    (digest,) = (notice for notice in message["notices"] if notice["reason"] == "digest")
    assert ("hilo", "red") in {(each["site"], each["status"]) for each in digest["standings"]}


@pytest.mark.slow
def test_an_owner_stands_for_all_its_buoys(rig):
    rig.start(rig.hook(owners=["shoa"]), table="world")
    assert not rig.step(down=["46402"])
    for buoy in (buoy.id for buoy in rig.buoys if buoy.belongs_to("shoa")):
        (message,) = rig.step(down=[buoy])
        assert f"{buoy} is down" in {notice["cause"] for notice in message["notices"]}


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"owners": ["nobody"]}, "no buoy belongs to 'nobody'"),
        ({"buoys": ["46420"]}, "46420"),
        ({"quiet_except": "red"}, "needs quiet_hours"),
        ({"quiet_hours": "22:00-07:00", "quiet_except": "green"}, "should be 'red'"),
    ],
)
def test_a_subscription_that_could_never_work_is_refused(rig, cli, keys, complaint):
    line = cli.refusal("config", "check", rig.configure(rig.hook(**keys)))
    assert "receivers[1]" in line and complaint in line


@pytest.mark.slow
def test_by_the_ratio_a_receiver_hears_of_main_watches_and_of_any_zone_that_it_names(rig):
    rig.start(
        rig.hook("coast", sites=["kodiak"]),
        rig.hook("zone", sites=["kodiak"], zones=["aleutians"]),
        table="world",
        assessment={"colour_by": "ratio"},
    )
    rig.step(down=["46402"])
    every_watch = rig.monitor.report.assessment.watches
    (minor,) = (watch for watch in every_watch if watch.key == "kodiak/aleutians")
    assert minor.status == "red" and not minor.main
    assert not rig.told("coast") and watches(*rig.told("zone")) == {"kodiak": "red"}


@pytest.mark.slow
def test_by_the_ratio_a_receiver_is_warned_of_a_coast_that_has_no_main_watch(rig, world):
    by_ratio = {"colour_by": "ratio"}
    watched = {w.site for w in assess(world, settings=Settings(**by_ratio)).watches if w.main}
    site = next(site for site in world.sites if site.id not in watched)
    (summary,) = rig.start(rig.hook(sites=[site.id, "hilo"]), table="world", assessment=by_ratio)
    assert f"Nothing will alert you for {site.name}," in summary["text"]


@pytest.mark.slow
def test_a_coasts_receiver_gets_that_coasts_repair_order(rig):
    rig.start(rig.hook("all"), rig.hook("kodiak", sites=["kodiak"]), table="world")
    rig.step(down=["23227", "23401", "56001", "56003", "46409"])
    everyones, kodiaks = (
        re.findall(r"epairing buoy (\d+)", rig.told(name)[0]["text"]) for name in ("all", "kodiak")
    )
    assert everyones[0] != "46409" and kodiaks == ["46409"]
