"""Questions about orders that were read as open, and that something suggests are not."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date, timedelta
from functools import partial
from operator import eq

from salesdesk.exchange.columns.answers import possible_meanings
from salesdesk.exchange.columns.profile import days_of
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    examples_of,
    ignore,
    quoted,
    read_as,
)
from salesdesk.exchange.columns.step_names import step_named
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.fulfilment import STATUS_FIELDS
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import order_state, yes_or_no
from salesdesk.support.i18n import tr, trn

# An open order that is overdue by this much is probably a forgotten record.
LONG_OVERDUE = timedelta(days=3 * 365)
_OVERDUE_TO_NOTE = timedelta(days=365)
_SAY_WHAT_IS_DONE = {
    *STATUS_FIELDS,
    "shipped",
    "open",
    "quantity_shipped",
    "quantity_open",
    "hours_left",
}
_MOST_LOOKED_AT, _MOST_STATUSES = 1000, 20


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
        names = [text for text in unknown if not step_named(text, scenario)][:_MOST_STATUSES]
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
        table, layout = self._table, self._layout
        entries = self._open[:: len(self._open) // _MOST_LOOKED_AT + 1]
        for column, heading in enumerate(table.headings):
            if column in layout.used or column in layout.settled:
                continue
            if has_word(heading, "UNRELATED"):
                continue
            cells = [self._rows[entry.rows[0]][column] for entry in entries]
            if not (fields := self._could_say_done(heading, entries, cells)):
                continue
            labels = {
                "shipped": tr("Yes, or a date, means done"),
                "open": tr("No means done"),
                "quantity_shipped": tr("It is the quantity shipped"),
                "quantity_open": tr("It is the quantity still open"),
            }
            answers = [
                read_as(table, column, f, labels.get(f, tr("It is a status"))) for f in fields
            ]
            examples, name = examples_of(cells), table.column_name(column)
            text = tr("“{column}” ({examples}) looks as if it says that work is done. Does it?")
            text = text.format(column=name, examples=", ".join(examples))
            yield Question("done", text, (*answers, ignore(table, column)), examples)

    def _could_say_done(self, heading: str, entries: list[Entry], cells: list[Cell]) -> list[str]:
        """The fields as which the column would close some of the orders."""
        filled = {cell for cell in cells if tidy(cell)}
        if not filled:
            return []
        states = (
            [order_state(tidy(cell)) for cell in filled] if len(filled) <= _MOST_STATUSES else []
        )
        # Some shops invoice before they ship.
        invoice = has_word(heading, "INVOICE")
        closing = {"shipped", "cancelled"} & set(states) and not invoice
        if closing and 2 * states.count(None) <= len(states):
            return ["shipping_status" if "status" in self._layout.columns else "status"]

        def follows_due_dates(marked: Callable[[Cell], object]) -> bool:
            """Whether the marked orders are those whose dates have passed."""
            overdue: dict[bool, list[bool]] = {True: [], False: []}
            marks = {cell: bool(marked(cell)) for cell in set(cells)}
            for entry, cell in zip(entries, cells, strict=True):
                overdue[marks[cell]].append(self._is_overdue(entry))
            shares = {mark: sum(found) / len(found) for mark, found in overdue.items() if found}
            return not self._told and shares.get(True, 0) >= 0.75 and shares.get(False, 1) < 0.5

        named = has_word(heading, "SHIPPED", "DONE") and "shipped" not in self._layout.columns
        if all(yes_or_no(cell) is not None for cell in filled):
            if follows_due_dates(yes_or_no) or (named and any(map(yes_or_no, filled))):
                return ["shipped", "open"]
            return ["open", "shipped"] if follows_due_dates(lambda c: yes_or_no(c) is False) else []
        today = self._weighing.today
        if all(min(days_of(cell), default=date.max) <= today for cell in filled):
            some = not all(map(tidy, cells))
            finish = named or (some and has_word(heading, "END", "FINISH", "DELIVERY", "SHIP"))
            return ["shipped"] if finish or follows_due_dates(tidy) else []
        counted = "quantity" in self._layout.columns and None not in map(first_reading, filled)
        if counted and invoice:
            return ["quantity_shipped"] if follows_due_dates(first_reading) else []
        if counted and follows_due_dates(lambda cell: first_reading(cell) == 0):
            return ["quantity_open"]
        if counted and has_word(heading, "BACKORDER") and not self._told:
            ordered = (entry.records[0].get("quantity", 0) for entry in entries)
            pairs = zip(map(first_reading, cells), ordered, strict=True)
            return ["quantity_open"] if any(0 < (left or 0) < all_ for left, all_ in pairs) else []
        if 1 < len(filled) <= 4 and len(cells) >= 2 * len(filled) and not self._told:
            # Statuses in a language that is not known, under a heading that is not either.
            usual = [each for each in filled if isinstance(each, str) and cells.count(each) > 1]
            return ["status"] if any(follows_due_dates(partial(eq, each)) for each in usual) else []
        return []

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
