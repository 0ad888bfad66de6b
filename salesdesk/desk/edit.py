"""One action on the desk: what it may read and change inside its transaction."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk import expired_holds, state
from salesdesk.desk.slow_work import SlowWork
from salesdesk.desk.store import trail
from salesdesk.desk.store.database import count_up
from salesdesk.desk.store.records import CUSTOMERS, ORDERS, QUOTES, Records, RecordTable
from salesdesk.floor.opening_hours import next_opening, opened_up
from salesdesk.floor.shop_floor import ShopFloor, as_finished
from salesdesk.model.checks import MOST_OPEN_ORDERS, check_text, check_year, fold
from salesdesk.model.deliveries import delivery_reference, split
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import Inquiry, in_shop
from salesdesk.model.order_book import OrderBook, arrival_of, form_one_queue
from salesdesk.model.orders import Order
from salesdesk.model.rerouting import order_in_shop
from salesdesk.model.restating import is_before_booking
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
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
        self.scenario = self.records.scenario
        stored = state.read_book(self.records)
        live = stored.as_of(self.now, self.scenario.time, self.scenario.policy)
        self.orders = list(opened_up(self.scenario, live, self.now).orders)
        self.stops = list(live.stops)
        self._stored = {order.reference: order for order in live.orders}
        gone = [order for order in stored.orders if order.reference not in self._stored]
        self._expired = [order for order in gone if order.status == "held"]
        self._arrived = [order for order in gone if order.status == "open"]
        self._sequence = [order.reference for order in stored.orders]

    @property
    def book(self) -> OrderBook:
        return OrderBook(tuple(self.orders), tuple(self.stops))

    def compute_outside_lock(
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
        """Like `compute_outside_lock`, for work that reads the desk by itself."""
        return self._slow_work.result(depends_on, work) if self._slow_work else work()

    def floor(self) -> ShopFloor:
        """To move orders on. Then `adopt` it."""
        return ShopFloor(self.scenario, self.book)

    def adopt(self, floor: ShopFloor) -> None:
        self.orders = list(floor.book.orders)
        for order in floor.finished:
            self.retire(order)

    def since_booking(self, order: Order, moment: datetime) -> datetime:
        """For when something happened to it."""
        if moment > self.now:
            raise InputError(tr("That time is in the future."))
        check_year(moment.year)
        if is_before_booking(order, self.scenario.time, moment):
            text = tr("Order {order} was booked only on {day}. Check the date.")
            day = self.scenario.time.local(order.booked_at).date()
            raise InputError(text.format(order=order.reference, day=day))
        return moment

    def add(self, order: Order, position: int | None = None, slot: int | None = None) -> None:
        """Put a new order last, at its offer's position on one machine, or where its slot was."""
        if slot and not form_one_queue([order, *self.orders]):
            self.orders.insert(slot - 1, order)
        else:
            self.orders = list(self.book.with_order(order, position).orders)

    def order(self, reference: str) -> Order:
        """An order of several deliveries shares its number with the first of them."""
        for order in self.orders:
            if order.reference == reference and order.status == "open":
                return order
        check_text("reference", reference)
        if self.records.get(ORDERS, reference) is None:
            raise InputError(tr("There is no order {reference}.", reference=reference))
        if later := self._open_of(reference):
            message = tr("Delivery {reference} is not open any more. The next is {next}.")
            raise InputError(message.format(reference=reference, next=later[0].reference))
        raise InputError(tr("Order {reference} is not open any more.", reference=reference))

    def deliveries(self, reference: str) -> list[Order]:
        """All that is open of an order, in turn. It is named by its number or by any delivery."""
        if found := self._open_of(reference):
            return found
        return self._open_of(asked.number) if (asked := self.order(reference)).delivery else [asked]

    def _open_of(self, number: str) -> list[Order]:
        same = (o for o in self.orders if o.delivery and o.number == number and o.status == "open")
        return sorted(same, key=lambda order: order.delivery)

    def update(self, order: Order) -> None:
        self.orders = [order if o.reference == order.reference else o for o in self.orders]

    def remove(self, reference: str) -> None:
        self.orders = [order for order in self.orders if order.reference != reference]

    def forget(self, reference: str) -> None:
        """Free a reference, whether its order is in the book or has left it."""
        self.remove(reference)
        self._stored.pop(reference, None)
        self.records.put(ORDERS, reference, None)

    def retire(self, order: Order) -> None:
        """Take a finished or cancelled order out of the book, and keep its record."""
        self.remove(order.reference)
        self._stored.pop(order.reference, None)
        self.records.put(ORDERS, order.reference, order)
        if order.finished_at and order.quote and (quote := self.records.get(QUOTES, order.quote)):
            # Of several deliveries, the quote keeps the last and the latest.
            late = max(order.days_late or 0.0, quote.days_late or 0.0) if order.delivery else None
            days_late = order.days_late if late is None else late
            at = None if order.delivery and self._open_of(order.number) else order.finished_at
            delivered = replace(quote, delivered_at=at, days_late=days_late)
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

    def new_orders(self, number: str, inquiry: Inquiry, dues: Sequence[Promise]) -> list[Order]:
        """One for each of its deliveries. They are not yet in the book."""
        orders = []
        for delivery, (part, due) in enumerate(zip(split(inquiry), dues, strict=True), 1):
            reference = delivery_reference(number, delivery)
            orders.append(
                Order(
                    reference=self.free_reference(reference) if delivery > 1 else reference,
                    inquiry=part,
                    due=due,
                    booked_at=self.now,
                    delivery=delivery * (len(dues) > 1),
                )
            )
        return orders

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
        self.unnoted().put_many(CUSTOMERS, customers)

    def check_centres(self) -> None:
        """Refuse a book that needs a work centre which the shop does not have."""
        known = set(self.scenario.centre_names)
        for order in self.orders:
            for step in () if order.inquiry.is_one_job else order.inquiry.steps:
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
        opening = next_opening(self.scenario, self.book, self.now)
        self.unnoted().put(state.OPENING, state.OPENING_KEY, opening)
        entry = trail.TrailEntry(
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
        self.orders = [self._in_shop(order) for order in self.orders]
        self.check_centres()
        floor, time = self.floor(), self.scenario.time
        floor.settle(self.now)
        self.adopt(floor)
        for order in (*self._arrived, *self.orders):
            if order.shipped_at and (at := arrival_of(order, time)) and at <= self.now:
                self.retire(as_finished(order, time, at))

    def _in_shop(self, order: Order) -> Order:
        if order.inquiry.is_one_job and not order.states and order.reference not in self._stored:
            # It was quoted before the shop had routes, so it takes its route from the start.
            return replace(order, inquiry=in_shop(self.scenario, order.inquiry))
        return order_in_shop(self.scenario, order)

    def unnoted(self) -> Records:
        """What is written here is not in the trail, so an undo leaves it."""
        return Records(self.records.connection)

    def _unused(self, record_table: RecordTable[Any], counter: str, prefix: str) -> Iterator[str]:
        while True:
            key = f"{prefix}{count_up(self.records.connection, counter) - 1}"
            if self.records.get(record_table, key) is None:
                yield key
