"""What a table says, once it is read: an entry for each order, quote or stretch of work."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from salesdesk.exchange.columns.layout import Choices
from salesdesk.exchange.columns.questions import Question
from salesdesk.exchange.headings.fields import FileType
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.exchange.values.statuses import OrderState
from salesdesk.support.i18n import tr

# A row's filled cells, by field. Some columns give `margin_share`, `share_shipped`,
# `quantity_cancelled`, `step_times` or `rounded_reference` in place of the field they are read as.
Record = dict[str, Any]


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
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions if question.blocking]


def row_list(rows: Sequence[int], most: int = 8) -> str:
    listed = ", ".join(map(str, rows[:most]))
    return tr("{listed} and others", listed=listed) if len(rows) > most else listed
