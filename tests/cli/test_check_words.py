"""What `check` and `study` say: a coast, a cause and a cost, and nothing beyond their filter."""

import csv
import io
import re
from collections import Counter

import pytest

from dartwatch import Settings
from dartwatch.assessment.measures import LEAST_GAIN
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.verdict import Verdict
from dartwatch.report.phrases import minutes, what_next, why
from tests.support.ndbc import NOON, station_list

CASCADIA = "46404,46407,46411,46416,46419"


def flat(outcome):
    return " ".join(outcome.out.split())


def section(outcome, title):
    return " ".join(outcome.out.split(f"\n{title}\n")[1].split("\n\n")[0].split())


def test_the_screen_opens_with_the_counts_and_the_worst_coast_and_closes_in_three_lines(cli):
    outcome, found = cli("check", "--snapshot=example"), cli.json("check", "--snapshot=example")
    shown = Counter(site["shown"] for site in found["sites"])
    assert outcome.out.splitlines()[0] == (
        f"RED  {shown['red']} coasts are red and {shown['yellow']} are yellow. "
        "21 of 71 buoys are down."
    )
    worst = max(found["sites"], key=lambda site: site["time_lost"])
    now, usual = minutes(worst["now_min"]), minutes(worst["usual_min"])
    assert (
        f"The worst is {worst['name']}. With buoy 56001 down, a tsunami from the Java trench would "
        f"first be measured after {now} instead of {usual}."
    ) in flat(outcome)
    row = next(line for line in outcome.out.splitlines() if f"RED  {worst['name']}" in line)
    assert f"{worst['ratio']:.0f}×" in row and f"{worst['next_failure']['buoy']} →" in row
    closing = outcome.out.split("\n\n")[-1]
    assert len(closing.splitlines()) <= 3
    for words in ("no real accuracy", "not NOAA's", "no tsunami warnings"):
        assert words in " ".join(closing.split())


@pytest.mark.parametrize("site", ["hilo", "kodiak", "padang", "ofunato", "kahului"])
def test_one_coast_fits_one_screen_and_keeps_its_watches_for_the_flag(cli, site):
    arguments = "check", "--snapshot", "example", "--site", site
    out = cli(*arguments).out
    assert len(out.splitlines()) <= 40 and "\nWhy\n" in out and "\nWhat would hurt next\n" in out
    assert "by the paper" not in out and "by the paper" in flat(cli(*arguments, "--all-watches"))


def test_a_cause_names_every_buoy_behind_its_number(cli):
    both, one = (cli("check", "--site=cilacap", "--down", d) for d in ("56001,56003", "56001"))
    assert section(both, "Why").startswith("With buoys 56001 and 56003 down, a tsunami")
    assert section(one, "Why").startswith("With buoy 56001 down, a tsunami")


@pytest.mark.parametrize("site", ["kodiak", "sand-point", "cilacap", "arica"])
def test_a_next_failure_has_the_figures_that_supposing_it_gives(cli, site):
    arguments = "check", "--snapshot", "example", "--site", site
    (now,) = cli.json(*arguments)["sites"]
    failure, said = now["next_failure"], section(cli(*arguments), "What would hurt next")
    (then,) = cli.json(*arguments, "--also-down", failure["buoy"])["sites"]
    assert all(failure[key] == then[key] for key in ("status", "mean_ratio", "time_lost"))
    assert f"after {minutes(then['now_min'])} instead of {minutes(then['usual_min'])}" in said
    assert ("a different earthquake" in said) == (
        then["source"] != now["source"] and now["shown"] != "green"
    )


def test_the_papers_table_gives_the_papers_ratio_and_its_worst_next_failure(cli):
    arguments = "check", "--table", "aleutians-2016", "--site", "hilo", "--down", "46402"
    document = cli.json(*arguments)
    (site,), (watch,) = document["sites"], document["watches"]
    assert site["ratio"] == watch["ratio"] and site["status"] == "red"
    assert site["next_failure"]["ratio"] == max(f["ratio"] for f in watch["next_failures"])
    said = f"the Aleutians trench (off Unalaska) would be {site['ratio']:.1f} times the usual."
    assert said in section(cli(*arguments), "Why") and said in document["headline"]
    assert document["headline"] in cli(*arguments, "--format", "nagios", code=2).out


