"""Reads columns of dates, under one order of day, month and year for the whole file."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time

from salesdesk.exchange.columns.questions import Answer, Question
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.headings.fields import DATE_FORMS, FIELDS, Form
from salesdesk.exchange.headings.units import names_week_of_year
from salesdesk.exchange.rows.entries import Reading, Unreadable
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import Cell, tidy
from salesdesk.exchange.values.dates import (
    DateOrder,
    When,
    order_evidence,
    read_date,
    read_day_and_month,
    read_week,
)
from salesdesk.exchange.values.statuses import order_state, yes_or_no
from salesdesk.model.checks import FIRST_YEAR, LAST_YEAR
from salesdesk.support.i18n import tr

ORDER_LABELS: dict[DateOrder, str] = {
    "dmy": tr("Day first"),
    "mdy": tr("Month first"),
    "ymd": tr("Year first"),
}
_NO_DATE = ("0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "0")
_ALL_SHORT = re.compile(r"\d\d[-/.]\d\d?[-/.]\d\d?(?!\d)")
_NEAR_YEARS = 2


class DateReader:
    """`rows` are the table's data rows, all at the header's width."""

    def __init__(self, sample: Sample, rows: Sequence[Row], reading: Reading) -> None:
        self._sample, self._table = sample, sample.table
        self._rows, self._reading, self._time = rows, reading, sample.scenario.time
        self.order = reading.choices.date_order or self._find_order()
        """None where no date needs one."""

    def column(self, column: int, form: Form) -> list[object]:
        """A value for each row: None where the cell is empty, or else `Unreadable`."""
        cells = [row[column] for row in self._rows]
        values: dict[Cell, object] = {}
        # A history may span years, so only the dates of orders can do without one.
        today, coming = self._sample.today, self._reading.file_type == "orders"
        by_week = names_week_of_year(self._table.headings[column])
        note = ""
        for cell in dict.fromkeys(cells):
            found = read_date(cell, self.order)
            if not found and (sunday := read_week(cell, today, bare=by_week)):
                found = self._time.end_of(sunday).day if _in_reach(sunday) else sunday
                said = tr("a week stands for its last working day, so “{text}” is {day}.")
                note = note or said.format(text=tidy(cell), day=found)
            elif not found and coming and (found := read_day_and_month(cell, today)):
                said = tr("a date without a year is near today, so “{text}” is {day}.")
                note = note or said.format(text=tidy(cell), day=found)
            values[cell] = found if _in_reach(found) else self._other(cell, found, column, form)
        if note:
            self._reading.notes.append(f"{self._table.column_name(column)}: {note}")
        if self._reading.file_type != "production" and not self._reading.is_own_export:
            values |= self._whole_days(values)
        return [values[cell] for cell in cells]

    def _whole_days(self, values: dict[Cell, object]) -> dict[Cell, date]:
        """Systems that keep only moments write a day as its midnight, in UTC or in the shop."""
        zoned = {c: v for c, v in values.items() if isinstance(v, datetime) and v.tzinfo}
        local = {cell: self._time.local(moment) for cell, moment in zoned.items()}
        if all(moment.time() == time() for moment in local.values()):
            zoned = local
        return {cell: moment.date() for cell, moment in zoned.items() if moment.time() == time()}

    def _other(self, cell: Cell, found: When | None, column: int, form: Form) -> object:
        """A column of what was shipped or cancelled may say yes in place of a date."""
        text = tidy(cell)
        if not text or text in _NO_DATE:
            return None
        if form != "date" and (yes := yes_or_no(text)) is not None:
            return yes or None
        if form != "date" and (state := order_state(text)):
            return state == form or None
        message = tr("{column}: “{text}” is not a date")
        if found:
            message = tr("{column}: the year of “{text}” is too far off")
        return Unreadable(message.format(column=self._table.column_name(column), text=text[:60]))

    def _find_order(self) -> DateOrder | None:
        layout = self._reading.choices.layout
        fields = FIELDS[layout.file_type]
        columns = [at for name, at in layout.columns.items() if fields[name].form in DATE_FORMS]
        cells = self._distinct(columns)
        if example := self._could_be_year_first(cells):
            text = tr("“{text}” could have the year first or last.", text=example)
            return self._settled(text, (example,), ("ymd", "dmy", "mdy"))
        found = order_evidence(cells)
        if found.keys() == {"either"}:
            # Columns that are not imported still show how the file writes its dates.
            dated = [each.at for each in self._sample.columns if each.share("date") >= 0.5]
            found = order_evidence(self._distinct(dated)) | found
        if "dmy" in found and "mdy" in found:
            text = tr("“{dmy}” has the day first, but “{mdy}” has the month first.")
            return self._ask(text.format(**found), (found["dmy"], found["mdy"]), ("dmy", "mdy"))
        if "dmy" in found or "mdy" in found:
            return "dmy" if "dmy" in found else "mdy"
        if not found:
            return None
        text = tr("“{either}” could have the day or the month first.").format(**found)
        return self._settled(text, (found["either"],), ("dmy", "mdy"))

    def _could_be_year_first(self, cells: list[Cell]) -> str | None:
        """“27/01/14” is a day in 2014 too. So this asks which reading is near the present."""
        short = [cell for cell in cells if isinstance(cell, str) and _ALL_SHORT.match(cell.strip())]

        def near(order: DateOrder) -> int:
            found = (read_date(cell, order) for cell in short[:500])
            this_year = self._sample.today.year
            return sum(bool(when and abs(when.year - this_year) <= _NEAR_YEARS) for when in found)

        remembered = self._reading.choices.layout.date_order == "ymd"
        likelier = short and near("ymd") + remembered > max(near("dmy"), near("mdy"))
        return short[0].strip() if likelier and 2 * near("ymd") > len(short[:500]) else None

    def _settled(
        self, text: str, examples: tuple[str, ...], orders: tuple[DateOrder, ...]
    ) -> DateOrder:
        earlier = self._reading.choices.layout.date_order
        if earlier is None or earlier not in orders:
            return self._ask(text, examples, orders)
        note = tr("“{text}” was read as before: {order}.")
        self._reading.notes.append(
            note.format(text=examples[0], order=ORDER_LABELS[earlier].lower())
        )
        return earlier

    def _ask(
        self, text: str, examples: tuple[str, ...], orders: tuple[DateOrder, ...]
    ) -> DateOrder:
        """Meanwhile the preview shows the first."""
        answers = tuple(Answer("date-order", order, ORDER_LABELS[order]) for order in orders)
        self._reading.questions.append(Question("date_order", text, answers, examples))
        return orders[0]

    def _distinct(self, columns: list[int]) -> list[Cell]:
        """Without those that begin with their year, which show nothing."""
        cells = (row[column] for column in columns for row in self._rows)
        texts = (cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit())
        return list(dict.fromkeys(texts))


def _in_reach(when: When | None) -> bool:
    return when is not None and FIRST_YEAR < when.year < LAST_YEAR
