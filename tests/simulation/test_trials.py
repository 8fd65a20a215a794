import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from dartwatch.simulation.ambient import AmbientDraws
from dartwatch.simulation.inversion import crests, maxima, solve, subset_inverses
from dartwatch.simulation.metrics import scorer
from dartwatch.simulation.recipe import Trials
from dartwatch.simulation.trials import Draws, overlaps, rmse, run_trials
from tests.support.plain import plain_trials

SEEDS = st.integers(0, 2**32)


def wave_trains(rng, receivers, arrival):
    t = np.arange(600) - arrival - rng.uniform(0, 12, (receivers, 6, 1))
    period, height = rng.uniform(12, 30, (receivers, 6, 1)), rng.uniform(0.01, 0.03, t.shape[:2])
    waves = height[..., None] * np.sin(2 * np.pi * t / period) * np.exp(-t / 50) * (t > 0)
    return waves.astype(np.float32)


@given(SEEDS, st.integers(1, 15), st.sampled_from([1, 0.1, 1e-3, 0]))
def test_the_fast_fit_equals_nnls(seed, allowed, independence):
    rng = np.random.default_rng(seed)
    design = rng.normal(size=(40, 1)) + independence * rng.normal(size=(40, 4))
    design *= 10 ** rng.uniform(-4, 1, 4)
    data = design @ rng.normal(size=4) + rng.normal(size=40) * np.abs(design).mean()
    columns = [k for k in range(4) if allowed >> k & 1]
    expected, residual = nnls(design[:, columns], data)
    found = np.array(solve(subset_inverses(design.T @ design), design.T @ data, allowed))
    assert (found >= 0).all() and not np.delete(found, columns).any()
    assert np.linalg.norm(design @ found - data) == pytest.approx(residual, rel=1e-7)
    if independence:  # or else many answers fit equally well
        assert found[columns] == pytest.approx(expected, rel=1e-5, abs=1e-5 * expected.max())


@given(SEEDS)
def test_the_crests_hold_every_maximum(seed):
    rng = np.random.default_rng(seed)
    waves, slips = wave_trains(rng, 1, 50)[0, :4], rng.random((4, 50), np.float32)
    assert maxima(slips, crests(waves)) == pytest.approx((slips.T @ waves).max(axis=1), rel=1e-5)


@pytest.mark.parametrize("minutes", [1, 11, 21])
@pytest.mark.parametrize("protocol", ["1", "2", "4", "matched"])
def test_the_trials_equal_a_plain_loop_over_nnls(protocol, minutes):
    rng, trials = np.random.default_rng(2), Trials(protocol=protocol, minutes=minutes, draws=100)
    buoys, sites = wave_trains(rng, 2, 70), wave_trains(rng, 2, 280)
    found = run_trials(trials, [0.001] * 2, "xx002b", np.vstack([buoys, sites]), np.zeros(4))
    plain = plain_trials("xx002b", buoys, sites, trials, 0.001)
    assert found["rmse"] == pytest.approx(plain, rel=1e-3)


def test_the_other_two_metrics_follow_their_definitions():
    rng = np.random.default_rng(3)
    waves, (true, fitted) = wave_trains(rng, 1, 100)[0, :4], rng.random((2, 4, 5), np.float32)
    energy, correlation = [], []
    for a, b in zip(fitted.T @ waves, true.T @ waves, strict=True):
        energy.append(
            np.subtract(*(np.convolve(x**2, np.ones(240), "valid").max() for x in (a, b)))
        )
        a, b = a - a.mean(), b - b.mean()
        correlation.append(1 - np.correlate(a, b, "full").max() / np.sqrt((a @ a) * (b @ b)))
    assert scorer("energy", waves, true)(fitted) == pytest.approx(energy, rel=1e-3)
    assert scorer("correlation", waves, true)(fitted) == pytest.approx(correlation, abs=1e-5)


def test_the_papers_example_weights_are_overlaps():
    assert overlaps(np.array(0.2125), np.array(0.33)) == pytest.approx(
        [0.28, 1.04, 0.57, 2.11], abs=0.005
    )
    for slips in Draws("ac026b", Trials()).slips:
        assert slips.sum(axis=0) == pytest.approx(4)
        assert (slips[1] == 0).mean() == pytest.approx(0.5, abs=0.05)


def test_the_standard_error_is_the_spread_between_repeats():
    values, errors = rmse(np.random.default_rng(4).laplace(size=(500, 2000)))
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


@pytest.mark.parametrize("share", [0, 0.005])
def test_a_wave_that_never_arrives_or_is_under_a_millimetre_is_no_wave(share):
    rng = np.random.default_rng(5)
    buoys = wave_trains(rng, 2, 70) * np.float32([1, share])[:, None, None]
    waves = np.vstack([buoys, wave_trains(rng, 1, 280)])
    out = run_trials(Trials(draws=40), [0.001] * 2, "xx002b", waves, np.zeros(3))
    for name in ("rmse", "buoy_arrival", "buoy_height"):
        assert np.isnan(out[name]).ravel().tolist() == [False, True]


def test_modelled_noise_has_its_stated_level_in_the_tsunami_band():
    ambient_draws = AmbientDraws(np.random.SeedSequence(1), 2000)
    noise = ambient_draws.at(0.002) - ambient_draws.at(0.0)
    taper = np.hanning(noise.shape[1])
    power = np.abs(np.fft.rfft((noise - noise.mean(axis=1, keepdims=True)) * taper, 4096)) ** 2
    band = np.fft.rfftfreq(4096) >= 1 / 60
    level = np.sqrt(2 * power.mean(axis=0)[band].sum() / 4096 / (taper @ taper))
    assert level == pytest.approx(0.002, rel=0.2)
