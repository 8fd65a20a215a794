import shutil
from dataclasses import dataclass, replace

import netCDF4
import numpy as np
import pytest
import xarray

from dartwatch import DartwatchError, assess, load_table
from dartwatch.table import netcdf
from dartwatch.table.model import Buoy, Sensor
from dartwatch.table.netcdf import SHIPPED, save_table
from tests.support.needs import ROOT


def test_a_table_comes_back_as_it_was_saved(aleutians, tmp_path):
    save_table(aleutians, tmp_path / "copy.nc")
    copy = load_table(tmp_path / "copy.nc")
    for part in ("name", "sources", "buoys", "sites", "zones", "provenance", "fingerprint"):
        assert getattr(copy, part) == getattr(aleutians, part)


def test_xarray_opens_a_table(aleutians):
    with xarray.open_dataset(SHIPPED / "aleutians-2016.nc") as data:
        assert data.rmse.sel(source="ac002b", buoy="21413", site="hilo") == aleutians.rmse[0, 0, 0]
        assert data.rmse.units == "m"


def test_format_1_still_opens_whole():
    table = load_table(ROOT / "tests/stored/table-1.nc")
    assert [buoy.candidate for buoy in table.buoys] == [False, False, False, True]
    assert (table.sites[0].name, table.provenance.draws, len(table.arrays)) == ("Southport", 400, 8)
    assert table.fingerprint == "d81825128d6cf084"
    assert assess(table, [10002]).mean_ratio > 1


def test_format_2_still_opens_whole():
    table = load_table(ROOT / "tests/stored/table-2.nc")
    assert table.arrays["rate"].tolist() == [40, 2.5, 40, 40, 40]
    assert (table.sources[1].place, table.sites[0].country) == ("off Northport", "Utopia")
    assert (table.buoys[0].programme, table.buoys[1].noise_mm) == ("Trial", 2)
    assert table.fingerprint == "a17c3b0f2eec4fb5"
    assert assess(table, [10002]).watches[0].threat_share == pytest.approx(1)


def test_a_column_can_be_added_and_format_1_still_opens(monkeypatch, tmp_path):
    @dataclass(frozen=True)
    class DeepBuoy(Buoy):
        depth_m: float = 4000

    monkeypatch.setitem(netcdf._ROW_TYPES, "buoy", DeepBuoy)
    table = load_table(ROOT / "tests/stored/table-1.nc")
    assert table.fingerprint == "d81825128d6cf084"
    assert [buoy.depth_m for buoy in table.buoys] == [4000] * 4

    sounded = tuple(replace(buoy, depth_m=5100) for buoy in table.buoys)
    save_table(replace(table, buoys=sounded), tmp_path / "t.nc")
    assert load_table(tmp_path / "t.nc").buoys == sounded


def test_a_files_names_are_its_format_and_stay(tmp_path):
    save_table(with_sensors(load_table(ROOT / "tests/stored/table-2.nc")), tmp_path / "t.nc")
    columns = {
        "source": "zone lon lat place",
        "buoy": "name owner lon lat candidate noise_mm programme note",
        "site": "name lon lat country not_modelled",
        "zone": "name ocean",
        "sensor": "name kind lon lat country transmit_min",
    }
    variables = {f"{axis}_{name}" for axis in columns for name in columns[axis].split()}
    attributes = "title origin version recipe inputs protocol metric minutes draws seed scheme"
    with netCDF4.Dataset(tmp_path / "t.nc") as file:
        assert file.variables.keys() >= variables | columns.keys()
        assert set(file.ncattrs()) >= set(attributes.split())


def with_sensors(table):
    sensors = (
        Sensor("N.1", "Net 1", "cable", 179, 11, "Utopia"),
        Sensor("sout", "Southport", "gauge", 180, -13, "Utopia", 5),
    )
    arrivals = np.float32([[3, 90], [0, 80], [4, np.nan], [9, 85], [14, 95]])
    return replace(table, sensors=sensors, arrays={**table.arrays, "sensor_arrival": arrivals})


