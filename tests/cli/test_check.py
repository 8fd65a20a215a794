import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

ALEUTIANS = "check", "--table", "aleutians-2016"


def states(document):
    return {buoy["id"]: buoy["state"] for buoy in document["buoys"]}


@pytest.mark.parametrize("day", ["2020-01-07", "2022-06-24", "2024-08-27", "2025-06-13"])
def test_a_real_day_fits_one_screen(cli, shared, day):
    out = cli("check", "--snapshot", shared / f"ndbc/activestations/{day}.xml").out
    assert len(out.splitlines()) <= 60 and max(map(len, out.splitlines())) <= 100
    for words in (day, "Repair first", "Coasts most affected", "Next failures"):
        assert words in out


@pytest.mark.slow
@pytest.mark.parametrize("day", ["2022-02-20", "2022-05-01", "2022-05-03", "2022-05-05"])
def test_a_real_capture_is_judged_as_of_its_own_time(cli, shared, day):
    found = cli.json("check", "--snapshot", shared / "ndbc/captures" / day)
    assert found["time"].startswith(day) and not found["blind"] and found["repairs"]
    assert states(found)["46416"] == "up"
    if day == "2022-05-03":
        assert states(found)["21418"] == "down"


@pytest.mark.slow
def test_at_turns_the_clock_back(cli, shared):
    found = cli.json(
        *ALEUTIANS, "--snapshot", shared / "ndbc/captures/2022-05-03", "--at", "2022-04-20"
    )
    assert states(found)["21418"] == "up" and found["time"] == "2022-04-20T00:00:00Z"


@pytest.mark.slow
def test_the_example_is_the_real_day_and_says_so(cli, shared):
    real = cli.json("check", "--snapshot", shared / "ndbc/activestations/2025-06-13.xml")
    assert cli.json("check", "--snapshot", "example")["watches"] == real["watches"]
    assert "Example day, not today: 2025-06-13" in cli("check", "--snapshot", "example").out


def test_the_json_keys_that_programs_rely_on(cli):
    found = cli.json(*ALEUTIANS, "--down", "46409 46410")
    assert found.keys() >= {"schema", "time", "table", "status", "mean_ratio", "blind", "what_if"}
    assert found["buoys"][0].keys() >= {"id", "state", "reason"}
    assert found["sites"][0].keys() >= {"site", "status", "mean_ratio"}
    assert found["repairs"][0].keys() >= {"buoy", "mean_ratio"}
    hilo, crescent_city, _ = found["watches"]
    assert hilo.keys() >= {"zone", "source", "band", "near_threshold", "causes", "standing_gaps"}
    assert hilo["next_failures"][0].keys() >= {"buoy", "ratio", "infinite", "status"}
    assert (crescent_city["ratio"], crescent_city["infinite"]) == (None, True)
    assert "ac034b" in crescent_city["uncovered"] and found["what_if"]


@pytest.mark.parametrize(
    ("down", "code", "word"),
    [("21413", 0, "OK"), ("21416", 1, "WARNING"), ("46402", 2, "CRITICAL")],
)
def test_exit_codes(cli, down, code, word):
    arguments = *ALEUTIANS, "--site", "hilo", "--down", down
    assert cli(*arguments).out == cli(*arguments, "--exit-code", code=code).out
    (line,) = cli(*arguments, "--format", "nagios", code=code).out.splitlines()
    assert line.startswith(f"DARTWATCH {word} - ") and "| buoys_down=1;" in line


def test_live_states_and_what_ifs_on_top_of_them(rig, cli):
    rig.configure()
    rig.show_now(down=["46402", "46403"])
    arguments = *ALEUTIANS, "--ndbc-url", rig.ndbc.url
    assert not cli.json(*arguments)["what_if"]
    found = cli.json(*arguments, "--also-up", "46402", "--also-down", "21413")
    assert {buoy for buoy, state in states(found).items() if state == "down"} == {"46403", "21413"}
    assert states(cli.json("check", "--config", rig.config))["46402"] == "down"


def test_a_site_or_zone_gives_the_detail(cli):
    out = cli(
        "check", "--snapshot", "example", "--site", "Crescent City", "--zone", "ALEUTIANS"
    ).out
    assert "\nWhy\n" in out and "from the Aleutians trench" in out and "Hilo" not in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--down 46420", "no buoy '46420'; did you mean"),
        ("--down 46402 --site hylo", "did you mean hilo?"),
        ("--down 46402 --table wrld", "did you mean world?"),
        ("--down 46402 --also-up 46402", "both down and up"),
        ("--down 46402 --owner nobody", "owners are"),
        ("--down 46402 --at 01/02/2024", "day or month first"),
        ("--down 46402 --format yaml", "yaml"),
        ("--down 46402 --config nowhere.toml", "cannot read nowhere.toml"),
        ("--snapshot nowhere.xml", "cannot read nowhere.xml"),
        ("--ndbc-url 127.0.0.1", "must start with http"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    assert cause in cli.refusal("check", *arguments.split())


def test_a_narrow_terminal_is_respected(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    assert max(map(len, cli("check", "--snapshot", "example").out.splitlines())) <= 50


COMMAND = [sys.executable, "-m", "dartwatch"]


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_asks_for_none(no_color, coloured):
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm", "LC_ALL": "C"}
    with subprocess.Popen([*COMMAND, *ALEUTIANS, "--down=46402"], stdout=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"RED" in shown and (b"\x1b[" in shown) == coloured


@pytest.mark.slow
def test_a_pipe_that_closes_early_gets_no_complaint():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "table", "export", "world"], **pipes) as child:
        assert child.stdout.readline().startswith(b"source,buoy,site")
        child.stdout.close()
        assert child.stderr.read() == b""
