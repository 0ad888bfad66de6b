"""A plan of new dates while a rep ticks and edits it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from salesdesk.model.checks import fold
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.quoting.new_dates import chances, with_dates
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

Dates = list[tuple[Order, Promise]]


@dataclass(eq=False)
class DraftDate:
    order: Order
    due: Promise
    ticked: bool = True

    def move_to(self, due: Promise, time: WorkingTime, now: datetime) -> None:
        """Typing a date ticks the order, unless it is the date that stands."""
        check_not_past(self.order, due, time, now)
        self.due, self.ticked = due, due != self.order.due


@dataclass(frozen=True)
class Outlook:
    """Chances of being on time by reference, with the dates that stand and with the new ones."""

    before: dict[str, float]
    after: dict[str, float]
    at_risk_after: list[str]
    """In the whole book, since a new date also changes the chances of other orders."""


def ticked_dates(draft: Iterable[DraftDate]) -> Dates:
    return [(each.order, each.due) for each in draft if each.ticked and each.due != each.order.due]


def still_valid(draft: Iterable[DraftDate], book: OrderBook) -> list[DraftDate]:
    """Without the orders that have left the book, or been given another date."""
    dues = {order.reference: order.due for order in book.orders}
    return [each for each in draft if dues.get(each.order.reference) == each.order.due]


def outlook(situation: Situation, dates: Dates, at_risk_below: float) -> Outlook:
    before = chances(situation)
    moved = {order.reference: due for order, due in dates}
    after = chances(with_dates(situation, moved)) if moved else before
    open_orders = (order.reference for order in situation.book.orders if order.status == "open")
    return Outlook(before, after, [key for key in open_orders if after[key] < at_risk_below])


def by_customer(dates: Sequence[tuple[Order, Promise]]) -> list[Dates]:
    """An order that names no customer stands alone."""
    groups: dict[tuple[str, str], Dates] = {}
    for order, due in dates:
        name = fold(order.inquiry.customer)
        groups.setdefault((name, "" if name else order.reference), []).append((order, due))
    return list(groups.values())


def check_not_past(order: Order, due: Promise, time: WorkingTime, now: datetime) -> None:
    if due != order.due and time.deadline(due) <= now:
        message = tr("The new date of order {order} leaves no working time. Choose a later one.")
        raise InputError(message.format(order=order.reference))
