"""What receivers hear of feeds and relays."""

import pytest

from dartwatch import load_table
from dartwatch.feeds.geonet.series import STATIONS
from tests.support.geonet import GeoNet
from tests.support.ndbc import HOUR
from tests.support.rig import reasons
from tests.support.web import status

pytestmark = pytest.mark.slow


class TwoFeeds:
    """NDBC and GeoNet, with a receiver of everything and one for a coast in the Atlantic."""

    def __init__(self, rig):
        self.rig, self.geonet = rig, rig.enter_context(GeoNet())
        self.geonet.show(rig.now)
        rig.configure(
            rig.hook("all"),
            rig.hook("cascais", sites=["cascais"]),
            table="world",
            feeds=[{"type": "geonet", "url": self.geonet.url}],
            alerts={"digest": "off"},
        )
        rig.buoys += [b for b in load_table("world").buoys if b.candidate and b.id in STATIONS]
        rig.restart()
        rig.step()
        self.theirs = [buoy.id for buoy in rig.buoys if buoy.id in STATIONS]

    def step(self, lost_at_ndbc=(), hours=1, **geonet):
        self.geonet.show(self.rig.now + hours * HOUR, **geonet)
        return self.rig.step(lost_at_ndbc, hours)


def test_a_lost_relay_is_told_once_and_so_is_its_return(rig):
    feeds = TwoFeeds(rig)
    told = [m for hours in (31, 1, 1, 20, 1) for m in feeds.step(feeds.theirs, hours)]
    assert [reasons(message) for message in told] == [{"relay-lost"}]
    assert (
        told[0]["subject"]
        == f"DART monitor: NDBC has lost the relay of {len(STATIONS)} working buoys"
    )
    assert all(buoy in told[0]["text"] for buoy in feeds.theirs)
    assert [reasons(m) for _ in range(3) for m in feeds.step()] == [{"relay-restored"}]
    assert not rig.told("cascais")


def test_one_feed_going_blind_and_returning_is_told_as_that_feeds(rig):
    feeds = TwoFeeds(rig)
    feeds.geonet.faults[""] = status(404)
    told = [[message["subject"] for message in feeds.step()] for _ in range(4)]
    assert told == [[], [], ["DART monitor: dartwatch cannot see GeoNet"], []]
    (problem,) = rig.monitor.problems()
    assert problem.startswith("feed geonet: blind:")
    assert [(feed.name, bool(feed.blind)) for feed in rig.monitor.report.observation.feeds] == [
        ("ndbc", False),
        ("geonet", True),
    ]
    feeds.geonet.faults.clear()
    assert [m["subject"] for m in feeds.step()] == ["DART monitor: dartwatch can see GeoNet again"]
    assert not rig.monitor.problems()


def test_event_mode_is_never_an_alert(rig):
    feeds = TwoFeeds(rig)
    rig.configure(
        rig.hook("all", buoy_changes=True),
        table="world",
        feeds=[{"type": "geonet", "url": feeds.geonet.url}],
    )
    rig.reload()
    assert not feeds.step() + feeds.step(in_event=feeds.theirs)
    assert any(buoy.event_mode for buoy in rig.monitor.report.buoys.values())
    assert not feeds.step()
