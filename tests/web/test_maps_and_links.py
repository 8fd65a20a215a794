"""The geometry of every map, and the addresses in every page and message."""

import re
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Settings
from dartwatch.report.links import Links
from dartwatch.report.maps.frame import Frame
from dartwatch.report.maps.model import Marker, draw_map
from dartwatch.report.maps.symbols import SHAPES, Symbol

SYMBOLS = st.builds(Symbol, st.sampled_from(list(SHAPES)), st.just("red"), size=st.floats(0.3, 0.8))
LABELS = st.text("Wil 4", max_size=20)
MARKERS = st.builds(
    Marker, st.floats(170, 200), st.floats(40, 50), SYMBOLS, label=LABELS, named=st.booleans()
)


def overlap(a, b):
    return all(a[n] < b[n + 2] and b[n] < a[n + 2] for n in (0, 1))


@given(st.lists(MARKERS, min_size=1, max_size=20))
def test_no_label_covers_a_marker_or_a_label_or_leaves_the_map(markers):
    chart = draw_map(markers)
    for drawing in (chart.wide, chart.narrow):
        shapes, labels, half = [], [], drawing.font * 0.6
        for pin in drawing.pins:
            (x, y), size = pin.at, pin.marker.symbol.size * drawing.radius
            corners = [(x + a * size, y + b * size) for a, b in SHAPES[pin.marker.symbol.shape]]
            xs, ys = zip(*corners, strict=True)
            shapes.append((min(xs), min(ys), max(xs), max(ys)))
            if at := pin.label:
                labels.append((at.x - at.width / 2, at.y - half, at.x + at.width / 2, at.y + half))
        assert len(shapes) == len(markers)
        assert not [pair for pair in combinations(labels, 2) if overlap(*pair)]
        assert not [label for label in labels for shape in shapes if overlap(label, shape)]
        assert all(
            a > -1 and b > 0 and c < 1001 and d < drawing.frame.height for a, b, c, d in labels
        )


def test_a_named_marker_in_a_crowd_keeps_its_label_with_a_line_to_it():
    dot = Symbol("circle", "red")
    crowd = [Marker(170 + n % 9 * 2, n // 9 * 2, dot, label=f"crowd {n}") for n in range(81)]
    named, world = Marker(178, 8, dot, label="the one", named=True), Frame(0, 360, -60, 60)
    chart = draw_map([named, *crowd], framing=world)
    for drawing in (chart.wide, chart.narrow):
        (pin,) = (pin for pin in drawing.pins if pin.label)
        assert pin.marker is named and (pin.at, pin.label.foot) in drawing.leaders
        assert abs(pin.label.foot[0] - pin.label.x) <= pin.label.width / 2 + 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "named"),
    [
        (["check"], r"Repair first.*?buoy/(\d+)"),
        (["plan", "--retire", "46402,32402"], r"(46402|32402)"),
        (["cruise", "--from", "Honolulu", "--days", 45], r"<title>(Honolulu|\d+(?=[^<]*: day))"),
    ],
)
def test_a_map_labels_what_its_text_is_about(cli, command, named):
    html = cli(*command, "--snapshot", "example", "--format", "html").out
    names = re.findall(named, html, re.DOTALL)
    maps = re.findall(r'(?s)<svg class="map .*?</svg>', html)[:2]
    assert names and len(maps) == 2
    assert all(re.search(f"{name}[^<]*</text>", each) for name in names for each in maps)


@pytest.mark.parametrize("url", ["https://example.org/dart", "https://example.org/dart/?x=1#y"])
def test_a_name_links_to_the_thing_that_it_names(world, url):
    links = Links.from_outside(Network(world, Settings()), url)
    text = "46409 Southeast Kodiak, off Kodiak; Yap–Palau → Yap, 46407 Newport; the coasts of Japan"
    pieces = links.split(text)
    assert "".join(piece for piece, _ in pieces) == text
    assert {piece: to.removeprefix("https://example.org/dart/") for piece, to in pieces if to} == {
        "46409 Southeast Kodiak": "buoy/46409",
        "Yap–Palau": "zone/yap-palau",
        "Yap": "site/yap",
        "46407 Newport": "buoy/46407",
    }
    assert links.buoy("99999") == Links.from_outside(links.network, None).site("hilo") == ""
