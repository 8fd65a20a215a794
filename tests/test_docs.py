"""The manual's commands are run and its configs loaded, so that what it shows keeps working."""

import csv
import importlib
import json
import pkgutil
import re
import shlex
import shutil
import textwrap
import tomllib
from itertools import pairwise
from pathlib import Path

import click
import pytest

import dartwatch
from dartwatch.alerts.notices import Reason
from dartwatch.cli import main
from dartwatch.config.load import read_config
from dartwatch.reading.toml import Section
from dartwatch.simulation import resolved
from dartwatch.simulation.bathymetry import read_grid
from dartwatch.simulation.recipe import load_recipe
from tests.support.ndbc import HOUR, NOON, dart_file
from tests.support.needs import ROOT
from tests.support.smtp import AUTHORITY

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(), re.DOTALL)


def commands(page, language="sh"):
    """The words after `dartwatch`, for each command in a page's blocks."""
    lines = re.findall(r"(?m)^(?:\$ )?dartwatch (.*)", "".join(blocks(page, language)))
    return [shlex.split(line, comments=True) for line in lines]


def every_command(command=main.dartwatch):
    yield command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from every_command(command.get_command(context, name))


def mentioned_commands(text):
    """Each command line in a block, in running text or among a help's examples."""
    lines = re.findall(r"(?m)^ *(?:[$#] )(?:.* )?dartwatch (?!dartwatch)([a-z].*)", text)
    lines += re.findall(r"(?m)^ *dartwatch ([a-z]+(?: [a-z]+)? --.*)", text)
    lines += re.findall(r"`dartwatch ([a-z][^`]*)`", text)
    return [re.split(r" [#>|&]", line)[0].split() for line in lines]


def unknown_words(words):
    """The subcommand or the flags in a command line that dartwatch does not have."""
    command = main.dartwatch
    for word in words:
        if not isinstance(command, click.Group) or word.startswith("-"):
            break
        if word not in command.list_commands(click.Context(command)):
            return [word]
        command = command.get_command(click.Context(command), word)
    flags = {"--help", *(flag for each in command.params for flag in each.opts)}
    return [word for word in words if word.startswith("--") and word.split("=")[0] not in flags]


def test_every_command_that_is_mentioned_exists_with_its_flags():
    texts = [page.read_text() for page in PAGES.values()] + [c.help for c in every_command()]
    mentioned = [words for text in texts for words in mentioned_commands(text)]
    assert len(mentioned) > 100
    assert not {" ".join(words): wrong for words in mentioned if (wrong := unknown_words(words))}


@pytest.mark.parametrize(
    ("text", "wrong"),
    [
        ("Run `dartwatch chek` now.", "chek"),
        ("# sudo -u dartwatch dartwatch silence ad --site hilo", "ad"),
        ("$ dartwatch history --sumary > report.txt", "--sumary"),
        ("      dartwatch cruise --form Guam  # an example", "--form"),
    ],
)
def test_a_wrong_command_is_noticed(text, wrong):
    assert [unknown_words(words) for words in mentioned_commands(text)] == [[wrong]]


def assert_did_its_job(words, outcome):
    """A command printed the format that it was asked for, or wrote the file."""
    given = dict(pairwise(words))
    form = given.get("--format", "text")
    written = given.get("--save") or (words[0] == "table" and given.get("--out"))
    if written:
        assert dartwatch.load_table(written).sources
    elif form in ("json", "geojson"):
        assert json.loads(outcome.out)
    elif form == "html":
        assert outcome.out.lower().startswith("<!doctype html") and "</html>" in outcome.out
    elif form == "csv":
        header, *rows = csv.reader(outcome.out.splitlines())
        assert rows and {len(row) for row in rows} == {len(header)}
    else:
        assert outcome.out.strip() or words[0] == "run"


def coarse_grid(path, spec, basin):
    """Nine times fewer cells. What is tested here is the commands, not their numbers."""
    return read_grid(path, spec.model_copy(update={"resolution": 0.3}), basin)


@pytest.fixture
def follow(request, cli, rig, monkeypatch):
    """Runs commands in a folder of their own, as a shell would."""
    (rig.folder / "home").mkdir()
    monkeypatch.chdir(rig.folder / "home")
    monkeypatch.setattr(resolved, "read_grid", coarse_grid)

    def run(words):
        words, output = (words[:-2], words[-1]) if ">" in words else (words, "output")
        if {"build", "simulate", "--triad", "--add-at", "--suggest"} & set(words):
            words += ["--inputs", request.getfixturevalue("shared") / "model"]
        elif words in (["check"], ["run"]):  # these two would ask the real NDBC
            rig.configure()
            rig.show_now()
            words += ["--config", rig.config, *["--once"] * (words == ["run"])]
        outcome = cli(*words)
        assert_did_its_job(words, outcome)
        Path(output).write_text(outcome.out)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_a_pages_commands_run_in_order(page, cli, follow):
    if page != "README.md":
        cli("config", "init")
    for text in blocks(page, "toml"):
        if named := re.match(r"# (\S+\.toml)", text):
            Path(named[1]).write_text(text)
    for words in commands(page):
        follow(words)