def test_a_source_with_no_timely_buoy_still_gives_its_first_reading(cli):
    arguments = (
        "check",
        "--table",
        "aleutians-2016",
        "--site=crescent-city",
        "--down",
        "46409,46410",
    )
    (site,), why = cli.json(*arguments)["sites"], section(cli(*arguments), "Why")
    assert site["infinite"] and "early enough for a forecast" in why
    assert f"It would first be measured after {minutes(site['now_min'])} instead of" in why


def test_a_coast_that_relies_on_an_unknown_buoy_is_unknown_even_if_it_is_mostly_a_gap(world):
    network = Network(world, Settings(sites="padang"))
    (site,) = Verdict(Outage(network, frozenset(), frozenset({"56001"}))).sites
    assert site.mostly_gap and site.shown == "unknown"
    assert why(site) == "The state of buoy 56001 is unknown. If it is down, Padang is red."
    assert "56001" not in what_next(site)


def test_a_table_without_zones_names_the_source(cli, tmp_path):
    rows = [
        "source,buoy,site,rmse_m",
        "ac026b,1,Kahului Harbor,0.01",
        "ac026b,2,Kahului Harbor,0.1",
    ]
    (tmp_path / "own.csv").write_text("\n".join(rows))
    cli("table", "import", tmp_path / "own.csv", "--out", tmp_path / "own.nc")
    text = flat(cli("check", "--table", tmp_path / "own.nc", "--down", "1"))
    assert "a tsunami from source ac026b would be 10 times the usual" in text and "All" not in text


@pytest.mark.slow
def test_a_filtered_report_says_so_and_lists_only_its_own_buoys(cli):
    arguments = "check", "--snapshot", "example", "--zone", "cascadia"
    for form in ("text", "nagios", "json"):
        text = flat(cli(*arguments, "--format", form, code=0))
        assert "Filtered: this covers only the threat from Cascadia" in text
    assert "56001" not in cli(*arguments).out
    text = flat(cli(*arguments, "--also-down", CASCADIA))
    assert "down, supposed 46404" in text and "RED Westport Cascadia" in text


@pytest.mark.slow
def test_a_coast_that_is_mostly_a_gap_is_never_plainly_green(cli):
    arguments = "check", "--site", "padang", "--down", "46402"
    (site,) = cli.json(*arguments)["sites"]
    assert site["status"] == "unknown" and site["mostly_gap"] and site["threat"]["gap"] > 0.5
    assert sum(site["threat"].values()) == pytest.approx(1)
    assert flat(cli(*arguments)).startswith("GAP Padang is mostly a gap.")
    assert "none is close enough for" in cli(*arguments, "--format", "nagios").out


@pytest.mark.slow
def test_lesser_watches_are_shown_on_request_and_set_no_status(cli):
    arguments = "check", "--colour-by=ratio", "--site=crescent-city", "--down", "32401,32402,32403"
    document = cli.json(*arguments)
    red = [watch for watch in document["watches"] if watch["status"] == "red"]
    assert red and not any(watch["main"] for watch in red) and document["status"] == "green"
    assert red[0]["zone_name"] not in cli(*arguments).out
    assert red[0]["zone_name"] in cli(*arguments, "--all-watches").out
    assert cli.json(*arguments, "--zone", red[0]["zone"])["status"] == "red"


@pytest.mark.slow
def test_a_what_if_shows_before_and_after(cli):
    arguments = "check", "--snapshot", "example", "--site", "kodiak"
    real, supposed = cli.json(*arguments), cli.json(*arguments, "--also-up", "46409,46414")
    assert supposed["before"]["mean_ratio"] == real["mean_ratio"] and real["before"] is None
    assert "Before and after: red → green" in flat(cli(*arguments, "--also-up", "46409,46414"))


def test_csv_has_a_failed_feed_as_one_repair_and_none_that_gains_nothing(cli, world, tmp_path):
    buoys = [buoy for buoy in world.buoys if not buoy.candidate]
    fleet = [buoy.id for buoy in buoys if "New Zealand" in buoy.owner]
    (tmp_path / "list.xml").write_text(station_list(buoys, NOON, [*fleet, "46402", "42409"]))
    out = cli("check", "--snapshot", tmp_path / "list.xml", "--format", "csv").out
    rows = list(csv.DictReader(io.StringIO(out)))
    assert sorted(row["buoys"] for row in rows) == sorted([" ".join(fleet), "46402"])
    assert [row["feed"] for row in rows if row["feed"]] == ["NEMA (New Zealand)"]
    assert rows[1]["mean_ratio_before"] == rows[0]["mean_ratio"]
    assert 0 <= float(rows[1]["time_lost"]) < LEAST_GAIN  # what is left is the loss of 42409
    assert rows[1]["time_lost_before"] == rows[0]["time_lost"]


