"""The policy's promises, held over generated histories of a whole service on `world`.

Readers know only what they were sent. After every poll:

1. No coast that a reader follows is worse than the reader believes, unless a silence or quiet
   hours hold that back.
2. Nothing that a message says is false at the time of its poll.
3. Once nothing has changed for `recover_after`, each reader believes exactly the truth.
4. A buoy that fails and returns again and again within `recover_after` causes one message.
"""

import random
import re
from datetime import timedelta
from unittest import mock

import pytest

from dartwatch import DartwatchError, Status
from dartwatch.alerts.message import Message
from dartwatch.store import silences
from dartwatch.timestamps import iso
from tests.alerts.dictated import (
    AUGUST_2024,
    EXAMPLE_DAY,
    OUTAGES,
    Service,
    causes,
    colour,
    standings,
    truth,
    world,
)
from tests.support.web import status

# A history keeps to one region, so that its failures, silences and receivers bear on each other.
REGIONS = [
    {
        "buoys": "46402 46403 46408 46409 46414 46410 21413 32401",
        "sites": "hilo kodiak sand-point",
        "zones": "aleutians alaska",
        "country": "united states",
    },
    {
        "buoys": "32401 32402 32403 32413 43413 43412 32411",
        "sites": "arica acapulco callao",
        "zones": "peru northern-chile mexico",
        "country": "chile",
    },
    {
        "buoys": "21420 52404 52405 52403 52402 21413 21418",
        "sites": "yap guam naha",
        "zones": "philippines ryukyu marianas",
        "country": "japan",
    },
    {
        "buoys": "42407 41421 41420 41425 44402",
        "sites": "santo-domingo cartagena san-juan",
        "zones": "puerto-rico-trench muertos-trough",
        "country": "colombia",
    },
]
SHOA = "32401", "32402", "32403", "32404", "34420"
NIGHT = "13:00-07:00"
LASTING_POLLS = 3
COLOUR = "(green|yellow|red)"
STEPS = []


def step(weight=1):
    """Make a method one of the steps that histories are drawn from."""

    def register(method):
        STEPS.extend([method] * weight)
        return method

    return register


