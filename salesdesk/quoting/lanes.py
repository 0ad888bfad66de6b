"""The forecast by machine: what each one does and when, and how full its work centre is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from salesdesk.model.order_book import Stop
from salesdesk.quoting.forecaster import Span
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation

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


@dataclass(frozen=True)
class CentreLanes:
    name: str
    lanes: list[Lane]
    days_of_work: float
    """For each machine, if all the work bound for the centre were shared out evenly."""
    load: float
    """The share of its machines' next `LOAD_DAYS` that is taken by work."""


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
    found = []
    for centre, by_machine in zip(scenario.centres, slots, strict=True):
        lanes = [
            Lane(
                machine,
                sorted(taken, key=lambda slot: slot.span.start),
                [stop for stop in stops if stop.holds_up(centre.name, machine)],
            )
            for machine, taken in enumerate(by_machine, 1)
        ]
        work = sum(_days_worked(situation, lane, float("inf")) for lane in lanes)
        soon = sum(_days_worked(situation, lane, LOAD_DAYS) for lane in lanes)
        count = centre.machines
        found.append(CentreLanes(centre.name, lanes, work / count, soon / count / LOAD_DAYS))
    return found


def _days_worked(situation: Situation, lane: Lane, horizon: float) -> float:
    """Up to the horizon. A step stands still while its machine does."""
    time, now = situation.time, situation.now
    stretches = [(slot.span.start, min(slot.span.end, horizon)) for slot in lane.slots]
    days, counted_to = sum(max(end - start, 0.0) for start, end in stretches), 0.0
    for stop in sorted(lane.stops, key=lambda stop: stop.since):
        since = max(time.days_between(now, stop.since), counted_to)
        counted_to = max(time.days_between(now, stop.until), since)
        days -= sum(max(min(end, counted_to) - max(start, since), 0.0) for start, end in stretches)
    return days
