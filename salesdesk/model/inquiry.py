"""What a customer asks for."""

from collections.abc import Sequence
from datetime import date, datetime

from msgspec.structs import replace

from salesdesk.model import checks, routes, step_graph
from salesdesk.model.checks import (
    MOST_HOURS,
    MOST_MONEY,
    SMALLEST_SIZE,
    Frozen,
    check_range,
    check_size,
    check_text,
    check_year,
    refuse,
)
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.lines import Line, LineWork, RfqLine, line_work
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.routes import Route, Step
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# What an inquiry says beside its customer that bears on no figure.
TEXTS = ("their_reference", "their_order", "notes")


class Delivery(Frozen, frozen=True):
    """What ships together."""

    wanted: date | None
    quantities: tuple[float, ...]
    """By line."""
    share: float
    """Of the margin and of the late cost."""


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
    """Earlier formats stored none for one job on one machine. `in_shop` gives it its step."""
    always_quote: bool = False
    """The customer is a key account, whatever the class says."""
    wanted: date | None = None
    their_reference: str = ""
    """The number of their RFQ. `their_order` is that of their purchase order."""
    their_order: str = ""
    notes: str = ""
    """The shop's own, which no customer sees."""
    ordered_by: datetime | None = None
    """For a firm date: the order may come as late as this, so nothing starts before."""
    deliveries: tuple[Delivery, ...] = ()
    """Empty where all ships together. `deliveries.split` makes an inquiry of each."""

    def __post_init__(self) -> None:
        check_size("size", self.size)
        check_range("revenue", self.revenue, -MOST_MONEY, MOST_MONEY)
        check_range("late_cost", self.late_cost, 0, MOST_MONEY)
        check_range("price", self.price or 0.0, 0, MOST_MONEY)
        check_text("customer", self.customer)
        if self.their_reference or self.their_order or self.notes:
            check_text("their_reference", self.their_reference)
            check_text("their_order", self.their_order)
            check_text("notes", self.notes, most=checks.LONGEST_NOTES)
        if self.wanted:
            check_year(self.wanted.year)
        # One step of work needs no check, and a history has 100,000 such.
        if (steps := self.steps) and (len(steps) > 1 or steps[0].wait or steps[0].after):
            routes.check_steps(steps, tr("the order"))
            if any(step.transit for step in steps[:-1]):
                raise refuse("steps", tr("transit must be the last step"))

    @property
    def hours(self) -> float:
        return routes.work_hours(self.steps)

    @property
    def is_one_job(self) -> bool:
        """One piece of work for the one machine of a shop that lists no centres."""
        return len(self.steps) <= 1 and not (self.steps and self.steps[0].at)

    @property
    def material_ready(self) -> datetime | None:
        return self.steps[0].until

    @property
    def transit_days(self) -> float:
        return self.steps[-1].days if self.steps[-1].transit else 0.0

    @property
    def words(self) -> str:
        """What it can be searched by."""
        texts = [self.customer, self.their_reference, self.their_order, self.notes]
        if not (self.lines or self.wanted):
            return " ".join(texts)
        days = {self.wanted, *(each.wanted for each in self.deliveries)}
        texts += [line.product for line in self.lines]
        return " ".join(texts + sorted(day.isoformat() for day in days if day))

    def with_material_ready(self, ready: datetime | None) -> "Inquiry":
        """Where it waits for material with a date."""
        if ready is None or self.material_ready is None:
            return self
        steps = (replace(step, until=ready) if step.until else step for step in self.steps)
        return replace(self, steps=tuple(steps))

    def lines_of(self, step: Step) -> tuple[Line, ...]:
        """What goes through the step: its lot, its line, or else all of them."""
        lines = self.lines[step.line - 1 : step.line] if step.line else self.lines
        return (
            tuple(replace(line, quantity=step.pieces) for line in lines) if step.pieces else lines
        )


