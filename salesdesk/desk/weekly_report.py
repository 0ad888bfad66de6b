"""The figures of the weekly report: load, orders in trouble, quotes waiting and promises kept."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean
from typing import NamedTuple

from salesdesk.desk.desk import Desk
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import ORDERS, QUOTES, Records
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.order_list import ListedOrder, list_orders
from salesdesk.quoting.overdue_steps import stale_orders
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.weekly_load import CentreLoad, weekly_loads

PERIOD_WEEKS = (1, 4, 13)


@dataclass(frozen=True)
class PromisesKept:
    """Of the orders finished in the last `weeks`, against the date last promised."""

    weeks: int
    finished: int
    on_time: int
    moved: int
    """Those of `on_time` whose date had been put back since the quote."""
    mean_days_late: float | None
    """Of the late ones."""


@dataclass(frozen=True)
class WeeklyReport:
    scenario: Scenario
    now: datetime
    settings: Settings
    open_orders: int
    loads: list[CentreLoad]
    in_trouble: list[ListedOrder]
    """Late or at risk, by due date."""
    quotes: list[Quote]
    """Waiting for an answer; the first to expire comes first."""
    expired_quotes: int
    kept: list[PromisesKept]
    stale: bool
    """Finishes seem not to have been recorded, so the forecasts may be wrong."""
    later_orders_counted: bool

    @property
    def late_orders(self) -> int:
        return sum(row.risk == "late" for row in self.in_trouble)

    @property
    def quoted_margin(self) -> float:
        return sum(quote.inquiry.revenue + quote.surcharge for quote in self.quotes)


class _Delivery(NamedTuple):
    at: datetime
    days_late: float
    moved: bool


def weekly_report(desk: Desk, situation: Situation, settings: Settings) -> WeeklyReport:
    """Slow: it reads the history and may sample."""
    now = situation.now
    orders = list_orders(situation, settings.at_risk_below)
    unanswered = desk.read(_unanswered_quotes)
    waiting = [quote for quote in unanswered if not quote.expired(now)]
    deliveries = desk.read(_deliveries)
    return WeeklyReport(
        scenario=situation.scenario,
        now=now,
        settings=settings,
        open_orders=sum(row.state != "held" for row in orders),
        loads=weekly_loads(situation),
        in_trouble=[row for row in orders if row.in_trouble],
        quotes=waiting,
        expired_quotes=len(unanswered) - len(waiting),
        kept=[_kept(deliveries, now, weeks) for weeks in PERIOD_WEEKS],
        stale=bool(stale_orders(situation.scenario, situation.book, now)),
        later_orders_counted=situation.solution.on_time_map is not None,
    )


def _unanswered_quotes(records: Records) -> list[Quote]:
    quotes = records.all(QUOTES, QUOTES.table.c.status == "open")
    return sorted(quotes, key=lambda q: (q.expires_at is None, q.expires_at or q.at, q.number))


def _deliveries(records: Records) -> list[_Delivery]:
    """The desk's own finished orders, and those that only an imported history knows."""
    won = {quote.number: quote for quote in records.all(QUOTES, QUOTES.table.c.status == "won")}
    finished = records.all(ORDERS, ORDERS.table.c.status == "finished")
    deliveries = []
    for order in finished:
        quote = won.pop(order.quote or "", None)
        if order.finished_at and order.days_late is not None:
            moved = bool(quote and quote.due and quote.due.at < order.due.at)
            deliveries.append(_Delivery(order.finished_at, order.days_late, moved))
    counted = {order.reference for order in finished}
    return deliveries + [
        _Delivery(quote.delivered_at, quote.days_late, moved=False)
        for quote in won.values()
        if quote.delivered_at and quote.days_late is not None and quote.order not in counted
    ]


def _kept(deliveries: list[_Delivery], now: datetime, weeks: int) -> PromisesKept:
    recent = [each for each in deliveries if now - timedelta(weeks=weeks) < each.at <= now]
    late = [each.days_late for each in recent if each.days_late > 0]
    moved = sum(each.moved for each in recent if each.days_late <= 0)
    mean = fmean(late) if late else None
    return PromisesKept(weeks, len(recent), len(recent) - len(late), moved, mean)
