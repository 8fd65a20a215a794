"""Cabled sensors, tide gauges and first crests: their lists, their times, and their reuse."""

import numpy as np
import pytest

from dartwatch import load_table
from dartwatch.simulation import build, sensor_times
from dartwatch.simulation.recipe import SensorList, load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sensors import read_sensors
from dartwatch.simulation.trials import first_crest_min
from dartwatch.table.model import Sensor
from tests.support.toy import extend

LIST = """id,name,kind,lon,lat,country,transmit_min
C1,Beside 10002,cable,180,9,Utopia,
isle,The Island,gauge,170,-3.5,Utopia,5
port,Port,gauge,-179,5,,6
peak,Far inland,gauge,170,-5,Utopia,5
away,Another ocean,gauge,0,0,,
"""


def recipe_with(toy, folder, listed=LIST, more=""):
    (folder / "mine.csv").write_text(listed)
    return extend(toy, folder, f"sensors = 'mine.csv'\n{more}")


@pytest.fixture
def forward_runs(monkeypatch):
    runs, run = [], sensor_times.arrivals_min
    monkeypatch.setattr(sensor_times, "arrivals_min", lambda *given: runs.append(1) or run(*given))
    return runs


def test_a_cable_reads_when_a_buoy_at_its_place_does(cli, toy, toy_table, tmp_path):
    cli("table", "build", recipe_with(toy, tmp_path), "--out", tmp_path / "t.nc")
    table = load_table(tmp_path / "t.nc")
    assert table.ids("sensor") == ["C1", "isle", "port"]
    assert table.sensors[2] == Sensor("port", "Port", "gauge", 181, 5, "", 6)
    at_buoy = table.select(buoy=["10002"]).arrays["buoy_arrival"]
    np.testing.assert_array_equal(table.sensors_of("cable")[1], at_buoy)
    assert (table.select(sensor=["port"]).arrays["sensor_arrival"] > at_buoy).all()


def test_a_sensors_country_takes_the_spelling_of_the_sites(toy, tmp_path):
    recipe = recipe_with(toy, tmp_path, LIST.upper(), "sites.south.country = 'Utopia'")
    sensors = ResolvedRecipe(load_recipe(recipe), Runner()).sensors
    assert [sensor.country for sensor in sensors] == ["Utopia", "Utopia", ""]


def test_a_gauge_reads_a_change_of_two_centimetres_and_not_the_sinking_of_its_coast():
    waves = np.array([[-0.3, -0.3, -0.29, -0.27], [0, 0.001, 0.01, 0.019], [0, 1e-4, 5e-4, 0]])
    as_gauges, as_cables = (
        sensor_times.arrivals_min(waves, np.zeros(3), np.full(3, g)) for g in (True, False)
    )
    np.testing.assert_array_equal(as_gauges, [3, np.nan, np.nan])
    np.testing.assert_array_equal(as_cables, [0, 1, np.nan])
    waiting = sensor_times.arrivals_min(waves, np.array([4, 2, 0]), np.array([True, False, False]))
    np.testing.assert_array_equal(waiting, [np.nan, 2, np.nan])


def test_sensors_are_simulated_only_if_one_is_new(toy, toy_table, tmp_path, forward_runs):
    def built(base, listed, more="", only=None):
        forward_runs.clear()
        recipe = load_recipe(recipe_with(toy, tmp_path, listed, more))
        return build.build_table(recipe, Runner(cache=tmp_path), only, base), len(forward_runs)

    first, runs = built(load_table(toy_table), LIST)
    assert runs == 5
    renamed, runs = built(first, LIST.replace("The Island", "Isle").replace("port,", "#"))
    assert runs == 0 and renamed.fingerprint == first.select(sensor=["C1", "isle"]).fingerprint
    assert renamed.sensors[1].name == "Isle"
    shifted, runs = built(first, LIST.replace("180,9", "180,5"))
    assert runs == 5 and (shifted.sensors_of("cable")[1] > first.sensors_of("cable")[1]).all()
    added, runs = built(first, LIST, "buoys.9 = { lon = 179, lat = 8 }", ["9"])
    grown = first.with_buoys_of(added)
    assert runs == 0 and grown.select(buoy=first.ids("buoy")).fingerprint == first.fingerprint


def test_the_first_crest_is_the_first_however_high_a_later_one():
    wave = np.array([0, 0.02, 0.01, -0.2, -0.1, 0.06, 0.1, 0.05, 0.4, 1, 0.2, 0])
    assert first_crest_min(wave, arrival=3) == 6


def test_a_list_reads_the_same_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "clean.csv").write_text(LIST)
    rows = LIST.replace(",", ";").replace(".", ",").replace("gauge", " Gauge").split("\n", 1)[1]
    header = "Our gauges\n\nCode;Name;Type;Longitude;Latitude;Country;Transmit min\n"
    (tmp_path / "saved.csv").write_text(header + rows, "utf-16")
    saved, clean = (SensorList(path=tmp_path / name) for name in ("saved.csv", "clean.csv"))
    assert read_sensors(saved.path, saved) == read_sensors(clean.path, clean)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,buoy,180,9", "row 2: kind 'buoy' is not cable or gauge"),
        ("a,gauge,9,180", "row 2: lat '180' is not a latitude"),
        ("a,gauge,,9", "row 2: lon '' is not a longitude"),
        (",gauge,180,9", "row 2: id '' is empty"),
        ("a,gauge,180,9\nA,gauge,181,9", "row 3: id 'A' stands twice"),
        ("a,gauge,9,18", "no sensor is within 25 km"),
    ],
)
def test_a_bad_list_gets_one_line(cli, toy, tmp_path, row, cause):
    recipe = recipe_with(toy, tmp_path, f"id,kind,lon,lat\n{row}\n")
    assert cause in cli.refusal("table", "build", recipe, "--out", tmp_path / "t.nc")


def test_a_mistyped_list_gets_the_shipped_names(cli, toy, tmp_path):
    recipe = extend(toy, tmp_path, "sensors = ['ioc-gages']")
    assert "ioc-gauges" in cli.refusal("table", "build", recipe, "--out", tmp_path / "t.nc")
