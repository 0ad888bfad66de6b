"""A grid of cells with its header found, whatever file it came from."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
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
_RUNS, _RUN = 4, 75

Row = list[Cell]


@dataclass(frozen=True, eq=False)
class FileTable:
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
    known_header: Header | None = None

    @cached_property
    def header(self) -> Header:
        if header := self.known_header or find_header(self.rows[:HEADER_REACH]):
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
    def some_rows(self) -> list[Row]:
        """Runs of rows from the whole file, by which columns are judged."""
        first, end = self.header_rows, len(self.rows)
        header, step = self.rows[self.header.start : first], max((end - first) // _RUNS, _RUN)
        starts = [*range(first, end - _RUN, step)]
        starts.append(max(end - _RUN, starts[-1] + _RUN) if starts else first)
        rows = (row for start in starts for row in self.rows[start : start + _RUN])
        return [row for row in rows if any(map(tidy, row)) and row not in header]

    @cached_property
    def signature(self) -> str:
        """The same for files that have the same columns."""
        return hashlib.sha256("|".join(map(key_of, self.headings)).encode()).hexdigest()[:16]

    def with_only(self, numbers: Iterable[int]) -> "FileTable":
        """The header, and those of its rows."""
        rows = self.rows[: self.header_rows] + [self.rows[number - 1] for number in numbers]
        return replace(self, rows=rows, hidden_rows=frozenset(), known_header=self.header)

    def sample(self, column: int) -> list[Cell]:
        """The filled cells of a column, from some rows that are no wider than the header."""
        rows = self.some_rows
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
