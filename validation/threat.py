"""The colours of four real days and of random outages, and what they owe to each choice."""

from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from datetime import timedelta
from unittest.mock import patch

import numpy as np

from dartwatch import Settings, load_table
from dartwatch.assessment import rule
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.standings import evaluate
from dartwatch.assessment.verdict import Verdict
from validation.page import dartwatch_json, markdown

FIRST_REPAIRS = 5
AVAILABILITY, DRAWS = 0.8, 300
BY_RATIO = Settings(colour_by="ratio")
CONSTANTS = {
    "LEAST_PART": "A part counts as at least 25%",
    "POOR_SHARE": "Yellow from 5% with a red ratio",
    "LEAST_WARNING_MIN": "A warning time counts as at least 1 h",
}
OF_LATE = {  # each is moved for red and for yellow together
    "share_of_threat": "Late for 10% or 5% of a part",
    "share_of_warning": "Late by 40% or 20% of the warning time",
    "least_min": "By at least 20 or 10 min",
    "always_min": "3 h or 90 min always counts",
}


def states_by_day(shared):
    """Each day's buoys that were listed by then, with their states."""
    lists = sorted(shared.glob("ndbc/activestations/*.xml"))
    documents = {path.stem: dartwatch_json("check", "--snapshot", path) for path in lists}
    return {day: {b["id"]: b["state"] for b in found["buoys"]} for day, found in documents.items()}


def verdict_on(table, settings, states):
    later = [b.id for b in table.buoys if not b.candidate and b.id not in states]
    down = frozenset(buoy for buoy, state in states.items() if state == "down")
    return Verdict(Outage(Network(table, replace(settings, retire=later)), down))


def count_shown(verdict):
    return Counter(site.shown for site in verdict.sites)


def first_repairs(verdict):
    return [repair.buoy for repair in verdict.repairs[:FIRST_REPAIRS]]


def real_days(world, days):
    rows = []
    for day, states in days.items():
        now, by_ratio = (verdict_on(world, settings, states) for settings in (Settings(), BY_RATIO))
        counts = [count_shown(now)[shown] for shown in ("red", "yellow", "green", "gap")]
        assert sum(counts) == len(world.sites)
        figures = f"{now.time_lost:.1%}", count_shown(by_ratio)["red"]
        rows.append([day, f"{len(now.outage.down)} of {len(states)}", *counts, *figures])
    header = "Day", "Buoys down", "Red", "Yellow", "Green", "Mostly a gap", "Time lost"
    return markdown((*header, "Red by the ratio alone"), rows)


def full_network(world):
    full = Verdict(Outage(Network(world, Settings()), frozenset()))
    gaps = ", ".join(site.name for site in full.sites if site.mostly_gap)
    reds = {loss.buoy: sum(status == "red" for _, status in loss.coasts) for loss in full.losses}
    worst = max(reds, key=reds.get)
    return (
        f"With every buoy working, these coasts are mostly a gap: {gaps}. The most coasts that "
        f"one failure then turns red is {reds[worst]}, for buoy {worst}."
    )


def random_outages(world):
    chance, buoys = (
        np.random.default_rng(1),
        np.array([b.id for b in world.buoys if not b.candidate]),
    )
    outages = [buoys[chance.random(len(buoys)) > AVAILABILITY].tolist() for _ in range(DRAWS)]
    rows = []
    for name, settings in (("The rule", Settings()), ("The ratio alone", BY_RATIO)):
        network = Network(world, settings)
        coasts = evaluate(network, network.masks(outages)).colours
        spreads = (
            np.percentile((coasts == c).sum(axis=1), [50, 10, 90]) for c in (rule.RED, rule.YELLOW)
        )
        rows.append([name, *("{:.0f} ({:.0f}–{:.0f})".format(*spread) for spread in spreads)])
    title = f"{1 - AVAILABILITY:.0%} down at random: median (10th–90th percentile) of {DRAWS} draws"
    return markdown((title, "Red coasts", "Yellow coasts"), rows)


def outcome(table, settings, days, changed=None):
    """The coasts' colours on all the days, and each day's first repairs."""
    with changed or nullcontext():
        each = [verdict_on(table, settings, states) for states in days.values()]
        return [site.shown for v in each for site in v.sites], [set(first_repairs(v)) for v in each]


def with_late(name, factor):
    tests = {key: getattr(rule, key) for key in ("LATE_RED", "LATE_YELLOW")}
    moved = {key: replace(t, **{name: getattr(t, name) * factor}) for key, t in tests.items()}
    return patch.multiple(rule, **moved)


def sensitivity(world, days):
    colours, repairs = outcome(world, Settings(), days)

    def moved(table=world, settings=None, changed=None):
        own_colours, own_repairs = outcome(table, settings or Settings(), days, changed)
        differ = sum(a != b for a, b in zip(colours, own_colours, strict=True))
        return differ, sum(len(a - b) for a, b in zip(repairs, own_repairs, strict=True))

    def with_array(name, values):
        return replace(world, arrays={**world.arrays, name: values})

    factors, rows = (0.7, 1.3), []
    for name, title in OF_LATE.items():
        rows.append([title, *(moved(changed=with_late(name, factor)) for factor in factors)])
    for name, title in CONSTANTS.items():
        patches = (patch.object(rule, name, getattr(rule, name) * factor) for factor in factors)
        rows.append([title, *(moved(changed=changed) for changed in patches)])
    for title, key, value in (
        ("Yellow from a ratio of 2", "yellow", 2),
        ("Red above a ratio of 4", "red", 4),
        ("Near means under 3 h of warning", "warning_time", timedelta(hours=3)),
        ("A near reading counts within 1 h", "near_window", timedelta(hours=1)),
    ):
        each = (Settings(**{key: value * factor}) for factor in factors)
        rows.append([title, *(moved(settings=settings) for settings in each)])
    equal = moved(with_array("rate", np.ones_like(world.arrays["rate"])))
    heights = moved(with_array("site_height", np.sqrt(np.abs(world.arrays["site_height"]))))
    most_repairs = max(count for _, *changes in rows for _, count in changes)
    return [
        markdown(
            (f"Colours that change, of {len(colours)}", "30% less", "30% more"),
            [(title, less[0], more[0]) for title, less, more in rows],
        ),
        f"No move changes more than {most_repairs} of the {len(days) * FIRST_REPAIRS} first "
        f"repairs ({FIRST_REPAIRS} a day). The weights matter more. Equal rates for all sources "
        f"change {equal[0]} colours and {equal[1]} repairs. Heights that are not squared change "
        f"{heights[0]} colours and {heights[1]} repairs.",
    ]


def measure(shared, runner):
    world, days = load_table("world"), states_by_day(shared)
    return [
        real_days(world, days),
        full_network(world),
        random_outages(world),
        *sensitivity(world, days),
    ]
