"""The desk's own log and its imported history, for Insights, fitting and export."""

from datetime import datetime

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk.store.records import ORDERS, QUOTES, WORK_LOG, Records
from salesdesk.fitting.history import History, logged_work
from salesdesk.fitting.learning import LATEST_ORDERS
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.orders import Order, OrderStatus


def read_history(records: Records, now: datetime) -> History:
    finished, still_open = _orders(records, "finished"), _orders(records, "open")
    log = records.all(WORK_LOG)
    sizes = records.get_many(ORDERS, {work.job for work in log if work.size is None})
    sized = [
        replace(work, size=sizes[work.job].inquiry.size)
        if work.size is None and work.job in sizes
        else work
        for work in log
    ]
    work = _with_own_times(records, sized, finished + still_open)
    return History(read_quotes(records), work, finished, now, still_open)


def read_record(records: Records, now: datetime) -> History:
    """Only what the floor's figures are learned from, which is quicker to read."""
    columns = QUOTES.table.c
    won = sa.select(columns.body).where(columns.status == "won").order_by(columns.at.desc())
    quotes, log = records.fetch(QUOTES, won.limit(2 * LATEST_ORDERS)), records.all(WORK_LOG)
    return History(quotes, log, _orders(records, "finished"), now, _orders(records, "open"))


def read_quotes(records: Records) -> list[Quote]:
    """Oldest first."""
    columns = QUOTES.table.c
    return records.fetch(QUOTES, sa.select(columns.body).order_by(columns.at, columns.key))


def read_production(records: Records) -> list[LoggedWork]:
    """The imported logs, and the time that each step finished on this desk took."""
    orders = _orders(records, "finished") + _orders(records, "open")
    return _with_own_times(records, records.all(WORK_LOG), orders)


def _orders(records: Records, status: OrderStatus) -> list[Order]:
    return records.all(ORDERS, ORDERS.table.c.status == status)


def _with_own_times(
    records: Records, log: list[LoggedWork], orders: list[Order]
) -> list[LoggedWork]:
    scenario = records.scenario
    own = (work for order in orders for work in logged_work(scenario, order))
    by_key = {work.key: work for work in (*own, *log)}
    # Shorter keys first, so that a job's tenth repeat comes after its ninth.
    return sorted(by_key.values(), key=lambda work: (work.job, len(work.key), work.key))
