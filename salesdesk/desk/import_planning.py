"""Looks up what the desk holds already, and makes the plan for a file's type."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.assign_due_dates import assign_due_dates
from salesdesk.desk.history import read_production
from salesdesk.desk.import_scope import Scope, read_rows
from salesdesk.desk.store import trail
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records, documents
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.orders import OrderPlanner
from salesdesk.exchange.plans.plan import Plan, commonest, set_apart
from salesdesk.exchange.plans.production import WorkPlanner
from salesdesk.exchange.plans.quotes import QuotePlanner, quote_numbers
from salesdesk.exchange.plans.references import References
from salesdesk.exchange.rows.entries import Reading
from salesdesk.model.checks import MOST_OPEN_ORDERS, fold
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario, too_many_running
from salesdesk.model.shop_floor import ShopFloor
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of

# One document for each order that a file has had, which tells it from the desk's own. It is
# false once the order was finished only because the file lacked it.
_IMPORTED = "imported order/"


def revision_of(records: Records) -> int:
    """Of the last action that is stored, even from inside the next."""
    return trail.latest(records.connection, 1)[0].revision


def mark_imported(records: Records, references: Iterable[str], *, present: bool = True) -> None:
    records.put_many(documents(bool), {_IMPORTED + each: present for each in references})


def make_plan(
    records: Records,
    reading: Reading,
    scope: Scope,
    now: datetime,
    solve: Callable[[Scenario], Solution],
    progress: Progress,
) -> Plan[Any]:
    revision, scenario = revision_of(records), records.scenario
    customers = {fold(each.name): each for each in records.all(CUSTOMERS)}
    inquiries = InquiryMaker(reading, scenario, customers, now)
    plan: Plan[Any]
    if reading.file_type == "orders":
        orders = _Orders(records, reading, scenario, now)
        plan = orders.plan(inquiries, scope, part_of(progress, 0, 0.7))
        orders.assign_dates(plan, solve, part_of(progress, 0.7, 1))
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
    scenario: Scenario, book: Sequence[Order], changed: list[Order], plan: Plan[Order]
) -> list[Order]:
    """Updated orders keep their place. A full work centre keeps the orders that it was running."""
    renamed = {old: new for new, old in plan.matched.items()}
    orders = {renamed.get(order.reference, order.reference): order for order in book}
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


class _Orders:
    def __init__(
        self, records: Records, reading: Reading, scenario: Scenario, now: datetime
    ) -> None:
        self._records, self._reading, self._scenario, self._now = records, reading, scenario, now
        self._book = state.read_book(records).as_of(now, scenario.time, scenario.policy)
        self._to_be_dated: list[int] = []

    def plan(self, inquiries: InquiryMaker, scope: Scope, progress: Progress) -> Plan[Order]:
        references = References(self._reading, self._scenario)
        known = self._records.get_many(ORDERS, references.wanted)
        known |= {order.reference: order for order in self._book.orders}
        marks = self._marks(known)
        own = known.keys() - marks.keys()
        apart = self._records.get_many(ORDERS, map(set_apart, own))
        known, marks = known | apart, marks | self._marks(apart)
        # An order that went missing from the file, and has come back, is open again.
        references.know(
            {k: o for k, o in known.items() if marks.get(k, True) or o.status == "open"}, own
        )
        in_book = [order for order in self._book.orders if order.status == "open"]
        booked_here = [order for order in in_book if order.reference in own]
        matched = references.match(booked_here) if scope != "import" else {}
        last_rows = None if scope == "import" else read_rows(self._records)
        planner = OrderPlanner(
            self._reading, inquiries, references, self._scenario, self._now, last_rows
        )
        plan = planner.plan(progress)
        self._to_be_dated = planner.to_be_dated
        stored = {order.reference for order in (*(i.record for i in plan.items), *plan.closed)}
        plan.matched = {new: old for new, old in matched.items() if new in stored}
        if scope == "complete":
            self._finish_missing(plan, in_book, own, {*matched.values()})
        self._check_counts(plan)
        return plan

    def assign_dates(
        self, plan: Plan[Order], solve: Callable[[Scenario], Solution], progress: Progress
    ) -> None:
        if not self._to_be_dated:
            return
        undated, scenario = set(self._to_be_dated), self._scenario
        dated = [item.record for index, item in enumerate(plan.items) if index not in undated]
        orders = merged(scenario, self._book.orders, dated, plan)
        floor = ShopFloor(scenario, OrderBook(tuple(orders), self._book.stops))
        floor.settle(self._now)
        ahead = Situation.at(solve(scenario), floor.book, self._now)
        asked = [plan.items[index].record for index in self._to_be_dated]
        quoted = assign_due_dates(ahead, asked, progress)
        for index, order in zip(self._to_be_dated, quoted, strict=True):
            plan.items[index] = plan.items[index]._replace(record=order)

    def _marks(self, references: Iterable[str]) -> dict[str, bool]:
        marks = self._records.get_many(documents(bool), [_IMPORTED + each for each in references])
        return {key.removeprefix(_IMPORTED): mark for key, mark in marks.items()}

    def _finish_missing(
        self, plan: Plan[Order], in_book: list[Order], own: set[str], matched: set[str]
    ) -> None:
        in_file = plan.mentioned | matched | self._reading.unplaced_texts
        missing = [order for order in in_book if order.reference not in in_file]
        gone = [order for order in missing if order.reference not in own]
        plan.closed += [replace(order, status="finished") for order in gone]
        plan.gone = {order.reference for order in gone}
        if waiting := {order.reference: 1 for order in missing if order.reference in own}:
            note = tr("Booked on the desk and not yet in the file, so kept: {names}.")
            plan.notes.append(note.format(names=commonest(waiting)))

    def _check_counts(self, plan: Plan[Order]) -> None:
        count = len(self._book.orders) + plan.count("new") - len(plan.closed)
        if count > MOST_OPEN_ORDERS:
            message = tr(
                "{source}: the book would hold {count:,} open orders; the limit is {most:,}. "
                "Is there a column that shows which have been shipped?"
            )
            raise InputError(
                message.format(source=self._reading.source, count=count, most=MOST_OPEN_ORDERS)
            )
        changed = [item.record for item in plan.items if item.effect != "unchanged"]
        after = {o.reference: o for o in merged(self._scenario, self._book.orders, changed, plan)}
        for order, each in OrderBook(tuple(changed)).running:
            if not after[order.reference].operation(each.number).running:
                centre = self._scenario.centres[self._scenario.centre_index(each.step.at)]
                note = tr("{order} queues, though the file has it running: {cause}.")
                plan.notes.append(
                    note.format(order=order.reference, cause=too_many_running(centre))
                )
