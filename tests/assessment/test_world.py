"""What the colours of the shipped `world` mean."""

import random
from datetime import timedelta

import pytest

from dartwatch import Settings, assess, read_states
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.sites import judge_sites

CASCADIA = "46404 46407 46411 46416 46419"
ALASKA = "21414 46402 46403 46408 46409 46410 46413 46414 46415"


@pytest.mark.parametrize(
    ("site", "down", "by_time", "by_ratio"),
    [
        ("westport", CASCADIA, "red", "red"),
        ("crescent-city", CASCADIA, "red", "red"),
        ("crescent-city", ALASKA, "red", "red"),
        ("san-juan", "41420 41421 41425 42407 42409 44402 44403", "red", "red"),
        ("valparaiso", "32401 32402 32403 32404 34420", "red", "red"),
        ("chennai", "23218 23219 23223 23227 23401 23461", "red", "red"),
        ("gisborne", "5401000 5401001 5501002 5501004", "red", "red"),
        ("hilo", "46402", "green", "red"),
        ("hilo", "46402 46408 46413", "yellow", "red"),
        ("george-town", "42407", "red", "red"),
        ("san-juan", "34420", "green", "green"),
    ],
)
def test_a_coast_turns_red_for_the_buoys_that_guard_it(world, site, down, by_time, by_ratio):
    for settings, colour in ((Settings(), by_time), (Settings(colour_by="ratio"), by_ratio)):
        result = assess(world.select(site=[site]), down.split(), settings=settings)
        assert (result.status, result.sites[0].status) == (colour, colour)


def test_the_papers_question_gets_the_papers_answer(world):
    (hilo,) = assess(world, ["46402"], settings=Settings(sites="hilo", zones="aleutians")).sites
    assert (hilo.status, hilo.causes) == ("red", ("46402",))
    assert 7 / 1.5 < hilo.ratio < 7 * 1.5


def test_one_buoy_off_japan_turns_few_coasts_yellow_and_cables_spare_kochi(world):
    statuses = [site.status for site in assess(world, ["21418"]).sites]
    assert "red" not in statuses and 1 <= statuses.count("yellow") <= 5
    sites = assess(world, read_states(world, "example")).sites
    assert next(site for site in sites if site.name.startswith("Kōchi")).ratio < 2


def test_a_colours_causes_are_the_buoys_that_matter_from_the_named_trench_on(world):
    sites = {site.site: site for site in assess(world, read_states(world, "example")).sites}
    assert sites["naha"].causes == ("52404", "52403")  # 56001 turns a speck of Java's threat red
    assert (sites["unalaska"].late.zone, sites["unalaska"].causes[0]) == ("aleutians", "46408")


@pytest.mark.parametrize("chosen", [{}, {"colour_by": "ratio"}, {"zones": "kurils, peru"}])
def test_every_coloured_coast_has_a_source_and_a_cause_even_in_its_lesser_watches(world, chosen):
    network, day = Network(world, Settings(**chosen)), read_states(world, "example").down
    ids = [buoy.id for buoy in network.buoys]
    outages = day, *(frozenset(random.Random(seed).sample(ids, 15)) for seed in range(3))
    hurt = [(s, down) for down in outages for s in judge_sites(Outage(network, down)) if s.is_hurt]
    assert hurt and all(site.late and down.issuperset(site.causes) for site, down in hurt)
    assert all(site.causes for site, _ in hurt)


def test_with_no_buoy_in_sight_nothing_is_green(world):
    result = assess(world, unknown=[buoy.id for buoy in world.buoys if not buoy.candidate])
    assert {each.status for each in (*result.sites, *result.watches)} == {"unknown"}


def test_51425_alone_turns_no_coast_red_and_with_no_buoy_none_is_green(world):
    assert "red" not in {site.status for site in assess(world, ["51425"]).sites}
    everyone = [buoy.id for buoy in world.buoys if not buoy.candidate]
    assert "green" not in {site.status for site in assess(world, everyone).sites}


def test_a_short_warning_time_keeps_gisbornes_watches(world):
    table, short = world.select(site=["gisborne"]), Settings(warning_time=timedelta(minutes=10))
    usual, shortened = assess(table).watches, assess(table, settings=short).watches
    assert {watch.key for watch in shortened} >= {watch.key for watch in usual}
