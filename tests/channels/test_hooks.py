"""Web hooks and Slack, against a real HTTP server."""

import hmac

import pytest

from dartwatch.alerts.channels import webhook
from tests.support.rig import TOKEN
from tests.support.web import reset, status

DOWN = ["46402"]


def taking_up_to(limit, refuse=None):
    def answer(handler):
        if len(handler.asked.body) <= limit:
            handler.reply(200)
        else:
            (refuse or status(413))(handler)

    return answer


def test_a_web_hook_is_signed_and_carries_the_html(rig, monkeypatch):
    monkeypatch.setenv("SIGNING_KEY", TOKEN)
    (message,) = rig.start(rig.hook(secret="env:SIGNING_KEY"))
    (request,) = rig.hooks.requests
    digest = hmac.new(TOKEN.encode(), request.body, "sha256").hexdigest()
    assert request.headers["X-Dartwatch-Signature"] == f"sha256={digest}"
    assert request.headers["X-Dartwatch-Id"] == message["id"]
    assert "none of 14 buoys is down" in message["html"] and message["omitted_notices"] == 0


@pytest.mark.parametrize("limit", [8000, 3000, 1200])
def test_a_hook_that_says_too_large_gets_the_same_keys_with_less_in_them(rig, limit):
    rig.start(rig.hook(secret=TOKEN), rig.hook("whole"))
    rig.hooks.faults["hook"] = taking_up_to(limit)
    rig.step(DOWN)
    request, whole = rig.hooks.taken("hook")[1], rig.hooks.taken("whole")[1].json
    small = request.json
    assert small.keys() == whole.keys() and small["subject"] == whole["subject"]
    assert "46402" in small["text"] and small["html"] is None
    assert small["notices"] == [notice for notice in whole["notices"] if notice in small["notices"]]
    assert len(small["notices"]) + small["omitted_notices"] == len(whole["notices"])
    digest = hmac.new(TOKEN.encode(), request.body, "sha256").hexdigest()
    assert request.headers["X-Dartwatch-Signature"] == f"sha256={digest}"
    assert rig.visit("/healthz").status_code == 200


def test_a_hook_that_takes_nothing_is_asked_a_few_times_and_then_reported(rig, notify):
    rig.hooks.faults["hook"] = status(413)
    assert "FAILED: HTTP 413" in notify(rig.hook(), code=3)
    sizes = [len(request.body) for request in rig.hooks.requests]
    assert sizes == sorted(set(sizes), reverse=True) and 2 < len(sizes) < 20


def test_a_hook_that_hangs_up_on_a_large_body_gets_a_smaller_one(rig, notify, monkeypatch):
    monkeypatch.setattr("dartwatch.alerts.channels.posting._LARGE_BYTES", 3000)
    rig.hooks.faults["hook"] = taking_up_to(3000, reset)
    notify(rig.hook())
    assert len(rig.hooks.requests) > 1 and len(rig.hooks.taken("hook")) == 1


def test_no_body_is_over_the_size_limit(rig, notify, monkeypatch):
    monkeypatch.setattr(webhook, "SIZE_LIMIT", 5000)
    notify(rig.hook())
    (request,) = rig.hooks.requests
    assert len(request.body) <= 5000 and request.json["html"] is None


@pytest.mark.parametrize("refuse", [status(413), status(400, b"invalid_blocks")])
def test_slack_gets_a_smaller_form_too(rig, notify, refuse):
    rig.hooks.faults["duty"] = taking_up_to(1200, refuse)
    notify(rig.hook("duty", "slack"))
    assert len(rig.hooks.requests) > 1
    assert rig.hooks.taken("duty")[0].json["text"].startswith("DART monitor test")


def test_slacks_red_icon_is_one_that_slack_has(rig):
    rig.start(rig.hook("duty", "slack"))
    rig.step(["46409", "46410"])
    assert b":large_red_square:" in rig.hooks.requests[-1].body


def test_the_test_message_is_as_large_as_a_real_alert(rig, notify):
    rig.start()
    (alert,) = rig.step(DOWN)
    notify(rig.hook())
    real, test = rig.hooks.requests[-2:]
    assert len(test.body) >= len(real.body) and len(test.json["text"]) >= len(alert["text"])
    assert test.json["subject"].startswith("DART monitor test")


@pytest.mark.parametrize(
    ("url", "hint"),
    [
        ("https://hooks.slack.com/services/T0/B0/", 'set type = "slack"'),
        ("https://prod-1.westus.logic.azure.com:443/workflows/", 'set type = "teams"'),
        ("https://a.b.environment.api.powerplatform.com/powerautomate/", 'set type = "teams"'),
        ("https://example.webhook.office.com/webhookb2/", 'set type = "teams"'),
        ("https://example.org/hooks.slack.com/", ""),
    ],
)
def test_config_check_points_out_a_chats_address_given_as_a_web_hook(rig, cli, url, hint):
    said = cli("config", "check", rig.configure(rig.hook(url=url + TOKEN))).err
    assert (hint in said if hint else "looks like" not in said) and TOKEN not in said
