import netCDF4
import numpy as np
import pytest

from dartwatch import DartwatchError, load_table
from dartwatch.simulation.bathymetry import read_grid
from dartwatch.simulation.recipe import Basin, Bathymetry
from tests.support.toy import elevation, extend, write_grid

LATS = np.arange(-20, 20.1, 0.5)


def height(lon, lat):
    return -3000 + 500 * np.sin(np.radians(5 * lon)) + 20 * lat


@pytest.mark.parametrize(("west", "east"), [(170, -170), (170, 190), (-10, 10), (350, 10)])
@pytest.mark.parametrize(
    ("lons", "lats", "form"),
    [
        (np.arange(0, 360.1, 0.5), LATS, {}),
        (np.arange(-180, 180.1, 0.5), LATS[::-1], {"names": ("x", "y", "Band1")}),
        (
            np.arange(-180, 180, 0.5),
            LATS,
            {"names": ("Longitude", "Latitude", "bed"), "transpose": True},
        ),
        (
            np.arange(-179.95, 180, 0.1),
            np.arange(-19.95, 20, 0.1),
            {"names": ("lon", "lat", "elevation")},
        ),
    ],
    ids=["0 to 360", "north first", "transposed", "finer, at cell centres"],
)
def test_every_layout_gives_the_same_sea(tmp_path, west, east, lons, lats, form):
    path = write_grid(tmp_path / "grid.nc", lons, lats, height=height, **form)
    basin = Basin(west=west, east=east, south=-10, north=10, hours=5)
    grid = read_grid(path, Bathymetry(path=path, resolution=0.5), basin)
    assert (grid.dlon, grid.dlat) == pytest.approx((0.5, 0.5))
    assert (grid.lons[0], grid.lons[-1] - west) == pytest.approx((west, 20), abs=0.3)
    assert grid.depth_m == pytest.approx(-height(grid.lons[None], grid.lats[:, None]), abs=0.1)


def write_old_gmt(path, node_offset, missing=0):
    inset = 0.25 * node_offset
    lons, lats = np.arange(-30 + inset, 30.1, 0.5), np.arange(20 - inset, -20.1, -0.5)
    values = height(lons[None], lats[:, None]).ravel()[missing:]
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("side", 2)
        file.createDimension("xysize", len(values))
        file.createVariable("x_range", "f8", "side")[:] = -30, 30
        file.createVariable("y_range", "f8", "side")[:] = -20, 20
        file.createVariable("dimension", "i4", "side")[:] = len(lons), len(lats)
        file.createVariable("z", "f4", "xysize")[:] = values
        file["z"].node_offset = node_offset
    return path


@pytest.mark.parametrize("node_offset", [0, 1])
def test_gmts_old_layout_is_read_at_nodes_or_at_cell_centres(tmp_path, node_offset):
    path = write_old_gmt(tmp_path / "old.grd", node_offset)
    basin = Basin(west=350, east=10, south=-5, north=15, hours=5)
    grid = read_grid(path, Bathymetry(path=path, resolution=0.5), basin)
    assert (grid.lons[0], grid.lats[0]) == (350 + 0.25 * node_offset, -5 + 0.25 * node_offset)
    assert grid.depth_m == pytest.approx(-height(grid.lons[None], grid.lats[:, None]), abs=0.1)
    with pytest.raises(DartwatchError, match="GMT's old layout"):
        read_grid(write_old_gmt(path, node_offset, missing=1), Bathymetry(path=path), basin)


LONS = np.arange(160, 200.1, 0.5)
BOX = Basin(west=165, east=195, south=-15, north=15, hours=5)


def saved(path, change=lambda heights: heights, step=0.5, names=("lon", "lat", "z"), **attributes):
    """The toy's sea floor, with its island, after a change to its numbers."""
    lons, lats = np.arange(160, 200.01, step), np.arange(-20, 20.01, step)
    write_grid(path, lons, lats, names, lambda lon, lat: change(elevation(lon, lat)))
    with netCDF4.Dataset(path, "a") as file:
        file[names[2]].setncatts(attributes)
    return path


def depths(path, **keys):
    return read_grid(path, Bathymetry(path=path, resolution=0.5, **keys), BOX).depth_m


