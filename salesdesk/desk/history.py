"""The desk's own log and its imported history, for Insights, fitting and export."""

from datetime import datetime

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.store.records import ORDERS, QUOTES, WORK_LOG, Records
from salesdesk.fitting.history import History
from salesdesk.model.history import LoggedWork, Quote, work_key
from salesdesk.model.orders import Order


def read_history(records: Records, now: datetime) -> History:
    finished = _finished(records)
    log = records.all(WORK_LOG)
    sizes = records.get_many(ORDERS, {work.job for work in log if work.size is None})
    sized = [
        replace(work, size=sizes[work.job].inquiry.size)
        if work.size is None and work.job in sizes
        else work
        for work in log
    ]
    return History(read_quotes(records), _with_own_times(records, sized, finished), finished, now)


def read_quotes(records: Records) -> list[Quote]:
    """Oldest first."""
    columns = QUOTES.table.c
    return records.fetch(QUOTES, sa.select(columns.body).order_by(columns.at, columns.key))


def read_production(records: Records) -> list[LoggedWork]:
    """The imported logs, and the time that each order finished on this desk took."""
    return _with_own_times(records, records.all(WORK_LOG), _finished(records))


def _finished(records: Records) -> list[Order]:
    return records.all(ORDERS, ORDERS.table.c.status == "finished")


def _with_own_times(
    records: Records, log: list[LoggedWork], finished: list[Order]
) -> list[LoggedWork]:
    hours_a_day = state.read_scenario(records).time.hours_a_day
    own = (
        LoggedWork(
            key=work_key(order.reference, "", order.started_at),
            job=order.reference,
            hours=round(order.days_worked * hours_a_day, 8),
            started_at=order.started_at.replace(microsecond=0),
            size=order.inquiry.size,
        )
        for order in finished
        if order.started_at and order.days_worked
    )
    by_key = {work.key: work for work in (*own, *log)}
    # Shorter keys first, so that a job's tenth repeat comes after its ninth.
    return sorted(by_key.values(), key=lambda work: (work.job, len(work.key), work.key))
