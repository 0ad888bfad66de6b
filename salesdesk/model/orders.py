"""Orders, and the book that holds the open ones in sequence."""

from collections.abc import Iterable
from datetime import datetime
from itertools import count
from typing import Literal

from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS, Frozen, check_text
from salesdesk.model.inquiry import Inquiry, make_inquiry
from salesdesk.model.scenario import Policy, Scenario, StartingOrder
from salesdesk.model.working_time import Promise, WorkingTime

FIRST_NUMBER = 1001

OrderStatus = Literal["open", "held", "finished", "cancelled"]


class Order(Frozen, frozen=True, kw_only=True):
    reference: str
    inquiry: Inquiry
    due: Promise
    booked_at: datetime
    status: OrderStatus = "open"
    surcharge: float = 0.0
    quote: str | None = None
    """The number of the quote that it came from."""
    held_until: datetime | None = None
    started_at: datetime | None = None
    finished_at: datetime | None = None
    days_worked: float | None = None
    days_late: float | None = None

    def __post_init__(self) -> None:
        check_text("reference", self.reference, required=True)


class Pause(Frozen, frozen=True):
    """The bottleneck stands still, and is expected back at `until`."""

    since: datetime
    until: datetime
    reason: str = ""


class OrderBook(Frozen, frozen=True):
    """Open orders and held slots in sequence. Only the first can have started."""

    orders: tuple[Order, ...] = ()
    pauses: tuple[Pause, ...] = ()

    @property
    def running(self) -> Order | None:
        return self.orders[0] if self.orders and self.orders[0].started_at else None

    def pause_at(self, now: datetime) -> Pause | None:
        return next((pause for pause in self.pauses if pause.since <= now < pause.until), None)

    def days_worked(self, time: WorkingTime, now: datetime) -> float:
        """Working days spent on the running order by `now`."""
        started = self.orders[0].started_at if self.orders else None
        if started is None:
            return 0.0
        stood_still = sum(
            max(time.days_between(max(pause.since, started), min(pause.until, now)), 0.0)
            for pause in self.pauses
        )
        return max(time.days_between(started, now) - stood_still, 0.0)

    def days_to_restart(self, time: WorkingTime, now: datetime) -> float:
        pause = self.pause_at(now)
        return time.days_between(now, pause.until) if pause else 0.0

    def without(self, reference: str | None) -> "OrderBook":
        return replace(self, orders=tuple(o for o in self.orders if o.reference != reference))

    def as_of(self, now: datetime, time: WorkingTime, policy: Policy) -> "OrderBook":
        """Without expired holds, and in the sequence in which the policy works."""
        live = (o for o in self.orders if o.held_until is None or o.held_until > now)
        return replace(self, orders=in_sequence(live, time, policy))


def in_sequence(orders: Iterable[Order], time: WorkingTime, policy: Policy) -> tuple[Order, ...]:
    """The running order first. H1 and H2 keep the others by due date, stably; FCFS as they are."""
    if policy == "fcfs":
        return tuple(sorted(orders, key=lambda order: order.started_at is None))
    return tuple(sorted(orders, key=lambda o: (o.started_at is None, time.deadline(o.due))))


def starting_book(scenario: Scenario, now: datetime) -> OrderBook:
    """The scenario's own orders, as they stand at `now`."""
    time = scenario.time
    taken = {order.reference for order in scenario.orders}
    numbers = (str(n) for n in count(FIRST_NUMBER) if str(n) not in taken)
    return OrderBook(
        tuple(
            Order(
                reference=order.reference or next(numbers),
                inquiry=make_inquiry(
                    scenario,
                    order.class_name,
                    size=order.size,
                    customer=order.customer,
                    revenue=order.revenue,
                    late_cost=order.late_cost,
                ),
                due=Promise(time.after(now, order.due_in)),
                booked_at=now,
                started_at=None if index else time.next_working(time.after(now, -order.elapsed)),
            )
            for index, order in enumerate(scenario.orders)
        )
    )


def with_book(scenario: Scenario, book: OrderBook, now: datetime) -> Scenario:
    """The scenario with the book as its situation to start from: the reverse of `starting_book`."""
    time = scenario.time
    orders = tuple(
        StartingOrder(
            class_name=(scenario.find_class(order.inquiry.class_name) or scenario.classes[0]).name,
            due_in=_storable(time.days_between(now, time.deadline(order.due))),
            elapsed=0.0 if index else _storable(book.days_worked(time, now)),
            size=order.inquiry.size,
            customer=order.inquiry.customer,
            reference=order.reference,
            revenue=order.inquiry.revenue,
            late_cost=order.inquiry.late_cost,
        )
        for index, order in enumerate(book.orders)
    )
    return replace(scenario, orders=orders)


def _storable(days: float) -> float:
    return round(min(max(days, -MOST_DAYS), MOST_DAYS), 6)
