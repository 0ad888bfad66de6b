"""One plan of new dates for all the orders at risk.

Dated one by one, each order would fall behind all that are due before its new date, and need a
later date still. Dated together, they keep their places.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats
from salesdesk.support.progress import Progress, unwatched

_REALISTIC_CHANCE = 0.9
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class NewDate:
    order: Order
    on_time: float
    proposed: Promise
    on_time_after: float
    """With the whole plan applied."""


def plan_new_dates(
    situation: Situation, at_risk_below: float, progress: Progress = unwatched
) -> list[NewDate]:
    """For the open orders less likely than `at_risk_below` to be on time, by proposed date."""
    dates: dict[str, Promise] = {}
    planned = situation
    # With routes, a later date costs an order some priority, so the plan is checked again.
    for done in range(_MOST_ROUNDS):
        progress(done / _MOST_ROUNDS)
        if not (later := _later_dates(planned, at_risk_below)):
            break
        dates |= later
        planned = with_dates(situation, dates)
    before, after = chances(situation), chances(planned)
    plan = [
        NewDate(order, before[order.reference], dates[order.reference], after[order.reference])
        for order in situation.book.orders
        if order.reference in dates
    ]
    return sorted(plan, key=lambda each: each.proposed.at)


def with_dates(situation: Situation, dates: Mapping[str, Promise]) -> Situation:
    orders = (replace(o, due=dates.get(o.reference, o.due)) for o in situation.book.orders)
    return situation.with_book(replace(situation.book, orders=tuple(orders)))


def chances(situation: Situation) -> dict[str, float]:
    """By reference, the chance of being on time."""
    references = (order.reference for order in situation.book.orders)
    return dict(zip(references, _on_time(situation).tolist(), strict=True))


def _on_time(situation: Situation) -> Floats:
    return situation.book_forecast(situation.forecaster.standing.on_time)


def _later_dates(situation: Situation, at_risk_below: float) -> dict[str, Promise]:
    forecaster, time, now = situation.forecaster, situation.time, situation.now
    orders, due_in = situation.book.orders, forecaster.due_in
    moves = (_on_time(situation) < at_risk_below) & np.array(
        [order.status == "open" for order in orders], bool
    )
    if not moves.any():
        return {}
    target = max(_REALISTIC_CHANCE, min(at_risk_below + 0.02, 0.999))
    realistic = forecaster.finish_quantile(target)
    bearable = forecaster.finish_quantile(min(max(at_risk_below, 0.01), target))
    one_line = not situation.is_sampled()
    if one_line:
        realistic = np.maximum.accumulate(realistic)
    staying = np.flatnonzero(~moves)
    later = {}
    for index in np.flatnonzero(moves).tolist():
        date = time.promise_after(now, max(float(realistic[index]), SAME_TIME))
        days = time.days_between(now, date.at)
        # Stop short of an order that is not moved, rather than fall behind it.
        behind = staying[staying > index] if one_line else staying
        behind = behind[due_in[behind] >= max(bearable[index], due_in[index] + SAME_TIME)]
        overtakes = situation.policy != "fcfs" and not (one_line and orders[index].running)
        if overtakes and len(behind) and due_in[behind].min() < days:
            limit = orders[behind[due_in[behind].argmin()]].due
            date, days = limit, float(due_in[behind].min())
        if days > due_in[index] + SAME_TIME:
            later[orders[index].reference] = date
    return later
