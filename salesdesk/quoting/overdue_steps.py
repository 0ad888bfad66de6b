"""Steps that should have ended by now: the sign of a book that nobody has kept up."""

from datetime import datetime

import numpy as np
from msgspec.structs import replace

from salesdesk.model.orders import Order, OrderBook
from salesdesk.model.processing import gamma_tail
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_floor import ShopFloor, StepEnd, mean_days
from salesdesk.quoting.work import one_tail

_IMPLAUSIBLE_CHANCE = 0.01
# After a rep has said that a step is still under way, the working days until the desk asks again.
_ASK_AGAIN_DAYS = 0.5


def stale_orders(scenario: Scenario, book: OrderBook, now: datetime) -> list[Order]:
    """Those whose present step has lasted so long that its end was probably not recorded."""
    return [order for order in book.orders if is_stale(scenario, book, order, now)]


def is_stale(scenario: Scenario, book: OrderBook, order: Order, now: datetime) -> bool:
    if order.started_at is None or _just_confirmed(scenario, order, now):
        return False
    step, mean = order.present_step, mean_days(scenario, order)
    if step and step.until and scenario.time.days_between(step.until, now) < 1:
        return False
    elapsed = book.days_under_way(as_probably_started(order), scenario.time, now)
    # A little over is no news, however regular the shop's times are.
    if elapsed <= 1.25 * mean + 0.25:
        return False
    if step and step.wait:
        if not step.cv or not mean:
            return True
        lasting = gamma_tail(step.cv**-2, mean * step.cv**2, np.array([elapsed]))[0]
    else:
        job = scenario.processing
        jobs = scenario.size_of(step.hours) if step else order.inquiry.size
        lasting = one_tail(job, jobs, np.array([elapsed * jobs * job.mean / mean]))[0]
    return bool(lasting[0] < _IMPLAUSIBLE_CHANCE)


def steps_due_to_end(scenario: Scenario, book: OrderBook, now: datetime) -> list[StepEnd]:
    """What has ended by now if every step took its mean time, in order of time."""

    def days_of(order: Order) -> float:
        mean = mean_days(scenario, order)
        if order.confirmed_at is None:
            return mean
        lasted = book.days_under_way(order, scenario.time, order.confirmed_at)
        return max(mean, lasted + _ASK_AGAIN_DAYS)

    believed = replace(book, orders=tuple(map(as_probably_started, book.orders)))
    return list(ShopFloor(scenario, believed).run_until(now, days_of))


def as_probably_started(order: Order) -> Order:
    if order.probably_started_at is None:
        return order
    return replace(order, started_at=order.probably_started_at, probably_started_at=None)


def _just_confirmed(scenario: Scenario, order: Order, now: datetime) -> bool:
    confirmed = order.confirmed_at
    return confirmed is not None and scenario.time.days_between(confirmed, now) < _ASK_AGAIN_DAYS
