"""The shop floor of a game: its step times are drawn beforehand, and breakdowns come unforeseen."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.order_book import OrderBook, Stop
from salesdesk.model.orders import Order
from salesdesk.model.shop_floor import ShopFloor
from salesdesk.model.starting_book import starting_book
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.training.customers import GameSample
from salesdesk.training.lesson import Breakdown, Lesson

# Less than this is the rounding of a due date that was copied from a book.
_INSTANT = 1e-5
_DAYS_AT_A_TIME = 100.0


def opening_book(lesson: Lesson) -> OrderBook:
    """The lesson's orders, due at the ends of days where promises are dates."""
    shop, now = lesson.shop, lesson.opening
    book = starting_book(shop, now, "h2")
    if not shop.time.whole_days:
        return book
    dues = (shop.time.promise_after(now, plan.due_in - _INSTANT) for plan in shop.orders)
    return OrderBook(tuple(replace(o, due=due) for o, due in zip(book.orders, dues, strict=True)))


def margin_of(orders: Iterable[Order]) -> float:
    """Margins and rush fees less the cost of lateness, of those that are delivered."""
    return sum(
        order.inquiry.revenue + order.surcharge - order.inquiry.late_cost * order.days_late
        for order in orders
        if order.days_late is not None
    )


class Workshop:
    """Holds no orders itself, so both players share one. Days count from the lesson's start.

    A player's orders are the delivered ones, followed by the book.
    """

    def __init__(self, lesson: Lesson, sample: GameSample) -> None:
        self._shop, self._opening, self._sample = lesson.shop, lesson.opening, sample
        self._stops = [
            (0.0 if stop.planned else stop.after, self._stop(stop)) for stop in lesson.breakdowns
        ]

    def moment(self, day: float) -> datetime:
        return self._shop.time.after(self._opening, day)

    def day_of(self, moment: datetime) -> float:
        return self._shop.time.days_between(self._opening, moment)

    def book_at(self, orders: Sequence[Order], day: float) -> OrderBook:
        """The open orders, and the stops that are known of on that day."""
        known = tuple(stop for known_from, stop in self._stops if known_from <= day)
        return OrderBook(tuple(order for order in orders if not order.finished_at), known)

    def with_order(
        self, orders: Sequence[Order], order: Order, position: int, day: float
    ) -> tuple[Order, ...]:
        """At its offer's position on one machine. Orders with steps stand in booking order."""
        delivered = [each for each in orders if each.finished_at]
        floor = self._floor(self.book_at(orders, day).with_order(order, position).orders, day)
        floor.settle(order.booked_at)
        return (*delivered, *floor.book.orders)

    def worked_until(self, orders: Sequence[Order], since: float, day: float) -> tuple[Order, ...]:
        """From how they stood on the day `since`. With an infinite `day`, until all are done."""
        if math.isinf(day):
            return self._worked_off(tuple(orders), since)
        # A stretch ends at each breakdown, so that no order is kept off a machine that will fail.
        surprises = sorted(known for known, _ in self._stops if since < known < day)
        for end in (*surprises, day):
            floor = self._floor(orders, since)
            for _ in floor.run_until(self.moment(end), self._sample.days_of, self.moment(since)):
                pass
            delivered = [order for order in orders if order.finished_at]
            orders, since = (*delivered, *floor.finished, *floor.book.orders), end
        return tuple(orders)

    def _worked_off(self, orders: tuple[Order, ...], day: float) -> tuple[Order, ...]:
        while not all(order.finished_at for order in orders):
            if day > 10 * MOST_DAYS:
                raise InputError(tr("The lesson's orders would not be done for centuries."))
            later = 2 * day + _DAYS_AT_A_TIME
            orders, day = self.worked_until(orders, day, later), later
        return orders

    def _floor(self, orders: Sequence[Order], day: float) -> ShopFloor:
        return ShopFloor(self._shop, self.book_at(orders, day), "h2")

    def _stop(self, stop: Breakdown) -> Stop:
        shop = self._shop
        return Stop(
            self.moment(stop.after),
            self.moment(stop.after + stop.days),
            tr("Planned stop") if stop.planned else tr("Breakdown"),
            shop.centres[shop.centre_index(stop.centre)].name if stop.centre else "",
            stop.machine,
        )
