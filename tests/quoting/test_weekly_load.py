from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import OrderBook, Stop
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.weekly_load import weekly_loads
from tests.shops import MONDAY, solved

# Before the first shift in any zone that the samples may name.
SUNDAY = MONDAY - timedelta(days=1)


def loads_of(name, hours, due_in, stops=(), closed=()):
    solution = solved(name)
    calendar = replace(solution.scenario.calendar, closed=closed, timezone="Europe/Berlin")
    solution = solution.reused_for(replace(solution.scenario, calendar=calendar))
    shop = solution.scenario
    steps = [Step(at="Mills", hours=hours)] if shop.work_centres else []
    inquiry = make_inquiry(shop, "Rush", hours=hours, steps=steps)
    due = shop.time.promise_after(SUNDAY, due_in)
    order = Order(reference="1", inquiry=inquiry, due=due, booked_at=SUNDAY)
    return weekly_loads(Situation.at(solution, OrderBook((order,), stops), SUNDAY))[0]


def test_a_holiday_takes_its_hours_from_its_week_and_overload_shows_as_short():
    load = loads_of("sample", 100, due_in=4, closed=(date(2027, 1, 20),))
    assert load.weeks[0].monday == date(2027, 1, 11)
    assert [week.capacity for week in load.weeks[:3]] == [40, 32, 40]
    assert [week.planned for week in load.weeks[:4]] == [40, 32, 28, 0]
    assert [week.short for week in load.weeks[:3]] == [60, 28, 0]


@pytest.mark.parametrize(("name", "machines"), [("sample", 1), ("sample_machine_shop", 3)])
def test_a_stop_of_the_shop_is_neither_capacity_nor_work(name, machines):
    stop = Stop(MONDAY + timedelta(days=1), MONDAY + timedelta(days=3))
    load = loads_of(name, 300, due_in=60, stops=(stop,))
    assert [week.capacity for week in load.weeks[:2]] == [24 * machines, 40 * machines]
    assert [week.planned for week in load.weeks[:2]] == pytest.approx([24, 40], abs=0.01)
    assert load.hours == pytest.approx(300, abs=0.01)
    assert load.later == pytest.approx(76, abs=0.01)


def test_overlapping_stops_of_one_machine_count_once():
    stops = tuple(
        Stop(MONDAY + timedelta(days=n), MONDAY + timedelta(days=n + 2), "", "Mills", 3)
        for n in (0, 1)
    )
    assert loads_of("sample_machine_shop", 8, 9, stops).weeks[0].capacity == 120 - 24
