"""What each work centre should work on, in the sequence that the promises count on."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from salesdesk.model.inquiry import steps_of
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step, WorkCentre
from salesdesk.model.shop_floor import ShopFloor
from salesdesk.quoting.situation import Situation

_ROUNDING = timedelta(minutes=1)


@dataclass(frozen=True)
class Task:
    """One step of one order."""

    order: Order
    number: int
    step: Step
    state: Literal["running", "queued", "coming"]
    machine: int | None
    """Where it is running."""
    start: datetime
    """When it started, or else should start."""
    end: datetime
    step_due: datetime
    """The order's due date less the mean time of its later steps."""
    now_at: str
    """For a step that is still coming, the centre or the wait that the order is at."""
    stopped: bool = False
    """Its machine is down."""

    @property
    def behind(self) -> bool:
        return self.end > self.step_due + _ROUNDING

    @property
    def can_start(self) -> bool:
        """It is in the queue, or only a wait stands before it, which may have ended."""
        before = self.order.inquiry.steps[self.order.step - 1 : self.number - 1]
        return self.state != "running" and all(step.wait for step in before)


WorkLists = list[tuple[WorkCentre, list[Task]]]


def work_lists(situation: Situation) -> WorkLists:
    """By centre: what is running, then the queue in sequence, then what is still to arrive."""
    scenario, time, now = situation.scenario, situation.time, situation.now
    floor = ShopFloor(scenario, situation.book, situation.policy)
    centres = [centre.name for centre in scenario.work_centres] or [""]
    ranks = {o.reference: rank for name in centres for rank, o in enumerate(floor.queue(name))}
    lists: list[list[tuple[tuple[int, float], Task]]] = [[] for _ in centres]
    for order, spans in zip(situation.book.orders, situation.forecaster.schedule, strict=True):
        steps = steps_of(scenario, order.inquiry)
        for span in spans if order.status == "open" else ():
            step, present = steps[span.step - 1], span.step == order.step
            if step.wait:
                continue
            started = order.started_at if present else None
            later = sum(map(scenario.days_of, steps[span.step :]))
            due = time.deadline(order.due)
            task = Task(
                order,
                span.step,
                step,
                "running" if started else "queued" if present else "coming",
                order.machine if started else None,
                started or time.next_working(time.after(now, span.start)),
                time.after(now, span.end),
                time.after(due, -later) if later else due,
                "" if present else steps[order.step - 1].name,
                present and situation.book.is_stopped(order, now),
            )
            place = (1, ranks.get(order.reference, 0)) if present else (2, span.start)
            lists[scenario.centre_index(step.at)].append(
                ((0, order.machine) if started else place, task)
            )
    return [
        (centre, [task for _, task in sorted(tasks, key=lambda each: each[0])])
        for centre, tasks in zip(scenario.centres, lists, strict=True)
    ]
