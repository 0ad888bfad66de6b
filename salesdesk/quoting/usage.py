"""How much of the time that machines and people have is taken by the planned work."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from salesdesk.model.centres import Crew
from salesdesk.model.orders import Order
from salesdesk.quoting.forecaster import SAME_TIME, Span
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats, Records, record_type

_STEP = record_type("start end due", "centre machine")
# Each order with its schedule, and the days until it is due.
PlannedWork = Iterable[tuple[Order, Sequence[Span], float]]


class Usage(NamedTuple):
    """Machine-days or people's days, each summed from now to every mark."""

    capacity: Floats
    planned: Floats
    needed: Floats
    """For the steps that are due by then."""
    total: float
    """All that is planned."""


def usages(situation: Situation, plan: PlannedWork, marks: Floats) -> list[Usage]:
    """By centre and then by crew.

    `marks` are open days. A crew counts in the shop's hours alone, since a shift brings its own.
    """
    scenario, table, work = situation.scenario, situation.timetable, _work(situation, plan)
    days = table.working_days(marks)
    # By step: its start, where it has got to at each mark, and its end.
    moments = np.clip([0.0, *marks, np.inf], work["start"][:, None], work["end"][:, None])

    def usage(capacity: Floats, used: Floats) -> Usage:
        used = used[:, 1:] - used[:, :1]
        needed = used[:, -1] @ (work["due"][:, None] <= days + SAME_TIME)
        return Usage(capacity, used[:, :-1].sum(axis=0), needed, float(used[:, -1].sum()))

    found = []
    for index, centre in enumerate(scenario.centres):
        capacity, used = np.zeros(len(marks)), np.zeros(moments.shape)
        for machine in range(1, centre.machines + 1):
            own = (work["centre"] == index) & (work["machine"] == machine)
            capacity += table.days_open(index, machine, marks)
            used[own] = table.days_open(index, machine, moments[own])
        found.append(usage(capacity, used))
    for crew in scenario.crews:
        needs = np.take(scenario.operators_from(crew), work["centre"])
        used = table.working_days(moments) * needs[:, None]
        found.append(usage(_days_of_people(situation, crew, days), used))
    return found


def overdraft(situation: Situation, plan: PlannedWork) -> float:
    """The people's days that it counts on beyond those that there are.

    A step that a shift began goes on in the shop's hours, whether or not anybody is free.
    """
    scenario, work, total = situation.scenario, _work(situation, plan), 0.0
    moments = situation.timetable.working_days(np.concatenate([work["start"], work["end"]]))
    in_turn = moments.argsort()
    for crew in scenario.scarce_crews:
        needs = np.take(scenario.operators_from(crew), work["centre"])
        used = np.append(needs, -needs)[in_turn].cumsum()[:-1] * np.diff(moments[in_turn])
        there = np.diff(_days_of_people(situation, crew, moments[in_turn]))
        total += float(np.maximum(used - there, 0.0).sum())
    return total


def _work(situation: Situation, plan: PlannedWork) -> Records:
    scenario, rows = situation.scenario, []
    for order, spans, due_in in plan:
        steps, due = order.inquiry.steps, due_in if order.status == "open" else np.inf
        later = scenario.days_after(steps)
        rows += [
            (s.start, s.end, due - later[s.step - 1], scenario.centre_index(step.at), s.machine)
            for s in spans
            if not (step := steps[s.step - 1]).wait
        ]
    return np.array(rows, _STEP)


def _days_of_people(situation: Situation, crew: Crew, days: Floats) -> Floats:
    clock, now = situation.time, situation.now
    today = clock.local(now).date()
    changes = [day for day in crew.changes if day > today]
    since = np.append(0.0, clock.days_until(now, list(map(clock.midnight, changes))))
    lengths = np.clip(days[:, None], since, np.append(since[1:], np.inf)) - since
    return np.asarray(lengths @ [crew.people_on(day) for day in (today, *changes)])
