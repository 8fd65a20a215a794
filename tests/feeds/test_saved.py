"""Buoy files as people save them."""

import gzip
import os
import subprocess
import sys
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch import DartwatchError
from dartwatch.feeds.buoy_file import parse_buoy_file
from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.saved import read_saved_files
from dartwatch.feeds.snapshot import read_snapshot
from tests.support.geonet import tilde_reply
from tests.support.ndbc import HOUR, NOON, broken_file, csv_file, dart_file, station_list

DART, CSV = dart_file(NOON, 6), csv_file(NOON, 6)


def each_line(text, change):
    return "".join(change(number, line) + "\n" for number, line in enumerate(text.splitlines()))


def states(cli, folder):
    report = cli.json("check", "--table", "aleutians-2016", "--snapshot", folder)
    return {buoy["id"]: buoy for buoy in report["buoys"]}, " ".join(report["notes"])


@pytest.fixture
def folder(tmp_path, aleutians):
    (tmp_path / "activestations.xml").write_text(station_list(aleutians.buoys, NOON))
    return tmp_path


@pytest.mark.parametrize(
    "name",
    ["46402.txt", "46402.dart.txt", "46402T2025.TXT.GZ", "46402 (1).dart", "adak-2025-46402.txt"],
)
def test_a_file_is_known_by_its_station_and_content(cli, folder, name):
    text = dart_file(NOON - 96 * HOUR).encode()
    (folder / name).write_bytes(gzip.compress(text) if name.endswith("GZ") else text)
    assert states(cli, folder)[0]["46402"]["reason"].startswith("no data since 2025-06-06 12:00")


def test_archives_and_recent_files_are_one_record(folder):
    (folder / "data/historical/dart").mkdir(parents=True)
    (folder / "data/historical/dart/46402t2025.txt").write_text(dart_file(NOON - 48 * HOUR))
    (folder / "46402.csv").write_text(csv_file(NOON, 72))
    (look,), _ = read_snapshot(folder, ())
    assert np.array_equal(look.files["46402"].seconds, parse_record(dart_file(NOON, 120)).seconds)
    assert not look.notes
    (folder / "46402.dart").write_text(dart_file(NOON))
    assert [
        (f.buoy, f.archive and f.archive[0].year, f.saved_at) for f in read_saved_files(folder, ())
    ] == [
        ("46402", None, None),
        ("46402", None, NOON),
        ("46402", 2025, None),
    ]


def test_every_file_that_is_skipped_is_named_with_its_cause(cli, folder):
    (folder / "46402.dart").write_text("<html>Not found</html>")
    (folder / "46403t2024.txt.gz").write_bytes(gzip.compress(DART.encode())[:50])
    (folder / "download.txt").write_text(DART)
    (folder / "older").mkdir()
    notes = states(cli, folder)[1]
    for said in (
        "46402.dart: a web page",
        "46403t2024.txt.gz: the gzip data is damaged",
        "download.txt: neither its name nor its content holds a buoy's ID",
        "older: a folder",
    ):
        assert f"Skipped {said}" in notes
    assert "46402.dart: a web page" in cli.refusal("replay", folder, "--table", "aleutians-2016")


def test_a_list_under_any_name_and_a_lone_buoy_file(cli, folder):
    (folder / "activestations.xml").rename(folder / "monday.txt")
    assert states(cli, folder)[0]["46402"]["listed_as_reporting"]
    (folder / "46402.txt").write_text(DART)
    assert states(cli, folder / "46402.txt")[0]["46402"]["state"] == "up"


@pytest.mark.parametrize(
    "row",
    ["2025 06 01 02 30 00 1 4740.0002025 06 01 02 15 00 1 4740.000", "2025 02 30 0 0 0 1 4.0"],
)
def test_one_bad_row_is_skipped_and_counted(cli, folder, row):
    (folder / "46402.dart").write_text(broken_file(NOON) + row + "\n")
    buoys, notes = states(cli, folder)
    assert buoys["46402"]["reason"].startswith("broken data")
    assert "Skipped 1 bad row in the data of buoy 46402." in notes


SAME = {
    "last column": each_line(DART, lambda n, line: f"{line} {'checked by me' if n % 2 else 7}"),
    "first column": each_line(DART, lambda n, line: f"46402 {line}" if n > 1 else line),
    "quoted commas": each_line(
        DART, lambda n, line: ",".join(f'"{w}"' for w in line.replace(".", ",").split())
    ),
    "csv": CSV,
    "csv from Excel": "Buoy 1;\n\n" + CSV.replace(",", ";").replace(".", ",").upper(),
    "csv with more columns": each_line(CSV, lambda n, line: f"{n or 'row'},{line},qc"),
    "csv with date and time": CSV.replace("time", "date,time").replace("T", ",").replace("Z", ""),
    "csv with a comma in a heading": each_line(
        CSV.replace(",", ";"), lambda n, line: f"{line};{n or 'checked, by whom'}"
    ),
    "csv with the month as a word": CSV.replace("2025-06-10T", "10 Jun 2025 "),
    "csv with offsets": CSV.replace("Z", "+00:00"),
}


@pytest.mark.parametrize("form", SAME)
def test_these_forms_read_the_same(form):
    record, clean = parse_buoy_file(SAME[form], "file"), parse_record(DART)
    assert np.array_equal(record.seconds, clean.seconds) and not record.bad_rows
    assert np.array_equal(record.heights_m, clean.heights_m)


