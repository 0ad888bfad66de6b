"""Seeded properties of H2 and of negotiation, and cases to work out by hand."""

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.special import gammaincc

from salesdesk import load_scenario
from salesdesk.model import acceptance as curves
from salesdesk.model import processing as times
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.scenario import Scenario
from salesdesk.model.starting_order import StartingOrder
from tests.shops import advice_for, random_orders, situation_of, solved, with_classes

CURVES = [
    curves.LinearCurve(1, 6),
    curves.QuadraticCurve(2, 9),
    curves.ExponentialCurve(0.5, 3),
    curves.LogisticCurve(5, 0.8, 0.9),
    curves.PointsCurve(((1, 1.0), (1.4, 0.45), (7, 0.44), (7.5, 0.1))),
]


def brute_force(situation, customer_class, congestion):
    """H2 straight from its definition, for exponential jobs of mean 1."""

    def lateness(j, a):
        t = np.maximum(a, 0)
        return j * gammaincc(j + 1, t) - a * gammaincc(j, t)

    due, costs = situation.forecaster.due_in, situation.forecaster.late_costs
    best, k = 0.0, len(due)
    for j in range(2 if k else 1, k + 2):
        low, high = max([0, *due[1 : j - 1]]), min([60, *due[j - 1 :]])
        if low <= high:
            a = np.linspace(low, high, 6000)
            moved = sum(
                costs[n - 1] * (lateness(n + 1, due[n - 1]) - lateness(n, due[n - 1]))
                for n in range(j, k + 1)
            )
            worth = (
                customer_class.revenue
                - customer_class.late_cost * lateness(j, a)
                - moved
                - congestion
            )
            best = max(best, (customer_class.acceptance.probability(a) * worth).max())
    return best


@pytest.mark.parametrize("curve", CURVES, ids=lambda curve: type(curve).__name__)
def test_the_quote_beats_a_brute_force_search(curve):
    solution = solved(with_classes(load_scenario("case1"), acceptance=curve))
    rng = np.random.default_rng(5)
    for _ in range(40):
        situation = situation_of(
            solution, random_orders(solution.scenario, rng, rng.integers(7), slack=2.5)
        )
        advice = advice_for(situation, "urgent")
        searched = brute_force(situation, advice.customer_class, advice.quoter.congestion_cost)
        assert searched - 1e-7 <= advice.expected_gain <= searched + 0.002


@pytest.mark.parametrize("name", ["case1", "sizes", "sample"])
def test_waiting_orders_stay_in_due_date_order(name):
    solution, rng = solved(name), np.random.default_rng(11)
    for _ in range(40):
        orders = random_orders(solution.scenario, rng, rng.integers(1, 9), (0.5, 1, 2), slack=2.5)
        shuffled = [orders[0], *(orders[i] for i in 1 + rng.permutation(len(orders) - 1))]
        situation = situation_of(solution, shuffled)
        advice = advice_for(situation, solution.scenario.classes[0].name)
        for offer in filter(None, [advice.best, advice.negotiate(rng.uniform(1, 12)).offer]):
            due = np.insert(situation.forecaster.due_in, offer.position - 1, offer.lead_time)
            assert offer.position >= 2
            assert (np.diff(due[1:]) >= -1e-7).all()


