"""One plan of new dates for all the orders at risk.

Dated one by one, each order would fall behind all that are due before its new date, and need a
later date still. Dated together, they keep their places.
"""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cache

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
# Each round samples the book again, so the last ones are only for orders that are still at risk.
_ROUNDS_FOR_MINIMUMS = 3
# Later orders take from a chance, so a date may need one of these before they are counted.
_HIGHER_CHANCES = (0.9, 0.95, 0.98, 0.995)
_NOT_WORTH_WAITING_FOR = 0.02


@dataclass(frozen=True)
class NewDate:
    order: Order
    on_time: float
    proposed: Promise
    on_time_after: float
    """With the whole plan applied."""


def plan_new_dates(
    situation: Situation, at_risk_below: float, progress: Progress = unwatched, only: str = ""
) -> list[NewDate]:
    """For the open orders less likely than `at_risk_below` to be on time, by proposed date.

    `only` is the reference of the one order that may be moved.
    """
    dates: dict[str, Promise] = {}
    planned = situation
    # With routes, a later date costs an order some priority, so the plan is checked again.
    for done in range(_MOST_ROUNDS):
        progress(done / _MOST_ROUNDS)
        moved = dates if done < _ROUNDS_FOR_MINIMUMS else {}
        if not (later := _later_dates(planned, at_risk_below, moved, only)):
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


def _days_for(situation: Situation, wanted: Floats) -> Floats:
    """By order, the days that it needs for the wanted chance, with later orders counted."""
    quantile = cache(situation.forecaster.finish_quantile)
    inquiries = [order.inquiry for order in situation.book.orders]
    days = np.zeros(len(wanted))
    for chance in np.unique(wanted).tolist():
        tried = [chance]
        if situation.solution.on_time_map is not None:
            tried += [higher for higher in _HIGHER_CHANCES if higher > chance]
        options = np.array([quantile(each) for each in tried])
        gives = np.array(
            [
                situation.with_later_orders(inquiries, np.full(len(wanted), each), option)
                for each, option in zip(tried, options, strict=True)
            ]
        )
        best = gives.max(axis=0)
        enough = gives >= np.where(best >= chance, chance, best - _NOT_WORTH_WAITING_FOR)
        days = np.where(wanted == chance, np.choose(enough.argmax(axis=0), options), days)
    return days


def _later_dates(
    situation: Situation, at_risk_below: float, moved: Container[str], only: str
) -> dict[str, Promise]:
    forecaster, time, now = situation.forecaster, situation.time, situation.now
    orders, due_in = situation.book.orders, forecaster.due_in
    one_line = not situation.is_sampled()
    # A new date keeps the class's on-time minimum, unless that costs its place in a single line.
    minimum = np.maximum(forecaster.min_on_time, at_risk_below)
    least = np.full(len(orders), at_risk_below) if one_line else minimum
    limits = np.where([order.reference in moved for order in orders], least, at_risk_below)
    is_open = np.array([o.status == "open" and only in ("", o.reference) for o in orders], bool)
    moves = (_on_time(situation) < limits) & is_open
    if not moves.any():
        return {}
    realistic = _days_for(situation, np.clip(minimum + 0.02, _REALISTIC_CHANCE, 0.999))
    bearable = _days_for(situation, np.clip(least, 0.01, 0.999))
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
