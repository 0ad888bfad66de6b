"""The forecast by machine: what each one does and when, and how full its work centre is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from salesdesk.model.loads import machine_counts
from salesdesk.model.order_book import Stop
from salesdesk.quoting.forecaster import Span
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.usage import Usage, usages

# A centre's load is taken over this many working days from now.
LOAD_DAYS = 10


class Slot(NamedTuple):
    row: Forecast
    span: Span


@dataclass(frozen=True)
class Lane:
    machine: int
    slots: list[Slot]
    """In order of time, if every step takes its mean."""
    stops: list[Stop]
    """Those that have not ended."""
    closed: list[tuple[float, float]]
    """When other machines are on a shift and it is not. These and its slots are in open days."""


@dataclass(frozen=True)
class CentreLanes:
    name: str
    lanes: list[Lane]
    """A crew has none."""
    days_of_work: float
    """For each machine or person, if all the work bound for them were shared out evenly."""
    load: float
    """The share of their hours in the next `LOAD_DAYS` that is taken by work."""


def machine_lanes(situation: Situation, rows: Sequence[Forecast]) -> list[CentreLanes]:
    scenario = situation.scenario
    slots: list[list[list[Slot]]] = [[[] for _ in range(c.machines)] for c in scenario.centres]
    index_of = cache(scenario.centre_index)
    for row in rows:
        steps = row.order.inquiry.steps
        for span in row.scheduled:
            if span.machine:
                index = index_of(steps[span.step - 1].at)
                slots[index][span.machine - 1].append(Slot(row, span))
    stops = [stop for stop in situation.book.stops if stop.until > situation.now]
    table = situation.timetable
    lanes = [
        [
            Lane(
                machine,
                sorted(taken, key=lambda slot: slot.span.start),
                [stop for stop in stops if stop.holds_up(centre.name, machine)],
                table.closed(index, machine) if scenario.has_extra_shifts else [],
            )
            for machine, taken in enumerate(slots[index], 1)
        ]
        for index, centre in enumerate(scenario.centres)
    ]
    plan = ((row.order, row.scheduled, row.due_in) for row in rows)
    used = usages(situation, plan, table.open_days(np.array([float(LOAD_DAYS)])))
    names = [each.name for each in scenario.centres] + [crew.name for crew in scenario.crews]
    sizes = machine_counts(scenario).tolist() + [crew.people for crew in scenario.crews]
    return [
        CentreLanes(name, own, usage.total / size, _share(usage))
        for name, own, size, usage in zip(
            names, lanes + [[]] * len(scenario.crews), sizes, used, strict=True
        )
    ]


def _share(usage: Usage) -> float:
    return min(float(usage.planned[0] / usage.capacity[0]), 1.0) if usage.capacity[0] else 0.0
