"""Where in its steps an imported order stands."""

from datetime import datetime

from salesdesk.exchange.plans.operations import Position, Work
from salesdesk.exchange.plans.row_steps import RowSteps
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.model.checks import MOST_MACHINES, fold
from salesdesk.model.orders import Order
from salesdesk.model.restating import aligned
from salesdesk.model.step_graph import branches, leading_waits, with_ancestors, with_descendants


def stated_position(
    work: Work, order: Order, names: RowSteps, *, inserted: bool, is_own: bool
) -> Position | None:
    """With `inserted`, the file's numbers do not count a wait for material in front."""
    head, steps = work.records[0], order.inquiry.steps
    if order.inquiry.is_one_job:
        return None
    if work.position:
        places = aligned(work.steps, steps)
        return Position(*([places[i] for i in each if i in places] for each in work.position))
    # Beside a route, or without hours, a work centre is where the order is now.
    is_place = not work.steps and any(step.at for step in steps)
    arrived = sorted(leading_waits(steps)) if head.get("has_material") else []
    otherwise = Position(arrived, [], []) if arrived else None
    if not (said := head.get("step") or (head.get("centre", "") if is_place else "")):
        return otherwise
    numbers = [first_reading(part) for part in said.split("+")]
    if None in numbers:
        present = _steps_named(order, fold(names.name_of(said)))
    elif all(number in range(1, len(steps) + 1 - inserted) for number in numbers):
        present = [int(n) - 1 + (inserted and n > 1) for n in numbers if n]
    else:
        present = []
    if not present:
        names.note_unplaced(said)
        return otherwise
    # The desk's own export names every branch that is not done.
    reached = set(range(len(steps))) if is_own else with_ancestors(steps, present)
    return Position(sorted(reached - with_descendants(steps, present)), present, [])


def moved(order: Order, position: Position, *, only_on: bool) -> Order:
    done = {each.number - 1 for each in order.operations if each.state.done}
    undone = set() if only_on else with_descendants(order.inquiry.steps, position.present)
    return order.with_done((done - undone) | set(position.done)).kept_open()


def started(
    order: Order, work: Work, position: Position | None, since: datetime | None, now: datetime
) -> Order:
    """A step that the desk has under way already keeps its start."""
    first = position.present[:1] if position else [order.present.number - 1]
    starts = dict.fromkeys(position.running if position else (), now)
    starts |= dict.fromkeys(first or list(starts)[:1], since) if since else {}
    machine = min(max(int(work.records[0].get("machine_number", 1)), 1), MOST_MACHINES)
    for each in order.current:
        if (at := starts.get(each.number - 1)) and not each.state.started_at:
            if order.hold and not each.step.wait:
                continue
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
