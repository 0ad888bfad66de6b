"""Steps that should have ended by now: the sign of a book that nobody has kept up."""

from datetime import datetime

import numpy as np
from msgspec.structs import replace

from salesdesk.floor.shop_floor import ShopFloor, StepEnd, Work, mean_days
from salesdesk.model.delays import chance_of_lying, is_delayed
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Operation, Order
from salesdesk.model.processing import gamma_tail
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.work import one_tail

_IMPLAUSIBLE_CHANCE = 0.01
# After a rep has said that a step is still under way, the working days until the desk asks again.
_ASK_AGAIN_DAYS = 0.5


def stale_steps(scenario: Scenario, book: OrderBook, now: datetime) -> list[Work]:
    """Those that have lasted so long that their ends were probably not recorded."""
    current = ((order, each) for order in book.orders for each in order.current)
    return [work for work in current if is_stale(scenario, book, work[1], now)]


def is_stale(scenario: Scenario, book: OrderBook, operation: Operation, now: datetime) -> bool:
    step, state, time = operation.uncounted, operation.state, scenario.time
    if state.started_at is None or step.transit:
        return False
    if state.confirmed_at and time.days_between(state.confirmed_at, now) < _ASK_AGAIN_DAYS:
        return False
    if step.until and time.days_between(step.until, now) < 1:
        return False
    elapsed = book.days_under_way(as_probably_started(operation), scenario, now)
    elapsed, mean = elapsed - operation.counted_days, scenario.days_of(step)
    # A little over is no news, however regular the shop's times are.
    if elapsed <= 1.25 * mean + 0.25:
        return False
    if is_delayed(scenario, operation):
        lain = scenario.delay_of(step) + elapsed - mean
        if chance_of_lying(scenario.centre(step.at), lain) >= _IMPLAUSIBLE_CHANCE:
            return False
    if step.wait:
        if not step.cv or not mean:
            return True
        lasting = gamma_tail(step.cv**-2, mean * step.cv**2, np.array([elapsed]))[0]
    else:
        job, jobs = scenario.processing, scenario.jobs_of(step)
        lasting = one_tail(job, jobs, np.array([elapsed * jobs * job.mean / mean]))[0]
    return bool(lasting[0] < _IMPLAUSIBLE_CHANCE)


def steps_due_to_end(scenario: Scenario, book: OrderBook, now: datetime) -> list[StepEnd]:
    """What has ended by now if every step took its mean time, in order of time."""

    def days_of(_: Order, operation: Operation) -> float:
        mean, confirmed = mean_days(scenario, operation), operation.state.confirmed_at
        if confirmed is None:
            return mean
        return max(mean, book.days_under_way(operation, scenario, confirmed) + _ASK_AGAIN_DAYS)

    believed = replace(book, orders=tuple(map(with_probable_starts, book.orders)))
    # An order arrives without anybody's word.
    ends = ShopFloor(scenario, believed).run_until(now, days_of, opened_up=True)
    return [end for end in ends if not end.operation.step.transit]


def as_probably_started(operation: Operation) -> Operation:
    if (since := operation.state.probably_started_at) is None:
        return operation
    state = replace(operation.state, started_at=since, probably_started_at=None)
    return operation._replace(state=state)


def with_probable_starts(order: Order) -> Order:
    for each in order.current:
        if since := each.state.probably_started_at:
            order = order.with_state(each, started_at=since, probably_started_at=None)
    return order
