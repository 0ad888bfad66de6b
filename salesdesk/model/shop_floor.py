"""How orders move through the shop: who queues where, what starts next, and what a finish sets off.

This is the one statement of those rules outside the compiled forecast. The live desk, catching up,
the training game and made-up histories all use it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from msgspec.structs import replace

from salesdesk.model.orders import DoneStep, Order, OrderBook, in_sequence
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.working_time import Promise, WorkingTime

# Step due dates closer than this are a tie, which the earlier booking wins.
DUE_DECIMALS = 6
# Less than this is the rounding of a moment.
_INSTANT = 1e-5


def as_finished(order: Order, time: WorkingTime, at: datetime) -> Order:
    """The order leaves the shop at `at`. Its lateness counts the transit still to come."""
    in_transit = order.present_step and order.present_step.transit
    transit_left = 0.0 if in_transit else order.inquiry.transit_days
    late = time.days_between(time.deadline(order.due), at) + transit_left
    days_late = late if late > _INSTANT else 0.0
    return replace(order, status="finished", finished_at=at, days_late=days_late)


@dataclass(frozen=True)
class StepEnd:
    """`order` is as it stood while the step was under way."""

    order: Order
    at: datetime


def mean_days(scenario: Scenario, order: Order) -> float:
    """Of its present step."""
    if order.present_step is None:
        return order.inquiry.size * scenario.processing.mean
    return scenario.days_of(order.present_step)


class ShopFloor:
    """A book that is being changed. For one thread."""

    def __init__(self, scenario: Scenario, book: OrderBook, policy: Policy | None = None) -> None:
        self._scenario, self._time = scenario, scenario.time
        self._policy: Policy = policy or scenario.policy
        ordered = in_sequence(book.orders, self._time, self._policy)
        self._orders = {order.reference: order for order in ordered}
        self._stops = OrderBook((), book.stops)
        self._step_due: dict[tuple[str, int], float] = {}
        self._due_in: dict[Promise, float] = {}
        self._ends: dict[str, tuple[Order, float, datetime]] = {}
        self._origin = ordered[0].booked_at if ordered else None
        self._wake_ups = {stop.until for stop in book.stops if stop.centre}
        """When a free machine may find work though no step ends."""
        self.finished: list[Order] = []

    @property
    def book(self) -> OrderBook:
        orders = in_sequence(self._orders.values(), self._time, self._policy)
        return replace(self._stops, orders=orders)

    def order(self, reference: str) -> Order | None:
        return self._orders.get(reference)

    def add(self, order: Order) -> None:
        """Book an order after all the others, and start it if it need not queue."""
        self._orders[order.reference] = order
        self._origin = self._origin or order.booked_at
        self.settle(order.booked_at)

    def queue(self, centre: str) -> list[Order]:
        """The open orders that wait for the centre, in the sequence in which it takes them."""
        queueing = [
            order
            for order in self._orders.values()
            if not order.started_at and order.status == "open"
            if order.centre == centre and not order.in_wait
        ]
        return queueing if self._policy == "fcfs" else sorted(queueing, key=self._priority)

    def settle(
        self, now: datetime, since: datetime | None = None, *, replaying: bool = False
    ) -> list[Order]:
        """Begin each wait and fill each free machine, as from `since`. Gives what has begun.

        While `replaying` the past, a machine does not wait for an order that came to it later.
        """
        begun = []

        def begin(order: Order, machine: int) -> None:
            start = max(since or now, min(order.reached_step_at, now))
            started = replace(order, started_at=self._time.next_working(start), machine=machine)
            self._orders[order.reference] = started
            begun.append(started)

        busy = self._assign_machines(now)
        waited_for = set()
        for order in list(self._orders.values()):
            if order.status == "open" and not order.started_at:
                if order.in_wait:
                    begin(order, 1)
                else:
                    waited_for.add(order.centre)
        for centre in sorted(waited_for):
            if free := self._free_machines(centre, busy.get(centre, set()), since or now):
                queue = self.queue(centre)
                if replaying:
                    later = {o.reached_step_at for o in queue if o.reached_step_at > now}
                    queue = [order for order in queue if order.reached_step_at not in later]
                    self._wake_ups |= later
                for order, machine in zip(queue, free, strict=False):
                    begin(order, machine)
        return begun

    def finish_step(self, reference: str, at: datetime, *, timed: bool = True) -> Order:
        """Move the order on to its next step, or out of the shop. `settle` then starts things.

        Unless `timed`, `at` says nothing about how long the step took.
        """
        order, worked = self._orders[reference], None
        if order.started_at and timed:
            worked = self._stops.days_under_way(order, self._time, at)
        steps = order.inquiry.steps
        if not steps:
            return self.deliver(replace(order, days_worked=worked), at)
        done = DoneStep(
            step=order.step, started_at=order.started_at, finished_at=at, days_worked=worked
        )
        order = replace(order, done=(*order.done, done))
        if order.step == len(steps) or steps[order.step].transit:
            return self.deliver(order, at)
        self._orders[reference] = order = order.at_step(order.step + 1)
        return order

    def deliver(self, order: Order, at: datetime) -> Order:
        done = as_finished(order, self._time, at)
        del self._orders[order.reference]
        self.finished.append(done)
        return done

    def end_of_step(self, order: Order, days: float) -> datetime:
        """When the present step, which has begun, ends if it takes `days` in all."""
        time, moment = self._time, order.started_at or order.reached_step_at
        left = max(days - order.days_before, 0.0)
        for since, until in self._stops.stops_of(order):
            if until > moment:
                before = max(time.days_between(moment, since), 0.0)
                if before >= left:
                    break
                left, moment = left - before, until
        end, step = time.after(moment, left), order.present_step
        return max(end, step.until) if step and step.until else end

    def run_until(
        self, until: datetime, days_of: Callable[[Order], float], since: datetime | None = None
    ) -> Iterator[StepEnd]:
        """Work up to that moment. `days_of` gives the whole time of an order's present step.

        `since` is the moment up to which the book is known to be right.
        """
        ends = {
            order.reference: self._known_end(order, days_of(order))
            for order in self._orders.values()
            if order.started_at
        }
        starts = (order.started_at for order in self._orders.values() if order.started_at)
        first = since or min(starts, default=None)
        if first:
            self._forget_wake_ups(first)
        while (moment := min([*ends.values(), *self._wake_ups], default=None)) and moment <= until:
            self._forget_wake_ups(moment)
            for reference in [key for key, end in ends.items() if end <= moment]:
                yield StepEnd(self._orders[reference], ends.pop(reference))
                self.finish_step(reference, moment)
            for order in self.settle(moment, replaying=True):
                ends[order.reference] = self._known_end(order, days_of(order))

    def _known_end(self, order: Order, days: float) -> datetime:
        """`end_of_step`, which a floor that is run in short stretches asks for again and again."""
        known = self._ends.get(order.reference)
        if known is None or known[0] is not order or known[1] != days:
            known = self._ends[order.reference] = order, days, self.end_of_step(order, days)
        return known[2]

    def replay(self, ends: Sequence[StepEnd], now: datetime) -> int:
        """Record those ends, in order of time, as guesses. Gives how many found their step."""
        recorded = 0
        for end in ends:
            order = self._orders.get(end.order.reference)
            if order and order.step == end.order.step:
                at = min(max(end.at, order.started_at or order.reached_step_at), now)
                if not recorded:
                    self._forget_wake_ups(at)
                self._wake_until(at)
                self.finish_step(order.reference, at, timed=False)
                self.settle(at, replaying=True)
                recorded += 1
        if recorded:
            self._wake_until(now)
        return recorded

    def _wake_until(self, until: datetime) -> None:
        while (moment := min(self._wake_ups, default=None)) and moment <= until:
            self._forget_wake_ups(moment)
            self.settle(moment, replaying=True)

    def _forget_wake_ups(self, until: datetime) -> None:
        self._wake_ups = {moment for moment in self._wake_ups if moment > until}

    def _priority(self, order: Order) -> float:
        key = (order.reference, order.step)
        if key not in self._step_due:
            later = sum(map(self._scenario.days_of, order.inquiry.steps[order.step :]))
            self._step_due[key] = round(self._days_until(order.due) - later, DUE_DECIMALS)
        return self._step_due[key]

    def _days_until(self, due: Promise) -> float:
        # Many orders share a date, and the calendar is slow to ask.
        if due not in self._due_in:
            deadline = self._time.deadline(due)
            self._due_in[due] = self._time.days_between(self._origin or deadline, deadline)
        return self._due_in[due]

    def _machines(self, centre: str) -> int:
        return self._scenario.centres[self._scenario.centre_index(centre)].machines

    def _assign_machines(self, now: datetime) -> dict[str, set[int]]:
        """Give each running order a machine of its own, or else put it back in the queue."""
        busy: dict[str, set[int]] = {}
        homeless = []
        for order in self._orders.values():
            if order.running:
                taken = busy.setdefault(order.centre, set())
                if order.machine in taken or order.machine > self._machines(order.centre):
                    homeless.append(order)
                else:
                    taken.add(order.machine)
        for order in homeless:
            machine = next(number for number in count(1) if number not in busy[order.centre])
            if machine <= self._machines(order.centre):
                busy[order.centre].add(machine)
                self._orders[order.reference] = replace(order, machine=machine)
            else:
                worked = self._stops.days_under_way(order, self._time, now)
                kept = worked if order.inquiry.steps else 0.0
                self._orders[order.reference] = replace(order.at_step(order.step), days_before=kept)
        return busy

    def _free_machines(self, centre: str, busy: set[int], at: datetime) -> list[int]:
        """Those that are up, and first those with no stop ahead of them."""
        free = []
        for machine in range(1, self._machines(centre) + 1):
            stops = [
                stop
                for stop in self._stops.stops
                if stop.centre and stop.until > at and stop.holds_up(centre, machine)
            ]
            if machine not in busy and not any(stop.since <= at for stop in stops):
                free.append((bool(stops), machine))
        return [machine for _, machine in sorted(free)]
