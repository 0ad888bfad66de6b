"""The shop floor of a game: its step times are drawn beforehand, and breakdowns come unforeseen."""

import math
from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.floor.opening_hours import CentreShift, with_shifts
from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.order_book import OrderBook, Stop, in_sequence
from salesdesk.model.orders import Order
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


class Workshop:
    """Holds no orders itself. Days count from the lesson's start.

    A player's orders are the delivered ones, the book, and those that customers will still place.
    """

    def __init__(
        self, lesson: Lesson, sample: GameSample, overtime: Sequence[CentreShift] = ()
    ) -> None:
        self.shop = with_shifts(lesson.shop, overtime) if overtime else lesson.shop
        self._opening, self._sample = lesson.opening, sample
        self._stops = [
            (0.0 if stop.planned else stop.after, self._stop(stop)) for stop in lesson.breakdowns
        ]
        answers = (each.ordered_on for each in sample.customers if each.answers_after)
        self._surprises = sorted({*(known for known, _ in self._stops), *answers})

    def moment(self, day: float) -> datetime:
        return self.shop.time.after(self._opening, day)

    def day_of(self, moment: datetime) -> float:
        return self.shop.time.days_between(self._opening, moment)

    def book_at(self, orders: Sequence[Order], day: float) -> OrderBook:
        """The open orders, and the stops that are known of on that day."""
        known = tuple(stop for known_from, stop in self._stops if known_from <= day)
        return OrderBook(tuple(self._split(orders, day)[1]), known)

    def with_order(
        self, orders: Sequence[Order], order: Order, position: int | None, day: float
    ) -> tuple[Order, ...]:
        """On one machine at that position, or by its date. Orders with steps stand as booked."""
        if order.booked_at > self.moment(day):
            return (*orders, order)
        delivered, _, to_come = self._split(orders, day)
        book = self.book_at(orders, day).with_order(order, position).orders
        floor = self._floor(book if position else in_sequence(book, self.shop.time, "h2"), day)
        floor.settle(order.booked_at)
        return (*delivered, *floor.book.orders, *to_come)

    def worked_until(self, orders: Sequence[Order], since: float, day: float) -> tuple[Order, ...]:
        """From how they stood on the day `since`. With an infinite `day`, until all are done."""
        if math.isinf(day):
            return self._worked_off(tuple(orders), since)
        # A stretch ends at each breakdown, so that no order is kept off a machine that will fail,
        # and wherever an order may come in.
        for end in (*(each for each in self._surprises if since < each < day), day):
            floor = self._floor(orders, since)
            for _ in floor.run_until(self.moment(end), self._sample.days_of, self.moment(since)):
                pass
            delivered, _, to_come = self._split(orders, since)
            orders, since = (*delivered, *floor.finished, *floor.book.orders), end
            for order in to_come:
                orders = self.with_order(orders, order, None, end)
        return tuple(orders)

    def _split(self, orders: Sequence[Order], day: float) -> tuple[list[Order], ...]:
        """The delivered ones, the book, and those to come."""
        now = self.moment(day)
        parts: tuple[list[Order], ...] = ([], [], [])
        for order in orders:
            parts[0 if order.finished_at else 1 if order.booked_at <= now else 2].append(order)
        return parts

    def _worked_off(self, orders: tuple[Order, ...], day: float) -> tuple[Order, ...]:
        while not all(order.finished_at for order in orders):
            if day > 10 * MOST_DAYS:
                raise InputError(tr("The lesson's orders would not be done for centuries."))
            later = 2 * day + _DAYS_AT_A_TIME
            orders, day = self.worked_until(orders, day, later), later
        return orders

    def _floor(self, orders: Sequence[Order], day: float) -> ShopFloor:
        return ShopFloor(self.shop, self.book_at(orders, day), "h2")

    def _stop(self, stop: Breakdown) -> Stop:
        shop = self.shop
        return Stop(
            self.moment(stop.after),
            self.moment(stop.after + stop.days),
            tr("Planned stop") if stop.planned else tr("Breakdown"),
            shop.centres[shop.centre_index(stop.centre)].name if stop.centre else "",
            stop.machine,
        )
