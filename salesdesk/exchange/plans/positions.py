"""Where in its steps an imported order stands, and which of them it had before."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import asdict, replace

from salesdesk.exchange.plans.operations import Operations, Position, Work
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.model.checks import MOST_MACHINES, MOST_STEPS, fold
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import branches, with_ancestors, with_descendants
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def matched(old: Sequence[Step], new: Sequence[Step]) -> dict[int, int]:
    """From old indexes to new ones, for two lists that do not say which step is which.

    As many steps as can be keep their sequence, and rather those with the same hours. Where that
    leaves a choice, steps have dropped out at the front and been added at the end.
    """
    was, now = ([(bool(s.wait), fold(s.name)) for s in steps] for steps in (old, new))
    if was == now:
        return {index: index for index in range(len(old))}

    def score(i: int, j: int) -> int:
        return MOST_STEPS + (old[i].hours == new[j].hours) if was[i] == now[j] else -1

    best = [[0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            best[i][j] = max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + score(i, j))
    pairs, i, j = {}, 0, 0
    while i < len(old) and j < len(new):
        if best[i][j] == best[i + 1][j]:
            i += 1
            continue
        if best[i][j] == best[i + 1][j + 1] + score(i, j):
            pairs[i], i = j, i + 1
        j += 1
    return pairs


def with_inquiry(before: Order, inquiry: Inquiry, now: datetime) -> Order:
    """What is done stays so, and what is under way goes on, unless its material is yet to come."""
    if inquiry == before.inquiry:
        return before
    old = before.operations
    was = {j: old[i] for i, j in matched(before.inquiry.steps, inquiry.steps).items()}
    steps = [replace(s, id=was[j].id if j in was else 0) for j, s in enumerate(inquiry.steps)]
    order = before.with_steps(steps)
    order = replace(order, inquiry=replace(inquiry, steps=order.inquiry.steps))
    ready = inquiry.material_ready
    is_awaited = ready and ready > now and ready != before.inquiry.material_ready
    if is_awaited and all(each.step.wait for each in old if each.state.done):
        return order.at_step(1)
    # A file may list earlier steps that it left out before.
    for index, each in was.items():
        if each.state.started_at and not order.operations[index].state.started_at:
            order = order.at_step(index + 1).with_state(
                order.operations[index], **asdict(each.state)
            )
    return order


def stated_position(
    work: Work, order: Order, operations: Operations, *, inserted: bool, is_own: bool
) -> Position | None:
    """With `inserted`, the file's numbers do not count a wait for material in front."""
    head, steps = work.records[0], order.inquiry.steps
    if order.inquiry.is_one_job:
        return None
    if work.position:
        places = matched(work.steps, steps)
        return Position(*([places[i] for i in each if i in places] for each in work.position))
    # Beside a route, or without hours, a work centre is where the order is now.
    is_place = not work.steps and any(step.at for step in steps)
    if not (said := head.get("step") or (head.get("centre", "") if is_place else "")):
        return None
    numbers = [first_reading(part) for part in said.split("+")]
    if None in numbers:
        present = _steps_named(order, fold(operations.steps.name_of(said)))
    elif all(number in range(1, len(steps) + 1 - inserted) for number in numbers):
        present = [int(n) - 1 + (inserted and n > 1) for n in numbers if n]
    else:
        present = []
    if not present:
        names = ", ".join(step.name or tr("work") for step in steps)
        message = tr("step: the order has no step “{text}”; it has {names}")
        raise InputError(message.format(text=said, names=names))
    # The desk's own export names every branch that is not done.
    reached = set(range(len(steps))) if is_own else with_ancestors(steps, present)
    return Position(sorted(reached - with_descendants(steps, present)), present, [])


def moved(order: Order, position: Position, *, only_on: bool) -> Order:
    done = {each.number - 1 for each in order.operations if each.state.done}
    undone = set() if only_on else with_descendants(order.inquiry.steps, position.present)
    return order.with_done((done - undone) | set(position.done))


def started(
    order: Order, work: Work, position: Position | None, since: datetime | None, now: datetime
) -> Order:
    """A step that the desk has under way already keeps its start."""
    first = position.present[:1] if position else [order.present.number - 1]
    starts = dict.fromkeys(position.running if position else (), now)
    starts |= dict.fromkeys(first or list(starts)[:1], since) if since else {}
    machine = min(max(int(work.records[0].get("machine_number", 1)), 1), MOST_MACHINES)
    for each in order.current:
        if (at := starts.get(each.number - 1)) and not each.state.started_at and not order.hold:
            order = order.with_state(each, started_at=at, machine=machine)
    return order


def _steps_named(order: Order, name: str) -> list[int]:
    """In each branch that comes to it, the next visit, or else the last."""
    found = []
    for branch in branches(order.inquiry.steps):
        visits = [index for index in branch if fold(order.operations[index].step.name) == name]
        to_come = [index for index in visits if not order.operations[index].state.done]
        found += to_come[:1] or visits[-1:]
    return found
