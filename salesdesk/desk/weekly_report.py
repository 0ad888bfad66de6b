"""The figures of the weekly report: load, orders in trouble, quotes waiting and promises kept."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean
from typing import NamedTuple

from salesdesk.desk.desk import Desk
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import ORDERS, QUOTES, Records
from salesdesk.model.history import Quote
from salesdesk.model.order_book import arrival_of
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_floor import as_finished
from salesdesk.quoting.order_list import ListedOrder, list_orders
from salesdesk.quoting.overdue_steps import stale_steps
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
        open_orders=len({row.order.number for row in orders if row.state != "held"}),
        loads=weekly_loads(situation),
        in_trouble=[row for row in orders if row.in_trouble],
        quotes=waiting,
        expired_quotes=len(unanswered) - len(waiting),
        kept=[_kept(deliveries, now, weeks) for weeks in PERIOD_WEEKS],
        stale=bool(stale_steps(situation.scenario, situation.book, now)),
        later_orders_counted=situation.solution.on_time_map is not None,
    )


def _unanswered_quotes(records: Records) -> list[Quote]:
    quotes = records.all(QUOTES, QUOTES.table.c.status == "open")
    return sorted(quotes, key=lambda q: (q.expires_at is None, q.expires_at or q.at, q.number))


def _deliveries(records: Records) -> list[_Delivery]:
    """The desk's own finished orders, and those that only an imported history knows."""
    won = {quote.number: quote for quote in records.all(QUOTES, QUOTES.table.c.status == "won")}
    time, stored = records.scenario.time, ORDERS.table.c.status.in_(["finished", "open"])
    finished = [
        as_finished(order, time, at)
        if not order.finished_at and (at := arrival_of(order, time))
        else order
        for order in records.all(ORDERS, stored)
        if order.shipped_at or order.status == "finished"
    ]
    deliveries = []
    for order in finished:
        quote = won.get(order.quote or "")
        if order.finished_at and order.days_late is not None:
            dues = quote.dues if quote else ()
            quoted = dues[max(order.delivery - 1, 0) :][:1]
            moved = any(due and due.at < order.due.at for due in quoted)
            deliveries.append(_Delivery(order.finished_at, order.days_late, moved))
    counted, quoted_here = {o.number for o in finished}, {o.quote for o in finished}
    return deliveries + [
        _Delivery(quote.delivered_at, quote.days_late, moved=False)
        for quote in won.values()
        if quote.delivered_at and quote.days_late is not None and quote.order not in counted
        if quote.number not in quoted_here
    ]


def _kept(deliveries: list[_Delivery], now: datetime, weeks: int) -> PromisesKept:
    recent = [each for each in deliveries if now - timedelta(weeks=weeks) < each.at <= now]
    late = [each.days_late for each in recent if each.days_late > 0]
    moved = sum(each.moved for each in recent if each.days_late <= 0)
    mean = fmean(late) if late else None
    return PromisesKept(weeks, len(recent), len(recent) - len(late), moved, mean)
