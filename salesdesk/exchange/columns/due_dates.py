"""Signs that the column read as the due date is not the one that the customer was promised."""

import re
from statistics import median

from salesdesk.exchange.columns.weighing import SHIP_DATE, Weighing
from salesdesk.exchange.headings.meanings import has_word, meanings
from salesdesk.exchange.tables.table import Row, Table
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import DateOrder, order_evidence, read_date

_LONGEST_SHIPPING_DAYS, _LONGEST_DELAY_DAYS = 20, 90
_SHORTEST_TERMS_DAYS = 14
_FIRM = ("DELIVERY", "SHIP", "PROMISED", "CONFIRMED", "REVISED")
_REPEAT = re.compile(r"^re\b|\b(?:2nd|second|alt)\b|\d", re.IGNORECASE)


def could_be_due(weighing: Weighing, column: int, due: int) -> bool:
    """Of an unused column whose heading does not score as high as the due date's."""
    table, profile = weighing.table, weighing.profile(column)
    heading, due_heading = table.headings[column], table.headings[due]
    if profile.dates < 0.5 or profile.ahead < 0.5 or weighing.is_other(column):
        return False
    gaps = list(_days_after(table, column, due).values())
    if not any(gaps) or has_word(heading, "UNRELATED", "START", "INVOICE", "QUOTE"):
        return False
    days_before, called_due = -median(gaps), has_word(due_heading, "DUE")
    # Shipping that is planned weeks before the due date suggests that this is a payment's.
    weeks_before = days_before > _LONGEST_SHIPPING_DAYS
    # So does a later date that is only called due, beside one that is called the delivery's.
    only_due = called_due and not has_word(due_heading, *_FIRM)
    if only_due and has_word(heading, "DELIVERY") and days_before >= _SHORTEST_TERMS_DAYS:
        return True
    if known := meanings(heading, "orders").get("due"):
        is_final = has_word(due_heading, "REVISED", "PROMISED")
        overrides = has_word(heading, "CONFIRMED") and not is_final
        return overrides or (known.weight <= SHIP_DATE and weeks_before)
    # Such as “Due date 2” and “Re-promise”.
    repeats = "due" in meanings(_REPEAT.sub("", heading), "orders")
    beside_terms = bool(weighing.payment_columns) and called_due
    early = weeks_before and (beside_terms or has_word(heading, "SHIP", "DOCK"))
    return repeats or early or _postpones_some(gaps, len(table.sample(due)))


def revises_some(table: Table, column: int, due: int) -> bool:
    """Whether the column confirms or changes only some orders' dates, so the rest keep theirs."""
    dated = len(table.sample(due))
    if len(table.sample(column)) >= dated:
        return False
    named = has_word(table.headings[column], "REVISED", "CONFIRMED", "PROMISED")
    return named or _postpones_some(list(_days_after(table, column, due).values()), dated)


def follows_payment_terms(weighing: Weighing, due: int, booked: int) -> bool:
    """Whether each due date is the order's date plus the days in terms such as “Net 30”."""
    if not weighing.payment_columns:
        return False
    rows, spans = weighing.table.top_rows, _days_after(weighing.table, due, booked)

    def states(row: Row, column: int, days: int) -> bool:
        terms = tidy(row[column]) if column < len(row) else ""
        return days > 0 and str(days) in re.findall(r"\d{1,3}", terms)

    return bool(spans) and any(
        all(states(rows[index], column, days) for index, days in spans.items())
        for column in weighing.payment_columns
    )


def _postpones_some(gaps: list[int], orders: int) -> bool:
    """Only some of the orders have another date, and each is somewhat after their due date."""
    return 0 < len(gaps) < orders and min(gaps) > 0 and median(gaps) < _LONGEST_DELAY_DAYS


def _days_after(table: Table, column: int, other: int) -> dict[int, int]:
    """By the index of each of the first rows with a date in both, the days between them."""
    evidence = order_evidence(table.sample(column) + table.sample(other))
    order: DateOrder = "mdy" if "mdy" in evidence else "dmy"
    found = {}
    for index, row in enumerate(table.top_rows):
        if len(row) > max(column, other):
            one, two = read_date(row[column], order), read_date(row[other], order)
            if one and two:
                found[index] = one.toordinal() - two.toordinal()
    return found
