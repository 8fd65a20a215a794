import io
import os
import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import distributed
import numpy as np
import pandas as pd
import pytest
import responses

from dartwatch import DartwatchError, load_table
from dartwatch.simulation.build import build_table
from dartwatch.simulation.inputs import checksum, find_input
from dartwatch.simulation.recipe import Input, load_recipe, recipe_of
from dartwatch.simulation.runner import Runner, on_threads, open_workers
from tests.simulation.test_sensors import recipe_with
from tests.support.toy import extend


def assert_same_numbers(found, expected):
    assert found.arrays.keys() == expected.arrays.keys()
    for name, array in expected.arrays.items():
        np.testing.assert_array_equal(found.arrays[name], array, name)


@pytest.mark.parametrize(
    ("name", "zone", "sources", "buoys", "site"),
    [
        ("aleutians-2016", "aleutians", "ac002b-ac036b", [46403], "hilo"),
        pytest.param(
            "south-america-2016", "south-america", "cs090b", [34420], "hilo", marks=pytest.mark.long
        ),
        ("world", "makran", "mk004b", [23228], "mombasa"),
    ],
)
@pytest.mark.slow
def test_a_slice_rebuilt_from_its_recipe_has_the_shipped_numbers(
    cli, shared, tmp_path, name, zone, sources, buoys, site
):
    (tmp_path / "slice.toml").write_text(
        f'extends = "{name}"\nzones.{zone}.sources = "{sources}"\n'
        f'only = {{ zones = "{zone}", sites = "{site}", buoys = {buoys} }}'
    )
    out = tmp_path / "slice.nc"
    options = "--from-scratch", "--inputs", shared / "model", "--out", out
    cli("table", "build", tmp_path / "slice.toml", *options)
    built = load_table(out)
    shipped = load_table(name).select(
        source=[s.id for s in built.sources],
        buoy=list(map(str, buoys)),
        site=[site],
        sensor=built.ids("sensor"),
    )
    assert np.isfinite(built.rmse).all() and built.sites == shipped.sites
    for array in shipped.arrays:  # processors round differently, and the file keeps few digits
        margin = 0.07 if array == "rmse_se" else 2e-3
        np.testing.assert_allclose(
            built.arrays[array], shipped.arrays[array], margin, 0, True, array
        )


@pytest.mark.parametrize("name", ["aleutians-2016", "south-america-2016", "world"])
def test_each_shipped_table_was_built_from_the_recipe_beside_it(name):
    assert recipe_of(load_table(name)) == load_recipe(name)


def test_a_stopped_build_resumes_and_a_new_buoy_costs_one_run(toy, toy_table, tmp_path, runs):
    def stop_after_two(items, total, label):
        yield from (item for _, item in zip(range(2), items, strict=False))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build_table(
            load_recipe(toy), Runner(None, tmp_path, partial(on_threads, count=1), stop_after_two)
        )
    next(tmp_path.glob("waveforms/*/*.npy")).write_bytes(b"damaged")
    runs.clear()
    runner = Runner(None, tmp_path, partial(on_threads, count=3))
    assert_same_numbers(build_table(load_recipe(toy), runner), load_table(toy_table))
    assert len(runs) == 6 - 2 + 1

    runs.clear()
    larger = build_table(load_recipe(extend(toy, tmp_path, "buoys.9 = {lon=179, lat=8}")), runner)
    assert len(runs) == 1
    old = load_table(toy_table)
    assert_same_numbers(larger.select(buoy=[b.id for b in old.buoys]), old)


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(toy, tmp_path):
    recipe = load_recipe(recipe_with(toy, tmp_path))
    with ExitStack() as stack:
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                dashboard_address=None,
                processes=False,
                protocol="tcp",
            )
        )
        address, workers = cluster.scheduler_address, []
        for name in "ab":
            (home := tmp_path / name).mkdir()
            command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
            command += [
                "--nthreads=1",
                "--host=127.0.0.1",
                "--no-dashboard",
                "--dashboard-address=127.0.0.1:0",
            ]
            environment = os.environ | {"DARTWATCH_CACHE": str(home)}
            workers.append(subprocess.Popen(command, cwd=home, env=environment))
            stack.callback(workers[-1].wait)
            stack.callback(workers[-1].kill)
        cluster.wait_for_workers(2, timeout=120)

        def lose_one(items, total, label):
            for done, item in enumerate(items):
                if done == 1:
                    workers[0].kill()
                yield item

        runner = Runner(None, tmp_path / "c", stack.enter_context(open_workers(address)), lose_one)
        built = build_table(recipe, runner)
        assert len(cluster.scheduler.workers) == 1
    assert_same_numbers(built, build_table(recipe, Runner(cache=tmp_path / "local")))
    assert not list(tmp_path.glob("[ab]/**/*.npy"))


