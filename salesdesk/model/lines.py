"""The lines of an inquiry: as a rep states them, and the steps and money that follow."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.model import checks, routes, step_graph
from salesdesk.model.checks import MOST_HOURS, MOST_MONEY, Frozen, check_range, check_year, refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.product import Product, check_margin
from salesdesk.model.routes import ProductStep, Route, Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr


class Line(Frozen, frozen=True):
    """As an inquiry keeps it. `product` is the part, whether the shop lists it or not."""

    product: str
    quantity: float
    unit_price: float = 0.0


class WantedDelivery(Frozen, frozen=True):
    quantity: float
    wanted: date

    def __post_init__(self) -> None:
        check_quantity(self.quantity)
        check_year(self.wanted.year, "wanted")


class RfqLine(Frozen, frozen=True, kw_only=True):
    """As it is typed. A listed product fills in whatever is left out."""

    part: str
    quantity: float = 1.0
    unit_price: float | None = None
    unit_margin: float | None = None
    steps: tuple[ProductStep, ...] = ()
    route: str = ""
    setup_hours: float | None = None
    hours_each: float | None = None
    lots: int = 1
    deliveries: tuple[WantedDelivery, ...] = ()

    def __post_init__(self) -> None:
        checks.check_text("part", self.part, required=True)
        check_quantity(self.quantity)
        check_range("unit_price", self.unit_price or 0.0, 0, MOST_MONEY)
        check_range("unit_margin", self.unit_margin or 0.0, -MOST_MONEY, MOST_MONEY)
        if self.unit_price is not None:
            check_margin("unit_margin", self.unit_margin or 0.0, self.unit_price)
        check_range("setup_hours", self.setup_hours or 0.0, 0, MOST_HOURS)
        check_range("hours_each", self.hours_each or 0.0, 0, MOST_HOURS)
        check_range("lots", max(min(self.lots, 1e300), -1e300), 1, checks.MOST_LOTS)
        checks.check_count("deliveries", len(self.deliveries), checks.MOST_DELIVERIES)
        if self.steps:
            routes.check_steps(self.steps, tr("the line “{part}”", part=self.part))
            if self.route or self.setup_hours or self.hours_each:
                raise refuse("steps", tr("give either steps, or a route and hours; not both"))
        batches = [each.quantity for each in self.deliveries] or [self.quantity]
        if not math.isclose(sum(batches), self.quantity):
            cause = tr("add up to {sum:.10g}, but the line “{part}” is for {count:.10g}")
            raise refuse(
                "deliveries", cause.format(sum=sum(batches), part=self.part, count=self.quantity)
            )
        if self.lots > max(min(batches), 1):
            cause = tr("{lots} are too many for {count:.10g} pieces")
            raise refuse("lots", cause.format(lots=self.lots, count=min(batches)))


class LineWork(NamedTuple):
    """A line with nothing left out. Its price is None where nobody named one."""

    asked: RfqLine
    part: str
    route: Route | None
    steps: tuple[ProductStep, ...]
    has_own_steps: bool
    unit_price: float | None
    unit_margin: float

    def steps_for(self, quantity: float) -> tuple[Step, ...]:
        steps, lots = routes.product_steps(self.steps, quantity), self.asked.lots
        return step_graph.in_lots(steps, range(len(steps)), quantity, lots) if lots > 1 else steps


def check_quantity(quantity: float) -> None:
    check_range("quantity", quantity, 1e-6, checks.MOST_PIECES)


def line_work(scenario: Scenario, customer_class: CustomerClass, line: RfqLine) -> LineWork:
    product = scenario.find_product(line.part)
    name = line.route or (product.route if product else "")
    route = scenario.route(name) if name else scenario.usual_route(customer_class.name)
    steps = scenario.checked_steps(_piece_steps(scenario, line, product, route))

    price, margin = line.unit_price, line.unit_margin
    if product and price is None:
        markup = customer_class.markup
        price = round(product.price * (1 + markup), 2) if markup else product.price
    if margin is None:
        if price is None:
            hours = routes.work_hours(routes.product_steps(steps, line.quantity))
            margin = scenario.size_of(hours, route) * customer_class.revenue / line.quantity
        elif product:
            # A discount comes out of the margin.
            margin = product.margin + price - product.price
        else:
            margin = price * usual_margin_share(scenario, customer_class.name)
    part = product.name if product else " ".join(line.part.split())
    has_own_steps = bool(line.steps or (product and product.steps and not line.route))
    return LineWork(line, part, route, steps, has_own_steps, price, margin)


def spread_set_up(
    scenario: Scenario, customer_class: CustomerClass, breaks: Sequence[RfqLine]
) -> list[RfqLine]:
    """Prices at which every quantity earns as much an hour as the first, on the same material."""
    works = [line_work(scenario, customer_class, line) for line in breaks]
    hours = [routes.work_hours(w.steps_for(w.asked.quantity)) / w.asked.quantity for w in works]
    price, margin = works[0].unit_price, works[0].unit_margin
    if price is None:
        margins = [work.unit_margin for work in works]
        price = max(margin, 0.0) / (usual_margin_share(scenario, customer_class.name) or 1.0)
    else:
        margins = [margin * (each / hours[0] if margin > 0 else 1.0) for each in hours]
    prices = (max(price - margin + each, 0.0) for each in margins)
    rounded = [round(each, 2 if each >= 1 else 4) for each in prices]
    return [
        replace(line, unit_price=each, unit_margin=min(its_margin, each))
        for line, each, its_margin in zip(breaks, rounded, margins, strict=True)
    ]


def as_product(scenario: Scenario, customer_class: CustomerClass, line: RfqLine) -> Product:
    """For the price list, so without the class's markup."""
    work = line_work(scenario, customer_class, line)
    if work.unit_price is None:
        raise refuse("unit_price", tr("a product needs a price"))
    price = round(work.unit_price / (1 + customer_class.markup), 4)
    product = Product(
        name=work.part,
        price=price,
        margin=round(work.unit_margin + price - work.unit_price, 4),
        steps=work.steps,
    )
    if work.has_own_steps:
        return product
    return replace(
        product,
        steps=(),
        route=work.route.name if work.route else "",
        setup_hours=routes.tidy(sum(step.setup_hours for step in work.steps)),
        hours_each=routes.tidy(sum(step.hours_each for step in work.steps)),
    )


