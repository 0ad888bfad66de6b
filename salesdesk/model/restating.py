"""Gives an order another list of steps, and finds which of them it had before."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import asdict, replace

from salesdesk.model.checks import MOST_STEPS, fold
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.step_graph import with_descendants
from salesdesk.model.working_time import WorkingTime

_MOST_DAYS_UNRECORDED = 90


def _matched(old: Inquiry, new: Inquiry) -> dict[int, int]:
    """From old indexes to new ones: by part and operation number, where both have those."""
    parts = [[_part_of(each, step) for step in each.steps] for each in (old, new)]
    numbers = [[step.operation for step in each.steps] for each in (old, new)]
    by_part, by_number = bool(set(parts[0]) & set(parts[1]) - {""}), all(map(any, numbers))
    groups: dict[tuple[str, float], tuple[list[int], list[int]]] = {}
    for side in (0, 1):
        for index, (part, number) in enumerate(zip(parts[side], numbers[side], strict=True)):
            groups.setdefault((part * by_part, number * by_number), ([], []))[side].append(index)
    return {
        was[i]: now[j]
        for was, now in groups.values()
        for i, j in aligned([old.steps[i] for i in was], [new.steps[j] for j in now]).items()
    }


def _part_of(inquiry: Inquiry, step: Step) -> str:
    """Material with a date, and transit, are the whole order's."""
    lines = () if step.transit or step.until else inquiry.lines_of(step)
    return fold(lines[0].product) if len(lines) == 1 else ""


def aligned(old: Sequence[Step], new: Sequence[Step]) -> dict[int, int]:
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
    if _are_merged(before.inquiry) and any(step.line for step in inquiry.steps):
        return _unmerged(before, inquiry)
    was = {j: old[i] for i, j in _matched(before.inquiry, inquiry).items()}
    steps = [replace(s, id=was[j].id if j in was else 0) for j, s in enumerate(inquiry.steps)]
    order = _restated(before, inquiry, steps)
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


def _restated(before: Order, inquiry: Inquiry, steps: Sequence[Step]) -> Order:
    """`steps` are the inquiry's, with the ids of those that the order had."""
    order = before.with_steps(steps)
    return replace(order, inquiry=replace(inquiry, steps=order.inquiry.steps))


def _are_merged(inquiry: Inquiry) -> bool:
    """Version 1.1 made one chain of all the lines, with the hours at each centre added up."""
    return len(inquiry.lines) > 1 and not any(step.line for step in inquiry.steps)


def _unmerged(before: Order, inquiry: Inquiry) -> Order:
    """Each line is done as far as all its steps were at centres that the order has left behind."""
    passed = {each.step.name for each in before.operations if each.state.done}
    passed -= {each.step.name for each in before.operations if not each.state.done}
    ahead = (index for index, step in enumerate(inquiry.steps) if step.name not in passed)
    done = set(range(len(inquiry.steps))) - with_descendants(inquiry.steps, ahead)
    order = _restated(before, inquiry, inquiry.steps).with_done(done).kept_open()
    for was in (each for each in before.current if each.state.started_at):
        for each in [each for each in order.current if each.step.name == was.step.name][:1]:
            order = order.with_state(each, **asdict(was.state))
    return order


def reopened(order: Order, *, as_it_was: bool) -> Order:
    """Without the ends that its leaving implied. One that had left the shop is made anew."""
    done = {each.id for each in order.operations if each.state.done}
    if not as_it_was:
        done = done if order.current and not order.shipped_at else set()
        order = replace(order, states=tuple(each for each in order.states if each[0] in done))
    ends = tuple(each for each in order.done if each.step in done)
    return replace(order, status="open", finished_at=None, days_late=None, done=ends)


def is_before_booking(order: Order, time: WorkingTime, moment: datetime) -> bool:
    """An order that was not quoted on the desk may have been under way long before it came in."""
    days = (time.local(order.booked_at).date() - time.local(moment).date()).days
    return days > (0 if order.quote else _MOST_DAYS_UNRECORDED)
