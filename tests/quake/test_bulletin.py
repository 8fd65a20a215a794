"""Reading an earthquake as bulletins print it."""

import contextlib
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch import DartwatchError
from dartwatch.assessment.quake_bulletin import Earthquake, read_earthquake
from dartwatch.geo import position
from dartwatch.reading.positions import latitude, longitude


@pytest.mark.parametrize(
    "text",
    [
        *("-36.5", "−36.5", "36.5S", "36.5 s", " 36.5°S ", "36.5 SOUTH", "S36.5", "36,5S"),
        *("36°30'S", "36 30 S", "36°30'00\"S", "36.5S,"),
    ],
)
def test_a_latitude_reads_the_same_however_it_is_written(text):
    assert latitude(text) == -36.5


@pytest.mark.parametrize("text", ["72.9W", "72.9 West", "-72.9", "287.1", "287.1E", "72°54'W"])
def test_a_longitude_reads_the_same_however_it_is_written(text):
    assert longitude(text) == 287.1


@pytest.mark.slow
@given(st.integers(-17999, 17999), st.integers(-9000, 9000))
def test_a_position_that_dartwatch_prints_reads_back(east, north):
    lat, lon = position(east / 100, north / 100).split()
    assert (longitude(lon), latitude(lat)) == pytest.approx((east / 100 % 360, north / 100))


@given(st.text("0123456789.,-+ NSEWn°'\"e", max_size=50))
def test_any_text_is_a_coordinate_on_earth_or_gets_a_message(text):
    for read, low, high in ((latitude, -90, 90), (longitude, 0, 360)):
        with contextlib.suppress(DartwatchError):
            assert low <= read(text) <= high


@pytest.mark.parametrize(
    ("lat", "lon", "cause"),
    [
        ("160.2", "52.5", "swapped"),
        ("72.9W", "36.1S", "swapped"),
        ("36.1S", "36.1S", "swapped"),
        ("-36.1S", "72.9W", "both a minus and a side"),
        ("N36S", "72.9W", "not a latitude"),
        ("36°75'S", "72.9W", "not a latitude"),
        ("36.5 30", "72.9W", "not a latitude"),
        ("3630", "72.9W", "not a latitude"),
        ("nan", "72.9W", "not a latitude"),
        ("", "72.9W", "not a latitude"),
        ("36.1S", "361", "not a longitude"),
        ("36.1S", "190W", "not a longitude"),
    ],
)
def test_a_doubtful_position_is_refused(lat, lon, cause):
    with pytest.raises(DartwatchError, match=cause):
        read_earthquake(lat, lon, "8")


@pytest.mark.parametrize(
    "magnitude",
    [
        *("8.2", "8,2", "M8.2", "Mww 8.2", "8.2 Mww", "M 8.2 (Mw)", "Mw=8.2", "8.2 mww ± 0.1"),
        *("8.2  MOMENT", "8.2(Mwp)", "MAGNITUDE   - 8.2  MOMENT", " * Magnitude      8.2"),
        *("Magnitude: 8.2", "MAGNITUDE – 8.2 MOMENT"),
    ],
)
def test_a_magnitude_is_read_as_it_is_printed(magnitude):
    assert read_earthquake("56.0 NORTH", "149.2 WEST", magnitude) == Earthquake(210.8, 56, 8.2)


@pytest.mark.parametrize(
    "pair",
    [
        "17.4 SOUTH  71.5 WEST",
        "  * COORDINATES    17.4 SOUTH  71.5 WEST",
        "COORDINATES -  17.4 SOUTH   71.5 WEST",
        " * Coordinates    17.4 South 71.5 West",
        "17.4°S, 71.5°W",
    ],
)
def test_both_coordinates_may_come_in_one_field(pair):
    assert read_earthquake(pair, "", "8") == Earthquake(288.5, -17.4, 8)


@pytest.mark.parametrize("lat", ["17.4S", "-17.4, -71.5", ""])
def test_a_missing_longitude_is_never_guessed(lat):
    with pytest.raises(DartwatchError, match="give a longitude too"):
        read_earthquake(lat, "", "8")


@pytest.mark.parametrize(
    "time",
    [
        "1007 UTC FEB 3 2021",
        "1007Z 03 Feb 2021",
        "1007 UTC ON WEDNESDAY FEBRUARY 3 2021",
        "ORIGIN TIME -  1007Z 03 FEB 2021",
        "ORIGIN TIME - 1207 AM HST 03 FEB 2021",
        "1107 PM SST TUE FEB 02 2021",
        "807 PM ChST FEB 3 2021",
        "607 AM AST FEB 3 2021",
        "0207  PST Feb 03 2021",
        "0207 AKDT Feb 03 2021",
        " * Origin Time    0107 AKST Feb 03 2021\n 0207  PST Feb 03 2021\n 1007  UTC Feb 03 2021",
        "2021-02-03 10:07",
        "2021-02-03T10:07Z",
        "2021-02-03T00:07-10:00",
        "2021-02-03 10:07:00 (UTC)",
        "2021-02-03 01:07:00 (UTC−09:00)",
        "2021-02-03 19:07 UTC+9",
        "2021-02-03 15:37 GMT+5:30",
        "2021-02-03 15:37 UTC+0530",
        "3 Feb 2021 07:07 UTC-3",
    ],
)
def test_an_origin_time_is_read_as_it_is_printed(time):
    origin = read_earthquake("56N", "149W", "8", time).time
    assert origin == datetime(2021, 2, 3, 10, 7, tzinfo=UTC)


def test_noon_is_12_pm():
    assert read_earthquake("56N", "149W", "8", "1207 PM HST 3 FEB 2021").time.hour == 22


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("2018-01-23", "no time of day"),
        ("09:32", "write it like"),
        ("1332 PM HST 22 JAN 2018", "not a time"),
        ("2532 UTC JAN 22 2018", "not a time"),
        ("2018-01-23 00:32 (AKST)", "not in UTC"),
        ("02 Dec 2023 10:37 PM PST", "not in UTC"),
        ("10-Apr-21 14:00:15 WIB", "not in UTC"),
        ("1446 JST 11 MAR 2011", "time zone JST"),
        ("1040  AST Sep 24 2025", "could be AM or PM"),
        ("1007 UTC FEB 3 2021 " * 20, "longer than the limit"),
    ],
)
def test_a_doubtful_origin_time_is_refused_with_its_cause(time, cause):
    with pytest.raises(DartwatchError, match=cause):
        read_earthquake("56N", "149W", "8", time)


@pytest.mark.parametrize(
    "fields",
    [
        {"lat": "LAT20.1SOUTH"},
        {"lon": "LON070.8WEST"},
        {"lat": "9.60 LS"},
        {"lon": "112.5 BT"},
        {"lat": "9.60 LS - 112.5 BT", "lon": ""},
        {"magnitude": "8.2 SR"},
        {"magnitude": ""},
        {"time": "1446 JST 11 MAR 2011"},
    ],
)
def test_another_centres_form_is_refused_with_a_form_that_works(fields):
    usual = {"lat": "56N", "lon": "149W", "magnitude": "8"}
    with pytest.raises(DartwatchError) as refusal:
        read_earthquake(**usual | fields)
    shown = str(refusal.value).rpartition("like ")[2].split(" or ")[0]
    assert read_earthquake(**usual | fields | {next(iter(fields)): shown})
