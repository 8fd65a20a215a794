"""The public Python API, as a notebook uses it."""

import doctest
import math
import pickle
import re
import subprocess
import sys
from dataclasses import fields
from datetime import timedelta
from html import unescape

import pandas as pd
import pytest

import dartwatch
from dartwatch import DartwatchError, Settings, assess, coverage, quake, read_states
from dartwatch.config.sections import Config
from tests.support.needs import ROOT

KODIAK = {"lat": "56.5N", "lon": -152, "magnitude": 9}


@pytest.fixture(scope="module")
def day(world):
    return read_states(world, "example")


@pytest.fixture(scope="module")
def result(world, day):
    return assess(world, day)


def test_a_saved_day_is_assessed_as_check_does(cli, day, result):
    report = cli.json("check", "--snapshot", "example")
    assert day.down == {buoy["id"] for buoy in report["buoys"] if buoy["state"] == "down"}
    statuses = dict(result.to_frame("sites")[["site", "status"]].values)
    assert statuses == {site["site"]: site["status"] for site in report["sites"]}
    assert result.to_frame("repairs").buoy.tolist() == [r["buoy"] for r in report["repairs"]]


def test_frames_have_a_row_for_each_item_and_plain_columns(aleutians, day, result):
    for part in ("sites", "watches", "repairs", "losses", "standing_gaps", "buoys"):
        assert len(result.to_frame(part)) == len(getattr(result, part)) > 0
    sites = result.to_frame()
    assert {"shown", "minutes_lost", "late.zone", "stakes.near.red"} <= set(sites)
    assert "late" not in sites and sites.time_lost.dtype == float
    assert math.isinf(result.to_frame("watches").ratio.max())
    assert day.to_frame().equals(result.to_frame("buoys"))
    assert assess(aleutians).to_frame("repairs").buoy.empty


def test_results_have_a_short_repr_and_a_map(world, day, result):
    answers = quake(world, day, **KODIAK), coverage(world, day)
    assert all(len(repr(item)) < 300 for item in (world, day, result, *answers))
    assert all("measure" in repr(answer) for answer in answers)
    for item in (day, result, *answers):
        page = unescape(
            re.fullmatch(r'<iframe [^>]*srcdoc="([^"]*)"></iframe>', item._repr_html_())[1]
        )
        assert "<svg" in page and "<table" in page


def test_an_assessment_can_be_sent_to_another_process(aleutians):
    result = assess(aleutians, ["46402"])
    assert pickle.loads(pickle.dumps(result)) == result == assess(aleutians, 46402)
    sent = pickle.loads(pickle.dumps(result))
    assert len(pickle.dumps(result)) < 50_000  # without the table
    assert (sent.sites[0].late, sent.sites[0].causes) == (result.sites[0].late, ("46402",))
    assert sent.repairs[0].turns_green == result.repairs[0].turns_green != ()


def test_quake_gives_what_its_command_gives(cli, world, day):
    words = (f"--{name}={value}" for name, value in KODIAK.items())
    expected = cli.json("quake", *words, "--snapshot", "example", "--all")
    answer = quake(world, day, **KODIAK)
    assert answer.data == expected
    for part in ("buoys", "sites"):
        assert len(answer.to_frame(part)) == len(expected[part]) > 10


def test_coverage_gives_what_its_command_gives(cli, world, day):
    expected = cli.json("coverage", "--snapshot", "example", "--country", "chile")
    answer = coverage(world, day, settings=Settings(countries="chile"))
    assert answer.data == expected
    for part in ("sources", "zones", "oceans"):
        assert len(answer.to_frame(part)) == len(expected[part]) > 0


def test_coverage_needs_no_buoy(aleutians):
    none = Settings(retire=[buoy.id for buoy in aleutians.buoys if not buoy.candidate])
    assert coverage(aleutians, settings=none).to_frame().now_min.isna().all()
    with pytest.raises(DartwatchError, match="no buoy"):
        coverage(aleutians, "46402", settings=none)


