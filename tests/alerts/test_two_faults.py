"""Each way in which two faults at once have left a receiver believing the wrong thing."""

import shutil
from dataclasses import replace

import pytest

from dartwatch.table.netcdf import save_table
from tests.support.ndbc import HEADER, HOUR, dart_file, station_list
from tests.support.rig import full_disk, reasons, watches
from tests.support.small import NO_DIGEST, small_world, use_small_world
from tests.support.web import status

pytestmark = pytest.mark.slow
DOWN = ["56001"]
A, B = "a@example.org", "b@example.org"
NDBC_GONE = {".dart": status(403), ".xml": status(403)}


@pytest.fixture(autouse=True)
def _small_and_with_no_map(rig, monkeypatch):
    use_small_world(rig)
    monkeypatch.setattr("dartwatch.alerts.message.Message.map_png", None)


def once(rig, down=()):
    """As `run --once` does."""
    rig.restart()
    rig.now += HOUR
    rig.ndbc.show(rig.buoys, rig.now, down)
    rig.monitor.poll()
    rig.monitor.deliver(impatient=True)
    rig.monitor.dispatcher.wait()


def subjects(rig, address):
    mails = zip(rig.mailbox.envelopes, rig.mailbox.mails, strict=True)
    return [mail["Subject"] for sent, mail in mails if address in sent.rcpt_tos]


class TwoFeeds:
    """NDBC, and a small feed that alone has the buoys `own`."""

    def __init__(self, rig, *own):
        self.rig, self.own = rig, own
        feed = {"type": "files", "name": "own", "url": rig.ndbc.url + "/own/{id}.txt"}
        rig.configure(feeds=[feed | {"buoys": list(own)}], alerts={"digest": "off"})
        rig.buoys = [buoy for buoy in rig.buoys if buoy.id not in own]
        rig.restart()
        self.step()

    def step(self, down=(), hours=1, silent=()):
        for buoy in set(self.own) - set(silent):
            self.rig.ndbc.put(f"/own/{buoy}.txt", dart_file(self.rig.now + hours * HOUR))
        return self.rig.step(down, hours)


@pytest.mark.parametrize("whole_folder", [False, True])
def test_after_a_restore_receivers_learn_where_things_stand(rig, whole_folder):
    state, backup = rig.folder / "state", rig.folder / "backup"
    rig.start(**NO_DIGEST)
    rig.step(DOWN)
    shutil.copytree(state, backup)
    assert reasons(*rig.wait(60)) == {"recovered"}
    if whole_folder:
        shutil.rmtree(state)
        shutil.copytree(backup, state)
    else:
        shutil.copy(backup / "dartwatch.db", state)
    rig.restart()
    (message,) = rig.step(DOWN)
    assert "restored from a backup" in message["text"] and message["status"] == "red"
    rig.restart()
    assert not rig.step(DOWN)


def test_a_backup_that_has_missed_no_message_is_restored_in_silence(rig):
    rig.start(**NO_DIGEST)
    backup = (rig.folder / "state/dartwatch.db").read_bytes()
    rig.step()
    (rig.folder / "state/dartwatch.db").write_bytes(backup)
    assert not rig.step()


def test_a_database_of_no_bytes_is_reported(rig):
    rig.start(**NO_DIGEST)
    (rig.folder / "state/dartwatch.db").write_bytes(b"")
    rig.restart()
    (message,) = rig.step()
    assert reasons(message) == {"storage", "summary"} and "empty or missing" in message["subject"]


@pytest.mark.parametrize("first", ["46409", "46414"])
def test_what_a_silenced_buoy_does_with_another_is_sent_in_either_order(rig, silence, first):
    use_small_world(rig, "kodiak")
    rig.start(**NO_DIGEST)
    silence("add", "--buoy", "46409", "--for", "10d")
    rig.step([first])
    assert watches(*rig.step(["46409", "46414"])) == {"kodiak": "red"}


