"""What a recipe can say, and the forms in which its inputs come."""

import os

import numba.core.caching
import numpy as np
import pytest

from dartwatch import DartwatchError, load_table
from dartwatch.simulation.geography import convergence_mm_yr, place_at
from dartwatch.simulation.jit import kernel
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sources import read_faults
from tests.support.toy import extend

WAVE = "--slip", "tt004b=4", "--point", "b=180,9", "--hours", "1"


@pytest.mark.parametrize(
    ("change", "rates"),
    [
        ("", None),
        ("rates = true", [5] * 5),  # no plates meet at the toy's trench
        ("zones.trench.rate = 40", [40] * 5),
        ("zones.trench.rate = 40\nsources.TTSZB3.rate = 2", [40, 2, 40, 40, 40]),
        ("zones.trench.rate = 40\nrates = false", None),
        ("sources.tt003b.place = 'off Here'", None),
        ("coupling = { tt002b-tt004b = 0.8, TT3B = 0.2 }", [4, 1, 4, 2.5, 2.5]),
        ("coupling.tt002b = 0.2\nsources.tt002b.rate = 7", [7, 2.5, 2.5, 2.5, 2.5]),
    ],
)
def test_a_table_has_rates_only_if_its_recipe_asks(cli, toy, toy_table, tmp_path, change, rates):
    cli("table", "build", extend(toy, tmp_path, change), "--out", tmp_path / "t.nc")
    info = cli.json("table", "info", tmp_path / "t.nc")
    assert [source["rate"] for source in info["sources"]] == (rates or [None] * 5)


def test_a_recipe_names_places_and_countries(cli, toy, toy_table, tmp_path):
    change = "sources.tt003b.place = 'off Here'\nsites.east.country = 'Utopia'"
    cli("table", "build", extend(toy, tmp_path, change), "--out", tmp_path / "t.nc")
    table = load_table(tmp_path / "t.nc")
    assert [source.place for source in table.sources] == ["", "off Here", "", "", ""]
    assert table.find_sites(["Eastport, Utopia"]) == ("east",)


@pytest.mark.slow
def test_a_recipes_coupling_is_laid_over_the_one_that_it_extends(tmp_path, shared):
    recipe = load_recipe(extend("world", tmp_path, "coupling.ac026b = 0.4"))
    ours, worlds = (
        ResolvedRecipe(each, Runner(shared / "model")).rates()
        for each in (recipe, load_recipe("world"))
    )
    assert (ours / worlds)[ours != worlds] == pytest.approx([2])


def test_a_recipe_notes_the_threats_that_its_table_lacks(cli, toy, toy_table, tmp_path):
    change = "sites.east.not_modelled = 'A volcano.'\nbuoys.10001.note = 'A slope.'"
    cli("table", "build", extend(toy, tmp_path, change), "--out", tmp_path / "t.nc")
    info = cli.json("table", "info", tmp_path / "t.nc")
    assert [site["not_modelled"] for site in info["sites"]] == ["", "A volcano."]
    assert (info["buoys"][0]["note"], info["zones"][0]["ocean"]) == ("A slope.", "Sea")


def test_a_position_gives_a_rate_and_a_place():
    tohoku, cascadia, mid_pacific = (143.5, 38.5), (-125, 44), (200, 10)
    assert 80 < convergence_mm_yr(*tohoku) < 100 and 30 < convergence_mm_yr(*cascadia) < 45
    assert convergence_mm_yr(180, -37) == convergence_mm_yr(-180, -37) > 40
    assert (convergence_mm_yr(*mid_pacific), place_at(*mid_pacific)) == (5, "")
    assert place_at(200.5, 54.1) == "off Sand Point"


def test_an_inherited_input_keeps_its_file_until_another_is_named(toy, tmp_path):
    def bathymetry(change):
        return load_recipe(extend(toy, tmp_path, change)).bathymetry

    coarser, other = bathymetry("Bathymetry.Resolution = 0.5"), bathymetry("bathymetry.path = 'x'")
    assert (coarser.path, coarser.resolution) == (toy.with_name("sea.nc"), 0.5)
    assert (other.path, other.resolution) == (tmp_path / "x", 0.1)
    mirrored = load_recipe(extend("world", tmp_path, "unit_sources.url = 'http://127.0.0.1/f'"))
    assert mirrored.unit_sources.sha256 == load_recipe("world").unit_sources.sha256


