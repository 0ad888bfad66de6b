"""Whether a column that is not read would close some of the orders that were read as open."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial
from operator import eq, not_
from typing import NamedTuple

from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.columns.profile import days_of
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    address,
    examples_of,
    ignore,
    read_as,
)
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.meanings import HINTS, has_word, meanings
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.dates import is_date
from salesdesk.exchange.values.numbers import first_reading, read_amount
from salesdesk.exchange.values.statuses import order_state, yes_or_no
from salesdesk.support.i18n import tr

MOST_STATUSES = 20
# With fewer, entries under an unknown heading fall on the overdue orders by chance too often.
_FEWEST_MARKS = 3
_CLOSED = ("shipped", "cancelled")
_LABELS = {
    "shipped": tr("Yes, a date or 100% means done"),
    "cancelled": tr("Yes, or a date, means cancelled"),
    "open": tr("No, or 0, means done"),
    "quantity_shipped": tr("It is the quantity shipped"),
    "quantity_open": tr("It is the quantity still open"),
    "shipping_note": tr("Any entry means shipped"),
    "cancel_reason": tr("Any entry means cancelled"),
}


class OpenOrders(NamedTuple):
    overdue: list[bool]
    quantities: list[float]
    told: bool
    """Another column says already which orders are done."""


class DoneColumn:
    """`cells` has one for each of the orders. Each test gives the fields that it could be."""

    def __init__(
        self, weighing: Weighing, layout: Layout, column: int, cells: list[Cell], orders: OpenOrders
    ) -> None:
        self._table, self._today, self._read = weighing.table, weighing.today, layout.columns
        self._column, self._cells, self._orders = column, cells, orders
        self._heading = heading = weighing.table.headings[column]
        self._filled = {cell for cell in cells if tidy(cell)}
        self._has_gaps = not all(map(tidy, cells))
        # Some shops invoice before they ship.
        self._invoice = has_word(heading, "INVOICE")
        hints = {*meanings(heading, HINTS), None if self._invoice else order_state(heading)}
        hints -= {"shipped", "shipping_note"} if orders.told else set()
        hints |= {"shipped"} if has_word(heading, "SHIPPED", "DONE") else set()
        self._hints = {each for each in hints if each not in layout.columns}

    def question(self, by_step: Iterable[list[Cell]]) -> Question | None:
        """`by_step` has all of each order's cells, if the file has a row for each operation."""
        table, column = self._table, self._column
        if not (fields := self._fields() or self._first_steps(by_step)):
            return self._about_documents()
        answers = [
            read_as(table, column, field, _LABELS.get(field, tr("It is a status")))
            for field in fields
        ]
        text = tr("“{column}” ({examples}) looks as if it says that work is done. Does it?")
        if fields[0] in ("cancelled", "cancel_reason"):
            text = tr("“{column}” ({examples}) looks as if it marks cancelled orders. Does it?")
        return self._ask("done", text, answers)

    def _ask(self, about: str, text: str, answers: list[Answer]) -> Question:
        table, column = self._table, self._column
        closed_first = sorted(self._cells, key=lambda cell: order_state(tidy(cell)) not in _CLOSED)
        examples = examples_of(closed_first if len(self._filled) > 3 else self._cells)
        text = text.format(column=table.column_name(column), examples=", ".join(examples))
        return Question(about, text, (*answers, ignore(table, column)), examples)

    def _fields(self) -> list[str]:
        if not self._filled:
            return []
        if marks := self._named_marks():
            return marks
        if has_word(self._heading, "UNRELATED"):
            return self._remarks()
        if statuses := self._statuses():
            return statuses
        if all(yes_or_no(cell) is not None for cell in self._filled):
            return self._flags()
        if all(min(days_of(cell), default=date.max) <= self._today for cell in self._filled):
            return self._past_dates()
        return self._figures() or self._marks() or self._unknown_statuses()

    def _first_steps(self, by_step: Iterable[list[Cell]]) -> list[str]:
        """Steps are done in their order, so marks that stop part of the way suggest progress."""
        if self._orders.told or has_word(self._heading, "UNRELATED", "START"):
            return []
        stops = False
        for cells in by_step:
            marks = [self._says_yes(cell) for cell in cells]
            if None in marks or marks != sorted(marks, key=not_):
                return []
            stops |= len(set(marks)) == 2
        return ["shipped"] if stops else []

    def _says_yes(self, cell: Cell) -> bool | None:
        if isinstance(cell, str) and is_date(cell):
            return min(days_of(cell)) <= self._today or None
        return yes_or_no(cell) if tidy(cell) else False

    def _follows_due_dates(self, marked: Callable[[Cell], object]) -> bool:
        """Whether the marked orders are those whose dates have passed."""
        overdue: dict[bool, list[bool]] = {True: [], False: []}
        marks = {cell: bool(marked(cell)) for cell in set(self._cells)}
        for is_overdue, cell in zip(self._orders.overdue, self._cells, strict=True):
            overdue[marks[cell]].append(is_overdue)
        shares = {mark: sum(found) / len(found) for mark, found in overdue.items() if found}
        return not self._orders.told and shares.get(True, 0) >= 0.75 and shares.get(False, 1) < 0.5

    @property
    def _status_field(self) -> str:
        return "shipping_status" if "status" in self._read else "status"

    def _statuses(self) -> list[str]:
        if self._invoice or len(self._filled) > MOST_STATUSES:
            return []
        states = [order_state(tidy(cell)) for cell in self._filled]
        closes = not set(states).isdisjoint(_CLOSED)
        named = has_word(self._heading, "STATUS")
        return (
            [self._status_field]
            if closes and (named or 2 * states.count(None) <= len(states))
            else []
        )

    def _remarks(self) -> list[str]:
        """A remark that says nothing but that the order has gone."""
        if not has_word(self._heading, "REMARK"):
            return []
        states = {order_state(tidy(cell)) for cell in self._filled}
        return [state for state in _CLOSED if state in states and state not in self._read]

    def _flags(self) -> list[str]:
        says = set(map(yes_or_no, self._filled))
        if "cancelled" in self._hints and True in says:
            return ["cancelled"]
        if self._follows_due_dates(yes_or_no) or ("shipped" in self._hints and True in says):
            return ["shipped", "open"]
        named = "open" in meanings(self._heading, "orders") and not self._orders.told
        if (named and False in says) or self._follows_due_dates(lambda c: yes_or_no(c) is False):
            return ["open", "shipped"]
        return []

    def _past_dates(self) -> list[str]:
        if "cancelled" in self._hints:
            return ["cancelled"]
        finish = self._has_gaps and has_word(self._heading, "END", "FINISH", "DELIVERY", "SHIP")
        named = finish or "shipped" in self._hints
        return ["shipped"] if named or self._follows_due_dates(tidy) else []

    def _figures(self) -> list[str]:
        if None in map(first_reading, self._filled):
            return []
        shares = all(read_amount(cell).unit == "%" for cell in self._filled)
        if shares or "%" in self._heading:
            whole = {cell for cell in self._filled if first_reading(cell) == (1 if shares else 100)}
            named = whole and "shipped" in self._hints
            return ["shipped"] if named or self._follows_due_dates(whole.__contains__) else []
        used_up = self._follows_due_dates(lambda cell: first_reading(cell) == 0)
        if used_up and has_word(self._heading, "OPEN") and has_word(self._heading, "AMOUNT"):
            return ["open"]
        return self._quantities(used_up=used_up) if "quantity" in self._read else []

    def _quantities(self, *, used_up: bool) -> list[str]:
        if self._invoice:
            return ["quantity_shipped"] if self._follows_due_dates(first_reading) else []
        if used_up:
            return ["quantity_open"]
        if self._orders.told:
            return []
        figures = (first_reading(cell) or 0 for cell in self._cells)
        pairs = list(zip(figures, self._orders.quantities, strict=True))
        if has_word(self._heading, "BACKORDER"):
            return ["quantity_open"] if any(0 < left < ordered for left, ordered in pairs) else []
        within = any(part for part, _ in pairs) and all(part <= ordered for part, ordered in pairs)
        whole = any(0 < part == ordered for part, ordered in pairs)
        gone = "shipped" in self._hints or (whole and self._follows_due_dates(first_reading))
        return ["quantity_shipped"] if within and gone else []

    @property
    def _has_some_numbers(self) -> bool:
        """Only some orders have one, as with tracking numbers."""
        return self._has_gaps and all(any(map(str.isdigit, tidy(cell))) for cell in self._filled)

    def _named_marks(self) -> list[str]:
        if "cancel_reason" in self._hints and self._has_gaps:
            return ["cancel_reason"]
        return (
            ["shipping_note"] if "shipping_note" in self._hints and self._has_some_numbers else []
        )

    def _marks(self) -> list[str]:
        many = len(self._filled) >= _FEWEST_MARKS and self._has_some_numbers
        return ["shipping_note"] if many and self._follows_due_dates(tidy) else []

    def _unknown_statuses(self) -> list[str]:
        """In a language that is not known, under a heading that is not either."""
        filled, cells = self._filled, self._cells
        if not 1 < len(filled) <= 4 or len(cells) < 2 * len(filled):
            return []
        usual = [each for each in filled if isinstance(each, str) and cells.count(each) > 1]
        return (
            ["status"] if any(self._follows_due_dates(partial(eq, each)) for each in usual) else []
        )

    def _about_documents(self) -> Question | None:
        """Orders may share a file with quotations and credit notes."""
        names = {tidy(cell) for cell in self._filled}
        if len(names) > MOST_STATUSES or has_word(self._heading, "UNRELATED"):
            return None
        others = {name for name in names if has_word(name, "NOT_AN_ORDER")}
        orders = [n for n in names - others if has_word(n, "ORDER") or order_state(n) == "open"]
        if not others or not orders or any(map(str.isdigit, "".join(names))):
            return None
        table, column = self._table, self._column
        answers = [read_as(table, column, self._status_field, tr("It is a status"))]
        if len(kept := list(names - others)) == 1:
            label = tr("Keep only “{value}”", value=kept[0])
            answers.insert(0, Answer("only", f"{address(table, column)}={kept[0]}", label))
        text = tr("“{column}” ({examples}) suggests that some rows are not orders. Which count?")
        return self._ask("only", text, answers)
