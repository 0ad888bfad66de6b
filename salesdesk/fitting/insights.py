"""The figures of the Insights page that need no simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from salesdesk.fitting.curves import answers_in, win_rates
from salesdesk.fitting.earnings import DateRange, Earnings, SalesRecord
from salesdesk.fitting.history import History
from salesdesk.fitting.promises import DeliveredPromise, PromisesKept, deliveries_of, promises_kept
from salesdesk.fitting.shares import Z95, Shares, shares_by
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.arrays import Floats

_ALL_TIME = DateRange()
_MOST_DOTS = 600
_FORECAST_EDGES = np.array([0.5, 0.7, 0.85, 0.92, 0.97])


@dataclass(frozen=True, eq=False)
class QuotedChances:
    """Of the deliveries for which the desk showed a chance, against the date that it was for."""

    count: int
    shown: float
    met: float
    groups: Shares

    @property
    def luck(self) -> float:
        """How far `met` may lie from `shown` by chance alone, 19 times in 20."""
        return Z95 * math.sqrt(self.shown * (1 - self.shown) / self.count)


@dataclass(frozen=True, eq=False)
class Insights:
    history: History
    scenario: Scenario
    period: DateRange
    months: list[date]
    """Of the whole history, to choose a period from. The latest comes first."""
    kept: PromisesKept
    overdue: int
    """Orders that are open and past their date now, which `kept` cannot count yet."""
    promised: Floats
    """Working days to the date first promised, for the latest deliveries that have both dates."""
    delivered: Floats
    days_late: float | None
    """The mean of those that missed that date."""
    chances: QuotedChances | None
    win_rates: dict[str, Shares]
    earnings: Earnings


def insights_from(history: History, scenario: Scenario, period: DateRange = _ALL_TIME) -> Insights:
    time, now = scenario.time, history.now
    every = deliveries_of(history.quotes, (*history.finished, *history.open), time)
    record = SalesRecord(history, every, scenario)
    quotes, deliveries = record.within(period)
    latest = sorted(deliveries, key=lambda each: each.at or each.promised_at)[-_MOST_DOTS:]
    dots = [dot for each in latest if (dot := _dot(each, time))]
    promised, delivered = np.array(dots, float).reshape(-1, 2).T
    late = [each.days_late_first for each in deliveries if each.days_late_first > 0]
    by_class = replace(history, quotes=quotes).by_class(scenario)
    return Insights(
        history=history,
        scenario=scenario,
        period=period,
        months=_months(history, time),
        kept=promises_kept(deliveries),
        overdue=sum(not o.shipped_at and time.deadline(o.due) < now for o in history.open),
        promised=promised,
        delivered=delivered,
        days_late=float(np.mean(late)) if late else None,
        chances=_chances(deliveries),
        win_rates={name: win_rates(answers_in(each, now)) for name, each in by_class.items()},
        earnings=record.earnings(period),
    )


def _months(history: History, time: WorkingTime) -> list[date]:
    moments = [history.now, *(quote.at for quote in history.quotes)]
    moments += [order.booked_at for order in history.finished]
    moments += [work.started_at for work in history.work if work.started_at]
    first, last = (
        each.year * 12 + each.month - 1 for each in map(time.local, (min(moments), history.now))
    )
    return [date(index // 12, index % 12 + 1, 1) for index in range(last, first - 1, -1)]


def _dot(delivery: DeliveredPromise, time: WorkingTime) -> tuple[float, float] | None:
    order, quote, at, late = delivery.order, delivery.quote, delivery.at, delivery.days_late_first
    if order and order.first_due and at:
        promised, taken = time.days_until(order.booked_at, [time.deadline(order.first_due), at])
    elif quote and at and quote.lead_time is not None and not quote.undated:
        start = (quote.is_from_order and quote.answered_at) or quote.quoted_at
        promised, taken = quote.lead_time, time.days_between(start, at)
    else:
        return None
    # The recorded lateness decides on which side of the promise a delivery lies.
    return promised, promised + late if late else min(taken, promised)


def _chances(deliveries: Sequence[DeliveredPromise]) -> QuotedChances | None:
    pairs = [
        (each.quote.chance_shown, each.days_late_first <= 0)
        for each in deliveries
        if each.quote and each.quote.chance_shown is not None
        # A quote keeps the chance of its first delivery alone.
        if not (each.order and each.order.delivery > 1)
    ]
    if not pairs:
        return None
    shown, met = np.array(pairs, float).T
    groups = shares_by(shown, met > 0, _FORECAST_EDGES)
    return QuotedChances(len(pairs), float(shown.mean()), float(met.mean()), groups)
