"""Refusals, the notice that cannot be stored, and the order in which messages are made."""

import sqlite3
import time
from itertools import groupby

import pytest

from dartwatch.alerts.message import Message
from dartwatch.store import history
from tests.support.rig import HILO, TOKEN, reasons, watches
from tests.support.smtp import PASSWORD
from tests.support.web import status


def states(rig, cli):
    events = cli.json("history", "--config", rig.config)["events"]
    return [event["state"] for event in events if event["kind"] == "delivery"]


@pytest.mark.slow
def test_a_message_that_is_refused_for_good_holds_up_no_other(rig, cli):
    rig.start(**HILO)
    rig.hooks.faults["hook"] = lambda h: h.reply(400 if b"46402 is down" in h.asked.body else 200)
    assert not rig.step(down=["46402"])
    down = ["46402", "46408", "46413"]
    (alert,) = rig.step(down)
    assert "46408 and 46413 are down" in alert["subject"]
    (summary,) = rig.step(down)
    assert "An earlier message did not reach you" in summary["text"]
    assert set(summary["notices"][0]["standings"][0]["causes"]) == set(down)
    assert states(rig, cli) == ["sent", "dropped", "sent", "sent"]
    assert not rig.step(down) and rig.visit("/healthz").status_code == 200


def test_a_message_that_is_too_large_in_every_form_does_not_block_its_receiver(rig):
    rig.start(**HILO)
    limit = 10
    rig.hooks.faults["hook"] = lambda h: h.reply(413 if len(h.asked.body) > limit else 200)
    assert not rig.step(down=["46402"])
    limit = 3000  # which one alert in full is over, let alone two
    (message,) = rig.step(down=["46402", "46408", "46413"])
    assert "46408 and 46413 are down: Hilo is still red" in message["subject"]
    assert "46402" in message["standings"][0]["causes"] and not rig.monitor.problems()


def test_a_refused_message_goes_with_the_next_if_the_fault_is_fixed(rig):
    rig.start(**HILO)
    rig.hooks.faults["hook"] = [status(403)]
    assert not rig.step(down=["46402"])
    (message,) = rig.step(down=["46402", "46408", "46413"])
    assert reasons(message) == {"worse", "ratio-doubled"}


def test_a_refused_message_is_tried_again_after_some_hours(rig):
    rig.start(**HILO)
    rig.hooks.faults["hook"] = [status(403)]
    assert not rig.step(down=["46402"]) + rig.step(down=["46402"], hours=5)
    assert watches(*rig.step(down=["46402"])) == {"hilo": "red"}


@pytest.mark.slow
def test_an_alert_refused_for_a_wrong_password_goes_out_after_a_restart(rig):
    entry = rig.email("starttls")
    rig.start(entry | {"password": TOKEN}, **HILO)
    rig.step(down=["46402"])
    assert not rig.mailbox.mails
    rig.configure(entry | {"password": PASSWORD}, **HILO)
    rig.restart()
    rig.step(down=["46402"])
    (mail,) = rig.mailbox.mails
    assert mail["Subject"].startswith("DART buoy 46402 is down")
    assert not rig.monitor.problems()


@pytest.mark.slow
def test_an_old_message_never_has_the_last_word_with_an_address_that_was_busy(rig):
    entry = rig.email(to=["quick@example.org", "busy@example.org"])
    rig.start(entry, assessment={"sites": ["hilo"]}, alerts={"digest": "off", "recover_after": "0"})
    rig.step(down=["46402"])

    class BusyTwice(dict):
        left = 2

        def get(self, address, default):
            reply = super().get(address, default)
            if reply != default:
                self.left -= 1
                if not self.left:
                    self.clear()
            return reply

    rig.mailbox.refusals = BusyTwice({"busy@example.org": "450 try later"})
    rig.step()  # the recovery, which reaches only the quick address
    for _ in range(3):
        rig.step(down=["46402"])
    mails = zip(rig.mailbox.envelopes, rig.mailbox.mails, strict=True)
    subjects = [mail["Subject"] for sent, mail in mails if "busy@example.org" in sent.rcpt_tos]
    assert "Hilo is red" in subjects[-1] and not any("is back" in s for s in subjects)


