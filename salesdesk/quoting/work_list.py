"""What each work centre should work on, in the sequence that the promises count on."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.centres import WorkCentre
from salesdesk.model.orders import Operation, Order
from salesdesk.quoting.order_list import part_text
from salesdesk.quoting.situation import Situation

_ROUNDING = timedelta(minutes=1)


@dataclass(frozen=True)
class Task:
    order: Order
    operation: Operation
    state: Literal["running", "queued", "coming"]
    start: datetime
    """When it started, or else should start."""
    end: datetime
    step_due: datetime
    """The order's due date less the longest path of mean times that follows the step."""
    held_up_by: tuple[Operation, ...]
    """For a step that is still coming, all that is unfinished before it."""
    stopped: bool = False
    """Its machine is down."""

    @property
    def machine(self) -> int | None:
        return self.operation.state.machine if self.operation.running else None

    @property
    def part(self) -> str:
        return part_text(self.order.inquiry.lines_of(self.operation.step))

    @property
    def now_at(self) -> str:
        """The centres and waits that its branches are at, once the order has begun."""
        if self.order.inquiry.wanted and not self.order.states:
            return ""
        names = (each.step.name for each in self.held_up_by if each in self.order.current)
        return ", ".join(dict.fromkeys(names))

    @property
    def behind(self) -> bool:
        return self.end > self.step_due + _ROUNDING

    @property
    def can_start(self) -> bool:
        """It is in the queue, or only waits stand before it, which may have ended."""
        is_free = self.state != "running" and not self.order.hold
        return is_free and all(each.step.wait for each in self.held_up_by)


WorkLists = list[tuple[WorkCentre, list[Task]]]


def work_lists(situation: Situation) -> WorkLists:
    """By centre: what is running, then the queue in sequence, then what is still to arrive."""
    scenario, time, now = situation.scenario, situation.time, situation.now
    hours = scenario.open_time
    queues = ShopFloor(scenario, situation.book, situation.policy).queues(now).values()
    ranks = {(o.reference, op.id): rank for each in queues for rank, (o, op) in enumerate(each)}
    lists: list[list[tuple[tuple[int, float], Task]]] = [[] for _ in scenario.centres]
    for order, spans in zip(situation.book.orders, situation.forecaster.schedule, strict=True):
        later_days, due = scenario.days_after(order.inquiry.steps), time.deadline(order.due)
        unfinished_before: dict[int, set[int]] = {}
        for span in spans if order.status == "open" else ():
            operation, later = order.operation(span.step), later_days[span.step - 1]
            direct = unfinished_before.keys() & operation.after
            before = unfinished_before[span.step - 1] = direct.union(
                *(unfinished_before[index] for index in direct)
            )
            if operation.step.wait:
                continue
            rank = ranks.get((order.reference, operation.id))
            task = Task(
                order,
                operation,
                "running" if operation.running else "coming" if rank is None else "queued",
                operation.state.started_at or hours.next_working(hours.after(now, span.start)),
                hours.after(now, span.end),
                time.after(due, -later) if later else due,
                tuple(order.operations[index] for index in sorted(before)),
                situation.book.is_stopped(operation, scenario, now),
            )
            place = (2, span.start) if rank is None else (1, rank)
            lists[scenario.centre_index(operation.step.at)].append(
                ((0, task.machine) if task.machine else place, task)
            )
    return [
        (centre, [task for _, task in sorted(tasks, key=lambda each: each[0])])
        for centre, tasks in zip(scenario.centres, lists, strict=True)
    ]
