"""The service and its receivers together, against real servers that misbehave."""

import threading

import pytest

from tests.support.rig import TOKEN, reasons
from tests.support.web import drip, eventually, free_port, reset, status

DOWN = ["46402"]


def deliveries(rig, cli):
    events = cli.json("history", "--config", rig.config)["events"]
    return [event for event in events if event["kind"] == "delivery"]


def echo(handler):
    handler.reply(500, f"no route for {handler.path}".encode())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [(echo, "HTTP 500"), (reset, "reset"), (drip, "timed out"), (status(429), "HTTP 429")],
)
def test_a_backlog_outlives_a_restart_and_goes_out_as_one_message(rig, fault, cause):
    rig.start(rig.hook(timeout="1s"), assessment={"sites": ["hilo"]})
    rig.hooks.faults["hook"] = fault
    assert not rig.step(DOWN) + rig.step([*DOWN, "46408", "46413"])
    assert cause in rig.log and cause in rig.visit("/healthz").json["problems"][0]
    rig.assert_no_secret_was_written()
    rig.hooks.faults.clear()
    rig.restart()
    (message,) = rig.step([*DOWN, "46408", "46413"])
    assert reasons(message) == {"worse", "ratio-doubled"}
    assert "46402 is down" in message["text"] and "46408 and 46413 are down" in message["text"]
    assert rig.visit("/healthz").status_code == 200


@pytest.mark.slow
def test_retry_after_is_waited_out(rig):
    rig.start()
    rig.hooks.faults["hook"] = [status(429, Retry_After=1800)]
    assert not rig.step(DOWN) + rig.step(DOWN, hours=0.49)
    assert len(rig.hooks.requests) == 2
    assert reasons(*rig.step(DOWN, hours=0.02)) == {"worse"}


def test_a_receiver_that_hangs_holds_up_no_other(rig):
    rig.start(rig.hook("slow", timeout="1h"), rig.hook("quick"))
    release = threading.Event()
    rig.hooks.faults["slow"] = [lambda handler: release.wait(60) and handler.reply(200)]
    rig.ndbc.show(rig.buoys, rig.now, DOWN)
    rig.monitor.poll()
    rig.monitor.deliver()
    eventually(lambda: len(rig.hooks.taken("quick")) == 2)
    assert len(rig.hooks.taken("slow")) == 1
    release.set()
    rig.monitor.dispatcher.wait()
    assert len(rig.hooks.taken("slow")) == 2


@pytest.mark.parametrize("code", [400, 403, 404, 410])
def test_a_permanent_refusal_is_shown_everywhere_and_not_hammered(rig, cli, code):
    rig.start(rig.hook("duty", "slack"))
    rig.hooks.faults["duty"] = status(code, b"channel_is_archived")
    rig.step(DOWN)
    rig.step(DOWN)
    assert len(rig.hooks.requests) == 2
    assert "level=error event=refused" in rig.log
    assert "channel_is_archived" in rig.visit("/healthz").json["problems"][0]
    assert deliveries(rig, cli)[-1]["state"] == "refused"
    rig.hooks.faults.clear()
    rig.monitor.reconfigure(rig.monitor.setup)
    assert "46402 is down" in rig.step(DOWN)[0]["text"]


@pytest.mark.slow
def test_of_a_partly_refused_list_each_address_gets_the_mail_at_most_once(rig, cli):
    good, busy, gone = (f"{name}@example.org" for name in ("good", "busy", "gone"))
    entry = rig.email(to=[good, busy, gone])
    rig.mailbox.refusals = {busy: "450 try later", gone: "550 no such user"}
    rig.start(entry)
    del rig.mailbox.refusals[busy]
    rig.step()
    rig.step()
    assert [envelope.rcpt_tos for envelope in rig.mailbox.envelopes] == [[good], [busy]]
    assert f"{gone}: SMTP 550" in rig.visit("/healthz").json["problems"][0]
    assert [delivery["state"] for delivery in deliveries(rig, cli)] == ["partly refused"]


@pytest.mark.slow
def test_an_operators_template_is_used_and_a_failing_one_still_alerts(rig):
    (rig.folder / "own").mkdir()
    (rig.folder / "own/subject.txt").write_text("[PTWC] {{ story.headline }}")
    (rig.folder / "own/message.html").write_text("{{ story.no_such_thing.at_all }}")
    (rig.folder / "own/message.txt").write_text("{% broken")
    rig.start(rig.email(), alerts={"templates": "own"})
    rig.step(DOWN)
    mail = rig.mailbox.mails[1]
    assert mail["Subject"].startswith("[PTWC] DART buoy")
    assert mail.get_content_type() == "text/plain" and "46402 is down" in mail.get_content()


def test_notify_test_reaches_each_receiver_and_names_the_one_that_fails(rig, cli):
    closed = rig.hook("closed", url=f"http://127.0.0.1:{free_port()}/{TOKEN}")
    config = rig.configure(rig.email(), rig.hook("duty", "slack"), closed)
    outcome = cli("notify", "test", "--config", config, code=3)
    assert outcome.out == "mail: sent\nduty: sent\nclosed: FAILED: connection refused\n"
    assert rig.mailbox.mails[0]["Subject"] == "DART monitor test: this is a test message"
    assert TOKEN not in outcome.err and not rig.ndbc.requests


@pytest.mark.parametrize("keys", [{}, {"quiet_hours": "00:00-23:59", "quiet_except": "red"}])
def test_a_message_that_waits_starts_no_thread_at_each_tick(rig, monkeypatch, keys):
    rig.hooks.faults["hook"] = status(503)
    rig.start(rig.hook(**keys))
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda t: started.append(t) or start(t))
    for _ in range(30):
        rig.monitor.deliver()
        rig.monitor.dispatcher.wait()
    assert rig.query("SELECT state FROM deliveries") == [("pending",)] and len(started) <= 2