@pytest.mark.parametrize(
    "setting",
    [
        "protocol = 1",
        'protocol = "Matched"',
        'minutes = "11"',
        "seed = 2",
        'metric = "energy"',
        'metric = "correlation"',
    ],
)
def test_each_trial_setting_changes_the_table(cli, toy, toy_table, tmp_path, setting):
    cli("table", "build", extend(toy, tmp_path, f"trials.{setting}"), "--out", tmp_path / "t.nc")
    rmse = load_table(tmp_path / "t.nc").rmse
    assert (rmse > 0).all() and (rmse != load_table(toy_table).rmse).mean() > 0.9


def test_the_seismic_baseline_can_be_left_out(cli, toy, tmp_path):
    recipe = extend(toy, tmp_path, "trials.seismic_baseline = false")
    cli("table", "build", recipe, "--out", tmp_path / "t.nc")
    assert "no repair order" in cli("check", "--table", tmp_path / "t.nc", "--down", "10002").out


def test_a_harbour_gets_a_deep_open_point(toy, tmp_path):
    recipe = load_recipe(extend(toy, tmp_path, "sites.island.harbour = [171.3, -5]"))
    site = build_table(recipe, Runner(cache=tmp_path), ["10002"]).sites[-1]
    assert (site.name, site.lat) == ("Island", -5) and 171.5 < site.lon <= 173


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("sites.dry = { lon = 170, lat = -5 }", "site dry at 5.00°S 170.00°E is on land"),
        ("sites.dry.harbour = [170, -5]", "over 60 km from the sea"),
        ("buoys.9 = { lon = 0, lat = 0 }", "outside every basin"),
        ("buoys.9 = { lon = 180, lat = 99 }", "buoys.9.lat"),
        ("buoys.10001.surrogate = 9", "there is no buoy 9"),
        ('zones.trench.sources = "tt001b"', "holds no central source"),
        ('zones.again.sources = "tt002b"', "in two zones"),
        ("trials.drawz = 5", "did you mean draws?"),
        ("trials.minutes = 12", "trials.minutes"),
        ("basins.sea.west = 100", "does not cover"),
        ('only.sites = "suoth"', "did you mean south?"),
        (f'bathymetry = {{ path = "mine.toml", sha256 = "{"0" * 64}" }}', "wrong checksum"),
        ('bathymetry.path = "mine.toml"', "not a NetCDF file"),
        ("sources.tt004a.rate = 2", "sources.tt004a: there is no such central source"),
        ("zones.trench.rate = 0", "zones.trench.rate"),
        ("coupling.tt002b = 80", "coupling.tt002b"),
        ("coupling.tt009b = 0.8", "coupling: there is no unit source 'tt009b'"),
        ("sites.east.name = 'A'\nsites.East.name = 'B'", "a name stands twice"),
        ("bathymetry.resoluton = 1", "did you mean resolution?"),
        ("[[[", "not valid TOML"),
    ],
)
def test_a_bad_recipe_gets_one_line_and_leaves_the_old_table(cli, toy, tmp_path, change, cause):
    (tmp_path / "t.nc").write_text("the old table")
    recipe = extend(toy, tmp_path, change)
    assert cause in cli.refusal("table", "build", recipe, "--out", tmp_path / "t.nc")
    assert (tmp_path / "t.nc").read_text() == "the old table"
    assert len(list(tmp_path.iterdir())) == 2


def test_inputs_are_found_by_checksum_alone(cli, tmp_path):
    (tmp_path / "etopo1_6min.nc").write_text("not it")
    arguments = "table", "build", "world", "--inputs", tmp_path, "--out", tmp_path / "t.nc"
    assert "checksum of the bathymetry" in cli.refusal(*arguments)


@responses.activate
def test_an_input_is_downloaded_once_and_only_kept_if_it_is_the_right_one(tmp_path):
    (tmp_path / "file").write_text("depths")
    wanted = Input(url="http://127.0.0.1/sea.nc", sha256=checksum(tmp_path / "file"))
    for body in ("a login page", "depths"):
        responses.get(wanted.url, body=body)
    with pytest.raises(DartwatchError, match="wrong checksum"):
        find_input("bathymetry", wanted, None, tmp_path)
    for _ in range(2):
        assert find_input("bathymetry", wanted, None, tmp_path).read_text() == "depths"
    assert len(responses.calls) == 2


def test_simulate_agrees_with_the_table(cli, toy, toy_table):
    out = cli("simulate", toy, "--slip", "TTSZB4=4", "--point", "b=-180,9", "--hours", "3").out
    waves = pd.read_csv(io.StringIO(out), index_col="minute")
    height = load_table(toy_table).select(source=["tt004b"], buoy=["10002"]).arrays["buoy_height"]
    assert len(waves) == 181 and waves["b"].max() == pytest.approx(height.item(), rel=1e-3)
