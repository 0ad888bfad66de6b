"""Turns a column's cells into values, under one date order and decimal mark for the file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from salesdesk.exchange.columns.fields import DATE_FORMS, Form
from salesdesk.exchange.tables.table import Row, Table
from salesdesk.exchange.values import numbers
from salesdesk.exchange.values.cells import Cell, key_of, read_text, tidy
from salesdesk.exchange.values.dates import DateOrder, is_date, order_evidence, read_date
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.exchange.values.statuses import ORDER_STATES, YES_OR_NO
from salesdesk.model.working_time import FIRST_YEAR, LAST_YEAR
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_NO_DATE = ("0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "0")


class Ambiguous(InputError):
    """The file can be read in two ways, and only the user knows which is meant."""

    def __init__(self, message: str, about: Literal["date_order", "decimal"]) -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True)
class Unreadable:
    reason: str


class ColumnValues:
    """`rows` are the table's data rows, all at the header's width."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        date_columns: Sequence[int],
        date_order: DateOrder | None,
        decimal: DecimalMark | None,
    ) -> None:
        self._table, self._rows, self._decimal = table, rows, decimal
        self._order = date_order or self._find_order(date_columns)
        self.notes: list[str] = []

    def column(self, column: int, form: Form) -> list[Any]:
        """A value for each row: None where the cell is empty, or else `Unreadable`."""
        cells = [row[column] for row in self._rows]
        distinct = dict.fromkeys(cells)
        name = self._table.column_name(column)
        read: Callable[[Cell], object]
        if form == "text":
            read = read_text
        elif form in DATE_FORMS:
            read = self._date_reader(name, form)
        else:
            read = self._number_reader(name, list(distinct), "" if form == "number" else form)
        values = {cell: read(cell) for cell in distinct}
        return [values[cell] for cell in cells]

    def _date_reader(self, name: str, form: Form) -> Callable[[Cell], object]:
        """A column of what was shipped or cancelled may say yes in place of a date."""

        def read(cell: Cell) -> object:
            found = read_date(cell, self._order)
            if found and FIRST_YEAR < found.year < LAST_YEAR:
                return found
            text = tidy(cell)
            if not text or text in _NO_DATE:
                return None
            if form != "date" and (key := key_of(text)) in YES_OR_NO | ORDER_STATES:
                return YES_OR_NO.get(key) or ORDER_STATES.get(key) == form or None
            message = tr("{column}: “{text}” is not a date")
            if found:
                message = tr("{column}: the year of “{text}” is too far off")
            return Unreadable(message.format(column=name, text=text[:60]))

        return read

    def _number_reader(self, name: str, cells: list[Cell], unit: str) -> Callable[[Cell], object]:
        found = {cell: numbers.readings(cell, unit) for cell in cells}
        mark = self._decimal or numbers.mark_shown_by(found.values())
        unclear = (cell for cell in cells if numbers.is_ambiguous(found[cell]))
        if mark is None and (example := next(unclear, None)) is not None:
            mark = self._mark_of_file or self._usual_mark(name, tidy(example), found[example])

        def read(cell: Cell) -> object:
            if ways := found[cell]:
                return ways[mark] if mark in ways else next(iter(ways.values()))
            if not (text := tidy(cell)):
                return None
            return Unreadable(tr("{column}: “{text}” is not a number", column=name, text=text[:60]))

        return read

    @cached_property
    def _mark_of_file(self) -> DecimalMark | None:
        cells = self._cells_of_columns_that(numbers.is_number)
        return numbers.mark_shown_by(map(numbers.readings, cells))

    def _usual_mark(self, name: str, text: str, ways: dict[DecimalMark, float]) -> DecimalMark:
        """Spreadsheets separate with semicolons exactly where the comma is the decimal mark."""
        delimiter = self._table.delimiter
        if delimiter == "," or (delimiter == ";" and "," in text):
            mark: DecimalMark = "point" if delimiter == "," else "comma"
            if "," in text:
                note = tr("{column}: “{text}” was read as {value:g}.")
                self.notes.append(note.format(column=name, text=text, value=ways[mark]))
            return mark
        message = tr("{source}: “{text}” under {column} could be {point:g} or {comma:g}.")
        raise Ambiguous(
            message.format(source=self._table.source, text=text, column=name, **ways), "decimal"
        )

    def _find_order(self, columns: Sequence[int]) -> DateOrder | None:
        found = order_evidence(dict.fromkeys(row[c] for c in columns for row in self._rows))
        if found.keys() == {"either"}:
            found = order_evidence(self._cells_of_columns_that(is_date)) | found
        if "dmy" in found and "mdy" in found:
            message = tr("{source}: “{dmy}” has the day first, but “{mdy}” has the month first.")
        elif "dmy" in found or "mdy" in found:
            return "dmy" if "dmy" in found else "mdy"
        elif found:
            message = tr("{source}: “{either}” could have the day or the month first.")
        else:
            return None
        raise Ambiguous(message.format(source=self._table.source, **found), "date_order")

    def _cells_of_columns_that(self, test: Callable[[Cell], bool]) -> Iterator[Cell]:
        """Columns that are not imported still show how the file writes things."""
        for column in range(len(self._table.headings)):
            sample = self._table.sample(column)
            if 2 * sum(map(test, sample)) >= len(sample):
                yield from dict.fromkeys(row[column] for row in self._rows)
