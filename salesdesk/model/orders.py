"""Orders, and the book that holds the open ones in sequence."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Literal

from msgspec.structs import replace

from salesdesk.model.checks import Frozen, check_text, refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Policy
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.i18n import tr

FIRST_NUMBER = 1001

OrderStatus = Literal["open", "held", "finished", "cancelled"]


class DoneStep(Frozen, frozen=True, kw_only=True):
    step: int
    started_at: datetime | None = None
    finished_at: datetime
    days_worked: float | None = None
    """None where the start or the finish was not recorded when it happened."""


class Order(Frozen, frozen=True, kw_only=True):
    reference: str
    inquiry: Inquiry
    due: Promise
    booked_at: datetime
    status: OrderStatus = "open"
    surcharge: float = 0.0
    quote: str | None = None
    """The number of the quote that it came from."""
    held_until: datetime | None = None
    started_at: datetime | None = None
    """When the present step began. None while it queues."""
    finished_at: datetime | None = None
    days_worked: float | None = None
    days_late: float | None = None
    step: int = 1
    """The present step, from 1."""
    machine: int = 1
    """Which of its centre's machines it is running on, from 1."""
    days_before: float = 0.0
    """Work put into the present step before it was taken off a machine."""
    done: tuple[DoneStep, ...] = ()
    probably_started_at: datetime | None = None
    """Earlier than `started_at`, where the finish before it was recorded long after the fact."""
    confirmed_at: datetime | None = None
    """When a rep last said that the present step was still under way."""

    def __post_init__(self) -> None:
        check_text("reference", self.reference, required=True)
        if not 1 <= self.step <= (count := len(self.inquiry.steps) or 1):
            raise refuse("step", tr("must be from 1 to {count}, the order's last", count=count))

    @property
    def present_step(self) -> Step | None:
        """None for a plain job in a shop of one machine."""
        return self.inquiry.steps[self.step - 1] if self.inquiry.steps else None

    @property
    def in_wait(self) -> bool:
        return bool(self.present_step and self.present_step.wait)

    @property
    def centre(self) -> str:
        """Where it runs or queues. Empty in a wait, and in a shop of one machine."""
        return self.present_step.at if self.present_step else ""

    @property
    def running(self) -> bool:
        return self.started_at is not None and self.status == "open" and not self.in_wait

    @property
    def reached_step_at(self) -> datetime:
        return self.done[-1].finished_at if self.done else self.booked_at

    def at_step(self, step: int) -> "Order":
        """At that step, which has not begun."""
        return replace(
            self,
            step=step,
            started_at=None,
            machine=1,
            days_before=0.0,
            probably_started_at=None,
            confirmed_at=None,
        )

    def with_steps(self, steps: Sequence[Step], step: int | None = None) -> "Order":
        """With other steps. What is under way goes on, if the present step is still the same.

        Without `step`, the present one is found again by its name.
        """
        old = [each.name for each in self.inquiry.steps] or [""]
        name = old[self.step - 1]
        if step is None and self.step == 1 and steps[0].until:
            # Its first step cannot be under way if the material is still to come.
            step = 1
        if step is None:
            alike = [number for number, each in enumerate(steps, 1) if each.name == name]
            earlier = old[: self.step - 1].count(name)
            step = alike[min(earlier, len(alike) - 1)] if alike else min(self.step, len(steps))
        changed = replace(self, inquiry=replace(self.inquiry, steps=tuple(steps)), step=step)
        return changed if steps[step - 1].name == name else changed.at_step(step)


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

    Plain jobs for one machine are in the sequence of work. Once orders have steps, each centre has
    its own sequence, and the book is in booking order.
    """

    orders: tuple[Order, ...] = ()
    stops: tuple[Stop, ...] = ()

    @property
    def running(self) -> list[Order]:
        return [order for order in self.orders if order.running]

    def find(self, reference: str) -> Order | None:
        return next((order for order in self.orders if order.reference == reference), None)

    def shop_stop_at(self, now: datetime) -> Stop | None:
        """The stop of the whole shop at that moment."""
        return next((s for s in self.stops if s.since <= now < s.until and not s.centre), None)

    def is_stopped(self, order: Order, now: datetime) -> bool:
        """It has begun, on a machine that stands still."""
        return order.running and any(since <= now < until for since, until in self.stops_of(order))

    def stops_of(self, order: Order) -> list[tuple[datetime, datetime]]:
        """When the order's machine stands still, in order of time and without overlaps."""
        stops: list[tuple[datetime, datetime]] = []
        for stop in sorted(self.stops, key=lambda stop: stop.since):
            if order.in_wait or not stop.holds_up(order.centre, order.machine):
                continue
            if stops and stop.since <= stops[-1][1]:
                stops[-1] = (stops[-1][0], max(stops[-1][1], stop.until))
            else:
                stops.append((stop.since, stop.until))
        return stops

    def days_under_way(self, order: Order, time: WorkingTime, now: datetime) -> float:
        """Working days spent on the order's present step by `now`."""
        if (started := order.started_at) is None:
            return order.days_before
        stood_still = sum(
            max(time.days_between(max(since, started), min(until, now)), 0.0)
            for since, until in self.stops_of(order)
        )
        return order.days_before + max(time.days_between(started, now) - stood_still, 0.0)

    def days_to_restart(self, time: WorkingTime, now: datetime) -> float:
        stop = self.shop_stop_at(now)
        return time.days_between(now, stop.until) if stop else 0.0

    def without(self, reference: str | None) -> "OrderBook":
        return replace(self, orders=tuple(o for o in self.orders if o.reference != reference))

    def as_of(self, now: datetime, time: WorkingTime, policy: Policy) -> "OrderBook":
        """Without expired holds, and in the sequence in which the policy works."""
        live = (o for o in self.orders if o.held_until is None or o.held_until > now)
        return replace(self, orders=in_sequence(live, time, policy))


def have_steps(orders: Iterable[Order]) -> bool:
    return any(order.inquiry.steps for order in orders)


def in_sequence(orders: Iterable[Order], time: WorkingTime, policy: Policy) -> tuple[Order, ...]:
    """The running order first. H1 and H2 keep the others by due date, stably; FCFS as they are."""
    orders = tuple(orders)
    if have_steps(orders):
        return orders
    if policy == "fcfs":
        return tuple(sorted(orders, key=lambda order: order.started_at is None))
    return tuple(sorted(orders, key=lambda o: (o.started_at is None, time.deadline(o.due))))
