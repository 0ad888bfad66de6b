"""What a column can mean, in each type of file. Their headings are in resources/import."""

from collections.abc import Container, Iterable, Sequence
from datetime import time
from typing import Annotated as Has
from typing import Literal, NamedTuple, TypedDict, cast, get_type_hints

from salesdesk.exchange.values.dates import When
from salesdesk.support.i18n import tr

FileType = Literal["orders", "quotes", "production"]
Form = Literal[
    "text", "date", "clock", "shipped", "cancelled", "yes_no", "number", "money", "days", "hours"
]
Figure = Literal["size", "hours", "quantity", "revenue", "price", "amount"]
DATE_FORMS = ("date", "shipped", "cancelled")
DURATION_FORMS = ("days", "hours")
# The fields that say which orders are open.
OF_COMPLETION = {
    *("status", "shipping_status", "shipped", "shipping_note", "open", "hours_left"),
    *("quantity_shipped", "quantity_open", "cancelled", "cancel_reason"),
}


class Field(NamedTuple):
    form: Form
    """A duration is read as working days or as hours, whatever unit its column has."""
    heading: str
    """The one that an export writes."""
    label: str


class StepTime(NamedTuple):
    column: int
    name: str
    is_wait: bool
    amount: float
    """Hours of work, or working days of waiting."""


# Python keeps these two words for itself.
_Class = TypedDict("_Class", {"class": Has[str, Field("text", "Class", tr("Class"))]}, total=False)
_Break = TypedDict(
    "_Break", {"break": Has[float, Field("hours", "Break", tr("Break"))]}, total=False
)


class Record(_Class, _Break, total=False):
    """What one row says: its filled cells."""

    reference: Has[str, Field("text", "Reference", tr("Reference"))]
    customer: Has[str, Field("text", "Customer", tr("Customer"))]
    due: Has[When, Field("date", "Due", tr("Due date"))]
    size: Has[float, Field("number", "Size", tr("Size (1 is usual)"))]
    hours: Has[float, Field("hours", "Hours", tr("Hours of work"))]
    status: Has[str, Field("text", "Status", tr("Status"))]
    shipped: Has[When | bool, Field("shipped", "Shipped", tr("Shipped"))]
    cancelled: Has[When | bool, Field("cancelled", "Cancelled", tr("Cancelled"))]
    booked: Has[When, Field("date", "Booked", tr("Order date"))]
    revenue: Has[float, Field("money", "Revenue", tr("Margin"))]
    price: Has[float, Field("money", "Price", tr("Order's price"))]
    product: Has[str, Field("text", "Product", tr("Product"))]
    quantity: Has[float, Field("number", "Quantity", tr("Quantity"))]
    unit_price: Has[float, Field("money", "Unit price", tr("Unit price"))]
    amount: Has[float, Field("money", "Amount", tr("Line's amount"))]
    currency: Has[str, Field("text", "Currency", tr("Currency"))]
    late_cost: Has[float, Field("money", "Late cost", tr("Cost of a late day"))]
    surcharge: Has[float, Field("money", "Surcharge", tr("Rush fee"))]
    line: Has[str, Field("text", "Line", tr("Line number"))]
    job: Has[str, Field("text", "Job", tr("Job within the order"))]
    line_due: Has[When, Field("date", "Line due", tr("Line's due date"))]
    original_due: Has[When, Field("date", "Original due", tr("Due date, if not revised"))]
    due_time: Has[time, Field("clock", "Due time", tr("Due at what time"))]
    quantity_shipped: Has[float, Field("number", "Quantity shipped", tr("Quantity shipped"))]
    quantity_open: Has[float, Field("number", "Quantity open", tr("Quantity still open"))]
    shipping_status: Has[str, Field("text", "Shipping status", tr("Shipping or line status"))]
    open: Has[bool, Field("yes_no", "Open", tr("Still open, yes or no"))]
    shipping_note: Has[str, Field("text", "Shipped if filled", tr("Any entry means shipped"))]
    cancel_reason: Has[str, Field("text", "Cancelled if filled", tr("Any entry means cancelled"))]
    hours_left: Has[float, Field("hours", "Hours left", tr("Hours left"))]
    setup_hours: Has[float, Field("hours", "Setup hours", tr("Set-up hours"))]
    hours_each: Has[float, Field("hours", "Hours each", tr("Hours a piece"))]
    unit: Has[str, Field("text", "Unit", tr("Unit of time"))]
    route: Has[str, Field("text", "Route", tr("Route"))]
    steps: Has[str, Field("text", "Steps", tr("All steps, as exported"))]
    ready: Has[When, Field("date", "Material date", tr("Material date"))]
    transit: Has[float, Field("days", "Transit days", tr("Days in transit"))]
    centre: Has[str, Field("text", "Work centre", tr("Work centre"))]
    step_number: Has[float, Field("number", "Step number", tr("Operation's number"))]
    wait: Has[float, Field("days", "Wait days", tr("Days outside"))]
    outside: Has[str, Field("text", "Outside process", tr("Outside process"))]
    step: Has[str, Field("text", "Current step", tr("Present step"))]
    started: Has[When, Field("date", "Running since", tr("Running since"))]
    machine_number: Has[float, Field("number", "Machine number", tr("Running on machine"))]
    delivery: Has[float, Field("number", "Desk delivery", tr("The desk's delivery"))]
    wanted: Has[When, Field("date", "Desk wanted date", tr("Not to start long before"))]
    hold: Has[When, Field("date", "Desk hold until", tr("On hold until"))]
    counted: Has[str, Field("text", "Desk pieces counted", tr("Pieces done, as exported"))]
    quote: Has[str, Field("text", "Quote", tr("The desk's quote or order"))]
    date: Has[When, Field("date", "Quoted on", tr("Date of the quote"))]
    outcome: Has[str, Field("text", "Outcome", tr("Won or lost"))]
    lead_time: Has[float, Field("days", "Lead time", tr("Lead time"))]
    deadline: Has[float, Field("days", "Deadline", tr("Customer's deadline"))]
    delivered: Has[When, Field("date", "Delivered", tr("Delivered on"))]
    rep: Has[str, Field("text", "Rep", tr("Rep"))]
    days_late: Has[float, Field("days", "Days late", tr("Working days late"))]
    order: Has[str, Field("text", "Became order", tr("Order it became"))]
    expires: Has[When, Field("date", "Valid until", tr("Valid until"))]
    answered: Has[When, Field("date", "Desk answer date", tr("Answered on"))]
    from_order: Has[str, Field("text", "Desk lead time from order", tr("From order"))]
    loss_reason: Has[str, Field("text", "Desk loss reason", tr("Why it was lost"))]
    their_reference: Has[str, Field("text", "Desk customer RFQ", tr("Their RFQ"))]
    their_order: Has[str, Field("text", "Desk customer PO", tr("Their PO"))]
    notes: Has[str, Field("text", "Desk notes", tr("Notes"))]
    position: Has[float, Field("number", "Place in line", tr("Place in line"))]
    acceptance: Has[float, Field("number", "Predicted acceptance", tr("Predicted win"))]
    on_time: Has[float, Field("number", "Predicted on time", tr("Predicted on time"))]
    shown: Has[float, Field("number", "Desk chance shown", tr("Chance shown"))]
    worth: Has[float, Field("number", "Worth to the shop", tr("Worth to the shop"))]
    advised_lead_time: Has[float, Field("days", "Advised lead time", tr("Advised lead time"))]
    advised_gain: Has[float, Field("number", "Advised gain", tr("Advised gain"))]
    given_up: Has[float, Field("number", "Gain given up", tr("Gain given up"))]
    activity: Has[str, Field("text", "Activity", tr("Activity"))]
    machine: Has[str, Field("text", "Machine", tr("Machine"))]
    person: Has[str, Field("text", "Person", tr("Person"))]
    start: Has[When, Field("date", "Start", tr("Start"))]
    end: Has[When, Field("date", "End", tr("End"))]
    minutes: Has[float, Field("hours", "Minutes", tr("Minutes worked"))]
    days: Has[float, Field("hours", "Days", tr("Working days worked"))]
    start_time: Has[time, Field("clock", "Start time", tr("Start, time of day"))]
    end_time: Has[time, Field("clock", "End time", tr("End, time of day"))]
    # Some cells give these in place of the field that their column is read as.
    margin_share: float
    share_shipped: float
    quantity_cancelled: float
    step_times: list[StepTime]
    rounded_reference: str
    undated: bool
    has_material: bool


