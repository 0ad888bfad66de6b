"""The book and the history as rows, under the headings that an import reads first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from salesdesk.exchange.columns.fields import FIELDS, FileType, heading_for
from salesdesk.exchange.plans.quotes import FIGURES
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise

Value = str | float | date | datetime | None

# These are written even if empty, so that an export of nothing is a form to fill in.
_ALWAYS: dict[FileType, tuple[str, ...]] = {
    "orders": ("reference", "customer", "due", "class", "size"),
    "quotes": ("reference", "date", "customer", "class", "outcome", "lead_time"),
    "production": ("job", "activity", "hours"),
}


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: list[str]
    rows: list[list[Value]]


def orders_sheet(orders: Iterable[Order]) -> Sheet:
    def rows(order: Order) -> Iterator[Mapping[str, Value]]:
        own: dict[str, Value] = {
            "reference": order.reference,
            "due": _due(order.due),
            "booked": order.booked_at,
            "surcharge": order.surcharge,
            "started": order.started_at,
        }
        return _with_inquiry(own, order.inquiry)

    return _sheet("orders", "Orders", [row for order in orders for row in rows(order)])


def quotes_sheet(quotes: Iterable[Quote]) -> Sheet:
    def rows(quote: Quote) -> Iterator[Mapping[str, Value]]:
        own: dict[str, Value] = {
            "reference": quote.number,
            "date": None if quote.undated else quote.at,
            "outcome": quote.status,
            "due": _due(quote.due) if quote.due else None,
            "delivered": quote.delivered_at,
            "expires": quote.expires_at,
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
            "hours": work.hours,
            "size": work.size,
        }
        for work in log
    ]
    return _sheet("production", "Production", rows)


def _due(promise: Promise) -> date | datetime:
    return promise.day or promise.at


def _with_inquiry(own: dict[str, Value], inquiry: Inquiry) -> Iterator[Mapping[str, Value]]:
    """Further products go on rows of their own, below the first."""
    asked: dict[str, Value] = {
        "customer": inquiry.customer,
        "class": inquiry.class_name,
        "size": inquiry.size,
        "revenue": inquiry.revenue,
        "late_cost": inquiry.late_cost,
        "price": inquiry.price,
    }
    row = asked | own
    if not inquiry.lines:
        yield row
    for line in inquiry.lines:
        yield row | {
            "product": line.product,
            "quantity": line.quantity,
            "unit_price": line.unit_price,
        }
        row = {}


def _sheet(file_type: FileType, name: str, rows: Sequence[Mapping[str, Value]]) -> Sheet:
    used = [
        field
        for field in FIELDS[file_type]
        if field in _ALWAYS[file_type] or any(row.get(field) is not None for row in rows)
    ]
    headings = [heading_for(file_type, field) for field in used]
    return Sheet(name, headings, [[row.get(field) for field in used] for row in rows])
