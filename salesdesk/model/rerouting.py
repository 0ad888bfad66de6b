"""Carrying orders over to a shop whose work centres have changed."""

from collections.abc import Mapping

from msgspec.structs import replace

from salesdesk.model.checks import SMALLEST_SIZE
from salesdesk.model.inquiry import Inquiry, steps_of
from salesdesk.model.orders import Order
from salesdesk.model.routes import Route, RouteStep, WorkCentre, work_hours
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
    if not inquiry.steps:
        return inquiry
    if not scenario.work_centres:
        if not any(step.at for step in inquiry.steps):
            return inquiry
        steps = tuple(replace(step, at="") for step in inquiry.steps)
        size = max(scenario.size_of(work_hours(steps)), SMALLEST_SIZE)
        return replace(inquiry, steps=steps if len(steps) > 1 else (), size=size, route="")
    usual = steps_of(scenario, replace(inquiry, steps=()))
    names = {"": next(step.at for step in usual if step.at), **centres}
    moved = (s if s.wait else replace(s, at=names.get(s.at, s.at)) for s in inquiry.steps)
    return replace(inquiry, steps=tuple(moved))


def on_usual_route(scenario: Scenario, order: Order, *, at_machine: bool) -> Order:
    """A plain job in a shop that has routes takes its class's.

    `at_machine` says that it was running or queueing already, so its material is there.
    """
    route = scenario.usual_route(order.inquiry.class_name)
    if route is None or order.inquiry.steps:
        return order
    steps = steps_of(scenario, order.inquiry)
    first_work = next(number for number, step in enumerate(steps, 1) if not step.wait)
    inquiry = replace(order.inquiry, steps=steps, route=route.name)
    return replace(order, inquiry=inquiry, step=first_work if at_machine else 1)