def _fields(names: str, **renamed: tuple[str, str]) -> dict[str, Field]:
    hints = get_type_hints(Record, include_extras=True)
    found: dict[str, Field] = {name: hints[name].__metadata__[0] for name in names.split()}
    return found | {name: Field(found[name].form, *words) for name, words in renamed.items()}


# In the order in which an export writes them.
FIELDS: dict[FileType, dict[str, Field]] = {
    "orders": _fields("""
        reference customer due class size hours status shipped cancelled booked revenue
        price product quantity unit_price amount currency late_cost surcharge line job
        line_due original_due due_time quantity_shipped quantity_open shipping_status
        open shipping_note cancel_reason hours_left setup_hours hours_each unit route
        steps ready transit centre step_number wait outside step started machine_number
        delivery wanted hold counted quote"""),
    "quotes": _fields(
        """
        reference date customer class outcome lead_time due deadline delivered size rep
        revenue price product quantity unit_price amount currency late_cost surcharge
        unit route steps ready transit days_late order expires answered from_order
        loss_reason their_reference their_order notes position acceptance on_time shown
        worth advised_lead_time advised_gain given_up""",
        reference=("Quote", tr("Quote number")),
        due=("Promised", tr("Promised date")),
    ),
    "production": _fields(
        """
        job activity centre machine person start end minutes days hours setup_hours
        break cancelled unit date start_time end_time size""",
        job=("Job", tr("Job")),
        hours=("Hours", tr("Time worked")),
        date=("Date", tr("Day of the work")),
    ),
}


def says_what_is_shipped(fields: Iterable[str]) -> bool:
    return any(each in OF_COMPLETION and not each.startswith("cancel") for each in fields)


def only(record: Record, names: Container[str]) -> Record:
    return cast(Record, {name: value for name, value in record.items() if name in names})


def without(record: Record, names: Container[str]) -> Record:
    return cast(Record, {name: value for name, value in record.items() if name not in names})


def total(records: Sequence[Record], name: Figure) -> float | None:
    if len(records) == 1:
        return records[0].get(name)
    values = [record[name] for record in records if name in record]
    return sum(values) if values else None


def differ(records: Sequence[Record], *names: str) -> bool:
    return len({tuple(map(record.get, names)) for record in records}) > 1
