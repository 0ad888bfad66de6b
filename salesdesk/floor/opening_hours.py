"""Keeping a book true when machines open with nobody there to record it, or their hours change."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.centres import ExtraShift
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Operation
from salesdesk.model.scenario import Scenario
from salesdesk.model.timetable import next_change


class CentreShift(NamedTuple):
    centre: str
    shift: ExtraShift


def cost_of(shifts: Sequence[CentreShift]) -> float:
    return sum(shift.cost for _, shift in shifts)


def with_shifts(scenario: Scenario, shifts: Sequence[CentreShift]) -> Scenario:
    centres = (
        replace(c, extra_shifts=(*c.extra_shifts, *(s for name, s in shifts if name == c.name)))
        for c in scenario.work_centres
    )
    return replace(scenario, work_centres=tuple(centres))


def next_opening(scenario: Scenario, book: OrderBook, now: datetime) -> datetime | None:
    """The next moment at which a step could start though none has ended."""
    ends = [stop.until for stop in book.stops if stop.centre and stop.until > now]
    if scenario.has_delays:
        ends += [at for at in ShopFloor(scenario, book).ends_of_delays() if at > now]
    return min([*ends, *filter(None, [next_change(scenario, now)])], default=None)


def opened_up(scenario: Scenario, book: OrderBook, now: datetime) -> OrderBook:
    """What only waited for a shift, a repair, people or its delay has started when those came."""
    if book.next_opening is None or book.next_opening > now:
        return book
    floor = ShopFloor(scenario, book)
    floor.open_up(book.next_opening, now)
    return floor.book


def with_new_hours(old: Scenario, new: Scenario, book: OrderBook, now: datetime) -> OrderBook:
    """Shifts that come or go leave the work done so far as it is. The book is then unsettled."""
    before, after = ({c.name: c.extra_shifts for c in each.work_centres} for each in (old, new))
    changed = {name for name in before.keys() & after.keys() if before[name] != after[name]}
    orders = {order.reference: order for order in book.orders}
    for order, operation in book.running:
        order, started = orders[order.reference], operation.state.started_at
        if started is None or operation.step.at not in changed:
            continue
        if started > now:
            # It was to start at the next opening, which may now be another.
            order = order.taken_off(operation, book.days_under_way(operation, old, now))
        else:
            lost = _worked(book, operation, old, now) - _worked(book, operation, new, now)
            if abs(lost) > 1e-9:
                order = order.with_state(operation, days_before=operation.state.days_before + lost)
        orders[order.reference] = order
    return replace(book, orders=tuple(orders.values()))


def _worked(book: OrderBook, operation: Operation, scenario: Scenario, now: datetime) -> float:
    """Since its start alone. What stands for the time before may be below zero."""
    afresh = operation._replace(state=replace(operation.state, days_before=0.0))
    return book.days_under_way(afresh, scenario, now)
