"""Whatever the parsers are fed, only our own errors come out."""

import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch import DartwatchError
from dartwatch.alerts.calendar import QuietHours, Recurrence
from dartwatch.config.load import load_setup
from dartwatch.feeds.buoy_file import parse_buoy_file
from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.geonet.series import parse_series
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.feeds.snapshot import read_snapshot
from dartwatch.reading.locations import address
from dartwatch.reading.names import buoy_ids
from dartwatch.reading.positions import point
from dartwatch.reading.text import MB, read_text
from dartwatch.reading.times import duration, moment
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.records import read_ambient
from dartwatch.simulation.sources import read_faults
from dartwatch.table.csvform import import_csv
from dartwatch.table.model import Buoy
from tests.support.geonet import tilde_reply
from tests.support.ndbc import NOON, csv_file, dart_file, station_list
from tests.support.needs import ROOT
from tests.support.toy import RECIPE

WORDS = '-1 nan inf 1e999 true null [] {} "" [[1]] 0001-01-01 9999-12-31T23:59:59-23:59 "~x" ~x'
SIGNS = "\"'\n\r\t,;=[]{}<>&#.-0 \0²٣\ufeff"
ODD = st.sampled_from([*SIGNS, *WORDS.split(), "", "9" * 30, '"\\u0000"']) | st.text(max_size=6)
CONFIG = re.sub(
    r"^# (?=\[|\w+ = )",
    "",
    (ROOT / "dartwatch/config/example.toml").read_text(),
    flags=re.MULTILINE,
)
FILES = {
    "config": (load_setup, re.sub(r" *#.*", "", CONFIG)),
    "recipe": (load_recipe, RECIPE),
    "extension": (
        load_recipe,
        'extends = "aleutians-2016"\nonly.sites = ["hilo"]\ntrials = { seed = 2 }\n'
        "sites.kahului = { harbour = [-156.5, 20.9] }\nbuoys.46402 = { lat = 51 }\n",
    ),
    "table": (
        lambda path: import_csv(path, "t"),
        "source,buoy,site,rmse_m,zone,lead_min,candidate,site_height_m\n"
        "ac026b,46402,hilo,0.5,z,200,no,1\nac026b,46403,hilo,0.7,z,210,yes,1\n",
    ),
    "ambient": (
        read_ambient,
        "time_utc,height_m\n"
        + "".join(f"2011-02-01T{n // 60:02}:{n % 60:02}Z,4000.00{n % 7}\n" for n in range(300)),
    ),
    "faults": (read_faults, "acsza1, x, 164.8, 55.96, 1, 299, 17, 19.6, 100, 50, 90\n"),
    "buoy file": (lambda path: parse_record(read_text(path, MB)), dart_file(NOON, 1)),
    "buoy csv": (lambda path: parse_buoy_file(read_text(path, MB), "file"), csv_file(NOON, 1)),
    "geonet": (
        lambda path: parse_series(read_text(path, MB), "NZE"),
        tilde_reply("NZE", NOON, 0.5),
    ),
    "snapshot": (
        lambda path: read_snapshot(path, ["46402"]),
        station_list([Buoy("46402", "A", "NDBC", 196, 51)], NOON),
    ),
    "feeds": (
        load_setup,
        'table = "aleutians-2016"\n[[feeds]]\ntype = "geonet"\nurl = "http://127.0.0.1:1"\n'
        '[[feeds]]\nname = "own"\ntype = "files"\nbuoys = ["46402", 46403]\npath = "in/{id}.csv"\n',
    ),
    "xml list": (
        lambda path: parse_station_list(read_text(path, MB)),
        station_list([Buoy("46402", "A", "NDBC", 196, 51)], NOON),
    ),
    "json list": (
        lambda path: parse_station_list(read_text(path, MB)),
        '{"created": "2022-05-03T12:00:00UTC", "owner": ["NDBC"], "program": ["Tsunami"], '
        '"station": [{"id": "46402", "lat": 51.0, "lon": -164.0, '
        '"owner": 0, "program": 0, "data": "y"}]}',
    ),
}
VALUES = {
    moment: "2025-06-13T03:25:02+02:00",
    duration: "1h 30.5 min",
    point: "-155.1, 19.7",
    buoy_ids: "46402, 46403.0 21418",
    address: "https://user@127.0.0.1:8080/path",
    Recurrence.parse: "mon 09:00",
    QuietHours.parse: "22:00-07:00",
}


@st.composite
def mangled(draw, text):
    """The text with a few of its words, quoted strings or signs replaced."""
    pieces = re.findall(draw(st.sampled_from([r"\w+|\W", r'"[^"\n]*"|[\w.]+|\W'])), text)
    for _ in range(draw(st.integers(1, 3))):
        pieces[draw(st.integers(0, len(pieces) - 1))] = draw(ODD)
    return "".join(pieces)


@pytest.mark.parametrize("kind", FILES)
@given(data=st.data())
def test_files(tmp_path_factory, kind, data):
    (parse, text), path = FILES[kind], tmp_path_factory.getbasetemp() / "fuzzed.txt"
    path.write_bytes(data.draw(mangled(text).map(str.encode) | st.binary(max_size=40)))
    try:
        assert parse(path) is not None
    except DartwatchError as error:
        assert str(error)


@pytest.mark.parametrize("kind", FILES)
def test_the_unmangled_files_are_good(tmp_path, kind):
    parse, text = FILES[kind]
    (tmp_path / "clean").write_text(text)
    assert parse(tmp_path / "clean") is not None


@pytest.mark.parametrize("parse", VALUES)
@given(data=st.data())
def test_values(parse, data):
    assert parse(VALUES[parse])
    with suppress(DartwatchError):
        parse(data.draw(mangled(VALUES[parse]) | st.text()))
