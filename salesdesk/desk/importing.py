"""Importing orders, past quotes and production logs. A preview and the import share one plan."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import PurePath
from typing import Any, TypeVar

from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.assign_due_dates import assign_due_dates
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.history import read_production
from salesdesk.desk.shop import read_documents
from salesdesk.desk.store.records import (
    CUSTOMERS,
    ORDERS,
    QUOTES,
    WORK_LOG,
    Records,
    RecordTable,
    documents,
)
from salesdesk.exchange.columns.fields import FileType
from salesdesk.exchange.columns.mapping import Guesser, Layout
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.orders import OrderPlanner, order_references
from salesdesk.exchange.plans.plan import Plan, set_apart
from salesdesk.exchange.plans.production import WorkPlanner
from salesdesk.exchange.plans.quotes import QuotePlanner, quote_numbers
from salesdesk.exchange.rows.reading import Reading
from salesdesk.model.checks import MOST_OPEN_ORDERS, fold
from salesdesk.model.orders import Order, OrderBook
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, part_of, unwatched

T = TypeVar("T")

_LAYOUTS = "import layout"
# One document for each order that an import made, which tells it from the desk's own.
_IMPORTED = "imported order"
_BATCH = 5000


def read_guesser(records: Records, file_types: Sequence[FileType]) -> Guesser:
    classes = [each.name for each in state.read_scenario(records).classes]
    return Guesser(file_types, classes, read_documents(records, _LAYOUTS, Layout))


def preview_import(desk: Desk, reading: Reading, progress: Progress = unwatched) -> Plan[Any]:
    """What `run_import` would do now. Nothing is changed."""
    return desk.read(_Planner, reading, desk.clock(), desk.solution_for, progress).plan


def run_import(edit: Edit, reading: Reading, progress: Progress = unwatched) -> Plan[Any]:
    """An action. If `progress` cancels it, nothing is stored."""
    planning, storing = part_of(progress, 0, 0.4), part_of(progress, 0.4, 1)
    planner = _Planner(
        edit.records,
        reading,
        edit.now,
        lambda _: edit.worked_out(lambda situation: situation.solution),
        planning,
    )
    plan = planner.plan
    changed = [item.record for item in plan.items if item.effect != "unchanged"]
    if reading.file_type == "orders":
        _store_orders(edit, changed, plan.closed)
        new = (item.record.reference for item in plan.items if item.effect == "new")
        edit.records.put_many(documents(bool), {f"{_IMPORTED}/{each}": True for each in new})
    elif reading.file_type == "quotes":
        _store(edit, QUOTES, [(quote.number, quote) for quote in changed], storing)
    else:
        _store(edit, WORK_LOG, [(work.key, work) for work in changed], storing)
    edit.remember(*planner.inquiries.classified.values())
    # Written past the trail, so that an undo does not make the user map the columns again.
    Records(edit.records.connection).put(
        documents(Layout), f"{_LAYOUTS}/{reading.signature}", reading.choices.layout
    )
    edit.summary = tr(
        "Imported {what} from {source}",
        what=counted(reading.file_type, len(plan.items)),
        source=PurePath(reading.source).name,
    )
    if not plan.changes:
        edit.action_type = "fixed"
    progress(1.0)
    return plan


def counted(file_type: FileType, count: int, figure: Callable[[int], str] = "{:,}".format) -> str:
    if file_type == "orders":
        return trn("{count} order", "{count} orders", count, count=figure(count))
    if file_type == "quotes":
        return trn("{count} quote", "{count} quotes", count, count=figure(count))
    return trn("{count} log row", "{count} log rows", count, count=figure(count))


class _Planner:
    """Looks up what the desk holds already, and makes the plan for the file's kind."""

    def __init__(
        self,
        records: Records,
        reading: Reading,
        now: datetime,
        solve: Callable[[Scenario], Solution],
        progress: Progress,
    ) -> None:
        self._records, self._reading, self._now, self._solve = records, reading, now, solve
        self._scenario = scenario = state.read_scenario(records)
        customers = {fold(each.name): each.class_name for each in records.all(CUSTOMERS)}
        self.inquiries = InquiryMaker(reading, scenario, customers)
        self.plan: Plan[Any]
        if reading.file_type == "orders":
            self.plan = self._orders(progress)
        elif reading.file_type == "quotes":
            known = records.get_many(QUOTES, quote_numbers(reading))
            own = [set_apart(number) for number, quote in known.items() if not quote.imported]
            known |= records.get_many(QUOTES, own)
            planner = QuotePlanner(reading, self.inquiries, known, scenario.time, now)
            self.plan = planner.plan(progress)
        else:
            log = {work.key: work for work in read_production(records)}
            self.plan = WorkPlanner(reading, log, scenario.time).plan(progress)

    def _orders(self, progress: Progress) -> Plan[Order]:
        scenario, now = self._scenario, self._now
        book = state.read_book(self._records).as_of(now, scenario.time, scenario.policy)
        known = self._records.get_many(ORDERS, order_references(self._reading))
        marks = self._records.get_many(documents(bool), [f"{_IMPORTED}/{each}" for each in known])
        own = {each for each in known if f"{_IMPORTED}/{each}" not in marks}
        known |= self._records.get_many(ORDERS, [set_apart(each) for each in own])
        known = {order.reference: order for order in book.orders} | known
        planner = OrderPlanner(self._reading, self.inquiries, known, own, scenario.time, now)
        plan = planner.plan(part_of(progress, 0, 0.7))
        count = len(book.orders) + plan.count("new") - len(plan.closed)
        if count > MOST_OPEN_ORDERS:
            message = tr(
                "{source}: the book would hold {count:,} open orders; the limit is {most:,}. "
                "Is there a column that shows which have been shipped?"
            )
            raise InputError(
                message.format(source=self._reading.source, count=count, most=MOST_OPEN_ORDERS)
            )
        if waiting := planner.to_be_dated:
            undated = set(waiting)
            dated = [item.record for i, item in enumerate(plan.items) if i not in undated]
            orders = _merged(book.orders, dated, plan.closed)
            ahead = Situation.at(self._solve(scenario), OrderBook(tuple(orders), book.pauses), now)
            asked = [plan.items[index].record for index in waiting]
            quoted = assign_due_dates(ahead, asked, part_of(progress, 0.7, 1))
            for index, order in zip(waiting, quoted, strict=True):
                plan.items[index] = plan.items[index]._replace(record=order)
        return plan


def _merged(book: Sequence[Order], changed: list[Order], closed: list[Order]) -> list[Order]:
    """Updated orders keep their place, and an order that is running already stays the one."""
    orders = {order.reference: order for order in (*book, *changed)}
    for order in closed:
        del orders[order.reference]
    also_running = [order for order in orders.values() if order.started_at][1:]
    orders |= {order.reference: replace(order, started_at=None) for order in also_running}
    return list(orders.values())


def _store_orders(edit: Edit, changed: list[Order], closed: list[Order]) -> None:
    edit.orders = _merged(edit.orders, changed, closed)
    for order in closed:
        edit.retire(order)
        if order.finished_at and order.quote and (quote := edit.records.get(QUOTES, order.quote)):
            delivered = replace(quote, delivered_at=order.finished_at, days_late=order.days_late)
            edit.records.put(QUOTES, quote.number, delivered)


def _store(
    edit: Edit, table: RecordTable[T], keyed: list[tuple[str, T]], progress: Progress
) -> None:
    for start in range(0, len(keyed), _BATCH):
        progress(start / len(keyed))
        edit.records.put_many(table, dict(keyed[start : start + _BATCH]))
