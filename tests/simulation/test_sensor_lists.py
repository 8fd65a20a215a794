"""Lists of tide gauges under the headings of their publishers. The rows are made up."""

import pytest

from dartwatch import DartwatchError
from dartwatch.simulation.recipe import SensorList, load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sensors import read_sensors
from dartwatch.table.model import Sensor
from tests.support.toy import extend

QUAY = Sensor("7", "West Quay", "gauge", 181.25, -5.5)
LISTS = {
    "NOAA CO-OPS": ("Station ID,Station Name,Latitude,Longitude\n7,West Quay,-5.5,-178.75", {}),
    "PSMSL": (
        "Station Name\tID\tLat.\tLon.\tGLOSS ID\tStation\nWest Quay\t7\t-5.5\t-178.75\t9\t1",
        {},
    ),
    "GESLA": (
        "FILE NAME,SITE NAME,SITE CODE,LATITUDE,LONGITUDE,GAUGE TYPE\r"
        "quay-7,West Quay,7,  -5.5000, -178.7500,Coastal\r",
        {},
    ),
    "ERDDAP": (
        "platform_code,platform_name,latitude,longitude\n"
        ",,degrees_north,degrees_east\n7,West Quay,-5.5,181.25\n7,West Quay,-5.5,181.25",
        {},
    ),
    "units in the headings": (
        ",PLATFORM_NAME,PLATFORM_CODE,latitude (degrees_north),Longitude [°E]\n"
        "0,West Quay,7,-5.5,181.25",
        {},
    ),
    "IOC, with a row for each sensor": (
        "Code,Location,type,Lat,Lon,code,sensor,lat,lon\n"
        "7,West Quay,SF,-5.5,-178.75,,rad,-5.5,-178.8\n"
        "7,West Quay,SF,-5.5,-178.75,7,prs,-5.5,-178.8",
        {"kind": "gauge", "id_column": "Code", "lon_column": "Lon", "lat_column": "Lat"},
    ),
    "a spreadsheet": ("id,name,lat,lon\n7,West Quay,-5.5E+00,1.8125E+02\nTotal,,-5.5,181.25", {}),
    "UHSLC": (
        "UH#,GLOSS#,Location,Latitude,Longitude\n7,9,West Quay,-5.5,181.25",
        {"id_column": "UH#"},
    ),
    "JMA": (
        "番号,地点記号,掲載地点名,緯度,経度\n1,7,West Quay,5°30'S,178°45'W",
        {
            "id_column": "地点記号",
            "name_column": "掲載地点名",
            "lat_column": "緯度",
            "lon_column": "経度",
        },
    ),
}


def read(folder, text, **keys):
    (path := folder / "list.csv").write_text(text)
    return read_sensors(path, SensorList(path=path, **keys))


@pytest.mark.parametrize("publisher", LISTS)
def test_a_publishers_list_gives_its_gauge(tmp_path, publisher):
    text, keys = LISTS[publisher]
    assert read(tmp_path, text, **keys) == [QUAY]


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (LISTS["UHSLC"][0], {}, 'column id; .* id_column = "HEADING"'),
        (LISTS["UHSLC"][0], {"id_column": "UH#", "name_column": "Port"}, "with the column Port"),
        ("id,lat,Longitude (W)\n7,5,178", {}, "lon_column"),
        ("Station Name,Site Name,id,lat,lon\na,b,7,5,178", {}, "both name; .* name_column"),
        ("id,PT_NAME,lat,lon\n7,a,5,178", {}, "which column has the names; .* name_column"),
        ("id,type,lat,lon\n7,SF,5,178", {}, 'set kind = "gauge"'),
    ],
)
def test_a_refusal_names_the_key_that_helps(tmp_path, text, keys, cause):
    with pytest.raises(DartwatchError, match=cause):
        read(tmp_path, text, **keys)


def test_a_recipe_passes_its_keys_on_to_one_that_extends_it(toy, tmp_path):
    (tmp_path / "list.csv").write_text(LISTS["UHSLC"][0])
    extend(toy, tmp_path, 'sensors = [{ path = "list.csv", id_column = "UH#", kind = "Cable" }]')
    (tmp_path / "child.toml").write_text('extends = "mine.toml"')
    (sensor,) = ResolvedRecipe(load_recipe(tmp_path / "child.toml"), Runner()).sensors
    assert (sensor.id, sensor.kind) == ("7", "cable")
