"""Due dates for orders that were taken without one."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import scipy
from msgspec.structs import replace

from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.loads import machine_counts, work_of_steps
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.situation import Situation
from salesdesk.support.progress import Progress

_SAFE_CHANCE = 0.9
# A file may need hundreds of dates, so each gets fewer futures than a quote on the phone.
_SAMPLES = 200


def assign_due_dates(
    situation: Situation, orders: Sequence[Order], progress: Progress
) -> Iterator[Order]:
    """Quote each in turn, as if it had just come in.

    These orders cannot be declined. Where that would be the advice, the order gets a date by
    which it is likely to be done even if it comes last.
    """
    scenario, time, now = situation.scenario, situation.time, situation.now
    job, book = scenario.processing, list(situation.book.orders)
    work = situation.forecaster.work_left + situation.book.days_to_restart(time, now)

    def standing(*more: Order) -> Situation:
        floor = ShopFloor(scenario, OrderBook((*book, *more), situation.book.stops))
        floor.settle(now)
        return Situation.at(situation.solution, floor.book, now, samples=_SAMPLES)

    for index, order in enumerate(orders):
        progress(index / len(orders))
        customer_class, due = scenario.customer_class(order.inquiry.class_name), None
        own_work = work_of_steps(scenario, order.inquiry.steps)
        longest_queue = np.max(work / machine_counts(scenario), where=own_work > 0, initial=0.0)
        # Advice takes longer the longer the book, and is of no use past the customers' patience.
        if (
            not any(state.done for _, state in order.states)
            and longest_queue <= customer_class.acceptance.horizon
        ):
            advice = Advice(standing(), order.inquiry)
            due = advice.promise(advice.best) if advice.best else None
        work += own_work
        if due is None:
            chance = max(_SAFE_CHANCE, customer_class.min_on_time)
            if situation.is_sampled(order.inquiry):
                last = standing(replace(order, due=time.promise_after(now, MOST_DAYS / 10)))
                days = last.forecaster.finish_quantile(chance)[-1]
            else:
                scale = job.mean * max(job.cv, 0.01) ** 2
                days = scale * scipy.special.gammaincinv(work[0] / scale, chance)
            due = time.promise_after(now, math.ceil(days * 100) / 100)
        book.append(replace(order, due=due))
        yield book[-1]
