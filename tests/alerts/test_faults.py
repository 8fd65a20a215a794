"""Generated histories in which faults come together, with nothing of the service left out.

The test keeps the truth: when each buoy last sent data. Two feeds serve it on loopback, and a web
hook and two mailboxes are all that their readers know. A fault lasts for a few steps, so that it
meets others and does not hide them all. The invariants:

- Once the faults stop, every reader's last word agrees with the truth.
- While no fault is in the way, it understates no outage.
- Nothing is called back, or green, without a good reading.
- No outage is announced that did not happen, and nothing is sent twice.
"""

import json
import random
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from unittest import mock

import pytest

from dartwatch import Status, assess
from dartwatch.alerts.message import Message
from dartwatch.cli.main import run
from dartwatch.service.monitor import Monitor
from dartwatch.table.netcdf import save_table
from dartwatch.timestamps import iso
from tests.alerts.dictated import OUTAGES
from tests.support.ndbc import HEADER, HOUR, NOON, dart_file, station_list
from tests.support.rig import full_disk
from tests.support.small import small_world
from tests.support.web import status

KEY = "46403"  # without it, Sand Point is yellow
PAIR = ("46402", "46414")  # without one of these too, it is red
OWN = ("46409", "46410")  # these can be on a feed of their own
READERS = ("hook", "a@example.org", "b@example.org")
ROWS = "{% for p in story.parts %}{% for row in p.rows %}{{ row.status }} {% endfor %}{% endfor %}."
BUOYS = [KEY, KEY, *PAIR, OWN[0]]
STEPS = [1, 2, 3]  # for which a fault lasts
RULES = []


def rule(applies=lambda self: True, **choices):
    """Make a method one of the steps of a history, with the values to draw each argument from."""

    def register(method):
        RULES.append((method, applies, choices))
        return method

    return register


@cache
def table_with(key):
    table = small_world("sand-point")
    return table if key else table.select(buoy=set(table.ids("buoy")) - {KEY})


@cache
def coast(down, has_key):
    down = down if has_key else down - {KEY}
    return assess(table_with(has_key), down).sites[0]


@dataclass
class Reader:
    """What one person holds to be so, from the messages that have reached them."""

    status: Status = Status.GREEN
    blind: bool = False
    cannot_store: bool = False


@dataclass(frozen=True)
class Moment:
    """The truth at one poll."""

    down: frozenset
    up: frozenset  # with a recent reading, on a feed that works
    never_watched: frozenset  # down since before the table had them
    main_feed_works: bool
    polls_in_two_days: int


