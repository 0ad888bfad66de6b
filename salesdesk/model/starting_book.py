"""Between a scenario's own orders, in days from now, and a book with real dates."""

from datetime import datetime
from itertools import count

from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.orders import FIRST_NUMBER, Order, OrderBook
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.shop_floor import ShopFloor
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.working_time import Promise


def starting_book(scenario: Scenario, now: datetime, policy: Policy | None = None) -> OrderBook:
    """The scenario's own orders, as they stand at `now`."""
    time = scenario.time
    taken = {order.reference for order in scenario.orders}
    numbers = (str(n) for n in count(FIRST_NUMBER) if str(n) not in taken)
    plain = not scenario.work_centres and not any(order.steps for order in scenario.orders)
    orders = []
    for index, stated in enumerate(scenario.orders):
        started = index == 0 if plain else stated.under_way_for is not None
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
        )
        orders.append(
            Order(
                reference=stated.reference or next(numbers),
                inquiry=inquiry,
                due=Promise(time.after(now, stated.due_in)),
                booked_at=now,
                started_at=time.next_working(time.after(now, -stated.elapsed)) if started else None,
                step=stated.step,
            )
        )
    if plain:
        return OrderBook(tuple(orders))
    floor = ShopFloor(scenario, OrderBook(tuple(orders)), policy)
    floor.settle(now)
    return floor.book


def with_book(scenario: Scenario, book: OrderBook, now: datetime) -> Scenario:
    """The scenario with the book as its situation to start from: the reverse of `starting_book`."""
    time, routes = scenario.time, {route.name: route for route in scenario.routes}

    def stated(order: Order) -> StartingOrder:
        asked, route = order.inquiry, routes.get(order.inquiry.route)
        as_routed = route and scenario.route_steps(route, asked.size) == asked.steps
        elapsed = _storable(book.days_under_way(order, time, now))
        return StartingOrder(
            class_name=(scenario.find_class(asked.class_name) or scenario.classes[0]).name,
            due_in=_storable(time.days_between(now, time.deadline(order.due))),
            under_way_for=elapsed if order.started_at else None,
            size=asked.size,
            customer=asked.customer,
            reference=order.reference,
            revenue=asked.revenue,
            late_cost=asked.late_cost,
            route=route.name if route else "",
            steps=() if as_routed else asked.steps,
            step=order.step,
        )

    return replace(scenario, orders=tuple(map(stated, book.orders)))


def _on_shop_clock(scenario: Scenario, step: Step) -> Step:
    return replace(step, until=scenario.time.local(step.until)) if step.until else step


def _storable(days: float) -> float:
    return round(min(max(days, -MOST_DAYS), MOST_DAYS), 6)
