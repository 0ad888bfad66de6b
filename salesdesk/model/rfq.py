"""A request for quotation as it is typed, with its quantity breaks, and as a TOML file."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path

import msgspec
from msgspec.structs import replace

from salesdesk.model import checks, routes, step_graph
from salesdesk.model.checks import MOST_LINES, Frozen, check_count, check_range, check_text, refuse
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.inquiry import TEXTS, Inquiry, make_inquiry
from salesdesk.model.lines import RfqLine, spread_set_up
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import FORMAT
from salesdesk.model.step_graph import AnyStep
from salesdesk.model.toml_file import read_toml
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_MOST_BREAKS = 12
WITH_BREAKS = {
    "quantity": "quantities",
    "unit_price": "unit_prices",
    "unit_margin": "unit_margins",
}


class LineWithBreaks(RfqLine, frozen=True, kw_only=True):
    """It may be asked for in several quantities, of which the customer will choose one."""

    quantities: tuple[float, ...] = ()
    unit_prices: tuple[float, ...] = ()
    unit_margins: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        check_count("quantities", len(self.quantities), _MOST_BREAKS)
        if len(set(self.quantities)) < len(self.quantities):
            raise refuse("quantities", tr("one of them is there twice"))
        if self.quantities[1:] and self.deliveries:
            raise refuse("deliveries", tr("a line with several quantities cannot have them"))
        for one, several in WITH_BREAKS.items():
            is_stated = getattr(self, one) != (1 if one == "quantity" else None)
            if (listed := getattr(self, several)) and is_stated:
                raise refuse(several, tr("give either this or {key}; not both", key=one))
            if listed and len(listed) != (count := len(self.quantities) or 1):
                cause = tr(
                    "give one for each quantity: {count}, not {n}", n=len(listed), count=count
                )
                raise refuse(several, cause)
        # Each is checked as it is made.
        self.breaks()

    @classmethod
    def of(cls, line: RfqLine) -> "LineWithBreaks":
        return cls(**msgspec.structs.asdict(line))

    def breaks(self) -> list[RfqLine]:
        def line(index: int) -> RfqLine:
            stated = {name: getattr(self, name) for name in RfqLine.__struct_fields__}
            for one, several in WITH_BREAKS.items():
                stated[one] = (getattr(self, several) or [stated[one]] * (index + 1))[index]
            return RfqLine(**stated)

        return list(map(line, range(len(self.quantities) or 1)))

    def priced_breaks(self, scenario: Scenario, customer_class: CustomerClass) -> list[RfqLine]:
        """Several with no price at all get suggested ones."""
        lines = self.breaks()
        if lines[1:] and lines[0].unit_price is None and not scenario.find_product(self.part):
            return spread_set_up(scenario, customer_class, lines)
        return lines


class RfqFile(Frozen, frozen=True, kw_only=True):
    class_name: str = msgspec.field(default="", name="class")
    customer: str = ""
    their_reference: str = ""
    their_order: str = ""
    notes: str = ""
    wanted: date | None = None
    lines: tuple[LineWithBreaks, ...] = ()

    def __post_init__(self) -> None:
        for field in ("customer", "their_reference", "their_order"):
            check_text(field, getattr(self, field))
        check_text("notes", " ".join(self.notes.split()), most=checks.LONGEST_NOTES)
        check_count("lines", len(self.lines), MOST_LINES)


class Rfq(RfqFile, frozen=True, kw_only=True):
    """With what the form and the commands can add. These are arguments of `make_inquiry`."""

    size: float | None = None
    hours: float | None = None
    route: str = ""
    steps: tuple[Step, ...] = ()
    ready: datetime | None = None
    ready_days: float | None = None
    """In place of `ready`: the material comes so many working days after the order."""
    transit: float | None = None
    always_quote: bool = False
    price: float | None = None
    revenue: float | None = None
    margin_share: float | None = None
    """In place of `revenue`: the margin as a share of the price."""
    late_cost: float | None = None
    reference: str = ""
    """The shop's own job number, if it is to have one."""

    def __post_init__(self) -> None:
        RfqFile.__post_init__(self)
        check_text("reference", self.reference)
        check_range("ready", self.ready_days or 0.0, 0, checks.MOST_DAYS)
        for field in ("price", "revenue") if self.has_breaks else ():
            if getattr(self, field) is not None:
                raise refuse(field, tr("with several quantities, give it for each of them"))

    @classmethod
    def of(cls, scenario: Scenario, inquiry: Inquiry) -> "Rfq":
        """For an order or a quote that was imported, or made before RFQs were kept."""
        lines = tuple(_line_of(inquiry, index) for index in range(len(inquiry.lines)))
        own_steps = () if lines or inquiry.route or inquiry.is_one_job else _work_of(inquiry)
        has_prices = bool(lines) and all(line.unit_price for line in lines)
        has_margins = bool(lines) and all(line.unit_margin is not None for line in lines)
        return cls(
            class_name=inquiry.class_name,
            customer=inquiry.customer,
            their_reference=inquiry.their_reference,
            notes=inquiry.notes,
            wanted=inquiry.wanted,
            lines=lines,
            hours=None if lines or own_steps else inquiry.hours,
            route="" if lines else inquiry.route,
            steps=own_steps,
            transit=None
            if inquiry.transit_days == scenario.usual_transit
            else inquiry.transit_days,
            always_quote=inquiry.always_quote,
            price=None if has_prices else inquiry.price,
            revenue=None if has_margins else inquiry.revenue,
        )

    @property
    def has_breaks(self) -> bool:
        return any(line.quantities[1:] for line in self.lines)

    def breaks(self, scenario: Scenario) -> list[list[RfqLine]]:
        """Each line in each of its quantities."""
        customer_class, found = scenario.customer_class(self.class_name), []
        for number, line in enumerate(self.lines, 1):
            try:
                found.append(line.priced_breaks(scenario, customer_class))
            except InputError as error:
                raise InputError(f"lines[{number}].{error}") from None
        return found

    def inquiry(self, scenario: Scenario, now: datetime, lines: Sequence[RfqLine] = ()) -> Inquiry:
        """As if they ordered `now`. By default each line is at its first quantity."""
        inquiry = make_inquiry(
            scenario,
            self.class_name,
            size=self.size,
            hours=self.hours,
            route=self.route,
            steps=self.steps,
            ready=self.ready_for(scenario, now),
            transit=self.transit,
            customer=self.customer,
            always_quote=self.always_quote,
            lines=lines or [each[0] for each in self.breaks(scenario)],
            wanted=self.wanted,
            revenue=self.revenue,
            late_cost=self.late_cost,
            price=self.price,
        )
        if self.margin_share is not None:
            if inquiry.price is None:
                raise InputError(tr("Type the price, of which the margin is a share."))
            inquiry = replace(inquiry, revenue=self.margin_share * inquiry.price)
        return self.with_texts(inquiry)

    def with_texts(self, inquiry: Inquiry) -> Inquiry:
        """Those that bear on no figure."""
        names = ("customer", *TEXTS)
        return replace(inquiry, **{name: " ".join(getattr(self, name).split()) for name in names})

    def ready_for(self, scenario: Scenario, ordered_at: datetime) -> datetime | None:
        days = self.ready_days
        return self.ready if days is None else scenario.time.ordinary.after(ordered_at, days)

    def afresh(self) -> "Rfq":
        """For another order of the same: without this one's dates and numbers."""
        lines = tuple(replace(line, deliveries=()) for line in self.lines)
        numbers = dict.fromkeys(("their_reference", "their_order", "reference"), "")
        return replace(self, **numbers, wanted=None, ready=None, lines=lines)

    def renamed(self, centres: Mapping[str, str], route_names: Mapping[str, str]) -> "Rfq":
        def moved(steps: tuple[AnyStep, ...]) -> tuple[AnyStep, ...]:
            return tuple(s if s.wait else replace(s, at=centres.get(s.at, s.at)) for s in steps)

        lines = tuple(
            replace(line, steps=moved(line.steps), route=route_names.get(line.route, line.route))
            for line in self.lines
        )
        route = route_names.get(self.route, self.route)
        return replace(self, lines=lines, steps=moved(self.steps), route=route)


