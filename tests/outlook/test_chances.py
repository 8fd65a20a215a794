"""The simulation against closed forms, and against every state of a small table."""

import math
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from itertools import compress, product

import numpy as np
import pytest

from dartwatch import Settings, assess
from dartwatch.assessment.network import Network
from dartwatch.assessment.result import make_report
from dartwatch.observation.model import all_up
from dartwatch.reliability.chain import SAMPLING_ERROR, Chain, usual_chances, usual_outages
from dartwatch.reliability.outlook import Outlook
from dartwatch.reliability.rates import SHIPPED, Rates, rates_of
from dartwatch.reliability.scenario import Scenario
from dartwatch.report.outlook.document import chance
from scripts.derive_outage_rates import GRID, derive, estimate, log_likelihood
from tests.planning.generated import generated_table

MAY, NOVEMBER = date(2025, 5, 1), date(2025, 11, 1)
CLOSE = 3 * SAMPLING_ERROR
RATES = {"even": (1.5, 4.0), "odd": (3.0, 2.0)}  # by owner: failures and repairs a year


def closed_form(failures, repairs, at_first, days):
    """The chance of being down, for constant rates."""
    usual = failures / (failures + repairs)
    return usual + (at_first - usual) * math.exp(-(failures + repairs) * days / 365.25)


def outlook_of(table, down=(), rates=RATES, **asked):
    own = {o: {"failures_per_year": f, "repairs_per_year": r} for o, (f, r) in rates.items()}
    network = Network(table, Settings(rates=own))
    seen = all_up(network.buoys, datetime(2025, 5, 1, tzinfo=UTC)).supposing(down)
    report = make_report(network, seen)
    return Outlook(report, Scenario.of(report, **asked))


@pytest.mark.parametrize("days", [1, 30, 400])
def test_each_buoy_follows_the_closed_form(days):
    outlook = outlook_of(generated_table(1, 6), ["b0", "b1"], days=days)
    exact = outlook.scenario.chain().chances_down(outlook.scenario.chances_at_first())[-1]
    for buoy, own in zip(outlook.buoys, exact, strict=True):
        rates = RATES[buoy.state.buoy.owner.lower()]
        expected = closed_form(*rates, buoy.state.id in ("b0", "b1"), days)
        assert own == pytest.approx(expected) and buoy.p_down == pytest.approx(expected, abs=CLOSE)


def test_a_season_follows_the_closed_form_month_by_month():
    rates, expected = Rates(2, 3, season=(0, 0, 0, 0, 4, 1, 7, 0, 0, 0, 0, 0)), 1
    for weight, days in ((4, 31), (1, 30), (7, 31), (0, 31)):
        expected = closed_form(2, 3 * weight, expected, days)
    chain = Chain.of([rates], MAY, 123)
    *_, last = chain.simulate(np.ones(1), np.random.default_rng(0))
    assert chain.chances_down(1)[-1, 0] == pytest.approx(expected)
    assert last.mean() == pytest.approx(expected, abs=CLOSE)


def enumerated(table, down, days, rates):
    """Each coast's four figures, by carrying the chance of every state from day to day."""
    ids, step = table.ids("buoy"), np.ones((1, 1))
    states = list(product([False, True], repeat=len(ids)))
    for buoy in ids:
        fails, stays = (closed_form(*rates[buoy], was, 1) for was in (0, 1))
        step = np.kron(step, [[1 - fails, fails], [1 - stays, stays]])
    colours = np.array([[s.status for s in assess(table, compress(ids, x)).sites] for x in states])
    red, now = colours == "red", np.array([x == tuple(b in down for b in ids) for x in states])
    never, days_red = now[:, None] * ~red, 0
    for _ in range(days):
        days_red += now @ (1.0 * red)
        now, never = now @ step, (step.T @ never) * ~red
    return np.array([now @ red, now @ (red | (colours == "yellow")), 1 - never.sum(0), days_red])


@pytest.mark.parametrize("seed", range(6))
def test_each_coast_and_each_buoys_part_agree_with_exact_enumeration(seed):
    table, down, days = generated_table(seed, 5), ["b1", "b2"][: seed % 3], 120
    rates = {buoy.id: RATES[buoy.owner.lower()] for buoy in table.buoys}
    outlook, exact = outlook_of(table, down, days=days), enumerated(table, down, days, rates)
    found = [[c.p_red, c.p_yellow_or_red, c.p_ever_red, c.days_red] for c in outlook.coasts]
    assert ((exact[0] > 0.1) & (exact[0] < 0.9)).any()
    assert np.abs((np.transpose(found) - exact) / [[1], [1], [1], [days]]).max() < CLOSE
    assert outlook.red_coasts[-1][0] == pytest.approx(sum(coast.p_red for coast in outlook.coasts))
    for buoy in outlook.buoys:
        own = buoy.state.id
        never_fails = {} if own in down else {own: (0, 1)}
        without = enumerated(table, set(down) - {own}, days, rates | never_fails)
        assert buoy.days_red == pytest.approx((exact - without)[3].sum(), rel=0.25, abs=4)


