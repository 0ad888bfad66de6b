"""Turns rows into records, and tells the bad cells that cost a row from those that do not."""

from collections.abc import Sequence
from typing import Any

from salesdesk.exchange.columns.fields import FIELDS, Form
from salesdesk.exchange.columns.mapping import Layout
from salesdesk.exchange.rows.column_values import ColumnValues, Unreadable
from salesdesk.exchange.tables.table import Row, Table
from salesdesk.exchange.values import numbers
from salesdesk.exchange.values.cells import tidy, words
from salesdesk.exchange.values.dates import is_likely_date
from salesdesk.model.checks import MOST_MONEY
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress

# A row's filled cells, by field. Some columns give `margin_share`, `share_shipped` or
# `quantity_cancelled` in place of the field that they are read as.
Record = dict[str, Any]

_NEEDED = ("due", "size", "hours", "lead_time")
# These are needed unless the row has one of the others.
_STAND_INS = {"quantity": {"size", "hours"}, "line_due": {"due"}}
_MONEY = ("revenue", "price", "amount", "unit_price", "late_cost", "surcharge")
_SHARES = {"revenue": "margin_share", "quantity_shipped": "share_shipped"}


class RecordReader:
    """`rows` are the table's data rows, all at the header's width."""

    def __init__(
        self, table: Table, layout: Layout, rows: Sequence[Row], values: ColumnValues
    ) -> None:
        self._table, self._layout, self._rows, self._values = table, layout, rows, values
        self.records: list[Record] = [{} for _ in rows]
        self._bad: dict[int, dict[str, str]] = {}
        self._notes: list[str] = []

    def read(self, progress: Progress) -> None:
        columns = self._layout.columns
        for done, (name, column) in enumerate(columns.items()):
            progress(done / len(columns))
            form = FIELDS[self._layout.file_type][name].form
            if form in ("shipped", "cancelled") and self._holds_quantities(name, column):
                self._read_column(f"quantity_{name}", column, "number")
            else:
                self._read_column(name, column, form)

    def fault(self, index: int) -> str:
        """Why the row cannot be used. Empty if it can."""
        bad = self._bad.get(index)
        return next((bad[name] for name in bad if self._needed(name, index)), "") if bad else ""

    def notes(self, row_numbers: Sequence[int], left_out: set[int]) -> list[str]:
        """One for each column with bad cells that were taken for empty."""
        ignored: dict[str, dict[int, str]] = {}
        for index, bad in sorted(self._bad.items()):
            if row_numbers[index] not in left_out and not self.fault(index):
                for name, reason in bad.items():
                    ignored.setdefault(name, {})[row_numbers[index]] = reason
        return self._notes + [
            trn(
                "{reason}, so that cell of row {rows} counts as empty.",
                "{reason}. {n} cells of that column count as empty, in rows {rows}.",
                len(cells),
                reason=next(iter(cells.values())),
                rows=row_list(list(cells)),
            )
            for cells in ignored.values()
        ]

    def _needed(self, name: str, index: int) -> bool:
        if name in _STAND_INS:
            return _STAND_INS[name].isdisjoint(self.records[index])
        return name in _NEEDED or self._layout.file_type == "production"

    def _read_column(self, name: str, column: int, form: Form) -> None:
        values = self._values.column(column, form)
        if name in _MONEY or name in _SHARES:
            self._sift(name, column, values)
        for index, value in enumerate(values):
            if isinstance(value, Unreadable):
                self._bad.setdefault(index, {})[name] = value.reason
            elif value is not None:
                self.records[index][name] = value

    def _sift(self, name: str, column: int, values: list[Any]) -> None:
        """Take percentages and impossible amounts out of a column's values."""
        heading = self._table.column_name(column)
        scale = _share_scale(heading, values) if name in _SHARES else None
        least = 0 if name in ("late_cost", "surcharge") else -MOST_MONEY
        for index, value in enumerate(values):
            if not isinstance(value, float):
                continue
            cell = self._rows[index][column]
            percent = isinstance(cell, str) and "%" in cell
            if name in _SHARES and (percent or scale):
                self.records[index][_SHARES[name]] = value if percent else value * (scale or 1)
                values[index] = None
            elif percent or not least <= value <= MOST_MONEY:
                reason = tr("{column}: “{text}” is not a possible amount")
                values[index] = Unreadable(reason.format(column=heading, text=tidy(cell)[:60]))

    def _holds_quantities(self, name: str, column: int) -> bool:
        """“Delivered” may head dates, yes and no, or numbers of pieces."""
        cells = [cell for cell in dict.fromkeys(row[column] for row in self._rows) if tidy(cell)]
        figures = {cell: value for cell in cells if (value := _figure(cell)) is not None}
        if 2 * len(figures) <= len(cells) or not any(figures.values()):
            return False
        ordered = self._layout.columns.get("quantity")
        if set(figures.values()) <= {0, 1} and not any("%" in tidy(cell) for cell in figures):
            if name == "cancelled" or ordered is None:
                return False
            note = tr("{column}: “1” was read as one piece. If it means yes, write yes.")
            self._notes.append(note.format(column=self._table.column_name(column)))
            return True
        if not all(is_likely_date(cell) for cell, value in figures.items() if value):
            return True
        # A spreadsheet's day numbers look like large quantities.
        return ordered is not None and all(
            figures.get(row[column], 0) <= (_figure(row[ordered]) or 0) for row in self._rows
        )


def row_list(rows: list[int], most: int = 8) -> str:
    listed = ", ".join(map(str, rows[:most]))
    return tr("{listed} and others", listed=listed) if len(rows) > most else listed


def _figure(cell: str | float) -> float | None:
    return next(iter(numbers.readings(cell).values()), None)


def _share_scale(heading: str, values: list[Any]) -> float | None:
    """What turns a column's plain numbers into shares. None if they are amounts."""
    said = words(heading)
    in_percent = any(sign in said for sign in ("%", "percent", "pct"))
    if not in_percent and "margin" not in said:
        return None
    # A workbook holds a cell that shows 35% as 0.35.
    if 0 < max((abs(each) for each in values if isinstance(each, float)), default=0) <= 1:
        return 1.0
    return 0.01 if in_percent else None
