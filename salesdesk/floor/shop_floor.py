"""How orders move through the shop: who queues where, what starts next, and what a finish sets off.

This is the one statement of those rules outside the compiled forecast. The live desk, catching up,
the training game and made-up histories all use it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from msgspec.structs import replace

from salesdesk.model.centres import Crew, WorkCentre
from salesdesk.model.delays import end_of_delay, is_delayed
from salesdesk.model.deliveries import release_time
from salesdesk.model.order_book import OrderBook, in_sequence, time_of, unstaffed
from salesdesk.model.orders import DoneStep, Operation, Order
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.timetable import next_change
from salesdesk.model.working_time import Promise, WorkingTime

# Step due dates closer than this are a tie, which the earlier booking wins.
DUE_DECIMALS = 6
# Less than this is the rounding of a moment.
_INSTANT = 1e-5

Work = tuple[Order, Operation]


def as_finished(order: Order, time: WorkingTime, at: datetime) -> Order:
    """It arrives at `at`, or leaves the shop then and still has its transit to come."""
    transit_left = 0.0 if order.shipped_at else order.inquiry.transit_days
    late = time.days_between(time.deadline(order.due), at) + transit_left
    days_late = late if late > _INSTANT else 0.0
    left_at = order.shipped_at or at
    return replace(order, status="finished", finished_at=left_at, days_late=days_late, hold=None)


@dataclass(frozen=True)
class StepEnd:
    """The order and its step are as they stood while that was under way."""

    order: Order
    operation: Operation
    at: datetime


def mean_days(scenario: Scenario, operation: Operation) -> float:
    """From its start to its end, given the pieces that have been counted."""
    return operation.counted_days + scenario.days_of(operation.uncounted)


def earliest_start(scenario: Scenario, order: Order) -> datetime | None:
    """For its steps that have not begun: the expected end of a hold, or its release."""
    release = None if order.states else release_time(scenario, order.inquiry, order.due)
    return max(order.hold.until, release or order.hold.until) if order.hold else release


class ShopFloor:
    """A book that is being changed. For one thread."""

    def __init__(self, scenario: Scenario, book: OrderBook, policy: Policy | None = None) -> None:
        self._scenario, self._time = scenario, scenario.time
        self._policy: Policy = policy or scenario.policy
        self._orders: dict[str, Order] = {}
        self._stops = OrderBook((), book.stops)
        self._later_days: dict[str, list[float]] = {}
        self._due_in: dict[Promise, float] = {}
        self._releases: dict[str, datetime] = {}
        self._ends: dict[tuple[str, int], tuple[Operation, float, datetime]] = {}
        self._origin: datetime | None = None
        self._wake_ups = {
            at for stop in book.stops if scenario.work_centres for at in (stop.since, stop.until)
        }
        """When a free machine may find work though no step ends."""
        self.finished: list[Order] = []
        for order in in_sequence(book.orders, self._time, self._policy):
            self._take(order)

    @property
    def book(self) -> OrderBook:
        orders = in_sequence(self._orders.values(), self._time, self._policy)
        return replace(self._stops, orders=orders)

    def add(self, order: Order) -> None:
        """Book an order after all the others, and start it if it need not queue."""
        self._take(order)
        self.settle(order.booked_at)

    def queues(self, now: datetime) -> dict[str, list[Work]]:
        """By centre, the steps that wait for it, in the sequence in which it takes them."""
        queues: dict[str, list[Work]] = {}
        for order, operation in self._ready(now):
            if not operation.step.wait:
                queues.setdefault(operation.step.at, []).append((order, operation))
        return {centre: self._by_priority(queue) for centre, queue in queues.items()}

    def settle(
        self, now: datetime, since: datetime | None = None, *, replaying: bool = False
    ) -> list[Work]:
        """Begin each wait and fill each free machine, as from `since`. Gives what has begun.

        While `replaying` the past, a machine does not wait for an order that came to it later.
        """
        busy = self._assign_machines(now)
        self._wake_ups.update(at for at in self.ends_of_delays() if at > now)
        starting: list[tuple[Work, int, datetime]] = []
        queue = list[Work]()
        for work in self._ready(now):
            if work[1].step.wait:
                starting.append(
                    (work, 1, self._time.next_working(self._start_of(work, since, now)))
                )
            elif (
                len(busy.get(work[1].step.at, ())) < self._scenario.centre(work[1].step.at).machines
            ):
                if replaying and (later := self._ready_at(*work)) > now:
                    self._wake_ups.add(later)
                else:
                    queue.append(work)
        blocked: set[Crew] = set()
        for work in self._by_priority(queue):
            centre = self._scenario.centre(name := work[1].step.at)
            crew, taken = self._scenario.crew_of(centre), busy.setdefault(name, set())
            if crew in blocked or len(taken) >= centre.machines:
                continue
            # While nothing at all is open, the choice is that of the next opening.
            at = self._scenario.open_time.next_working(self._start_of(work, since, now))
            if machine := self._free_machine(name, taken, at):
                if crew and self._time.is_open(at) and not self._has_people(crew, centre, busy, at):
                    # Or a step for two people would starve behind those for one.
                    blocked.add(crew)
                else:
                    taken.add(machine)
                    starting.append((work, machine, at))

        for (order, operation), machine, at in starting:
            self._orders[order.reference] = self._orders[order.reference].with_state(
                operation, started_at=at, machine=machine
            )
        begun = ((self._orders[order.reference], op.number) for (order, op), _, _ in starting)
        return [(order, order.operation(number)) for order, number in begun]

    def finish_step(
        self, reference: str, number: int, at: datetime, *, timed: bool = True
    ) -> Order:
        """End a step, and with it any before it. `settle` then starts what follows.

        Unless `timed`, `at` says nothing about how long the step took.
        """
        order = self._orders[reference]
        operation, worked = order.operation(number), None
        if (started := operation.state.started_at) and timed:
            worked = self._stops.days_under_way(operation, self._scenario, at)
        end = DoneStep(step=operation.id, started_at=started, finished_at=at, days_worked=worked)
        end = replace(end, start_stated=operation.state.start_stated)
        order = replace(order, done=(*order.done, end))
        done = [each.number - 1 for each in order.operations if each.state.done]
        after = order.with_done([*done, number - 1])
        if not after.current:
            return self.deliver(order, max(at, *(each.finished_at for each in order.done)))
        if after.current[0].step.transit:
            return self.ship(after, max(at, after.ready_at(after.current[0])))
        self._orders[reference] = after
        return after

    def ship(self, order: Order, at: datetime) -> Order:
        """All its work is done. It stays open while it is in transit."""
        last = order.operations[-1]
        if order.shipped_at or not last.step.transit:
            return self.deliver(order, at)
        shipped = replace(order.at_step(last.number).with_state(last, started_at=at), hold=None)
        self._orders[order.reference] = shipped
        return shipped

    def deliver(self, order: Order, at: datetime) -> Order:
        done = as_finished(order, self._time, at)
        del self._orders[order.reference]
        self.finished.append(done)
        return done

    def end_of_step(self, operation: Operation, days: float) -> datetime:
        """When a step that has begun ends, if it takes `days` in all."""
        time, moment = time_of(self._scenario, operation), operation.state.started_at
        assert moment
        left = max(days - operation.state.days_before, 0.0)
        for since, until in self._stops.stops_of(operation, self._scenario):
            if until > moment:
                before = max(time.days_between(moment, since), 0.0)
                if before >= left:
                    break
                left, moment = left - before, until
        end = time.after(moment, left)
        return max(end, operation.step.until or end)

    def run_until(
        self,
        until: datetime,
        days_of: Callable[[Order, Operation], float],
        since: datetime | None = None,
        *,
        opened_up: bool = False,
    ) -> Iterator[StepEnd]:
        """Work up to that moment. `days_of` gives the whole time of a step.

        `since` is the moment up to which the book is known to be right. If it is `opened_up`, a
        shift that began before any step ended has started all that it could.
        """
        ends: dict[tuple[str, int], datetime] = {}

        def expect(order: Order, operations: Sequence[Operation]) -> None:
            for each in operations:
                key = order.reference, each.number
                if each.state.started_at and key not in ends:
                    ends[key] = self._known_end(key, each, days_of(order, each))

        for order in self._orders.values():
            expect(order, order.current)
        starts = (self._orders[key].operation(n).state.started_at for key, n in ends)
        if first := since or min(filter(None, starts), default=self._origin):
            self._forget_wake_ups(first)
            self._wake_ups -= {next_change(self._scenario, first)} if opened_up else set()
        self._wake_ups.update(max(at, since or at) for at in self._ready_by_themselves())
        while (moment := min([*ends.values(), *self._wake_ups], default=None)) and moment <= until:
            self._forget_wake_ups(moment)
            for reference, number in [key for key, end in ends.items() if end <= moment]:
                order = self._orders[reference]
                yield StepEnd(order, order.operation(number), ends.pop((reference, number)))
                if (order := self.finish_step(reference, number, moment)).status == "open":
                    expect(order, order.current)
            for order, operation in self.settle(moment, replaying=True):
                expect(order, [operation])

    def replay(self, ends: Sequence[StepEnd], now: datetime) -> int:
        """Record those ends, in order of time, as guesses. Gives how many found their step."""
        recorded = 0
        for end in ends:
            order = self._orders.get(end.order.reference)
            operation = order and order.find(end.operation.id)
            if order and operation and operation in order.current:
                begun = operation.state.started_at or order.ready_at(operation)
                at = min(max(end.at, begun), now)
                if not recorded:
                    self._forget_wake_ups(at)
                    self._wake_ups.update(self._ready_by_themselves())
                self._wake_until(at)
                self.finish_step(order.reference, operation.number, at, timed=False)
                self.settle(at, replaying=True)
                recorded += 1
        if recorded:
            self._wake_until(now)
        return recorded

    def open_up(self, first: datetime, now: datetime) -> None:
        """Settle at each opening from the `first` on."""
        self._wake_ups = {first, *(at for at in self._wake_ups if at > first)}
        self._wake_until(now)

    def ends_of_delays(self) -> list[datetime]:
        """Of the steps that are next, and have not begun."""
        if not self._scenario.has_delays:
            return []
        lying = (work for work in self._unstarted() if is_delayed(self._scenario, work[1]))
        return [self._ready_at(*work) for work in lying]

    def _take(self, order: Order) -> None:
        self._orders[order.reference] = order
        self._origin = self._origin or order.booked_at
        if not order.hold and (release := earliest_start(self._scenario, order)):
            self._releases[order.reference] = max(release, order.booked_at)

    def _unstarted(self) -> list[Work]:
        return [
            (order, operation)
            for order in self._orders.values()
            if order.status == "open" and not order.hold
            for operation in order.current
            if not operation.state.started_at
        ]

    def _ready(self, now: datetime) -> list[Work]:
        """The steps that only lack a start."""
        ready = [w for w in self._unstarted() if self._releases.get(w[0].reference, now) <= now]
        if not self._scenario.has_delays:
            return ready
        return [
            w for w in ready if not is_delayed(self._scenario, w[1]) or self._ready_at(*w) <= now
        ]

    def _ready_by_themselves(self) -> list[datetime]:
        return [*self._releases.values(), *self.ends_of_delays()]

    def _ready_at(self, order: Order, operation: Operation) -> datetime:
        at = order.ready_at(operation)
        at = max(at, self._releases.get(order.reference, at))
        return end_of_delay(self._scenario, operation, at)

    def _known_end(self, key: tuple[str, int], operation: Operation, days: float) -> datetime:
        """`end_of_step`, which a floor that is run in short stretches asks for again and again."""
        known = self._ends.get(key)
        if known is None or known[0] is not operation or known[1] != days:
            known = self._ends[key] = operation, days, self.end_of_step(operation, days)
        return known[2]

    def _wake_until(self, until: datetime) -> None:
        while (moment := min(self._wake_ups, default=None)) and moment <= until:
            self._forget_wake_ups(moment)
            self.settle(moment, replaying=True)

    def _forget_wake_ups(self, until: datetime) -> None:
        self._wake_ups = {moment for moment in self._wake_ups if moment > until}
        self._wake_ups.update(filter(None, [next_change(self._scenario, until)]))

    def _by_priority(self, queue: list[Work]) -> list[Work]:
        """The sort is stable, and the queue is by booking and then by step."""
        return queue if self._policy == "fcfs" else sorted(queue, key=self._step_due)

    def _step_due(self, work: Work) -> float:
        order, operation = work
        if order.reference not in self._later_days:
            self._later_days[order.reference] = self._scenario.days_after(order.inquiry.steps)
        later = self._later_days[order.reference][operation.number - 1]
        return round(self._days_until(order.due) - later, DUE_DECIMALS)

    def _days_until(self, due: Promise) -> float:
        # Many orders share a date, and the calendar is slow to ask.
        if due not in self._due_in:
            deadline = self._time.deadline(due)
            self._due_in[due] = self._time.days_between(self._origin or deadline, deadline)
        return self._due_in[due]

    def _assign_machines(self, now: datetime) -> dict[str, set[int]]:
        """Give each running step a machine of its own, or else put it back in the queue."""
        busy: dict[str, set[int]] = {}
        homeless = []
        for order, operation in OrderBook(tuple(self._orders.values())).running:
            centre, machine = operation.step.at, operation.state.machine
            if (
                machine in busy.setdefault(centre, set())
                or machine > self._scenario.centre(centre).machines
            ):
                homeless.append((order.reference, operation))
            else:
                busy[centre].add(machine)
        for reference, operation in homeless:
            order, centre = self._orders[reference], operation.step.at
            machine = next(number for number in count(1) if number not in busy[centre])
            if machine <= self._scenario.centre(centre).machines:
                busy[centre].add(machine)
                self._orders[reference] = order.with_state(operation, machine=machine)
            else:
                worked = self._stops.days_under_way(operation, self._scenario, now)
                self._orders[reference] = order.taken_off(operation, worked)
        return busy

    def _start_of(self, work: Work, since: datetime | None, now: datetime) -> datetime:
        return max(since or now, min(self._ready_at(*work), now))

    def _has_people(
        self, crew: Crew, centre: WorkCentre, busy: dict[str, set[int]], at: datetime
    ) -> bool:
        needs = zip(self._scenario.centre_names, self._scenario.operators_from(crew), strict=True)
        working = sum(len(busy.get(name, ())) * operators for name, operators in needs)
        return working + centre.operators <= crew.people_on(self._time.local(at).date()) + 1e-9

    def _free_machine(self, centre: str, busy: set[int], at: datetime) -> int | None:
        """The first that is open, and by preference one with no stop ahead of it."""
        free, scenario = [], self._scenario
        # The one machine of a shop without centres takes its next order even while it stands.
        ahead = [s for s in self._stops.stops + unstaffed(scenario) if centre and s.until > at]
        for machine in set(range(1, scenario.centre(centre).machines + 1)) - busy:
            stops = [stop for stop in ahead if stop.holds_up(centre, machine)]
            is_open = not scenario.has_extra_shifts or scenario.machine_time(
                centre, machine
            ).is_open(at)
            if is_open and not any(stop.since <= at for stop in stops):
                free.append((any(stop.centre for stop in stops), machine))
        return min(free)[1] if free else None
