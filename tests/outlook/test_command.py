"""`dartwatch outlook` and `dartwatch.outlook`, as users call them."""

import csv
import io
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta

import pytest

import dartwatch
from tests.support.ndbc import Ndbc

SMALL = "outlook", "--table", "aleutians-2016", "--at", "2025-05-01"
DOWN = *SMALL, "--down", "46402,46403"


def prose(outcome):
    return " ".join(outcome.out.split())


def p_down(found):
    return {buoy["id"]: buoy["p_down"] for buoy in found["buoys"]}


@pytest.mark.slow
def test_the_example_day(cli):
    found = cli.json("outlook", "--snapshot", "example")
    check, text = (
        cli.json("check", "--snapshot", "example"),
        prose(cli("outlook", "--snapshot", "example")),
    )
    assert (found["start"], found["until"]) == ("2025-06-13", "2025-09-11")
    now = {site["site"]: site["status"] for site in check["sites"]}
    assert {site["site"]: site["status"] for site in found["sites"]} == now
    for site in found["sites"]:
        assert site["p_red"] <= min(site["p_ever_red"], site["p_yellow_or_red"])
        assert site["status"] != "red" or site["p_ever_red"] == 1
    red, last = list(now.values()).count("red"), found["red_coasts"][-1]
    assert found["red_coasts"][0] == {"date": "2025-06-13", "mean": red, "low": red, "high": red}
    assert f"against {red} now. The likely range is {last['low']} to {last['high']}." in text
    assert "failure of buoy 56003 is" in text and "Repairing buoy 56001 now" in text
    alone = cli.json("outlook", "--snapshot", "example", "--site", "hilo")["sites"]
    assert alone == [site for site in found["sites"] if site["site"] == "hilo"]


def test_every_format_and_python_give_one_answer(cli, aleutians):
    found, sheet = cli.json(*DOWN), cli(*DOWN, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(sheet.out)))
    assert rows == [{key: str(value) for key, value in site.items()} for site in found["sites"]]
    assert "90 days from 1 May 2025" in sheet.err
    answer = dartwatch.outlook(aleutians, [46402, 46403], start=date(2025, 5, 1))
    assert answer.data == found and "Outlook: 90 days" in repr(answer)
    assert answer.to_frame().p_red.tolist() == [site["p_red"] for site in found["sites"]]
    text, html = (prose(cli(*DOWN, "--format", form)) for form in ("text", "html"))
    for said in (text, html):
        assert "to be red on 30 July 2025" in said and "is no forecast of tsunamis" in said
    assert "<polyline" in html and " --" not in html.partition("<article")[2]


def test_the_seed_decides_the_answer():
    def run(*more):
        command = [sys.executable, "-m", "dartwatch", *DOWN, "--format=json", *more]
        return subprocess.check_output(command)

    assert run() == run("--seed=0") != run("--seed=1").replace(b'"seed": 1', b'"seed": 0')


def test_a_buoy_that_is_down_in_november_waits_for_spring(cli):
    summer, winter = cli.json(*DOWN), cli.json(*DOWN, "--start", "1 Nov 2025")
    assert p_down(summer)["46402"] < 0.4 < 0.9 < p_down(winter)["46402"]
    assert winter["until"] == "2026-01-30"


def test_a_recorded_repair_counts_unless_it_is_replaced_or_no_ship_sails(
    cli, rig, aleutians, monkeypatch
):
    today = datetime.now(UTC)
    config, due = ("--config", rig.configure()), today.date() + timedelta(20)
    rig.show_now(down=["46402"])
    cli("silence", "add", *config, "--buoy", "46402", "--repair-due", due)
    terms = "outlook", *config, "--days", 20
    assert p_down(cli.json(*terms))["46402"] == 0
    assert f"planned for buoy 46402 on {due.day} {due:%B}" in prose(cli(*terms))
    assert p_down(cli.json(*terms, "--repair", f"46402={due + timedelta(1)}"))["46402"] == 1
    assert p_down(cli.json(*terms, "--no-repairs"))["46402"] == 1
    day = dartwatch.read_states(aleutians, config=rig.config)
    assert dartwatch.outlook(aleutians, day).data["repairs_due"] == {"46402": str(due)}
    later = today + timedelta(22)
    monkeypatch.setattr("dartwatch.cli.common.now", lambda: later)
    rig.ndbc.show(rig.buoys, later, ["46402"])
    assert cli.json(*terms)["repairs_due"] == {}
    assert "The repair of buoy 46402 is overdue" in prose(cli(*terms))


