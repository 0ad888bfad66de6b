"""A centre's hours factor and delay, on the floor, in the forecast and in the simulator."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats

from salesdesk.floor.shop_floor import ShopFloor, mean_days
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.centres import WorkCentre
from salesdesk.model.delays import with_delays_as_waits
from salesdesk.model.order_book import OrderBook
from salesdesk.model.processing import FixedTime
from salesdesk.model.routes import Step
from salesdesk.model.scenario_file import format_of, load_scenario, save_scenario
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.causes import causes
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.situation import Situation
from salesdesk.simulation.runs import simulate
from salesdesk.support.errors import InputError
from tests.fitting.closed_loop import with_floor
from tests.routed_shops import machine_shop, random_branching_orders, with_centre
from tests.shops import MONDAY, advice_for, situation_of, unsolved

FIXED = replace(machine_shop(), processing=FixedTime(1.0), policy="h1")
TWO_STEPS = Step(at="Lathes", hours=8), Step(at="Mills", hours=4)


def after(days, shop, steps, samples=20_000):
    """One order, of which nothing has been recorded since it was booked."""
    shop = replace(shop, orders=(StartingOrder("jobbing", 50, steps=steps),))
    book = starting_book(shop, MONDAY)
    book = replace(book, next_opening=min(ShopFloor(shop, book).ends_of_delays(), default=None))
    return Situation.at(unsolved(shop), book, shop.time.after(MONDAY, days), samples=samples)


def finish(situation):
    return situation.forecaster.timings[0].finish


def test_typed_steps_take_the_factor_and_each_has_its_delay():
    shop = with_floor(FIXED, hours_factor=1.5, delay_days=2.0, delay_cv=0.0)
    advice = advice_for(situation_of(unsolved(shop)), "contract", steps=TWO_STEPS)
    assert advice.quoter.timings(advice.best)[-1].finish == pytest.approx(2 + 1.5 + 2 + 0.75)
    found = [(each.spent_on, each.name, each.days) for each in causes(advice, advice.best)]
    assert found[:2] == [("delay", "Lathes", 2), ("work", "Lathes", pytest.approx(1.5))]


def test_a_factor_is_the_same_as_longer_routes():
    shop = machine_shop(12)
    longer = tuple(
        replace(
            route, steps=tuple(s if s.wait else replace(s, days=1.3 * s.days) for s in route.steps)
        )
        for route in shop.routes
    )
    one, other = (
        situation_of(unsolved(each)).forecaster.standing.lateness
        for each in (with_floor(shop, hours_factor=1.3), replace(shop, routes=longer))
    )
    assert one == pytest.approx(other) and one.any()


def test_the_chance_through_one_delay_is_exponential():
    situation = after(0, with_floor(FIXED, delay_days=3.0), TWO_STEPS[:1])
    assert situation.forecaster.finish_quantile(1 - math.exp(-1))[0] == pytest.approx(4, rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_the_floor_and_the_forecast_agree(seed):
    rng = np.random.default_rng(seed)
    centres = tuple(
        replace(
            c, delay_days=rng.uniform(0, 2) * (rng.random() < 0.8), delay_cv=0.0, hours_factor=1.2
        )
        for c in FIXED.work_centres
    )
    shop = replace(FIXED, work_centres=centres)
    situation = situation_of(unsolved(shop), random_branching_orders(shop, rng, 12), samples=10)
    floor = ShopFloor(shop, situation.book)
    list(
        floor.run_until(shop.time.after(MONDAY, 400), lambda _, step: mean_days(shop, step), MONDAY)
    )
    ends = {
        order.reference: shop.time.days_between(MONDAY, order.finished_at)
        for order in floor.finished
    }
    expected = [ends[order.reference] for order in situation.book.orders]
    assert [each.finish for each in situation.forecaster.timings] == pytest.approx(
        expected, abs=1e-3
    )


def test_a_step_is_taken_to_start_once_its_mean_delay_is_over():
    shop = with_floor(FIXED, delay_days=2.0, delay_cv=0.0)
    lying, running = after(1.5, shop, TWO_STEPS[:1]), after(2.25, shop, TWO_STEPS[:1])
    assert (bool(lying.book.running), bool(running.book.running)) == (False, True)
    assert (finish(lying), finish(running)) == pytest.approx((1.5, 0.75))


def test_a_job_that_has_lain_long_is_forecast_accordingly():
    short = (Step(at="Inspection", hours=1),)
    erratic, regular = (with_floor(FIXED, delay_days=4.0, delay_cv=cv) for cv in (2.0, 0.3))
    assert finish(after(0, erratic, short)) == pytest.approx(4.125, rel=0.05)
    left = stats.gamma(1 / 4, scale=16).expect(lb=20, conditional=True) - 20
    assert finish(after(20, erratic, short)) == pytest.approx(left + 0.125, rel=0.05)
    assert finish(after(3.5, regular, short)) < 1.3
    stuck = after(20, erratic, short)
    assert not stale_steps(erratic, stuck.book, stuck.now)
    assert stale_steps(regular, stuck.book, stuck.now)


def test_a_step_that_is_said_to_have_started_has_no_delay_left():
    shop = with_floor(FIXED, delay_days=4.0, delay_cv=2.0)
    situation = after(0, shop, TWO_STEPS[:1])
    order = situation.book.orders[0]
    started = order.with_state(order.operations[0], started_at=MONDAY, start_stated=True)
    assert finish(situation.with_book(OrderBook((started,)))) == pytest.approx(1)


def test_the_simulator_plays_them_and_a_desk_that_knows_them_is_right_again():
    plain = machine_shop()
    true = with_floor(plain, hours_factor=1.2, delay_days=1.0)
    knowing, unaware = (simulate(true, days=600, runs=2, believed=each) for each in (true, plain))
    assert unaware.promised_on_time > 0.93 and unaware.on_time < 0.55
    assert knowing.on_time > 0.87
    assert simulate(plain, days=600, runs=2, believed=true).on_time > 0.97
    as_waits = simulate(with_delays_as_waits(true), days=600, runs=2)
    assert (as_waits.won, as_waits.on_time) == (knowing.won, knowing.on_time)


def test_they_need_format_3_and_are_checked(tmp_path):
    shop = with_centre(machine_shop(), "Mills", hours_factor=1.2, delay_days=1.5, delay_cv=0.5)
    save_scenario(shop, tmp_path / "shop.toml")
    assert (format_of(shop), load_scenario(tmp_path / "shop.toml")) == (3, shop)
    for key, value in (("hours_factor", 0), ("delay_days", -1), ("delay_cv", math.nan)):
        with pytest.raises(InputError, match=key):
            WorkCentre("Mills", **{key: value})
