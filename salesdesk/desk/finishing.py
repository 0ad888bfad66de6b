"""Recording the shop's progress: steps that have ended or begun, pieces and shipments.

A step is named by its id, so that an action on what a rep saw never falls on another step. Where
none is named, the order must have just one that could be meant.
"""

from collections.abc import Sequence
from datetime import datetime

from salesdesk.desk.edit import Edit
from salesdesk.floor.shop_floor import ShopFloor, StepEnd, Work, mean_days
from salesdesk.model.checks import MOST_PIECES, check_range, refuse
from salesdesk.model.order_book import arrival_of, time_of
from salesdesk.model.orders import Operation, Order, PieceCount
from salesdesk.model.step_graph import with_ancestors
from salesdesk.quoting.overdue_steps import as_probably_started, is_stale, with_probable_starts
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn


def finish_step(
    edit: Edit, reference: str, at: datetime | None = None, step: int | None = None
) -> Order:
    """End a step, now or after the fact. Its machine then starts the next one."""
    order = edit.order(reference)
    operation = _current(order, step)
    after = _end(edit, order, [operation], at)
    if after.status != "finished":
        name = operation.step.name or tr("the work")
        edit.summary = tr("Finished {step} of {order}", step=name, order=order.reference)
    return after


def ship(edit: Edit, reference: str, at: datetime | None = None) -> Order:
    """It has left the shop, whatever steps it was thought to be at. In transit it stays open."""
    if (order := edit.order(reference)).shipped_at:
        raise InputError(tr("Order {order} has shipped already.", order=order.reference))
    return _end(edit, order, order.current, at, leaves=True)


def finish(edit: Edit, reference: str, at: datetime | None = None) -> Order:
    """Close the order: it has left the shop, or has arrived if it was in transit."""
    order = edit.order(reference)
    return _end(edit, order, order.current, at, leaves=True, closes=True)


def catch_up(edit: Edit, ends: Sequence[StepEnd]) -> int:
    """Record those ends of steps. Whatever else is under way is confirmed to be so still.

    An end is left out if a step before it is. Gives the number recorded.
    """
    for end in ends:
        order = edit.order(end.order.reference)
        operation = order.find(end.operation.id)
        if order.reference != end.order.reference or operation is None or operation.state.done:
            raise _moved_on(order)
        if operation.state.probably_started_at:
            edit.update(with_probable_starts(order))
        edit.since_booking(order, end.at)
    floor = edit.floor()
    count = floor.replay(_in_workable_order(ends), edit.now)
    edit.adopt(floor)

    def confirmed(order: Order) -> Order:
        for each in (each for each in order.current if each.state.started_at):
            overdue = floor.end_of_step(each, mean_days(edit.scenario, each)) <= edit.now
            at = edit.now if overdue else None
            order = order.with_state(each, probably_started_at=None, confirmed_at=at)
        return order

    edit.orders = list(map(confirmed, edit.orders))
    edit.summary = trn("Caught up on {n} step", "Caught up on {n} steps", count)
    return count


def set_running(
    edit: Edit,
    reference: str,
    since: datetime | None = None,
    machine: int | None = None,
    step: int | None = None,
) -> Order:
    """Say that a step is on a machine, and so that any waits before it are over.

    One that was thought to be on that machine goes back to the queue.
    """
    order, scenario = edit.order(reference), edit.scenario
    if order.hold:
        raise InputError(tr("Order {order} is on hold. Lift that first.", order=order.reference))
    operation, at = _startable(order, step), edit.since_booking(order, since) if since else edit.now
    centre = operation.step.at
    count = scenario.centres[scenario.centre_index(centre)].machines
    rivals = {
        each.state.machine: (other, each)
        for other, each in edit.book.running
        if each.step.at == centre and (other.reference, each.id) != (order.reference, operation.id)
    }
    if machine is None and operation.running:
        machine = operation.state.machine
    elif machine is None:
        machine = _likeliest_machine(edit, centre, rivals, count)
    check_range("machine", max(min(machine, 1e300), -1e300), 1, count)
    if machine in rivals:
        other, displaced = rivals[machine]
        edit.update(
            other.taken_off(displaced, max(displaced.state.days_before, displaced.counted_days))
        )

    worked, stated = max(operation.state.days_before, 0.0), True
    if operation.running and since is None and not order.inquiry.is_one_job:
        stated = operation.state.start_stated
        # It goes on, perhaps on another machine, with what it has had so far.
        worked = edit.book.days_under_way(operation, scenario, edit.now)
    order = edit.order(order.reference).at_step(operation.number).taken_off(operation, worked)
    started_at = scenario.machine_time(centre, machine).next_working(at)
    order = order.with_state(operation, started_at=started_at, machine=machine, start_stated=stated)
    edit.update(order)
    edit.summary = tr("Marked {order} as running", order=order.reference)
    return order


