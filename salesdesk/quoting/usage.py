"""How much of the time that machines and people have is taken by the planned work."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from salesdesk.model.centres import Crew
from salesdesk.model.orders import Order
from salesdesk.quoting.forecaster import SAME_TIME, Span
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats, record_type

_STEP = record_type("start end due", "centre machine")


class Usage(NamedTuple):
    """Machine-days or people's days, each summed from now to every mark."""

    capacity: Floats
    planned: Floats
    needed: Floats
    """For the steps that are due by then."""
    total: float
    """All that is planned."""


def usages(
    situation: Situation, plan: Iterable[tuple[Order, Sequence[Span], float]], marks: Floats
) -> list[Usage]:
    """By centre and then by crew. `plan` has each order's schedule and the days until it is due.

    `marks` are open days. A crew counts in the shop's hours alone, since a shift brings its own.
    """
    scenario, table, rows = situation.scenario, situation.timetable, []
    for order, spans, due_in in plan:
        steps, due = order.inquiry.steps, due_in if order.status == "open" else np.inf
        later = scenario.days_after(steps)
        rows += [
            (s.start, s.end, due - later[s.step - 1], scenario.centre_index(step.at), s.machine)
            for s in spans
            if not (step := steps[s.step - 1]).wait
        ]
    work, days = np.array(rows, _STEP), table.working_days(marks)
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
        needs = np.array([c.operators * (scenario.crew_of(c) is crew) for c in scenario.centres])
        used = table.working_days(moments) * needs[work["centre"], None]
        found.append(usage(_days_of_people(situation, crew, days), used))
    return found


def _days_of_people(situation: Situation, crew: Crew, days: Floats) -> Floats:
    clock, now = situation.time, situation.now
    today = clock.local(now).date()
    edges = {day for each in crew.away for day in (each.first, each.last + timedelta(1))}
    changes = sorted(day for day in edges if day > today)
    midnights = [datetime.combine(day, time(), clock.zone) for day in changes]
    since = np.append(0.0, clock.days_until(now, midnights))
    lengths = np.clip(days[:, None], since, np.append(since[1:], np.inf)) - since
    return np.asarray(lengths @ [crew.people_on(day) for day in (today, *changes)])