def test_a_known_date_holds_back_the_repair_and_then_makes_it():
    table, dated = generated_table(1, 4), {"b0": MAY + timedelta(30), "b1": MAY + timedelta(30)}
    chances = {
        days: [buoy.p_down for buoy in outlook_of(table, ["b0"], days=days, repairs=dated).buoys]
        for days in (29, 30, 90)
    }
    assert chances[29][0] == 1 and chances[30][:2] == [0, 0]
    assert chances[29][1] == pytest.approx(closed_form(*RATES["odd"], 0, 29), abs=CLOSE)
    assert chances[90][0] == pytest.approx(closed_form(*RATES["even"], 0, 60), abs=CLOSE)
    undated = [buoy.p_down for buoy in outlook_of(table, ["b0"]).buoys]
    assert undated[2:] == chances[90][2:]  # the other buoys had the very same luck


def test_with_no_ship_only_the_named_repairs_are_made():
    asked = {"no_repairs": True, "repairs": "b2=2025-05-01"}
    b0, b1, b2, _ = outlook_of(generated_table(1, 4), ["b0", "b2"], **asked).buoys
    assert b0.p_down == 1 and b1.p_down == pytest.approx(closed_form(3, 0, 0, 90), abs=CLOSE)
    assert b2.p_down == pytest.approx(closed_form(1.5, 0, 0, 89), abs=CLOSE)


def test_with_rates_of_zero_nothing_changes():
    outlook = outlook_of(generated_table(3, 4), ["b0", "b1", "b2"], dict.fromkeys(RATES, (0, 0)))
    red = [coast.site.status == "red" for coast in outlook.coasts]
    assert any(red) and [coast.days_red for coast in outlook.coasts] == [90 * r for r in red]


def test_an_unknown_buoy_starts_at_its_usual_odds():
    scenario = replace(outlook_of(generated_table(1, 4), ["b0"]).scenario, unknown={"b1"})
    assert scenario.chances_at_first() == pytest.approx([1, 3 / 5, 0, 0])


def test_usual_outages_have_the_long_run_share_of_the_whole_year():
    rates = [Rates(1, 3), Rates(1, 3, season=(0,) * 6 + (1,) + (0,) * 5), Rates(0, 0)]
    chances = usual_chances(rates, MAY)
    assert chances[:, 0] == pytest.approx(0.25) and chances[0] == pytest.approx(chances[-1])
    assert chances[60, 1] > 0.6 > 0.1 > chances[92, 1]  # before and after July's ship
    assert usual_outages(rates).mean(axis=0) == pytest.approx(chances.mean(axis=0), abs=CLOSE)


def test_an_alaskan_buoy_waits_out_the_winter(world):
    network = Network(world, Settings())
    rates = dict(zip((buoy.id for buoy in network.buoys), rates_of(network), strict=True))

    def back(buoy, start):
        return 1 - Chain.of([rates[buoy]], start, 90).chances_down(1)[-1, 0]

    assert back("46409", NOVEMBER) < 0.05 < back("52403", NOVEMBER) < 0.15
    assert back("46409", MAY) > 0.6 > back("52403", MAY) > 0.3
    assert back("56001", MAY) == pytest.approx(back("56001", NOVEMBER))


def test_an_owners_own_rates_replace_only_what_they_give(world):
    shipped = rates_of(network := Network(world, Settings()))
    own = rates_of(Network(world, Settings(rates={"ndbc": {"Failures per year": "0.1"}})))
    for buoy, was, now in zip(network.buoys, shipped, own, strict=True):
        assert now == (replace(was, failures_per_year=0.1) if buoy.owner == "NDBC" else was)


@pytest.mark.parametrize(
    ("share", "said"),
    [(0, "under 1%"), (0.034, "3%"), (0.12, "10%"), (0.48, "50%"), (0.93, "93%"), (1, "over 99%")],
)
def test_a_chance_is_rounded_to_what_the_draws_support(share, said):
    assert chance(share) == said


@pytest.mark.slow
def test_the_shipped_rates_are_those_of_the_script(shared):
    assert derive((shared / "outages").parent) == SHIPPED.read_text("utf-8")


def test_the_fit_finds_the_rates_of_simulated_buoys():
    season, (failures, repairs) = (1, 1, 1, 2, 5, 5, 5, 2, 1, 1, 1, 1), GRID[1650]
    chain = Chain.of([Rates(failures, repairs, season)], MAY, 600)
    states = list(chain.simulate(np.full(1, 0.3), np.random.default_rng(0)))
    days = {MAY + timedelta(n): dict(enumerate(states[n][:, 0])) for n in range(0, 601, 100)}
    found, _ = estimate(log_likelihood(days, set(range(len(states[0]))), season))
    assert found == pytest.approx([failures, repairs], rel=0.12)
