"""Turns rows into records, and tells the bad cells that cost a row from those that do not."""

import re
from collections.abc import Sequence
from typing import Any

from salesdesk.exchange.columns.answers import SUBJECTS
from salesdesk.exchange.columns.layout import WAIT
from salesdesk.exchange.columns.step_names import find_centre
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.fields import DATE_FORMS, FIELDS, Form
from salesdesk.exchange.rows.combining import Combiner, StepTime
from salesdesk.exchange.rows.date_columns import DateReader
from salesdesk.exchange.rows.entries import Reading, Record, Unreadable, row_list
from salesdesk.exchange.rows.number_columns import NumberReader
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import Cell, Measure, read_text, tidy, words
from salesdesk.exchange.values.dates import is_likely_date, read_clock
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import yes_or_no
from salesdesk.model.checks import MOST_MONEY, fold
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress

# A bad cell here costs its row. Any other counts as empty.
_NEEDED = (
    *("due", "due_time", "size", "hours", "hours_left", "hours_each", "setup_hours", "lead_time"),
    *("quantity_open", "step_times", "wait", "ready", "transit"),
)
# These are needed unless the row has one of the others.
_STAND_INS = {"quantity": {"size", "hours"}, "line_due": {"due"}, "original_due": {"due"}}
_SHARES = {"revenue": "margin_share", "quantity_shipped": "share_shipped"}
_SMALL_SUM = 50
# A spreadsheet keeps 15 digits of a number, and may save only six.
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


