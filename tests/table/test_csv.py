import re
from dataclasses import replace

import pytest

from dartwatch import DartwatchError, assess, load_table
from dartwatch.table.csvform import import_csv
from dartwatch.table.netcdf import save_table

CLEAN = """source,buoy,site,rmse_m,lead_min
ac026b,46402,hilo,0.0005,250.5
ac026b,46403,hilo,0.0015,240.0
ac027b,46402,hilo,0.0021,100.0
ac027b,46403,hilo,0.0007,245.0
"""


def imported(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return import_csv(tmp_path / "t.csv", "t")


@pytest.mark.slow
def test_world_comes_back_from_csv_with_every_ratio(cli, world, tmp_path):
    world = world.select(site=[site.id for site in world.sites[::5]])
    save_table(world, tmp_path / "part.nc")
    exported = cli("table", "export", tmp_path / "part.nc")
    assert "leaves out the cabled sensors" in exported.err
    arrays = {name: array for name, array in world.arrays.items() if name != "sensor_arrival"}
    world = replace(world, sensors=(), arrays=arrays)
    (tmp_path / "w.csv").write_text(exported.out)
    cli("table", "import", tmp_path / "w.csv", "--out", tmp_path / "w.nc")
    back, members = load_table(tmp_path / "w.nc"), [b.id for b in world.buoys if not b.candidate]
    for down in (members[::2], members[1::2], members[::7]):
        ours, theirs = assess(world, down), assess(back, down)
        facts = [
            {w.key: (w.ratio, w.band, w.main, w.near, w.delay_min) for w in assessment.watches}
            for assessment in (ours, theirs)
        ]
        assert facts[0] == facts[1] and len(facts[0]) > 150
        assert theirs.mean_ratio == pytest.approx(ours.mean_ratio)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", ";").replace(".", ","), "cp1252"),
        (CLEAN.upper().replace("RMSE_M", "RMSE (m)"), "utf-8"),
        ("Forecast errors, 2024,,,\n,,,,\n" + CLEAN.replace("\n", "\n\n") + ",,,,\n", "utf-8"),
        (CLEAN.replace("ac026b", "acszb26", 1).replace("ac027b", "ac27b"), "utf-8"),
        (CLEAN.replace("46402", "46402.0").replace(",", " , "), "utf-8"),
        (re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN.replace("0.0005", "5.00E-04")), "utf-8"),
    ],
)
def test_a_sheet_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert imported(tmp_path, text, encoding).fingerprint == imported(tmp_path, CLEAN).fingerprint


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("acszb26,46402,Hilo,0.1,1", "row 6: .* row 2 again"),
        ("ac028b,46402,hilo,-0.1,1", "row 6: rmse_m '-0.1' is negative"),
        ("ac028b,46402,hilo,0,1", "row 6: .* is zero"),
        ("ac028b,46402,hilo,big,1", "row 6: rmse_m 'big' is not a number"),
        ("ac028b,46402,hilo,inf,1", "row 6: .* not a number"),
        ("ac028b,46402,hilo,,1", "row 6: .* is missing"),
        ("ac028b,,hilo,0.1,1", "row 6: buoy"),
        ("ac028b,46402,hilo,0,1,1", "row 6: more cells"),
    ],
)
def test_a_bad_row_is_refused_by_its_number(tmp_path, row, cause):
    with pytest.raises(DartwatchError, match=cause):
        imported(tmp_path, f"{CLEAN}{row}\n")


@pytest.mark.slow
def test_four_columns_are_enough_and_the_rest_say_what_they_lack(cli, tmp_path):
    (tmp_path / "t.csv").write_text(re.sub(",[^,]+$", "", CLEAN, flags=re.MULTILINE))
    cli("table", "import", tmp_path / "t.csv", "--out", tmp_path / "t.nc")
    table = "--table", tmp_path / "t.nc"
    found = cli.json("check", *table, "--down", "46402")
    assert (found["watches"][0]["ratio"], found["mean_ratio"]) == (3, None)
    for form in ("text", "html"):
        assert "no repair order" in cli("check", *table, "--down", "46402", "--format", form).out
        assert "would cost Hilo" in cli("study", *table, "--format", form).out
        assert "no mean ratios" in cli("plan", *table, "--retire", "46402", "--format", form).out
    assert "no recipe" in cli.refusal("plan", *table, "--add-at", "200,50")


