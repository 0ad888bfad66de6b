"""Some rows of a table, column by column, and the kinds of cell that each column holds."""

import re
import weakref
from collections.abc import Callable, Iterable
from datetime import date
from functools import cached_property
from statistics import median

from salesdesk.exchange.columns.step_names import step_named, wait_names
from salesdesk.exchange.headings.fields import FileType
from salesdesk.exchange.headings.meanings import HINTS, OTHER, has_word, meanings
from salesdesk.exchange.headings.units import names_week_of_year, unit_of
from salesdesk.exchange.tables.table import FileTable, Row
from salesdesk.exchange.values import dates
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.numbers import first_reading, is_number, read_amount
from salesdesk.exchange.values.statuses import order_state, quote_outcome, says_arrived, yes_or_no
from salesdesk.exchange.values.units import currency, time_unit
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario

_JUDGED = 60
_CENTS = re.compile(r"\d[.,]\d\d$")
_DIMENSION = re.compile(
    r"(?:m|dn|a|ø|⌀|#) ?\d.*|.*\d ?(?:[x×/] ?\d.*|mm|cm|in|inch|\"|kg)|x*[sml]|small|medium|large",
    re.IGNORECASE,
)


class Sample:
    def __init__(
        self,
        table: FileTable,
        file_type: FileType,
        scenario: Scenario,
        today: date,
        rows: Iterable[Row] | None = None,
    ) -> None:
        self.table, self.file_type, self.scenario, self.today = table, file_type, scenario, today
        width = len(table.headings)
        self.rows = [
            row for row in (table.some_rows if rows is None else rows) if len(row) <= width
        ]
        self.columns = [Column(self, at) for at in range(width)]
        sizes = (size for each in scenario.classes for size, _ in each.sizes)
        self.largest_size = 10 * max(*sizes, 2)
        """That is at all likely. So is `longest_hours`."""
        self.longest_hours = self.largest_size / scenario.size_of(1.0)


