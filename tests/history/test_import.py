"""Filling in the past from saved files."""

import gzip
import json
import random
import shutil
import sqlite3
from bisect import bisect_right
from contextlib import closing
from datetime import UTC, datetime

import pytest

from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.settings import Settings
from dartwatch.assessment.verdict import Verdict
from dartwatch.cli import common
from dartwatch.history.colours import colour_spans
from dartwatch.history.news import turns
from dartwatch.history.spans import Span, watch_key
from tests.history.conftest import APRIL, DAY, HOUR
from tests.support.ndbc import HEADER, station_list

Q2 = "--quarter", "2025Q2"
BROKEN_56001 = datetime(2022, 4, 23, 10, tzinfo=UTC)  # its third jump of over 5 m


def rows(first, last, silent=(), height="4000.000"):
    """Hourly rows between two days that are counted from the first of April, the oldest first."""
    return [
        f"{APRIL + hour * HOUR:%Y %m %d %H %M %S} 1 {height}\n"
        for hour in range(first * 24, last * 24 + 1)
        if not any(start * 24 < hour < end * 24 for start, end in silent)
    ]


def save(service, name, lines):
    path = service.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    if name.endswith(".gz"):
        path.write_bytes(gzip.compress("".join([HEADER, *lines]).encode()))
    else:
        path.write_text("".join([HEADER, *reversed(lines)]))
    return path.parent


def dump(service):
    with closing(sqlite3.connect(service.store.path)) as db:
        return list(db.iterdump())


def days(row, *states):
    return [row[f"days_{state}"] for state in states]


def counted_availability(path, saved_at):
    """The share of quarter hours at which the file has a reading of the last 30 hours."""
    fields = [line.split() for line in path.read_text().splitlines() if line[0] != "#"]
    good = (row for row in fields if row[7] not in ("MM", "9999.000"))
    times = sorted(datetime(*map(int, row[:6]), tzinfo=UTC).timestamp() for row in good)
    ticks = range(int(times[0]) + 450, int(saved_at.timestamp()), 900)
    sound = (t for t in ticks if path.stem != "56001" or t < BROKEN_56001.timestamp())
    return sum(t - times[bisect_right(times, t) - 1] <= 30 * 3600 for t in sound) / len(ticks)


@pytest.mark.slow
@pytest.mark.parametrize(
    "day",
    [
        "2022-02-20",
        *(pytest.param(f"2022-05-0{day}", marks=pytest.mark.slow) for day in (1, 3, 5)),
    ],
)
def test_a_real_capture_gives_the_availability_that_its_files_count(service, shared, day):
    capture = shared / "ndbc/captures" / day
    created = json.loads((capture / "ndbcmapstations.json").read_text())["created"]
    saved_at = datetime.fromisoformat(created.replace("UTC", "Z"))
    service.configure("world")
    service.text("import", capture)
    summary = service.json("--summary", "--since", "2022-01-01", "--until", "2022-06-01")
    imported = {r["subject"]: r["availability"] for r in summary["rows"] if r["kind"] == "buoy"}
    counted = {p.stem: counted_availability(p, saved_at) for p in capture.glob("data/*/*.dart")}
    known = {buoy: share for buoy, share in imported.items() if share is not None}
    assert len(known) > 30 and min(known.values()) < 1
    assert known == pytest.approx({b: counted[b] for b in counted if b in imported}, abs=3e-4)
    assert summary["network"]["meets_goal"] is None  # the dead buoys have no files


def test_a_silence_is_judged_as_the_service_judges_it_and_marked(service):
    folder = save(service, "in/46402.dart", rows(0, 45, silent=[(10, 20), (30, 31)]))
    assert "No file here for 13 of 14 buoys" in service.prose("import", folder)
    row = service.rows(*Q2)["46402"]
    assert days(row, "down", "imported", "blind") == [10 - 30 / 24, 45, 46]
    assert row["days_late"] == pytest.approx((17 + 11) / 24)
    assert row["meets_goal"] is True
    assert service.rows(*Q2)["46403"]["availability"] is None
    assert all(event["imported"] for event in service.json()["events"])
    text = service.prose("--buoy", "46402")
    assert "down: no data since 2025-04-11 00:00 UTC (imported)" in text
    assert "Imported time can look better" in service.prose("--summary")


