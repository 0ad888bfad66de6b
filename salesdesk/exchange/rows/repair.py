"""Rows with more cells than the header, where a comma in some text was left unquoted.

Dates and numbers show which cells have slid to the right. A row is repaired only if every place at
which the comma could have been gives the same value for every column that is read.
"""

from collections.abc import Callable
from functools import cache

from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.headings.fields import FIELDS
from salesdesk.exchange.tables.table import FileTable, Row
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.dates import is_date
from salesdesk.exchange.values.numbers import is_number

_NEVER_HOLD_A_COMMA = ("reference", "job", "class", "status", "outcome")


class RowRepairer:
    def __init__(self, table: FileTable, layout: Layout) -> None:
        self._delimiter, self._width = table.delimiter, len(table.headings)
        self._read = set(layout.columns.values())
        self._whole = {layout.columns.get(name) for name in _NEVER_HOLD_A_COMMA}
        forms = {
            column: FIELDS[layout.file_type][name].form for name, column in layout.columns.items()
        }
        self._tests: dict[int, Callable[[Cell], bool]] = {}
        dated, numeric = cache(is_date), cache(is_number)
        for column in range(self._width):
            cells = table.sample(column)
            for form, test in (("date", dated), ("number", numeric)):
                if (
                    all(map(test, cells))
                    if cells
                    else forms.get(column, "").replace("money", "number") == form
                ):
                    self._tests[column] = test

    def repair(self, row: Row) -> Row | None:
        """The row at the header's width, or None if that would be a guess."""
        extra = len(row) - self._width
        misfits = [c for c in self._tests if not self._fits(c, row[c])]
        if not misfits and not any(map(tidy, row[self._width :])):
            return row[: self._width]
        slid_misfits = [c for c in self._tests if not self._fits(c, row[c + extra])]
        places = range(max(slid_misfits, default=0), min(misfits, default=self._width - 1) + 1)
        repaired = None
        for place in places:
            joined = self._delimiter.join(map(str, row[place : place + extra + 1]))
            if self._delimiter == "," and not is_number(joined[:30]):
                joined = joined.replace(",", ", ")
            if place in self._whole or not self._fits(place, joined):
                continue
            other = [*row[:place], joined, *row[place + extra + 1 :]]
            if repaired and any(repaired[column] != other[column] for column in self._read):
                return None
            repaired = other
        return repaired

    def _fits(self, column: int, cell: Cell) -> bool:
        return column not in self._tests or self._tests[column](cell) or not tidy(cell)