@pytest.mark.slow
def test_once_fails_while_a_message_is_refused_and_sends_it_when_it_can(rig):
    entry = rig.email("starttls")
    rig.configure(entry | {"password": TOKEN}, **HILO)
    rig.show_now(down=["46402"])
    for _ in range(2):
        refused = rig.spawn("--once")
        assert refused.end() == 3 and "receiver mail: refused: SMTP 535" in refused.log
    rig.configure(entry, **HILO)
    assert rig.spawn("--once").end() == 0
    (mail,) = rig.mailbox.mails
    assert "Hilo is red" in mail["Subject"]


@pytest.mark.slow
def test_the_notice_that_nothing_can_be_stored_outlives_a_503_and_comes_once(rig, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    rig.start(**HILO)
    rig.hooks.faults["hook"] = [status(503)]
    with monkeypatch.context() as patch:
        patch.setattr(history, "record", full)
        told = rig.step() + rig.step() + rig.step()
        rig.restart()
        told += rig.step()
    told += rig.step() + rig.step()
    assert [reasons(message) for message in told] == [{"storage"}, {"storage-mended"}]
    assert not list(rig.folder.glob("state/*warned*"))


@pytest.mark.slow
def test_runs_of_once_tell_only_once_that_nothing_can_be_stored(rig):
    rig.configure(**HILO)
    rig.show_now()
    database = rig.folder / "state/dartwatch.db"
    database.mkdir(parents=True)  # which not even root can write to
    rig.hooks.faults["hook"] = [status(503)]
    assert [rig.spawn("--once").end() for _ in range(3)] == [3] * 3
    database.rmdir()
    assert rig.spawn("--once").end() == 0
    assert [reasons(r.json) for r in rig.hooks.taken("hook")] == [{"storage"}, {"summary"}]


@pytest.mark.slow
def test_an_address_that_always_refuses_does_not_pile_up_messages(rig, monkeypatch):
    monkeypatch.setattr("dartwatch.alerts.message.Message.map_png", None)
    entry = rig.email(to=["a@example.org", "gone@example.org"])
    rig.mailbox.refusals = {"gone@example.org": "550 Unknown"}
    rig.start(entry, assessment={"sites": ["hilo"]})
    for _ in range(12):  # each brings a digest
        rig.step(["46402"], hours=24 * 20)
    (unsent,) = rig.query("SELECT count(*) FROM deliveries WHERE state = 'refused'")
    assert 0 < unsent[0] <= 6 and "550 Unknown" in rig.monitor.problems()[0]
    assert all("Hilo is red" in mail["Subject"] for mail in rig.mailbox.mails[1:])


@pytest.mark.parametrize("channel", ["slack", "email"])
def test_each_message_is_made_whole_before_the_next_is_begun(rig, monkeypatch, channel):
    """Or else the first receiver would hear only when the last one's message was ready."""
    monkeypatch.setattr(Message, "map_png", None)
    entry = rig.email() if channel == "email" else rig.hook(kind=channel)
    others = ["46403", "46408", "46409", "46410"]  # so that no two receivers share a message
    rig.start(*(entry | {"name": b, "sites": ["hilo"], "buoys": [b]} for b in others), **HILO)
    made_for, render, subject = [], Message._render, Message.subject.fget

    def recorded(message, *arguments, **keys):
        made_for.append(message.route.name)
        return render(message, *arguments, **keys)

    def subject_and_pause(message):
        made = subject(message)
        time.sleep(0.05)  # another thread's chance to cut in
        return made

    monkeypatch.setattr(Message, "_render", recorded)
    monkeypatch.setattr(Message, "subject", property(subject_and_pause))
    rig.step(down=["46402"])
    assert sorted(name for name, _ in groupby(made_for)) == others