def test_colours_are_only_as_sure_as_the_files(service):
    folder = save(service, "in/46402.dart", rows(0, 20, silent=[(10, 20)]))
    service.text("import", folder)
    assert days(service.rows(*Q2)["hilo"], "red", "unknown", "green") == [8.75, 11.25, 0]
    for buoy in service.network.buoys:
        if buoy.id != "46402":
            more = save(service, f"more/{buoy.id}.dart", rows(0, 20))
    service.text("import", more)
    assert days(service.rows(*Q2)["hilo"], "red", "unknown", "green") == [8.75, 0, 11.25]


def test_what_was_observed_stands_whichever_came_first(service):
    service.run(10, 14, down=["46402"])
    service.run(15, 17, blind="frozen")
    observed = [line for line in dump(service) if "imported" not in line]
    service.text("import", save(service, "in/46402.dart", rows(0, 45)))
    assert [line for line in dump(service) if "imported" not in line] == observed
    service.run(30, 33, down=["46402"])
    assert days(service.rows(*Q2)["46402"], "down", "up", "imported") == [8, 37, 37]
    past = service.read(APRIL + 5 * DAY, APRIL + 50 * DAY)
    steps = [((turn.time - APRIL).days, turn.imported) for turn in turns(past, "46402")]
    assert steps == [(10, False), (15, True), (30, False), (33, True)]
    assert (past.coverage.observed, past.coverage.imported, past.coverage.unobserved) == (8, 32, 5)


@pytest.mark.slow
def test_imports_can_be_repeated_in_any_order(service):
    folders = [
        save(service, "a/46402t2024.txt.gz", rows(-120, -100)),
        save(service, "b/46402t2025.txt.gz", rows(5, 30)),
        save(service, "c/46402.dart", rows(10, 50, silent=[(12, 20), (40, 45)])),
    ]
    dumps = []
    for seed in range(3):
        service.store.path.unlink(missing_ok=True)
        for folder in random.Random(seed).sample(folders, 3):
            service.text("import", folder)
        dumps.append(dump(service))
    assert "imported before" in service.text("import", folders[0])
    assert all(earlier == dump(service) for earlier in dumps)
    # It died in December and came back in April, and the archive fills the file's first gap.
    outages = service.json("--summary", *Q2)["outages"]
    assert [(o["from"][:10], o["days"]) for o in outages] == [
        ("2024-12-23", 5),
        ("2025-05-12", 3.75),
    ]


def save_list(service, folder, day, silent=()):
    text = station_list(service.network.buoys, APRIL + day * DAY, silent)
    (folder / "activestations.xml").write_text(text)


def test_a_file_that_has_stopped_is_down_only_if_a_list_dates_it(service):
    folder = save(service, "in/46402.dart", rows(0, 10)[::-1])  # as a spreadsheet would sort it
    save(service, "in/46403.dart", rows(0, 20))
    save(service, "in/46408.dart", rows(-200, -190))
    save(service, "in/46409.dart", rows(0, 20, height="MM"))
    assert "The rows stop early in 46402.dart and 46408.dart" in service.prose("import", folder)
    found = service.rows(*Q2)
    assert [found[b]["days_down"] for b in ("46402", "46408", "46409")] == [0, 0, 18.75]
    save_list(service, folder, 21, silent=["46402", "46408"])
    service.text("import", folder)
    found = service.rows(*Q2)
    assert [found[b]["days_down"] for b in ("46402", "46403", "46408")] == [9.75, 0, 21]


