"""Due dates for orders that were taken without one."""

import math
from collections.abc import Iterator, Sequence

from msgspec.structs import replace
from scipy.special import gammaincinv

from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.situation import Situation
from salesdesk.support.progress import Progress

_SAFE_CHANCE = 0.9


def assign_due_dates(
    situation: Situation, orders: Sequence[Order], progress: Progress
) -> Iterator[Order]:
    """Quote each in turn, as if it had just come in.

    These orders cannot be declined. Where that would be the advice, the order gets a date by
    which all the work in the book is likely to be done.
    """
    scenario, time, now = situation.scenario, situation.time, situation.now
    job, book = scenario.processing, list(situation.book.orders)
    days = float(situation.backlog.mean_finish[-1])
    for index, order in enumerate(orders):
        progress(index / len(orders))
        customer_class, offer = scenario.customer_class(order.inquiry.class_name), None
        # Advice takes longer the longer the book, and is of no use past the customers' patience.
        if days <= customer_class.acceptance.horizon:
            so_far = replace(situation.book, orders=tuple(book))
            advice = Advice(Situation.at(situation.solution, so_far, now), order.inquiry)
            offer = advice.best
        days += order.inquiry.size * job.mean
        if offer:
            due = advice.promise(offer)
        else:
            scale = job.mean * max(job.cv, 0.01) ** 2
            safe = scale * gammaincinv(days / scale, max(_SAFE_CHANCE, customer_class.min_on_time))
            due = time.promise_after(now, math.ceil(safe * 100) / 100)
        book.append(replace(order, due=due, started_at=None if book else time.next_working(now)))
        yield replace(order, due=due)
