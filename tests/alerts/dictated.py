"""A real service on `world` whose buoys' states are dictated, and readers of what it sends."""

import json
from functools import lru_cache
from unittest import mock

from dartwatch import Settings, Status, load_table
from dartwatch.alerts.message import Message
from dartwatch.alerts.silences import Silence
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.verdict import Verdict
from dartwatch.observation.model import BuoyState, Observation, State
from dartwatch.store import silences
from tests.support.ndbc import HOUR

# The buoys that NDBC listed as silent on two real days.
_EXAMPLE_DAY = (
    "21413 21420 23219 23227 32068 32069 32401 32403 32411 46408 46409 46414 51407 52401 52403 "
    "52404 52406 5401000 5401001 55042 56001"
)
_AUGUST_2024 = "23218 23219 23223 23226 23401 23461 32413 41420 46407 46414 52404 55042 56001"
EXAMPLE_DAY, AUGUST_2024 = frozenset(_EXAMPLE_DAY.split()), frozenset(_AUGUST_2024.split())
OUTAGES = {"worse", "much-worse", "ratio-doubled", "new-cause", "next-failure"}


@lru_cache(maxsize=1)
def world():
    return load_table("world")


@lru_cache(maxsize=16)
def _network(**settings):
    return Network(world(), Settings(**settings))


@lru_cache(maxsize=32)
def truth(down, unknown=frozenset(), sites=(), zones=(), **settings):
    """Each coast as `check` judges it."""
    network = _network(sites=sites, zones=zones, **settings)
    return {site.site: site for site in Verdict(Outage(network, down, unknown)).sites}


def colour(site):
    """The colour that outages give a coast, in JSON or not. A standing gap is no outage."""
    shown = site["shown"] if isinstance(site, dict) else site.shown
    return Status.GREEN if shown == "gap" else Status(shown)


def causes(site):
    return tuple(site.causes) if site.is_hurt else ()


class Reader:
    """A web hook's server, which knows only the notices that it has accepted."""

    def __init__(self):
        self.messages, self.coasts, self.down, self.blind = [], {}, set(), False
        self.fault = None
        self.refuses_next, self.refused, self.awaits_summary = False, None, False

    def __call__(self, handler):
        message = json.loads(handler.asked.body)
        if self.fault:
            return self.fault(handler)
        if self.refuses_next:
            self.refuses_next, self.refused = False, message["notices"][0]
        if self.refused in message["notices"]:
            return handler.reply(422)
        if self.refused:
            self.refused, self.awaits_summary = None, True
        self.messages.append(message)
        for notice in message["notices"]:
            self.read(notice)
        return handler.reply(200)

    def read(self, notice):
        reason, site = notice["reason"], notice["site"] or notice["watch"]
        if reason in ("blind", "seeing", "summary"):
            self.blind = reason == "blind"
        if reason in ("summary", "reconfigured"):
            self.coasts, self.down = standings(notice), set()
            self.awaits_summary &= reason != "summary"
        elif site:
            status = colour(site) if notice["site"] else Status(site["status"])
            self.coasts[site["site"]] = status, {*site["causes"]}
            if status is Status.GREEN:
                del self.coasts[site["site"]]
        if reason in OUTAGES or (reason == "buoy" and notice["cause"].endswith(" down")):
            self.down.update(notice["buoys"])
        elif reason in ("recovered", "buoy"):
            self.down.difference_update(notice["buoys"])

    def status(self, site):
        return self.coasts.get(site, [Status.GREEN])[0]

    @property
    def reachable(self):
        return not (self.fault or self.refused or self.awaits_summary)


def standings(document):
    return {s["site"]: (Status(s["status"]), {*s["causes"]}) for s in document["standings"]}


class Service:
    """All is real but the feeds: the config, the database, the outbox and the web hooks."""

    def __init__(self, rig, routes, down=(), others=(), **sections):
        self.rig, self.routes, self.others = rig, dict(routes), list(others)
        self.sections = {"table": "world", "alerts": {"digest": "off"}} | sections
        self.down, self.unknown, self.blind, self.readers = frozenset(down), frozenset(), False, {}
        observe = "dartwatch.service.observer.Observing.observe_after"
        rig.enter_context(mock.patch(observe, self._observe))
        rig.enter_context(mock.patch.object(Message, "map_png", None))  # for speed
        self.configure(restart=True)
        self.first = self.poll()

    def _observe(self, before, network, looks, now):
        def state(buoy):
            if self.blind or buoy.id in self.unknown:
                return State.UNKNOWN
            return State.DOWN if buoy.id in self.down else State.UP

        buoys = tuple(BuoyState(buoy, state(buoy), "said so") for buoy in network.buoys)
        return Observation(now, buoys, blind="said so" if self.blind else ""), before

    def configure(self, restart=False):
        rig = self.rig
        self.readers = {name: self.readers.get(name) or Reader() for name in self.routes}
        rig.hooks.faults = {f"/{name}": reader for name, reader in self.readers.items()}
        hooks = (rig.hook(name, **keys) for name, keys in self.routes.items())
        rig.configure(*hooks, *self.others, **self.sections)
        if restart:
            rig.restart()
        else:
            rig.reload()
        rig.monitor._fetcher.read = lambda *_: None

    def poll(self, hours=1):
        """Let time pass, and return the messages that the poll sent."""
        self.rig.now += hours * HOUR
        return self.rig.poll()

    def fail(self, *buoys):
        self.down |= {*buoys}
        return self.poll()

    def restore(self, *buoys):
        self.down -= {*buoys}
        return self.poll()

    def settle(self):
        """Wait out `recover_after`."""
        return [message for _ in range(5) for message in self.poll(12)]

    def silence(self, hours=1000, **subject):
        silence = Silence(0, self.rig.now, self.rig.now + hours * HOUR, **subject)
        with self.rig.monitor.store.transaction() as db:
            return silences.add(db, silence), silence
