"""What a customer asks for."""

from collections.abc import Sequence
from datetime import datetime
from functools import reduce

from msgspec.structs import replace

from salesdesk.model import routes
from salesdesk.model.checks import (
    MOST_HOURS,
    MOST_MONEY,
    SMALLEST_SIZE,
    Frozen,
    check_range,
    check_size,
    check_text,
    refuse,
)
from salesdesk.model.product import Product
from salesdesk.model.routes import Route, Step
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
    route: str = ""
    """The route that the steps were taken from, if there was just one."""
    steps: tuple[Step, ...] = ()
    """Empty for a plain job in a shop of one machine. `steps_of` covers both."""
    always_quote: bool = False
    """The customer is a key account, whatever the class says."""

    def __post_init__(self) -> None:
        check_size("size", self.size)
        check_range("revenue", self.revenue, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost, 0, MOST_MONEY)
        check_range("price", self.price or 0.0, 0, MOST_MONEY)
        check_text("customer", self.customer)
        if self.steps:
            routes.check_steps(self.steps, tr("the order"))
        if any(step.transit for step in self.steps[:-1]):
            raise refuse("steps", tr("transit must be the last step"))

    @property
    def material_ready(self) -> datetime | None:
        return self.steps[0].until if self.steps else None

    @property
    def transit_days(self) -> float:
        return self.steps[-1].days if self.steps and self.steps[-1].transit else 0.0


def steps_of(scenario: Scenario, inquiry: Inquiry) -> tuple[Step, ...]:
    """Its own steps, or else those that its size and class imply."""
    if inquiry.steps:
        return inquiry.steps
    steps = _steps_on(scenario, scenario.usual_route(inquiry.class_name), inquiry.size)
    return routes.with_transit(steps, scenario.usual_transit)


def hours_of(scenario: Scenario, inquiry: Inquiry) -> float:
    return routes.work_hours(steps_of(scenario, inquiry))


def resized(inquiry: Inquiry, size: float) -> Inquiry:
    """With work and money in proportion."""
    if size == inquiry.size:
        return inquiry
    check_size("size", size)
    factor = size / inquiry.size
    return replace(
        inquiry,
        size=size,
        revenue=inquiry.revenue * factor,
        late_cost=inquiry.late_cost * factor,
        price=None if inquiry.price is None else inquiry.price * factor,
        steps=routes.scaled_work(inquiry.steps, factor),
        # The quantities no longer match the size.
        lines=(),
    )


def make_inquiry(
    scenario: Scenario,
    class_name: str,
    *,
    size: float | None = None,
    hours: float | None = None,
    route: str = "",
    steps: Sequence[Step] = (),
    ready: datetime | None = None,
    transit: float | None = None,
    customer: str = "",
    always_quote: bool = False,
    items: Sequence[tuple[str, float]] = (),
    revenue: float | None = None,
    late_cost: float | None = None,
    price: float | None = None,
) -> Inquiry:
    """Fill in what is not stated: from the (product, quantity) items, or else from the class.

    The work is `steps`, or else the items', or else the route's. `hours` or `size` scales it.
    `ready` is when the material is there, and `transit` the working days of shipping: by default
    the shop's usual, unless `steps` are given.
    """
    customer_class = scenario.customer_class(class_name)
    usual = scenario.route(route) if route else scenario.usual_route(class_name)
    lines, products, margin = [], [], 0.0
    for name, quantity in items:
        product = scenario.find_product(name)
        if product is None:
            raise refuse("product", tr("the shop lists no “{name}”", name=name))
        check_range("quantity", quantity, 1e-6, 1e9)
        markup = customer_class.markup
        unit_price = round(product.price * (1 + markup), 2) if markup else product.price
        lines.append(Line(product.name, quantity, unit_price))
        products.append((product, quantity))
        margin += quantity * (product.margin + unit_price - product.price)
    if lines:
        listed = sum(line.quantity * line.unit_price for line in lines)
        price = listed if price is None else price
        # A discount comes out of the margin.
        margin += price - listed

    work = scenario.checked_steps(steps)
    if products and not work:
        usual, work = _work_of_products(scenario, products, usual, forced=bool(route))
    size, work = _sized(scenario, usual, work, size, hours, own=bool(steps))
    if ready:
        work = routes.with_material(work, ready)
    if transit is None and not steps:
        transit = scenario.usual_transit
    if transit is not None:
        work = routes.with_transit(work, transit)
    follows = usual and [s.at for s in usual.steps if s.at] == [s.at for s in work if s.at]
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
        route=usual.name if usual and follows else "",
        steps=work if scenario.work_centres or len(work) > 1 else (),
        always_quote=always_quote,
    )


def _steps_on(scenario: Scenario, route: Route | None, size: float) -> tuple[Step, ...]:
    hours_a_day = scenario.time.hours_a_day
    if route is None:
        return (Step(hours=size * scenario.processing.mean * hours_a_day),)
    return route.steps_for(size, hours_a_day)


def _sized(
    scenario: Scenario,
    route: Route | None,
    work: tuple[Step, ...],
    size: float | None,
    hours: float | None,
    *,
    own: bool,
) -> tuple[float, tuple[Step, ...]]:
    """An order's size is its hours as a multiple of its route's. Own steps keep their hours."""
    if hours is not None:
        check_range("hours", hours, 1e-3, MOST_HOURS)
        size = None
    if size is None and (total := hours or routes.work_hours(work)):
        size = max(scenario.size_of(total, route), SMALLEST_SIZE)
    elif not own:
        hours = routes.work_hours(_steps_on(scenario, route, _valid(size)))
    size = _valid(size)
    if not work:
        return size, _steps_on(scenario, route, size)
    return size, routes.scaled_work(work, hours / routes.work_hours(work)) if hours else work


def _valid(size: float | None) -> float:
    size = 1.0 if size is None else size
    check_size("size", size)
    return size


def _work_of_products(
    scenario: Scenario, products: list[tuple[Product, float]], usual: Route | None, *, forced: bool
) -> tuple[Route | None, tuple[Step, ...]]:
    """The first line's route and all the lines' steps. A `forced` route replaces the products'."""
    lines, taken = [], []
    for product, quantity in products:
        route = scenario.route(product.route) if product.route and not forced else usual
        hours = product.setup_hours + quantity * product.hours_each
        if product.steps:
            lines.append(scenario.checked_steps(routes.product_steps(product.steps, quantity)))
        else:
            size = scenario.size_of(hours, route) if hours else quantity
            lines.append(_steps_on(scenario, route, size))
        taken.append(route)
    return taken[0], reduce(routes.merged_steps, lines)