def set_step(edit: Edit, reference: str, step: int) -> Order:
    """Say which step a branch is really at, earlier or later. It queues there."""
    order = edit.order(reference)
    if (operation := order.find(step)) is None:
        raise _moved_on(order)
    edit.update(moved := order.at_step(operation.number))
    edit.summary = tr("Moved {order} to step {n}", order=order.reference, n=operation.number)
    return moved


def count_pieces(
    edit: Edit, reference: str, done: float, of: float | None = None, step: int | None = None
) -> Order:
    """Record “28 of 40 done”. The forecast then counts only the rest. All of them end the step."""
    order = edit.order(reference)
    operation = _current(order, step, work_only=True)
    if (of := pieces_of(order, operation) if of is None else of) is None:
        raise refuse("pieces", tr("say of how many, as in 28/40"))
    check_range("pieces", of, 1e-6, MOST_PIECES)
    if not 0 <= done <= of:
        raise refuse("pieces", tr("must be from 0 to {of:.10g}, not {n:.10g}", of=of, n=done))
    if done == of:
        return finish_step(edit, order.reference, step=operation.id)
    days = edit.book.days_under_way(operation, edit.scenario, edit.now)
    order = order.with_state(operation, pieces=PieceCount(done, of, days) if done else None)
    edit.update(order)
    summary = tr("Counted {n:.10g} of {of:.10g} done of {order}")
    edit.summary = summary.format(n=done, of=of, order=order.reference)
    return order


def pieces_of(order: Order, operation: Operation) -> float | None:
    """How many go through the step, where that is known."""
    if operation.state.pieces:
        return operation.state.pieces.of
    return sum(line.quantity for line in order.inquiry.lines_of(operation.step)) or None


def _current(order: Order, step: int | None, *, work_only: bool = False) -> Operation:
    if step is not None and (named := order.find(step)) not in order.current:
        if named is None or named.state.done:
            raise _moved_on(order)
        before = with_ancestors(order.inquiry.steps, named.after)
        steps = _listed([each for each in order.current if each.number - 1 in before])
        message = tr("Step {n} of {order} still waits for {steps}. Nothing was changed.")
        raise InputError(message.format(n=named.number, order=order.reference, steps=steps))
    meant = [each for each in order.current if step in (None, each.id)]
    if work_only and not (meant := [each for each in meant if not each.step.wait]):
        raise InputError(tr("Order {order} is in a wait, not at work.", order=order.reference))
    return _the_one(order, meant)


def _startable(order: Order, step: int | None) -> Operation:
    """Work that has nothing unfinished before it but waits."""

    def is_next(operation: Operation) -> bool:
        before = with_ancestors(order.inquiry.steps, operation.after)
        return all(order.operations[i].state.done or order.operations[i].step.wait for i in before)

    left = (each for each in order.operations if not each.state.done and not each.step.wait)
    meant = [each for each in left if step in (None, each.id) and is_next(each)]
    if not meant and step is None:
        raise InputError(tr("Order {order} has no work left to start.", order=order.reference))
    if not meant:
        raise _moved_on(order)
    return _the_one(order, meant)


