"""Reads a table's rows as entries: an order, a quote or a stretch of work each."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from salesdesk.exchange.cells import tidy, words
from salesdesk.exchange.dates import DateOrder
from salesdesk.exchange.encodings import CODE_PAGES
from salesdesk.exchange.fields import FIELDS, Kind
from salesdesk.exchange.mapping import Layout, column_names, missing_from
from salesdesk.exchange.numbers import DecimalMark, is_number
from salesdesk.exchange.ragged import Mender
from salesdesk.exchange.table import Row, Table
from salesdesk.exchange.values import Unreadable, Values
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, unwatched

_TOTAL = re.compile(r"(grand |sub ?)?totals?\b|sum\b|(gesamt|zwischen)?summe\b|gesamt\b|totaal\b")

# A row's filled cells, by field.
Record = dict[str, Any]


class MissingColumn(InputError):
    pass


@dataclass(frozen=True)
class Choices:
    layout: Layout
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    default_class: str | None = None
    quote_dates: bool = False
    """Give a date to the orders that have none."""
    working_hours: bool = False
    """Between a start and an end, count only the shop's working hours."""


class Skip(NamedTuple):
    row: int
    reason: str


@dataclass(slots=True)
class Entry:
    """The first record is the entry's own; any others are further lines of it."""

    rows: list[int]
    records: list[Record]
    fault: str = ""


@dataclass
class Reading:
    """Every row that is not empty is in an entry or is skipped."""

    source: str
    signature: str
    choices: Choices
    entries: list[Entry] = field(default_factory=list)
    skipped: list[Skip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return self.choices.layout.kind


def read_entries(table: Table, choices: Choices, progress: Progress = unwatched) -> Reading:
    """Raises `MissingColumn` or `Ambiguous` where other choices are needed."""
    layout = choices.layout
    if missing := missing_from(layout):
        message = tr("{source}: no column was found for {missing}. Its columns are: {names}.")
        raise MissingColumn(
            message.format(source=table.source, missing=missing, names=column_names(table))
        )
    reading = Reading(table.source, table.signature, choices, notes=_notes_on(table))
    numbers, rows = _data_rows(table, reading)
    forms = {name: FIELDS[layout.kind][name].form for name in layout.columns}
    dated = [layout.columns[name] for name, form in forms.items() if form in ("date", "shipped")]
    values = Values(table, rows, dated, choices.date_order, choices.decimal)
    records: list[Record] = [{} for _ in rows]
    faults: dict[int, str] = {}
    for done, (name, column) in enumerate(layout.columns.items()):
        progress(0.1 + 0.8 * done / len(forms))
        for index, value in enumerate(values.column(column, forms[name])):
            if isinstance(value, Unreadable):
                faults.setdefault(index, value.reason)
            elif value is not None:
                records[index][name] = value
    reading.notes += values.notes
    grouper = _Grouper(reading)
    for index, record in enumerate(records):
        grouper.add(numbers[index], rows[index], record, faults.get(index, ""))
    return reading


def _row_list(numbers: list[int], most: int = 8) -> str:
    listed = ", ".join(map(str, numbers[:most]))
    return tr("{listed} and others", listed=listed) if len(numbers) > most else listed


def _notes_on(table: Table) -> list[str]:
    notes = []
    if code_page := table.guessed_encoding:
        note = tr("The text was read as {name} ({code}). If names look wrong, set the encoding.")
        notes.append(note.format(name=CODE_PAGES.get(code_page, code_page), code=code_page))
    if len(table.sheets) > 1:
        notes.append(tr("Of the workbook's sheets, “{sheet}” was read.", sheet=table.sheet))
    if not table.header_rows:
        notes.append(tr("There is no header row. Check which column is read as what."))
    return notes


def _data_rows(table: Table, reading: Reading) -> tuple[list[int], list[Row]]:
    """The rows below the header, all at its width, and their numbers."""
    first, width = table.header_rows, len(table.headings)
    header = table.rows[first - 1] if first else None
    mender = None
    numbers, rows, mended = [], [], []
    for number, row in enumerate(table.rows[first:], first + 1):
        if not any(map(tidy, row)):
            continue
        if row == header:
            reading.skipped.append(Skip(number, tr("repeats the header")))
            continue
        if len(row) > width and table.delimiter:
            mender = mender or Mender(table, reading.choices.layout)
            fitted = mender.mend(row)
            if fitted is None:
                reason = tr(
                    "has {count} cells for {width} columns, and could be read in more than one "
                    "way; put quotation marks round text that holds “{mark}”"
                ).format(count=len(row), width=width, mark=table.delimiter)
                reading.skipped.append(Skip(number, reason))
                continue
            if fitted != row[:width]:
                mended.append(number)
            row = fitted
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    if mended:
        note = trn(
            "{n} row has a stray “{mark}” in its text, and was put together again: row {rows}.",
            "{n} rows have a stray “{mark}” in their text, and were put together again: {rows}.",
            len(mended),
            mark=table.delimiter,
            rows=_row_list(mended),
        )
        reading.notes.append(note)
    return numbers, rows


class _Grouper:
    """Puts the lines of one order together: those below it, or those with its reference."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        columns = reading.choices.layout.columns
        self._numbered = "reference" in columns
        self._has_lines = "product" in columns or "quantity" in columns
        self._by_reference: dict[str, Entry] = {}
        self._last: Entry | None = None

    def add(self, number: int, row: Row, record: Record, fault: str) -> None:
        reference = record.get("reference")
        if reason := self._why_not(row, record):
            self._reading.skipped.append(Skip(number, reason))
            self._last = None
            return
        entry = self._by_reference.get(reference) if reference else self._continued(record)
        if entry and reference and not self._is_line_of(entry, record):
            reason = tr("repeats the reference of row {row}", row=entry.rows[0])
        elif entry is None and self._numbered and not reference:
            reason = tr("has no reference")
        elif entry:
            entry.rows.append(number)
            entry.records.append(record)
            if fault and not entry.fault:
                entry.fault = tr("in row {row}, {fault}", row=number, fault=fault)
        else:
            entry = Entry([number], [record], fault)
            self._reading.entries.append(entry)
            if reference:
                self._by_reference[reference] = entry
        if reason:
            self._reading.skipped.append(Skip(number, reason))
        self._last = None if reason else entry

    def _why_not(self, row: Row, record: Record) -> str:
        if "due" in record or "start" in record or "outcome" in record or "activity" in record:
            return ""
        filled = [cell for cell in row if tidy(cell)]
        labelled = _TOTAL.match(words(filled[0])) and all(map(is_number, filled[1:]))
        # Nobody adds up unit prices. A row with one but no product is a note line of an order.
        nameless = not record.keys() & {"reference", "job", "customer", "product", "unit_price"}
        if labelled or (nameless and all(map(is_number, filled))):
            return tr("is a row of totals")
        return ""

    def _continued(self, record: Record) -> Entry | None:
        last = self._last
        if last is None or self._reading.kind == "production":
            return None
        if "product" in record and (self._numbered or "customer" not in record):
            return last if self._is_line_of(last, record) else None
        own = record.keys() & {"customer", "due", "outcome", "lead_time"}
        return None if own else last

    def _is_line_of(self, entry: Entry, record: Record) -> bool:
        customer = entry.records[0].get("customer")
        return self._has_lines and record.get("customer", customer) == customer
