"""The simulator against closed forms, the solver and an independent solution."""

import csv
import json
import math
from pathlib import Path

import pytest
from msgspec.structs import replace

from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import (
    ExponentialTime,
    FixedTime,
    GammaTime,
    LognormalTime,
    UniformTime,
)
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import bundled_names, load_bundled
from salesdesk.quoting.on_time_map import keep_map
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.on_time_fit import fit_table
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.runs import Rule, compare, constant_lead_time, difference, simulate
from salesdesk.support.folders import RESOURCES
from tests.shops import solved
from tests.simulation.delivered import gaps_by_band, gaps_by_class

REFERENCE = Path(__file__).parents[1] / "reference"
INDEPENDENT = list(csv.DictReader((RESOURCES / "study.csv").read_text().splitlines()))
ROUTED = json.loads((REFERENCE / "routed_study.json").read_text())
CASES = sorted({row["scenario"] for row in INDEPENDENT})


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_long_runs_match_the_independent_solution(case):
    rows = [row for row in INDEPENDENT if row["scenario"] == case]
    shop, rules = load_bundled(case), [row["rule"] for row in rows]
    outcomes = compare(shop, rules[:2], days=100_000, runs=20)
    outcomes += compare(shop, rules[2:], days=100_000, runs=4)
    for row, outcome in zip(rows, outcomes, strict=True):
        within = 0.015 if row["rule"] in ("h2", "h1") else 0.03
        assert outcome.profit_over(2000).mean == pytest.approx(float(row["profit"]), rel=within)
        assert outcome.utilization == pytest.approx(float(row["utilization"]), abs=0.015)
        assert outcome.tardiness == pytest.approx(float(row["tardiness"]), rel=0.04)


@pytest.mark.parametrize("name", ["case1", "sizes", "gamma", "uniform"])
def test_fcfs_earns_what_the_solver_says(name):
    profit = simulate(load_bundled(name), "fcfs", days=20_000, runs=10).profit_over(1)
    assert profit.half_width < 0.01 * profit.mean
    assert profit.mean == pytest.approx(solved(name).profit_per_day, abs=1.5 * profit.half_width)


def sure_shop(job, rate, sizes=((1.0, 1.0),)):
    customer_class = CustomerClass("all", rate, 1.0, 1.0, LinearCurve(5, 6), sizes)
    return Scenario(processing=job, classes=(customer_class,))


def test_a_constant_quote_gives_the_mm1_values():
    # Half of the customers take 5.5 days, and the time in an M/M/1 shop is exponential.
    shop = sure_shop(ExponentialTime(1.0), 1.2)
    outcome = simulate(shop, constant_lead_time(5.5), days=400_000)
    late = math.exp(-0.4 * 5.5)
    assert outcome.win_rate == pytest.approx(0.5, abs=0.002)
    assert outcome.utilization == pytest.approx(0.6, abs=0.003)
    assert outcome.on_time == pytest.approx(1 - late, abs=0.003)
    assert outcome.tardiness == pytest.approx(late / 0.4, rel=0.03)
    assert outcome.profit_over(1).mean == pytest.approx(0.6 * (1 - late / 0.4), rel=0.01)


@pytest.mark.parametrize("sizes", [((1.0, 1.0),), ((0.5, 0.75), (2.5, 0.25))])
@pytest.mark.parametrize(
    "job", [FixedTime(1.0), GammaTime(1.0, 0.5), UniformTime(0.2, 1.8), LognormalTime(1.0, 0.8)]
)
def test_a_constant_quote_gives_the_pollaczek_khinchine_time(job, sizes):
    # Quoted no time at all, an order is late by its whole time in the shop.
    outcome = simulate(sure_shop(job, 0.6, sizes), constant_lead_time(0), days=100_000)
    square = sum(share * (size**2 + size * job.cv**2) for size, share in sizes)
    assert outcome.tardiness == pytest.approx(1 + 0.6 * square / (2 * 0.4), rel=0.015)


@pytest.mark.parametrize("name", ["case1", "gamma", "uniform", "sizes", "sample"])
def test_without_overtaking_the_chance_shown_at_booking_is_exact(name):
    for figures in simulate(load_bundled(name), "fcfs", days=6000).classes.values():
        assert figures.on_time == pytest.approx(figures.promised_on_time, abs=0.01)


@pytest.mark.parametrize("name", [n for n in bundled_names() if not load_bundled(n).routes])
def test_the_chance_shown_is_the_share_delivered_on_time(name):
    shop = load_bundled(name)
    days = 25_000 / sum(each.arrival_rate for each in shop.classes)
    outcome = run_rule(shop, as_on_the_desk(shop, Rule("h2")), RunPlan(days, 2, observe_every=3))
    assert max(map(abs, gaps_by_class(outcome).values())) < 0.02
    for at_booking in (True, False):
        assert max(map(abs, gaps_by_band(outcome, at_booking, 1000).values()), default=0) < 0.03


@pytest.mark.parametrize("name", ROUTED)
def test_with_routes_h2_earns_as_in_the_independent_model_and_keeps_its_word(name):
    shop = load_bundled(name)
    days = 12_000 if name == "three_mills" else 3000
    outcome = run_rule(shop, as_on_the_desk(shop, Rule("h2")), RunPlan(days, 2, observe_every=8))
    assert outcome.profit_over(1).mean > 0.98 * ROUTED[name]["h2"]["profit_per_day"]
    assert max(map(abs, gaps_by_class(outcome).values())) < 0.02
    assert max(map(abs, gaps_by_band(outcome, False, 1000).values())) < 0.03
    for each in shop.classes:
        assert outcome.classes[each.name].on_time > each.min_on_time - 0.01


@pytest.mark.parametrize(("rule", "gain"), [("by_class", 0.19), ("loading", 0.06)])
def test_the_gain_over_a_fair_rival_is_that_of_the_independent_model(rule, gain):
    h2, rival = compare(load_bundled("sample"), ["h2", rule], days=10_000, runs=4)
    assert h2.profit.mean / rival.profit.mean - 1 == pytest.approx(gain, abs=0.025)


def test_tuned_beats_h2_on_fresh_seeds():
    shop = load_bundled("three_classes")
    h2, tuned = compare(shop, ["h2", "tuned"], days=50_000, seed=2)
    assert difference(tuned, h2).low > 0.015 * h2.profit.mean


@pytest.mark.parametrize("name", ["case1", "case2", "case6", "three_classes"])
def test_tuned_is_never_worse_beyond_noise(name):
    """It starts from a weight that is far too high, so that it has to find another."""
    shop = load_bundled(name)
    misled = replace(shop, congestion_weight=2.5)
    start, tuned = compare(misled, ["h2", "tuned"], days=3000, seed=3)
    assert tuned.rule.constant < 1.5 and difference(tuned, start).low > 0
    assert difference(tuned, simulate(shop, "h2", days=3000, seed=3)).high >= 0


@pytest.mark.slow
@pytest.mark.chooses
def test_in_a_shop_of_assemblies_the_chance_shown_is_the_share_delivered():
    sample = load_bundled("sample_machine_shop")
    rush, *others = sample.classes
    units = [replace(each, routes=(("Pump unit", 0.6), ("Milled", 0.4))) for each in others]
    shop = replace(sample, classes=(rush, *units), orders=())
    keep_map(shop, fit_table(shop))
    outcome = run_rule(shop, as_on_the_desk(shop, Rule("h2")), RunPlan(12_000, 2, observe_every=8))
    assert max(map(abs, gaps_by_class(outcome).values())) < 0.02
    assert max(map(abs, gaps_by_band(outcome, False, 1000).values())) < 0.03