class History(Service):
    def __init__(self, rig, seed):
        self.chance = random.Random(seed)
        region = REGIONS[seed % len(REGIONS)]
        self.buoys, self.sites, self.zones = (
            region[k].split() for k in ("buoys", "sites", "zones")
        )
        self.kinds = {
            "all": {},
            "red": {"min_status": "red"},
            "sites": {"sites": self.sites[:2]},
            "country": {"countries": [region["country"]]},
            "zone": {"zones": self.zones[:1]},
            "pair": {"sites": self.sites[:1], "zones": self.zones[:1]},
            "owner": {"owners": ["shoa"]},
            "agency": {"buoys": self.chance.sample(self.buoys, 2)},
            "night": {"quiet_hours": NIGHT},
            "night-but-red": {"quiet_hours": NIGHT, "quiet_except": "red"},
        }
        self.silences, self.red, self.blind_polls, self.unknown_polls = {}, 4, 0, 0
        self.returned, self.last_down = set(), frozenset()
        self.mail = rig.email(to=["duty@example.org"], sites=self.sites[:1])
        rig.enter_context(mock.patch.object(Message, "html", return_value=None))  # for speed
        super().__init__(
            rig,
            {name: self.kinds[name] for name in self.chance.sample(sorted(self.kinds), 6)},
            down=self.chance.choice([(), (), EXAMPLE_DAY, AUGUST_2024]),
            others=[self.mail],
            alerts={"digest": self.chance.choice(["daily 09:00", "daily 09:00", "off"])},
        )

    def live(self, steps):
        for _ in range(steps):
            method = self.chance.choice(STEPS)
            print(method.__name__, sorted(self.down))
            method(self)
        self.let_all_settle()

    def require(self, holds, complaint):
        assert holds, complaint

    # What happens

    @step(8)
    def fail_or_return(self):
        self.down ^= set(self.chance.sample(self.buoys, self.chance.choice([1, 1, 1, 2])))
        self.poll()

    @step()
    def fail_while_another_is_back_for_a_while(self):
        first, second = self.chance.sample(self.buoys, 2)
        self.fail(first)
        self.restore(first)
        self.fail(second)
        self.fail(first)

    @step()
    def lose_a_whole_fleet(self):
        before = self.down
        self.fail(*(b.id for b in self.rig.buoys if b.belongs_to("ndbc")))
        self.down = before
        self.poll()

    @step()
    def become_unknown(self):
        self.unknown = frozenset([self.chance.choice(self.buoys)])
        self.down -= self.unknown
        for _ in range(self.chance.randint(1, 4)):
            self.poll()
        self.unknown = frozenset()

    @step()
    def go_blind(self):
        self.blind = True
        for _ in range(self.chance.randint(1, 4)):
            self.poll()
        self.blind = False

    @step(2)
    def wait(self):
        for _ in range(self.chance.randint(1, 5)):
            self.poll(12)

    @step()
    def jump_the_clock(self):
        jump = timedelta(days=self.chance.choice([-400, 400]))
        self.rig.now += jump
        self.blind = True  # the buoys' own times give a wrong clock away
        self.poll()
        self.rig.now -= jump
        self.blind = False

    @step(3)
    def silence_and_fail(self):
        kind = self.chance.choice(["buoy", "buoy", "site", "zone", "zone"])
        name = self.chance.choice(getattr(self, f"{kind}s"))
        number, silence = self.silence(self.chance.choice([6, 200]), **{kind: name})
        self.silences[number] = silence
        self.fail(name if kind == "buoy" else self.chance.choice(self.buoys))
        self.fail(self.chance.choice(self.buoys))

    @step()
    def remove_the_silences(self):
        with self.rig.monitor.store.transaction() as db:
            while self.silences:
                silences.remove(db, self.silences.popitem()[0])  # which fails if one was lost
        self.poll()

    @step()
    def change_the_config(self):
        name = self.chance.choice(sorted(self.routes))
        if self.chance.random() < 0.5:
            self.routes[name] = self.chance.choice(list(self.kinds.values()))
        else:
            self.red = self.chance.choice([3, 4, 8])
            self.sections["assessment"] = {"red": self.red}
        self.configure(restart=self.chance.random() < 0.5)
        self.fail_or_return()

    @step()
    def break_a_receiver(self):
        reader = self.readers[self.chance.choice(sorted(self.readers))]
        if self.chance.random() < 0.3:
            reader.refuses_next = not reader.refused
        else:
            reader.fault = status(self.chance.choice([503, 401]))
        self.fail_or_return()
        self.fail_or_return()
        reader.fault = None
        self.configure()

    @step()
    def mistype_an_address_and_correct_it(self):
        address = f"new{len(self.mail['to'])}@example.org"
        self.rig.mailbox.refusals = {f"x{address}": "550 no such user"}
        for typed in (f"x{address}", address):
            self.others = [self.mail | {"to": [*self.mail["to"], typed]}]
            self.configure()
            self.fail_or_return()
        (self.mail,) = self.others
        reached = {to for envelope in self.rig.mailbox.envelopes for to in envelope.rcpt_tos}
        self.require(address in reached, "a new address was sent nothing")

    # The promises

    def poll(self, hours=1):
        counts = {name: len(reader.messages) for name, reader in self.readers.items()}
        before = {name: dict(reader.coasts) for name, reader in self.readers.items()}
        sent = super().poll(hours)
        self.blind_polls = self.blind_polls + 1 if self.blind else 0
        if not self.blind:
            self.unknown_polls = self.unknown_polls + 1 if self.unknown else 0
            self.returned |= self.last_down - self.down
            self.last_down = self.down
        for name, reader in self.readers.items():
            for message in reader.messages[counts[name] :]:
                self.check_that_it_is_true(name, message, before[name])
            if reader.reachable:
                self.check_that_nothing_is_understated(name, reader)
        return sent

    def coasts(self, name, down=None, zones=None):
        """The truth about the coasts that a receiver follows."""
        keys = self.routes[name]
        sites, zones = tuple(keys.get("sites", ())), zones or tuple(keys.get("zones", ()))
        down = self.down if down is None else down
        found = truth(down, self.unknown, sites if "zones" in keys else (), zones, red=self.red)
        chosen = world().choose_sites(sites, keys.get("countries", ())) or found
        return {site: found[site] for site in chosen if site in found}

    def own(self, name):
        keys = self.routes[name]
        return {*keys.get("buoys", ()), *(SHOA if "owners" in keys else ())}

    def asks_for(self, name, site):
        """Whether a receiver's filters pick a coast as it is."""
        least = Status(self.routes[name].get("min_status", "yellow"))
        own = self.own(name)
        return (
            site.is_hurt and colour(site).rank >= least.rank and (not own or own & {*causes(site)})
        )

    def is_quiet(self, name):
        return "quiet_hours" in self.routes[name] and not 7 <= self.rig.now.hour < 13

    def silenced(self, kind):
        active = (each for each in self.silences.values() if each.active(self.rig.now))
        return {getattr(each, kind) for each in active} - {None}

    def without_silenced_harm(self, name, site):
        """A coast as the outages that no silence covers leave it. None if they all are covered."""
        zones = self.routes[name].get("zones") or [zone.id for zone in world().zones]
        rest = tuple(zone for zone in zones if zone not in self.silenced("zone"))
        if site in self.silenced("site") or not rest:
            return None
        narrower = rest if self.silenced("zone") else None
        try:
            return self.coasts(name, self.down - self.silenced("buoy"), narrower).get(site)
        except DartwatchError:  # no other zone threatens it
            return None

    def check_that_nothing_is_understated(self, name, reader):
        quiet = self.is_quiet(name)
        if not quiet and (self.blind_polls >= LASTING_POLLS or not self.blind):
            self.require(reader.blind == self.blind, f"{name} is wrong about our sight")
        if self.blind:
            return
        for key, site in self.coasts(name).items():
            told = reader.status(key)
            if quiet and not ("quiet_except" in self.routes[name] and colour(site) == "red"):
                continue
            is_lasting = self.unknown_polls >= LASTING_POLLS and not self.own(name)
            is_followed = self.asks_for(name, site) or (site.is_hurt and told != "green")
            if colour(site) == "unknown" and is_lasting and not self.silences:
                self.require(told != "green", f"{name} does not know that {key} is unknown")
            if is_followed and told.rank < colour(site).rank:
                rest = self.without_silenced_harm(name, key)
                is_excused = self.silences and (
                    rest is None or colour(rest).rank <= told.rank or not self.asks_for(name, rest)
                )
                self.require(is_excused, f"{name} holds {key} {told}, not {colour(site)}")

    def check_that_it_is_true(self, name, message, believed):
        now = iso(self.rig.now)
        self.require(not message["omitted_notices"], f"{name} was sent only some of the notices")
        if self.blind or any(notice["time"] != now for notice in message["notices"]):
            return  # it has waited, and says when each of its parts was true
        coasts = self.coasts(name)
        for notice in message["notices"]:
            self.check_notice(name, notice, coasts)
        if not self.readers[name].awaits_summary:
            told = {site: status for site, (status, _) in self.readers[name].coasts.items()}
            listed = {site: status for site, (status, _) in standings(message).items()}
            self.require(told == listed, f"{name}'s standings are not the sum of its notices")
        self.check_words(name, message, coasts, believed)

    def check_notice(self, name, notice, coasts):
        reason, named = notice["reason"], set(notice["buoys"])
        if reason in OUTAGES:
            self.require(named and named <= self.down, f"{name}: no such outage: {named}")
        if reason == "recovered":
            self.require(named and not named & self.down, f"{name}: {notice['cause']}")
        site = coasts.get((notice["site"] or notice["watch"] or {}).get("site"))
        if site and notice["site"]:
            self.require(colour(notice["site"]) is colour(site), f"{name}: {site.name}'s colour")
        if site and reason == "new-cause":
            without = self.coasts(name, self.down - named)[site.site]
            harms = (without.time_lost, without.mean_ratio) != (site.time_lost, site.mean_ratio)
            self.require(harms or named & {*causes(site)}, f"{name}: {named} is no cause")

    def check_words(self, name, message, coasts, believed):
        text = f"{message['subject']}\n{message['text']}"
        for site in coasts.values():
            coast = rf"(?<![\w→] )(?<!down, ){re.escape(site.name)}"
            for said in re.findall(rf"{coast} (?:is (?:still )?|\(\w+ to ){COLOUR}", text):
                self.require(said == site.shown, f"{name} read that {site.name} is {said}")
        count = re.search(r"(\d+) more (?:change|coast)", message["subject"])
        if count and not self.readers[name].awaits_summary:
            told = self.readers[name].coasts
            changed = [s for s in coasts if believed.get(s, [0])[0] != told.get(s, [0])[0]]
            self.require(int(count[1]) <= len(changed), f"{name} read of {count[0]}s")
        own = [n["buoys"] for n in message["notices"] if n["reason"] == "buoy"]
        if "turns no coast" in text and len(own) == 1:
            now, without = (
                truth(down, self.unknown, red=self.red)
                for down in (self.down, self.down - {*own[0]})
            )
            turned = [s for s in now if now[s].is_hurt and now[s].status != without[s].status]
            self.require(not turned, f"{name} read that {own[0]} turns no coast")

    @step(2)
    def let_all_settle(self):
        self.remove_the_silences()
        for reader in self.readers.values():
            reader.refuses_next = False
        self.settle()
        self.poll((10 - self.rig.now.hour) % 24 or 24)  # past quiet hours and the digest
        for name, reader in self.readers.items():
            if not reader.reachable:
                continue
            self.require(reader.down <= self.down, f"{name} holds {reader.down - self.down} down")
            for key, site in self.coasts(name).items():
                told, named = reader.coasts.get(key, (Status.GREEN, set()))
                if told != "green" or self.asks_for(name, site):
                    self.require(told is colour(site), f"in the end {name} holds {key} {told}")
                if self.asks_for(name, site):
                    main = causes(site)[0]
                    self.require(main in named, f"{name} never heard of {main} behind {key}")

    @step()
    def flap(self):
        buoy = self.chance.choice(self.buoys)
        self.down -= {buoy}
        self.let_all_settle()
        counts = {name: len(r.messages) for name, r in self.readers.items() if r.reachable}
        for _ in range(3):
            self.fail(buoy)
            self.restore(buoy)
            self.poll(self.chance.choice([1, 12]))
        for name, count in counts.items():
            notices = [n for m in self.readers[name].messages[count:] for n in m["notices"]]
            polls = {notice["time"] for notice in notices if notice["reason"] != "digest"}
            self.require(len(polls) <= 1, f"{name} heard {len(polls)} times of a flapping {buoy}")


def test_the_promises_hold(rig):
    History(rig, seed=1).live(steps=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.long] * (seed >= 4)) for seed in range(40)]
)
def test_the_promises_hold_over_many_histories(rig, seed):
    History(rig, seed).live(steps=25)
