import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

import dartwatch
from dartwatch.cli.main import dartwatch as root
from dartwatch.config.load import read_config
from tests.support.rig import TOKEN


def commands(command=root, path=()):
    yield path
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize("path", list(commands()), ids=" ".join)
def test_every_command_has_help_with_an_example(cli, path):
    assert " ".join(["dartwatch", *path]) in cli(*path, "--help").out.partition("Example")[2]


def test_version_and_typos(cli):
    assert cli("--version").out == f"dartwatch {dartwatch.__version__}\n"
    assert "did you mean check?" in cli.refusal("chek")


@pytest.mark.slow
def test_bash_completes_commands():
    script = (
        'eval "$(dartwatch completion bash)"; COMP_WORDS=(dartwatch silence r); COMP_CWORD=2;'
        '_dartwatch_completion dartwatch; echo "${COMPREPLY[@]}"'
    )
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    assert subprocess.check_output(["bash", "-c", script], env=environment, text=True) == "remove\n"


def test_the_public_api():
    assert set(dartwatch.__all__) >= {
        *("Assessment", "DartwatchError", "Settings", "Status", "Table", "assess", "load_table")
    }


def test_a_missing_extra_names_the_command_that_installs_it(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "numba", None)
    line = cli.refusal("table", "build", "world", "--inputs", tmp_path, "--out", tmp_path / "t.nc")
    assert "pip install '.[build]'" in line


def test_config_init_writes_a_valid_config_and_never_overwrites(cli, tmp_path):
    path = tmp_path / "dartwatch.toml"
    cli("config", "init", path)
    assert "nobody will be alerted" in cli("config", "check", path).out
    assert read_config(path).state_dir == tmp_path / "state"
    assert "exists already" in cli.refusal("config", "init", path)


def test_a_config_reads_the_same_however_it_was_typed(tmp_path):
    clean = '[assessment]\nwarning_time = "90m"\nsites = ["crescent-city", "hilo"]\nretire = ["1"]'
    typed = (
        '\ufeff[Assessment]\r\n\r\nWarning-Time = "1.5 Hours"\r\n'
        'SITES = "Crescent City; Hilo"\r\nretire\xa0= 1'
    )
    for name, text in (("clean", clean), ("typed", typed)):
        (tmp_path / name).write_bytes(text.encode())
    assert read_config(tmp_path / "typed") == read_config(tmp_path / "clean")


SLACK = f'[[receivers]]\nname = "duty"\ntype = "slack"\nurl = "http://127.0.0.1/{TOKEN}"\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[assessment]\nyelow = 2", "assessment: unknown key 'yelow'; did you mean yellow?"),
        ("[assessment]\nyellow = 5", "red no lower than yellow"),
        ("[assessment]\nyellow = 2,5", "line 2"),
        ("[ndbc]\nevery = 60", "ndbc.every: '60' is not a duration"),
        ('[ndbc]\nevery = "1m"', "at least 10m"),
        ('[alerts]\ntimezone = "Pacific/Honululu"', "did you mean pacific/honolulu?"),
        ('table = "~nobody-at-all"', "there is no table"),
        ('state_dir = "\\u0000"', "cannot be a path"),
        ('alerts.heartbeat = "file:~nobody-at-all"', "cannot find"),
        ("[[buoys]]\nid = 46420", "buoys: the table world has no buoy"),
        (SLACK + 'sites = ["hylo"]', "receivers[1]: the table world has no site 'hylo'"),
        (SLACK + 'sites = "hilo"\nzones = "makran"', "would never be alerted"),
        (SLACK + SLACK, "the same name"),
        (SLACK.replace("slack", "slak"), "did you mean slack?"),
        (SLACK.replace("url", "ulr"), "unknown key 'ulr'"),
        (SLACK.replace("http://", ""), "must start with http"),
        (SLACK.replace(f"http://127.0.0.1/{TOKEN}", "env:UNSET"), "env:UNSET is not set"),
    ],
)
def test_a_bad_config_gets_its_key_and_cause_and_no_secret(cli, tmp_path, text, cause):
    (tmp_path / "c.toml").write_text(text)
    line = cli.refusal("config", "check", tmp_path / "c.toml")
    assert cause in line and TOKEN not in line


def test_study_counts_every_case_and_agrees_with_check(cli, aleutians):
    arguments = "study", "--table", "aleutians-2016", "--site", "hilo"
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "--format=csv", "--all-cases").out)))
    assert [sum(row["out"] == size for row in rows) for size in "123"] == [14, 91, 364]
    for row in rows[::25]:
        ratio = dartwatch.assess(aleutians, row["buoys"].split()).watches[0].ratio
        assert float(row["ratio"]) == pytest.approx(ratio, abs=1e-4)
    assert "Losing 21413" in cli(*arguments).out


@pytest.mark.slow
def test_study_draws_every_figure(cli, toy_table, tmp_path):
    page = cli("study", "--table", toy_table, "--format", "html", "--figures", tmp_path).out
    assert page.count("data:image/png") == len(list(tmp_path.glob("*.png"))) == 7


def test_table_info_says_whose_numbers_they_are(cli):
    out = cli("table", "info", "aleutians-2016").out
    assert "35 sources, 1 zone, 14 buoys, 3 sites" in out and "not NOAA's" in out
    assert cli.json("table", "info", "world")["provenance"]["recipe"]["trials"]["seed"] == 1


@pytest.mark.parametrize(
    "command",
    [
        "check --down 46402",
        "quake --lat 52N --lon 170W --magnitude 8.5 --down 46402",
        "coverage --down 46402",
        "plan --retire 46402",
        pytest.param("cruise --from Kodiak --days 20 --down 46402", marks=pytest.mark.slow),
        pytest.param("study --out 1", marks=pytest.mark.slow),
    ],
)
def test_every_html_document_takes_the_configs_templates(cli, tmp_path, command):
    (tmp_path / "look").mkdir()
    (tmp_path / "look/style.css").write_text("body { color: rebeccapurple }")
    config = tmp_path / "c.toml"
    config.write_text('table = "aleutians-2016"\nalerts.templates = "look"')
    assert "rebeccapurple" in cli(*command.split(), "--config", config, "--format", "html").out


@pytest.mark.parametrize("command", ["coverage", "study", "cruise --from Kodiak --days 20"])
def test_no_answer_rests_on_blind_feeds(rig, cli, command):
    nowhere = f"{rig.ndbc.url}/nowhere"
    line = cli.refusal(*command.split(), "--table", "aleutians-2016", "--ndbc-url", nowhere)
    assert "there is no answer without the buoys' states" in line