class RecordReader:
    """`rows` are the table's data rows, all at the header's width."""

    def __init__(self, weighing: Weighing, rows: Sequence[Row], reading: Reading) -> None:
        self._table, self._scenario = weighing.table, weighing.scenario
        self._layout, self._rows, self._reading = reading.choices.layout, rows, reading
        self.dates = DateReader(weighing, rows, reading)
        self.numbers = NumberReader(weighing, rows, reading)
        self.records: list[Record] = [{} for _ in rows]
        self._bad: dict[int, dict[str, str]] = {}

    def read(self, progress: Progress) -> None:
        columns = self._layout.columns
        for done, (name, column) in enumerate(columns.items()):
            progress(done / len(columns))
            form = FIELDS[self._layout.file_type][name].form
            if form in ("shipped", "cancelled") and self._holds_quantities(name, column):
                name, form = f"quantity_{name}", "number"
            if name not in ("currency", "unit"):
                self._put(name, self._values(name, column, form))
        for column, step in self._layout.step_columns.items():
            self._read_step_column(column, step)
        combiner = Combiner(self._layout, self._scenario)
        combiner.combine(self.records, has_calendar_days=self.numbers.has_calendar_days)

    def fault(self, index: int) -> str:
        """Why the row cannot be used. Empty if it can."""
        bad = self._bad.get(index)
        return next((bad[name] for name in bad if self._needed(name, index)), "") if bad else ""

    def notes(self, row_numbers: Sequence[int], left_out: set[int]) -> list[str]:
        """One for each column with bad cells that were taken for empty."""
        ignored: dict[str, dict[int, str]] = {}
        for index, bad in sorted(self._bad.items()):
            if row_numbers[index] not in left_out and not self.fault(index):
                for name, reason in bad.items():
                    ignored.setdefault(name, {})[row_numbers[index]] = reason
        return [
            trn(
                "{reason}, so that cell of row {rows} counts as empty.",
                "{reason}. {n} cells of that column count as empty, in rows {rows}.",
                len(cells),
                reason=next(iter(cells.values())),
                rows=row_list(list(cells)),
            )
            for cells in ignored.values()
        ]

    def _needed(self, name: str, index: int) -> bool:
        if name in _STAND_INS:
            return _STAND_INS[name].isdisjoint(self.records[index])
        return name in _NEEDED or self._layout.file_type == "production"

    def _put(self, name: str, values: list[Any]) -> None:
        if Unreadable in set(map(type, values)):
            for index, value in enumerate(values):
                if isinstance(value, Unreadable):
                    self._bad.setdefault(index, {})[name] = value.reason
                    values[index] = None
        for record, value in zip(self.records, values, strict=True):
            if value is not None:
                record[name] = value

    def _values(self, name: str, column: int, form: Form) -> list[Any]:
        if form in DATE_FORMS:
            return self.dates.column(column, form)
        if form in ("text", "clock", "yes_no"):
            cells = [row[column] for row in self._rows]
            known = {cell: self._plain(name, column, form, cell) for cell in dict.fromkeys(cells)}
            if name == "reference" and any(map(_is_rounded, known)):
                self._set_rounded_aside(column)
                known |= {cell: None for cell in known if _is_rounded(cell)}
            return [known[cell] for cell in cells]
        values = self.numbers.column(column, form, name if name in ("minutes", "days") else "")
        if form == "money" or name in _SHARES:
            self._sift(name, column, values)
        elif form == "number":
            values = [value.real if isinstance(value, Measure) else value for value in values]
        return values

    def _plain(self, name: str, column: int, form: Form, cell: Cell) -> object:
        text = read_text(cell)
        if form == "text" or not text:
            if text and name == "steps":
                return str(cell).strip().removeprefix("'")
            meanings = self._layout.meanings.get(SUBJECTS.get(name, ""))
            return meanings.get(fold(text), text) if text and meanings else text
        value = read_clock(cell) if form == "clock" else yes_or_no(cell)
        if value is not None:
            return value
        if form == "yes_no" and (figure := first_reading(cell)) is not None:
            return figure != 0
        reason = tr("{column}: “{text}” is not a time of day")
        if form == "yes_no":
            reason = tr("{column}: “{text}” is neither yes nor no")
        return Unreadable(reason.format(column=self._table.column_name(column), text=text[:60]))

    def _set_rounded_aside(self, column: int) -> None:
        rounded = [index for index, row in enumerate(self._rows) if _is_rounded(row[column])]
        for index in rounded:
            self.records[index]["rounded_reference"] = tidy(self._rows[index][column])
        note = tr(
            "{column}: a spreadsheet has rounded long numbers such as “{text}”, so they do not "
            "tell orders apart. Each such row was read by itself. Export that column as text."
        )
        text = tidy(self._rows[rounded[0]][column])
        self._reading.notes.append(note.format(column=self._table.column_name(column), text=text))

    def _read_step_column(self, column: int, step: str) -> None:
        is_wait = self._scenario.work_centres and not find_centre(self._scenario, step)
        name = self._table.column_name(column) if step == WAIT else step
        for index, value in enumerate(self.numbers.column(column, "days" if is_wait else "hours")):
            if isinstance(value, Unreadable):
                self._bad.setdefault(index, {})["step_times"] = value.reason
            elif isinstance(value, float) and value:
                times = self.records[index].setdefault("step_times", [])
                times.append(StepTime(column, name, bool(is_wait), value))

    def _sift(self, name: str, column: int, values: list[Any]) -> None:
        """Take percentages and impossible amounts out of a column's values."""
        heading = self._table.column_name(column)
        scale = _share_scale(heading, values) if name in _SHARES else None
        if name == "revenue" and not scale and self._are_shares(values):
            scale = 1.0
        least = 0 if name in ("late_cost", "surcharge") else -MOST_MONEY
        for index, value in enumerate(values):
            if not isinstance(value, float):
                continue
            percent = isinstance(value, Measure)
            if name in _SHARES and (percent or scale):
                self.records[index][_SHARES[name]] = value.real * (1 if percent else scale or 1)
                values[index] = None
            elif percent or not least <= value <= MOST_MONEY:
                reason = tr("{column}: “{text}” is not a possible amount")
                text = tidy(self._rows[index][column])[:60]
                values[index] = Unreadable(reason.format(column=heading, text=text))

    def _are_shares(self, values: list[Any]) -> bool:
        """A percentage loses its format when it is saved as text, and 0.35 is then no margin."""
        usual = max(each.revenue for each in self._scenario.classes)
        return usual > _SMALL_SUM and 0 < _largest(values) < 1

    def _holds_quantities(self, name: str, column: int) -> bool:
        """“Delivered” may head dates, yes and no, or numbers of pieces."""
        cells = [cell for cell in dict.fromkeys(row[column] for row in self._rows) if tidy(cell)]
        figures = {cell: value for cell in cells if (value := first_reading(cell)) is not None}
        if 2 * len(figures) <= len(cells) or not any(figures.values()):
            return False
        ordered = self._layout.columns.get("quantity")
        percent = any(isinstance(cell, Measure) or "%" in tidy(cell) for cell in figures)
        if set(figures.values()) <= {0, 1} and not percent:
            if name == "cancelled" or ordered is None:
                return False
            note = tr("{column}: “1” was read as one piece. If it means yes, write yes.")
            self._reading.notes.append(note.format(column=self._table.column_name(column)))
            return True
        if not all(is_likely_date(cell) for cell, value in figures.items() if value):
            return True
        # A spreadsheet's day numbers look like large quantities.
        return ordered is not None and all(
            figures.get(row[column], 0) <= (first_reading(row[ordered]) or 0) for row in self._rows
        )


def _is_rounded(cell: Cell) -> bool:
    return bool(_ROUNDED.fullmatch(cell.strip())) if isinstance(cell, str) else cell >= 1e15


def _largest(values: list[Any]) -> float:
    return max((abs(each) for each in values if type(each) is float), default=0.0)


def _share_scale(heading: str, values: list[Any]) -> float | None:
    """What turns a column's plain numbers into shares. None if they are amounts."""
    said = words(heading)
    in_percent = any(sign in said for sign in ("%", "percent", "pct"))
    if not in_percent and "margin" not in said:
        return None
    # A workbook holds a cell that shows 35% as 0.35.
    if 0 < _largest(values) <= 1:
        return 1.0
    return 0.01 if in_percent else None
