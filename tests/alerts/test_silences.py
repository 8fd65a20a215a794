"""Silences hold back the news of a known fault, and nothing else."""

import pytest

from tests.alerts.dictated import Service
from tests.support.ndbc import HOUR
from tests.support.rig import reasons, watches
from tests.support.small import NO_DIGEST, use_small_world

DOWN = ["56001"]


@pytest.fixture
def small(rig):
    use_small_world(rig, "cilacap", "kodiak")
    rig.start(**NO_DIGEST)


@pytest.mark.slow
def test_a_buoys_silence_hides_its_failure_until_it_ends(rig, small, silence):
    silence("add", "--buoy", "56001", "--for", "10h", "--note", "ship on station")
    assert not rig.step(DOWN) + rig.step(DOWN, hours=8)
    assert "ship on station" in silence("list").out
    assert b"ship on station" in rig.visit("/service").data
    (message,) = rig.step(DOWN)
    assert watches(message) == {"cilacap": "red"} and "has ended" in message["text"]
    assert silence("list").out == "No silences.\n"


def test_a_buoys_silence_does_not_hide_a_failure_that_makes_it_much_worse(rig, small, silence):
    silence("add", "--buoy", "56001", "--for", "10d")
    assert not rig.step(DOWN) + rig.step([*DOWN, "46413"])
    assert "56003" in rig.step([*DOWN, "46413", "56003"])[0]["subject"]


def test_a_sites_silence_starts_when_set_covers_only_that_site_and_can_be_removed(
    rig, small, silence
):
    silence("add", "--site", "Cilacap", "--start", rig.now + 2 * HOUR, "--until", "2026-01-01")
    assert watches(*rig.step([*DOWN, "46409"], hours=2)).keys() == {"kodiak"}
    silence("remove", "1")
    assert watches(*rig.step([*DOWN, "46409"])) == {"cilacap": "red"}


@pytest.mark.slow
@pytest.mark.parametrize("subject", [("--zone", "java"), ("--zone", "java", "--buoy", "56001")])
def test_what_began_and_ended_within_a_silence_is_never_told(rig, small, silence, subject):
    silence("add", *subject, "--site", "cilacap", "--for", "5h")
    assert not rig.step(DOWN) + rig.step() + rig.step(hours=5) + rig.wait(60)


def test_a_silence_on_another_zone_hides_nothing(rig, small, silence):
    silence("add", "--zone", "peru", "--for", "5d")
    silence("add", "--zone", "aleutians", "--buoy", "56001", "--for", "5d")
    assert watches(*rig.step(DOWN)) == {"cilacap": "red"}
    assert reasons(*rig.step([*DOWN, "56003"])) == {"much-worse"}


@pytest.mark.slow
def test_a_silence_that_is_renewed_has_not_ended_and_two_alike_end_as_one(rig, small, silence):
    rig.step(DOWN)
    for length in ("2h", "5h", "5h"):
        silence("add", "--buoy", "56001", "--for", length)
    assert not rig.step(DOWN) + rig.step(DOWN, hours=2)
    (message,) = rig.step(DOWN, hours=3)
    assert [notice["reason"] for notice in message["notices"]] == ["silence-ended"]


@pytest.mark.slow
def test_an_agency_that_has_silenced_its_buoy_hears_nothing_of_it(rig):
    service = Service(rig, {"hook": {"buoys": ["56001"]}}, down=["56003"])
    service.silence(buoy="46409")
    service.routes["hook"]["buoys"].append("46409")
    service.configure()
    service.poll()
    assert not service.fail("46409")
    assert "buoy" in reasons(*service.fail("56001"))


@pytest.mark.slow
def test_a_poll_with_the_clock_a_year_ahead_deletes_nothing(rig, small, silence, cli):
    silence("add", "--buoy", "56001", "--for", "10d")
    rig.now += 24 * 365 * HOUR
    assert len(rig.poll() + rig.poll() + rig.poll() + rig.poll()) == 1  # that we are blind
    rig.now -= 24 * 365 * HOUR
    assert not watches(*rig.step(DOWN))
    assert "buoy 56001" in silence("list").out
    assert "DART summary" in cli("history", "--config", rig.config, "--format", "csv").out
