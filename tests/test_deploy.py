import json
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from dartwatch.service import unit as unit_files
from tests.support.needs import ROOT, program

DEPLOY = ROOT / "deploy"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    return done.returncode, done.stdout + done.stderr


def test_systemd_finds_nothing_wrong_with_the_unit(tmp_path):
    unit = (DEPLOY / "dartwatch.service").read_text()
    installed = unit.replace("/opt/dartwatch/bin", str(Path(sys.executable).parent))
    (tmp_path / "dartwatch.service").write_text(installed)
    assert run(program("systemd-analyze"), "verify", tmp_path / "dartwatch.service") == (0, "")


def test_the_unit_is_hardened():
    unit = DEPLOY / "dartwatch.service"
    _, out = run(program("systemd-analyze"), "security", "--offline=true", unit)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", out)[1]) <= 2.0


@pytest.mark.slow
def test_the_config_reads_credentials_beside_it_or_from_systemd(cli, tmp_path, monkeypatch):
    config = shutil.copy(DEPLOY / "dartwatch.toml", tmp_path)
    assert "(duty): cannot find the file" in cli.refusal("config", "check", config)
    (tmp_path / "credentials").mkdir()
    unit = (DEPLOY / "dartwatch.service").read_text()
    for name in re.findall(r"^LoadCredential=(\w+)", unit, re.MULTILINE):
        (tmp_path / "credentials" / name).write_text("http://127.0.0.1/secret-path\n")
    assert "duty and operations" in cli("config", "check", config).out
    monkeypatch.setenv(
        "CREDENTIALS_DIRECTORY", str((tmp_path / "credentials").rename(tmp_path / "run"))
    )
    assert "is valid" in cli("config", "check", config).out


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The shipped unit and config, installed under a folder, with a third credential in use."""
    units = tmp_path / "system"
    (units / "dartwatch.service.d").mkdir(parents=True)
    monkeypatch.setattr(unit_files, "FOLDERS", (units,))
    monkeypatch.setattr(unit_files, "STORES", (tmp_path / "credentials",))
    unit = (DEPLOY / "dartwatch.service").read_text().replace("/etc/dartwatch", str(tmp_path))
    (units / "dartwatch.service").write_text(unit)
    config = (DEPLOY / "dartwatch.toml").read_text().replace("credential:slack", "credential:teams")
    (tmp_path / "dartwatch.toml").write_text(config)
    (tmp_path / "credentials").mkdir()
    for name in ("teams", "smtp"):
        (tmp_path / "credentials" / name).write_text("http://127.0.0.1/secret-path\n")
    return tmp_path / "dartwatch.toml"


@pytest.mark.slow
def test_config_check_gives_the_line_for_a_credential_that_the_unit_lacks(cli, installed):
    complaint = cli.refusal("config", "check", installed)
    assert "does not load the credential teams" in complaint
    line = complaint.rpartition(" ")[2]
    (installed.parent / "system/dartwatch.service.d/override.conf").write_text(f"[Service]\n{line}")
    assert cli("config", "check", installed).err == ""


@pytest.mark.parametrize(
    ("drop_in", "loaded"),
    [
        ("[Service]\nImportCredential=te*", True),
        ("[Service]\nLoadCredentialEncrypted = \\\n  teams:HERE/teams", True),
        ("[Service]\n# LoadCredential=teams:HERE/teams", False),
        ("[Service]\nLoadCredential=teams", True),
        ("[Service]\nLoadCredential=teams:%E/teams", True),
        ("[Service]\nLoadCredential=teams:HERE/gone\nSetCredential=teams:default", True),
        ("[Service]\nLoadCredential=teams:HERE/teams\nLoadCredential=teams:HERE/gone", False),
        ("[Service]\nSetCredential=teams:\\n", False),
        ("[Service]\nLoadCredential=teams\nLoadCredential=\nLoadCredential=smtp", False),
        ("[Unit]\nLoadCredential=teams", False),
    ],
)
def test_drop_ins_are_read_as_systemd_reads_them(cli, installed, drop_in, loaded):
    drop_in = drop_in.replace("HERE", str(installed.with_name("credentials")))
    (installed.parent / "system/dartwatch.service.d/own.conf").write_text(drop_in)
    cli("config", "check", installed, code=0 if loaded else 3)


@pytest.mark.parametrize("content", [None, "\n"])
def test_config_check_names_a_source_file_that_is_missing_or_blank(cli, installed, content):
    source = installed.with_name("elsewhere")
    if content:
        source.write_text(content)
    drop_in = f"[Service]\nLoadCredential=teams:{source}\nSetCredential=teams:\\n"
    (installed.parent / "system/dartwatch.service.d/own.conf").write_text(drop_in)
    assert f"from {source}, which is missing or empty" in cli.refusal("config", "check", installed)


@pytest.mark.parametrize(
    ("folder", "advice", "not_this"),
    [("secrets", "compose.yaml", "LoadCredential"), ("dartwatch.service", "LoadCred", "container")],
)
def test_a_missing_secret_gets_advice_for_where_it_runs(
    cli, tmp_path, monkeypatch, folder, advice, not_this
):
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(tmp_path / folder))
    complaint = cli.refusal("config", "check", DEPLOY / "dartwatch.toml")
    assert advice in complaint and not_this not in complaint


@pytest.mark.parametrize(
    "folder", ["dartwatch-test.service.d", "dartwatch-.service.d", "service.d"]
)
def test_a_named_unit_has_the_drop_ins_that_are_installed_for_it(cli, installed, folder):
    unit = installed.with_name("dartwatch-test.service")
    shutil.copy(installed.parent / "system/dartwatch.service", unit)
    assert "credential teams" in cli.refusal("config", "check", installed, "--unit", unit)
    drop_in = installed.parent / "system" / folder / "own.conf"
    drop_in.parent.mkdir()
    drop_in.write_text("[Service]\nLoadCredential=teams")
    assert str(drop_in) in cli("config", "check", installed, "--unit", unit).out


@pytest.mark.slow
def test_a_unit_is_checked_only_against_its_own_config_unless_it_is_named(cli, installed):
    other = shutil.copy(installed, installed.with_name("other.toml"))
    assert "LoadCredential= line for teams and smtp" in cli("config", "check", other).err
    named = ("--unit", installed.parent / "system/dartwatch.service")
    assert "credential teams" in cli.refusal("config", "check", other, *named)


def test_config_check_warns_of_a_variable_that_only_the_shell_has(cli, installed, monkeypatch):
    installed.write_text(installed.read_text().replace("credential:teams", "env:TEAMS_URL"))
    monkeypatch.setenv("TEAMS_URL", "http://127.0.0.1/secret-path")
    assert "does not set TEAMS_URL" in cli("config", "check", installed).err


def documented(heading, state, backups):
    """The commands under a heading of the manual, for our own folders and user, without systemd."""
    section = (ROOT / "docs/operating.md").read_text().partition(f"## {heading}\n")[2]
    block = re.search(r"```console\n(.*?)```", section, re.DOTALL)[1]
    script = "\n".join(line[2:] for line in block.splitlines() if "systemctl" not in line)
    script = script.replace("/root/", f"{backups}/").replace("/var/lib/dartwatch", str(state))
    return script.replace("-o dartwatch -g dartwatch ", "")


CRASH_IN_A_WRITE = """
import os, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.executescript("CREATE TABLE later (x); INSERT INTO later VALUES (zeroblob(200000))")
db.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE later SET x = randomblob(400000)")
os._exit(0)
"""


def test_the_documented_restore_gives_back_the_backup_after_a_crash(rig):
    program("sqlite3")
    rig.start()
    database = rig.folder / "state/dartwatch.db"
    folders = database.parent, rig.folder
    assert run("sh", "-ec", documented("Backup", *folders)) == (0, "")
    run(sys.executable, "-c", CRASH_IN_A_WRITE, database)
    assert database.with_name("dartwatch.db-journal").exists()
    assert run("sh", "-ec", documented("Restore", *folders)) == (0, "")
    assert run("sqlite3", database, "PRAGMA integrity_check") == (0, "ok\n")
    assert database.read_bytes() == (rig.folder / "dartwatch.db").read_bytes()


def test_the_example_config_is_valid_with_every_example_turned_on(cli, tmp_path, monkeypatch):
    example = cli("config", "init", "-").out
    (tmp_path / "all.toml").write_text(re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", example))
    (tmp_path / "credentials").mkdir()
    for name in ("slack", "smtp"):
        (tmp_path / "credentials" / name).write_text("http://127.0.0.1/secret-path\n")
    monkeypatch.setenv("HEARTBEAT_URL", "http://127.0.0.1/secret-path")
    assert "duty and operations" in cli("config", "check", tmp_path / "all.toml").out


@pytest.mark.slow
def test_the_containers_config_health_check_and_stop_work_with_the_real_process(rig):
    recipe = (DEPLOY / "Containerfile").read_text().replace("8080", str(rig.port))
    health, arguments = map(json.loads, re.findall(r"^ *CMD (.*)", recipe, re.MULTILINE))
    health[0] = sys.executable
    assert run(*health)[0] == 1 and arguments == ["run"]
    assert all((ROOT / name).exists() for name in re.findall(r"^COPY (?!--)(\S+)", recipe, re.M))
    config = (DEPLOY / "container.toml").read_text().replace("0.0.0.0:8080", str(rig.port))
    (volume,) = re.findall(r"^VOLUME (.*)", recipe, re.MULTILINE)
    service = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["dartwatch"]
    assert f'state_dir = "{volume}"' in config and f"state:{volume}" in service["volumes"]
    rig.configure(table="world")
    rig.show_now()
    rig.config.write_text(f'{config.replace(volume, "state")}\n[ndbc]\nurl = "{rig.ndbc.url}"\n')
    process = rig.spawn()
    process.await_polls(1)
    assert run(*health)[0] == 0
    assert process.end(signal.SIGTERM) == 0