def test_sensors_and_notes_come_back_and_need_no_new_format(cli, tmp_path):
    old = load_table(ROOT / "tests/stored/table-2.nc")
    assert old.sensors == () and old.sensors_of("cable")[1].shape == (5, 0)
    sites = (replace(old.sites[0], not_modelled="A volcano."), *old.sites[1:])
    buoys = (replace(old.buoys[0], note="It watches a slope."), *old.buoys[1:])
    table = with_sensors(replace(old, sites=sites, buoys=buoys))
    save_table(table, tmp_path / "t.nc")
    copy = load_table(tmp_path / "t.nc")
    for part in ("sites", "buoys", "sensors", "fingerprint"):
        assert getattr(copy, part) == getattr(table, part)
    gauges, arrivals = copy.select(source=["tt003b"]).sensors_of("gauge")
    assert ([gauge.id for gauge in gauges], arrivals.tolist()) == (["sout"], [[80]])
    info = cli("table", "info", tmp_path / "t.nc")
    for words in ("1 cabled sensor, 1 tide gauge", "Southport: A volcano.", "a slope"):
        assert words in info.out


def test_the_fingerprint_follows_the_country_that_a_cable_counts_for():
    table = with_sensors(load_table(ROOT / "tests/stored/table-2.nc"))
    sites = tuple(replace(site, country="Erewhon") for site in table.sites)
    assert replace(table, sites=sites).fingerprint != table.fingerprint


def test_a_table_may_have_no_buoy(tmp_path):
    table = with_sensors(load_table(ROOT / "tests/stored/table-2.nc")).select(buoy=[])
    save_table(table, tmp_path / "t.nc")
    copy = load_table(tmp_path / "t.nc")
    assert (copy.buoys, copy.rmse.shape, copy.fingerprint) == ((), (5, 0, 2), table.fingerprint)


def with_rates(table, rates):
    return replace(table, arrays={**table.arrays, "rate": np.float32(rates)})


def test_a_table_of_format_1_is_saved_in_the_current_format(tmp_path):
    table = load_table(ROOT / "tests/stored/table-1.nc")
    save_table(table, tmp_path / "t.nc")
    with netCDF4.Dataset(tmp_path / "t.nc") as file:
        assert file.format_version == 2
    assert load_table(tmp_path / "t.nc").fingerprint == table.fingerprint


@pytest.mark.parametrize("rate", [0, -1, np.nan, np.inf])
def test_an_impossible_rate_is_refused(tmp_path, rate):
    table = with_rates(load_table(ROOT / "tests/stored/table-1.nc"), [1, 2, rate, 4, 5])
    save_table(table, tmp_path / "t.nc")
    with pytest.raises(DartwatchError, match="rate must be a number above zero"):
        load_table(tmp_path / "t.nc")


def test_a_newer_format_is_refused_by_name(tmp_path):
    path = shutil.copy(SHIPPED / "aleutians-2016.nc", tmp_path)
    with netCDF4.Dataset(path, "a") as file:
        file.format_version = 3
    with pytest.raises(DartwatchError, match="format 3 needs a newer dartwatch"):
        load_table(path)


@pytest.mark.parametrize("kept", [0, 0.1, 0.5, 0.99])
def test_a_table_that_is_cut_off_is_refused(cli, tmp_path, kept):
    data = (SHIPPED / "aleutians-2016.nc").read_bytes()
    (tmp_path / "t.nc").write_bytes(data[: int(kept * len(data))])
    assert "damaged" in cli.refusal("check", "--table", tmp_path / "t.nc", "--down", "46402")


def test_a_flipped_bit_among_the_numbers_is_noticed(tmp_path):
    data = np.fromfile(SHIPPED / "world.nc", np.uint8)
    assert len(data) < 15e6
    data[len(data) // 2] ^= 1
    data.tofile(tmp_path / "t.nc")
    with pytest.raises(DartwatchError, match="damaged"):
        load_table(tmp_path / "t.nc")