@pytest.mark.parametrize("step", [0.1, 0.5], ids=["finer than the cells", "one sample a cell"])
@pytest.mark.parametrize("blank", [np.ma.masked, np.nan, -32768, 1e20])
def test_missing_samples_make_no_land(tmp_path, step, blank):
    def with_holes(heights):
        heights = np.ma.array(heights)
        heights[np.random.default_rng(1).random(heights.shape) < 0.02] = blank
        heights[:, 40] = blank  # a seam between two tiles
        return heights

    whole = depths(saved(tmp_path / "whole.nc", step=step))
    found = depths(saved(tmp_path / "holes.nc", with_holes, step))
    assert np.array_equal(found > 0, whole > 0)
    assert np.abs(found - whole).mean() < 1 and found == pytest.approx(whole, rel=0.2)


def test_a_complete_grid_gives_the_plain_mean_to_the_last_bit(tmp_path):
    with netCDF4.Dataset(path := saved(tmp_path / "grid.nc", step=0.1)) as file:
        means = file["z"][50:350, 50:350].data.reshape(60, 5, 60, 5).mean(axis=(1, 3))
    assert np.array_equal(depths(path), np.where(means > -20, 0, -means))


def test_a_large_gap_is_land_only_where_the_grid_leaves_its_land_blank(tmp_path):
    whole = depths(saved(tmp_path / "whole.nc"))
    sea_only = depths(saved(tmp_path / "sea.nc", lambda h: np.where(h > 0, np.nan, h)))
    assert np.array_equal(sea_only[whole > 0], whole[whole > 0])
    assert (sea_only == 0).sum() > 0.7 * (whole == 0).sum()

    def with_gap(heights):
        heights[40:45, 40:45] = np.nan
        return heights

    with pytest.raises(DartwatchError, match=r"a gap in the sea at 0.00°N 179.50°W"):
        depths(saved(tmp_path / "gap.nc", with_gap))


@pytest.mark.parametrize(
    ("sign", "attributes", "keys"),
    [
        (-1, {"standard_name": "sea_floor_depth_below_geoid"}, {}),
        (-1, {"positive": "Down"}, {}),
        (-1, {}, {"positive": "down"}),
        (1, {"standard_name": "sea_floor_depth_below_geoid", "positive": "up"}, {}),
        (1, {"positive": "down"}, {"positive": "up"}),
    ],
)
def test_depths_give_the_same_sea_as_heights(tmp_path, sign, attributes, keys):
    path = saved(tmp_path / "other.nc", lambda heights: sign * heights, **attributes)
    assert np.array_equal(depths(path, **keys), depths(saved(tmp_path / "plain.nc")))


def test_depths_that_do_not_say_so_are_refused_with_the_key(cli, toy, toy_table, tmp_path):
    saved(tmp_path / "depths.nc", np.negative, 0.25)
    text, out = "[bathymetry]\npath = 'depths.nc'\nresolution = 0.25\n", tmp_path / "t.nc"
    refusal = cli.refusal("table", "build", extend(toy, tmp_path, text), "--out", out)
    assert 'set bathymetry.positive to "down"' in refusal
    cli("table", "build", extend(toy, tmp_path, f"{text}positive = 'down'"), "--out", out)
    assert load_table(out).fingerprint == load_table(toy_table).fingerprint


def test_an_extra_dimension_must_have_one_layer(tmp_path):
    with netCDF4.Dataset(path := saved(tmp_path / "grid.nc"), "a") as file:
        file.createDimension("time", 1)
        file.createDimension("band", 2)
        file.createVariable("first", "f4", ("time", "lat", "lon"))[:] = file["z"][:][None]
        file.createVariable("last", "f4", ("lon", "lat", "time"))[:] = file["z"][:].T[..., None]
        file.createVariable("two", "f4", ("band", "lat", "lon"))
    for name in ("first", "last"):
        assert np.array_equal(depths(path, variable=name), depths(path))
    with pytest.raises(DartwatchError, match="two has 2 layers along band"):
        depths(path, variable="two")


def test_unusual_axes_can_be_named(tmp_path):
    path = saved(tmp_path / "tile.nc", names=("COLUMNS", "LINES", "DEPTH"))
    with pytest.raises(DartwatchError, match=r"set bathymetry.lon .* it has COLUMNS, LINES"):
        depths(path)
    named = depths(path, lon="COLUMNS", lat="lines")
    assert np.array_equal(named, depths(saved(tmp_path / "plain.nc")))


@pytest.mark.parametrize(("scale", "units"), [(1000, ""), (1, "km")])
def test_a_projected_grid_is_refused_as_that(tmp_path, scale, units):
    path = write_grid(tmp_path / "utm.nc", scale * LONS, scale * LATS, ("x", "y", "z"))
    with netCDF4.Dataset(path, "a") as file:
        file["x"].units = file["y"].units = units
    with pytest.raises(DartwatchError, match="projected grid"):
        depths(path)