@pytest.mark.parametrize(
    "named", [("--buoy", ""), ("--buoy", " , "), ("--buoy", "56001", "--site", ""), ("--zone", " ")]
)
def test_an_empty_name_silences_nothing(rig, cli, named):
    line = cli.refusal("silence", "add", *named, "--for", "1d", "--config", rig.configure())
    assert f"{named[-2]} is empty" in line
    assert cli.json("silence", "list", "--config", rig.config) == []


@pytest.mark.parametrize("has_seen", [True, False])
def test_a_buoy_can_be_forced_down_while_blind(rig, has_seen):
    if has_seen:
        rig.start(**NO_DIGEST)
    rig.ndbc.faults = NDBC_GONE
    rig.configure(buoys=[{"id": "56001", "force": "down"}], **NO_DIGEST)
    rig.restart()
    (message,) = rig.step()
    assert watches(message) == {"cilacap": "red"} and "56001 is down" in message["subject"]
    assert rig.visit("/status.json").json["status"] == "red"
    assert [reasons(m) for _ in range(3) for m in rig.step()] == [{"blind"}]


@pytest.mark.parametrize("reply", ["552 5.2.2 Mailbox full", "552 Over quota", "550 Unknown"])
def test_a_recipient_that_refuses_for_one_poll_still_hears_of_the_outage(rig, reply):
    rig.start(rig.email(to=[A, B]), **NO_DIGEST)
    rig.mailbox.refusals = {B: reply}
    once(rig, DOWN)
    rig.mailbox.refusals = {}
    once(rig, DOWN)
    assert subjects(rig, A) == subjects(rig, B) and "56001 is down" in subjects(rig, B)[-1]
    assert len(subjects(rig, A)) == 2 and not rig.monitor.problems()


def test_the_notice_that_nothing_can_be_stored_is_retried_for_one_recipient(rig):
    rig.start(rig.email(to=[A, B]), **NO_DIGEST)
    with full_disk():
        rig.mailbox.refusals = {B: "450 Later"}
        once(rig)
        rig.mailbox.refusals = {}
        once(rig)
        once(rig)
    assert subjects(rig, A) == subjects(rig, B)
    assert subjects(rig, B)[1:] == ["DART monitor: dartwatch cannot store its state"]


def test_a_buoy_that_is_late_again_is_not_called_back(rig):
    rig.start(**NO_DIGEST)
    rig.step(DOWN)
    assert not rig.wait(48)  # the wait began with the first of these polls
    last = dart_file(rig.now)
    for _ in range(2):
        rig.now += 14 * HOUR
        rig.ndbc.show(rig.buoys, rig.now)
        rig.ndbc.put_buoy("56001", last)
        assert not rig.poll() and rig.monitor.report.buoys["56001"].state == "late"
    assert reasons(*rig.step()) == {"recovered"}


def test_a_buoy_whose_feed_is_blind_is_not_called_back(rig):
    feeds = TwoFeeds(rig, "21413")
    feeds.step(DOWN)
    assert not [m for _ in range(4) for m in feeds.step(hours=12)]
    rig.ndbc.faults = NDBC_GONE
    assert not feeds.step(hours=12)
    assert rig.monitor.report.buoys["56001"].working


def test_time_for_which_the_service_was_stopped_is_no_recovery(rig):
    rig.start(**NO_DIGEST)
    rig.step(DOWN)
    assert not rig.step() + rig.step(hours=100) + rig.wait(24)
    assert reasons(*rig.wait(12)) == {"recovered"}


def test_the_return_of_a_small_feed_alone_is_not_called_green(rig):
    feeds, sent = TwoFeeds(rig, "21413"), []
    for faults in (NDBC_GONE, NDBC_GONE | {".txt": status(403)}, NDBC_GONE):
        rig.ndbc.faults = faults
        sent += [m for _ in range(3) for m in feeds.step()]
    assert [reasons(m) for m in sent] == [{"feed-blind"}, {"blind"}, {"seeing", "feed-blind"}]
    assert "cannot see NDBC" in sent[-1]["subject"] and "green" not in sent[-1]["text"]
    assert "can see the buoys again" not in sent[-1]["text"]


