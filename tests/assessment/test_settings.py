import math
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from dartwatch import DartwatchError, Settings, Status, assess
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import make_report
from dartwatch.assessment.rule import Rule
from dartwatch.observation.model import all_up


@pytest.mark.parametrize(
    ("ratio", "status"),
    [(1.99, "green"), (2, "yellow"), (4, "yellow"), (4.01, "red"), (math.inf, "red")],
)
def test_thresholds(aleutians, ratio, status):
    assert Status.of(Rule.of(aleutians, Settings()).ratio_colours(ratio)) == status


def test_a_band_that_crosses_a_threshold_is_marked(aleutians):
    def hilo(**settings):
        return assess(aleutians, [46402], settings=Settings(**settings)).watches[0]

    assert not hilo().near_threshold and hilo(red=hilo().ratio * 1.01).near_threshold


def test_a_shorter_warning_time_covers_near_coasts_and_waiting_for_data_covers_less(world):
    def gaps(**settings):
        chosen = {"sites": ["Cartagena"], "zones": ["muertos-trough"], "near_field": False}
        found = assess(world, settings=Settings(**chosen, **settings))
        return sum(len(gap.sources) for gap in found.standing_gaps)

    near = {"cartagena": timedelta(minutes=30)}
    assert gaps(site_warning_times=near) == gaps(warning_time=near["cartagena"])
    assert gaps(warning_time=timedelta(0)) <= gaps(site_warning_times=near)
    assert gaps(warning_time=timedelta(0)) < gaps(warning_time=timedelta(0), wait_for_data=True)
    with pytest.raises(DartwatchError, match="shorten the warning time"):
        gaps()


def test_a_retired_buoy_is_no_outage_and_an_included_one_can_be(aleutians, world):
    assert assess(aleutians, settings=Settings(retire=["46402"])).mean_ratio == 1
    with pytest.raises(DartwatchError, match="candidate"):
        assess(world, ["5501003"])
    assert assess(world, ["5501003"], settings=Settings(include=["5501003"])).mean_ratio > 1


def test_a_candidate_in_an_observation_joins_the_network_unless_it_is_retired(world):
    plain, included = (Network(world, Settings(include=ids)) for ids in ((), ("5501003",)))
    joined = make_report(plain, all_up(included.buoys, datetime.now(UTC))).network
    assert (joined.buoys, joined.settings) == (included.buoys, included.settings)
    assert joined.configured == plain.settings
    assert plain.including(["5501003", "46402"]) is joined and plain.including(["46402"]) is plain
    retired = Network(world, Settings(retire=["5501003"]))
    assert retired.including(["5501003"]) is retired


@pytest.mark.slow
def test_an_owner_narrows_the_repair_order_alone(world):
    down = ["46402", "32401", "32402"]
    narrowed = assess(world, down, owner="shoa")
    assert {repair.buoy for repair in narrowed.repairs} == {"32401", "32402"}
    assert narrowed.watches == assess(world, down).watches


def test_world_holds_the_2025_list_and_is_precise(world, shared):
    rows = [line.split("\t") for line in (shared / "ndbc/stations.tsv").read_text().splitlines()]
    listed = {row[0] for row in rows if row[7] == "2025-06-13"}
    later = {"23220", "3202520", "3202521"}
    assert {buoy.id for buoy in world.buoys} == listed | later and len(world.sites) >= 30
    assert np.nanmax(world.rmse / world.arrays["seismic_rmse"][:, None]) < 1000
    assert np.nanmedian(world.arrays["rmse_se"] / world.rmse) <= 0.025
