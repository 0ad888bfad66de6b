"""What a column's first values look like, and how well that suits each field."""

import re
from collections.abc import Callable
from datetime import date
from functools import cached_property
from statistics import median

from salesdesk.exchange.headings.fields import Form
from salesdesk.exchange.headings.meanings import Meaning, has_word
from salesdesk.exchange.headings.units import names_week_of_year
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.dates import (
    is_date,
    is_likely_date,
    read_clock,
    read_date,
    read_week,
)
from salesdesk.exchange.values.numbers import first_reading, is_number, read_amount
from salesdesk.exchange.values.statuses import order_state, yes_or_no
from salesdesk.exchange.values.units import currency, time_unit

# A listed heading still counts when its values do not suit it: each bad cell is then reported.
_MISFIT = 0.4
# Below this weight, a heading is too vague to count against its values.
_VAGUE = 61
_NEED_VALUES = ("step_number", "ready", "wait", "start_time", "end_time", "due_time")
_CENTS = re.compile(r"\d[.,]\d\d$")
_REGION = re.compile(r"[A-Z]{2}")


class Profile:
    def __init__(self, table: Table, column: int, today: date) -> None:
        self._table, self._today, self._heading = table, today, table.headings[column]
        self._weeks = names_week_of_year(self._heading)
        self.cells = table.sample(column)

    def share(self, test: Callable[[Cell], object]) -> float:
        """Of the filled cells. 0 if there are none."""
        passed = {cell: bool(test(cell)) for cell in self.cells[:60]}
        return sum(passed[cell] for cell in self.cells[:60]) / max(len(self.cells[:60]), 1)

    @cached_property
    def dates(self) -> float:
        return self.share(
            lambda cell: is_date(cell) or read_week(cell, self._today, bare=self._weeks)
        )

    @cached_property
    def numbers(self) -> list[float]:
        return [value for cell in self.cells if (value := first_reading(cell)) is not None]

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.cells)

    @property
    def median(self) -> float:
        return median(self.numbers) if self.numbers else 0.0

    @cached_property
    def distinct(self) -> float:
        return len(set(self.cells)) / len(self.cells) if self.cells else 1.0

    @cached_property
    def ahead(self) -> float:
        """The share of dates to come, whichever of day and month is first."""
        return self.share(lambda cell: min(days_of(cell), default=date.min) > self._today)

    @property
    def looks_like_finishes(self) -> bool:
        """Past dates, in only some of the rows."""
        return len(self.cells) < self._table.sampled_rows and not self.ahead

    def fit(self, meaning: Meaning, form: Form, *, has_lines: bool, has_address: bool) -> float:
        """From 0, which rules the column out, to 1."""
        field, vague = meaning.field, meaning.weight < _VAGUE
        if not self.cells:
            # An empty column loses to a filled one that is nearly as well named.
            return 0.0 if field in ("unit", "open") or meaning.weight < 35 else 0.7
        if field == "reference":
            return self._as_reference(meaning, has_lines)
        if field == "customer":
            return 0.5 if meaning.weight < 40 and self._is_codes else 1.0
        if field in ("status", "shipping_status"):
            known = self.share(lambda cell: order_state(tidy(cell)))
            regions = has_address or self.share(lambda cell: _REGION.fullmatch(tidy(cell))) == 1
            return 0.0 if vague and regions and not known else 0.6 + 0.4 * known
        if field == "lead_time" and self._weeks and has_word(self._heading, "DELIVERY"):
            return 0.0
        if field == "product":
            # Some systems call the number of a line its “Item”.
            return 0.35 if self.is_numeric and max(self.numbers) < 1000 else 1.0
        if field == "centre":
            return 0.6 if self.is_numeric else 1.0
        if field == "unit":
            return float(self.share(lambda cell: time_unit(tidy(cell))) >= 0.5)
        if field == "currency":
            return float(self.share(is_number) < 0.5)
        if field == "open":
            # Under “Open”, a 1 could be a piece.
            counts = self.is_numeric and has_word(self._heading, "OPEN")
            return float(self.share(lambda cell: yes_or_no(cell) is not None) == 1 and not counts)
        if field == "shipped" and meaning.weight < 35:
            return float(self.dates > 0.5 and self.looks_like_finishes)
        if self._has_form(form):
            return 1.0
        return _MISFIT if meaning.literal and field not in _NEED_VALUES else 0.0

    @property
    def holds_currencies(self) -> bool:
        return self.share(lambda c: len(t := tidy(c)) == 3 and t.isupper() and currency(t)) == 1

    @cached_property
    def _is_codes(self) -> bool:
        return self.share(lambda cell: any(map(str.isdigit, tidy(cell)))) > 0.5

    def _as_reference(self, meaning: Meaning, has_lines: bool) -> float:
        """A reference is distinct, and is neither money nor a date."""
        if self.share(is_date) > 0.5 or self.share(_is_money) > 0.5:
            return _MISFIT if meaning.literal else 0.0
        if meaning.weight < 45 and not self._is_codes:
            return 0.5
        constant = len(self.cells) > 2 and len(set(self.cells)) == 1 and not self._is_codes
        return _MISFIT if constant else 1.0 if has_lines else 0.5 + 0.5 * self.distinct

    def _has_form(self, form: Form) -> bool:
        if form == "clock":
            return self.share(lambda cell: read_clock(cell) is not None) >= 0.5
        if form == "date":
            return self.dates >= 1 / 3 or self.share(is_likely_date) >= 1 / 3
        if form in ("number", "money", "days", "hours"):
            return 3 * len(self.numbers) >= len(self.cells)
        return True


def days_of(cell: Cell) -> list[date]:
    """The days that a cell could mean."""
    found = (read_date(cell, order) for order in ("dmy", "mdy"))
    return [date(when.year, when.month, when.day) for when in found if when]


def _is_money(cell: Cell) -> bool:
    amount = read_amount(cell)
    cents = isinstance(cell, str) and _CENTS.search(cell)
    return bool(amount.readings and (cents or (amount.unit and not tidy(cell)[0].isalpha())))
