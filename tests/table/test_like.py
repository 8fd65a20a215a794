"""`table import --like`: a centre's own errors, with everything else from another table."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from dartwatch import Settings, assess, load_table
from dartwatch.assessment.timeliness import reading_min
from dartwatch.table.csvform import export_csv

ROWS = """source,buoy,site,rmse_m
ac026b,46402,Hilo,0.0005
ac026b,46403,Hilo,0.0015
ac027b,46403,Crescent City,0.0007
"""


@pytest.fixture
def imported(cli, tmp_path):
    def run(text):
        (tmp_path / "own.csv").write_text(text)
        out = tmp_path / "own.nc"
        said = cli("table", "import", tmp_path / "own.csv", "--like", "world", "--out", out)
        return load_table(out), said.err

    return run


def test_all_but_the_errors_come_from_the_other_table(cli, imported, world):
    table, _ = imported(ROWS)
    theirs = world.take(
        **{a: [world.ids(a).index(n) for n in table.ids(a)] for a in ("source", "buoy", "site")}
    )
    assert (table.sources, table.sites, table.sensors) == (
        theirs.sources,
        theirs.sites,
        world.sensors,
    )
    assert [(b.owner, b.lon) for b in table.buoys] == [(b.owner, b.lon) for b in theirs.buoys]
    assert [zone.name for zone in table.zones] == ["Aleutians"]
    assert world.arrays.keys() - table.arrays.keys() == {"rmse_se", "seismic_rmse"}
    for name in table.arrays.keys() - {"rmse"}:
        np.testing.assert_array_equal(table.arrays[name], theirs.arrays[name])
    waiting = Settings(wait_for_data=True)
    np.testing.assert_array_equal(reading_min(table, waiting), reading_min(theirs, waiting))
    assert table.rmse[np.isfinite(table.rmse)].tolist() == pytest.approx([0.0005, 0.0015, 0.0007])
    info = " ".join(cli("table", "info", table.location).out.split())
    assert "From the CSV: rmse. From world: positions, names, owners, countries, buoy_" in info


def test_what_the_csv_gives_comes_first(imported, world):
    table, said = imported(
        "source,buoy,site,rmse_m,zone,rate,buoy_arrival_min\n"
        "ac026b,46402,hilo,0.1,Home,3,\nac026b,own1,hilo,0.2,Home,3,7\n"
    )
    theirs = world.select(source=["ac026b"], buoy=["46402"]).arrays["buoy_arrival"].item()
    assert table.arrays["buoy_arrival"].tolist() == [[theirs, 7]]
    assert table.arrays["rate"].tolist() == [3] and table.ids("zone") == ["home"]
    assert "buoy_arrival where the CSV has none" in said


def test_sources_and_buoys_without_a_match_are_listed_and_kept(imported):
    table, said = imported(ROWS + "zz001b,46402,Hilo,0.002\nac026b,own1,Hilo,0.0001\n")
    assert "Sources that world lacks: zz001b.\nBuoys that world lacks: own1." in said
    assert np.isfinite(table.rmse).sum() == 5 and np.isfinite(table.arrays["rate"]).all()
    sites = assess(table, ["46402", "46403"]).to_frame("sites")
    assert set(sites["status"]) == {"red"} and sites["time_lost"].notna().all()


def test_a_site_without_a_match_is_still_judged(imported):
    table, said = imported(ROWS.replace("Hilo", "Kahului Harbor"))
    assert "Sites that world lacks: kahului-harbor." in said and "did you mean kahului?" in said
    status = assess(table, ["46402"]).to_frame("sites").set_index("name")["status"]
    assert status.to_dict() == {"Kahului Harbor": "yellow", "Crescent City": "green"}


def test_a_table_that_shares_no_source_is_refused(cli, tmp_path):
    (tmp_path / "own.csv").write_text(ROWS.replace("ac0", "zz0"))
    command = "table", "import", tmp_path / "own.csv", "--like", "world", "--out", tmp_path / "t.nc"
    assert "world has no source of this table, such as zz026b" in cli.refusal(*command)


@pytest.mark.slow
def test_the_aleutian_errors_alone_serve_every_command(cli, imported, aleutians):
    export_csv(aleutians, exported := io.StringIO())
    frame = pd.read_csv(io.StringIO(exported.getvalue()))[["source", "buoy", "site", "rmse_m"]]
    table, said = imported(frame.to_csv(index=False))
    assert "Buoys that world lacks: 21401, 21402." in said
    down = "--table", table.location, "--down", "46402,46403,46408"
    assert "46402" in cli("check", *down, "--owner", "NDBC").out
    assert len(cli.json("check", *down, "--country", "United States")["sites"]) == 3
    assert "46409" in cli("quake", *down, "--lat", "55N", "--lon", "158W", "--magnitude", "8.6").out
    repairs = cli.json("check", *down)["repairs"]
    cruise = cli("cruise", *down, "--from", "Kodiak", "--days", "30").out
    assert len(repairs) == 3 and all(buoy in cruise for buoy in ("46402", "46403", "46408"))
    drawn = re.findall(r"(?s)<svg.*?</svg>", cli("check", *down, "--format", "html").out)
    assert any("Crescent City" in svg and "46410" in svg and "Hilo" in svg for svg in drawn)
