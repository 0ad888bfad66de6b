"""Questions about orders that were read as open, and that something suggests are not."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from salesdesk.exchange.columns.answers import possible_meanings
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    examples_of,
    quoted,
)
from salesdesk.exchange.columns.step_names import step_named
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.rows.done_columns import MOST_STATUSES, DoneColumn, OpenOrders
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.statuses import order_state
from salesdesk.support.i18n import tr, trn

# An open order that is overdue by this much is probably a forgotten record.
LONG_OVERDUE = timedelta(days=3 * 365)
_OVERDUE_TO_NOTE = timedelta(days=365)
_SAY_WHAT_IS_DONE = {
    *STATUS_FIELDS,
    "shipped",
    "shipping_note",
    "open",
    "quantity_shipped",
    "quantity_open",
    "hours_left",
}
_MOST_LOOKED_AT = 1000


def due_day(entry: Entry) -> date | None:
    when = entry.records[0].get("due") or entry.records[0].get("line_due")
    return date(when.year, when.month, when.day) if when else None


class DoneDoubts:
    """`rows` has the table's data rows by their numbers."""

    def __init__(self, weighing: Weighing, reading: Reading, rows: Mapping[int, Row]) -> None:
        self._weighing, self._table, self._reading = weighing, weighing.table, reading
        self._layout, self._rows = reading.choices.layout, rows
        self._open = [entry for entry in reading.entries if entry.state == "open"]
        self._told = bool(_SAY_WHAT_IS_DONE & self._layout.columns.keys())

    def questions(self) -> list[Question]:
        found = [*self._unknown_statuses(), *self._unused_columns()]
        return found + list(self._long_overdue(ask=not found and not self._told))

    def _is_overdue(self, entry: Entry, by: timedelta = timedelta()) -> bool:
        return (due_day(entry) or date.max) < self._weighing.today - by

    def _unknown_statuses(self) -> Iterator[Question]:
        unknown: dict[str, list[Entry]] = {}
        for entry in self._open:
            for text in {
                each[name] for each in entry.records for name in STATUS_FIELDS if name in each
            }:
                if order_state(text) is None:
                    unknown.setdefault(text, []).append(entry)
        scenario = self._weighing.scenario
        names = [text for text in unknown if not step_named(text, scenario)][:MOST_STATUSES]
        if not names:
            return
        note = tr("Orders with the status {names} were taken to be open.")
        self._reading.notes.append(note.format(names=quoted(names)))
        records = (record for entry in self._reading.entries for record in entry.records)
        every = {record[name] for record in records for name in STATUS_FIELDS if name in record}
        # A file that has a known word for shipped is unlikely to have another.
        names_shipped = any(order_state(text) == "shipped" for text in every)
        for text in names:
            entries = unknown[text]
            overdue = sum(map(self._is_overdue, entries))
            if len(every) == 1 and 2 * overdue <= len(entries):
                continue
            asked = trn(
                "What does the status “{text}” mean? {n} order has it.",
                "What does the status “{text}” mean? {n} orders have it.",
                len(entries),
                text=text,
            )
            answers = tuple(
                Answer("map", f"status:{text}={state}", label)
                for state, label in possible_meanings("status", scenario).items()
            )
            is_code = len(text) < 4 or text.isdigit()
            blocking = bool(overdue or is_code or not names_shipped)
            yield Question("status", asked, answers, (text,), blocking)

    def _unused_columns(self) -> Iterator[Question]:
        layout, entries = self._layout, self._open[:: len(self._open) // _MOST_LOOKED_AT + 1]
        orders = OpenOrders(
            list(map(self._is_overdue, entries)),
            [entry.records[0].get("quantity", 0) for entry in entries],
            self._told,
        )
        operations = [entry.rows for entry in entries if "centre" in layout.columns]
        for column in range(len(self._table.headings)):
            if column not in layout.used and column not in layout.settled:
                cells = [self._rows[entry.rows[0]][column] for entry in entries]
                unused = DoneColumn(self._weighing, layout, column, cells, orders)
                by_step = ([self._rows[row][column] for row in rows] for rows in operations)
                if question := unused.question(by_step):
                    yield question

    def _long_overdue(self, *, ask: bool) -> Iterator[Question]:
        if not (late := [e for e in self._open if self._is_overdue(e, _OVERDUE_TO_NOTE)]):
            return
        text = trn(
            "{n} open order is more than a year overdue, since {day}.",
            "{n} open orders are more than a year overdue, the oldest since {day}.",
            len(late),
            day=min(due_day(entry) or date.max for entry in late),
        )
        self._reading.notes.append(text)
        old = [entry for entry in late if self._is_overdue(entry, LONG_OVERDUE)]
        # A date that may have been misread is asked about first.
        if ask and old and not self._layout.old_orders and not self._reading.unanswered:
            answers = (
                Answer("old-orders", "skip", tr("Leave out those over three years old")),
                Answer("old-orders", "include", tr("They are still open")),
            )
            examples = examples_of(str(due_day(entry)) for entry in old)
            asked = f"{text} " + tr("No column says what has been shipped. Are they still open?")
            yield Question("old_orders", asked, answers, examples)
