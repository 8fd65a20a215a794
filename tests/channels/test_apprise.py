"""Apprise's services, against stand-ins that keep their limits."""

import re

import pytest
import responses

from tests.channels.services import DISCORD, PAGERDUTY, TELEGRAM
from tests.channels.test_hooks import taking_up_to
from tests.support.rig import TOKEN
from tests.support.web import drip, status

RED = ["46409", "46410"]
QUICK_RECOVERY = {"recover_after": "1h", "digest": "daily 09:00"}


def receiver(url, **keys):
    return {"name": "pager", "type": "apprise", "url": url, **keys}


def json_url(rig, name):
    return f"{rig.hooks.url.replace('http', 'json')}/{TOKEN}/{name}"


@pytest.mark.slow
def test_a_failure_is_explained_and_retried(rig):
    rig.start(receiver(json_url(rig, "teams")))
    rig.hooks.faults["teams"] = [status(500)]
    assert not rig.step(RED)
    assert "Apprise could not deliver. Failed to send" in rig.log and "error=500" in rig.log
    (message,) = rig.step(RED)
    assert message["title"].startswith("DART buoy") and message["type"] == "failure"


def test_of_several_addresses_only_the_one_that_failed_is_tried_again(rig):
    rig.hooks.faults["second"] = [status(500)]
    rig.start(receiver(f"{json_url(rig, 'first')}, {json_url(rig, 'second')}"))
    rig.step()
    assert len(rig.hooks.taken("first")) == len(rig.hooks.taken("second")) == 1


def test_a_service_that_says_too_large_gets_a_smaller_form(rig, notify):
    rig.hooks.faults["teams"] = taking_up_to(1000)
    notify(receiver(json_url(rig, "teams")))
    assert len(rig.hooks.requests) > 1 and len(rig.hooks.taken("teams")) == 1


def test_a_service_that_drips_times_out(rig, notify):
    rig.hooks.faults["teams"] = lambda handler: drip(handler, drops=150)
    assert "FAILED" in notify(receiver(json_url(rig, "teams"), timeout="0.2s"), code=3)


@pytest.mark.parametrize("url", [DISCORD, TELEGRAM, f"{DISCORD}?ping=@here"])
@pytest.mark.slow
def test_a_chat_gets_one_post_that_fits_and_keeps_the_link(rig, services, notify, url):
    notify(receiver(url), table="world", web={"url": "https://status.example.org/"})
    (post,) = services.posts
    post = post.replace("\N{NO-BREAK SPACE}", " ")
    assert post.startswith("DART monitor test") and "https://status.example.org/" in post
    assert len(post) > 500


@pytest.mark.slow
def test_an_outage_opens_one_incident_and_only_its_end_closes_it(rig, services):
    rig.start(receiver(PAGERDUTY), alerts=QUICK_RECOVERY)
    assert services.opened == 0
    rig.step([*RED, "46402"])
    ((key, incident),) = services.incidents.items()
    assert incident["summary"].startswith("DART buoy") and incident["severity"] == "critical"
    rig.restart()
    for _ in range(3):  # a part recovers, and a digest falls due
        rig.step(RED, hours=9)
    assert list(services.incidents) == [key]
    for _ in range(3):
        rig.step()
    assert not services.incidents and services.opened == 1


@pytest.mark.slow
def test_better_news_does_not_reopen_an_incident_that_was_closed_by_hand(rig, services):
    rig.start(receiver(PAGERDUTY), alerts=QUICK_RECOVERY)
    rig.step([*RED, "46402"])
    services.incidents.clear()
    for _ in range(3):
        rig.step(RED, hours=9)
    assert not services.incidents
    rig.step([*RED, "46402"])
    assert services.incidents


@pytest.mark.slow
def test_blindness_opens_an_incident_and_sight_closes_it(rig, services):
    rig.start(receiver(PAGERDUTY))
    rig.ndbc.faults[""] = status(403)
    for _ in range(3):
        rig.step()
    assert len(services.incidents) == 1
    rig.ndbc.faults.clear()
    rig.step()
    assert not services.incidents


@pytest.mark.parametrize("url", [PAGERDUTY, f"{PAGERDUTY}?dedup=our-own-key"])
@pytest.mark.slow
def test_a_test_closes_its_own_incident_and_leaves_a_real_one_open(rig, services, notify, url):
    rig.start(receiver(url))
    rig.step(RED)
    real = dict(services.incidents)
    notify(receiver(url))
    assert services.opened == 2 and services.incidents == real
    assert list(real) == ["our-own-key" if "dedup" in url else "dartwatch-pager"]


@pytest.mark.slow
def test_a_test_incident_that_cannot_be_closed_is_reported(services, notify):
    services.faults["enqueue"] = [services.serve, status(500)]
    assert "the test incident is still open" in notify(receiver(PAGERDUTY), code=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("url", "closing"),
    [
        ("firehydrant://{}", "CLOSED"),
        ("goalerts://alerts.example.org/12345678-1234-1234-1234-123456789abc", "close"),
        ("ilert://{}", "RESOLVE"),
        ("incidentio://{0}/{0}", "resolved"),
        ("opsimates://{}@alerts.example.org", "resolved"),
        ("pagertree://int_a1b2c3d4e5", "resolve"),
        ("signl4://{}", "resolved"),
        ("splunk://route@{}/dartwatch-pager", "RECOVERY"),
        ("squadcast://{}", "resolve"),
        ("opsgenie://{}?alias=dartwatch-pager", "/close"),
    ],
)
def test_other_incident_services_open_and_close_a_test_of_its_own(notify, url, closing):
    with responses.RequestsMock() as mock:
        mock.post(re.compile(".*"), json={"requestId": "1"}, status=202 if "genie" in url else 200)
        notify(receiver(url.format("a1" * 16)))
        opened, closed = (f"{call.request.url} {call.request.body}" for call in mock.calls)
    assert "dartwatch-pager-test" in opened and closing not in opened and closing in closed
    assert "dartwatch-pager-test" in closed or "genie" in url  # which goes by the request's ID