def test_the_config_sets_an_owners_rates(cli, tmp_path):
    config = tmp_path / "dartwatch.toml"
    config.write_text("[assessment.rates.NDBC]\nfailures_per_year = 0\nrepairs_per_year = 0")
    found = cli.json(*DOWN, "--config", config)
    ndbc = [b for rates in found["rates"] if rates["owner"] == "NDBC" for b in rates["buoys"]]
    assert {buoy for buoy in ndbc if p_down(found)[buoy]} == {"46402", "46403"} and len(ndbc) > 5


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("NDBC.failures_per_year = -1", "failures_per_year: must be from 0 to 365"),
        ("NDBC.repairs_per_year = nan", "repairs_per_year: must be from 0 to 365"),
        ("NDBC.repairs_per_year = 'often'", "'often' is not a number"),
        ("NDBC.failure_per_year = 1", "did you mean failures_per_year?"),
        ("NDBC.season = [1, 2]", "each of the 12 months"),
        (f"NDBC.season = {[0] * 12}", "not all 0"),
        ("NDBC = 0.7", "rates: should be a"),
        ("NBDC.failures_per_year = 1", "no buoy belongs to 'nbdc'"),
    ],
)
def test_bad_rates_are_refused(cli, tmp_path, entry, cause):
    (tmp_path / "c.toml").write_text(f"[assessment.rates]\n{entry}")
    assert cause in cli.refusal("config", "check", tmp_path / "c.toml")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--days 731", "from 1 to 730"),
        ("--days 0", "from 1 to 730"),
        ("--days 1.5", "whole number"),
        ("--days nan", "whole number"),
        ("--seed -1", "the seed must be"),
        ("--start 01/11/2025", "day or month first"),
        ("--repair 99999=2025-06-01", "99999"),
        ("--repair 46402", "write it like 46409=2025-07-01"),
        ("--repair 46402=soon", "'soon' is not a time"),
        ("--repair 46402=2025-04-30", "before the start, 2025-05-01"),
        ("--repair 46402=2025-06-01 --repair 46402=2025-06-02", "two repair dates"),
        ("--owner nobody", "no buoy belongs"),
    ],
)
def test_a_bad_question_is_refused(cli, arguments, cause):
    assert cause in cli.refusal(*DOWN, *arguments.split())


def test_there_is_no_outlook_while_blind(cli):
    with Ndbc() as ndbc:
        assert "blind" in cli.refusal(*SMALL, "--ndbc-url", ndbc.url)


def test_an_unknown_buoy_is_not_taken_to_work(aleutians):
    def outlook(*down, **unknown):
        return dartwatch.outlook(aleutians, down, start="2025-11-01", **unknown)

    answers = outlook(), outlook(unknown=["46402"]), outlook("46402")
    up, unknown, down = (p_down(answer.data)["46402"] for answer in answers)
    assert up + 0.1 < unknown < down - 0.1
    assert "The state of buoy 46402 is unknown" in answers[1]._repr_html_()


def test_an_owner_gets_only_its_own_buoys_ranked(cli):
    terms = "outlook", "--snapshot", "example", "--country", "chile"
    assert "SHOA" in prose(cli(*terms))
    text = prose(cli(*terms, "--owner", "ndbc"))
    assert "Only the buoys of NDBC are ranked" in text and "SHOA" not in text


def test_a_coast_that_is_mostly_a_gap_is_not_passed_off_as_safe(cli, world):
    gap = next(site for site in dartwatch.assess(world).sites if site.mostly_gap)
    text = prose(cli("outlook", "--down", "46402", "--site", gap.site))
    assert "mostly a gap now. Even with every buoy working" in text
