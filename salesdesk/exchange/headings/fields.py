"""What a column can mean, in each type of file. Their headings are in resources/import."""

from typing import Literal, NamedTuple

from salesdesk.support.i18n import tr

FileType = Literal["orders", "quotes", "production"]
Form = Literal[
    "text", "date", "clock", "shipped", "cancelled", "yes_no", "number", "money", "days", "hours"
]
DATE_FORMS = ("date", "shipped", "cancelled")
DURATION_FORMS = ("days", "hours")


class Field(NamedTuple):
    form: Form
    """A duration is read as working days or as hours, whatever unit its column has."""
    heading: str
    """The one that an export writes."""
    label: str
    rare: bool = False
    """The dialog shows it only on request."""


def _rare(form: Form, heading: str, label: str) -> Field:
    return Field(form, heading, label, rare=True)


_CUSTOMER = Field("text", "Customer", tr("Customer"))
_CLASS = Field("text", "Class", tr("Class"))
_SIZE = Field("number", "Size", tr("Size (1 is usual)"))
_UNIT = _rare("text", "Unit", tr("Unit of time"))
_SETUP = _rare("hours", "Setup hours", tr("Set-up hours"))
_MONEY_AND_LINES = {
    "revenue": Field("money", "Revenue", tr("Margin")),
    "price": Field("money", "Price", tr("Order's price")),
    "product": Field("text", "Product", tr("Product")),
    "quantity": Field("number", "Quantity", tr("Quantity")),
    "unit_price": Field("money", "Unit price", tr("Unit price")),
    "amount": Field("money", "Amount", tr("Line's amount")),
    "currency": _rare("text", "Currency", tr("Currency")),
    "late_cost": _rare("money", "Late cost", tr("Cost of a late day")),
    "surcharge": _rare("money", "Surcharge", tr("Rush fee")),
}
_ROUTE = {
    "route": _rare("text", "Route", tr("Route")),
    "steps": _rare("text", "Steps", tr("All steps, as exported")),
    "ready": _rare("date", "Material date", tr("Material date")),
    "transit": _rare("days", "Transit days", tr("Days in transit")),
}

