import re

import pytest

from dartwatch import DartwatchError
from dartwatch.planning.sea.ports import find_port


@pytest.mark.parametrize(
    ("typed", "lon", "lat"),
    [
        ("Guam", 144.6, 13.5),
        ("apra harbour", 144.6, 13.5),
        (" KODIAK ", -152.4, 57.8),
        ("Kodiak, Alaska", -152.4, 57.8),
        ("Kodiak, USA", -152.4, 57.8),
        ("Kodiak, United States of America", -152.4, 57.8),
        ("Nassau, Bahamas", -77.3, 25.1),
        ("US ADQ", -152.4, 57.8),
        ("Valparaíso", -71.6, -33.0),
        ("Nouméa", 166.4, -22.3),
        ("Nuku’alofa", -175.2, -21.1),
        ("Madras", 80.3, 13.1),
        ("Yokohama", 139.6, 35.5),
        ("Kōchi, Japan", 133.6, 33.5),
        ("Newport OR", -124.1, 44.6),
        ("Portland, Maine", -70.3, 43.7),
        ("Portland, Australia", 141.6, -38.3),
        ("Port of Seattle", -122.3, 47.6),
        ("Pearl Harbor", -157.9, 21.3),
        ("Samoa", -171.8, -13.8),
        ("San Juan", -66.1, 18.5),
        ("-152.4,57.8", -152.4, 57.8),
        ("57.8N 152.4W", -152.4, 57.8),
        ("152°24'W, 57°48'N", -152.4, 57.8),
    ],
)
def test_ports_are_named_as_people_name_them(typed, lon, lat):
    place, _ = find_port(typed)
    assert (place.lon, place.lat) == pytest.approx((lon % 360, lat), abs=0.15)


def test_a_large_port_wins_over_its_namesakes_and_says_so():
    place, remark = find_port("Sydney")
    assert place.name == "Sydney, Australia" and "not as Sydney, Canada" in remark
    assert find_port("Kodiak")[1] == ""


@pytest.mark.parametrize(("typed", "count"), [("Newport", 3), ("Kochi", 2), ("Victoria", 4)])
def test_equal_namesakes_are_refused_with_a_way_to_name_each(typed, count):
    with pytest.raises(DartwatchError, match="could be") as refusal:
        find_port(typed)
    handles = re.findall(r"\(([A-Z]{5}|[-\d.,]+)\)", str(refusal.value))
    assert len({find_port(handle)[0] for handle in handles}) == count


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("Kodaik", "did you mean Kodiak"),
        ("Kodiak, Russia", "did you mean Kodiak, United States"),
        ("Santiago", "did you mean Santiago De Cuba"),
        ("Chile", "Chile has many ports"),
        ("Xanadu", "give a position"),
        (" ", "name a port"),
        ("13.4,144.6", "the longitude comes first"),
        ("a" * 201, "at most 200"),
    ],
)
def test_a_name_that_is_no_port_gets_help(typed, cause):
    with pytest.raises(DartwatchError, match=cause):
        find_port(typed)
