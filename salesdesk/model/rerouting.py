"""Carrying orders over to a shop whose work centres have changed."""

from collections.abc import Mapping

from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import SMALLEST_SIZE
from salesdesk.model.inquiry import Inquiry, in_shop
from salesdesk.model.orders import Order
from salesdesk.model.routes import Route, RouteStep, Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr


def with_work_centre(scenario: Scenario, name: str) -> Scenario:
    """A shop of one machine, stated as a centre and a route so that more can be added."""
    if scenario.work_centres:
        return scenario
    route = Route(tr("Standard"), (RouteStep(at=name, days=scenario.processing.mean),))
    products = tuple(
        replace(each, steps=tuple(s if s.wait else replace(s, at=name) for s in each.steps))
        for each in scenario.products
    )
    centres = (WorkCentre(name),)
    return replace(scenario, work_centres=centres, routes=(route,), products=products, orders=())


def moved_inquiry(scenario: Scenario, inquiry: Inquiry, centres: Mapping[str, str]) -> Inquiry:
    """With its work at the new shop's centres. `centres` maps old names to new ones."""
    if inquiry.is_one_job:
        return inquiry
    if not scenario.work_centres:
        if not any(step.at for step in inquiry.steps):
            return inquiry
        steps = tuple(replace(step, at="") for step in inquiry.steps)
        size = max(scenario.size_of(inquiry.hours), SMALLEST_SIZE)
        return replace(inquiry, steps=steps, size=size, route="")
    usual = scenario.usual_route(inquiry.class_name) or scenario.routes[0]
    names = {"": next(step.at for step in usual.steps if step.at), **centres}
    moved = (s if s.wait else replace(s, at=names.get(s.at, s.at)) for s in inquiry.steps)
    return replace(inquiry, steps=tuple(moved))


def order_in_shop(scenario: Scenario, order: Order) -> Order:
    """`in_shop` for an order. One that has left the book keeps the one step that it had."""
    if not order.inquiry.is_one_job:
        return order
    if order.status in ("finished", "cancelled"):
        step = Step(hours=order.inquiry.size / scenario.size_of(1.0))
        return replace(order, inquiry=replace(order.inquiry, steps=order.inquiry.steps or (step,)))
    if (inquiry := in_shop(scenario, order.inquiry)) is order.inquiry:
        return order
    if order.status == "held" or inquiry.is_one_job:
        return replace(order, inquiry=inquiry)
    # It was running or queueing already, so its material is there.
    first_work = next(number for number, step in enumerate(inquiry.steps, 1) if not step.wait)
    routed = replace(order, inquiry=inquiry, states=()).at_step(first_work)
    own = tuple((first_work, state) for _, state in order.states)
    return replace(routed, states=(*routed.states, *own))