FIELDS: dict[FileType, dict[str, Field]] = {
    "orders": {
        "reference": Field("text", "Reference", tr("Reference")),
        "customer": _CUSTOMER,
        "due": Field("date", "Due", tr("Due date")),
        "class": _CLASS,
        "size": _SIZE,
        "hours": Field("hours", "Hours", tr("Hours of work")),
        "status": Field("text", "Status", tr("Status")),
        "shipped": Field("shipped", "Shipped", tr("Shipped")),
        "cancelled": _rare("cancelled", "Cancelled", tr("Cancelled")),
        "booked": Field("date", "Booked", tr("Order date")),
        **_MONEY_AND_LINES,
        "line": _rare("text", "Line", tr("Line number")),
        "line_due": _rare("date", "Line due", tr("Line's due date")),
        "original_due": _rare("date", "Original due", tr("Due date, if not revised")),
        "due_time": _rare("clock", "Due time", tr("Due at what time")),
        "quantity_shipped": _rare("number", "Quantity shipped", tr("Quantity shipped")),
        "quantity_open": _rare("number", "Quantity open", tr("Quantity still open")),
        "shipping_status": _rare("text", "Shipping status", tr("Shipping or line status")),
        "open": _rare("yes_no", "Open", tr("Still open, yes or no")),
        "shipping_note": _rare("text", "Shipped if filled", tr("Any entry means shipped")),
        "cancel_reason": _rare("text", "Cancelled if filled", tr("Any entry means cancelled")),
        "hours_left": _rare("hours", "Hours left", tr("Hours left")),
        "setup_hours": _SETUP,
        "hours_each": _rare("hours", "Hours each", tr("Hours a piece")),
        "unit": _UNIT,
        **_ROUTE,
        "centre": _rare("text", "Work centre", tr("Row's work centre")),
        "step_number": _rare("number", "Step number", tr("Row's step number")),
        "wait": _rare("days", "Wait days", tr("Row's days of waiting")),
        "step": _rare("text", "Current step", tr("Present step")),
        "started": _rare("date", "Running since", tr("Running since")),
        "machine_number": _rare("number", "Machine number", tr("Running on machine")),
        "delivery": _rare("number", "Desk delivery", tr("The desk's number of a delivery")),
        "wanted": _rare("date", "Desk wanted date", tr("Not to start long before")),
        "hold": _rare("date", "Desk hold until", tr("On hold until")),
        "counted": _rare("text", "Desk pieces counted", tr("Pieces done, as exported")),
        "quote": _rare("text", "Quote", tr("The desk's quote or order")),
    },
    "quotes": {
        "reference": Field("text", "Quote", tr("Quote number")),
        "date": Field("date", "Quoted on", tr("Date of the quote")),
        "customer": _CUSTOMER,
        "class": _CLASS,
        "outcome": Field("text", "Outcome", tr("Won or lost")),
        "lead_time": Field("days", "Lead time", tr("Lead time")),
        "due": Field("date", "Promised", tr("Promised date")),
        "deadline": Field("days", "Deadline", tr("Customer's deadline")),
        "delivered": Field("date", "Delivered", tr("Delivered on")),
        "size": _SIZE,
        "rep": Field("text", "Rep", tr("Rep")),
        **_MONEY_AND_LINES,
        "unit": _UNIT,
        **_ROUTE,
        "days_late": _rare("days", "Days late", tr("Working days late")),
        "order": _rare("text", "Became order", tr("Order it became")),
        "expires": _rare("date", "Valid until", tr("Valid until")),
        "answered": _rare("date", "Desk answer date", tr("Answered on")),
        "from_order": _rare("text", "Desk lead time from order", tr("From order, as exported")),
        "loss_reason": _rare("text", "Desk loss reason", tr("Why it was lost, as exported")),
        "their_reference": _rare("text", "Desk customer RFQ", tr("Their RFQ")),
        "their_order": _rare("text", "Desk customer PO", tr("Their PO")),
        "notes": _rare("text", "Desk notes", tr("Notes")),
        "position": _rare("number", "Place in line", tr("Place in line")),
        "acceptance": _rare("number", "Predicted acceptance", tr("Predicted win")),
        "on_time": _rare("number", "Predicted on time", tr("Predicted on time")),
        "shown": _rare("number", "Desk chance shown", tr("Chance shown")),
        "worth": _rare("number", "Worth to the shop", tr("Worth to the shop")),
        "advised_lead_time": _rare("days", "Advised lead time", tr("Advised lead time")),
        "advised_gain": _rare("number", "Advised gain", tr("Advised gain")),
        "given_up": _rare("number", "Gain given up", tr("Gain given up")),
    },
    "production": {
        "job": Field("text", "Job", tr("Job")),
        "activity": Field("text", "Activity", tr("Activity")),
        "centre": Field("text", "Work centre", tr("Work centre")),
        "machine": Field("text", "Machine", tr("Machine")),
        "start": Field("date", "Start", tr("Start")),
        "end": Field("date", "End", tr("End")),
        "minutes": _rare("hours", "Minutes", tr("Minutes worked")),
        "days": _rare("hours", "Days", tr("Working days worked")),
        "hours": Field("hours", "Hours", tr("Time worked")),
        "setup_hours": _SETUP,
        "break": _rare("hours", "Break", tr("Break")),
        "cancelled": _rare("cancelled", "Cancelled", tr("Cancelled")),
        "unit": _UNIT,
        "date": _rare("date", "Date", tr("Day of the work")),
        "start_time": _rare("clock", "Start time", tr("Start, time of day")),
        "end_time": _rare("clock", "End time", tr("End, time of day")),
        "size": _SIZE,
    },
}
