"""Between a scenario's own orders, in days from now, and a book with real dates."""

from datetime import datetime
from itertools import count
from typing import Any

from msgspec.structs import replace

from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.checks import MOST_DAYS, check_distinct
from salesdesk.model.deliveries import delivery_reference
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import OrderBook, time_of
from salesdesk.model.orders import FIRST_NUMBER, Hold, Order
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.step_graph import is_chain
from salesdesk.model.working_time import Promise


def starting_book(scenario: Scenario, now: datetime, policy: Policy | None = None) -> OrderBook:
    """The scenario's own orders, as they stand at `now`."""
    time, one_queue = scenario.time, scenario.starts_as_one_queue
    taken = {order.reference for order in scenario.orders}
    numbers = (str(n) for n in count(FIRST_NUMBER) if str(n) not in taken)
    orders: list[Order] = []
    for stated in scenario.orders:
        due = Promise(time.after(now, stated.due_in))
        inquiry = make_inquiry(
            scenario,
            stated.class_name,
            size=None if stated.product else stated.size,
            items=[(stated.product, stated.quantity)] if stated.product else [],
            route=stated.route,
            steps=[_on_shop_clock(scenario, step) for step in stated.steps],
            customer=stated.customer,
            revenue=stated.revenue,
            late_cost=stated.late_cost,
            wanted=time.day_of(due) if stated.delivery else None,
        )
        reference = stated.reference
        if not reference:
            number = orders[-1].number if stated.delivery > 1 else next(numbers)
            reference = delivery_reference(number, stated.delivery)
        order = Order(
            reference=reference,
            inquiry=inquiry,
            due=due,
            booked_at=now,
            delivery=stated.delivery,
            hold=Hold(time.after(now, stated.on_hold_for)) if stated.on_hold_for else None,
        )
        done, under_way = stated.progress(inquiry.steps)
        if one_queue:
            under_way = {} if orders else {0: stated.elapsed}
        order = order.with_done(done) if done else order
        for index, elapsed in under_way.items():
            each = order.operations[index]
            hours = time_of(scenario, each)
            state: dict[str, Any] = {"started_at": hours.next_working(hours.after(now, -elapsed))}
            if not each.step.wait and hours is not time:
                # Its machine is not known yet, and so neither are the hours that it had.
                state = {"started_at": scenario.open_time.next_working(now), "days_before": elapsed}
            order = order.with_state(each, **state)
            if order.hold and not each.step.wait:
                order = order.taken_off(each, elapsed)
        orders.append(order)
    check_distinct("orders", [order.reference for order in orders])
    if one_queue:
        return OrderBook(tuple(orders))
    floor = ShopFloor(scenario, OrderBook(tuple(orders)), policy)
    floor.settle(now)
    return floor.book


def with_book(scenario: Scenario, book: OrderBook, now: datetime) -> Scenario:
    """The scenario with the book as its situation to start from: the reverse of `starting_book`."""
    time, routes = scenario.time, {route.name: route for route in scenario.routes}

    def stated(order: Order) -> StartingOrder:
        asked, route = order.inquiry, routes.get(order.inquiry.route)
        steps = tuple(
            replace(each.uncounted, setup_hours=0.0, line=0, pieces=0.0, operation=0.0, id=0)
            for each in order.operations
        )
        as_routed = route and scenario.route_steps(route, asked.size) == steps
        as_usual = (as_routed and not order.shipped_at) or (
            asked.is_one_job and steps == asked.steps
        )
        under_way = {
            each.number: _storable(book.days_under_way(each, scenario, now) - each.counted_days)
            for each in order.current
            if each.state.started_at
        }
        hold = order.hold and max(_storable(time.days_between(now, order.hold.until)), 1e-6)
        unstarted = StartingOrder(
            class_name=(scenario.find_class(asked.class_name) or scenario.classes[0]).name,
            due_in=_storable(time.days_between(now, time.deadline(order.due))),
            size=asked.size,
            customer=asked.customer,
            reference=order.reference,
            revenue=asked.revenue,
            late_cost=asked.late_cost,
            route=route.name if route else "",
            steps=() if as_usual else steps,
            delivery=order.delivery or int(asked.wanted is not None),
            on_hold_for=hold or 0.0,
        )
        if is_chain(steps):
            number = order.present.number
            return replace(unstarted, step=number, under_way_for=under_way.get(number))
        done = tuple(each.number for each in order.operations if each.state.done)
        return replace(unstarted, done=done, under_way=tuple(under_way.items()))

    return replace(scenario, orders=tuple(map(stated, book.orders)))


def _on_shop_clock(scenario: Scenario, step: Step) -> Step:
    return replace(step, until=scenario.time.local(step.until)) if step.until else step


def _storable(days: float) -> float:
    return round(min(max(days, -MOST_DAYS), MOST_DAYS), 6)