@pytest.mark.parametrize("with_list", [False, True])
def test_healthy_files_that_were_saved_weeks_apart_show_no_outage(service, with_list):
    save(service, "in/46402.dart", rows(0, 45))
    folder = save(service, "in/46403.dart", rows(29, 74))
    if with_list:
        save_list(service, folder, 74)
    service.text("import", folder)
    assert days(service.rows(*Q2)["46402"], "up", "down", "blind") == [45, 0, 46]


def test_a_list_dates_only_the_latest_of_ndbcs_own_files(service):
    save(service, "in/46402.dart", rows(0, 10))
    folder = save(service, "in/46402 (1).dart", rows(60, 70))
    (folder / "46403.csv").write_text(
        "time,height\n" + "".join(f"{APRIL - n * HOUR:%Y-%m-%d %H:%M},4000\n" for n in range(99))
    )
    save_list(service, folder, 80, silent=["46402", "46403"])
    service.text("import", folder)
    assert [service.rows(*Q2)[buoy]["days_down"] for buoy in ("46402", "46403")] == [8.75, 0]


def test_an_archive_of_a_year_that_is_not_over_ends_with_its_rows(service, monkeypatch):
    monkeypatch.setattr(common, "now", lambda: APRIL + 91 * DAY)
    save(service, "in/46402t2025.txt.gz", rows(-90, 10))
    service.text("import", save(service, "in/46403.dart", rows(0, 45)))
    assert days(service.rows(*Q2)["46402"], "up", "down") == [10, 0]


@pytest.mark.slow
def test_an_imported_candidate_counts_only_while_it_reports(service):
    service.configure("world")
    for buoy in service.network.buoys:
        if buoy.belongs_to("NEMA"):
            silent = [(2, 30)] if buoy.id == "5401000" else []
            save(service, f"in/{buoy.id}.dart", rows(0, 30, silent))
    folder = save(service, "in/5501003.dart", rows(0, 30, silent=[(10, 30)]))
    service.text("import", folder)
    summary = service.json("--summary", "--since", "2025-04-01", "--until", "2025-05-01")
    found = {row["subject"]: row for row in summary["rows"]}
    assert days(found["5501003"], "down", "unknown", "imported") == [0, 0, 11.25]
    assert found["gisborne"]["days_red"] == 18.75 and found["5401000"]["days_down"] == 26.75
    assert [outage["buoy"] for outage in summary["outages"]] == ["5401000"]
    (nema,) = (owner for owner in summary["owners"] if "NEMA" in owner["owner"])
    assert nema["share_known"] == 1


def test_a_buoy_whose_last_data_were_nonsense_does_not_come_back_by_falling_silent(service):
    wild = [row for n, row in enumerate(rows(10, 11, height="4090.000")) if n % 2]
    calm = [row for row in rows(0, 11) if row[:13] not in {other[:13] for other in wild}]
    folder = save(service, "in/46402.dart", sorted(calm + wild))
    save_list(service, folder, 20, silent=["46402"])
    service.text("import", folder)
    (outage,) = service.json("--summary", *Q2)["outages"]
    assert (outage["detail"], outage["to"]) == ("broken data", None)
    assert outage["days"] == 10 - 3 / 24  # from the third jump


def test_time_between_two_downloads_is_not_observed(service):
    save(service, "in/april/46402.dart", rows(0, 10))
    folder = save(service, "in/june/46402.dart", rows(70, 80)).parent
    service.text("import", folder)
    assert days(service.rows(*Q2)["46402"], "up", "down", "blind") == [20, 0, 71]


def test_unusable_files_are_named_and_the_rest_is_imported(service, cli):
    folder = save(service, "in/99999.dart", rows(0, 1))
    save(service, "in/46403t2019.txt.gz", rows(0, 1))
    save(service, "in/46408.dart", rows(40000, 40001))
    (folder / "46409.dart").write_text("<html>Not Found</html>")
    assert "no usable file" in service.refusal("import", folder)
    assert not service.store.path.exists()
    save(service, "in/46402.dart", rows(0, 1))
    text = " ".join(cli("history", "--config", service.config, "import", folder).out.split())
    assert "Imported 1 file of 1 buoy" in text and "99999.dart: not a buoy of the network" in text
    assert "not of the year" in text and "before now" in text and "46409.dart: a web page" in text


