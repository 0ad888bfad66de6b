"""The bottleneck of a game: it works off a player's orders, and stands still in a breakdown."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.model.orders import Order, OrderBook, Pause
from salesdesk.model.starting_book import starting_book
from salesdesk.support.i18n import tr
from salesdesk.training.lesson import Lesson

# Less than this is the rounding of a moment, or of a due date that was copied from a book.
_INSTANT = 1e-5


def opening_book(lesson: Lesson) -> OrderBook:
    """The lesson's orders, due at the ends of days where promises are dates."""
    shop, now = lesson.shop, lesson.opening
    book = starting_book(shop, now)
    if not shop.time.whole_days:
        return book
    dues = (shop.time.promise_after(now, plan.due_in - _INSTANT) for plan in shop.orders)
    return OrderBook(tuple(replace(o, due=due) for o, due in zip(book.orders, dues, strict=True)))


def profit_of(orders: Iterable[Order]) -> float:
    """Revenue and surcharges less the cost of lateness, of those that are delivered."""
    return sum(
        order.inquiry.revenue + order.surcharge - order.inquiry.late_cost * order.days_late
        for order in orders
        if order.days_late is not None
    )


class Workshop:
    """Holds no orders itself, so both players share one. Days count from the lesson's start."""

    def __init__(self, lesson: Lesson, job_days: dict[str, float]) -> None:
        self._time, self._opening, self._job_days = lesson.shop.time, lesson.opening, job_days
        self._breakdowns = lesson.breakdowns
        self._pauses = [
            Pause(self.moment(stop.after), self.moment(stop.after + stop.days), tr("Breakdown"))
            for stop in lesson.breakdowns
        ]

    def moment(self, day: float) -> datetime:
        return self._time.after(self._opening, day)

    def day_of(self, moment: datetime) -> float:
        return self._time.days_between(self._opening, moment)

    def worked_until(self, orders: Sequence[Order], day: float) -> tuple[Order, ...]:
        """The orders with all that is done by `day` delivered, and the next one started."""
        result = list(orders)
        for index, order in enumerate(result):
            if order.finished_at:
                continue
            if order.started_at is None:
                freed = result[index - 1].finished_at if index else None
                start = max(freed or order.booked_at, order.booked_at)
                result[index] = order = replace(order, started_at=start)
            if (finish := self._finish_day(order)) > day:
                break
            late = finish - self.day_of(self._time.deadline(order.due))
            result[index] = replace(
                order,
                status="finished",
                finished_at=self.moment(finish),
                days_late=late if late > _INSTANT else 0.0,
            )
        return tuple(result)

    def book_at(
        self, orders: Sequence[Order], day: float, not_yet_placed: Collection[str] = ()
    ) -> OrderBook:
        """The open orders as they stood on `day`, which may be in the past."""
        now = self.moment(day)
        open_orders = [
            replace(order, status="open", finished_at=None, days_late=None)
            for order in orders
            if order.reference not in not_yet_placed
            and (order.finished_at is None or order.finished_at > now)
        ]
        waiting = (replace(order, started_at=None) for order in open_orders[1:])
        known = tuple(pause for pause in self._pauses if pause.since <= now)
        return OrderBook((*open_orders[:1], *waiting), known)

    def _finish_day(self, order: Order) -> float:
        start = self.day_of(order.started_at or order.booked_at)
        finish = start + self._job_days[order.reference]
        for stop in self._breakdowns:
            if stop.after < finish:
                finish += max(stop.after + stop.days - max(stop.after, start), 0.0)
        return finish
