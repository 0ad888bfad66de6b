"""One action on the desk: what it may read and change inside its transaction."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.store import schema, trail
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records, RecordTable
from salesdesk.model.checks import MOST_OPEN_ORDERS, fold
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order, OrderBook, in_sequence
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


class Edit:
    """An action changes `orders`, `pauses` and `records`, and sets `summary` for the trail.

    Afterwards `commit` puts the book in sequence, starts the next order if none is running, and
    stores what differs. So no action has to keep those rules itself.
    """

    def __init__(
        self,
        connection: sa.Connection,
        now: datetime,
        rep: str,
        solve: Callable[[Scenario], Solution],
    ) -> None:
        self.records = Records(connection)
        self.now, self.rep, self._solve = now, rep, solve
        self.summary = ""
        self.action_type: trail.ActionType = "do"
        self.idle_since = now
        """When the bottleneck fell free, and so when the next order starts."""
        self.reload()

    def reload(self) -> None:
        """Read the scenario and the book again, after their records were written directly."""
        self.scenario = state.read_scenario(self.records)
        stored = state.read_book(self.records)
        live = stored.as_of(self.now, self.scenario.time, self.scenario.policy)
        self.orders, self.pauses = list(live.orders), list(live.pauses)
        self._stored = {order.reference: order for order in live.orders}
        self._expired = [o.reference for o in stored.orders if o.reference not in self._stored]

    @property
    def book(self) -> OrderBook:
        return OrderBook(tuple(self.orders), tuple(self.pauses))

    def situation(self) -> Situation:
        return Situation.at(self._solve(self.scenario), self.book, self.now)

    def order(self, reference: str) -> Order:
        for order in self.orders:
            if order.reference == reference and order.status == "open":
                return order
        raise InputError(tr("Order {reference} is not open any more.", reference=reference))

    def update(self, order: Order) -> None:
        self.orders = [order if o.reference == order.reference else o for o in self.orders]

    def remove(self, reference: str) -> None:
        self.orders = [order for order in self.orders if order.reference != reference]

    def retire(self, order: Order) -> None:
        """Take a finished or cancelled order out of the book, and keep its record."""
        self.remove(order.reference)
        self._stored.pop(order.reference, None)
        self.records.put(ORDERS, order.reference, order)

    def new_reference(self) -> str:
        in_book = {order.reference for order in self.orders}
        return next(key for key in self._unused(ORDERS, "next_order", "") if key not in in_book)

    def new_quote_number(self) -> str:
        numbers = self._unused(QUOTES, "next_quote", "Q-")
        # A held slot is kept among the orders under its quote's number.
        return next(key for key in numbers if self.records.get(ORDERS, key) is None)

    def remember(self, *inquiries: Inquiry) -> None:
        """Note each customer's class, for completing names. Undo does not forget them."""
        named = [Customer(each.customer, each.class_name) for each in inquiries if each.customer]
        self._unnoted().put_many(CUSTOMERS, {fold(each.name): each for each in named})

    def commit(self, revision: int) -> None:
        self._settle()
        current: dict[str, Order | None] = dict.fromkeys(self._stored)
        current |= {order.reference: order for order in self.orders}
        self._unnoted().put_many(ORDERS, dict.fromkeys(self._expired))
        changed = {key: order for key, order in current.items() if order != self._stored.get(key)}
        self.records.put_many(ORDERS, changed)
        self.records.put(state.SEQUENCE, state.SEQUENCE_KEY, [o.reference for o in self.orders])
        self.records.put(state.PAUSES, state.PAUSES_KEY, tuple(self.pauses) or None)
        entry = trail.Entry(revision, self.now, self.rep, self.action_type, self.summary)
        trail.append(self.records.connection, entry, self.records.changes)

    def _settle(self) -> None:
        if len(self.orders) > MOST_OPEN_ORDERS:
            message = tr("The book would hold {count:,} open orders; the limit is {most:,}.")
            raise InputError(message.format(count=len(self.orders), most=MOST_OPEN_ORDERS))
        time, policy = self.scenario.time, self.scenario.policy
        self.orders = list(in_sequence(self.orders, time, policy))
        first = next((order for order in self.orders if order.status == "open"), None)
        if first and not first.started_at:
            start = time.next_working(max(self.idle_since, min(first.booked_at, self.now)))
            self.update(replace(first, started_at=start))
            self.orders = list(in_sequence(self.orders, time, policy))

    def _unnoted(self) -> Records:
        return Records(self.records.connection)

    def _unused(self, record_table: RecordTable[Any], counter: str, prefix: str) -> Iterator[str]:
        column = schema.desk.c[counter]
        take = schema.desk.update().values({counter: column + 1}).returning(column)
        while True:
            key = f"{prefix}{self.records.connection.execute(take).scalar_one() - 1}"
            if self.records.get(record_table, key) is None:
                yield key