def test_an_import_sends_nothing_and_leaves_the_service_as_it_was(rig, cli):
    rig.start()
    folder = save(rig, "in/46402.dart", rows(30, 70, silent=[(50, 70)]))
    asked, sent = len(rig.ndbc.requests), len(rig.hooks.requests)
    cli("history", "import", folder, "--config", rig.config)
    assert (len(rig.ndbc.requests), len(rig.hooks.requests)) == (asked, sent)
    assert not rig.step()


def imported_case(cli, shared, tmp_path, case, quarter):
    """The summary's rows after importing one of the real-world cases."""
    config = shutil.copy(shared / "cases" / case / "dartwatch.toml", tmp_path)
    text = cli("history", "import", shared / "cases" / case / "saved", "--config", config).out
    assert "Skipped" not in text
    summary = cli.json("history", "--summary", "--quarter", quarter, "--config", config)
    return {row["subject"]: row for row in summary["rows"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "quarter", "expected"),  # each buoy's availability, and the days that are known
    [
        ("range-query-import", "2025Q1", {"46402": (1, 51), "46408": (0.22, 90)}),
        ("renamed-year-file", "2015Q1", {"46402": (0.67, 90), "46403": (1, 90)}),
        ("monthly-archive-name", "2025Q1", {"46402": (1, 89.75)}),
        ("geonet-download", "2025Q1", {"5501005": (1, 18.75)}),
        ("other-services-columns", "2025Q1", {"46403": (1, 6.75)}),
    ],
)
def test_files_that_people_have_saved(cli, shared, tmp_path, case, quarter, expected):
    found = imported_case(cli, shared, tmp_path, case, quarter)
    for buoy, figures in expected.items():
        row = found[buoy]
        assert (row["availability"], row["days_imported"]) == pytest.approx(figures, abs=0.01)


