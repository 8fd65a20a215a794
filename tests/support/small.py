"""A small cut of `world`, which has its rule for colours and is quick to poll."""

from functools import cache, partial

from dartwatch import load_table
from dartwatch.table.netcdf import save_table

BUOYS = "21413 21414 21415 21416 46402 46403 46407 46408 46409 46410 46413 46414 56001 56003"
NO_DIGEST = {"alerts": {"digest": "off"}}


@cache
def small_world(*sites):
    return load_table("world").select(site=sites, buoy=BUOYS.split())


def use_small_world(rig, *sites):
    """Make it the rig's table. Without 56001, Cilacap is red."""
    save_table(small_world(*sites or ["cilacap"]), path := rig.folder / "small.nc")
    rig.configure = partial(rig.configure, table=str(path))
