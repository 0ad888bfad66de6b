"""A grid of cells with its header found, whatever file it came from."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from salesdesk.exchange.tables.header import Header, find_header
from salesdesk.exchange.values.cells import Cell, key_of, tidy
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

MOST_MEGABYTES = 50
MOST_ROWS = 250_000
MOST_COLUMNS = 500
MOST_CELLS = 6_000_000
HEADER_REACH = 40
_SAMPLE = 200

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
    hidden_rows: frozenset[int] = frozenset()
    """Counted from 0."""
    formats_unreadable: bool = False
    has_merged_cells: bool = False
    ends_with_line_break: bool = True

    @cached_property
    def header(self) -> Header:
        if header := find_header(self.rows[:HEADER_REACH]):
            return header
        raise no_table(self.source)

    @property
    def header_rows(self) -> int:
        """The rows down to the header, titles included. 0 where the data start at once."""
        return self.header.end

    @property
    def headings(self) -> list[str]:
        """One for each column; empty where the file gives none."""
        return self.header.headings

    @property
    def data_rows(self) -> Iterator[Row]:
        return islice(self.rows, self.header_rows, None)

    @cached_property
    def top_rows(self) -> list[Row]:
        """The first rows of data, by which columns are judged."""
        header = self.rows[self.header.start : self.header_rows]
        rows = islice(self.data_rows, _SAMPLE)
        return [row for row in rows if any(map(tidy, row)) and row not in header]

    @property
    def sampled_rows(self) -> int:
        return sum(len(row) <= len(self.headings) for row in self.top_rows)

    @cached_property
    def signature(self) -> str:
        """The same for files that have the same columns."""
        return hashlib.sha256("|".join(map(key_of, self.headings)).encode()).hexdigest()[:16]

    def sample(self, column: int) -> list[Cell]:
        """The filled cells of a column, from the first rows that are no wider than the header."""
        rows = self.top_rows
        cells = (row[column] for row in rows if column < len(row) <= len(self.headings))
        return [cell for cell in cells if tidy(cell)]

    def column_name(self, column: int) -> str:
        return self.headings[column] or tr("Column {letter}", letter=column_letter(column))

    @property
    def column_names(self) -> str:
        names = ", ".join(self.column_name(column)[:40] for column in range(len(self.headings)))
        return names if len(names) < 400 else names[:400] + "…"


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