TIMED = """source,buoy,site,rmse_m,rate,buoy_arrival_min,site_arrival_min
ac026b,46402,hilo,0.0005,60,20,270.5
ac026b,46403,hilo,0.0015,,30.5,
ac027b,46402,hilo,0.0021,2.5,170,270
ac027b,46403,hilo,0.0007,2.5,25,270
"""


def test_arrival_times_give_lead_times_and_delays_and_a_rate_need_stand_only_once(tmp_path):
    table = imported(tmp_path, TIMED)
    assert table.arrays["rate"].tolist() == [60, 2.5]
    assert table.lead_min().tolist() == imported(tmp_path, CLEAN).lead_min().tolist()
    (watch,) = assess(table, ["46402"]).watches
    assert (watch.ratio, watch.delay_min) == pytest.approx((3, 10.5))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",60,", ",,", "row 2: rate '' is missing for this source"),
        (",60,", ",0,", "row 2: rate '0' is zero"),
        (",60,", ",-1,", "row 2: rate '-1' is negative"),
        ("2.5,25", "3,25", "row 5: rate '3' differs from an earlier row"),
        (",30.5,", ",,", "row 3: buoy_arrival_min '' is missing for this source and buoy"),
        ("25,270", "25,280", "row 5: site_arrival_min '280' differs"),
        ("buoy_arrival_min", "remark", "site_arrival_min needs the other arrival time"),
        ("rmse_m,rate", "rmse_m,lead_min", "row 3: lead_min '' is missing"),
    ],
)
def test_a_bad_rate_or_arrival_time_is_refused(tmp_path, old, new, cause):
    with pytest.raises(DartwatchError, match=cause):
        imported(tmp_path, TIMED.replace(old, new))


def test_a_lead_time_may_differ_from_the_arrival_times_only_by_rounding(tmp_path):
    text = "source,buoy,site,rmse_m,buoy_arrival_min,site_arrival_min,lead_min\ns,1,p,0.1,20,200,"
    assert imported(tmp_path, f"{text}181").lead_min().item() == 181
    with pytest.raises(DartwatchError, match="row 2: lead_min '190' is not site_arrival_min less"):
        imported(tmp_path, f"{text}190")


def test_a_column_with_another_heading_can_be_named(cli, tmp_path):
    (tmp_path / "own.csv").write_text(CLEAN.replace("buoy", "DART").replace("rmse_m", "Error"))
    command = "table", "import", tmp_path / "own.csv", "--out", tmp_path / "t.nc"
    assert "give --column buoy=HEADING" in cli.refusal(*command)
    assert "did you mean rmse_m?" in cli.refusal(*command, "--column", "rmse=Error")
    cli(*command, "--column", "buoy=dart", "--column", "rmse_m=Error")
    assert load_table(tmp_path / "t.nc").fingerprint == imported(tmp_path, CLEAN).fingerprint


def test_a_candidate_is_marked_with_any_usual_word(tmp_path):
    text = "source,buoy,site,rmse_m,candidate\ns,1,p,0.1,\ns,2,p,0.1,"
    assert [buoy.candidate for buoy in imported(tmp_path, f"{text}X").buoys] == [False, True]
    with pytest.raises(DartwatchError, match="row 3: candidate 'maybe' is neither true nor false"):
        imported(tmp_path, f"{text}maybe")


def test_a_table_without_zones_names_no_zone_beside_a_coast(cli, tmp_path):
    save_table(imported(tmp_path, CLEAN), tmp_path / "t.nc")
    check = "check", "--table", tmp_path / "t.nc", "--down", "46402", "--all-watches", "--format"
    for form in ("text", "html"):
        said = cli(*check, form).out
        assert "Hilo" in said and not re.search(r"All( sources)? →|All:", said)
