"""Looks up what the desk holds already, and makes the plan for a file's type."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from salesdesk.desk import state
from salesdesk.desk.assign_due_dates import assign_due_dates
from salesdesk.desk.history import read_production
from salesdesk.desk.importing.file_memory import Scope
from salesdesk.desk.importing.orders import OrderPlanner
from salesdesk.desk.store import trail
from salesdesk.desk.store.records import CUSTOMERS, QUOTES, Records
from salesdesk.exchange import (
    ImportPlan,
    InquiryMaker,
    OrderMaker,
    QuotePlanner,
    Reading,
    WorkPlanner,
    quote_numbers,
    set_apart,
)
from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.checks import MOST_OPEN_ORDERS, fold
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario, too_many_running
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of


def revision_of(records: Records) -> int:
    """Of the last action that is stored, even from inside the next."""
    return trail.latest(records.connection, 1)[0].revision


def make_plan(
    records: Records,
    reading: Reading,
    scope: Scope,
    now: datetime,
    solve: Callable[[Scenario], Solution],
    progress: Progress,
) -> ImportPlan[Any]:
    revision, scenario = revision_of(records), records.scenario
    customers = {fold(each.name): each for each in records.all(CUSTOMERS)}
    inquiries = InquiryMaker(reading, scenario, customers, now)
    plan: ImportPlan[Any]
    if reading.file_type == "orders":
        maker = OrderMaker(reading, inquiries, scenario, now)
        plan = _plan_orders(records, reading, maker, scope, solve, progress)
    elif reading.file_type == "quotes":
        known = records.get_many(QUOTES, quote_numbers(reading))
        own = [set_apart(number) for number, quote in known.items() if not quote.imported]
        known |= records.get_many(QUOTES, own)
        plan = QuotePlanner(reading, inquiries, known, scenario.time, now).plan(progress)
    else:
        log = {work.key: work for work in read_production(records)}
        plan = WorkPlanner(reading, log, scenario.time).plan(progress)
    plan.revision, plan.classified = revision, list(inquiries.classified.values())
    return plan


def merged(
    scenario: Scenario, book: Sequence[Order], changed: list[Order], plan: ImportPlan[Order]
) -> list[Order]:
    """Updated orders keep their place. A full work centre keeps the orders that it was running."""
    renamed = {old: new for new, old in plan.matched.items()}
    book = [*({order.reference: order for order in book} | plan.renamed).values()]
    orders = {
        renamed.get(o.reference, o.reference): o for o in book if o.status in ("open", "held")
    }
    running = {(key, op.id) for key, order in orders.items() for op in order.current if op.running}
    orders |= {order.reference: order for order in changed}
    for order in plan.closed:
        del orders[order.reference]
    busy: Counter[int] = Counter()
    under_way = OrderBook(tuple(orders.values())).running
    for order, each in sorted(under_way, key=lambda w: (w[0].reference, w[1].id) not in running):
        busy[centre := scenario.centre_index(each.step.at)] += 1
        if busy[centre] > scenario.centres[centre].machines:
            orders[order.reference] = orders[order.reference].taken_off(each, 0.0)
    return list(orders.values())


def _plan_orders(
    records: Records,
    reading: Reading,
    maker: OrderMaker,
    scope: Scope,
    solve: Callable[[Scenario], Solution],
    progress: Progress,
) -> ImportPlan[Order]:
    scenario, now = records.scenario, maker.now
    book = state.read_book(records).as_of(now, scenario.time, scenario.policy)
    planner = OrderPlanner(records, book, reading, maker, scope)
    plan = planner.plan(part_of(progress, 0, 0.7))
    _check_counts(plan, book, scenario)
    if undated := set(planner.to_be_dated):
        dated = [item.record for index, item in enumerate(plan.items) if index not in undated]
        orders = merged(scenario, book.orders, dated, plan)
        floor = ShopFloor(scenario, OrderBook(tuple(orders), book.stops))
        floor.settle(now)
        ahead = Situation.at(solve(scenario), floor.book, now)
        asked = [plan.items[index].record for index in planner.to_be_dated]
        quoted = assign_due_dates(ahead, asked, part_of(progress, 0.7, 1))
        for index, order in zip(planner.to_be_dated, quoted, strict=True):
            plan.items[index] = plan.items[index]._replace(record=order)
    return plan


def _check_counts(plan: ImportPlan[Order], book: OrderBook, scenario: Scenario) -> None:
    count = len(book.orders) + plan.count("new") - len(plan.closed)
    if count > MOST_OPEN_ORDERS:
        message = tr(
            "{source}: the book would hold {count:,} open orders; the limit is {most:,}. "
            "Is there a column that shows which have been shipped?"
        )
        raise InputError(
            message.format(source=plan.reading.source, count=count, most=MOST_OPEN_ORDERS)
        )
    changed = [item.record for item in plan.items if item.effect != "unchanged"]
    after = {o.reference: o for o in merged(scenario, book.orders, changed, plan)}
    for order, each in OrderBook(tuple(changed)).running:
        if not after[order.reference].operation(each.number).running:
            centre = scenario.centres[scenario.centre_index(each.step.at)]
            note = tr("{order} queues, though the file has it running: {cause}.")
            plan.notes.append(note.format(order=order.reference, cause=too_many_running(centre)))
