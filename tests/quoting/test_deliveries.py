"""Wanted dates, and orders in several deliveries."""

from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.model.deliveries import release_time, split
from salesdesk.model.lines import RfqLine, WantedDelivery
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting import risk
from salesdesk.quoting.causes import causes
from tests.routed_shops import machine_shop, rfq_lines
from tests.shops import MONDAY, advice_for, situation_of, solved

FEBRUARY, APRIL, OCTOBER = date(2027, 2, 3), date(2027, 4, 7), date(2027, 10, 6)


def blanket(*deliveries, price=200, **more):
    wanted = tuple(WantedDelivery(*each) for each in deliveries)
    count = sum(each.quantity for each in wanted)
    figures = {"quantity": count, "unit_price": price, "setup_hours": 1, "hours_each": 0.4}
    return [RfqLine(part="Cover", deliveries=wanted, **figures, **more)]


def promised(advice):
    return [own.promise(offer).day for own, offer, _ in advice.deliveries(advice.best)]


@pytest.fixture
def busy():
    return situation_of(solved("machine_shop"), machine_shop(14).orders)


def test_each_delivery_has_its_steps_and_its_pieces_share_of_the_money(busy):
    whole = advice_for(busy, "jobbing", lines=blanket((20, FEBRUARY), (60, APRIL))).whole
    first, second = split(whole)
    assert (first.hours, second.hours) == pytest.approx((9, 25))
    assert (first.price, second.price) == (4000, 12_000)
    assert (first.revenue, first.late_cost) == (whole.revenue / 4, whole.late_cost / 4)


@pytest.mark.parametrize(
    ("shop", "class_name"), [("machine_shop", "jobbing"), ("sample", "Standard")]
)
def test_safe_wanted_dates_are_the_promises(shop, class_name):
    lines = blanket((20, APRIL), (20, FEBRUARY + timedelta(14)))
    advice = advice_for(situation_of(solved(shop)), class_name, lines=lines)
    assert promised(advice) == [FEBRUARY + timedelta(14), APRIL]
    assert min(each.on_time for each in advice.deliveries(advice.best)) > 0.95


def test_an_unsafe_wanted_date_gets_the_best_one_and_the_later_delivery_stays(busy):
    advice = advice_for(busy, "jobbing", lines=blanket((20, date(2027, 1, 12)), (20, APRIL)))
    assert advice.misses_wanted(advice.best) and advice.best.keeps_minimums
    assert promised(advice)[0] > date(2027, 1, 14) and promised(advice)[1] == APRIL


def test_a_delivery_that_does_not_pay_is_not_declined_by_itself(busy):
    loss = replace(blanket((20, APRIL))[0], part="Sample", unit_margin=-5)
    advice = advice_for(busy, "jobbing", lines=[*blanket((20, FEBRUARY)), loss])
    assert promised(advice) == [FEBRUARY, APRIL]
    assert advice_for(busy, "jobbing", lines=[loss]).decline_reason == "no_margin"


def test_work_for_a_delivery_months_away_neither_starts_nor_congests_today(busy):
    far = [StartingOrder("jobbing", 180, size=5, delivery=1)] * 4
    with_far = situation_of(busy.solution, [*machine_shop(14).orders, *far])
    assert not any(order.states for order in with_far.book.orders[-4:])
    assert min(row.start for row in risk.forecast(with_far)[-4:]) > 100
    usual, beside_it = (advice_for(each, "jobbing") for each in (busy, with_far))
    assert beside_it.best.congestion_cost == pytest.approx(usual.best.congestion_cost)
    assert beside_it.best.lead_time == usual.best.lead_time
    assert with_far.days_of_work == pytest.approx(busy.days_of_work)


def test_a_far_delivery_does_not_pay_for_todays_queue(busy):
    idle = situation_of(busy.solution, [])
    soon, far, far_if_idle = (
        advice_for(situation, "jobbing", lines=blanket((40, day))).quoter.congestion_cost
        for situation, day in ((busy, date(2027, 1, 25)), (busy, OCTOBER), (idle, OCTOBER))
    )
    assert far == pytest.approx(far_if_idle) and far < soon / 2


def test_a_delivery_is_released_in_time_to_be_safe(busy):
    asked = advice_for(busy, "jobbing", lines=blanket((40, OCTOBER))).inquiry
    time, path = busy.time, busy.scenario.longest_path(asked.steps)
    ahead = time.days_between(release_time(busy.scenario, asked), time.end_of(OCTOBER).at)
    assert path + 10 <= ahead < path + 11


def test_the_whole_order_adds_up_its_deliveries_and_its_delays(busy):
    advice = advice_for(busy, "jobbing", lines=rfq_lines())
    parts, total = advice.deliveries(advice.best), advice.total(advice.best)
    assert total.revenue == pytest.approx(advice.whole.revenue)
    assert total.worth == pytest.approx(sum(each.offer.worth for each in parts))
    assert total.lead_time == parts[-1].offer.lead_time
    delays = advice.delays(advice.best)
    assert sum(delay.cost for delay in delays) == pytest.approx(total.displacement_cost, abs=5)
    offered = [row for row in risk.forecast_with(advice, advice.best) if row.is_offer]
    assert [row.order.due.day for row in offered] == promised(advice)


def test_a_year_of_weekly_deliveries(busy):
    days = [FEBRUARY + timedelta(weeks=week) for week in range(52)]
    advice = advice_for(busy, "jobbing", lines=blanket(*((10, day) for day in days)))
    assert promised(advice) == days
    assert len(advice.deal(advice.best).parts) == 52
    assert all(delay.order.booked_at == MONDAY for delay in advice.delays(advice.best))


def test_a_date_before_the_wanted_one_is_forecast_as_it_would_be_booked(busy):
    soon = date(2027, 1, 26)
    far, near = (advice_for(busy, "jobbing", lines=blanket((20, day))) for day in (APRIL, soon))
    asked, wanted = far.near(near.wanted_in), near.near(near.wanted_in)
    assert asked == wanted and asked.on_time_probability > 0.9
    assert causes(far, asked) == causes(near, wanted)
    assert far.negotiate(soon).z2 == near.negotiate(soon).z2


def test_a_safe_wanted_date_that_does_not_pay_is_declined_for_congestion(busy):
    advice = advice_for(busy, "jobbing", lines=blanket((400, APRIL), price=0.5))
    assert advice.decline_reason == "congestion"
    assert advice.promise(advice.earliest_safe).day == APRIL
