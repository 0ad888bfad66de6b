"""Turns rows into records, and tells the bad cells that cost a row from those that do not."""

import re
from collections.abc import Sequence
from typing import Any, cast

from salesdesk.exchange.columns.answers import SUBJECTS
from salesdesk.exchange.columns.layout import ANY_OTHER, WAIT
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.columns.step_names import find_centre
from salesdesk.exchange.headings.fields import DATE_FORMS, FIELDS, Form, Record, StepTime
from salesdesk.exchange.rows.combining import Combiner
from salesdesk.exchange.rows.date_columns import DateReader
from salesdesk.exchange.rows.entries import Reading, Unreadable, row_list
from salesdesk.exchange.rows.number_columns import NumberReader
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values.cells import Cell, Measure, read_text, tidy, words
from salesdesk.exchange.values.dates import is_likely_date, read_clock
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import order_state, says_arrived, yes_or_no
from salesdesk.model.checks import MOST_MONEY, fold
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress

# A bad cell here costs its order, unless that has another date. Any other counts as empty.
_DATES = ("due", "line_due", "original_due")
# These always do. A size is the desk's own measure, so that file was made for it and can be mended.
_NEEDED = ("size", "lead_time")
_SHARES = {"revenue": "margin_share", "quantity_shipped": "share_shipped"}
_SMALL_SUM = 50
# A spreadsheet keeps 15 digits of a number, and may save only six.
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


class RecordReader:
    """`rows` are the table's data rows, all at the header's width."""

    def __init__(self, sample: Sample, rows: Sequence[Row], reading: Reading) -> None:
        self._table, self._scenario = sample.table, sample.scenario
        self._layout, self._rows, self._reading = reading.choices.layout, rows, reading
        self.dates = DateReader(sample, rows, reading)
        self.numbers = NumberReader(sample, rows, reading)
        self._cells: list[dict[str, object]] = [{} for _ in rows]
        self.records = cast(list[Record], self._cells)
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

    def fault(self, index: int, *, is_dated: bool = False) -> str:
        """Why the row cannot be used. Empty if it can."""
        is_log = self._layout.file_type == "production"
        for name, reason in self._bad.get(index, {}).items():
            if is_log or name in _NEEDED or (name in _DATES and not is_dated):
                return reason
        return ""

    def settle_faults(self, row_numbers: Sequence[int]) -> list[str]:
        """Gives the entries their faults, and a note for each column with other bad cells."""
        ignored: dict[str, dict[int, str]] = {}
        bad = {row_numbers[index]: index for index in self._bad}
        for entry in self._reading.entries if bad else ():
            rows = [row for row in entry.rows if row in bad]
            is_dated = bool(rows) and any("due" in record for record in entry.records)
            for row in reversed(rows):
                if fault := self.fault(bad[row], is_dated=is_dated):
                    is_own = row == entry.rows[0]
                    entry.fault = (
                        fault if is_own else tr("in row {row}, {fault}", row=row, fault=fault)
                    )
            for row in () if entry.fault else rows:
                for name, reason in self._bad[bad[row]].items():
                    ignored.setdefault(name, {})[row] = reason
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

    def _put(self, name: str, values: list[Any]) -> None:
        if Unreadable in set(map(type, values)):
            for index, value in enumerate(values):
                if isinstance(value, Unreadable):
                    self._bad.setdefault(index, {})[name] = value.reason
                    values[index] = None
        for record, value in zip(self._cells, values, strict=True):
            if value is not None:
                record[name] = value

    def _values(self, name: str, column: int, form: Form) -> list[Any]:
        if form in DATE_FORMS:
            values = self.dates.column(column, form)
            for index, row in enumerate(self._rows if name == "ready" else ()):
                if isinstance(values[index], Unreadable) and says_arrived(tidy(row[column])):
                    self.records[index]["has_material"], values[index] = True, None
            return values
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
            if not (text and meanings):
                return text
            is_other = SUBJECTS[name] == "status" and not order_state(text)
            return meanings.get(fold(text)) or (is_other and meanings.get(ANY_OTHER)) or text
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
                self._cells[index][_SHARES[name]] = value.real * (1 if percent else scale or 1)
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