def test_a_study_can_start_from_an_outage(cli):
    arguments = "--table", "aleutians-2016", "--site", "hilo"
    out = cli("study", *arguments, "--down", "46402", "--out", "1", "--format", "csv").out
    rows = {row["buoys"]: row for row in csv.DictReader(io.StringIO(out))}
    (watch,) = cli.json("check", *arguments, "--down", "46402,46408")["watches"]
    assert "46402" not in rows and float(rows["46408"]["ratio_before"]) == pytest.approx(6.9, 0.01)
    assert float(rows["46408"]["ratio"]) == pytest.approx(watch["ratio"], abs=1e-4)
    assert float(rows["46408"]["delay_min"]) == watch["delay_min"]


@pytest.mark.slow
def test_a_studys_page_names_the_worst_triple_and_explains_its_terms(cli):
    arguments = "study", "--table", "aleutians-2016", "--site", "hilo"
    html = cli(*arguments, "--format", "html").out
    for text in (cli(*arguments).out, html):
        assert "46413 46408 46402" in text
    assert "<dt>RMSE</dt>" in html


@pytest.mark.slow
def test_a_zones_headline_is_a_coast_that_it_mainly_threatens(cli):
    arguments = "check", "--colour-by=ratio", "--zone", "cascadia", "--down", "46404"
    document = cli.json(*arguments)
    assert {watch["status"] for watch in document["watches"] if not watch["main"]} >= {"red"}
    assert document["status"] == "yellow" and "Westport" in document["headline"]
    assert "Nawiliwili, United States: red" in cli(*arguments, "--all-watches").out
    assert "Nawiliwili" not in document["headline"]


def test_an_owner_hears_of_its_own_buoys_and_coasts(cli):
    arguments = "check", "--snapshot", "example", "--owner", "chile"
    text = flat(cli(*arguments))
    assert " · " not in text  # the table keeps its columns
    assert "2 of the 5 buoys of SHOA (Chile) are down." in text and "The worst is Arica." in text
    assert not any(name in text for name in ("Cilacap", "56003"))
    assert "2 of the 5 buoys of SHOA (Chile)" in cli.json(*arguments)["headline"]


def test_a_country_gets_its_coasts_and_the_buoys_of_any_owner(cli, world):
    arguments = "check", "--snapshot", "example", "--country", "chile"
    document, text = cli.json(*arguments), flat(cli(*arguments))
    chilean = {site.id for site in world.sites if site.country == "Chile"}
    assert {site["site"] for site in document["sites"]} == chilean
    assert all(site["name"] in text for site in document["sites"] if site["status"] != "green")
    assert "INOCAR (Ecuador) 32068 (down)" in text.split("these coasts rely on")[1]


def test_a_coast_with_cables_says_that_they_are_assumed_to_work(cli):
    arguments = "check", "--snapshot", "example", "--site", "ofunato"
    (site,) = cli.json(*arguments)["sites"]
    assert site["cabled"] and "assumed to work" in flat(cli(*arguments))


def test_the_papers_example_has_both_colours_and_its_note_in_every_format(cli):
    arguments = "check", "--site", "hilo", "--down", "46402,46408,46413"
    document, text = cli.json(*arguments), flat(cli(*arguments, "--all-watches"))
    (watch,) = (watch for watch in document["watches"] if watch["zone"] == "aleutians")
    assert (watch["status"], watch["ratio_status"]) == ("yellow", "red")
    assert "YELLOW Aleutians" in text and "red by the paper" in text
    nagios, note = cli(*arguments, "--format=nagios", code=1).out, "the island of Hawaii"
    assert "main_watches_red=0" in nagios and "main_ratios_red=1" in nagios
    assert note in nagios and note in text and note in document["sites"][0]["not_modelled"]
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "--format=csv").out)))
    assert "hilo=green" in [row["coasts"] for row in rows] and "46402" in rows[0]["what_if"]


def test_a_study_gives_each_share_a_column_and_drops_no_coast(cli, world):
    out = cli("study", "--country", "philippines", "--out", "2").out
    header = next(line for line in out.splitlines() if line.startswith("  Coast "))
    assert re.split(r"\s{2,}", header)[3:7] == ["Yellow 1", "Red 1", "Yellow 2", "Red 2"]
    coasts = [site.name for site in world.sites if site.country == "Philippines"]
    assert "Currimao" in coasts and all(f"\n  {name} " in out for name in coasts)
