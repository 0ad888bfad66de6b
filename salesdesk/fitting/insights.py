"""The figures of the Insights page."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from salesdesk.fitting.curves import answers_in, win_rates
from salesdesk.fitting.history import History
from salesdesk.fitting.shares import Shares, shares_by
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.arrays import Floats

_MOST_DOTS = 600
_MOST_MONTHS = 24
_FORECAST_EDGES = np.array([0.5, 0.7, 0.85, 0.92, 0.97])
# Giving up less of the order's margin than this is rounding, not an override.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class Deliveries:
    count: int
    on_time: float | None
    days_late: float | None
    """The mean of those that were late."""
    promised: Floats
    """Working days, for the latest deliveries that have both dates."""
    delivered: Floats


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Of the deliveries for which the desk gave a chance of being on time."""

    count: int
    predicted: float
    groups: Shares


@dataclass(frozen=True)
class Overrides:
    rep: str
    advised: int
    overridden: int
    cost: float


@dataclass(frozen=True, eq=False)
class Insights:
    inquiries: int
    declined: int
    expired: int
    win_rate: float | None
    """Of the quotes that were answered or lapsed."""
    win_rates: dict[str, Shares]
    deliveries: Deliveries
    forecasts: Forecasts | None
    surcharges: float
    surcharged: int
    surcharges_by_month: dict[date, float]
    overrides: Overrides
    overrides_by_rep: list[Overrides]


def insights_from(history: History, scenario: Scenario) -> Insights:
    quotes, now = history.quotes, history.now
    won = [quote for quote in quotes if quote.status == "won"]
    answered = len(won) + sum(quote.status == "lost" or quote.expired(now) for quote in quotes)
    paid = [quote for quote in won if quote.surcharge]
    by_rep: dict[str, list[Quote]] = defaultdict(list)
    for quote in quotes:
        if quote.given_up is not None:
            by_rep[quote.rep].append(quote)
    return Insights(
        inquiries=len(quotes),
        declined=sum(quote.status == "declined" for quote in quotes),
        expired=sum(quote.expired(now) for quote in quotes),
        win_rate=len(won) / answered if answered else None,
        win_rates={
            name: win_rates(answers_in(its_quotes, now))
            for name, its_quotes in history.by_class(scenario).items()
        },
        deliveries=_deliveries(history, won, scenario.time),
        forecasts=_forecasts(won),
        surcharges=sum(quote.surcharge for quote in paid),
        surcharged=len(paid),
        surcharges_by_month=_by_month(paid, scenario.time),
        overrides=_overrides("", [quote for each in by_rep.values() for quote in each]),
        overrides_by_rep=sorted(
            (_overrides(rep, each) for rep, each in by_rep.items()), key=lambda each: -each.cost
        ),
    )


def _deliveries(history: History, won: Sequence[Quote], time: WorkingTime) -> Deliveries:
    quoted = {quote.order for quote in won if quote.days_late is not None}
    others = [o for o in history.finished if not o.quote and o.reference not in quoted]
    recorded = [quote.days_late for quote in won] + [order.days_late for order in others]
    late = np.array([days for days in recorded if days is not None])
    dots = []
    for quote in [each for each in won if each.delivered_at][-_MOST_DOTS:]:
        if quote.delivered_at and quote.lead_time is not None and not quote.undated:
            start = (quote.is_from_order and quote.answered_at) or quote.quoted_at
            taken = time.days_between(start, quote.delivered_at)
            dots.append(_dot(quote.lead_time, taken, quote.days_late))
    for order in others[-_MOST_DOTS:]:
        if order.finished_at:
            ends = [time.deadline(order.due), order.finished_at]
            promised, taken = time.days_until(order.booked_at, ends).tolist()
            dots.append(_dot(promised, taken, order.days_late))
    promised_days, delivered_days = np.array(dots, float).reshape(-1, 2).T
    return Deliveries(
        count=len(late),
        on_time=float((late <= 0).mean()) if len(late) else None,
        days_late=float(late[late > 0].mean()) if (late > 0).any() else None,
        promised=promised_days,
        delivered=delivered_days,
    )


def _dot(promised: float, taken: float, days_late: float | None) -> tuple[float, float]:
    """The recorded lateness decides on which side of the promise a delivery lies."""
    return promised, promised + days_late if days_late else min(taken, promised)


def _forecasts(won: Sequence[Quote]) -> Forecasts | None:
    pairs = [(q.on_time, q.days_late) for q in won if None not in (q.on_time, q.days_late)]
    if not pairs:
        return None
    predicted, days_late = np.array(pairs, float).T
    groups = shares_by(predicted, days_late <= 0, _FORECAST_EDGES)
    return Forecasts(len(pairs), float(predicted.mean()), groups)


def _by_month(paid: Sequence[Quote], time: WorkingTime) -> dict[date, float]:
    sums: dict[date, float] = defaultdict(float)
    for quote in paid:
        if not quote.undated:
            sums[time.local(quote.at).date().replace(day=1)] += quote.surcharge
    months = list(_months(min(sums), max(sums))) if sums else []
    return {month: sums[month] for month in months[-_MOST_MONTHS:]}


def _months(first: date, last: date) -> Iterator[date]:
    for index in range(first.year * 12 + first.month - 1, last.year * 12 + last.month):
        yield date(index // 12, index % 12 + 1, 1)


def _overrides(rep: str, quotes: Sequence[Quote]) -> Overrides:
    costs = [
        quote.given_up
        for quote in quotes
        if quote.given_up and quote.given_up > _NEGLIGIBLE * abs(quote.inquiry.revenue)
    ]
    return Overrides(rep, len(quotes), len(costs), sum(costs))
