from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from dartwatch import DartwatchError
from dartwatch.feeds.dart_file import parse_record
from dartwatch.feeds.ndbc.station_list import parse_station_list
from dartwatch.reading.names import buoy_ids, key
from dartwatch.reading.positions import latitude, longitude, point
from dartwatch.reading.text import MB, decode
from dartwatch.reading.times import duration, moment
from tests.support.ndbc import NOON, dart_file, station_list


@pytest.mark.parametrize(
    "text",
    [
        "2025-06-03T03:25Z",
        "2025/6/3 03:25 UTC",
        "2025-06-02 17:25-10:00",
        "3 Jun 2025 03:25",
        "June 3, 2025 03:25",
        "Tue, 03 Jun 2025 03:25:00 GMT",
        "03-Jun-2025 3:25 am",
        "2025.06.03 03:25",
        "2025-06-03 12:25 UTC+9",
        "2 Jun 2025 17:25 (GMT-10:00)",
    ],
)
def test_times(text):
    assert moment(text) == datetime(2025, 6, 3, 3, 25, tzinfo=UTC)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (moment, "03/06/2025", "day or month first"),
        (moment, "03:25 3.6.25", "day or month first"),
        (moment, "03 06 2025", "not a time"),
        (moment, "03-Jun-25", "not a time"),
        (moment, "June 2025", "not a time"),
        (moment, "3 June", "not a time"),
        (moment, "03:25", "not a time"),
        (moment, "3 Jun 2025 03:25 CST", "not in UTC"),
        (moment, "12:25 UTC+9 3 Jun 2025", "not in UTC"),
        (duration, "30", "like 30m"),
        (point, "19,7,-155,1", "not a position"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(parse, text, cause):
    with pytest.raises(DartwatchError, match=cause):
        parse(text)


def test_ids_names_durations_and_longitudes():
    assert buoy_ids([46402, "46403, 21418 46402", 5401000.0]) == (
        "46402",
        "46403",
        "21418",
        "5401000",
    )
    assert key(" Valparaíso ") == "valparaiso" and key("Tonga–Kermadec") == "tonga-kermadec"
    assert duration("1H 30 min") == duration("1.5h") == timedelta(minutes=90)
    assert point("-154.8,20") == point("205.2 20") == (205.2, 20)
    assert (latitude(str(0.00001)), longitude("-1.548E+02")) == (0.00001, 205.2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("rows", [0, 3000])
@pytest.mark.parametrize(
    "line",
    [
        "Valparaíso,1",
        "# 5° ± 3 µm",
        "a\xa0=\xa01",
        'name = "Tomé – Niño"',
        "é",
        "52°30’N",
        "€",
    ],
)
def test_text_reads_the_same_in_each_encoding(line, rows, encoding):
    text = "ac026b,46402,hilo,0.5\n" * rows + f"site,x\n{line}\n"
    assert decode(text.encode(encoding), MB) == text


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\r")), st.integers(0, 40))
@example("幢供", 14)
def test_valid_utf_8_is_never_taken_for_another_encoding(word, rows):
    text = "# coding: cp1252\n" + "ac026b,46402,hilo,0.5\n" * rows + word
    assert decode(text.encode(), MB) == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_stray_byte_does_not_garble_a_file_with_a_byte_order_mark(encoding):
    with pytest.raises(DartwatchError, match="damaged character"):
        decode("site\nValparaíso\n".encode(encoding) + b"\xe9", MB)


FORMS = {
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "upper case": lambda text: text.partition("?>")[2].upper() or text.upper(),
    "no last line end": str.rstrip,
}
ROWS = {
    "title": lambda text: "Station 46402, saved on Monday\n" + text,
    "semicolons": lambda text: text.replace("  ", " ").replace(" ", ";").replace(".", ","),
    "commas": lambda text: text.replace(" ", ","),
    "oldest first": lambda text: "".join(reversed(text.splitlines(keepends=True))),
}


@pytest.mark.parametrize("form", FORMS | ROWS)
def test_a_buoy_file_reads_the_same_however_it_was_saved(form):
    clean = parse_record(dart_file(NOON))
    found = parse_record(decode((FORMS | ROWS)[form](dart_file(NOON)).encode(), MB))
    assert np.array_equal(found.seconds, clean.seconds)
    assert np.array_equal(found.heights_m, clean.heights_m)


@pytest.mark.parametrize("form", FORMS)
def test_a_station_list_reads_the_same_however_it_was_saved(aleutians, form):
    text = station_list(aleutians.buoys, NOON, silent=["46402"])
    found = parse_station_list(decode(FORMS[form](text).encode(), MB))
    assert found.created == NOON and len(found.stations) == 14
    assert [s.id for s in found.stations.values() if not s.reporting] == ["46402"]


@pytest.mark.parametrize("kept", [0, 0.3, 0.99])
def test_a_station_list_that_is_cut_off_is_refused(aleutians, kept):
    text = station_list(aleutians.buoys, NOON)
    with pytest.raises(DartwatchError, match=r"cut off|empty"):
        parse_station_list(text[: int(kept * len(text))])
