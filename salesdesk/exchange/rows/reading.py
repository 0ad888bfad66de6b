"""Reads a table's rows as entries: an order, a quote or a stretch of work each."""

from dataclasses import dataclass, field
from typing import NamedTuple

from salesdesk.exchange.columns.fields import DATE_FORMS, FIELDS, FileType
from salesdesk.exchange.columns.mapping import Layout, column_names, missing_from
from salesdesk.exchange.rows.column_values import ColumnValues
from salesdesk.exchange.rows.order_lines import drop_repeats
from salesdesk.exchange.rows.records import Record, RecordReader, row_list
from salesdesk.exchange.rows.repair import RowRepairer
from salesdesk.exchange.rows.totals import Totals
from salesdesk.exchange.tables.encodings import CODE_PAGES
from salesdesk.exchange.tables.table import Row, Table
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.model.checks import fold
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, part_of, unwatched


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
    def file_type(self) -> FileType:
        return self.choices.layout.file_type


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
    forms = {name: FIELDS[layout.file_type][name].form for name in layout.columns}
    dated = [layout.columns[name] for name, form in forms.items() if form in DATE_FORMS]
    values = ColumnValues(table, rows, dated, choices.date_order, choices.decimal)
    reader = RecordReader(table, layout, rows, values)
    reader.read(part_of(progress, 0.1, 0.9))
    grouper = _Grouper(reading)
    for index, record in enumerate(reader.records):
        grouper.add(numbers[index], rows[index], record, reader.fault(index))
    reading.notes += values.notes + reader.notes(numbers, {skip.row for skip in reading.skipped})
    for name in ("revenue", "price"):
        if name in layout.columns:
            heading = table.column_name(layout.columns[name])
            reading.notes += drop_repeats([each.records for each in reading.entries], name, heading)
    return reading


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
    repairer = None
    numbers, rows, repaired = [], [], []
    for number, row in enumerate(table.rows[first:], first + 1):
        if not any(map(tidy, row)):
            continue
        if row == header:
            reading.skipped.append(Skip(number, tr("repeats the header")))
            continue
        if len(row) > width and table.delimiter:
            repairer = repairer or RowRepairer(table, reading.choices.layout)
            fitted = repairer.repair(row)
            if fitted is None:
                reason = tr(
                    "has {count} cells for {width} columns, and could be read in more than one "
                    "way; put quotation marks round text that holds “{mark}”"
                ).format(count=len(row), width=width, mark=table.delimiter)
                reading.skipped.append(Skip(number, reason))
                continue
            if fitted != row[:width]:
                repaired.append(number)
            row = fitted
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    if repaired:
        note = trn(
            "{n} row has a stray “{mark}” in its text, and was put together again: row {rows}.",
            "{n} rows have a stray “{mark}” in their text, and were put together again: {rows}.",
            len(repaired),
            mark=table.delimiter,
            rows=row_list(repaired),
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
        self._totals, self._below_totals = Totals(), False

    def add(self, number: int, row: Row, record: Record, fault: str) -> None:
        reference = record.get("reference")
        if self._totals.spots(row, record):
            self._reading.skipped.append(Skip(number, tr("is a row of totals")))
            self._below_totals = True
            return
        if fault and not record:
            # A footer, say. It must not cost the order above it.
            self._reading.skipped.append(Skip(number, fault))
            return
        reason = ""
        entry = self._by_reference.get(reference) if reference else self._continued(record)
        self._below_totals = False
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

    def _continued(self, record: Record) -> Entry | None:
        last = self._last
        if last is None or self._reading.file_type == "production":
            return None
        # What follows a subtotal is a further line only if it looks like one, and not like tax.
        if self._below_totals and not {"product", "quantity"} <= record.keys():
            return None
        if "product" in record and (self._numbered or "customer" not in record):
            return last if self._is_line_of(last, record) else None
        own = record.keys() & {"customer", "due", "outcome", "lead_time"}
        return None if own else last

    def _is_line_of(self, entry: Entry, record: Record) -> bool:
        customer = entry.records[0].get("customer", "")
        return self._has_lines and fold(record.get("customer") or customer) == fold(customer)