def _the_one(order: Order, meant: Sequence[Operation]) -> Operation:
    if len(meant) > 1:
        message = tr("Order {order} is at several steps: {steps}. Say which. Nothing was changed.")
        raise InputError(message.format(order=order.reference, steps=_listed(meant)))
    return meant[0]


def _listed(steps: Sequence[Operation]) -> str:
    return ", ".join(f"{each.number} ({each.step.name or tr('work')})" for each in steps[:12])


def _end(
    edit: Edit,
    order: Order,
    ended: Sequence[Operation],
    at: datetime | None,
    *,
    leaves: bool = False,
    closes: bool = False,
) -> Order:
    scenario, floor, is_now = edit.scenario, edit.floor(), at is None
    at, after, unsure = edit.since_booking(order, at) if at else edit.now, order, []
    for each in ended:
        started, probably = each.state.started_at, each.state.probably_started_at
        too_early = started and time_of(scenario, each).days_between(started, at) < 0
        if too_early and not probably:
            raise InputError(tr("Order {order} had not started by then.", order=order.reference))
        # Without a time, the end of a step that is long overdue is only being recorded now.
        if too_early or (is_now and (probably or is_stale(scenario, edit.book, each, edit.now))):
            unsure.append(each)
        after = floor.finish_step(order.reference, each.number, at, timed=each not in unsure)
    if leaves and not after.shipped_at:
        after = floor.ship(after, at)
    if closes and after.status != "finished":
        after = floor.deliver(after, arrival_of(after, scenario.time) or at)
    begun = floor.settle(edit.now, at if any(each.state.started_at for each in ended) else None)
    edit.adopt(floor)
    for each in unsure[:1]:
        _doubt_starts(edit, floor, (order, each), begun)
    if after.status == "finished":
        edit.summary = tr("Finished {order}", order=order.reference)
        return after
    edit.summary = tr("Shipped {order}", order=order.reference)
    return edit.order(order.reference)


def _doubt_starts(edit: Edit, floor: ShopFloor, ended: Work, begun: list[Work]) -> None:
    """What followed a late entry probably began long ago, so the book still needs catching up."""
    freed = floor.end_of_step(as_probably_started(ended[1]), mean_days(edit.scenario, ended[1]))
    for order, each in begun:
        follows = order.reference == ended[0].reference
        since = freed if follows else max(freed, order.ready_at(each))
        if each.state.started_at and since < each.state.started_at:
            edit.update(edit.order(order.reference).with_state(each, probably_started_at=since))


def _in_workable_order(ends: Sequence[StepEnd]) -> list[StepEnd]:
    """By time, but with no step ending before one that it follows."""
    times: dict[tuple[str, int], datetime] = {}
    ordered = []
    for end in sorted(ends, key=lambda end: end.operation.number):
        before = (times.get((end.order.reference, index), end.at) for index in end.operation.after)
        at = times[end.order.reference, end.operation.number - 1] = max([end.at, *before])
        ordered.append(StepEnd(end.order, end.operation, at))
    return sorted(ordered, key=lambda end: end.at)


def _likeliest_machine(edit: Edit, centre: str, rivals: dict[int, Work], count: int) -> int:
    """A free one, or else the one whose step the desk started last, on its own assumption."""
    opening = edit.scenario.open_time.next_working(edit.now)

    def rank(machine: int) -> tuple[bool, bool, float]:
        is_closed = edit.scenario.machine_time(centre, machine).next_working(edit.now) > opening
        down = is_closed or any(
            stop.since <= edit.now < stop.until and stop.holds_up(centre, machine)
            for stop in edit.stops
        )
        started = rivals[machine][1].state.started_at if machine in rivals else None
        return down, started is not None, -started.timestamp() if started else 0.0

    return min(range(1, count + 1), key=rank)


def _moved_on(order: Order) -> InputError:
    message = tr("Order {order} has moved on meanwhile, to step {step}. Nothing was changed.")
    steps = ", ".join(str(each.number) for each in order.current[:12])
    return InputError(message.format(order=order.reference, step=steps))