@pytest.mark.parametrize("missing", ["", "MM", "NaN", "9999", "-9999.0", "0"])
def test_a_csv_row_without_a_height_is_no_sign_of_life(missing):
    record = parse_buoy_file(f"{CSV}2025-06-10T13:00Z,{missing}\n", "file")
    assert record.good.newest == NOON and not record.bad_rows


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CSV.replace("2025-06-10T", "10/06/2025 "), "row 2: time .* year first"),
        (CSV.replace(".", ""), "give it in metres"),
        (CSV.replace("height_m", "pressure"), "no header row with the column height"),
        (CSV.replace("time", "local"), "no header row with the column time"),
        (CSV.replace("time", "time (HST)"), "column time; .* set time_column"),
        (CSV.replace("time", "date,hour").replace("T", ","), "no time of day"),
        (CSV.replace(".", ","), "row 2: more cells"),
        (CSV.replace("T09", '"\n"T09', 1), "unclosed quote"),
        ("// saved on Monday\n" + tilde_reply("NZJ", NOON, 1), "not GeoNet's JSON"),
        (DART.replace(" 1 ", " x "), "line 3 is not a row|no buoy data"),
        (DART.replace(" 1 3", " 1 3 ").replace(" 1 4", " 1 4 "), "line 3 is not a row"),
    ],
    ids=lambda value: value[:30] if len(value) < 60 else "",
)
def test_what_cannot_be_read_for_sure_is_refused(text, cause):
    with pytest.raises(DartwatchError, match=cause):
        parse_buoy_file(text, "file")


@pytest.mark.slow
def test_a_real_yearly_archive_replays_a_tsunami_without_an_outage(cli, shared, tmp_path):
    text = (shared / "ndbc/oddities/archive-tohoku-2011-21413.txt").read_text()
    around = [row for row in text.splitlines(keepends=True) if row >= "2011 03 09"]
    (tmp_path / "21413t2011.txt.gz").write_bytes(gzip.compress("".join(around).encode()))
    replay = cli.json("replay", tmp_path, "--table", "aleutians-2016", "--site", "hilo")
    assert replay["polls"] > 24 and not replay["buoy_changes"]


@pytest.mark.slow
@pytest.mark.parametrize("filler", ["\n", ",,\n", "x\n"])
def test_a_wide_csv_takes_memory_for_its_data_only(filler):
    program = f"""
import resource
from pathlib import Path
from dartwatch.reading.sheet import Columns, parse_sheet
resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2)
text = "a" + ",b" * 193 + "\\n" + {filler!r} * (1_000_000 // {len(filler)}) + "last\\n"
sheet = parse_sheet(text, Path(), Columns({{"a": ()}}, ["a"], ""))
assert sheet.cells.index[-1] == text.count("\\n")
"""
    subprocess.run(
        [sys.executable, "-c", program], check=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    )


def geonet_csv(unit, per_metre):
    readings = (line.split(",") for line in CSV.splitlines()[1:])
    lines = (f"dart,NZJ,{time},{float(m) * per_metre},{unit}\n" for time, m in readings)
    return "domain,station,timestamp,value,valueUnit\n" + "".join(lines)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("download.json", tilde_reply("NZJ", NOON, 6)),
        ("download.csv", geonet_csv("m", 1)),
        ("download.csv", geonet_csv("mm", 1000)),
        ("dart_NZJ_2025.csv", CSV),
    ],
    ids=["json", "csv", "csv in mm", "by name"],
)
def test_geonets_downloads_are_known_by_its_own_names(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    (look,), _ = read_snapshot(tmp_path, ())
    assert look.files["5501005"].heights_m == pytest.approx(parse_record(DART).heights_m)


def test_a_feed_takes_its_own_buoy_from_a_file_of_several():
    text = "station,time,height\n" + "".join(f"{b},2025-06-10T12:00Z,{b}000\n" for b in (4, 5))
    assert parse_buoy_file(text, "file", "5").heights_m.tolist() == [5000]
    with pytest.raises(DartwatchError, match="several stations"):
        parse_buoy_file(text, "file", "6")


@given(
    st.lists(
        st.tuples(
            st.datetimes(datetime(1960, 1, 1), datetime(2030, 1, 1)),  # noqa: DTZ001
            st.sampled_from("11234"),
            st.sampled_from(["4000.123", " 999.5", "MM", "9999.000", "0.000", "-1.0"]),
        ),
        min_size=1,
    )
)
def test_the_quick_reading_of_ndbcs_own_layout_agrees_with_the_careful_one(readings):
    text = "".join(f"{time:%Y %m %d %H %M %S} {kind} {m}\n" for time, kind, m in readings)

    def outcome(text):
        try:
            return {name: str(value) for name, value in vars(parse_record(text)).items()}
        except DartwatchError as error:
            return str(error)

    assert outcome(text) == outcome(text.replace(" ", ";"))


def test_one_row_with_a_wrong_year_does_not_date_a_snapshot(tmp_path):
    (tmp_path / "46402.dart").write_text(DART + "2026 06 10 12 00 00 1 4000.000\n")
    assert read_snapshot(tmp_path, ())[1] == NOON


def test_a_station_that_was_not_yet_listed_is_no_outage(cli, world, tmp_path):
    listed = [buoy for buoy in world.buoys if buoy.id not in ("5401000", "46402")]
    (tmp_path / "old.xml").write_text(station_list(listed, NOON.replace(year=2021)))
    (tmp_path / "new.xml").write_text(station_list(listed, NOON))
    check = "check", "--site", "gisborne", "--snapshot"
    old, new = (cli.json(*check, tmp_path / name) for name in ("old.xml", "new.xml"))
    down = [{b["id"] for b in report["buoys"] if b["state"] == "down"} for report in (old, new)]
    assert down == [{"46402"}, {"46402", "5401000"}]
    assert "left out of the network: 5401000." in " ".join(old["notes"])
    assert "not yet" in cli.refusal(*check, tmp_path / "old.xml", "--also-up", "5401000")
