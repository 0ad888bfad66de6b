"""Which column holds which field: guessed from the headings, remembered, or chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import msgspec

from salesdesk.exchange.columns.fields import FIELDS, FileType, Form, heading_keys, known_keys
from salesdesk.exchange.tables.table import Table, column_letter
from salesdesk.exchange.values.cells import key_of, tidy
from salesdesk.exchange.values.dates import is_date, is_likely_date
from salesdesk.exchange.values.numbers import is_number
from salesdesk.exchange.values.statuses import QUOTE_OUTCOMES
from salesdesk.model.checks import Frozen, fold
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

Columns = dict[str, int]

_BARE_PRICE = {"price", "preis"}
_PLANNED_OR_ACTUAL = {"shippingdate", "completiondate", "versanddatum"}


class Layout(Frozen, frozen=True):
    """How a table is to be read. A desk keeps one for each `Table.signature` it has imported."""

    file_type: FileType = msgspec.field(name="kind")
    columns: Columns
    sheet: str = ""


@dataclass(frozen=True)
class Guesser:
    file_types: Sequence[FileType]
    class_names: Sequence[str]
    remembered: Mapping[str, Layout]

    def layout(self, table: Table) -> Layout:
        known = self.remembered.get(table.signature)
        if known and known.file_type in self.file_types:
            return Layout(known.file_type, dict(known.columns), table.sheet)
        guesses = [
            Layout(file_type, self._columns(table, file_type), table.sheet)
            for file_type in self.file_types
        ]
        return max(guesses, key=lambda layout: _likeness(table, layout))

    def merit(self, table: Table) -> float:
        """Which sheet of a workbook to open first. One that was imported before wins."""
        known = self.remembered.get(table.signature)
        if known and known.file_type in self.file_types:
            return 1000 + (known.sheet == table.sheet)
        layout = self.layout(table)
        return _likeness(table, layout) + len(layout.columns) / 100

    def _columns(self, table: Table, file_type: FileType) -> Columns:
        fields, columns = FIELDS[file_type], Columns()
        keys = [heading_keys(heading) for heading in table.headings]
        for exactness in (0, 1):
            for name, field in fields.items():
                free = [c for c in range(len(keys)) if c not in columns.values()]
                found = (
                    c
                    for key in known_keys(field)
                    for c in free
                    if key in keys[c][exactness] and (key[0] != "@" or _fits(table, c, field.form))
                )
                if name not in columns and (column := next(found, None)) is not None:
                    columns[name] = column
        if {"price", "quantity"} <= columns.keys() and "unit_price" not in columns:
            _price_by_the_piece(table, columns, known_keys(fields["price"]))
        if file_type == "orders" and "due" not in columns and "shipped" in columns:
            _due_from_only_date(table, columns)
        if "class" in fields and "class" not in columns:
            names = {fold(name) for name in self.class_names}
            for column in set(range(len(keys))) - set(columns.values()):
                cells = table.sample(column)
                if 2 * sum(fold(tidy(cell)) in names for cell in cells) > len(cells):
                    columns.setdefault("class", column)
        if file_type == "orders" and not table.header_rows:
            _guess_by_content(table, columns)
        return columns


def find_column(table: Table, name: str) -> int:
    """By its heading, or else by its letter."""
    for column, heading in enumerate(table.headings):
        if heading and key_of(heading) == key_of(name):
            return column
    for column in range(len(table.headings)):
        if column_letter(column) == name.strip().upper():
            return column
    message = tr("{source}: has no column “{name}”; it has {names}.")
    raise InputError(message.format(source=table.source, name=name, names=column_names(table)))


def column_names(table: Table) -> str:
    names = ", ".join(table.column_name(column)[:40] for column in range(len(table.headings)))
    return names if len(names) < 400 else names[:400] + "…"


def missing_from(layout: Layout) -> str:
    """What the layout still needs a column for, in words. Empty if nothing."""
    has = layout.columns.keys()
    if layout.file_type == "orders":
        return "" if has & {"reference", "customer"} else tr("the reference or the customer")
    if layout.file_type == "quotes":
        if "outcome" not in has:
            return tr("whether each quote was won or lost")
        dated = "lead_time" in has or {"date", "due"} <= has
        return (
            "" if dated else tr("the lead time offered, or the quote's date and the promised one")
        )
    if "job" not in has:
        return tr("the job")
    timed = has & {"hours", "minutes", "days"} or {"start", "end"} <= has
    return "" if timed else tr("the hours worked, or the start and the end")


def _likeness(table: Table, layout: Layout) -> float:
    """A file is taken for orders unless it shows a sign of being something else."""
    columns = layout.columns
    if missing_from(layout):
        return len(columns) / 100 + (layout.file_type == "orders") / 10
    if layout.file_type == "orders":
        return 3 if "due" in columns else 1
    if layout.file_type == "production":
        return 4 if "activity" in columns and {"start", "end"} <= columns.keys() else 2
    outcomes = {key_of(cell) for cell in table.sample(columns["outcome"])}
    lost = {key for key in outcomes if QUOTE_OUTCOMES.get(key) == "lost" and "cancel" not in key}
    mere_status = key_of(table.headings[columns["outcome"]]) in ("status", "state")
    return 2 if mere_status and "due" in columns and not lost else 5


def _fits(table: Table, column: int, form: Form) -> bool:
    """Words alone can mislead: “Required” and “Ordered” head quantities as well as dates."""
    test = {"date": is_likely_date, "number": is_number}.get(form)
    cells = table.sample(column)
    return test is None or not cells or 3 * sum(map(test, cells)) >= len(cells)


def _price_by_the_piece(table: Table, columns: Columns, totals: list[str]) -> None:
    """Beside a quantity, a plain “Price” is that of one piece."""
    bare = [heading_keys(heading)[1] for heading in table.headings]
    if bare[columns["price"]] & _BARE_PRICE:
        columns["unit_price"] = columns.pop("price")
        free = [c for c in range(len(bare)) if c not in columns.values()]
        if found := [c for key in totals for c in free if key in bare[c]]:
            columns["price"] = found[0]


def _due_from_only_date(table: Table, columns: Columns) -> None:
    """A “Shipping date” with no other date beside it is the one that was promised."""
    shipped = columns["shipped"]
    others = (table.sample(column) for column in range(len(table.headings)) if column != shipped)
    if heading_keys(table.headings[shipped])[1] & _PLANNED_OR_ACTUAL and not any(
        2 * sum(map(is_date, cells)) > len(cells) for cells in others
    ):
        columns["due"] = columns.pop("shipped")


def _guess_by_content(table: Table, columns: Columns) -> None:
    for column in range(len(table.headings)):
        cells = table.sample(column)
        if not cells or column in columns.values():
            continue
        if 2 * sum(map(is_date, cells)) > len(cells):
            # Of two dates, the order's own usually comes first.
            columns["due"] = column
        elif "reference" not in columns:
            columns["reference"] = column
        elif not any(map(is_number, cells)):
            columns.setdefault("customer", column)
