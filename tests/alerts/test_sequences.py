"""Sequences on `world` that can leave a receiver believing the wrong thing."""

import re

import pytest

from tests.alerts.dictated import (
    AUGUST_2024,
    EXAMPLE_DAY,
    Reader,
    Service,
    causes,
    colour,
    standings,
    truth,
)
from tests.support.rig import reasons

pytestmark = pytest.mark.slow
DAILY = {"digest": "daily 09:00"}


def hurt(down):
    return {key: colour(site) for key, site in truth(frozenset(down)).items() if site.is_hurt}


def believed(service, name="hook"):
    return {site: status for site, (status, _) in service.readers[name].coasts.items()}


def next_digest(service):
    *_, message = service.poll((9 - service.rig.now.hour) % 24 or 24)
    assert "digest" in reasons(message)
    return message


def tipping_buoy():
    """A buoy whose failure in August 2024 would turn a coast of which it is no cause."""
    for buoy in ("21413", "55015", "5501002", "21419", "46416", "23228", "46403"):
        after = truth(AUGUST_2024 | {buoy})
        turned = hurt(AUGUST_2024 | {buoy}).keys() - hurt(AUGUST_2024).keys()
        if any(buoy not in causes(after[site]) for site in turned):
            return buoy, turned
    raise AssertionError("none of these only tips a coast")


def test_when_a_whole_fleet_fails_at_once_no_coast_is_left_out(rig):
    reader = Reader()
    rig.hooks.faults["hook"] = reader
    rig.start(table="world")
    down = [buoy.id for buoy in rig.buoys if buoy.belongs_to("ndbc")]
    (message,) = rig.step(down)
    assert not message["omitted_notices"] and len(message["notices"]) == len(hurt(down)) > 40
    assert standings(message) == reader.coasts and reader.coasts.keys() == hurt(down).keys()


def test_a_silenced_buoy_does_not_hide_another_that_alone_gives_the_same_colour(rig):
    service = Service(rig, {"hook": {}}, down=EXAMPLE_DAY)
    service.silence(buoy="42407")
    service.fail("42407")
    held_back = hurt(service.down).keys() - believed(service).keys()
    service.fail("41421")
    alone = hurt(EXAMPLE_DAY | {"41421"}).keys()
    assert held_back & alone and alone <= believed(service).keys()


def test_a_silenced_zone_does_not_hide_the_harm_from_another(rig):
    service = Service(rig, {"hook": {"sites": ["arica"]}})
    service.silence(zone="peru")
    service.fail("32401")
    assert believed(service) == {"arica": hurt(["32401"])["arica"]}


def test_a_red_only_digest_gives_the_real_colour(rig):
    keys = {"sites": ["kodiak"], "min_status": "red"}
    service = Service(rig, {"hook": keys}, down=["46409", "46414"], alerts=DAILY)
    assert (believed(service), hurt(["46409"])["kodiak"]) == ({"kodiak": "red"}, "yellow")
    service.restore("46414")
    digests = [message["text"] for message in service.settle() + service.settle()]
    assert any("Kodiak (red to yellow)" in text for text in digests)
    assert not any("to green" in text for text in digests)


def test_an_agencys_digest_gives_the_real_colour(rig):
    service = Service(rig, {"hook": {"buoys": ["41421"]}}, down=["41421"], alerts=DAILY)
    assert believed(service)["charlotte-amalie"] == "yellow"
    service.fail("42407")
    assert hurt(service.down)["charlotte-amalie"] == "red"
    assert "Charlotte Amalie (yellow to red)" in next_digest(service)["text"]


def test_a_receiver_of_one_zone_hears_nothing_of_a_buoy_in_another(rig):
    service = Service(rig, {"hook": {"sites": ["hilo"], "zones": ["aleutians"]}}, down=["46402"])
    assert believed(service)
    for _ in range(3):
        assert not service.fail("32401") + service.restore("32401")
    assert not service.settle()