def load_rfq(path: Path) -> Rfq:
    file = read_toml(path, RfqFile, FORMAT)
    if not file.lines:
        raise InputError(f"{path}: {refuse('lines', tr('at least one is needed'))}")
    return Rfq(**msgspec.structs.asdict(file))


def _work_of(inquiry: Inquiry, line: int = 0) -> tuple[Step, ...]:
    """Without transit and the date of its material, which were that order's alone."""
    steps = enumerate(inquiry.steps)
    kept = {i for i, s in steps if s.line in (0, line) and not (s.transit or s.until)}
    return tuple(replace(step, id=0) for step in step_graph.only(inquiry.steps, kept))


def _line_of(inquiry: Inquiry, index: int) -> LineWithBreaks:
    line, steps = inquiry.lines[index], _work_of(inquiry, index + 1)
    if not any(step.line for step in inquiry.steps):
        steps = routes.scaled_work(steps, 1 / len(inquiry.lines))
    listed = sum(each.quantity * each.unit_price for each in inquiry.lines)
    price = line.unit_price * (inquiry.price or listed) / listed if line.unit_price else None
    share = min(inquiry.revenue / inquiry.price, 1.0) if inquiry.price else None
    margin = None if price is None or share is None else price * share
    if not inquiry.lines[1:] and price is None:
        # The order's totals are this line's, and must grow with its quantity.
        price = inquiry.price / line.quantity if inquiry.price else None
        margin = min(inquiry.revenue / line.quantity, price or math.inf)
    return LineWithBreaks(
        part=line.product,
        quantity=line.quantity,
        unit_price=price,
        unit_margin=margin,
        steps=routes.piece_steps(steps, line.quantity),
    )
