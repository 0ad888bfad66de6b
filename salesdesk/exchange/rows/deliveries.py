"""Splits an order into its deliveries, by the dates of its lines."""

from collections.abc import Iterator

from salesdesk.exchange.headings.fields import only, without
from salesdesk.exchange.rows.entries import Entry
from salesdesk.exchange.rows.fulfilment import state_of
from salesdesk.exchange.rows.grouping import OF_THE_ORDER
from salesdesk.exchange.rows.order_lines import due_of, is_line, share_of_order
from salesdesk.exchange.values.dates import When, day_of
from salesdesk.model.checks import MOST_DELIVERIES


def deliveries_of(entry: Entry) -> list[Entry]:
    """The earliest first. A row without a date of its own goes with the order's, or the last."""
    head, dates = entry.records[0], list(_dates(entry))
    days = sorted({day_of(each) for each in dates if each})
    if len(days) < 2:
        return [entry]
    still_open = sorted(
        {day_of(d) for d, n in zip(dates, entry.lines, strict=True) if d and n.left}
    )
    last = still_open[MOST_DELIVERIES - 1] if len(still_open) > MOST_DELIVERIES else days[-1]
    own = [min(day_of(each), last) if each else days[0] for each in dates]
    found = []
    for day in sorted(set(own)):
        places = [at for at, each in enumerate(own) if each == day]
        records = [without(entry.records[at], ("due", "line_due")) for at in places]
        records[0] = only(head, OF_THE_ORDER) | records[0]
        records[0] |= share_of_order(entry.records, [each == day for each in own])
        records[0]["due"] = min(filter(None, (dates[at] for at in places)), key=day_of)
        rows, lines = [entry.rows[at] for at in places], [entry.lines[at] for at in places]
        repeats = {row: of for row, of in (entry.repeats or {}).items() if of in rows}
        stated = [n for n, each in zip(lines, records, strict=True) if is_line(each)] or lines
        found.append(Entry(rows, records, entry.fault, state_of(stated), lines, repeats))
    return found


def _dates(entry: Entry) -> Iterator[When | None]:
    head = entry.records[0]
    lines = [each for each in entry.records if is_line(each) or (each is not head and due_of(each))]
    last = due_of(lines[0]) if lines and not is_line(head) and "reference" not in lines[0] else None
    for record in entry.records:
        if record is not head or last is None:
            last = due_of(record) or (head.get("due") if is_line(record) else None) or last
        yield last