def test_an_agency_hears_the_end_of_what_it_was_told(rig):
    service = Service(rig, {"hook": {"buoys": ["41421"]}})
    service.fail("41421")
    service.fail("42407")
    assert believed(service)["charlotte-amalie"] == "red"
    service.restore("41421", "42407")
    service.settle()
    assert not believed(service)


def test_a_new_main_cause_is_named_though_it_failed_while_another_buoy_was_back(rig):
    service = Service(rig, {"hook": {"sites": ["yap"]}})
    sent = service.fail("21420") + service.restore("21420") + service.fail("52404")
    sent += service.fail("21420")
    assert causes(truth(service.down)["yap"])[0] == "52404"
    assert "52404" in service.readers["hook"].coasts["yap"][1] and "52404" in sent[-1]["text"]


def test_an_agency_reads_of_the_coast_that_its_buoy_tips(rig):
    buoy, turned = tipping_buoy()
    service = Service(rig, {"hook": {"buoys": [buoy]}}, down=AUGUST_2024)
    (message,) = service.fail(buoy)
    assert "no coast" not in message["text"] and turned <= believed(service).keys()


def test_the_return_of_each_named_buoy_is_announced(rig):
    service = Service(rig, {"hook": {"sites": ["cilacap"]}})
    assert "56001 and 56003" in service.fail("56001", "56003")[0]["text"]
    service.restore("56003")
    assert ["56003 is back" in message["subject"] for message in service.settle()] == [True]


def test_a_recovery_is_put_down_to_the_buoy_that_had_tipped_the_coast(rig):
    buoy, turned = tipping_buoy()
    service = Service(rig, {"hook": {}}, down=AUGUST_2024)
    service.fail(buoy)
    service.restore(buoy)
    (message,) = service.settle()
    assert {notice["cause"] for notice in message["notices"]} == {f"{buoy} is back"}
    assert turned.isdisjoint(believed(service))


def test_a_corrected_mail_address_starts_with_a_summary(rig, cli):
    good, typo, corrected = "a@example.org", "bb@example.org", "b@example.org"
    mail = rig.email(to=[good, typo])
    rig.mailbox.refusals = {typo: "550 no such user"}
    service = Service(rig, {}, down=["56001"], others=[mail])
    service.others = [mail | {"to": [good, corrected]}]
    service.configure()
    rig.monitor.deliver()  # as between a reload and its first poll
    rig.monitor.dispatcher.wait()
    service.poll()
    assert corrected in rig.mailbox.envelopes[-1].rcpt_tos
    assert "summary" in rig.mailbox.mails[-1]["Subject"] and not rig.monitor.problems()
    events = cli.json("history", "--config", rig.config)["events"]
    assert [e["state"] for e in events if e["kind"] == "delivery"] == ["dropped", "sent"]


def test_a_coast_that_is_mostly_a_gap_is_never_called_green(rig):
    service = Service(rig, {"hook": {"sites": ["cartagena"]}})
    assert service.fail("42407") and truth(frozenset())["cartagena"].mostly_gap
    service.restore("42407")
    for message in service.first + service.settle():
        assert "green" not in message["text"].lower() and "gap" in message["text"]


def test_a_subject_counts_only_the_coasts_that_changed_colour(rig):
    service, counted = Service(rig, {"hook": {}}, down=EXAMPLE_DAY), 0
    for buoy in ("46413", "21419", "41421", "56003", "32402"):
        before = hurt(service.down)
        sent = service.fail(buoy)
        changed = hurt(service.down).items() - before.items()
        for more in re.findall(r"(\d+) more", "".join(message["subject"] for message in sent)):
            assert int(more) < len(changed)
            counted += 1
    assert counted


def test_a_coast_that_a_summary_calls_unknown_is_called_green_when_it_is_known(rig):
    service = Service(rig, {"hook": {"sites": ["cilacap"]}})
    service.unknown, service.routes["new"] = frozenset(["56001"]), {"sites": ["cilacap"]}
    service.configure()
    (summary,) = service.poll()
    assert summary["subject"] == "DART summary: Cilacap is unknown"
    service.unknown = frozenset()
    (message,) = service.poll()
    assert message["subject"] == "DART buoy 56001 is back: Cilacap is green again"
