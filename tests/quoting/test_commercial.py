"""New dates, key accounts and rush fees."""

import dataclasses

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.model.quote_terms import Term
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.faster_dates import faster_dates
from salesdesk.quoting.new_dates import chances, plan_new_dates, with_dates
from salesdesk.quoting.rush_fee import round_amount, rush_fee
from tests.routed_shops import machine_shop
from tests.shops import advice_for, situation_of, solved, with_classes


def applied(situation, plan):
    return with_dates(situation, {each.order.reference: each.proposed for each in plan})


def test_in_an_overloaded_book_each_order_keeps_its_place_and_moves_little():
    orders = [StartingOrder("Standard", 1 + 0.6 * n) for n in range(30)]
    situation = situation_of(dataclasses.replace(solved("sample"), on_time_map=None), orders)
    plan = plan_new_dates(situation, 0.7)
    after = applied(situation, plan)
    assert len(plan) == 30
    assert list(chances(after)) == list(chances(situation))
    assert min(chances(after).values()) >= 0.9
    slack = after.forecaster.due_in - situation.forecaster.finish_quantile(0.9)
    assert slack.max() < 1
    assert plan_new_dates(after, 0.7) == []


def test_an_order_stops_short_of_one_that_is_not_moved():
    orders = [StartingOrder("Rush", due) for due in (2, 1, 3.5, 3.6, 4.7, 12)]
    situation = situation_of(solved("sample"), orders)
    plan = plan_new_dates(situation, 0.7)
    before, after = chances(situation), chances(applied(situation, plan))
    assert {each.order.reference for each in plan} == {k for k in before if before[k] < 0.7}
    assert list(after) == list(before)
    assert min(after.values()) >= 0.7


def test_new_dates_allow_for_later_orders():
    def with_later_orders(names, on_time, days_left, waiting):
        return on_time**4

    solution = dataclasses.replace(solved("sample"), on_time_map=with_later_orders)
    situation = situation_of(solution, [StartingOrder("Standard", 1 + 0.6 * n) for n in range(30)])
    assert min(each.on_time_after for each in plan_new_dates(situation, 0.7)) >= 0.9


def test_with_routes_a_new_date_keeps_the_on_time_minimum():
    orders = [
        replace(o, due_in=0.8 * o.due_in) for o in load_scenario("sample_machine_shop").orders
    ]
    plan = plan_new_dates(situation_of(solved("sample_machine_shop"), orders), 0.7)
    assert min(each.on_time_after for each in plan) >= 0.85


@pytest.mark.parametrize("seed", range(3))
def test_with_routes_one_plan_takes_every_order_out_of_risk(seed):
    orders = [replace(o, due_in=round(o.due_in / 4) + 0.75) for o in machine_shop(40, seed).orders]
    situation = situation_of(solved("machine_shop"), orders)
    plan = plan_new_dates(situation, 0.7)
    after = applied(situation, plan)
    assert len(plan) > 15
    assert min(chances(after).values()) >= 0.7
    assert all(each.proposed.at > each.order.due.at for each in plan)
    moved = after.forecaster.due_in > situation.forecaster.due_in
    beyond_finish = after.forecaster.due_in - situation.forecaster.finish_quantile(0.9)
    assert np.median(beyond_finish[moved]) < 1.5


@pytest.mark.parametrize(("shop", "name"), [("sample", "Economy"), ("machine_shop", "contract")])
def test_a_key_account_gets_the_best_date_but_for_congestion_and_its_cost(shop, name):
    orders = machine_shop(14).orders if shop == "machine_shop" else None
    situation = situation_of(solved(shop), orders)
    anybody = advice_for(situation, name, revenue=8)
    key = advice_for(situation, name, revenue=8, always_quote=True)
    assert anybody.best is None
    assert key.best == (anybody.quoter.best_ignoring_congestion or anybody.earliest_safe)
    assert advice_for(situation, name, revenue=0, always_quote=True).best.lead_time == (
        anybody.earliest_safe.lead_time
    )
    small = advice_for(situation, name, revenue=400, always_quote=True)
    free = small.in_situation(dataclasses.replace(situation, policy="h1"))
    assert small.quoter.best is None and small.best.lead_time == free.best.lead_time
    assert key.best.keeps_minimums
    assert key.key_account_cost == pytest.approx(-key.best.worth)
    assert key.rush_fee(key.negotiate(key.best.lead_time)) == 0
    paying = advice_for(situation, name, revenue=9000, always_quote=True)
    assert paying.best == advice_for(situation, name, revenue=9000).best
    assert paying.key_account_cost is None


@pytest.mark.parametrize("shop", ["three_classes", "three_mills"])
def test_the_solver_counts_work_that_cannot_be_declined(shop):
    free = load_scenario(shop)
    poor = replace(free.classes[-1], revenue=50)
    free, bound = (
        solved(replace(free, classes=(*free.classes[:-1], replace(poor, always_quote=always))))
        for always in (False, True)
    )
    assert bound.profit_per_day < 0.9 * free.profit_per_day


@pytest.mark.parametrize(
    ("amount", "said"), [(7.2, 8), (31, 35), (78, 80), (121, 130), (450, 450), (1234, 1300)]
)
def test_amounts_are_rounded_up_to_what_one_would_say(amount, said):
    assert round_amount(load_scenario("sample"), amount) == said


def test_the_least_rush_fee_holds_on_the_phone_and_in_print():
    solution = solved("sample")
    shop = replace(solution.scenario, min_rush_fee=275)
    advice = advice_for(situation_of(solution.reused_for(shop)), "Economy")
    fees = [rush_fee(shop, advice.inquiry, surcharge) for surcharge in (0, 1, 40, 310)]
    assert fees == [0, 0, 275, 350]
    printed = [
        each.rush_fee for each in faster_dates(advice, Term(firm=advice.promise(advice.best)), 3)
    ]
    assert 275 <= printed[0] < printed[1] < printed[2]


@pytest.mark.parametrize("promise", ["day", "exact"])
def test_no_amount_buys_the_suggestion_of_a_date_under_the_minimum(promise):
    shop = with_classes(load_scenario("sample"), min_on_time=0.85)
    shop = replace(shop, calendar=replace(shop.calendar, promise=promise))
    advice = advice_for(situation_of(solved(shop)), "Economy")
    suggested = advice.earliest_for(1e7)
    assert suggested.offer.keeps_minimums
    assert not advice.negotiate(suggested.deadline - 1).offer.keeps_minimums
