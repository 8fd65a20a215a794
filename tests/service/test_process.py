"""The real `dartwatch run` process, against real servers."""

import os
import resource
import signal
import socket
import subprocess
import tempfile
import threading
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime

import pytest

from tests.support.ndbc import HOUR, broken_file, shifted, station_list
from tests.support.needs import lacking
from tests.support.rig import reasons
from tests.support.web import drip, eventually, status

FAST = {"every": "0.2s"}


@pytest.mark.slow
def test_an_outage_is_told_once_and_so_is_its_end(rig, shared):
    receivers = rig.email("starttls"), rig.hook("slack", "slack")
    rig.configure(*receivers, ndbc=FAST, alerts={"recover_after": "1s", "digest": "off"})
    now, saved = datetime.now(UTC), shared / "ndbc/captures/2022-05-03/data/realtime2"

    def publish(buoy, age_h):
        own = saved / f"{buoy}.dart"
        text = (own if own.exists() else saved / "46403.dart").read_text()
        rig.ndbc.put_buoy(buoy, shifted(text, now - age_h * HOUR))

    def told(count):
        eventually(lambda: min(len(rig.mailbox.mails), len(rig.hooks.taken("slack"))) >= count)
        service.await_polls(4)
        assert len(rig.mailbox.mails) == len(rig.hooks.taken("slack")) == count
        return rig.mailbox.mails[-1], rig.hooks.taken("slack")[-1].json

    rig.ndbc.put("/activestations.xml", station_list(rig.buoys, now))
    for buoy in rig.buoys:
        publish(buoy.id, 2)
    service = rig.spawn()
    mail, slack = told(1)
    assert "summary" in mail["Subject"] and "no coast is yellow or red" in slack["text"]

    rig.ndbc.put_buoy("46402", broken_file(now - HOUR))
    mail, slack = told(2)
    assert mail["Subject"] == slack["text"]
    assert mail["Subject"].startswith("DART buoy 46402 is down")
    assert "RED  Hilo (was green)" in mail.get_body("plain").get_content()
    for body in (mail.get_body("html").get_content(), str(slack["blocks"])):
        assert "Aleutians trench" in body and "broken data since" in body

    assert service.end(signal.SIGTERM) == 0
    service = rig.spawn()
    told(2)

    publish("46402", 0)
    mail, slack = told(3)
    assert slack["text"].startswith("DART buoy 46402 is back")
    assert mail["Subject"] == slack["text"]


@contextmanager
def notify_socket():
    heard = []
    # A socket's path has a limit of length, which pytest's folders can pass.
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)) as listener,
    ):
        listener.bind(f"{folder}/notify")

        def listen():
            with suppress(OSError):
                heard.extend(iter(lambda: listener.recv(100).decode(), ""))

        threading.Thread(target=listen, daemon=True).start()
        yield f"{folder}/notify", heard


def test_systemd_hears_ready_watchdog_reloading_and_stopping(rig):
    rig.configure(ndbc=FAST)
    rig.show_now()
    with notify_socket() as (address, heard):
        service = rig.spawn(NOTIFY_SOCKET=address, WATCHDOG_USEC="300000")
        eventually(lambda: heard.count("WATCHDOG=1") >= 2)
        service.child.send_signal(signal.SIGHUP)
        service.await_log("event=reloaded")
        rig.config.write_text("tabel = 1")
        service.child.send_signal(signal.SIGHUP)
        service.await_log("keeping the old config")
        assert service.end(signal.SIGTERM) == 0
        eventually(lambda: "STOPPING=1" in heard)
    states = [state.partition(",")[0] for state in heard if state != "WATCHDOG=1"]
    assert states == [
        "READY=1",
        *("RELOADING=1", "READY=1", "STATUS="),
        *("RELOADING=1", "STATUS=Reload failed", "READY=1"),
        "STOPPING=1",
    ]


