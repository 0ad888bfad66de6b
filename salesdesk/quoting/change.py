"""The price of changing a booked order: the book after the change against the book before."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.floor.shop_floor import earliest_start
from salesdesk.model.checks import SMALLEST_SIZE
from salesdesk.model.inquiry import in_shop, resized
from salesdesk.model.orders import Order
from salesdesk.model.routes import Step
from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Delay
from salesdesk.quoting.new_dates import NewDate, plan_new_dates
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats, Ints

_NOTICEABLE = 0.005


@dataclass(frozen=True)
class Change:
    before: Order
    after: Order
    position: int
    on_time: float
    on_time_forecast: float
    z1: float
    """What the order is worth to the shop as it stands."""
    z2: float
    """What it would be worth once changed."""
    delays: list[Delay]

    @property
    def is_asked_for(self) -> bool:
        """Sooner, or more to pay for. A supplier's delay or a wrong estimate is not."""
        before, after = self.before, self.after
        return after.due.at < before.due.at or after.inquiry.revenue > before.inquiry.revenue

    @property
    def surcharge(self) -> float:
        return max(0.0, self.z1 - self.z2)

    @property
    def min_surcharge(self) -> float:
        """Below this the shop would rather lose the order than change it."""
        return min(max(0.0, -self.z2), self.surcharge)


def price_change(
    situation: Situation,
    order: Order,
    due: Promise,
    size: float,
    steps: Sequence[Step] | None = None,
) -> Change:
    """A new size scales the work and the money. New `steps` are edited `identified_steps`."""
    scenario = situation.scenario
    changed = replace(order, inquiry=resized(order.inquiry, size)).redated(due)
    if steps:
        changed = changed.with_steps(scenario.checked_steps(steps))
    asked = changed.inquiry
    if steps and asked.is_one_job and not order.inquiry.is_one_job:
        asked = replace(asked, size=max(scenario.size_of(asked.hours), SMALLEST_SIZE))
    if asked.wanted and due != order.due:
        asked = replace(asked, wanted=scenario.time.day_of(due))
    return price_replacement(situation, order, replace(changed, inquiry=in_shop(scenario, asked)))


def price_replacement(situation: Situation, order: Order, changed: Order) -> Change:
    after = _with_order(situation, changed)
    rest = situation.without(order.reference)
    others, own = rest.book.orders, after.book.orders.index(changed)
    was, now = _risks(situation, others), _risks(after, others)
    harmed = rest.forecaster_for(changed.inquiry).harmed(was[0], now[0]).tolist()
    shown_before, shown_after = (rest.book_forecast(each[0]).tolist() for each in (was, now))
    on_time, due_in = after.forecaster.standing.on_time, after.forecaster.due_in
    by_due_date = after.is_sampled() and after.policy != "fcfs"
    return Change(
        before=order,
        after=changed,
        position=int(np.count_nonzero(due_in <= due_in[own])) if by_due_date else own + 1,
        on_time=float(on_time[own]),
        on_time_forecast=float(after.book_forecast(on_time)[own]),
        z1=_worth(order, situation, rest),
        z2=_worth(changed, after, rest),
        delays=[
            Delay(other, shown_before[i], shown_after[i], float(now[1][i] - was[1][i]), harmed[i])
            for i, other in enumerate(others)
            if now[0][i] < was[0][i] - _NOTICEABLE
        ],
    )


def safe_date_after(situation: Situation, change: Change) -> NewDate | None:
    """None where the changed order is safe as it is."""
    order = change.after
    least = situation.scenario.class_or_stand_in(order.inquiry.class_name).safe_chance
    if change.on_time >= least:
        return None
    return next(
        iter(plan_new_dates(_with_order(situation, order), least, only=order.reference)), None
    )


def _with_order(situation: Situation, changed: Order) -> Situation:
    orders = (changed if o.reference == changed.reference else o for o in situation.book.orders)
    return situation.with_book(replace(situation.book, orders=tuple(orders)))


def _risks(situation: Situation, orders: Sequence[Order]) -> tuple[Floats, Floats]:
    """Those orders' on-time probabilities and expected costs of lateness."""
    places = {order.reference: place for place, order in enumerate(situation.book.orders)}
    chosen: Ints = np.array([places[order.reference] for order in orders], np.intp)
    on_time, lateness = situation.forecaster.standing
    return on_time[chosen], (situation.forecaster.late_costs * lateness)[chosen]


def _worth(order: Order, with_it: Situation, rest: Situation) -> float:
    both = with_it.forecaster, rest.forecaster_for(order.inquiry)
    late_cost = both[0].expected_late_cost - both[1].expected_late_cost
    start = earliest_start(with_it.scenario, order) or with_it.now
    released_in = max(with_it.time.days_between(with_it.now, start), 0.0)
    congestion = both[1].congestion(both[0].work_left - both[1].work_left, released_in)
    weight = with_it.solution.weight_under(with_it.policy)
    return order.inquiry.revenue - late_cost - weight * congestion
