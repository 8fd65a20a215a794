"""What is news of a coast on `world`, and how a message says it."""

import re

import pytest

from tests.alerts.dictated import EXAMPLE_DAY, Service, standings, truth
from tests.support.rig import reasons

pytestmark = pytest.mark.slow


def following(rig, site, down=(), **keys):
    return Service(rig, {"hook": {"sites": [site], **keys}}, down)


def test_a_failure_is_told_in_the_manner_of_the_manual(rig):
    service = Service(rig, {"hook": {}}, down=["46414"])
    (message,) = service.fail("46409")
    assert message["subject"] == "DART buoy 46409 is down: Kodiak is red"
    assert re.search(
        r"RED  Kodiak \(was green\)\nWith buoys 46409 and 46414 down, a tsunami from the Alaska "
        r"trench would first be measured after \d+ min instead of \d+ min, by buoy \d+\.",
        message["text"],
    )
    (notice,) = (notice for notice in message["notices"] if notice["site"]["site"] == "kodiak")
    assert (notice["watch"]["zone"], notice["was"]["status"]) == ("alaska", "green")
    assert standings(message)["kodiak"] == ("red", {"46409", "46414"})


def test_each_single_failure_has_a_short_subject_and_a_short_text(rig):
    service, words = Service(rig, {"hook": {}}, down=EXAMPLE_DAY), []
    for buoy in sorted({buoy.id for buoy in rig.buoys} - EXAMPLE_DAY)[::3]:
        for message in service.fail(buoy):
            assert len(message["subject"]) <= 78 and buoy in message["subject"]
            words.append(len(message["text"].split()))
    assert len(words) > 8 and sorted(words)[len(words) // 2] <= 180 and max(words) <= 220


def test_a_message_leads_with_the_coast_that_lost_most_and_lists_only_its_own_repairs(rig):
    service = Service(rig, {"hook": {}}, down=EXAMPLE_DAY)
    (message,) = service.fail("56003")
    before, after = truth(EXAMPLE_DAY), truth(service.down)
    worst = max(after.values(), key=lambda site: site.time_lost - before[site.site].time_lost)
    assert f": {worst.name} " in message["subject"] and f"RED  {worst.name}" in message["text"]
    repairs = set(re.findall(r"epairing buoy (\d+)", message["text"]))
    assert {"56003"} <= repairs <= set(worst.late.causes)


def test_a_red_coast_that_gets_much_worse_is_news_and_one_that_hardly_does_is_not(rig):
    pager = following(rig, "westport", min_status="red")
    assert not pager.fail("46419")
    assert reasons(*pager.fail("46404")) == {"worse"}
    (message,) = pager.fail("46407")
    assert reasons(message) == {"much-worse"} and "still red, and much worse" in message["subject"]
    assert not pager.fail("46409")


def test_a_failure_that_leaves_a_red_coast_one_more_from_much_worse_is_news(rig):
    pager = following(rig, "hualien", ["52405"], min_status="red")
    (message,) = pager.fail("52402")
    assert reasons(message) == {"next-failure"} and "52402 is down" in message["subject"]
    assert "The loss of buoy 52403 would now make it much worse." in message["text"]
    assert reasons(*pager.fail("52403")) == {"much-worse"}


def test_a_further_cause_is_news_only_if_it_adds_harm(rig):
    duty = following(rig, "unalaska", ["46408"])
    assert reasons(*duty.fail("46402")) == {"new-cause"}
    assert not duty.fail("51425")


def test_a_relapse_is_news_once_the_recovery_has_counted(rig):
    duty = following(rig, "cilacap", ["56001", "56003"])
    assert not duty.restore("56003") + duty.fail("56003") + duty.restore("56003")
    (message,) = duty.settle()
    assert message["subject"] == "DART buoy 56003 is back"
    assert standings(message) == {"cilacap": ("red", {"56001"})}
    assert reasons(*duty.fail("56003")) == {"much-worse"}


def test_an_intermittent_buoy_is_called_that(rig):
    duty = Service(rig, {"hook": {}}, alerts={"digest": "off", "recover_after": "0"})
    for hours in (3, 18):
        duty.fail("56001")
        for _ in range(hours - 1):
            duty.poll()
        duty.restore("56001")
    (message,) = duty.fail("56001")
    assert "This is its third outage in 30 days; the others lasted 3 h and 18 h." in message["text"]


def test_a_red_only_receiver_gets_no_digest_that_says_no_change(rig):
    routes = {"red": {"min_status": "red"}, "all": {}}
    service = Service(rig, routes, EXAMPLE_DAY, alerts={"digest": "daily 09:00"})
    service.poll(24)
    assert not rig.told("red") and "No change since 10 June" in rig.told("all")[0]["text"]


def test_the_notes_of_a_site_and_of_a_buoy_are_shown(rig, world):
    duty = following(rig, "cascais", buoys=["44402"])
    (site,) = (site for site in world.sites if site.id == "cascais")
    (buoy,) = (buoy for buoy in world.buoys if buoy.id == "44402")
    (summary,), (message,) = duty.first, duty.fail("44402")
    for form in ("text", "html"):
        assert "1755" in site.not_modelled and "tsunami of 1755" in summary[form]
        assert buoy.note in message[form]


def test_a_receiver_that_names_a_site_and_a_zone_gets_the_papers_colour(rig):
    (message,) = following(rig, "hilo", zones=["aleutians"]).fail("46402")
    assert message["subject"] == "DART buoy 46402 is down: Hilo is red"
    assert not truth(frozenset(["46402"]))["hilo"].is_hurt


def test_a_receiver_of_a_country_hears_of_its_coasts_alone(rig):
    service = Service(rig, {"hook": {"countries": ["chile"]}})
    assert not service.fail("52405")
    (message,) = service.fail("32404")
    assert {notice["site"]["country"] for notice in message["notices"]} == {"Chile"}
    assert "Repairing buoy 32404" in message["text"] and "52405" not in message["text"]


def test_a_change_of_rule_is_announced_once_and_as_no_outage(rig):
    service = Service(rig, {"hook": {}}, down=["46402", "52405"])
    for colour_by in ("ratio", "time"):
        service.sections["assessment"] = {"colour_by": colour_by}
        service.configure(restart=True)
        (message,) = service.poll()
        assert reasons(message) == {"reconfigured"} and "colour_by" in message["text"]
        assert not service.poll()
