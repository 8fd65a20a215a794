import numpy as np
import pandas as pd
import pytest

from dartwatch import DartwatchError, load_table
from dartwatch.simulation.records import read_ambient
from tests.support.ndbc import HEADER, NOON, dart_file
from tests.support.toy import extend

TIMES = pd.date_range("2011-02-01", periods=900, freq="min")
HEIGHTS = (
    4000 + np.sin(np.arange(900) / 119) + np.random.default_rng(1).normal(0, 0.01, 900)
).round(3)


def saved(path, row="{0:%Y-%m-%dT%H:%M:%SZ},{1:.3f}", head="time_utc,height_m\n", heights=HEIGHTS):
    path.write_text(head + "".join(f"{row}\n".format(*r) for r in zip(TIMES, heights, strict=True)))
    return path


@pytest.mark.parametrize(
    ("row", "head"),
    [
        ("{0:%Y %m %d %H %M %S} 2 {1:.3f}", HEADER),
        ("{0:%Y/%m/%d %H:%M};{1:.3f}\r", "\ufeffStation 7\r\n\r\nTime;Height (m)\r\n"),
        ("{0:%d %b %Y %H:%M}\t{1:.3f}", "DATE\tDEPTH\n"),
    ],
)
def test_a_record_reads_the_same_however_it_was_saved(tmp_path, row, head):
    clean, other = (read_ambient(saved(tmp_path / "r", *form)) for form in ((), (row, head)))
    assert np.array_equal(clean.heights_m, other.heights_m) and len(other.starts) == 900 - 81


def test_windows_with_a_gap_or_a_spike_are_left_out(tmp_path):
    heights = HEIGHTS.copy()
    heights[300], heights[600] = 9999, 4015
    starts = set(read_ambient(saved(tmp_path / "r", heights=heights)).starts)
    assert starts == set(range(819)) - set(range(219, 301)) - set(range(519, 601))


def test_ambiguous_dates_and_coarse_records_are_refused(tmp_path):
    with pytest.raises(DartwatchError, match=r"row 2: .* year first"):
        read_ambient(saved(tmp_path / "r", "{0:%d/%m/%Y %H:%M},{1}"))
    (tmp_path / "r").write_text(dart_file(NOON))
    with pytest.raises(DartwatchError, match="15-minute data"):
        read_ambient(tmp_path / "r")


def test_a_noisy_record_worsens_its_buoy_and_its_surrogate_alone(cli, toy, toy_table, tmp_path):
    saved(tmp_path / "noisy.csv")
    recipe = extend(
        toy, tmp_path, 'buoys.10001.ambient = "noisy.csv"\nbuoys.10003.surrogate = 10001'
    )
    cli("table", "build", recipe, "--out", tmp_path / "t.nc")
    built = load_table(tmp_path / "t.nc")
    worse = np.median(built.rmse / load_table(toy_table).rmse, axis=(0, 2))
    assert worse[[1, 3]].tolist() == [1, 1] and (worse[[0, 2]] > 2).all()
    assert "noisy.csv" in built.provenance.inputs
    assert [buoy.noise_mm for buoy in built.buoys] == pytest.approx([10, 0.76, 10, 0.76], rel=0.05)
    assert " 0.76 mm" in cli("table", "info", tmp_path / "t.nc").out


@pytest.mark.slow
def test_the_tohoku_tsunami_is_no_part_of_the_real_backdrop(shared):
    starts = read_ambient(shared / "ambient/axial_15s.csv.gz").starts
    times = pd.Timestamp("2011-02-01") + pd.to_timedelta(starts, "min")
    assert len(starts) > 60 * 1440
    assert not ((times > "2011-03-11 14:00") & (times < "2011-03-11 22:00")).any()


@pytest.mark.parametrize(
    "head", ["timestamp_utc,height_m", "Date/Time (GMT),Water level (m)", "UTC,sea_level"]
)
def test_the_columns_are_known_by_their_usual_names(tmp_path, head):
    assert len(read_ambient(saved(tmp_path / "r", head=f"{head}\n")).starts) == 900 - 81


def test_a_column_with_the_documented_name_wins(tmp_path):
    path = saved(tmp_path / "r", "{0:%Y-%m-%d %H:%M},0,{1}", "time_utc,sea_level,height_m\n")
    assert read_ambient(path).noise_m == pytest.approx(0.01, rel=0.1)


@pytest.mark.parametrize(
    ("heights", "cause"),
    [
        (HEIGHTS + 0.3 * np.sin(np.arange(900) / 3), "by 2.. mm RMS, over the limit of 20 mm"),
        (HEIGHTS * 100, "give it in metres"),
        (np.full(900, 4000.0), "stuck sensor"),
    ],
)
def test_a_record_that_is_no_ambient_noise_is_refused(tmp_path, heights, cause):
    with pytest.raises(DartwatchError, match=cause):
        read_ambient(saved(tmp_path / "r", heights=heights))


@pytest.mark.parametrize(
    ("row", "head", "per_metre"),
    [
        (
            "{0:%Y-%m-%dT%H:%M:%SZ}\t{1:.4f}\t275.1",
            "// datetime [ISO8601], seafloor_pressure_abs_raw [dbar], temperature [K]\n",
            1025 * 9.807 / 1e4,
        ),
        ("{0:%Y-%m-%d %H:%M},{1:.1f}", "Time,Height (cm)\n", 100),
    ],
    ids=["NCEI", "centimetres"],
)
def test_the_unit_in_a_heading_counts(tmp_path, row, head, per_metre):
    clean = read_ambient(saved(tmp_path / "clean"))
    other = read_ambient(saved(tmp_path / "other", row, head, HEIGHTS * per_metre))
    assert other.heights_m == pytest.approx(clean.heights_m, abs=3e-4)


def test_a_recipe_can_name_the_columns_of_a_record(cli, toy, tmp_path):
    saved(tmp_path / "r.csv", head="fecha,altura\n")
    build = "table", "build", tmp_path / "mine.toml", "--out", tmp_path / "t.nc"
    extend(toy, tmp_path, 'buoys.10001.ambient = "r.csv"')
    assert "set time_column" in cli.refusal(*build)
    keys = 'path = "r.csv", time_column = "Fecha", height_column = "Altura"'
    extend(toy, tmp_path, f"buoys.10001.ambient = {{ {keys} }}")
    cli(*build)
    assert load_table(tmp_path / "t.nc").buoys[0].noise_mm == pytest.approx(10, rel=0.05)
