"""The manual's way from "my buoy is not at NDBC" to an alert for it, step by step."""

import re
import shlex
import textwrap
from pathlib import Path

import pytest

from dartwatch import load_table
from dartwatch.simulation import resolved
from tests.support.ndbc import HOUR, NOON
from tests.support.needs import ROOT
from tests.test_docs import coarse_grid

PAGE = (ROOT / "docs/feeds.md").read_text()


def blocks(language):
    return [textwrap.dedent(b) for b in re.findall(rf"```{language}\n(.*?) *```", PAGE, re.DOTALL)]


@pytest.mark.slow
def test_a_centre_is_alerted_to_its_own_buoy(cli, rig, shared, monkeypatch):
    monkeypatch.chdir(rig.folder)
    monkeypatch.setattr(resolved, "read_grid", coarse_grid)
    monkeypatch.setattr("dartwatch.cli.common.now", lambda: rig.now)
    monkeypatch.setenv("SLACK_URL", rig.hook()["url"])
    lines = "".join(blocks("console")).splitlines()
    plan, check_config, check, run = (shlex.split(line)[2:] for line in lines)
    (readings,), (config,) = blocks("csv"), blocks("toml")
    Path("buoys").mkdir()
    Path("buoys/iqq1.csv").write_text(readings)
    Path("centre.toml").write_text(f'{config}\n[ndbc]\nurl = "{rig.ndbc.url}"\n')
    at_ndbc = [buoy for buoy in load_table("south-america-2016").buoys if not buoy.candidate]

    def poll(hours_after_last_reading):
        rig.now = NOON + hours_after_last_reading * HOUR
        rig.ndbc.show(at_ndbc, rig.now)
        before = len(rig.hooks.requests)
        cli(*run)
        return [request.json["text"] for request in rig.hooks.requests[before:]]

    cli(*plan, "--inputs", shared / "model")
    rig.ndbc.show(at_ndbc, NOON)
    assert "is valid" in cli(*check_config).out
    (own,) = (buoy for buoy in cli(*check).json["buoys"] if buoy["id"] == "iqq1")
    assert (own["state"], own["feed"]) == ("up", "centre")
    (summary,) = poll(1)
    assert "none of your buoys is down" in summary
    assert not poll(30)
    (alert,) = poll(31)
    assert "iqq1 is down" in alert
