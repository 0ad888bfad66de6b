"""The book and the history as rows, under the headings that an import reads first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from salesdesk.exchange.headings.fields import FIELDS, FileType
from salesdesk.exchange.plans.quotes import FIGURES
from salesdesk.exchange.values.steps_text import write_counts, write_steps
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.inquiry import TEXTS, Inquiry, make_inquiry
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.quoting.risk import Forecast
from salesdesk.support.errors import InputError

Value = str | float | date | datetime | None

# These are written even if empty, so that an export of nothing is a form to fill in.
_ALWAYS: dict[FileType, tuple[str, ...]] = {
    "orders": ("reference", "customer", "due", "class", "size", "hours"),
    "quotes": ("reference", "date", "customer", "class", "outcome", "lead_time"),
    "production": ("job", "activity", "hours"),
}


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: list[str]
    rows: list[list[Value]]


def orders_sheet(orders: Iterable[Order], scenario: Scenario) -> Sheet:
    def rows(order: Order) -> Iterator[Mapping[str, Value]]:
        first, numbers = order.current[0], [each.number for each in order.current]
        own: dict[str, Value] = {
            "reference": order.reference,
            "delivery": order.delivery or None,
            "wanted": order.inquiry.wanted,
            "hold": order.hold.until if order.hold else None,
            "counted": write_counts(order) or None,
            "due": _due(order.due),
            "booked": order.booked_at,
            "surcharge": order.surcharge,
            "started": first.state.started_at,
            "hours": float(f"{order.inquiry.hours:.12g}"),
            "step": "+".join(map(str, numbers)) if numbers[1:] else first.number,
            "machine_number": first.state.machine if first.running and first.step.at else None,
        }
        if order.inquiry.is_one_job:
            own["step"] = None
        if _follows_route(order.inquiry, scenario):
            own["steps"] = None
        return _with_inquiry(own, order.inquiry)

    return _sheet("orders", "Orders", [row for order in orders for row in rows(order)])


def dates_sheet(forecasts: Iterable[Forecast], time: WorkingTime, now: datetime) -> Sheet:
    """For the ERP to read. The headings are the same whatever the book holds."""

    def row(forecast: Forecast) -> list[Value]:
        order = forecast.order
        days = [time.promise_after(now, each) for each in (forecast.finish, forecast.finish_late)]
        promised, expected, latest = (time.day_of(each) for each in (order.due, *days))
        who = order.reference, order.inquiry.customer, order.quote
        return [*who, promised, expected, max(latest, expected), order.now_at or None]

    headings = ["Reference", "Customer", "Quote", "Promised", "Forecast", "Late forecast", "Step"]
    return Sheet("Dates", headings, [row(f) for f in forecasts if f.order.status == "open"])


def quotes_sheet(quotes: Iterable[Quote]) -> Sheet:
    def rows(quote: Quote) -> Iterator[Mapping[str, Value]]:
        own: dict[str, Value] = {
            "reference": quote.number,
            "date": None if quote.undated else quote.quoted_at,
            "outcome": quote.status,
            "due": _due(quote.due) if quote.due else None,
            "delivered": quote.delivered_at,
            "expires": quote.expires_at,
            "answered": quote.answered_at,
            "from_order": quote.terms[0].as_text() if quote.is_from_order else None,
            "loss_reason": quote.loss_reason or None,
            **{name: getattr(quote.inquiry, name) or None for name in TEXTS},
        }
        if quote.unsized:
            own["size"] = None
        for name in (*FIGURES, "lead_time", "rep", "days_late", "order", "position"):
            if (value := getattr(quote, name)) not in (None, ""):
                own[name] = value
        return _with_inquiry(own, quote.inquiry)

    return _sheet("quotes", "Quotes", [row for quote in quotes for row in rows(quote)])


def production_sheet(log: Iterable[LoggedWork]) -> Sheet:
    rows: list[Mapping[str, Value]] = [
        {
            "job": work.job,
            "activity": work.activity,
            "start": work.started_at,
            "end": work.finished_at,
            "hours": work.hours,
            "size": work.size,
            "centre": work.centre or None,
            "machine": work.machine or None,
        }
        for work in log
    ]
    return _sheet("production", "Production", rows)


def _due(promise: Promise) -> date | datetime:
    return promise.day or promise.at


def _follows_route(inquiry: Inquiry, scenario: Scenario) -> bool:
    """Then its route and hours say it all, and can be edited in the file."""
    try:
        usual = make_inquiry(
            scenario,
            inquiry.class_name,
            size=inquiry.size,
            route=inquiry.route,
            ready=inquiry.material_ready,
        )
    except InputError:
        return False
    # On import, the lines' own products would take the route's place.
    if len(inquiry.lines) > 1 and not inquiry.is_one_job:
        return False
    return usual.route == inquiry.route and write_steps(usual.steps) == write_steps(inquiry.steps)


def _with_inquiry(own: dict[str, Value], inquiry: Inquiry) -> Iterator[Mapping[str, Value]]:
    """Further products go on rows of their own, below the first."""
    asked: dict[str, Value] = {
        "customer": inquiry.customer,
        "class": inquiry.class_name,
        "size": inquiry.size,
        "revenue": inquiry.revenue,
        "late_cost": inquiry.late_cost,
        "price": inquiry.price,
        "route": inquiry.route or None,
        "steps": None if inquiry.is_one_job else write_steps(inquiry.steps),
        "ready": inquiry.material_ready,
        "transit": inquiry.transit_days or None,
    }
    row = asked | own
    if not inquiry.lines:
        yield row
    for line in inquiry.lines:
        yield dict(row, product=line.product, quantity=line.quantity, unit_price=line.unit_price)
        row = {}


def _sheet(file_type: FileType, name: str, rows: Sequence[Mapping[str, Value]]) -> Sheet:
    used = [
        field
        for field in FIELDS[file_type]
        if field in _ALWAYS[file_type] or any(row.get(field) is not None for row in rows)
    ]
    headings = [FIELDS[file_type][field].heading for field in used]
    return Sheet(name, headings, [[row.get(field) for field in used] for row in rows])
