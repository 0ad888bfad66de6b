"""An open order as a scenario file states it, in days from now."""

import msgspec

from salesdesk.model import checks
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, Frozen, check_range
from salesdesk.model.routes import Step, check_steps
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

    def __post_init__(self) -> None:
        check_range("due_in", self.due_in, -MOST_DAYS, MOST_DAYS)
        check_range("elapsed", self.elapsed, 0, MOST_DAYS)
        checks.check_size("size", self.size)
        checks.check_text("customer", self.customer)
        checks.check_text("reference", self.reference)
        check_range("revenue", self.revenue or 0.0, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost or 0.0, 0, MOST_MONEY)
        check_range("quantity", self.quantity, 1e-6, 1e9)
        if self.steps:
            check_steps(self.steps, tr("the order"))

    @property
    def elapsed(self) -> float:
        return self.under_way_for or 0.0