@pytest.mark.slow
def test_a_reload_takes_a_good_config_and_survives_a_bad_one(rig):
    rig.configure(ndbc=FAST)
    rig.show_now()
    service = rig.spawn()
    eventually(lambda: rig.hooks.taken("hook"))
    rig.config.write_text(rig.config.read_text() + "tabel = 1\n")
    service.child.send_signal(signal.SIGHUP)
    service.await_log("keeping the old config")
    assert "did you mean table?" in service.log
    service.await_polls(2)

    rig.configure(ndbc=FAST, assessment={"red": 5})
    service.child.send_signal(signal.SIGHUP)
    message = eventually(lambda: rig.hooks.taken("hook")[1:])[0].json
    assert reasons(message) == {"reconfigured"}
    assert "red: the default → 5.0" in message["text"]


@pytest.mark.slow
def test_a_second_service_on_the_same_state_refuses(rig):
    rig.configure()
    rig.show_now()
    rig.spawn().await_polls(1)
    second = rig.spawn("--once")
    assert second.end() == 3
    assert "another dartwatch is already running" in second.log


@pytest.mark.slow
def test_a_stop_during_a_hanging_poll_is_clean_and_tells_nothing(rig):
    rig.configure(ndbc={"deadline": "1h"})
    rig.ndbc.faults[""] = drip
    service = rig.spawn()
    eventually(lambda: len(rig.ndbc.requests) >= 4)
    assert service.end(signal.SIGTERM) == 0
    assert "blind" not in service.log and not rig.hooks.requests


@pytest.mark.slow
def test_once_delivers_what_an_earlier_run_could_not(rig):
    rig.configure()
    rig.show_now()
    rig.hooks.faults["hook"] = [status(500)]
    assert rig.spawn("--once").end() == 0
    assert not rig.hooks.taken("hook")
    assert rig.spawn("--once").end() == 0
    assert [reasons(r.json) for r in rig.hooks.taken("hook")] == [{"summary"}]


@pytest.fixture
def full_disk(rig):
    """A tiny file system, filled up. Without the right to mount one, a limit on file size."""
    state = rig.folder / "state"
    state.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", state]
    if not hasattr(resource, "prlimit"):
        lacking("Linux")
    if mounted := os.geteuid() == 0 and subprocess.run(mount, capture_output=True).returncode == 0:
        rig.callback(subprocess.run, ["umount", "--lazy", state])

    @contextmanager
    def filled(pid):
        if mounted:
            with suppress(OSError), (state / "filler").open("wb", 0) as filler:
                while True:
                    filler.write(bytes(4096))
        else:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        yield
        (state / "filler").unlink(missing_ok=True)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)

    return filled


@pytest.mark.slow
def test_a_full_disk_is_announced_and_delays_an_alert_without_losing_it(rig, full_disk):
    rig.configure(alerts={"digest": "off"})
    rig.show_now()
    service = rig.spawn()
    eventually(lambda: service.log.count("event=sent") and rig.get("/healthz").ok)
    eventually(lambda: 'deliveries_pending{receiver="hook"} 0' in rig.get("/metrics").text)
    with full_disk(service.child.pid):
        rig.show_now(down=["46402"])
        service.child.send_signal(signal.SIGHUP)  # which polls at once
        service.await_log("poll not recorded")
        eventually(lambda: len(rig.hooks.taken("hook")) == 2)
        assert rig.get("/healthz").status_code == 503
        assert rig.get("/status.json").json()["status"] == "red"
    service.child.send_signal(signal.SIGHUP)
    eventually(lambda: len(rig.hooks.taken("hook")) == 3)
    told = [reasons(request.json) for request in rig.hooks.taken("hook")]
    assert told == [{"summary"}, {"storage"}, {"worse"}]
    assert rig.get("/healthz").ok


@pytest.mark.slow
def test_visitors_who_never_finish_delay_neither_polls_nor_other_visitors(rig):
    rig.configure(ndbc=FAST)
    rig.show_now()
    service = rig.spawn()
    service.await_polls(1)
    for start in [b"GET / HTTP/1.1\r\nHost", b"GET /?down=46402 HTTP/1.1\r\n\r\n" * 5] * 15:
        rig.enter_context(socket.create_connection(("127.0.0.1", rig.port))).sendall(start)
    rig.show_now(down=["46402"])
    eventually(lambda: any("worse" in reasons(r.json) for r in rig.hooks.taken("hook")))
    assert rig.get("/status.json").json()["status"] == "red"
