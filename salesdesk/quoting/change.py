"""The price of changing a booked order's date or size: the book after against the book before."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Delay
from salesdesk.quoting.quoter import breaks_floor
from salesdesk.quoting.situation import Situation

_NOTICEABLE = 0.005


@dataclass(frozen=True)
class Change:
    before: Order
    after: Order
    position: int
    on_time: float
    z1: float
    """What the order is worth to the shop as it stands."""
    z2: float
    """What it would be worth once changed."""
    delays: list[Delay]

    @property
    def surcharge(self) -> float:
        return max(0.0, self.z1 - self.z2)

    @property
    def floor(self) -> float:
        """Below this the shop would rather lose the order than change it."""
        return min(max(0.0, -self.z2), self.surcharge)


def price_change(situation: Situation, order: Order, due: Promise, size: float) -> Change:
    changed = replace(_resized(order, size), due=due)
    orders = tuple(changed if o.reference == order.reference else o for o in situation.book.orders)
    after = Situation.at(situation.solution, replace(situation.book, orders=orders), situation.now)
    rest = situation.without(order.reference)
    was, now = _risks(situation), _risks(after)
    keys = [other.reference for other in rest.book.orders]
    chances = (np.array([risks[key][0] for key in keys]) for risks in (was, now))
    harmed = breaks_floor(rest.backlog.floors, *chances).tolist()
    return Change(
        before=order,
        after=changed,
        position=after.book.orders.index(changed) + 1,
        on_time=now[order.reference][0],
        z1=_worth(order, situation, rest),
        z2=_worth(changed, after, rest),
        delays=[
            Delay(other, was[key][0], now[key][0], now[key][1] - was[key][1], breaks)
            for other, key, breaks in zip(rest.book.orders, keys, harmed, strict=True)
            if now[key][0] < was[key][0] - _NOTICEABLE
        ],
    )


def _resized(order: Order, size: float) -> Order:
    asked = order.inquiry
    if size == asked.size:
        return order
    factor = size / asked.size
    inquiry = replace(
        asked,
        size=size,
        revenue=asked.revenue * factor,
        late_cost=asked.late_cost * factor,
        price=None if asked.price is None else asked.price * factor,
        # The quantities no longer match the size.
        lines=(),
    )
    return replace(order, inquiry=inquiry)


def _risks(situation: Situation) -> dict[str, tuple[float, float]]:
    """By reference, the on-time probability and the expected cost of lateness."""
    backlog = situation.backlog
    on_time, lateness = backlog.standing
    figures = zip(on_time.tolist(), (backlog.late_costs * lateness).tolist(), strict=True)
    return dict(zip((order.reference for order in situation.book.orders), figures, strict=True))


def _worth(order: Order, with_it: Situation, rest: Situation) -> float:
    def late_cost(situation: Situation) -> float:
        return float(situation.backlog.late_costs @ situation.backlog.standing[1])

    def jobs(situation: Situation) -> float:
        return float(situation.backlog.mean_finish[-1]) / situation.backlog.job.mean

    congestion = with_it.solution.congestion(rest.backlog, jobs(with_it) - jobs(rest))
    weight = with_it.scenario.weight_under(with_it.policy)
    return order.inquiry.revenue - (late_cost(with_it) - late_cost(rest)) - weight * congestion
