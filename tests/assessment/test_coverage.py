"""How soon each source is measured, against plain loops and the laws that it must obey."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dartwatch import DartwatchError, Settings
from dartwatch.assessment.coverage import WITHIN_MIN, coverage_of
from dartwatch.table.model import Sensor
from tests.planning.generated import generated_table

KINDS = "full", "now", "at_sea", "at_sea_or_gauge"
GAUGES = "G0", "G1", "G2"


def with_sensors(seed):
    """Five buoys, a cable and three gauges, each of which misses some waves."""
    table, random = generated_table(2 * seed + 1, 5), np.random.default_rng(seed)
    times = random.choice([5, 10, 11, 25, 60, 90, np.nan, np.nan], (len(table.sources), 9))
    sensors = [Sensor("c", "Cable", "cable", 0, 0)]
    sensors += [Sensor(g, g, "gauge", 0, 0, transmit_min=n + 1) for n, g in enumerate(GAUGES)]
    arrays = {"buoy_arrival": np.float32(times[:, :5]), "sensor_arrival": np.float32(times[:, 5:])}
    return replace(table, sensors=tuple(sensors), arrays={**table.arrays, **arrays})


def first(times, ids, counted):
    seen = [(t, i) for t, i in zip(times, ids, strict=True) if i in counted and not math.isnan(t)]
    return min(seen, default=(math.inf, None))


@pytest.mark.parametrize("seed", range(5))
def test_each_time_is_that_of_the_first_sensor(seed):
    table = with_sensors(seed)
    found = coverage_of(table, Settings(retire=["b4"]), ["b0", "b1"], {"g0", "g2", "other"})
    buoys, sensors = [b.id for b in table.buoys], [s.id for s in table.sensors]
    arrays = table.arrays["buoy_arrival"], table.arrays["sensor_arrival"]
    for source, at_buoys, at_sensors in zip(found.sources, *arrays, strict=True):
        assert (source.full_min, source.full_sensor) == first(at_buoys, buoys, buoys[:4])
        assert (source.now_min, source.sensor) == first(at_buoys, buoys, ["b2", "b3"])
        assert (source.cable_min, source.cable) == first(at_sensors, sensors, ["c"])
        assert (source.gauge_min, source.gauge) == first(at_sensors, sensors, ["G0", "G2"])
        assert source.transmit_min == {"G0": 1, "G2": 3, None: None}[source.gauge]
    assert found.silent_gauges == {"G1"}
    assert not coverage_of(table, Settings()).silent_gauges


def test_a_dormant_gauge_counts_only_when_a_feed_shows_it_alive():
    table = with_sensors(0)
    sensors = tuple(replace(sensor, dormant=sensor.id == "G1") for sensor in table.sensors)
    for live, counts in ((None, False), ({"g0", "g2"}, False), ({"g0", "g1", "g2"}, True)):
        found = coverage_of(replace(table, sensors=sensors), Settings(), (), live)
        assert ("G1" in {source.gauge for source in found.sources}) == counts
        assert found.silent_gauges == (set() if counts else {"G1"})


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.integers(0, 50), st.permutations([*GAUGES, "b0", "b1", "b2", "b3", "b4"]), st.integers(0, 7)
)
def test_losing_a_sensor_never_makes_a_time_shorter(seed, order, lost):
    table = with_sensors(seed)
    was, now = (
        coverage_of(table, Settings(), order[:n], {name.lower() for name in order[n:]})
        for n in (lost, lost + 1)
    )
    for before, after in zip(was.sources, now.sources, strict=True):
        for name in (*KINDS, "gauge", "lost"):
            assert getattr(after, f"{name}_min") >= getattr(before, f"{name}_min") >= 0
    for kind in KINDS:
        before, after = was.shares(kind), now.shares(kind)
        assert after.median_min >= before.median_min and after.mean_min >= before.mean_min
        for limit in WITHIN_MIN:
            assert after.sources[limit] <= before.sources[limit]
            assert after.threat[limit] <= before.threat[limit] + 1e-12


def test_threat_is_that_of_the_chosen_coasts():
    table = with_sensors(1)
    site = table.sites[1].id
    found = coverage_of(table, Settings(sites=[site]))
    threat = table.arrays["rate"] * table.arrays["site_height"][:, 1] ** 2
    soon = np.array([source.now_min <= 10 for source in found.sources])
    assert 0 < soon.mean() == found.shares().sources[10] < 1
    assert found.shares().threat[10] == pytest.approx(threat[soon].sum() / threat.sum())
    alone = Settings(site_weights={s.id: float(s.id == site) for s in table.sites})
    assert coverage_of(table, alone).shares() == found.shares()


def test_a_table_without_rates_has_no_shares_of_threat(aleutians):
    assert coverage_of(aleutians, Settings()).shares().threat is None


def test_a_table_without_arrivals_says_so():
    with pytest.raises(DartwatchError, match="no buoy_arrival_min"):
        coverage_of(generated_table(0, 3), Settings())


def test_the_full_world_network(world):
    found = coverage_of(world, Settings())
    shares = found.shares("full")
    assert [round(573 * shares.sources[limit]) for limit in (10, 30, 60)] == [35, 192, 363]
    assert shares.median_min == 48 and shares == found.shares("now")
    assert sum(len(part.sources) for part in found.by_zone().values()) == 573
    hilo = coverage_of(world, Settings(sites=["hilo"])).by_zone()
    assert "aleutians" in hilo and "makran" not in hilo
    with pytest.raises(DartwatchError, match="no wave from these zones"):
        coverage_of(world, Settings(sites=["hilo"], zones=["makran"]))
