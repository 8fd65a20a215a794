"""Travel times of a long wave, and arrivals that wait for them."""

import numpy as np

from dartwatch import load_table
from dartwatch.geo import distance_km
from dartwatch.simulation.grid import Grid
from dartwatch.simulation.travel import TravelTimes, point_cells
from dartwatch.simulation.trials import arrivals_and_heights

KM_PER_MIN = np.sqrt(9.81 * 4000) * 0.06
START = 110, 40


def minutes_to(points, land=np.s_[:0], limit_min=600):
    depth = np.full((200, 300), 4000, np.float32)
    depth[land] = 0
    grid = Grid(100 + np.arange(300) / 10, 30 + np.arange(200) / 10, depth)
    ends = [point_cells(grid, point) for point in points]
    return TravelTimes(grid).between(point_cells(grid, START), ends, limit_min)


def test_in_an_even_sea_the_time_is_that_of_the_great_circle():
    points = np.random.default_rng(1).uniform((100, 30), (129.9, 49.9), (200, 2)).round(1)
    exact = distance_km(*points.T, *START) / KM_PER_MIN
    np.testing.assert_allclose(minutes_to(points), exact, atol=1.5)


def test_a_wave_goes_round_land_and_never_through_it_or_round_the_grid():
    cape, beyond = (115, 47), (120, 40)
    detour_km = distance_km(*START, *cape) + distance_km(*cape, *beyond)
    np.testing.assert_allclose(minutes_to([beyond], np.s_[:170, 150]), detour_km / KM_PER_MIN, 0.02)
    assert np.isinf(minutes_to([beyond], np.s_[:, 150])).all()
    assert np.isinf(minutes_to([(110, 48)], np.s_[150])).all()
    assert np.isinf(minutes_to([beyond], limit_min=60)).all()


def test_a_trough_is_the_wave_only_once_a_long_wave_can_be_there():
    receivers = np.zeros((3, 6, 300), np.float32)
    receivers[:, 4, :5], receivers[:, 4, 20:30], receivers[:, 4, 30] = -0.1, -0.3, 1
    arrivals, _ = arrivals_and_heights(receivers, np.array([0, 15, np.inf]))
    np.testing.assert_array_equal(arrivals, [0, 20, np.nan])


def test_the_sag_of_the_sea_floor_far_from_a_steep_thrust_is_no_arrival(cli, shared, tmp_path):
    recipe = shared / "cases/arrival-before-the-wave/recipe.toml"
    cli("table", "build", recipe, "--out", tmp_path / "t.nc", "--cache", tmp_path)
    table = load_table(tmp_path / "t.nc").select(source=["ar002b"])
    assert 20 <= table.arrays["site_arrival"].item() <= 26
