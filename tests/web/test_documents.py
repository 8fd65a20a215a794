"""The report, study, plan, cruise, earthquake and quarter, as they are handed in."""

import re
import subprocess
from itertools import combinations

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.study import Study
from dartwatch.report.layout.model import Plate
from dartwatch.report.study import network_figures
from dartwatch.report.study.figures import STYLE, logarithmic, panels
from tests.history.conftest import Recorder
from tests.support.boxes import PAPERS, layout_faults
from tests.support.needs import program

EXAMPLE = "--snapshot", "example"
QUAKE = "quake", "--lat", "52.5N", "--lon", "160.2E", "--magnitude", "8.8"
COMMANDS = {
    "report": ("check",),
    "study": ("study", "--out", 2),
    "plan": ("plan", "--retire", "46402,32402"),
    "cruise": ("cruise", "--from", "Honolulu", "--days", 45),
    "outlook": ("outlook", "--country", "chile"),
    "quake": QUAKE,
}
SLIPS = (
    r"(?<![\d.,])1 (?:buoys|coasts|watches|sources|days|outages|stops)\b"
    r"|\b(?:None(?! is| of)|nan|inf)\b|[−-]0\.0%|\.\."
)


@pytest.fixture(scope="module")
def quarter(tmp_path_factory, cli):
    service = Recorder(tmp_path_factory.mktemp("quarter"), cli)
    service.configure("world")
    buoys = cli.json("check", *EXAMPLE)["buoys"]
    service.run(0, 42, down=[buoy["id"] for buoy in buoys if buoy["state"] == "down"])
    return "history", "--summary", "--config", service.config


def words_of(html):
    body, markup = html[html.index("<main") :], r"(?s)<(svg|style|script).*?</\1>|<[^>]+>"
    return " ".join(re.sub(markup, " ", body).split())


def assert_reads_well(html):
    assert not re.findall(SLIPS, words_of(html))
    assert not re.search(r"</h2>\s*(</section>|<h2)|<tbody>\s*</tbody>", html)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*COMMANDS, "quarter"])
def test_a_document_prints_whole(cli, quarter, open_page, tmp_path, name):
    command = quarter if name == "quarter" else (*COMMANDS[name], *EXAMPLE)
    html = cli(*command, *(("--site", "hilo") if name == "study" else ()), "--format", "html").out
    assert_reads_well(html)
    (tmp_path / "page.html").write_text(html)
    page = open_page(390)
    page.goto((tmp_path / "page.html").as_uri())
    assert not layout_faults(page)
    if name not in ("report", "quake"):
        assert page.locator(".answer p").count() == 3
    for paper in PAPERS:
        assert not layout_faults(page, paper)
        page.pdf(path=(pdf := tmp_path / f"{paper}.pdf"), format=paper)
        text = subprocess.check_output([program("pdftotext"), pdf, "-"], text=True)
        *sheets, _ = text.split("\f")
        assert re.search(r"\d{4}-\d\d-\d\d", sheets[0]) and "Key to the" in text
        for number, sheet in enumerate(sheets, 1):
            assert f"Page {number} of {len(sheets)}" in sheet and len(sheet.split()) > 8
        assert name != "quarter" or ("longest in red" in sheets[0] and len(html) < 200_000)


@pytest.mark.slow
def test_each_kind_of_fault_is_found(open_page):
    page = open_page()
    page.set_content(
        """<main><h2>Empty</h2><h2>Full</h2><p style="width: 3000px">wide</p>
        <p style="width: 20px; overflow: hidden; white-space: nowrap">a long line</p>
        <figure style="height: 2000px">tall</figure><table><thead><tr><th>bare</table>
        <svg class="map" width="200" height="50"><text x="9" y="20">one</text>
        <text x="12" y="22">two</text><text x="190" y="40">edge</text>
        <defs><rect id="r" width="20" height="20"/></defs><g><use href="#r" x="99" y="9"/></g>
        <text x="99" y="25">over</text></svg></main>"""
    )
    assert sorted(layout_faults(page, "A4")) == [
        "cut: a long line",
        "label covers: one / two",
        "label covers: over / g",
        "label cut: edge",
        "no rows: bare",
        "nothing under: Empty",
        "off the page: wide",
        "taller than a page: tall",
    ]