def with_faults(toy, folder, edit):
    (folder / "faults.txt").write_text(edit(toy.with_name("faults.txt").read_text()))
    return extend(toy, folder, "unit_sources.path = 'faults.txt'")


@pytest.mark.parametrize(
    ("before", "between", "after"), [("", ";", ";"), ("", "\t", ""), ('"', '","', '"')]
)
def test_unit_sources_that_a_spreadsheet_saved_read_the_same(toy, tmp_path, before, between, after):
    clean = toy.with_name("faults.txt")
    rows = (before + row.replace(", ", between) + after for row in clean.read_text().splitlines())
    (tmp_path / "saved.txt").write_text("\n".join(rows))
    assert read_faults(tmp_path / "saved.txt") == read_faults(clean)


def test_an_empty_file_of_unit_sources_is_refused(cli, toy, tmp_path):
    recipe = with_faults(toy, tmp_path, lambda text: "# Name, Filename\n")
    assert "faults.txt: it lists no unit source" in cli.refusal("simulate", recipe, *WAVE)


@pytest.mark.parametrize("numbers", ["0, 5, 100", "15, 0, 100", "15, 5, nan", "-15, 5, 100"])
def test_an_odd_fault_that_nothing_uses_does_no_harm(cli, toy, tmp_path, numbers):
    recipe = with_faults(toy, tmp_path, lambda t: f"{t}zzszb1, -, 10, 10, 1, 0, {numbers}, 50, 90")
    assert cli("simulate", recipe, *WAVE).out == cli("simulate", toy, *WAVE).out
    assert len(ResolvedRecipe(load_recipe(recipe), Runner()).sources) == 5


def test_an_impossible_fault_is_refused_by_its_line_once_it_is_used(cli, toy, tmp_path):
    recipe = with_faults(toy, tmp_path, lambda text: text.replace("180.00, 12.0,", "nan, 12.0,"))
    cause = "line 8: the geometry of tt004b is impossible"
    assert cause in cli.refusal("simulate", recipe, *WAVE)
    with pytest.raises(DartwatchError, match=cause):
        _ = ResolvedRecipe(load_recipe(recipe), Runner()).sources


def test_a_flat_fault_is_the_limit_of_a_gently_dipping_one(cli, toy, tmp_path):
    def wave(dip):
        recipe = with_faults(toy, tmp_path, lambda text: text.replace("270, 15,", f"270, {dip},"))
        return np.loadtxt(cli("simulate", recipe, *WAVE).out.splitlines()[1:], delimiter=",")[:, 1]

    assert wave(0).max() > 0.001 and wave(0) == pytest.approx(wave(0.001), abs=1e-5)


def test_a_triad_is_refused_where_the_table_has_too_faint_a_wave(cli, toy, toy_table, tmp_path):
    slip = 0.001 / np.median(load_table(toy_table).arrays["buoy_height"])
    recipe = with_faults(toy, tmp_path, lambda text: text.replace(", 1, 270", f", {slip}, 270"))
    cli("table", "build", recipe, "--out", tmp_path / "t.nc")
    table = load_table(tmp_path / "t.nc")
    row, column = np.argwhere(np.isnan(table.arrays["buoy_height"]))[0]
    triad = f"{table.sources[row].id},{table.buoys[column].id},south"
    assert "under 1 mm" in cli.refusal("study", "--table", tmp_path / "t.nc", "--triad", triad)


def test_a_user_with_no_home_can_build(cli, toy, toy_table, tmp_path, monkeypatch):
    monkeypatch.delenv("DARTWATCH_CACHE")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", os.devnull)
    assert "give --cache" in cli("table", "build", toy, "--out", tmp_path / "t.nc").err
    assert load_table(tmp_path / "t.nc").fingerprint == load_table(toy_table).fingerprint


def test_a_kernel_compiles_with_nowhere_to_keep_it(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])

    def double(number):
        return 2 * number

    with pytest.raises(RuntimeError, match="no locator"):
        numba.njit(cache=True)(double)
    assert kernel()(double)(21) == 42
