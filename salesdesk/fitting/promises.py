"""Every delivery, against the date first promised and the last."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.floor.shop_floor import as_finished
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import arrival_of
from salesdesk.model.orders import Order
from salesdesk.model.working_time import WorkingTime


class DeliveredPromise(NamedTuple):
    inquiry: Inquiry
    quote: Quote | None
    order: Order | None
    """None if only an imported quote knows of it. Its `first_due` is filled in."""
    promised_at: datetime
    at: datetime | None
    days_late: float
    days_late_first: float
    """Against the date first promised."""

    @property
    def put_back(self) -> bool:
        order = self.order
        return bool(order and order.first_due and order.first_due.at < order.due.at)


@dataclass(frozen=True)
class PromisesKept:
    finished: int
    on_time: int
    """By the date last promised."""
    on_time_first: int
    moved: int
    """Those of `on_time` whose date had been put back."""
    mean_days_late: float | None
    """Of those that missed the date last promised."""


def deliveries_of(
    quotes: Iterable[Quote], orders: Iterable[Order], time: WorkingTime
) -> list[DeliveredPromise]:
    """The orders that have left the shop, and those that only an imported history knows."""
    won = [quote for quote in quotes if quote.status == "won"]
    by_number: dict[str | None, Quote] = {quote.number: quote for quote in won}
    by_order = {quote.order: quote for quote in won}
    from_orders = [
        _of_order(order, by_number.get(order.quote) or by_order.get(order.number), time, at)
        for order in orders
        if (at := arrival_of(order, time))
    ]
    counted = {each.quote.number for each in from_orders if each.quote}
    return from_orders + [
        DeliveredPromise(q.inquiry, q, None, q.at, q.delivered_at, q.days_late, q.days_late)
        for q in won
        if q.days_late is not None and q.number not in counted
    ]


def _of_order(
    order: Order, quote: Quote | None, time: WorkingTime, arrival: datetime
) -> DeliveredPromise:
    # Desks of earlier formats kept the first date only in the quote.
    quoted = quote.dues[max(order.delivery - 1, 0) :] if quote and order.quote else ()
    first = order.first_due or next(iter(quoted), order.due)
    order = order if order.finished_at else as_finished(order, time, arrival)
    late = late_first = order.days_late or 0.0
    if first != order.due:
        late_first = as_finished(replace(order, due=first), time, arrival).days_late or 0.0
    since = quote.at if quote else order.booked_at
    order = replace(order, first_due=first)
    return DeliveredPromise(order.inquiry, quote, order, since, order.finished_at, late, late_first)


def promises_kept(deliveries: Sequence[DeliveredPromise]) -> PromisesKept:
    late = [each.days_late for each in deliveries if each.days_late > 0]
    return PromisesKept(
        finished=len(deliveries),
        on_time=len(deliveries) - len(late),
        on_time_first=sum(each.days_late_first <= 0 for each in deliveries),
        moved=sum(each.put_back for each in deliveries if each.days_late <= 0),
        mean_days_late=fmean(late) if late else None,
    )
