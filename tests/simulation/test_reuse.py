"""A build on an earlier table gives the numbers of one from scratch, for less work."""

import shutil

import numpy as np
import pytest

from dartwatch import load_table
from dartwatch.simulation import build
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.runner import Runner
from dartwatch.table.netcdf import save_table
from tests.simulation.test_records import HEIGHTS, saved
from tests.support.toy import elevation, extend, write_grid

WHOLE = 5 * 4 * 2  # the toy's sources, buoys and sites


@pytest.fixture
def triads(monkeypatch):
    """Counts the combinations of a source, a buoy and a site that go through trials."""
    counts, run_trials = [], build.run_trials

    def counting(trials, ambients, source, waves, earliest):
        counts.append(len(ambients) * (len(waves) - len(ambients)))
        return run_trials(trials, ambients, source, waves, earliest)

    monkeypatch.setattr(build, "run_trials", counting)
    return counts


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    return Runner(cache=tmp_path_factory.mktemp("cache"))


@pytest.mark.parametrize(
    ("change", "work"),
    [
        ("sites.new = { lon = 175, lat = -12 }", 5 * 4),
        ("buoys.9 = { lon = 179, lat = 8 }", 5 * 2),
        ("buoys.9 = { lon = 179, lat = 8 }\nsites.new = { lon = 175, lat = -12 }", 5 * (3 + 4)),
        ("buoys.10002.lat = 8", 5 * 2),
        ("buoys.10002.noise_mm = 5\nbuoys.10003.surrogate = 10002", 5 * 2 * 2),
        ("sites.east.lat = -12", 5 * 4),
        ("sites.twin = { lon = 180, lat = -13 }\nbuoys.10004.candidate = false", 0),
        ("only = { buoys = [10003, 10001], sites = ['east', 'south'] }\nrates = true", 0),
        ("zones.trench.sources = 'tt005b'\nzones.west.sources = 'tt002b'", 0),
        ("trials.seed = 2", WHOLE),
        ("basins.sea.hours = 11", WHOLE),
        ("bathymetry.resolution = 0.5", WHOLE),
    ],
)
def test_only_what_is_new_is_simulated(toy, toy_table, tmp_path, runner, triads, change, work):
    recipe = load_recipe(extend(toy, tmp_path, change))
    extended = build.build_table(recipe, runner, base=load_table(toy_table))
    assert sum(triads) == work
    scratch = build.build_table(recipe, runner)
    for part in ("sources", "buoys", "sites", "provenance", "fingerprint"):
        assert getattr(extended, part) == getattr(scratch, part)


def test_new_sources_join_old_ones(toy, toy_table, tmp_path, runner, triads):
    part = load_table(toy_table).select(source=["tt003b", "tt004b"], buoy=["10001", "10003"])
    whole = build.build_table(load_recipe(toy), runner, base=part)
    assert sum(triads) == WHOLE - 2 * 2 * 2
    assert whole.fingerprint == load_table(toy_table).fingerprint


def test_an_input_that_changed_under_the_same_name_is_noticed(toy, tmp_path, runner, triads):
    shutil.copy(toy.with_name("sea.nc"), tmp_path)
    saved(tmp_path / "record.csv")
    change = (
        'bathymetry = { path = "sea.nc", resolution = 0.25 }\nbuoys.10001.ambient = "record.csv"'
    )
    recipe = load_recipe(extend(toy, tmp_path, change))
    base = build.build_table(recipe, runner)

    def work():
        triads.clear()
        build.build_table(recipe, runner, base=base)
        return sum(triads)

    assert work() == 0
    saved(tmp_path / "record.csv", heights=HEIGHTS[::-1])
    assert work() == 5 * 2
    axes = np.arange(160, 200.1, 0.25), np.arange(-20, 20.1, 0.25)
    write_grid(tmp_path / "sea.nc", *axes, height=lambda *point: elevation(*point) - 50)
    assert work() == WHOLE


def test_a_new_site_costs_runs_in_its_own_basin_alone(toy, tmp_path, runs):
    halves = """
        basins.sea = { west = 165, east = 181.8 }
        basins.other = { west = 178.5, east = 195, south = -15, north = 15, hours = 12 }
        zones.trench = { basin = "sea", sources = "tt002b" }
        zones.other = { basin = "other", sources = "tt006b" }
    """
    base = build.build_table(load_recipe(extend(toy, tmp_path, halves)), Runner(cache=tmp_path))
    recipe = load_recipe(extend(toy, tmp_path, halves + "sites.new = { lon = 175, lat = -12 }"))
    runs.clear()
    table = build.build_table(recipe, Runner(cache=tmp_path / "empty"), base=base)
    assert len(runs) == 3  # the site, and the two buoys of its basin
    assert np.isfinite(table.arrays["site_height"][:, -1]).tolist() == [True, False]


def test_the_command_finds_the_table_that_a_recipe_extends(cli, toy, toy_table, tmp_path, triads):
    def work(recipe, *options):
        triads.clear()
        cli("table", "build", recipe, "--out", tmp_path / "out.nc", *options)
        return sum(triads)

    middle = extend(toy, tmp_path, "")
    (tmp_path / "top.toml").write_text('extends = "mine"')
    middle.with_suffix(".nc").write_text("damaged")
    assert work(tmp_path / "top.toml") == 0
    assert work(tmp_path / "top.toml", "--from-scratch") == WHOLE
    assert work(toy) == WHOLE

    save_table(load_table(toy_table), tmp_path / "alone.nc")
    assert work(extend("alone.nc", tmp_path, "buoys.9 = { lon = 179, lat = 8 }")) == 5 * 2
