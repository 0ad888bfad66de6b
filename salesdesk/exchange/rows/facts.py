"""An entry in brief, by which the desk can know an order that it has already."""

from datetime import date
from typing import NamedTuple

from salesdesk.exchange.headings.fields import total
from salesdesk.exchange.rows.entries import Entry
from salesdesk.exchange.rows.order_lines import due_of, value_of
from salesdesk.exchange.values.dates import day_of
from salesdesk.model.checks import fold


class Facts(NamedTuple):
    days: set[date]
    products: set[tuple[str, float]]
    """Each folded name with its quantity."""
    price: float
    hours: float | None
    size: float | None
    closed_on: date | None


def facts_of(entry: Entry) -> Facts:
    records = entry.records
    closed = records[0].get("shipped") or records[0].get("cancelled")
    return Facts(
        {day_of(due) for each in records if (due := due_of(each))},
        {(fold(each["product"]), each.get("quantity", 1)) for each in records if "product" in each},
        total(records, "price") or sum(map(value_of, records)),
        total(records, "hours"),
        total(records, "size"),
        day_of(closed) if isinstance(closed, date) and entry.state != "open" else None,
    )