def test_on_a_full_disk_a_dead_buoy_whose_file_is_forbidden_stays_down(rig):
    rig.start(**NO_DIGEST)
    rig.step(DOWN, hours=40)
    rig.ndbc.put("/activestations.xml", station_list(rig.buoys, rig.now))
    rig.ndbc.faults = {"56001.dart": status(403)}
    with full_disk():
        rig.restart()
        rig.poll()
        assert rig.visit("/status.json").json["status"] == "red"


@pytest.mark.parametrize("faults", [{}, NDBC_GONE])
def test_a_clock_that_is_ahead_blinds_a_small_feed_too(rig, faults):
    feeds = TwoFeeds(rig, "56001", "46409")
    rig.ndbc.faults = faults
    feeds.step(hours=12)
    rig.now += 40 * HOUR
    assert [reasons(m) for _ in range(3) for m in rig.poll()] == [{"blind"}]


def test_a_clock_that_is_behind_does_not_bring_a_dead_buoy_of_a_small_feed_back(rig):
    feeds = TwoFeeds(rig, "56001")
    feeds.step(hours=40, silent=DOWN)
    rig.now -= 40 * HOUR
    rig.poll()
    assert rig.monitor.report.observation.down == {"56001"}


def test_the_buoys_of_a_blind_feed_are_not_silent_together(rig):
    feeds = TwoFeeds(rig, "56001", "21413")
    feeds.step(hours=5, silent=DOWN)
    rig.ndbc.faults = NDBC_GONE
    (message,) = feeds.step(hours=26, silent=DOWN)
    assert {notice["cause"] for notice in message["notices"]} == {"56001 is down"}
    assert rig.monitor.report.observation.down == {"56001"}


@pytest.mark.parametrize("rows", [1, 24])
@pytest.mark.parametrize(("age_h", "state"), [(0, "up"), (48, "down")])
def test_rows_dated_next_year_are_skipped_and_the_rest_of_the_file_counts(rig, rows, age_h, state):
    rig.configure(**NO_DIGEST)
    rig.restart()
    rig.ndbc.show(rig.buoys, rig.now, DOWN if state == "up" else ())  # the list says the opposite
    ahead = "".join(f"2026 06 10 {hour:02} 00 00 1 4000.000\n" for hour in reversed(range(rows)))
    rig.ndbc.put_buoy("56001", dart_file(rig.now - age_h * HOUR).replace(HEADER, HEADER + ahead))
    rig.poll()
    seen = rig.monitor.report
    assert seen.buoys["56001"].state == state and f"Skipped {rows} bad" in seen.observation.notes[0]


def test_a_new_table_does_not_announce_an_old_outage_as_new(rig):
    table = small_world("cilacap")
    buoys = tuple(replace(buoy, candidate=buoy.id in DOWN) for buoy in table.buoys)
    save_table(replace(table, buoys=buoys), rig.folder / "fewer.nc")
    rig.start(table=str(rig.folder / "fewer.nc"), **NO_DIGEST)
    rig.configure(**NO_DIGEST)
    rig.restart()
    (message,) = rig.step(DOWN)
    assert reasons(message) == {"reconfigured"} and message["status"] == "red"


def test_on_a_full_disk_a_pending_alert_is_sent_once(rig):
    rig.start(**NO_DIGEST)
    rig.hooks.faults["hook"] = [status(503)]
    rig.step(DOWN)
    with full_disk():
        for _ in range(3):
            once(rig, DOWN)
    once(rig, DOWN)
    assert [reasons(m) for m in rig.told("hook")] == [{"storage"}, {"worse", "storage-mended"}]


def test_blind_is_sent_once_after_a_refused_message(rig):
    rig.start(**NO_DIGEST)
    rig.hooks.faults["hook"] = lambda h: h.reply(422 if b'"worse"' in h.asked.body else 200)
    rig.step(DOWN)
    rig.ndbc.faults = NDBC_GONE
    assert [reasons(m) for _ in range(6) for m in rig.step(DOWN)] == [{"blind"}]
    rig.ndbc.faults = {}
    assert reasons(*rig.step(DOWN)) == {"seeing", "summary"}
