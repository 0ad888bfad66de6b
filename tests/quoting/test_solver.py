import dataclasses

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario, solve
from salesdesk.model.acceptance import LinearCurve, PointsCurve, QuadraticCurve
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import ExponentialTime, GammaTime
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs import solver
from salesdesk.quoting.fcfs.policy_table import policy_table
from salesdesk.support.errors import SolveError
from salesdesk.support.progress import Cancelled
from tests.shops import advice_for, random_orders, situation_of, solved, with_classes

pytestmark = pytest.mark.solves_afresh


def concave_shop(seed):
    """The theorems' conditions: concave curves, and a dearer class that is less patient."""
    rng = np.random.default_rng(seed)
    shape = (LinearCurve, QuadraticCurve)[seed % 2]
    gone_at, late_cost = rng.uniform(3, 7), rng.uniform(0.5, 2)
    dear = CustomerClass(
        "dear", rng.uniform(0.2, 1), rng.uniform(2, 3), late_cost, shape(0, gone_at)
    )
    cheap = CustomerClass(
        "cheap", rng.uniform(0.2, 1), rng.uniform(1, 2), late_cost, shape(0, 2 * gone_at)
    )
    return Scenario(processing=ExponentialTime(rng.uniform(0.4, 1.2)), classes=(dear, cheap))


def lead_times(solution):
    """By class and queue length. Declining is quoting the time at which nobody orders."""
    table = policy_table(solution).lead_times
    return np.array(
        [
            [a if a is not None else k.acceptance.horizon for a in table[k.name]]
            for k in solution.scenario.classes
        ]
    )


@pytest.mark.parametrize("seed", range(10))
def test_theorems_1_to_3(seed):
    solution = solve(concave_shop(seed))
    quotes = lead_times(solution)
    myopic = lead_times(
        dataclasses.replace(
            solution,
            centres=(
                dataclasses.replace(
                    solution.bottleneck, values=0 * solution.bottleneck.values, job_profit=0
                ),
            ),
        )
    )
    shared = min(quotes.shape[1], myopic.shape[1])
    assert (quotes[:, :shared] >= myopic[:, :shared] - 1e-5).all()
    assert (np.diff(quotes) >= -1e-5).all()
    assert (quotes[0] <= quotes[1] + 1e-5).all()


@pytest.mark.parametrize("name", ["case1", "case3", "sizes"])
def test_gamma_with_cv_1_gives_the_exponential_answer(name):
    exact = solved(name)
    general = solve(replace(exact.scenario, processing=GammaTime(1.0, 1.0)))
    assert len(general.bottleneck.ages) > 10
    assert general.profit_per_day == pytest.approx(exact.profit_per_day, rel=0.001)
    for jobs, age in [(0, 0), (1, 0), (1, 1.7), (2, 0.4), (5, 3)]:
        assert general.bottleneck.congestion_at(jobs, 1, age) == pytest.approx(
            exact.bottleneck.congestion_at(jobs), abs=0.002
        )
    orders = random_orders(exact.scenario, np.random.default_rng(2), 2, slack=4)
    gains = [advice_for(situation_of(s, orders), "urgent").expected_gain for s in (general, exact)]
    assert gains[0] == pytest.approx(gains[1], abs=0.004)


def test_a_shop_that_holds_one_order_earns_the_loss_systems_profit():
    # Only an empty shop meets 2.5 days nine times in ten, so this is an M/M/1/1 queue.
    customer_class = CustomerClass(
        "only", 2.0, 1.0, 1e-9, PointsCurve(((2.5, 1.0),)), min_on_time=0.9
    )
    solution = solve(Scenario(processing=ExponentialTime(1.0), classes=(customer_class,)))
    assert solution.profit_per_day == pytest.approx(2 / (1 + 2), rel=1e-6)


def test_an_on_time_minimum_costs_profit_and_is_kept():
    strict = solve(with_classes(load_scenario("gamma"), min_on_time=0.95))
    assert 0.8 < strict.profit_per_day / solved("gamma").profit_per_day < 0.995
    assert advice_for(situation_of(strict, []), "rush").best.on_time_probability >= 0.95


@pytest.mark.parametrize(
    "changes",
    [
        {"arrival_rate": 500.0},
        {"late_cost": 0.01, "revenue": 5.0},
        {"late_cost": 0.0, "min_on_time": 0.5},
        {"sizes": ((0.05, 0.9), (200.0, 0.1))},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["case1", "uniform"])
def test_extreme_shops_earn_no_more_than_their_capacity_allows(name, changes):
    solution = solve(with_classes(load_scenario(name), **changes))
    assert (
        0 < solution.profit_per_day <= 1.000001 * max(k.revenue for k in solution.scenario.classes)
    )
    assert np.isfinite(solution.bottleneck.values).all()


@pytest.mark.parametrize("changes", [{"arrival_rate": 0.0}, {"revenue": 0.0}], ids=str)
def test_a_shop_with_nothing_to_earn(changes):
    solution = solve(with_classes(load_scenario("gamma"), **changes))
    assert (solution.profit_per_day, solution.bottleneck.congestion_at(3)) == (0, 0)


def test_no_unconverged_table_is_returned(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_ROUNDS", 1)
    with pytest.raises(SolveError, match="did not converge"):
        solve(load_scenario("case1"))


def test_too_many_states_are_refused():
    with pytest.raises(SolveError, match=r"urgent.*processing\.mean"):
        solve(replace(load_scenario("case1"), processing=ExponentialTime(0.0002)))


def test_progress_rises_and_can_cancel():
    seen = []
    solve(load_scenario("gamma"), seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        solve(load_scenario("gamma"), cancel)


@pytest.mark.parametrize("name", ["sample", "machine_shop"])
def test_the_policy_table_goes_on_quoting_a_key_account(name):
    def rows_quoted(always_quote):
        shop = load_scenario(name)
        last = replace(shop.classes[-1], always_quote=always_quote)
        shop = replace(shop, classes=(*shop.classes[:-1], last))
        return sum(days is not None for days in policy_table(solve(shop)).lead_times[last.name])

    assert rows_quoted(True) > rows_quoted(False)
