"""What a table says, once it is read: an entry for each order, quote or stretch of work."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from salesdesk.exchange.columns.layout import Choices, RowMeaning
from salesdesk.exchange.columns.questions import Question
from salesdesk.exchange.headings.fields import FileType, Record
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.exchange.values.statuses import OrderState
from salesdesk.support.i18n import tr


@dataclass(frozen=True)
class Unreadable:
    reason: str


class Skip(NamedTuple):
    row: int
    reason: str


class LineState(NamedTuple):
    state: OrderState
    left: float
    """The share that is still to be made."""


@dataclass(slots=True)
class Entry:
    """The first record is the entry's own; any others are further lines of it."""

    rows: list[int]
    records: list[Record]
    fault: str = ""
    state: OrderState = "open"
    lines: Sequence[LineState] = ()
    """For an order, one for each record."""
    repeats: dict[int, int] | None = None
    """For each ticket's row, the row that it repeats."""

    @property
    def further_rows(self) -> list[int]:
        return sorted([*self.rows[1:], *self.repeats]) if self.repeats else self.rows[1:]


@dataclass
class Reading:
    """Every row below the header that is not empty is in an entry or is skipped."""

    source: str
    signature: str
    choices: Choices
    columns: dict[str, str]
    """By field, the name of its column."""
    unused_columns: list[str]
    is_own_export: bool
    row_is: RowMeaning = "order"
    rows_read: int = 0
    entries: list[Entry] = field(default_factory=list)
    skipped: list[Skip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    unplaced_texts: set[str] = field(default_factory=set)
    """The cells of rows that could not be given to any entry, and so may name any order."""
    numbers_are_customers: bool = False
    """The references are purchase order numbers, which two customers may share."""
    date_order: DateOrder | None = None
    """As the file has shown it, or was read with. So is `decimal`."""
    decimal: DecimalMark | None = None

    @property
    def file_type(self) -> FileType:
        return self.choices.layout.file_type

    @property
    def by_operation(self) -> bool:
        numbered = self.columns.keys() & {"centre", "step_number", "outside"}
        return self.row_is == "operation" or (self.row_is == "ticket" and bool(numbered))


def row_list(rows: Sequence[int], most: int = 8) -> str:
    listed = ", ".join(map(str, rows[:most]))
    return tr("{listed} and others", listed=listed) if len(rows) > most else listed
