"""Recording the shop's progress: steps that have ended or begun, and finished orders."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.model.checks import check_range
from salesdesk.model.orders import Order
from salesdesk.model.shop_floor import ShopFloor, StepEnd, mean_days
from salesdesk.quoting.overdue_steps import as_probably_started, is_stale
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn


def finish_step(
    edit: Edit, reference: str, at: datetime | None = None, step: int | None = None
) -> Order:
    """End the order's present step, now or after the fact. Its machine then starts the next order.

    `step` is the one that the rep saw, so that two reps do not end two steps for one.
    """
    order = edit.order(reference)
    if step is not None and step != order.step:
        raise _moved_on(order)
    after = _end(edit, order, at, whole_order=False)
    if after.status != "finished" and order.present_step:
        name = order.present_step.name or tr("its work")
        edit.summary = tr("Finished {step} of {order}", step=name, order=reference)
    return after


def finish(edit: Edit, reference: str, at: datetime | None = None) -> Order:
    """The order has left the shop, whatever step it was thought to be at."""
    return _end(edit, edit.order(reference), at, whole_order=True)


def catch_up(edit: Edit, ends: Sequence[StepEnd]) -> int:
    """Record those ends of steps. Whatever else is under way is confirmed to be so still.

    An end is left out if an earlier step of its order is. Gives the number recorded.
    """
    first_listed = {end.order.reference: end.order.step for end in reversed(ends)}
    for reference, step in first_listed.items():
        order = edit.order(reference)
        if order.step > step:
            raise _moved_on(order)
        if order.step == step:
            edit.update(as_probably_started(order))
    for end in ends:
        edit.not_in_future(end.at)
    floor = edit.floor()
    count = floor.replay(_in_workable_order(ends), edit.now)
    edit.adopt(floor)
    for order in edit.orders:
        if order.started_at:
            overdue = floor.end_of_step(order, mean_days(edit.scenario, order)) <= edit.now
            confirmed = edit.now if overdue else None
            edit.update(replace(order, probably_started_at=None, confirmed_at=confirmed))
    edit.summary = trn("Caught up on {n} step", "Caught up on {n} steps", count)
    return count


def set_running(
    edit: Edit,
    reference: str,
    since: datetime | None = None,
    machine: int | None = None,
    step: int | None = None,
) -> Order:
    """Say that the order is on a machine. One that was thought to be there goes back to waiting.

    `step` is the one that the rep saw it at, as in `finish_step`.
    """
    order, scenario = edit.order(reference), edit.scenario
    if step is not None and step != order.step:
        raise _moved_on(order)
    at = edit.not_in_future(since or edit.now)
    if order.in_wait:
        steps = order.inquiry.steps
        work = next((n for n in range(order.step, len(steps)) if not steps[n].wait), None)
        if work is None:
            raise InputError(tr("Order {order} has no work left to start.", order=reference))
        order = order.at_step(work + 1)
    count = scenario.centres[scenario.centre_index(order.centre)].machines
    rivals = {
        other.machine: other
        for other in edit.book.running
        if other.centre == order.centre and other.reference != reference
    }
    if machine is None:
        machine = order.machine if order.running else _likeliest_machine(edit, order, rivals, count)
    check_range("machine", max(min(machine, 1e300), -1e300), 1, count)
    if displaced := rivals.get(machine):
        edit.update(replace(displaced.at_step(displaced.step), days_before=displaced.days_before))
    worked = order.days_before
    if order.running and since is None and order.inquiry.steps:
        # It goes on, perhaps on another machine, with what it has had so far.
        worked = edit.book.days_under_way(order, scenario.time, edit.now)
    started = scenario.time.next_working(at)
    order = replace(
        order.at_step(order.step), started_at=started, machine=machine, days_before=worked
    )
    edit.update(order)
    edit.summary = tr("Marked {order} as running", order=reference)
    return order


def set_step(edit: Edit, reference: str, step: int) -> Order:
    """Say which step the order is really at, earlier or later. It queues there."""
    order = edit.order(reference)
    moved = order if step == order.step else order.at_step(step)
    edit.update(moved)
    edit.summary = tr("Moved {order} to step {step}", order=reference, step=step)
    return moved


def _end(edit: Edit, order: Order, at: datetime | None, *, whole_order: bool) -> Order:
    scenario, floor = edit.scenario, edit.floor()
    # Without a time, the end of a step that is long overdue is only being recorded now.
    unsure = at is None and (
        order.probably_started_at is not None or is_stale(scenario, edit.book, order, edit.now)
    )
    at = edit.not_in_future(at or edit.now)
    if order.started_at and scenario.time.days_between(order.started_at, at) < 0:
        if not order.probably_started_at:
            raise InputError(tr("Order {order} had not started by then.", order=order.reference))
        unsure = True
    after = floor.finish_step(order.reference, at, timed=not unsure)
    if whole_order and after.status != "finished":
        after = floor.deliver(after, at)
    begun = floor.settle(edit.now, at if order.started_at else None)
    edit.adopt(floor)
    if unsure:
        _doubt_starts(edit, floor, order, begun)
    edit.summary = tr("Finished {order}", order=order.reference)
    return after if after.status == "finished" else edit.order(order.reference)


def _doubt_starts(edit: Edit, floor: ShopFloor, ended: Order, begun: list[Order]) -> None:
    """What followed a late entry probably began long ago, so the book still needs catching up."""
    freed = floor.end_of_step(as_probably_started(ended), mean_days(edit.scenario, ended))
    for order in begun:
        since = freed if order.reference == ended.reference else max(freed, order.reached_step_at)
        if order.started_at and since < order.started_at:
            edit.update(replace(order, probably_started_at=since))


def _in_workable_order(ends: Sequence[StepEnd]) -> list[StepEnd]:
    """By time, but with no step of an order ending before the one before it."""
    latest: dict[str, datetime] = {}
    ordered = []
    for end in sorted(ends, key=lambda end: end.order.step):
        at = latest[end.order.reference] = max(end.at, latest.get(end.order.reference, end.at))
        ordered.append(StepEnd(end.order, at))
    return sorted(ordered, key=lambda end: end.at)


def _likeliest_machine(edit: Edit, order: Order, rivals: dict[int, Order], count: int) -> int:
    """A free one, or else the one whose order the desk started last, on its own assumption."""

    def rank(machine: int) -> tuple[bool, bool, float]:
        down = any(
            stop.since <= edit.now < stop.until and stop.holds_up(order.centre, machine)
            for stop in edit.stops
        )
        started = rivals[machine].started_at if machine in rivals else None
        return down, started is not None, -started.timestamp() if started else 0.0

    return min(range(1, count + 1), key=rank)


def _moved_on(order: Order) -> InputError:
    message = tr("Order {order} has moved on meanwhile, to step {step}. Nothing was changed.")
    return InputError(message.format(order=order.reference, step=order.step))