class Column:
    def __init__(self, sample: Sample, at: int) -> None:
        # A cycle would keep a large table in memory while the collector is off.
        self.sample: Sample = weakref.proxy(sample)
        self.at = at
        self.heading = heading = sample.table.headings[at]
        self.unit, self.names_week = unit_of(heading), names_week_of_year(heading)
        self.meanings, others = meanings(heading, sample.file_type), meanings(heading, OTHER)
        self.is_other = any(not each.ignores_aside for each in others.values())
        self.names = {*self.meanings, *others, *meanings(heading, HINTS)}
        """All that its heading is listed for."""
        self.cells = [row[at] if at < len(row) else "" for row in sample.rows]
        self._shares: dict[str, float] = {}

    @property
    def others(self) -> list["Column"]:
        return [each for each in self.sample.columns if each is not self]

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if tidy(cell)]

    @cached_property
    def distinct(self) -> list[Cell]:
        return list(dict.fromkeys(self.filled))

    @cached_property
    def numbers(self) -> list[float | None]:
        return list(map({cell: first_reading(cell) for cell in self.distinct}.get, self.cells))

    @cached_property
    def median(self) -> float:
        return median([each for each in self.numbers if each is not None] or [0.0])

    @cached_property
    def days(self) -> list[date | None]:
        place = -1 if "mdy" in dates.order_evidence(self.distinct) else 0
        found = {cell: days[place] for cell in self.distinct if (days := _days_of(cell))}
        return list(map(found.get, self.cells))

    @property
    def last_day(self) -> date:
        return max(filter(None, self.days if self.share("date") > 0.5 else ()), default=date.min)

    def is_of(self, kinds: str, cell: Cell) -> bool:
        return any(KINDS[kind](self, cell) for kind in kinds.split("|"))

    def share(self, kinds: str) -> float:
        """Of the filled cells."""
        if kinds not in self._shares:
            cells = self.filled[:: len(self.filled) // _JUDGED + 1]
            passed = {cell: self.is_of(kinds, cell) for cell in set(cells)}
            self._shares[kinds] = sum(map(passed.__getitem__, cells)) / max(len(cells), 1)
        return self._shares[kinds]

    def has(self, kinds: str) -> bool:
        return any(self.is_of(kinds, cell) for cell in self.distinct)

    def is_all(self, kinds: str) -> bool:
        return all(self.is_of(kinds, cell) for cell in self.distinct)


def _days_of(cell: Cell) -> list[date]:
    """Those that a cell could mean, with the day first and with the month."""
    found = (dates.read_date(cell, order) for order in ("dmy", "mdy"))
    return [dates.day_of(when) for when in found if when]


def _is_money(column: Column, cell: Cell) -> object:
    amount, cents = read_amount(cell), isinstance(cell, str) and _CENTS.search(cell)
    return amount.readings and (cents or (amount.unit and not tidy(cell)[0].isalpha()))


def _is_percent(column: Column, cell: Cell) -> bool:
    return read_amount(cell).unit == "%" or ("%" in column.heading and is_number(cell))


def _number(test: Callable[[float], bool]) -> Callable[[Column, Cell], bool]:
    return lambda _, cell: (value := first_reading(cell)) is not None and test(value)


def _text(test: Callable[[str, Scenario], object]) -> Callable[[Column, Cell], object]:
    return lambda column, cell: test(tidy(cell), column.sample.scenario)


KINDS: dict[str, Callable[[Column, Cell], object]] = {
    "date": lambda c, cell: (
        dates.is_date(cell) or dates.read_week(cell, c.sample.today, bare=c.names_week)
    ),
    "day_number": lambda _, cell: dates.is_likely_date(cell),
    "ahead": lambda c, cell: min(_days_of(cell), default=date.min) > c.sample.today,
    "past": lambda c, cell: (
        dates.is_likely_date(cell) and min(_days_of(cell), default=date.max) <= c.sample.today
    ),
    "clock": lambda _, cell: dates.read_clock(cell) is not None,
    "number": _number(lambda value: True),
    "zero": _number(lambda value: value == 0),
    "above_zero": _number(lambda value: value > 0),
    "whole": _number(float.is_integer),
    "fraction": _number(lambda value: not value.is_integer()),
    "tens": _number(lambda value: value % 5 == 0 < value),
    "small": _number(lambda value: value < 1000),
    "money": _is_money,
    "percent": _is_percent,
    "full": lambda _, cell: first_reading(cell) == (1 if read_amount(cell).unit == "%" else 100),
    "work_time": lambda _, cell: read_amount(cell).unit in ("hours", "minutes"),
    "flag": lambda _, cell: yes_or_no(cell) is not None,
    "yes": lambda _, cell: yes_or_no(cell),
    "no": lambda _, cell: yes_or_no(cell) is False,
    "word": lambda c, cell: (
        re.search(r"[^\W\d]{2}", tidy(cell)) and not c.is_of("date|number", cell)
    ),
    "code": _text(lambda text, _: re.search(r"\d", text)),
    "placeholder": _text(lambda text, _: is_placeholder(text)),
    "region": _text(lambda text, _: re.fullmatch("[A-Z]{2}", text)),
    "dimension": _text(lambda text, _: _DIMENSION.fullmatch(text)),
    "currency": _text(lambda text, _: len(text) == 3 and text.isupper() and currency(text)),
    "time_unit": _text(lambda text, _: time_unit(text)),
    "arrived": _text(lambda text, _: says_arrived(text)),
    "status": _text(lambda text, _: order_state(text)),
    "shipped": _text(lambda text, _: order_state(text) == "shipped"),
    "cancelled": _text(lambda text, _: order_state(text) == "cancelled"),
    "order": _text(lambda text, _: has_word(text, "ORDER") or order_state(text) == "open"),
    "no_order": _text(lambda text, _: has_word(text, "NOT_AN_ORDER")),
    "outcome": _text(lambda text, _: quote_outcome(text)),
    "won_or_lost": _text(
        lambda text, _: yes_or_no(text) is None and quote_outcome(text) in ("won", "lost")
    ),
    "class": _text(lambda text, shop: shop.find_class(text)),
    "product": _text(lambda text, shop: shop.find_product(text)),
    "route": _text(lambda text, shop: any(fold(each.name) == fold(text) for each in shop.routes)),
    "step": _text(step_named),
    "wait": _text(
        lambda text, shop: (
            step_named(text, shop) in wait_names(shop) and not has_word(text, "MATERIAL")
        )
    ),
}


def is_placeholder(reference: str) -> bool:
    """What stands for the sales order of a job that has none."""
    return fold(reference).strip("0") in ("", "stock", "none", "internal", "lager")