def check_texts(figure):
    """No word of a finished chart is cut by its edge, or covers another."""
    hidden = set()
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = sorted(axis.get_view_interval())
        for tick in (*axis.get_major_ticks(), *axis.get_minor_ticks()):
            hidden |= set() if axis.axes.axison and low <= tick.get_loc() <= high else {tick.label1}
        hidden |= {tick.label1 for tick in axis.majorTicks[len(axis.get_majorticklocs()) :]}
    texts = {t for t in figure.findobj(Text) if t.get_visible() and t.get_text()} - hidden
    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in texts]
    assert not [word for word, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
    assert not [(a, b) for (a, one), (b, two) in combinations(boxes, 2) if one.overlaps(two)]


@pytest.mark.slow
@pytest.mark.parametrize("left", [0.2, 0.99])
def test_a_covered_or_cut_word_in_a_chart_is_found(left):
    figure = Figure()
    figure.text(0.2, 0.5, "one word")
    check_texts(figure)
    figure.text(left, 0.5, "another")
    with pytest.raises(AssertionError, match="another"):
        check_texts(figure)


@pytest.mark.slow
@pytest.mark.parametrize("span", [1.15, 1.5, 2.5, 3.9, 4.1, 9, 11, 250, 10_000])
def test_a_narrow_log_axis_has_numbers_and_none_covers_another(span):
    for low in (0.031, 0.35, 1.01, 3.1, 51):
        with matplotlib.rc_context(STYLE):
            figure, grid = panels(1, 3, 2)
            grid[0, 0].set_xlim(low, low * span)
            logarithmic(grid[0, 0], "x")
            figure.draw_without_rendering()
            check_texts(figure)
        assert sum(low <= tick <= low * span for tick in grid[0, 0].get_xticks()) >= 2


@pytest.fixture
def charts(monkeypatch):
    """Charts are made, but painting them is slow. Those of the coasts in the list are checked."""
    checked = []

    def plate(figure, *words):
        if any(name in text.get_text() for name in checked for text in figure.findobj(Text)):
            figure.draw_without_rendering()
            check_texts(figure)
        return Plate(*words, b"")

    monkeypatch.setattr(network_figures, "plate", plate)
    return checked


@pytest.mark.slow
@pytest.mark.parametrize("tenth", range(10))
def test_every_document_for_every_coast(cli, world, quarter, charts, long, tenth):
    charts += ["→"] if long else ["Hilo", "Majuro"]
    for site in world.sites[tenth::10]:
        for command in (*((*each, *EXAMPLE) for each in COMMANDS.values()), quarter):
            assert_reads_well(cli(*command, "--site", site.id, "--format", "html").out)


@pytest.mark.slow
def test_the_worst_pair_is_the_worst_over_all_of_a_coasts_zones(cli, world):
    network = Network(world, Settings(sites=("san-diego",)))
    ids, start = [buoy.id for buoy in network.buoys], Outage(network, frozenset())
    lost = {pair: Outage(network, frozenset(pair)).score.time_lost for pair in combinations(ids, 2)}
    (coast,) = Study(start, 2).coasts
    assert [case.lost for case in coast.worst[1]] == sorted(lost, key=lost.get, reverse=True)[:4]
    named = (
        cli("study", "--site", "san-diego", "--out", 2).out.split("pair is")[1].split("would")[0]
    )
    assert all(buoy in named for buoy in max(lost, key=lost.get))


@pytest.mark.slow
def test_a_what_if_says_so_in_every_saved_form(cli, monkeypatch):
    marked = {}

    def plate(figure, name, *words):
        marked[name] = "WHAT-IF" in figure.get_supxlabel()
        return Plate(name, *words, b"")

    monkeypatch.setattr(network_figures, "plate", plate)
    supposing = *EXAMPLE, "--site", "hilo", "--also-down", "21416"
    for command in COMMANDS.values():
        html = cli(*command, *supposing, "--format", "html").out
        assert re.search("<title>what.if", html, re.IGNORECASE) and "WHAT-IF" in html
    assert marked["leave-1-out"] and marked["shares"]
    assert cli(*COMMANDS["study"], *supposing, "--format", "csv").out.endswith(",21416 down\n")
    assert "down in the what-if" in cli(*QUAKE, *supposing).out
