from datetime import datetime

import numpy as np
import pytest

from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.replay import release_times
from tests.support.ndbc import HOUR, NOON, dart_file

OUTAGES = {
    "2022-02-20": {"23219", "23228", "32068", "32069"},
    "2022-05-01": {"21418", "44403", "52404", "56001"},
    "2022-05-03": {"21418", "52404"},
    "2022-05-05": {"52404"},
}


@pytest.mark.parametrize(
    "day",
    [
        pytest.param(day, marks=pytest.mark.slow if day == "2022-05-01" else pytest.mark.long)
        for day in OUTAGES
    ],
)
def test_replay_finds_the_real_outages_and_no_others(cli, shared, day):
    folder = shared / "ndbc/captures" / day
    found = cli.json("replay", folder, "--site", "cascais")
    outages = [change for change in found["buoy_changes"] if change["state"] == "down"]
    assert found["polls"] > 1000 and {outage["buoy"] for outage in outages} == OUTAGES[day]
    for outage in outages:
        if outage["buoy"] == "56001":
            assert outage["reason"].startswith("broken data since 2022-04-23")
        else:
            path = folder / f"data/realtime2/{outage['buoy']}.dart"
            seconds = np.append(parse_record(path.read_text()).good.seconds, 2**40)
            after = seconds.searchsorted(
                datetime.fromisoformat(outage["time"]).timestamp() - 6 * 3600
            )
            assert seconds[after] - seconds[after - 1] >= 24 * 3600


def test_rows_are_released_in_bundles_every_six_hours():
    record = parse_record(dart_file(NOON + 2 * HOUR))
    delay_h = (release_times(record) - record.seconds) / 3600
    assert (delay_h.min(), delay_h.max()) == (0, 5.75)
    assert set(np.diff(np.unique(release_times(record)))) == {6 * 3600}


def test_replay_prints_the_alerts_and_sends_none(rig, cli):
    config = rig.configure(assessment={"sites": ["hilo"]}, alerts={"digest": "off"})
    for buoy in rig.buoys:
        early = 40 * HOUR if buoy.id == "46402" else int(buoy.id) % 6 * HOUR
        (rig.folder / f"{buoy.id}.dart").write_text(dart_file(NOON - early, 96))
    out = cli("replay", rig.folder, "--config", config).out
    assert "2 messages" in out and "2025-06-10 03:00 UTC  hook  DART buoy 46402 is down" in out
    assert not rig.hooks.requests and not (rig.folder / "state").exists()
