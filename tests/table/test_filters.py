from dataclasses import replace

import pytest

from dartwatch import DartwatchError, Settings, assess
from dartwatch.config.load import load_setup

US_TERRITORIES = {"Guam", "Puerto Rico", "US Virgin Islands", "American Samoa"}


def places(table, *countries):
    chosen = table.choose_sites((), countries)
    return {site.country for site in table.sites if site.id in chosen}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("united states", {"United States", *US_TERRITORIES}),
        ("U.S.", {"United States", *US_TERRITORIES}),
        ("France", {"French Polynesia", "Guadeloupe", "New Caledonia"}),
        ("the UK", {"Bermuda", "Cayman Islands"}),
        ("guam", {"Guam"}),
        ("Samoa", {"Samoa"}),
    ],
)
def test_a_country_includes_its_territories(world, typed, expected):
    assert places(world, typed) == expected


def test_a_table_may_spell_a_country_its_own_way(world):
    sites = [replace(s, country=s.country.replace("United States", "USA")) for s in world.sites]
    table = replace(world, sites=tuple(sites))
    assert table.find_countries(["united states", "usa"]) == ("USA",)
    assert places(table, "US") == {"USA", *US_TERRITORIES}


def test_a_country_hears_of_its_territory(world, rig):
    result = assess(world, ["42407"], settings=Settings(countries="united states"))
    assert {site.name: site.status for site in result.sites}["Charlotte Amalie"] != "green"
    rig.start(rig.hook(countries=["United States"]), table="world")
    (message,) = rig.step(down=["42407"])
    assert "Charlotte Amalie" in str(message)
    assert "Charlotte Amalie" in rig.visit("/country/united-states").text
    assert "Papeete" in rig.visit("/country/france").text
    guam = rig.visit("/country/guam").text
    assert "All coasts of the United States" in guam and "Pago Pago" not in guam


@pytest.mark.parametrize(
    ("typed", "owners"),
    [
        ("australia", {"BoM (Australia)"}),
        ("India", {"INCOIS (India)", "NIOT (India)"}),
        ("new zealand", {"NEMA (New Zealand)"}),
        ("chile, SHOA", {"SHOA (Chile)"}),
    ],
)
def test_an_owner_is_found_by_whole_words(world, typed, owners):
    assert world.owned_by(typed) == {buoy.id for buoy in world.buoys if buoy.owner in owners}


@pytest.mark.parametrize("typed", ["US", "ndb", "land", ""])
def test_a_name_that_fits_no_owner_is_refused_with_the_owners(world, typed):
    with pytest.raises(DartwatchError, match=r"owners are: BoM \(Australia\), .*NDBC"):
        assess(world, owner=typed)


@pytest.mark.parametrize(
    "command", ["check", "plan --suggest-retire 1", "cruise --days 30 --from Guam"]
)
def test_each_command_refuses_part_of_a_word(cli, command):
    assert "owners are" in cli.refusal(*command.split(), "--snapshot", "example", "--owner", "US")


def test_a_receiver_may_name_a_candidate_but_not_part_of_a_word(rig):
    config = rig.configure(rig.hook(owners=["dimar"], buoys=["5501003"]), table="world")
    assert load_setup(config).routes[0].buoys == ("5501003",)
    with pytest.raises(DartwatchError, match=r"no buoy belongs to 'US'.*owners are"):
        load_setup(rig.configure(rig.hook(owners=["US"]), table="world"))
    retired = {"assessment": {"retire": ["32489"]}}
    with pytest.raises(DartwatchError, match="retired"):
        load_setup(rig.configure(rig.hook(owners=["dimar"]), table="world", **retired))
