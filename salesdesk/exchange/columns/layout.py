"""How a table is to be read: its columns, and all that the user has said about them."""

from typing import Literal

import msgspec
from msgspec.structs import replace

from salesdesk.exchange.headings.fields import FileType
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.model.checks import Frozen
from salesdesk.support.i18n import tr

Columns = dict[str, int]
RowChoice = Literal["include", "skip"]
# A ticket, for material or time, repeats the operation or the line that it belongs to.
RowMeaning = Literal["order", "line", "delivery", "operation", "ticket"]

# What a value in a column of work centres may mean, besides a centre.
WAIT, NO_STEP = "wait", "none"
# Stands for an empty cell among the values of the rows to keep.
BLANK = "(blank)"
# Stands for every status that is neither known nor named.
ANY_OTHER = "*"


class Layout(Frozen, frozen=True):
    """A desk keeps one for each `Table.signature` that it has imported."""

    file_type: FileType = msgspec.field(name="kind")
    columns: Columns
    sheet: str = ""
    settled: tuple[int, ...] = ()
    """The columns that the user has chosen or ruled out, and is not asked about again."""
    units: dict[int, str] = msgspec.field(default_factory=dict)
    """By column: a unit of time, a currency or "%"."""
    meanings: dict[str, dict[str, str]] = msgspec.field(default_factory=dict)
    """By subject, such as "status", what each folded value stands for."""
    only: dict[int, tuple[str, ...]] = msgspec.field(default_factory=dict)
    """By column, the values of the rows that are kept."""
    step_columns: dict[int, str] = msgspec.field(default_factory=dict)
    """The columns that hold one step's time each, with its work centre or wait."""
    rates: dict[str, float] = msgspec.field(default_factory=dict)
    """What one of another currency is worth in the shop's."""
    hidden_rows: RowChoice | None = None
    old_orders: RowChoice | None = None
    date_order: DateOrder | None = None
    """An earlier answer, for a file that does not show it. So is `decimal`."""
    decimal: DecimalMark | None = None
    encoding: str = ""
    row_is: RowMeaning | None = None
    """As the user has said. Otherwise each file shows it anew."""
    absent: tuple[str, ...] = ()
    """The fields of which the user has said that no column holds them."""
    is_new: bool = False
    """No file of this layout has been imported."""

    @property
    def used(self) -> set[int]:
        return {*self.columns.values(), *self.step_columns, *self.only}


class Choices(Frozen, frozen=True):
    """The layout, and what holds for one import alone."""

    layout: Layout
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    default_class: str | None = None
    quote_dates: bool = False
    """Give a date to the orders that have none."""
    working_hours: bool = False
    """Between a start and an end, count only the shop's working hours."""

    def with_formats(self, date_order: DateOrder | None, decimal: DecimalMark | None) -> "Choices":
        """Those that a whole file has shown, for a part of it or a later one that may not."""
        layout = replace(self.layout, date_order=date_order, decimal=decimal)
        return replace(self, layout=layout)

    def to_remember(self) -> Layout:
        layout = self.layout
        return replace(
            layout,
            date_order=self.date_order or layout.date_order,
            decimal=self.decimal or layout.decimal,
            is_new=False,
        )


def missing_from(layout: Layout) -> tuple[str, str] | None:
    """A field that the layout still needs, and in words what would do."""
    has = layout.columns.keys()
    if layout.file_type == "orders":
        named = has & {"reference", "customer"}
        return None if named else ("reference", tr("the reference or the customer"))
    if layout.file_type == "quotes":
        if "outcome" not in has:
            return "outcome", tr("whether each quote was won or lost")
        if "lead_time" in has or {"date", "due"} <= has:
            return None
        return "lead_time", tr("the lead time offered, or the quote's date and the promised one")
    if "job" not in has:
        return "job", tr("the job")
    spanned = has & {"start", "start_time"} and has & {"end", "end_time"}
    if spanned or has & {"hours", "minutes", "days"}:
        return None
    return "hours", tr("the hours worked, or the start and the end")