# tests/feeds/test_how_to.py follows the session in feeds.md.
SESSIONS = [page for page in PAGES if commands(page, "console") and page != "feeds.md"]


@pytest.mark.slow
@pytest.mark.parametrize("page", SESSIONS)
def test_a_pages_console_session_runs_beside_a_service(page, rig, follow, monkeypatch):
    rig.start(rig.hook("duty"), table="world", state_dir=str(rig.folder / "state"))
    rig.step(down=["46402"])
    monkeypatch.setattr("dartwatch.cli.common.now", lambda: rig.now)
    shutil.copy(rig.config, "dartwatch.toml")
    for words in commands(page, "console"):
        if words[:2] == ["history", "import"]:
            Path(words[2]).mkdir()
            Path(words[2], "46402.dart").write_text(dart_file(NOON - 240 * HOUR))
        follow(words)


def toml_blocks():
    for page in PAGES:
        for number, text in enumerate(blocks(page, "toml"), 1):
            yield pytest.param(textwrap.dedent(text), id=f"{page} {number}")


@pytest.mark.parametrize("text", list(toml_blocks()))
def test_every_config_and_recipe_is_valid(text, cli, tmp_path, monkeypatch):
    """The secrets, certificates and table that an example names are made up for it."""
    path, document = tmp_path / "example.toml", tomllib.loads(text)
    path.write_text(text)
    if "extends" in document:
        assert load_recipe(str(path)).sites
        return
    (tmp_path / "credentials").mkdir()
    for name in re.findall(r'"(?:env|credential):([\w-]+)"', text):
        secret = "json://127.0.0.1/hook" if name == "pagerduty" else "http://127.0.0.1/secret-path"
        (tmp_path / "credentials" / name).write_text(secret)
        monkeypatch.setenv(name, secret)
    for name in re.findall(r'ca_file = "(.*?)"', text):
        AUTHORITY.cert_pem.write_to_path(tmp_path / Path(name).name)
        path.write_text(path.read_text().replace(name, Path(name).name))
    if document.get("table", "").endswith(".nc"):
        assert read_config(path).table == document["table"]
    else:
        assert "is valid" in cli("config", "check", path).out


def test_the_python_example(capsys):
    exec(*blocks("README.md", "python"))
    assert re.search(r"Cilacap +red +5\d", capsys.readouterr().out)


def sections(base=Section):
    """Every model of a part of a config or a recipe."""
    for model in base.__subclasses__():
        if model.__module__.startswith("dartwatch."):
            yield model
        yield from sections(model)


def explained_keys(text):
    """The keys that lead a heading, a paragraph or a table's row, or are in a section's row."""
    places = r"(?m)^(?:\| (?:top|`\[.*?\]`) \|.*|\|[^|]*\||#+ .*)|(?<=\n\n)`.*"
    quoted = re.findall(r"`([^`\n]+)`", "\n".join(re.findall(places, text)))
    return set(re.findall(r"\w+", " ".join(quoted)))


def undocumented(pages):
    """Each section's keys that are missing from the page that explains most of them."""
    for module in pkgutil.walk_packages(dartwatch.__path__, "dartwatch."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    missing, explained = {}, list(map(explained_keys, pages))
    models = {m.__name__: {f.alias or n for n, f in m.model_fields.items()} for m in sections()}
    models["Settings"] = set(vars(dartwatch.Settings()))
    for name, keys in models.items():
        if lacking := min((keys - own for own in explained), key=len):
            missing[name] = lacking
    return missing


def test_every_key_is_documented():
    assert not undocumented(page.read_text() for page in PAGES.values())


@pytest.mark.parametrize("key", ["near_window", "until", "tenant"])
def test_a_key_that_is_only_mentioned_in_passing_is_noticed(key):
    pages = (
        re.sub(rf"(?m)^\|([^|]*)`{key}`", rf"|\1| `{key}`", p.read_text()) for p in PAGES.values()
    )
    assert {key} in undocumented(pages).values()


def test_every_reason_is_documented():
    listed = set(re.findall(r"`([\w-]+)`", PAGES["alerts.md"].read_text()))
    assert set(Reason) - {Reason.TEST} <= listed


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / name
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