def test_the_feeds_and_the_settings_come_from_a_config(rig, aleutians):
    config = rig.configure(assessment={"sites": ["hilo"]}, buoys=[{"id": 46403, "force": "down"}])
    rig.show_now(down=["46402"])
    states = read_states(aleutians, config=config)
    assert states.down == {"46402", "46403"}
    assert [site.site for site in assess(aleutians, states).sites] == ["hilo"]
    rig.ndbc.faults[""] = lambda handler: handler.reply(403)
    with pytest.raises(DartwatchError, match=r"blind: .*HTTP 403"):
        read_states(aleutians, config=config)


def test_a_buoy_that_the_states_do_not_have_is_unknown_and_one_not_yet_listed_is_left_out(
    world, shared
):
    old = read_states(world, shared / "ndbc/activestations/2022-06-24.xml")
    candidate = next(buoy.id for buoy in world.buoys if buoy.candidate)
    result = assess(world, old, settings=Settings(sites="gisborne", include=candidate))
    states = {buoy.id: buoy.state for buoy in result.buoys}
    assert states[candidate] == "unknown" and "5401000" in old.not_yet_listed - set(states)


def test_settings_take_what_the_config_takes():
    typed = {
        "yellow": "1.5",
        "red": 3,
        "warning_time": "2h",
        "site_warning_times": {"hilo": "90 min"},
        "wait_for_data": "yes",
        "watch_share": 0.5,
        "site_weights": {"hilo": 2},
        "sites": "hilo, kodiak",
        "zones": "aleutians",
        "retire": 46402,
        "include": [21401],
        "near_field": "false",
        "near_warning_time": "20m",
        "near_window": 0,
        "main_share": "0.1",
        "colour_by": "Ratio",
        "countries": "chile",
        "rates": {"NDBC": {"failures_per_year": "0.7", "season": list(range(12))}},
    }
    assert set(typed) == {field.name for field in fields(Settings)}
    assert Settings(**typed) == Config(assessment=typed).assessment
    from_pandas = Settings(warning_time=pd.Timedelta("2h"), retire=pd.Series([46402]))
    assert from_pandas == Settings(warning_time=timedelta(hours=2), retire=("46402",))


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
@pytest.mark.parametrize("value", ["?", -3, {"?": None}, [[1]], object()], ids=type)
def test_a_bad_setting_raises_our_own_error(aleutians, name, value):
    with pytest.raises(DartwatchError):
        assess(aleutians, settings=Settings(**{name: value}))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda table: assess("world"), "load_table"),
        (lambda table: assess(table, None), "none"),
        (lambda table: assess(table, ["46420"]), "did you mean"),
        (lambda table: assess(table, settings={"red": 3}), "Settings"),
        (lambda table: assess(table, owner=7), "owners are"),
        (lambda table: assess(table).to_frame("coasts"), "the parts are sites"),
        (lambda table: quake(table, lat=-152, lon=56, magnitude=9), "swapped"),
        (lambda table: quake(table, lat=56, lon=-152, magnitude=None), "not a magnitude"),
        (lambda table: read_states(table, "absent.xml"), "cannot read"),
        (lambda table: read_states(table, ""), "empty"),
        (lambda table: read_states(table, "example", at="noon"), "not a time"),
        (lambda table: dartwatch.load_table(None), "there is no table"),
    ],
)
def test_bad_input_raises_our_own_error(aleutians, call, cause):
    with pytest.raises(DartwatchError, match=cause):
        call(aleutians)


def test_importing_it_loads_nothing_heavy():
    program = "import sys, dartwatch; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"pandas", "pydantic", "requests", "jinja2", "matplotlib"}.intersection(loaded)


@pytest.mark.slow
def test_the_examples_in_the_docstrings_and_the_manual_hold():
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    public = {name: getattr(dartwatch, name) for name in dartwatch.__all__ if name[0] != "_"}
    for name, item in public.items():
        for example in doctest.DocTestFinder().find(item, name, globs=public):
            runner.run(example)
    manual = (ROOT / "docs/python.md").read_text().replace("```", "\n")
    runner.run(doctest.DocTestParser().get_doctest(manual, {}, "python.md", None, None))
    assert runner.tries > 10 and not runner.failures


@pytest.mark.slow
def test_the_notebook_goes_from_a_saved_day_to_a_figure(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "docs/a-saved-day.ipynb", 4)
    nbformat.validate(notebook)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "image/png" in outputs[-1]["data"]
    assert sum("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs) >= 3