class Faults:
    def __init__(self, rig):
        self.rig, self.database = rig, rig.folder / "state/dartwatch.db"
        rig.enter_context(mock.patch.object(Message, "html", return_value=None))  # for speed
        rig.enter_context(mock.patch.object(Message, "map_png", None))
        self.disk = rig.enter_context(ExitStack())
        self.time, self.ahead = NOON, timedelta()
        self.stopped, self.misdated, self.forced, self.silenced = {}, set(), set(), set()
        self.forbidden, self.known_down, self.never_watched = set(), set(), set()
        self.feeds, self.frozen_at = {"ndbc": "works", "own": "works"}, None
        self.is_full, self.backup, self.steps_left = False, None, {}
        self.readers = {name: Reader() for name in READERS}
        self.moments, self.polls, self.heard, self.easy_polls = {}, [], set(), 0

    def complain(self, holds, what):
        assert holds, what

    def live_through(self, seed):
        """Not Hypothesis, which would spend most of these slow histories on variants of a few."""
        chance = random.Random(seed)
        dead = chance.choice([[KEY], []])
        self.start(seed % 3, seed % 2 == 0, chance.random() > 0.2, dead)
        for _ in range(20):
            method, _, choices = chance.choice([each for each in RULES if each[1](self)])
            arguments = {name: chance.choice(values) for name, values in choices.items()}
            print(method.__name__, arguments)
            method(self, **arguments)
            self.end_the_faults_whose_time_is_up()
        self.end_the_faults()

    def start(self, own, cron, has_key, dead):
        self.own, self.cron, self.has_key = OWN[:own], cron, bool(has_key)
        self.stopped = dict.fromkeys(dead, self.time - 480 * HOUR)
        (self.rig.folder / "own").mkdir()
        (self.rig.folder / "own/message.txt").write_text(ROWS)
        for key in (True, False):
            save_table(table_with(key), self.rig.folder / f"{key}.nc")
        self.mail = self.rig.email(to=list(READERS[1:]))
        self.configure()
        self.poll()

    def configure(self):
        feed = {"type": "files", "name": "own", "url": self.rig.ndbc.url + "/own/{id}.txt"}
        self.rig.configure(
            self.rig.hook(),
            self.mail,
            table=str(self.rig.folder / f"{self.has_key}.nc"),
            feeds=[feed | {"buoys": list(self.own)}] if self.own else [],
            buoys=[{"id": buoy, "force": "down"} for buoy in sorted(self.forced)],
            alerts={"digest": "off", "templates": "own"},
        )
        self.rig.restart()

    def end_the_faults_whose_time_is_up(self):
        for end in list(self.steps_left):
            self.steps_left[end] -= 1
            if self.steps_left[end] < 0:
                del self.steps_left[end]
                end()

    # What happens at sea

    @rule(buoy=BUOYS, hours=[12, 36])
    def fail(self, buoy, hours):
        self.stopped.setdefault(buoy, self.time)
        self.wait(36, hours)

    @rule(order=[PAIR, PAIR[::-1]], silenced=[None, *PAIR])
    def fail_one_after_another(self, order, silenced):
        if silenced and not self.is_full:
            self.silence(silenced, 1)
        for buoy in order:
            self.fail(buoy, 36)

    @rule(lambda self: self.stopped, hours=[60, 48], then=[None, "late", "blind", "stop"])
    def come_back(self, hours, then):
        self.backup = self.database.read_bytes()
        returning, self.stopped = self.stopped, {}
        self.known_down.clear()
        self.never_watched.clear()
        self.wait(1 if then == "stop" else hours)
        if then == "late":
            self.stopped = dict.fromkeys(returning, self.time)
            self.wait(24)
        elif then == "blind":
            self.change_the_feeds("gone", "works", 1)
            self.wait(12)
        elif then == "stop":
            self.be_stopped()

    def wait(self, hours, every=12):
        for _ in range(max(hours // every, 1)):
            self.poll(min(hours, every))

    # What happens to the feeds

    @rule(
        ndbc=["gone", "frozen", "works"],
        own=["works", "gone"],
        steps=STEPS,
    )
    def change_the_feeds(self, ndbc, own, steps):
        self.feeds = {"ndbc": ndbc, "own": own}
        self.frozen_at = (self.frozen_at or self.time) if ndbc == "frozen" else None
        self.steps_left[self.repair_the_feeds] = steps
        self.wait(3, every=1)

    @rule()
    def lose_the_feeds_one_by_one_and_get_the_small_one_back(self):
        for own in ("works", "gone", "works"):
            self.change_the_feeds("gone", own, 1)

    def repair_the_feeds(self):
        self.frozen_at, self.feeds = None, dict.fromkeys(self.feeds, "works")

    @rule(buoy=BUOYS, steps=STEPS)
    def date_a_row_next_year(self, buoy, steps):
        self.misdated.add(buoy)
        self.steps_left[self.misdated.clear] = steps
        self.poll()

    @rule(
        lambda self: self.known_down,
    )
    def forbid_the_files_of_dead_buoys(self):
        self.forbidden = set(self.known_down)
        self.poll()

    # What happens to the machine

    @rule(lambda self: len(self.own) != 1 or self.feeds["ndbc"] != "gone", hours=[40, 9600, -40])
    def jump_the_clock(self, hours):
        self.poll()
        self.ahead = hours * HOUR
        self.wait(3, every=1)
        self.ahead = timedelta()

    @rule()
    def be_stopped(self):
        self.rig.restart()
        self.poll(50)

    @rule(lambda self: not self.is_full, steps=STEPS)
    def fill_the_disk(self, steps):
        self.is_full, self.steps_left[self.free_the_disk] = True, steps
        self.disk.enter_context(full_disk())
        self.wait(2, every=1)

    def free_the_disk(self):
        self.disk.close()
        self.is_full = False

    @rule(lambda self: self.backup and not self.is_full, buoy=BUOYS, emptied=[False, False, True])
    def restore_after_a_failure(self, buoy, emptied):
        self.database.write_bytes(b"" if emptied else self.backup)
        self.backup, self.readers["hook"].blind, self.easy_polls = None, False, 0
        self.known_down, self.forbidden, self.heard = set(), set(), set()
        self.remove_the_silences()
        self.rig.restart()
        heard = len(self.rig.hooks.taken("hook"))
        self.fail(buoy, 36)
        news = "".join(request.body.decode() for request in self.rig.hooks.taken("hook")[heard:])
        if emptied and "hook" not in self.rig.hooks.faults:
            self.complain('"storage"' in news, "an empty database went unreported")

    # What the operator does

    @rule(lambda self: not self.is_full, buoy=[*BUOYS, ""], steps=STEPS)
    def silence(self, buoy, steps):
        period = "--start", "2000-01-01", "--until", "2100-01-01"
        run(["silence", "add", "--buoy", buoy, *period, "--config", str(self.rig.config)])
        self.silenced |= {buoy} - {""}
        self.steps_left[self.remove_the_silences] = steps

    def remove_the_silences(self):
        if self.is_full:
            return
        with self.rig.monitor.store.transaction() as db:
            db.execute("DELETE FROM silences")
        self.silenced.clear()

    @rule(lambda self: self.has_key, ndbc=["works", "gone"])
    def force_down_or_stop_that(self, ndbc):
        if ndbc == "gone":
            self.change_the_feeds(ndbc, "gone", 0)
        self.forced ^= {KEY}
        self.configure()
        self.poll()

    @rule(
        lambda self: not self.has_key,
    )
    def change_the_table(self):
        self.has_key, self.never_watched = True, {KEY} & self.down
        self.configure()
        self.poll()

    # What the receivers do

    @rule(reply=["450 later", "552 5.2.2 mailbox full", "550 no"], steps=STEPS, fills=[True, False])
    def let_one_recipient_refuse(self, reply, steps, fills):
        self.rig.mailbox.refusals = {READERS[2]: reply}
        self.steps_left[self.answer_again] = steps
        if fills and not self.is_full:
            self.fill_the_disk(steps + 1)

    @rule(code=[503, 422, 401], steps=STEPS, buoy=BUOYS)
    def let_the_hook_refuse_as_a_buoy_fails(self, code, steps, buoy):
        def refuse_outages(handler):
            handler.reply(422 if b'"worse"' in handler.asked.body else 200)

        self.rig.hooks.faults = {"hook": refuse_outages if code == 422 else status(code)}
        self.steps_left[self.answer_again] = steps
        self.fail(buoy, 36)

    def answer_again(self):
        self.rig.mailbox.refusals, self.rig.hooks.faults = {}, {}
        if self.is_full:
            self.wait(3, every=1)
            warned = all(reader.cannot_store for reader in self.readers.values())
            self.complain(warned, "someone never heard that nothing can be stored")

    # The invariants

    def end_the_faults(self):
        self.free_the_disk()
        self.repair_the_feeds()
        self.answer_again()
        self.misdated.clear()
        self.forbidden.clear()
        self.remove_the_silences()
        self.wait(84)
        for name, reader in self.readers.items():
            agrees = reader == Reader(self.truth.status)
            self.complain(agrees, f"in the end {name} is wrong: {reader}, not {self.truth.status}")

    @property
    def down(self):
        dead = {buoy for buoy, last in self.stopped.items() if self.time - last > 30 * HOUR}
        return frozenset(dead | self.forced)

    @property
    def truth(self):
        return coast(self.down, self.has_key)

    def works(self, buoy):
        return self.feeds["own" if buoy in self.own else "ndbc"] == "works" and not self.ahead

    def serve(self):
        site, everyone = self.rig.ndbc, table_with(True).buoys
        listed = [buoy for buoy in everyone if buoy.id not in self.own]
        site.put("/activestations.xml", station_list(listed, self.frozen_at or self.time))
        site.faults = {f"{buoy}.dart": status(403) for buoy in self.forbidden & set(self.stopped)}
        for name, ends in (("ndbc", [".dart", ".xml"]), ("own", [".txt"])):
            site.faults |= dict.fromkeys(ends, status(403)) if self.feeds[name] == "gone" else {}
        for buoy in (buoy.id for buoy in everyone):
            text = dart_file(self.stopped.get(buoy, self.time), hours=8)
            if buoy in self.misdated:
                text = text.replace(HEADER, f"{HEADER}2031 01 01 00 00 00 1 4000.000\n")
            if buoy in self.own:
                site.put(f"/own/{buoy}.txt", text)
            elif not self.frozen_at:
                site.put_buoy(buoy, text)

    def poll(self, hours=1):
        rig = self.rig
        self.time += hours * HOUR
        rig.now = self.time + self.ahead + timedelta(seconds=len(self.polls))
        self.serve()
        self.polls.append(self.time)
        recent = {
            b.id for b in rig.buoys if self.time - self.stopped.get(b.id, self.time) < 14 * HOUR
        }
        self.moments[iso(rig.now)] = Moment(
            self.down,
            frozenset(filter(self.works, recent)),
            frozenset(self.never_watched - self.forced),
            self.feeds["ndbc"] != "gone",
            sum(self.time - time < 48 * HOUR for time in self.polls),
        )
        hooks, mails = len(rig.hooks.requests), len(rig.mailbox.mails)
        if self.cron:
            rig.monitor = Monitor(rig.monitor.setup, rig.monitor.clock)
            rig.monitor.open()
        rig.monitor.poll()
        rig.monitor.deliver(impatient=self.cron)
        rig.monitor.dispatcher.wait()
        for request in rig.hooks.requests[hooks:]:
            if request.status == 200:
                self.read_hook(request.json)
        for envelope, mail in zip(
            rig.mailbox.envelopes[mails:], rig.mailbox.mails[mails:], strict=True
        ):
            for address in envelope.rcpt_tos:
                self.read_mail(self.readers[address], mail)
        self.check()

    def read_mail(self, reader, mail):
        reader.cannot_store = "cannot store" in mail["Subject"]
        if rows := mail.get_content().strip(". \r\n").split():
            reader.status = Status(rows[-1])

    def read_hook(self, message):
        reader = self.readers["hook"]
        reader.cannot_store = "cannot store" in message["subject"]
        for notice in message["notices"]:
            reason, then, named = (
                notice["reason"],
                self.moments[notice["time"]],
                set(notice["buoys"]),
            )
            self.complain(json.dumps(notice) not in self.heard, "a notice was sent twice")
            self.heard.add(json.dumps(notice))
            if reason in (*OUTAGES, "shared-outage"):
                self.complain(named <= then.down, f"an outage did not happen: {notice['cause']}")
                is_old = named <= then.never_watched and not self.was_ever_silenced
                self.complain(not is_old, "an old outage was announced as new")
            if reason == "recovered":
                self.complain(named <= then.up, "called back without a good reading")
                self.complain(then.polls_in_two_days > 1, "called back without being watched")
            if reason == "seeing" and not then.main_feed_works and notice is message["notices"][-1]:
                self.complain("green" not in message["subject"], "called green while NDBC is blind")
            if reason == "blind":
                self.complain(not reader.blind, "blind was sent twice")
            if reason in ("blind", "seeing", "summary"):
                reader.blind = reason == "blind"
            if "standings" in notice:
                reader.status = Status(next((s["status"] for s in notice["standings"]), "green"))
            elif notice["site"]:
                reader.status = Status(notice["site"]["status"])

    @property
    def was_ever_silenced(self):
        return any("silence" in notice for notice in self.heard)

    def check(self):
        report, seen = self.rig.monitor.report, frozenset(filter(self.works, self.down))
        if not self.is_full and not report.observation.blind:
            self.known_down |= seen - self.forced - self.forbidden
        certain = coast(frozenset(self.known_down | self.forced), self.has_key)
        is_green = report.status is Status.GREEN and certain.status is not Status.GREEN
        self.complain(not is_green, "shown as green while a buoy is known to be down")

        in_the_way = self.is_full or self.rig.hooks.faults or self.rig.mailbox.refusals
        is_easy = not in_the_way and not report.observation.blind
        self.easy_polls = self.easy_polls + 1 if is_easy else 0
        if self.easy_polls > 7 or (self.easy_polls > 2 and self.cron) or self.has_caught_up:
            self.check_promise(report, certain, bool(in_the_way))

    @property
    def has_caught_up(self):
        """Whether nothing is pending, and no summary is about to make up for a dropped message."""
        states = self.rig.query("SELECT state FROM deliveries ORDER BY id DESC LIMIT 8")
        return set(states) == {("sent",)}

    def check_promise(self, report, certain, in_the_way):
        if in_the_way:
            return
        if self.silenced:
            certain = coast(
                frozenset((self.known_down | self.forced) - self.silenced), self.has_key
            )
        if report.observation.blind and (self.silenced or not self.forced):
            return
        for name, reader in self.readers.items():
            holds = reader.status.rank >= certain.status.rank
            why = "silenced" if self.silenced else "blind" if report.observation.blind else "seen"
            self.complain(holds, f"{name} holds {reader.status}, not {certain.status} ({why})")


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.long] * (seed >= 3)) for seed in range(60)]
)
def test_what_readers_believe_stays_true_when_faults_come_together(rig, seed):
    Faults(rig).live_through(seed)