def write(service, name, text):
    (service.folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
    (service.folder / "in" / name).write_text(text)
    return service.folder / "in"


def query(buoy, first, last, lines):
    """A reply to NDBC's date-range query, for these days."""
    days = {"start": APRIL + first * DAY, "end": APRIL + last * DAY}
    asked = (
        f"{end}{part} {getattr(day, part):02}\n"
        for end, day in days.items()
        for part in ("year", "month", "day")
    )
    return "".join([f"station {buoy}\n", *asked, "\n", HEADER, *reversed(lines)])


def test_a_reply_to_a_query_covers_the_days_that_were_asked_for(service):
    write(service, "dart_data.php", query(46402, 0, 9, rows(0, 10)))
    write(service, "46409.txt", query(46403, 0, 29, rows(0, 10)).replace(" ", "\t"))
    write(service, "reply (2).txt", query(46408, 0, 19, []))
    folder = write(service, "late.txt", query(46410, 0, 59, rows(20, 60)))
    service.text("import", folder)
    found = service.rows(*Q2)
    assert [days(found[b], "imported", "down") for b in ("46402", "46403", "46408", "46410")] == [
        [10, 0],
        [30, 18.75],
        [18.75, 18.75],
        [58.75, 18.75],
    ]
    assert found["46409"]["availability"] is None  # the content counts, not the name


def test_queries_that_ran_ahead_of_their_own_day_show_no_outage(service):
    for buoy, saved in ((46402, 10), (46403, 39)):
        folder = write(service, f"{buoy}.txt", query(buoy, 0, 80, rows(0, saved)))
    service.text("import", folder)
    assert days(service.rows(*Q2)["46402"], "imported", "down") == [10, 0]


@pytest.mark.parametrize(
    ("name", "first", "last", "days_down"),
    [
        ("46402.2025.dart", -90, -80, 20),
        ("46402/adak.txt", -90, -30, 20),
        ("46402 2025 (1).txt", -60, 0, 18.75),
        ("46402_jan_2025.txt", -90, -60, 0),
        ("46402-2025q1.txt", -90, 0, 0),
        ("46402.txt", -60, 0, 0),
        ("4640242025.txt", 0, 10, 8.75),
        ("4640232025.txt", -31, -20, 0),
    ],
)
def test_an_archive_covers_its_whole_period(service, name, first, last, days_down):
    write(service, name, "".join([HEADER, *rows(first, last)]))
    folder = write(service, "46403t2025.txt", "".join([HEADER, *rows(0, 20)]))
    text = service.prose("import", folder)
    assert service.rows(*Q2)["46402"]["days_down"] == days_down
    assert ("The rows stop early" in text) == (days_down == 0 and name != "4640232025.txt")


def test_the_user_can_name_the_buoy_the_columns_and_the_period(service):
    lines = (f"{APRIL + n * HOUR:%Y-%m-%d %H:%M},4000.1,7\n" for n in range(48, 241))
    file = write(service, "export.csv", "".join(["Fecha,Altura,height\n", *lines])) / "export.csv"
    complaint = service.refusal("import", file)
    assert "no header row with the column time" in complaint and "--time-column" in complaint
    columns = "--time-column", "fecha", "--height-column", "ALTURA"
    assert "holds a buoy's ID" in service.refusal("import", file, *columns)
    assert "one buoy" in service.refusal("import", file, *columns, "--buoy", "")
    assert "in the past" in service.refusal("import", file, "--until", "2199-01-01")
    period = "--since", "2025-04-01", "--until", "2025-04-21"
    service.text("import", file, *columns, *period, "--buoy", "46402")
    assert days(service.rows(*Q2)["46402"], "up", "down") == pytest.approx([8 + 13 / 24, 9.5])


def test_a_csv_of_several_stations_gives_each_its_own_rows(service):
    lines = [
        f"urn:ioos:station:wmo:{buoy},{APRIL + n * HOUR:%Y-%m-%dT%H:%MZ},{depth}\n"
        for n in range(241)
        for buoy, depth in ((46402, 4000), (46403, 5000))
        if buoy == 46402 or not 24 < n < 120
    ]
    service.text("import", write(service, "all.csv", "".join(["station_id,time,depth\n", *lines])))
    found = service.rows(*Q2)
    assert [found[buoy]["days_down"] for buoy in ("46402", "46403")] == [0, 2.75]


def test_an_empty_reply_for_a_time_before_the_station_existed_is_no_outage(service):
    folder = write(service, "46402.txt", query(46402, -9000, -8900, []))
    assert "no usable file" in service.refusal("import", folder)


@pytest.mark.parametrize("colour_by", ["time", "ratio"])
def test_imported_colours_are_those_that_the_assessment_gives(world, colour_by):
    sites = ["hilo", "ofunato", "crescent-city", "gwadar", "padang"]
    network, chance = Network(world, Settings(colour_by=colour_by, sites=sites)), random.Random(1)
    states, each_day = dict.fromkeys(network.buoys, "up"), []
    for _ in range(30):
        changed = chance.sample(network.buoys, chance.choice([1, 3, 30]))
        states = states | {b: chance.choice(["up", "up", "down", "unknown"]) for b in changed}
        each_day.append(states)
    buoys = {
        buoy.id: [
            Span(APRIL + n * DAY, APRIL + (n + 1) * DAY, states[buoy])
            for n, states in enumerate(each_day)
            if states[buoy] != "unknown"
        ]
        for buoy in network.buoys
    }
    spans = colour_spans(network, buoys, lambda *_: "")
    for n, states in enumerate(each_day):
        down, unknown = ([b.id for b in states if states[b] == s] for s in ("down", "unknown"))
        verdict = Verdict(Outage(network, frozenset(down), frozenset(unknown)))
        truth = {("site", site.site): site.status for site in verdict.sites}
        truth |= {watch_key(scope): verdict.outage.status_of(scope) for scope in network.watches}
        for key, colour in truth.items():
            assert [s.state for s in spans[key] if s.start <= APRIL + n * DAY < s.end] == [colour]