def in_shop(scenario: Scenario, inquiry: Inquiry) -> Inquiry:
    """One job is so many standard ones, so its steps follow the shop's job time and routes."""
    if not inquiry.is_one_job:
        return inquiry
    route = scenario.usual_route(inquiry.class_name)
    steps = routes.with_transit(_steps_on(scenario, route, inquiry.size), scenario.usual_transit)
    if inquiry.steps and route is None:
        steps = (replace(steps[0], id=inquiry.steps[0].id),)
    if steps == inquiry.steps:
        return inquiry
    return replace(inquiry, steps=steps, route=route.name if route else "")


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
    lines: Sequence[RfqLine] = (),
    wanted: date | None = None,
    revenue: float | None = None,
    late_cost: float | None = None,
    price: float | None = None,
) -> Inquiry:
    """Fill in what is not stated: from the lines, or else from the class.

    `items` are lines of listed products, with their quantities. The work is `steps`, or else the
    lines', or else the route's. `hours` or `size` scales it. `ready` is when the material is
    there, and `transit` the working days of shipping: by default the shop's usual, unless `steps`
    are given.
    """
    customer_class = scenario.customer_class(class_name)
    usual = scenario.route(route) if route else scenario.usual_route(class_name)
    checks.check_count("lines", len(lines), checks.MOST_LINES)
    asked = [*(listed_line(scenario, *item, route) for item in items), *lines]
    made = [_line_work(scenario, customer_class, *each) for each in enumerate(asked, 1)]
    work, deliveries = scenario.checked_steps(steps), _deliveries(made, wanted)
    if work:
        routes.check_steps(work, tr("the order"))
        if len(deliveries) > 1:
            raise refuse("steps", tr("with several deliveries, give each line its own"))
    elif made:
        usual, work = made[0].route, _steps_of_lines(scenario, made, deliveries)
    size, work = _sized(scenario, usual, work, size, hours, own=bool(steps))
    if ready:
        work = step_graph.with_material(work, ready)
    if transit is None and not steps:
        transit = scenario.usual_transit
    if transit is not None:
        work = routes.with_transit(work, transit)

    margin = sum(line.asked.quantity * line.unit_margin for line in made)
    if made and all(line.unit_price is not None for line in made):
        listed = sum(line.asked.quantity * (line.unit_price or 0.0) for line in made)
        price = listed if price is None else price
        # A discount comes out of the margin.
        margin += price - listed
    if revenue is None:
        revenue = margin if made else size * customer_class.revenue
        if price is not None and 0 < price < revenue:
            revenue = price * usual_margin_share(scenario, customer_class.name)
    ways = [line.steps for line in made] if made and not steps else [work]
    follows = usual and all(_outline(way) == _outline(usual.steps) for way in ways)
    inquiry = Inquiry(
        class_name=customer_class.name,
        size=size,
        revenue=revenue,
        late_cost=size * customer_class.late_cost if late_cost is None else late_cost,
        customer=" ".join(customer.split()),
        price=price,
        lines=tuple(Line(n.part, n.asked.quantity, n.unit_price or 0.0) for n in made),
        route=usual.name if usual and follows else "",
        steps=work,
        always_quote=always_quote,
        wanted=deliveries[0].wanted if len(deliveries) == 1 else wanted,
        deliveries=deliveries if len(deliveries) > 1 else (),
    )
    return in_shop(scenario, inquiry)


def _outline(steps: Sequence[routes.BaseStep]) -> tuple[list[str], int]:
    """Its centres, and how many branches it has."""
    return [step.at for step in steps if step.at], len(step_graph.branches(steps))


def listed_line(scenario: Scenario, name: str, quantity: float, route: str) -> RfqLine:
    """The order's route replaces a product's, but not steps of its own."""
    if (product := scenario.find_product(name)) is None:
        raise refuse("product", tr("the shop lists no “{name}”", name=name))
    return RfqLine(part=name, quantity=quantity, route="" if product.steps else route)


def _line_work(
    scenario: Scenario, customer_class: CustomerClass, number: int, line: RfqLine
) -> LineWork:
    try:
        return line_work(scenario, customer_class, line)
    except InputError as error:
        raise InputError(f"lines[{number}].{error}") from None


def _deliveries(lines: Sequence[LineWork], wanted: date | None) -> tuple[Delivery, ...]:
    """What is wanted on one day ships together. What is wanted at no date comes first."""
    by_day: dict[date | None, list[float]] = {}
    for index, line in enumerate(lines):
        batches: list[tuple[date | None, float]] = [
            (each.wanted, each.quantity) for each in line.asked.deliveries
        ]
        for day, quantity in batches or [(wanted, line.asked.quantity)]:
            by_day.setdefault(day, [0.0] * len(lines))[index] += quantity
    checks.check_count("deliveries", len(by_day), checks.MOST_DELIVERIES)
    # A line that earns nothing still has its part of the late cost.
    weights = [line.unit_margin for line in lines]
    weights = weights if all(weight > 0 for weight in weights) else [1.0] * len(lines)

    def weight_of(quantities: Sequence[float]) -> float:
        return sum(count * weight for count, weight in zip(quantities, weights, strict=True))

    total = sum(map(weight_of, by_day.values()))
    return tuple(
        Delivery(day, tuple(by_day[day]), weight_of(by_day[day]) / total)
        for day in sorted(by_day, key=lambda day: day or date.min)
    )


def _steps_of_lines(
    scenario: Scenario, lines: Sequence[LineWork], deliveries: Sequence[Delivery]
) -> tuple[Step, ...]:
    groups: list[Sequence[Step]] = []
    for number, delivery in enumerate(deliveries, 1):
        number *= len(deliveries) > 1
        shipped = [
            [
                replace(step, line=(index + 1) * (len(lines) > 1), delivery=number)
                for step in lines[index].steps_for(quantity)
            ]
            for index, quantity in enumerate(delivery.quantities)
            if quantity
        ]
        work = [step for steps in shipped for step in steps]
        if not scenario.work_centres and not any(step.wait for step in work):
            # One machine makes them one after the other, which is one job.
            shipped = [[Step(hours=routes.work_hours(work), delivery=number)]]
        groups += shipped
        if sum(map(len, groups)) > checks.MOST_STEPS:
            cause = tr(
                "its lines, with their lots and deliveries, have more than {most}, the limit"
            )
            raise refuse("steps", cause.format(most=checks.MOST_STEPS))
    return step_graph.side_by_side(groups)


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
