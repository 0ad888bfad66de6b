"""The book: the open orders in sequence, and the stops that hold up their work."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from itertools import pairwise

from msgspec.structs import replace

from salesdesk.model.checks import Frozen
from salesdesk.model.orders import Operation, Order
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.working_time import WorkingTime


class Stop(Frozen, frozen=True):
    """A machine, or the whole shop, stands still and is expected back at `until`."""

    since: datetime
    until: datetime
    reason: str = ""
    centre: str = ""
    """Empty for the whole shop."""
    machine: int = 0
    """From 1, or 0 for all the machines of the centre."""

    def holds_up(self, centre: str, machine: int) -> bool:
        return not self.centre or (self.centre == centre and self.machine in (0, machine))


class OrderBook(Frozen, frozen=True):
    """Open orders and held slots.

    Single jobs for one machine are in the sequence of work. Otherwise each centre has its own
    sequence, and the book is in booking order.
    """

    orders: tuple[Order, ...] = ()
    stops: tuple[Stop, ...] = ()
    next_opening: datetime | None = None
    """Of a stored book: until then, nothing starts by itself."""

    @property
    def running(self) -> list[tuple[Order, Operation]]:
        open_orders = (order for order in self.orders if order.states and order.status == "open")
        return [(order, each) for order in open_orders for each in order.current if each.running]

    def find(self, reference: str) -> Order | None:
        return next((order for order in self.orders if order.reference == reference), None)

    def shop_stop_at(self, now: datetime) -> Stop | None:
        """The stop of the whole shop at that moment, and of several the one that ends last."""
        present = (s for s in self.stops if s.since <= now < s.until and not s.centre)
        return max(present, key=lambda stop: stop.until, default=None)

    def is_stopped(self, operation: Operation, scenario: Scenario, now: datetime) -> bool:
        """It has begun, on a machine that stands still."""
        stops = self.stops_of(operation, scenario)
        return operation.running and any(since <= now < until for since, until in stops)

    def stops_of(self, operation: Operation, scenario: Scenario) -> list[tuple[datetime, datetime]]:
        """When the step's machine stands still, in order of time and without overlaps."""
        stops: list[tuple[datetime, datetime]] = []
        for stop in sorted(self.stops + unstaffed(scenario), key=lambda stop: stop.since):
            if operation.step.wait or not stop.holds_up(operation.step.at, operation.state.machine):
                continue
            if stops and stop.since <= stops[-1][1]:
                stops[-1] = (stops[-1][0], max(stops[-1][1], stop.until))
            else:
                stops.append((stop.since, stop.until))
        return stops

    def days_under_way(self, operation: Operation, scenario: Scenario, now: datetime) -> float:
        """Working days spent on the step by `now`."""
        before, time = operation.state.days_before, time_of(scenario, operation)
        if (started := operation.state.started_at) is None:
            return before
        stood_still = sum(
            max(time.days_between(max(since, started), min(until, now)), 0.0)
            for since, until in self.stops_of(operation, scenario)
        )
        return max(before + max(time.days_between(started, now) - stood_still, 0.0), 0.0)

    def days_to_restart(self, time: WorkingTime, now: datetime) -> float:
        stop = self.shop_stop_at(now)
        return time.days_between(now, stop.until) if stop else 0.0

    def with_order(self, order: Order, position: int | None = None) -> "OrderBook":
        """At its offer's position where the orders form one queue, and otherwise last."""
        orders = [*self.orders, order]
        if position and form_one_queue(orders):
            orders.insert(position - 1, orders.pop())
        return replace(self, orders=tuple(orders))

    def without(self, reference: str | None) -> "OrderBook":
        return replace(self, orders=tuple(o for o in self.orders if o.reference != reference))

    def as_of(self, now: datetime, time: WorkingTime, policy: Policy) -> "OrderBook":
        """Without expired slots and what has arrived, in the sequence in which the policy works."""
        live = [
            order
            for order in self.orders
            if not (end := order.held_until or (order.states and arrival_of(order, time)))
            or end > now
        ]
        return replace(self, orders=in_sequence(live, time, policy))


@lru_cache(maxsize=16)
def _unstaffed(scenario: Scenario) -> tuple[Stop, ...]:
    stops, midnight = [], scenario.time.midnight
    for centre in scenario.work_centres:
        if (crew := scenario.crew_of(centre)) is None:
            continue
        for first, after in pairwise(crew.changes):
            if crew.people_on(first) < centre.operators:
                stops.append(Stop(midnight(first), midnight(after), centre=centre.name))
    return tuple(stops)


def unstaffed(scenario: Scenario) -> tuple[Stop, ...]:
    """The days on which so many are away that not one machine of a centre can run."""
    return _unstaffed(scenario) if any(crew.away for crew in scenario.crews) else ()


def time_of(scenario: Scenario, operation: Operation) -> WorkingTime:
    """The hours in which the step goes on, but for stops."""
    if operation.step.wait:
        return scenario.time.ordinary
    return scenario.machine_time(operation.step.at, operation.state.machine)


def arrival_of(order: Order, time: WorkingTime) -> datetime | None:
    """Once it has shipped: as it was recorded, or else when its days in transit are over."""
    if (shipped := order.shipped_at) is None or not order.inquiry.transit_days:
        return shipped
    recorded = (done.finished_at for done in order.done if done.step == order.operations[-1].id)
    return max(recorded, default=None) or time.ordinary.after(shipped, order.inquiry.transit_days)


def by_order(orders: Iterable[Order]) -> list[list[Order]]:
    """Each order's deliveries together, the next one first."""
    groups: dict[tuple[str, bool], list[Order]] = {}
    for order in orders:
        groups.setdefault((order.number, bool(order.delivery)), []).append(order)
    return [sorted(each, key=lambda o: o.due.at) if each[1:] else each for each in groups.values()]


def form_one_queue(orders: Iterable[Order]) -> bool:
    return all(order.inquiry.is_one_job for order in orders)


def in_sequence(orders: Iterable[Order], time: WorkingTime, policy: Policy) -> tuple[Order, ...]:
    """The running order first. H1 and H2 keep the others by due date, stably; FCFS as they are."""
    orders = tuple(orders)
    if not form_one_queue(orders):
        return orders
    if policy == "fcfs":
        return tuple(sorted(orders, key=lambda order: not order.running))
    return tuple(sorted(orders, key=lambda order: (not order.running, time.deadline(order.due))))
