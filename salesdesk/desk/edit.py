"""One action on the desk: what it may read and change inside its transaction."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, TypeVar

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk import expired_holds, state
from salesdesk.desk.slow_work import SlowWork
from salesdesk.desk.store import schema, trail
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records, RecordTable
from salesdesk.model.checks import MOST_OPEN_ORDERS, check_text, fold
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order, OrderBook, have_steps
from salesdesk.model.rerouting import on_usual_route
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_floor import ShopFloor
from salesdesk.model.working_time import check_year
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

T = TypeVar("T")


class Edit:
    """An action changes `orders`, `stops` and `records`, and describes itself in `summary`.

    Afterwards `commit` puts the book in sequence, starts the next order on each free machine, and
    stores what differs. So no action has to keep those rules itself.
    """

    def __init__(
        self,
        connection: sa.Connection,
        now: datetime,
        rep: str,
        solve: Callable[[Scenario], Solution],
        slow_work: SlowWork | None = None,
    ) -> None:
        self.records = Records(connection)
        self.now, self.rep, self._solve = now, rep, solve
        self.summary = ""
        self.action_type: trail.ActionType = "do"
        self.action_id = ""
        self._slow_work = slow_work
        self.reload()

    def reload(self) -> None:
        """Read the scenario and the book again, after their records were written directly."""
        self.scenario = state.read_scenario(self.records)
        stored = state.read_book(self.records)
        live = stored.as_of(self.now, self.scenario.time, self.scenario.policy)
        self.orders, self.stops = list(live.orders), list(live.stops)
        self._stored = {order.reference: order for order in live.orders}
        self._expired = [o for o in stored.orders if o.reference not in self._stored]
        self._sequence = [order.reference for order in stored.orders]

    @property
    def book(self) -> OrderBook:
        return OrderBook(tuple(self.orders), tuple(self.stops))

    def worked_out(
        self, work: Callable[[Situation], T], *inputs: object, inquiry: Inquiry | None = None
    ) -> T:
        """`work` on the book as it is now, done outside the write lock. The action may run again.

        `inputs` are whatever else the work reads that could differ by then. Work that only prices
        one `inquiry` is done at once where the answer is exact, and so quick.
        """
        scenario, book, now, slow = self.scenario, self.book, self.now, self._slow_work

        def situation() -> Situation:
            return Situation.at(self._solve(scenario), book, now)

        if slow is None:
            return work(situation())
        if (
            inquiry
            and slow.is_solved(scenario)
            and not (at_hand := situation()).is_sampled(inquiry)
        ):
            return work(at_hand)
        return slow.result((scenario, book, inputs), lambda: work(situation()))

    def outside_lock(self, depends_on: object, work: Callable[[], T]) -> T:
        """Like `worked_out`, for work that reads the desk by itself."""
        return self._slow_work.result(depends_on, work) if self._slow_work else work()

    def floor(self) -> ShopFloor:
        """To move orders on. Then `adopt` it."""
        return ShopFloor(self.scenario, self.book)

    def adopt(self, floor: ShopFloor) -> None:
        self.orders = list(floor.book.orders)
        for order in floor.finished:
            self.retire(order)

    def not_in_future(self, moment: datetime) -> datetime:
        if moment > self.now:
            raise InputError(tr("That time is in the future."))
        check_year(moment.year)
        return moment

    def add(self, order: Order, position: int | None = None, slot: int | None = None) -> None:
        """Put a new order last, at its offer's position on one machine, or where its slot was."""
        if have_steps([order, *self.orders]):
            position = slot
        self.orders.insert(len(self.orders) if position is None else position - 1, order)

    def order(self, reference: str) -> Order:
        for order in self.orders:
            if order.reference == reference and order.status == "open":
                return order
        check_text("reference", reference)
        if self.records.get(ORDERS, reference) is None:
            raise InputError(tr("There is no order {reference}.", reference=reference))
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
        if order.finished_at and order.quote and (quote := self.records.get(QUOTES, order.quote)):
            delivered = replace(quote, delivered_at=order.finished_at, days_late=order.days_late)
            self.records.put(QUOTES, quote.number, delivered)

    def new_reference(self) -> str:
        in_book = {order.reference for order in self.orders}
        return next(key for key in self._unused(ORDERS, "next_order", "") if key not in in_book)

    def free_reference(self, wanted: str) -> str:
        """That reference if no order has it, or the next number if it is blank."""
        check_text("reference", wanted := wanted.strip())
        if wanted and self.records.get(ORDERS, wanted) is not None:
            raise InputError(tr("There is an order {order} already.", order=wanted))
        return wanted or self.new_reference()

    def new_quote_number(self) -> str:
        numbers = self._unused(QUOTES, "next_quote", "Q-")
        # A held slot is kept among the orders under its quote's number.
        return next(key for key in numbers if self.records.get(ORDERS, key) is None)

    def remember(self, *inquiries: Inquiry, as_stated: bool = False) -> None:
        """Note each customer's class, transit and standing. Undo does not forget them.

        Unless `as_stated`, an inquiry that names no transit or standing leaves them as they are.
        """
        named = {fold(each.customer): each for each in inquiries if each.customer}
        known = {} if as_stated else self.records.get_many(CUSTOMERS, named)
        customers = {}
        for key, asked in named.items():
            before = known.get(key) or Customer(asked.customer, asked.class_name)
            # One who merely got the shop's usual transit goes on following it.
            usual = asked.transit_days == self.scenario.usual_transit
            unnamed = usual or not (as_stated or asked.transit_days)
            customers[key] = Customer(
                asked.customer,
                asked.class_name,
                before.transit_days if unnamed else asked.transit_days,
                asked.always_quote or before.always_quote,
            )
        self._unnoted().put_many(CUSTOMERS, customers)

    def check_centres(self) -> None:
        """Refuse a book that needs a work centre which the shop does not have."""
        known = {centre.name for centre in self.scenario.work_centres} or {""}
        for order in self.orders:
            for step in order.inquiry.steps:
                if not step.wait and step.at not in known:
                    message = tr(
                        "Order {order} needs the work centre “{centre}”, which the shop would not "
                        "have. Move that work to another centre first. Nothing was changed."
                    )
                    raise InputError(message.format(order=order.reference, centre=step.at))

    def commit(self, revision: int, done_at: datetime) -> None:
        self._settle()
        current: dict[str, Order | None] = dict.fromkeys(self._stored)
        current |= {order.reference: order for order in self.orders}
        expired = [slot for slot in self._expired if slot.reference not in current]
        undoing = self.action_type in ("undo", "redo")
        kept = expired_holds.clear_away(self.records, expired, undoing=undoing)
        changed = {key: order for key, order in current.items() if order != self._stored.get(key)}
        self.records.put_many(ORDERS, changed)
        self.records.put(state.SEQUENCE, state.SEQUENCE_KEY, self._sequence_with(kept))
        self.records.put(state.STOPS, state.STOPS_KEY, tuple(self.stops) or None)
        entry = trail.Entry(
            revision, done_at, self.rep, self.action_type, self.summary, self.action_id
        )
        trail.append(self.records.connection, entry, self.records.changes)

    def _sequence_with(self, expired: list[str]) -> list[str]:
        """The expired slots keep their places, in case they come back."""
        sequence = [order.reference for order in self.orders]
        if not expired:
            return sequence
        staying = {*sequence, *expired}
        return state.merge_sequences([key for key in self._sequence if key in staying], sequence)

    def _settle(self) -> None:
        if len(self.orders) > MOST_OPEN_ORDERS:
            message = tr("The book would hold {count:,} open orders; the limit is {most:,}.")
            raise InputError(message.format(count=len(self.orders), most=MOST_OPEN_ORDERS))
        self.orders = [
            on_usual_route(self.scenario, order, at_machine=self._was_open(order))
            for order in self.orders
        ]
        self.check_centres()
        floor = self.floor()
        floor.settle(self.now)
        self.adopt(floor)

    def _was_open(self, order: Order) -> bool:
        return order.status == "open" and (order.running or order.reference in self._stored)

    def _unnoted(self) -> Records:
        return Records(self.records.connection)

    def _unused(self, record_table: RecordTable[Any], counter: str, prefix: str) -> Iterator[str]:
        column = schema.desk.c[counter]
        take = schema.desk.update().values({counter: column + 1}).returning(column)
        while True:
            key = f"{prefix}{self.records.connection.execute(take).scalar_one() - 1}"
            if self.records.get(record_table, key) is None:
                yield key
