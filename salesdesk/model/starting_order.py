"""An open order as a scenario file states it, in days from now."""

from collections.abc import Sequence

import msgspec

from salesdesk.model import checks
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, Frozen, check_range, refuse
from salesdesk.model.routes import BaseStep, Step, check_steps
from salesdesk.model.step_graph import predecessors
from salesdesk.support.i18n import tr


class StartingOrder(Frozen, frozen=True):
    class_name: str = msgspec.field(name="class")
    due_in: float
    under_way_for: float | None = msgspec.field(default=None, name="elapsed")
    """None where the present step has not begun. In a shop of one machine the first has."""
    size: float = 1.0
    customer: str = ""
    reference: str = ""
    revenue: float | None = None
    late_cost: float | None = None
    route: str = ""
    steps: tuple[Step, ...] = ()
    """Its own, in place of the route's."""
    step: int = 1
    product: str = ""
    """With its quantity, this gives the work and the money in place of `size`."""
    quantity: float = 1.0
    done: tuple[int, ...] = ()
    under_way: tuple[tuple[int, float], ...] = ()
    """With the days elapsed. These two say what `step` and `elapsed` cannot say of branches."""
    delivery: int = 0
    """From 1. A later one belongs to the order listed before it, and is not started early."""
    on_hold_for: float = 0.0

    def __post_init__(self) -> None:
        check_range("due_in", self.due_in, -MOST_DAYS, MOST_DAYS)
        check_range("elapsed", self.elapsed, 0, MOST_DAYS)
        checks.check_size("size", self.size)
        checks.check_text("customer", self.customer)
        checks.check_text("reference", self.reference)
        check_range("revenue", self.revenue or 0.0, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost or 0.0, 0, MOST_MONEY)
        check_range("quantity", self.quantity, 1e-6, 1e9)
        check_range("delivery", max(min(self.delivery, 1e9), -1e9), 0, checks.MOST_DELIVERIES)
        check_range("on_hold_for", self.on_hold_for, 0, MOST_DAYS)
        for _, elapsed in self.under_way:
            check_range("under_way", elapsed, 0, MOST_DAYS)
        if len(dict(self.under_way)) < len(self.under_way):
            raise refuse("under_way", tr("lists a step twice"))
        if (self.done or self.under_way) and (self.step != 1 or self.under_way_for is not None):
            raise refuse("step", tr("give either step and elapsed, or done and under_way"))
        if self.steps:
            check_steps(self.steps, tr("the order"))

    @property
    def elapsed(self) -> float:
        return self.under_way_for or 0.0

    def progress(self, steps: Sequence[BaseStep]) -> tuple[set[int], dict[int, float]]:
        """By index, the steps that have ended, and the days elapsed of those under way."""
        stated = {"step": [self.step], "done": self.done, "under_way": dict(self.under_way)}
        for key, numbers in stated.items():
            if not all(1 <= number <= len(steps) for number in numbers):
                cause = tr("must be from 1 to {count}, the order's last", count=len(steps))
                raise refuse(key, cause)
        done = {number - 1 for number in self.done} | set(range(self.step - 1))
        under_way = {number - 1: elapsed for number, elapsed in self.under_way}
        if self.under_way_for is not None:
            under_way[self.step - 1] = self.under_way_for
        if len(done) == len(steps):
            raise refuse("done", tr("lists every step, so the order is not open"))
        for index, before in enumerate(predecessors(steps)):
            if index in done and index in under_way:
                raise refuse("under_way", tr("step {n} is done already", n=index + 1))
            if (index in done or index in under_way) and (missing := set(before) - done):
                cause = tr("step {n} comes after step {other}, which is not done")
                key = "done" if index in done else "under_way"
                raise refuse(key, cause.format(n=index + 1, other=min(missing) + 1))
        return done, under_way
