"""Signs that the column read as the due date is not the one that the customer was promised."""

import re
from statistics import median

from salesdesk.exchange.columns.weighing import SHIP_DATE, Weighing
from salesdesk.exchange.headings.meanings import has_word, meanings
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import DateOrder, order_evidence, read_date

_LONGEST_SHIPPING_DAYS, _LONGEST_DELAY_DAYS = 20, 90
_SHORTEST_TERMS_DAYS = 14
_FIRM = ("DELIVERY", "SHIP", "PROMISED", "CONFIRMED", "REVISED")
_REPEAT = re.compile(r"^re\b|\b(?:2nd|second|alt)\b|\d", re.IGNORECASE)


def could_be_due(weighing: Weighing, column: int, due: int) -> bool:
    """Of an unused column whose heading does not score as high as the due date's."""
    table, heading = weighing.table, weighing.table.headings[column]
    profile = weighing.profile(column)
    if profile.dates < 0.5 or profile.ahead < 0.5 or weighing.is_other(column):
        return False
    gaps = [gap for _, gap in _days_after(table, column, due)]
    if not any(gaps) or has_word(heading, "UNRELATED", "START", "INVOICE", "QUOTE"):
        return False
    # Shipping that is planned weeks before the due date suggests that this is a payment's.
    weeks_before = -median(gaps) > _LONGEST_SHIPPING_DAYS
    # So does a later date that is only called due, beside one that is called the delivery's.
    only_due = has_word(table.headings[due], "DUE") and not has_word(table.headings[due], *_FIRM)
    if only_due and has_word(heading, "DELIVERY") and -median(gaps) >= _SHORTEST_TERMS_DAYS:
        return True
    if known := meanings(heading, "orders").get("due"):
        is_final = has_word(table.headings[due], "REVISED", "PROMISED")
        overrides = has_word(heading, "CONFIRMED") and not is_final
        return overrides or (known.weight <= SHIP_DATE and weeks_before)
    # Such as “Due date 2” and “Re-promise”.
    repeats = "due" in meanings(_REPEAT.sub("", heading), "orders")
    beside_terms = bool(weighing.payment_columns) and has_word(table.headings[due], "DUE")
    early = weeks_before and (beside_terms or has_word(heading, "SHIP", "DOCK"))
    return repeats or early or is_revision(table, column, due)


def is_revision(table: Table, column: int, due: int) -> bool:
    """Only some orders have a date in the column, and each is somewhat after their due date."""
    gaps = [gap for _, gap in _days_after(table, column, due)]
    return (
        0 < len(gaps) < len(table.sample(due))
        and 0 < min(gaps) <= median(gaps) < _LONGEST_DELAY_DAYS
    )


def follows_payment_terms(weighing: Weighing, due: int, booked: int) -> bool:
    """Whether each due date is the order's date plus the days in terms such as “Net 30”."""
    table = weighing.table
    spans = _days_after(table, due, booked)
    for column in weighing.payment_columns:
        terms = (table.top_rows[index][column : column + 1] for index, _ in spans)
        days = [re.findall(r"\d{1,3}", "".join(map(tidy, cells))) for cells in terms]
        if spans and all(
            gap and str(gap) in said for (_, gap), said in zip(spans, days, strict=True)
        ):
            return True
    return False


def _days_after(table: Table, column: int, other: int) -> list[tuple[int, int]]:
    """For each of the first rows with a date in both, its index and the days between them."""
    evidence = order_evidence(table.sample(column) + table.sample(other))
    order: DateOrder = "mdy" if "mdy" in evidence else "dmy"
    found = []
    for index, row in enumerate(table.top_rows):
        if len(row) > max(column, other):
            one, two = read_date(row[column], order), read_date(row[other], order)
            if one and two:
                found.append((index, one.toordinal() - two.toordinal()))
    return found