@pytest.mark.parametrize("name", ["case3", "uniform", "sample"])
def test_the_surcharge_never_falls_as_the_deadline_tightens(name):
    solution, rng = solved(name), np.random.default_rng(13)
    for _ in range(6):
        orders = random_orders(solution.scenario, rng, rng.integers(8), (0.5, 1, 2))
        advice = advice_for(situation_of(solution, orders), solution.scenario.classes[0].name)
        step = max(len(advice.deadlines) // 20, 1)
        terms = [advice.negotiate(deadline) for deadline in advice.deadlines[::step]]
        asked = [each.surcharge for each in terms]
        assert (np.diff(asked) <= 1e-9).all()
        assert all(0 <= each.min_surcharge <= each.surcharge for each in terms)
        assert advice.deadline_prices()[0][::step] == pytest.approx(asked, abs=1e-6)


def test_the_earliest_date_that_an_amount_pays_for():
    advice = advice_for(situation_of(solved("three_classes"), [StartingOrder("rush", 1)]), "rush")
    paid_for = advice.earliest_for(500)
    assert paid_for.surcharge == pytest.approx(500, abs=0.01)
    assert advice.negotiate(paid_for.deadline - 0.001).surcharge > 500
    tight = advice.negotiate(0.1)
    amounts = (tight.surcharge, tight.min_surcharge, tight.min_surcharge - 1)
    assert [tight.verdict(amount) for amount in amounts] == ["take", "concede", "refuse"]


@pytest.mark.parametrize(("money", "time"), [(1e4, 1), (1e-3, 1), (1, 24), (7, 0.01)])
@pytest.mark.parametrize("job", [times.ExponentialTime, lambda mean: times.GammaTime(mean, 0.5)])
def test_scaling_money_or_time_scales_the_answer(job, money, time):
    def answer(money, time):
        classes = tuple(
            CustomerClass(
                k.name,
                k.arrival_rate / time,
                k.revenue * money,
                k.late_cost * money / time,
                curves.LinearCurve(k.acceptance.sure_until * time, k.acceptance.gone_at * time),
            )
            for k in load_scenario("case1").classes
        )
        solution = solved(Scenario(processing=job(time), classes=classes))
        orders = [StartingOrder("urgent", time, 0.3 * time), StartingOrder("patient", 5 * time)]
        advice = advice_for(situation_of(solution, orders), "urgent")
        surcharge = advice.negotiate(0.5 * time).surcharge
        return [
            solution.profit_per_day * time / money,
            advice.best.lead_time / time,
            advice.expected_gain / money,
            surcharge / money,
        ]

    assert answer(money, time) == pytest.approx(answer(1, 1), rel=1e-4)


def fixed_shop(min_on_time=0.0):
    customer_class = CustomerClass(
        "only", 0.0, 100.0, 60.0, curves.LinearCurve(1, 5), min_on_time=min_on_time
    )
    return solved(Scenario(processing=times.FixedTime(1.0), classes=(customer_class,)))


def test_fixed_times_by_hand():
    # 0.6 is left of the running job. Going second ends at 1.6 and makes the other 0.1 late.
    orders = [StartingOrder("only", 1, under_way_for=0.4), StartingOrder("only", 2.5)]
    advice = advice_for(situation_of(fixed_shop(), orders), "only")
    best = advice.best
    assert (best.position, best.lead_time, best.on_time_probability) == (2, pytest.approx(1.6), 1)
    assert (best.late_cost, best.displacement_cost) == pytest.approx((0, 6), abs=1e-6)
    assert best.expected_gain == pytest.approx(0.85 * 94)
    terms = advice.negotiate(1.0)
    assert (terms.z2, terms.surcharge, terms.min_surcharge) == pytest.approx((58, 79.9 - 58, 0))


def test_a_minimum_protects_the_orders_behind_but_a_negotiation_may_cross_it():
    orders = [StartingOrder("only", 1, under_way_for=0.4), StartingOrder("only", 2.5)]
    advice = advice_for(situation_of(fixed_shop(0.9), orders), "only")
    assert (advice.best.position, advice.best.lead_time) == (3, pytest.approx(2.6))
    crossing = advice.negotiate(1.0).offer
    assert (crossing.position, crossing.below_minimum, crossing.harms_others) == (2, True, True)


def test_a_tie_goes_to_the_later_position():
    customer_class = replace(fixed_shop().scenario.classes[0], acceptance=curves.LinearCurve(9, 12))
    solution = solved(replace(fixed_shop().scenario, classes=(customer_class,)))
    orders = [StartingOrder("only", 1), StartingOrder("only", 5), StartingOrder("only", 6)]
    assert advice_for(situation_of(solution, orders), "only").best.position == 4


@pytest.mark.parametrize("size", [0.05, 1, 200])
@pytest.mark.parametrize(
    "job",
    [
        *(shape(1.0, cv) for shape in (times.GammaTime, times.LognormalTime) for cv in (0.05, 3.0)),
        times.FixedTime(1.0),
        times.UniformTime(0.5, 1.5),
        times.EmpiricalTime((0.4, 0.9, 1.7)),
    ],
    ids=str,
)
def test_extremes_give_finite_and_sensible_answers(job, size):
    solution = solved(replace(load_scenario("gamma"), processing=job))
    for elapsed in (0.5, 40):
        orders = [StartingOrder("rush", -1, elapsed), StartingOrder("economy", 9, size=2.5)]
        advice = advice_for(situation_of(solution, orders), "economy", size=size)
        revenue = advice.inquiry.revenue
        assert 0 <= advice.expected_gain <= revenue
        late = advice.negotiate(5000).offer
        assert late.on_time_probability > 0.99
        assert 0 <= late.congestion_cost <= 1.05 * size * solution.profit_per_day
        assert advice.negotiate(0).offer.late_cost >= 0.999 * advice.inquiry.late_cost * size
        assert advice.best is None or size < 200


def test_a_few_empirical_times_by_hand():
    customer_class = CustomerClass("only", 0.3, 3000.0, 2000.0, curves.LinearCurve(1, 10))
    solution = solved(
        Scenario(processing=times.EmpiricalTime((1.0, 2.0)), classes=(customer_class,))
    )
    alone = advice_for(situation_of(solution, []), "only").best
    assert (alone.lead_time, alone.on_time_probability) == (pytest.approx(2, abs=1e-4), 1)
    advice = advice_for(
        situation_of(solution, [StartingOrder("only", 1, under_way_for=0.5)]), "only"
    )
    chances = [advice.negotiate(days).offer.on_time_probability for days in (1.5, 2.49, 2.5, 3.5)]
    assert chances == pytest.approx([0.25, 0.25, 0.75, 1])
