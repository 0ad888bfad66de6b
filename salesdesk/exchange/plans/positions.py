"""Where in its steps an imported order stands."""

from datetime import datetime

from msgspec.structs import replace

from salesdesk.exchange.plans.operations import Operations, Work
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.model.checks import MOST_MACHINES, fold
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def stated_step(work: Work, inquiry: Inquiry, operations: Operations, inserted: bool) -> int | None:
    """From 1. With `inserted`, the file's numbers do not count a wait for material in front."""
    head, steps = work.records[0], inquiry.steps
    # Beside a route, or without hours, a work centre is where the order is now.
    is_place = not work.steps and any(step.at for step in steps)
    said: str = head.get("step") or (head.get("centre", "") if is_place else "")
    if not steps or not (said or work.present):
        return None
    number = work.present or first_reading(said)
    if number is None:
        name = fold(operations.steps.name_of(said))
        if found := next((n for n, step in enumerate(steps, 1) if fold(step.name) == name), None):
            return found
    elif number in range(1, len(steps) + 1 - inserted):
        return int(number) + (inserted and number > 1)
    names = ", ".join(step.name or tr("work") for step in steps)
    raise InputError(
        tr("step: the order has no step “{text}”; it has {names}", text=said, names=names)
    )


def moved(before: Order, inquiry: Inquiry, step: int | None, now: datetime) -> Order:
    """With the new inquiry. What is under way goes on, unless the file puts the order elsewhere."""
    if not inquiry.steps:
        return replace(before, inquiry=inquiry, step=1)
    ready = inquiry.material_ready
    if step is None and ready and ready > now and ready != before.inquiry.material_ready:
        done = before.inquiry.steps[: before.step - 1]
        step = None if any(not each.wait for each in done) else 1
    old, new = ([step.name for step in each.steps] for each in (before.inquiry, inquiry))
    same_steps = old == new
    # Some systems list only the operations that are still to be done.
    if step is None and old and old[before.step - 1] not in new:
        step = 1 if new[0] in old[before.step :] else None
    if same_steps and step not in (None, before.step):
        before = before.at_step(step or 1)
    order = replace(before.with_steps(inquiry.steps, step), inquiry=inquiry)
    return replace(order, done=tuple(done for done in order.done if done.step < order.step))


def started(order: Order, work: Work, since: datetime | None, now: datetime) -> Order:
    """An order that the desk has under way already keeps its start."""
    if order.started_at or not (since or work.running):
        return order
    machine = min(max(int(work.records[0].get("machine_number", 1)), 1), MOST_MACHINES)
    return replace(order, started_at=since or now, machine=machine)
