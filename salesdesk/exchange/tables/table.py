"""A grid of cells with its header found, whatever file it came from."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from salesdesk.exchange.columns.fields import count_known
from salesdesk.exchange.values.cells import Cell, key_of, tidy
from salesdesk.exchange.values.dates import is_date
from salesdesk.exchange.values.numbers import is_number
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

MOST_MEGABYTES = 50
MOST_ROWS = 250_000
MOST_COLUMNS = 500
MOST_CELLS = 6_000_000
HEADER_REACH = 40

Row = list[Cell]


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` holds every row from the first, so that row numbers are the spreadsheet's own."""

    source: str
    rows: list[Row]
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    delimiter: str = ""
    guessed_encoding: str = ""

    @cached_property
    def header_rows(self) -> int:
        """The rows down to the header, titles included. 0 where the data start at once."""
        top = self.rows[:HEADER_REACH]
        filled = [[cell for cell in row if tidy(cell)] for row in top]
        wordy = [not any(is_date(cell) or is_number(cell) for cell in row) for row in filled]
        known = [count_known(row) - (not wordy[index]) for index, row in enumerate(filled)]
        if max(known, default=0) >= 2:
            return known.index(max(known)) + 1
        widest = max(map(len, filled), default=0)
        first = next((i for i, row in enumerate(filled) if len(row) > max(widest / 2, 1)), None)
        if first is None:
            raise no_table(self.source)
        return first + 1 if wordy[first] else 0

    @cached_property
    def headings(self) -> list[str]:
        """One for each column; empty where the file gives none."""
        if not self.header_rows:
            return [""] * max(map(len, self.rows[:HEADER_REACH]))
        return [tidy(cell) for cell in self.rows[self.header_rows - 1]]

    @cached_property
    def signature(self) -> str:
        """The same for files that have the same columns."""
        return hashlib.sha256("|".join(map(key_of, self.headings)).encode()).hexdigest()[:16]

    def sample(self, column: int, most: int = 200) -> list[Cell]:
        """The filled cells of a column, from the first rows that are no wider than the header."""
        rows = self.rows[self.header_rows : self.header_rows + most]
        cells = (row[column] for row in rows if column < len(row) <= len(self.headings))
        return [cell for cell in cells if tidy(cell)]

    def column_name(self, column: int) -> str:
        return self.headings[column] or tr("Column {letter}", letter=column_letter(column))


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def no_table(source: str) -> InputError:
    message = tr("{source}: holds no table. Save it as CSV, XLSX, XLS or ODS, with a header row.")
    return InputError(message.format(source=source))


def check_extent(source: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        message, most = tr("{source}: has more than {most:,} rows. Split it up."), MOST_ROWS
    elif columns > MOST_COLUMNS:
        message, most = tr("{source}: has more than {most:,} columns. Delete some."), MOST_COLUMNS
    elif rows * columns > MOST_CELLS:
        message, most = tr("{source}: has more than {most:,} cells. Split it up."), MOST_CELLS
    else:
        return
    raise InputError(message.format(source=source, most=most))
