"""The signs that resources/import/evidence.toml speaks of: a column's own, and beside others."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from operator import not_
from statistics import median

from salesdesk.exchange.columns.layout import Columns
from salesdesk.exchange.columns.sample import Column, Sample
from salesdesk.exchange.columns.step_names import find_centre, step_named
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, says_what_is_shipped
from salesdesk.exchange.headings.meanings import has_word, is_own_export
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import yes_or_no
from salesdesk.exchange.values.units import could_be_same, currency

Sign = Callable[[Column], object]

_MOST_STATUSES = 20
# With fewer, entries fall on the overdue orders by chance too often.
_SEVERAL = 3
_OF_LINES = {"product", "quantity", "line", "centre", "step_number", "step"}
_OF_WORK = {"size", "hours", "hours_left", "hours_each", "steps"}
_LONGEST_SHIPPING_DAYS, _LONGEST_DELAY_DAYS, _SHORTEST_TERMS_DAYS = 20, 90, 14
# A size this many times what the shop knows is no estimate that differs, but something else.
_DOUBTFUL, _CONTRADICTS = 1.99, 4


def _beside(name: str, test: Sign = bool) -> Sign:
    return lambda column: any(name in each.names and test(each) for each in column.others)


def _is_own_currency(column: Column) -> bool | None:
    named, own = column.unit.currency, currency(column.sample.scenario.currency)
    return could_be_same(named, own) if named and own else None


OWN_SIGNS: dict[str, Sign] = {
    "orders": lambda c: c.sample.file_type == "orders",
    "routed": lambda c: c.sample.scenario.work_centres,
    "no_headings": lambda c: not c.sample.table.header_rows,
    "own_export": lambda c: is_own_export(c.sample.table.headings),
    "has_rows": lambda c: c.cells,
    "has_lines": lambda c: any(_OF_LINES & each.names for each in c.sample.columns),
    "first": lambda c: c.at == 0,
    "known": lambda c: c.names,
    "other": lambda c: c.is_other,
    "unnamed": lambda c: not c.names and not has_word(c.heading, "NAMED"),
    "names_week": lambda c: c.names_week,
    "bare_days": lambda c: not c.unit.rest and c.unit.time in ("days", "calendar days", "weeks"),
    "timed": lambda c: c.unit.time in ("hours", "minutes") or c.share("work_time") > 0.5,
    "own_currency": _is_own_currency,
    "foreign_currency": lambda c: _is_own_currency(c) is False,
    "empty": lambda c: not c.filled,
    "gaps": lambda c: len(c.filled) < len(c.cells),
    "few": lambda c: len(c.distinct) <= _MOST_STATUSES,
    "several": lambda c: len(c.filled) >= _SEVERAL,
    "constant": lambda c: len(c.filled) > 1 == len(c.distinct),
    "repeats": lambda c: len(c.distinct) < 0.75 * len(c.filled),
    "oversize": lambda c: c.median > c.sample.largest_size,
    "too_long": lambda c: c.median > 60 * c.sample.longest_hours,
    "only_date": lambda c: not any(each.share("date") > 0.5 for each in c.others),
    "latest_date": lambda c: all(each.last_day <= c.last_day for each in c.others),
    "other_numbers": _beside("reference", lambda c: len(c.distinct) > 1 and c.share("code") == 1),
    "other_due": _beside("due"),
    "beside_address": _beside("address"),
    "beside_payment": _beside("payment"),
    "beside_estimate": _beside("hours", lambda c: c.filled and has_word(c.heading, "PLANNED")),
    "beside_planned_shipping": _beside(
        "due", lambda c: has_word(c.heading, "SHIP") and c.share("ahead") >= 0.5
    ),
}


@dataclass
class NeighbourSigns:
    """The signs that depend on the columns that are read. None where they cannot be judged."""

    _sample: Sample
    _read: Columns
    _steps: Sequence[int] = ()
    _quote_dates: bool = False

    def other(self, field: str, column: Column) -> Column | None:
        at = self._read.get(field, column.at)
        return None if at == column.at else self._sample.columns[at]

    def quoting_dates(self, column: Column) -> bool:
        return self._quote_dates

    def completion_known(self, column: Column) -> bool:
        return says_what_is_shipped(self._read)

    def says_done(self, column: Column) -> bool:
        hinted = "shipped" in column.names and not self.completion_known(column)
        return hinted or has_word(column.heading, "SHIPPED", "DONE")

    def lacks_hours(self, column: Column) -> bool:
        product = self.other("product", column)
        by_product = product and product.share("product") > 0.5
        return _OF_WORK.isdisjoint(self._read) and not self._steps and not by_product

    def among_steps(self, column: Column) -> bool:
        return min(self._steps, default=0) < column.at < max(self._steps, default=0)

    def beside_duration(self, column: Column) -> bool:
        fields = FIELDS[self._sample.file_type]
        timed = [at for name, at in self._read.items() if fields[name].form in DURATION_FORMS]
        return column.at - 1 in timed or column.at + 1 in timed

    def after_status_codes(self, column: Column) -> bool:
        codes = self.other("status", column)
        return bool(
            codes and codes.at == column.at - 1 and codes.filled and not codes.has("status")
        )

    def varies_in_order(self, column: Column) -> bool:
        return any(len(set(filter(tidy, cells))) > 1 for cells in self._by_order(column))

    def same_in_order(self, column: Column) -> bool:
        return any(self._by_order(column)) and not self.varies_in_order(column)

    def mixes_customers(self, column: Column) -> bool:
        customers = self.other("customer", column)
        return bool(customers and len(customers.distinct) > 2)

    def marks_first_steps(self, column: Column) -> bool:
        """Steps are done in their order, so marks that stop part of the way suggest progress."""
        if "centre" not in self._read or not (column.is_all("flag") or column.is_all("past")):
            return False
        marks = [
            [bool(tidy(c)) and yes_or_no(c) is not False for c in cells]
            for cells in self._by_order(column)
        ]
        in_turn = all(each == sorted(each, key=not_) for each in marks)
        return in_turn and any(len(set(each)) == 2 for each in marks)

    def only_on_waits(self, column: Column) -> bool:
        """It has figures only in the rows of outside work."""
        scenario, rows = self._sample.scenario, [i for i, n in enumerate(column.numbers) if n]
        if outside := self.other("outside", column):
            return bool(rows) and all(tidy(outside.cells[row]) for row in rows)
        centres, hours = self.other("centre", column), self.other("hours", column)
        if centres is None or not 0 < len(rows) < len(column.cells):
            return False
        names = {tidy(centres.cells[row]) for row in rows}
        waits = (step_named(name, scenario) for name in names)
        idle = hours is not None and not any(hours.numbers[row] for row in rows)
        return idle or all(name and not find_centre(scenario, name) for name in waits)

    def marks_overdue(self, column: Column, marked: Callable[[Cell], object]) -> bool:
        if (due := self.other("due", column)) is None:
            return False
        marks = {cell: bool(marked(cell)) for cell in column.distinct}
        counts = Counter(
            (marks.get(cell, False), day < self._sample.today)
            for cell, day in zip(column.cells, due.days, strict=True)
            if day
        )
        most_marked = counts[True, True] > 0 and counts[True, True] >= 3 * counts[True, False]
        return most_marked and counts[False, True] < counts[False, False]

    def overdue_word(self, column: Column) -> bool:
        """A status in a language that is not known, under a heading that is not either."""
        counts = Counter(column.filled)
        usual = (cell for cell, n in counts.items() if n > 1 and first_reading(cell) is None)
        is_few = 1 < len(counts) <= min(4, len(column.cells) / 2) and column.share("date") < 0.5
        return is_few and any(self.marks_overdue(column, each.__eq__) for each in usual)

    def above_quantity(self, column: Column) -> bool | None:
        pairs = self._pairs(column, "quantity")
        return any(own > ordered for own, ordered in pairs) if pairs else None

    def reaches_quantity(self, column: Column) -> bool:
        return any(0 < own == ordered for own, ordered in self._pairs(column, "quantity"))

    def gives_amount(self, column: Column) -> bool:
        """Times the unit price, it is another column."""
        if (price := self.other("unit_price", column)) is None:
            return False
        amounts = [(n or 0) * (p or 0) for n, p in zip(column.numbers, price.numbers, strict=True)]
        return any(amounts) and any(
            all(abs((n or 0) - a) < 0.011 for n, a in zip(each.numbers, amounts, strict=True))
            for each in column.others
            if each is not price
        )

    def beside_work(self, column: Column) -> bool:
        return self._times_the_work(column) > 0

    def above_work(self, column: Column) -> bool:
        return self._times_the_work(column) >= _DOUBTFUL

    def far_above_work(self, column: Column) -> bool:
        large = column.median > self._sample.largest_size / 10
        return large and self._times_the_work(column) > _CONTRADICTS

    def copies_due(self, column: Column) -> bool:
        return set(self._days_after(column, "due").values()) == {0}

    def dates_more_orders(self, column: Column) -> bool:
        due = self.other("due", column) if "original_due" not in self._read else None
        return bool(due and len(column.filled) > len(due.filled))

    def due_varies(self, column: Column) -> bool:
        return self.varies_in_order(self.other("due", column) or column)

    def before_due(self, column: Column) -> bool:
        return self._days_before_due(column) > 0

    def fortnight_before_due(self, column: Column) -> bool:
        return self._days_before_due(column) >= _SHORTEST_TERMS_DAYS

    def weeks_before_due(self, column: Column) -> bool:
        return self._days_before_due(column) > _LONGEST_SHIPPING_DAYS

    def postpones_some(self, column: Column) -> bool:
        """Only some of the orders have another date, and each is somewhat after their due date."""
        due, gaps = self.other("due", column), self._days_after(column, "due").values()
        is_some = due is not None and 0 < len(gaps) < len(due.filled)
        return is_some and min(gaps) > 0 and median(gaps) < _LONGEST_DELAY_DAYS

    def follows_terms(self, column: Column) -> bool:
        """Each date is the order's plus the days in terms such as “Net 30”."""
        terms = [each for each in column.others if "payment" in each.names]
        spans = self._days_after(column, "booked").items() if terms else ()
        return bool(spans) and any(
            all(n > 0 and str(n) in re.findall(r"\d{1,3}", tidy(each.cells[i])) for i, n in spans)
            for each in terms
        )

    @cached_property
    def _orders(self) -> list[list[int]]:
        """The rows of each order that has several. A row without a reference goes with the last."""
        rows: dict[Cell, list[int]] = {}
        reference: Cell = ""
        if (at := self._read.get("reference")) is not None:
            for row, cell in enumerate(self._sample.columns[at].cells):
                rows.setdefault(reference := tidy(cell) or reference, []).append(row)
        return [each for each in rows.values() if len(each) > 1]

    def _by_order(self, column: Column) -> Iterator[list[Cell]]:
        return ([column.cells[row] for row in rows] for rows in self._orders)

    def _pairs(self, column: Column, field: str) -> list[tuple[float, float]]:
        other = self.other(field, column)
        pairs = zip(column.numbers, other.numbers, strict=True) if other else ()
        return [(own or 0, theirs or 0) for own, theirs in pairs]

    def _days_after(self, column: Column, field: str) -> dict[int, int]:
        other, none = self.other(field, column), list[date | None]()
        pairs = enumerate(zip(column.days, other.days if other else none, strict=False))
        return {row: (own - theirs).days for row, (own, theirs) in pairs if own and theirs}

    def _days_before_due(self, column: Column) -> float:
        return -median(self._days_after(column, "due").values() or [0])

    def _times_the_work(self, column: Column) -> float:
        """The middle size, as a multiple of what the row's hours or product imply. 0 without."""
        scenario, pairs = self._sample.scenario, self._pairs(column, "hours")
        if not pairs and (names := self.other("product", column)):
            for row, (size, count) in enumerate(self._pairs(column, "quantity")):
                if count and (product := scenario.find_product(tidy(names.cells[row]))):
                    hours = sum(s.setup_hours + count * s.hours_each for s in product.steps)
                    pairs.append((size, hours + product.setup_hours + count * product.hours_each))
        return median([size / scenario.size_of(h) for size, h in pairs if size and h > 0] or [0])
