"""The figures of the weekly report: load, orders in trouble, quotes waiting and promises kept."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from salesdesk.desk.desk import Desk
from salesdesk.desk.state import Settings
from salesdesk.desk.store.records import ORDERS, QUOTES, Records
from salesdesk.fitting.promises import DeliveredPromise, PromisesKept, deliveries_of, promises_kept
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.order_list import ListedOrder, list_orders
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.weekly_load import CentreLoad, weekly_loads

PERIOD_WEEKS = (1, 4, 13)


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
    kept: dict[int, PromisesKept]
    """Of the orders finished in the last so many weeks."""
    stale: bool
    """Finishes seem not to have been recorded, so the forecasts may be wrong."""
    later_orders_counted: bool

    @property
    def late_orders(self) -> int:
        return sum(row.risk == "late" for row in self.in_trouble)

    @property
    def quoted_margin(self) -> float:
        return sum(quote.inquiry.revenue + quote.surcharge for quote in self.quotes)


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
        kept={weeks: _kept(deliveries, now, weeks) for weeks in PERIOD_WEEKS},
        stale=bool(stale_steps(situation.scenario, situation.book, now)),
        later_orders_counted=situation.solution.on_time_map is not None,
    )


def _unanswered_quotes(records: Records) -> list[Quote]:
    quotes = records.all(QUOTES, QUOTES.table.c.status == "open")
    return sorted(quotes, key=lambda q: (q.expires_at is None, q.expires_at or q.at, q.number))


def _deliveries(records: Records) -> list[DeliveredPromise]:
    won = records.all(QUOTES, QUOTES.table.c.status == "won")
    orders = records.all(ORDERS, ORDERS.table.c.status.in_(["finished", "open"]))
    return deliveries_of(won, orders, records.scenario.time)


def _kept(deliveries: list[DeliveredPromise], now: datetime, weeks: int) -> PromisesKept:
    since = now - timedelta(weeks=weeks)
    return promises_kept([each for each in deliveries if each.at and since < each.at <= now])
