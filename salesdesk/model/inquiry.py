"""What a customer asks for."""

from collections.abc import Sequence

from salesdesk.model.checks import (
    MOST_MONEY,
    SMALLEST_SIZE,
    Frozen,
    check_range,
    check_size,
    check_text,
    refuse,
)
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr


class Line(Frozen, frozen=True):
    product: str
    quantity: float
    unit_price: float = 0.0


class Inquiry(Frozen, frozen=True, kw_only=True):
    """Make one with `make_inquiry`. Money is for the whole order; the late cost is a day's."""

    class_name: str
    size: float
    revenue: float
    late_cost: float
    customer: str = ""
    price: float | None = None
    """What the customer pays, where it is known. `revenue` is the margin within it."""
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        check_size("size", self.size)
        check_range("revenue", self.revenue, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost, 0, MOST_MONEY)
        check_range("price", self.price or 0.0, 0, MOST_MONEY)
        check_text("customer", self.customer)


def make_inquiry(
    scenario: Scenario,
    class_name: str,
    *,
    size: float | None = None,
    customer: str = "",
    items: Sequence[tuple[str, float]] = (),
    revenue: float | None = None,
    late_cost: float | None = None,
    price: float | None = None,
) -> Inquiry:
    """Fill in what is not stated: from the (product, quantity) items, or else from the class."""
    customer_class = scenario.customer_class(class_name)
    lines, hours, margin = [], 0.0, 0.0
    for name, quantity in items:
        product = scenario.find_product(name)
        if product is None:
            raise refuse("product", tr("the shop lists no “{name}”", name=name))
        check_range("quantity", quantity, 1e-6, 1e9)
        unit_price = (
            round(product.price * (1 + customer_class.markup), 2)
            if customer_class.markup
            else product.price
        )
        lines.append(Line(product.name, quantity, unit_price))
        hours += product.setup_hours + quantity * product.hours_each
        margin += quantity * (product.margin + unit_price - product.price)
    if size is None:
        size = max(scenario.size_of(hours), SMALLEST_SIZE) if lines else 1.0
    if lines:
        listed = sum(line.quantity * line.unit_price for line in lines)
        price = listed if price is None else price
        # A discount comes out of the margin.
        margin += price - listed
    if revenue is None:
        revenue = margin if lines else size * customer_class.revenue
    return Inquiry(
        class_name=customer_class.name,
        size=size,
        revenue=revenue,
        late_cost=size * customer_class.late_cost if late_cost is None else late_cost,
        customer=" ".join(customer.split()),
        price=price,
        lines=tuple(lines),
    )
