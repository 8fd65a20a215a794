"""SIGKILL at seeded moments, while statuses change and receivers fail."""

import random
import shutil
import signal
import threading
import time
from collections import Counter

import pytest

from dartwatch.store import outbox
from dartwatch.store.database import Store
from dartwatch.timestamps import iso
from tests.support.small import use_small_world
from tests.support.web import eventually, reset, status

NAMES = ("first", "second")


class Trouble:
    """Flips 56001 each time the heartbeat says that a poll is stored, so no flip goes unseen."""

    def __init__(self, rig):
        self.rig, self.flips, self.calm = rig, 0, False
        self.sent = threading.Event()
        self._chance = {name: random.Random(name) for name in NAMES}
        rig.hooks.faults = {"beat": self._flip} | dict.fromkeys(NAMES, self._receive)

    def _flip(self, handler):
        if not self.calm:
            self.flips += 1
            self.rig.show_now(down=["56001"] * (self.flips % 2))
        handler.reply(200)

    def _receive(self, handler):
        faults = [status(500), reset] * (not self.calm)
        self._chance[handler.path.rpartition("/")[2]].choice([status(200)] * 12 + faults)(handler)
        self.sent.set()


def identify(notice):
    return notice["time"], notice["reason"]


@pytest.mark.slow
def test_no_alert_is_lost_and_only_one_in_flight_is_repeated(rig, long):
    # Notices carry their times in whole seconds, so polls that far apart tell them apart.
    use_small_world(rig)
    rig.configure(
        *map(rig.hook, NAMES),
        ndbc={"every": "1.1s"},
        alerts={"recover_after": "0", "digest": "off", "heartbeat": f"{rig.hooks.url}/beat"},
    )
    rig.show_now()
    trouble, chance, allowed = Trouble(rig), random.Random(1), Counter()
    for _ in range(200 if long else 6):
        before = {name: len(rig.hooks.taken(name)) for name in NAMES}
        requests = len(rig.ndbc.requests)
        trouble.sent.clear()
        service = rig.spawn()
        # Most of a process's life is idle, so aim at its start, its polls and its deliveries.
        aim = chance.choice(["start", "poll", "poll", "delivery", "any", "any"])
        if aim != "start":
            eventually(lambda known=requests: len(rig.ndbc.requests) > known)
        if aim == "delivery":
            trouble.sent.wait(2)
        time.sleep(chance.uniform(0, {"poll": 0.3, "delivery": 0.01}.get(aim, 1.5)))
        assert service.end(signal.SIGKILL) == -signal.SIGKILL
        assert "Traceback" not in service.log and "set aside" not in service.log
        time.sleep(1)  # for the servers to read what it had sent, and for a new second to begin
        for name, notice in in_flight(rig, before):
            allowed[name, notice] += 1
    trouble.calm = True
    assert rig.spawn("--once").end() == 0

    repeats = Counter()
    for name in NAMES:
        got = Counter(identify(n) for r in rig.hooks.taken(name) for n in r.json["notices"])
        flips = [("worse", "recovered")[n % 2] for n in range(trouble.flips)]
        assert [reason for _, reason in got] == ["summary", *flips]
        repeats += Counter({(name, notice): times - 1 for notice, times in got.items()})
    assert trouble.flips >= (50 if long else 0)
    assert repeats == allowed
    print(f"{trouble.flips} changes, none lost; {repeats.total()} repeated notices")


def in_flight(rig, before):
    """Notices in a receiver's last message that the dead process left unrecorded."""
    # A copy, so that rolling back a half-written transaction is left to the service.
    copy = rig.folder / "copy"
    shutil.rmtree(copy, ignore_errors=True)
    if not (rig.folder / "state").exists():
        return
    with Store(shutil.copytree(rig.folder / "state", copy)).transaction() as db:
        for name in NAMES:
            pending = {
                (iso(n.time), n.reason) for b in outbox.backlogs(db, name) for n in b.notices
            }
            for last in rig.hooks.taken(name)[before[name] :][-1:]:
                yield from ((name, n) for n in map(identify, last.json["notices"]) if n in pending)