def _piece_steps(
    scenario: Scenario, line: RfqLine, product: Product | None, route: Route | None
) -> tuple[ProductStep, ...]:
    if line.steps:
        return line.steps
    own = product.steps if product else ()
    listed_setup = sum(step.setup_hours for step in own) + (product.setup_hours if product else 0)
    listed_each = sum(step.hours_each for step in own) + (product.hours_each if product else 0)
    setup = listed_setup if line.setup_hours is None else line.setup_hours
    each = listed_each if line.hours_each is None else line.hours_each
    if own and not line.route:
        if (setup, each) == (listed_setup, listed_each):
            return own
        return _with_totals(own, setup, each)
    if not setup and not each:
        if route is None or not (line.route or product):
            cause = tr("the shop lists no “{part}”, so give its hours, a route or its steps")
            raise refuse("part", cause.format(part=line.part))
        each = route.work_days * scenario.time.hours_a_day
    if route is None:
        return (ProductStep(setup_hours=setup, hours_each=each),)
    return route.by_the_piece(setup, each)


def _with_totals(
    steps: tuple[ProductStep, ...], setup_hours: float, hours_each: float
) -> tuple[ProductStep, ...]:
    def spread(total: float, old: list[float]) -> list[float]:
        weights = old if sum(old) else [float(not step.wait) for step in steps]
        return [total * weight / sum(weights) for weight in weights]

    setups = spread(setup_hours, [step.setup_hours for step in steps])
    eaches = spread(hours_each, [step.hours_each for step in steps])
    return tuple(
        replace(step, setup_hours=setup, hours_each=each)
        for step, setup, each in zip(steps, setups, eaches, strict=True)
    )
