"""Reads columns of numbers: under one decimal mark, and in the shop's units and currency."""

from collections.abc import Sequence
from functools import cached_property

from salesdesk.exchange.columns.questions import Answer, Question
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, Form
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.rows.currencies import Currencies
from salesdesk.exchange.rows.entries import Reading, Unreadable
from salesdesk.exchange.tables.table import Row
from salesdesk.exchange.values import numbers
from salesdesk.exchange.values.cells import Cell, Measure, tidy
from salesdesk.exchange.values.numbers import CLOCK, DecimalMark, Readings
from salesdesk.exchange.values.units import TIME_UNIT_LABELS, currency_named, hours_in, time_unit
from salesdesk.support.i18n import tr

MARK_LABELS: dict[DecimalMark, str] = {"point": "1,234.5", "comma": "1.234,5"}

# A number as the cell has it, and the cell's own unit.
_Figure = tuple[float, str]


class NumberReader:
    """A value's unit is its cell's, or else its column's, or else that in the column beside it."""

    def __init__(self, sample: Sample, rows: Sequence[Row], reading: Reading) -> None:
        self._sample, self._table = sample, sample.table
        self._rows, self._reading, self._time = rows, reading, sample.scenario.time
        self._layout = layout = reading.choices.layout
        self.mark: DecimalMark | None = None
        """The decimal mark that the file has shown, or has been read with."""
        self.has_calendar_days = False
        fields = FIELDS[layout.file_type]
        money = [at for name, at in layout.columns.items() if fields[name].form == "money"]
        self._figures = {column: self._read_figures(column) for column in money}
        self.currencies = Currencies(
            reading, sample.scenario, [name for at in money for name in self._currencies_in(at)]
        )

    def column(self, column: int, form: Form, usual_unit: str = "") -> list[object]:
        """A value for each row: None where the cell is empty, or else `Unreadable`.

        A percentage stays a `Measure`. So do calendar days, which depend on the row's date.
        """
        figures = self._figures.pop(column, None) or self._read_figures(column)
        name, heading = self._table.column_name(column), unit_of(self._table.headings[column])
        stated = self._unit_of(column, form)
        beside = None if stated else self._beside(form)

        def read(cell: Cell, other: Cell) -> object:
            if (figure := figures[cell]) is None:
                text = tidy(cell)[:60]
                reason = tr("{column}: “{text}” is not a number", column=name, text=text)
                return Unreadable(reason) if text else None
            value, unit = figure
            if form in DURATION_FORMS:
                around = stated or (time_unit(tidy(other)) or tidy(other) if other else "")
                return self._duration(figure, around or usual_unit or form, form, name, cell)
            if unit == "%" or stated == "%":
                return Measure(value if unit else value / 100, "%")
            if unit == CLOCK or unit in TIME_UNIT_LABELS:
                return Unreadable(tr("{column}: “{text}” is a time", column=name, text=tidy(cell)))
            if form != "money":
                return value
            named = self._currency(cell, unit, stated, other)
            return self.currencies.converted(value * heading.scale, named)

        if beside is None:
            # Nearly all cells are bare numbers that need no converting.
            bare = not stated and heading.scale == 1 and not usual_unit
            values = {
                cell: figure[0] if bare and figure and not figure[1] else read(cell, "")
                for cell, figure in figures.items()
            }
            return [values[row[column]] for row in self._rows]
        pairs = [(row[column], row[beside]) for row in self._rows]
        by_pair = {pair: read(*pair) for pair in dict.fromkeys(pairs)}
        return [by_pair[pair] for pair in pairs]

    def _unit_of(self, column: int, form: Form) -> str:
        heading = unit_of(self._table.headings[column])
        named = heading.currency if form == "money" else None
        named = heading.time if form in DURATION_FORMS else named
        return self._layout.units.get(column) or named or ""

    def _beside(self, form: Form) -> int | None:
        field = "currency" if form == "money" else "unit" if form in DURATION_FORMS else ""
        return self._layout.columns.get(field)

    def _duration(self, figure: _Figure, around: str, form: Form, name: str, cell: Cell) -> object:
        value, unit = figure
        if unit == CLOCK:
            unit = "minutes" if around == "minutes" else "hours"
        # “10 days” under “Calendar days” are calendar days.
        unit = around if not unit or (unit, around) == ("days", "calendar days") else unit
        # Among days, “2m” could be months.
        if unit not in TIME_UNIT_LABELS or (form == "days" and tidy(cell).endswith(("m", "M"))):
            reason = tr("{column}: the unit of “{text}” is not known")
            text = tidy(cell) if figure[1] else f"{tidy(cell)} {unit}"
            return Unreadable(reason.format(column=name, text=text[:60]))
        if unit == form:
            return value
        if (form, unit) == ("days", "calendar days"):
            self.has_calendar_days = True
            return Measure(value, unit)
        return round(value * hours_in(unit, self._time) / hours_in(form, self._time), 8)

    def _currency(self, cell: Cell, unit: str, stated: str, other: Cell) -> str:
        """A format or a sign such as “$” is often the same for rows of any currency."""
        around = stated or currency_named(tidy(other))
        is_code = unit.isupper() and not isinstance(cell, Measure)
        return unit if is_code or not around else around

    def _currencies_in(self, column: int) -> list[str]:
        figures, stated = self._figures[column], self._unit_of(column, "money")
        beside = None if stated else self._beside("money")
        if not (stated or beside is not None or any(f and f[1] for f in figures.values())):
            return []
        pairs = ((row[column], "" if beside is None else row[beside]) for row in self._rows)
        found = ((cell, figure[1], other) for cell, other in pairs if (figure := figures[cell]))
        named = (self._currency(cell, unit, stated, other) for cell, unit, other in found)
        return [name for name in named if name and name != "%"]

    def _read_figures(self, column: int) -> dict[Cell, _Figure | None]:
        cells = dict.fromkeys([row[column] for row in self._rows])
        # A column of prices is nearly all of this kind, and each is different.
        figures: dict[Cell, _Figure | None] = {
            cell: (value, "") for cell, value in numbers.plainly_with_point(cells)
        }
        unclear: dict[Cell, numbers.Amount] = {}
        shown: set[DecimalMark] = {"point"} if figures else set()
        for cell in [cell for cell in cells if cell not in figures]:
            ways, unit = amount = numbers.read_amount(cell, self._time.hours_a_day)
            figures[cell] = (next(iter(ways.values())), unit) if ways else None
            if len(ways) == 1:
                shown.update(ways)
            elif numbers.is_ambiguous(ways):
                unclear[cell] = amount
        mark = self._reading.choices.decimal or (shown.pop() if len(shown) == 1 else None)
        self.mark = self.mark or mark
        for cell, (ways, unit) in unclear.items():
            mark = mark or self._mark_of_file or self._usual_mark(column, tidy(cell), ways)
            figures[cell] = ways[mark], unit
        return figures

    @cached_property
    def _mark_of_file(self) -> DecimalMark | None:
        """Columns that are not imported still show how the file writes its numbers."""
        numeric = [each.at for each in self._sample.columns if each.share("number") >= 0.5]
        cells = dict.fromkeys(row[column] for column in numeric for row in self._rows)
        return numbers.mark_shown_by(map(numbers.readings, cells))

    def _usual_mark(self, column: int, text: str, ways: Readings) -> DecimalMark:
        """Spreadsheets separate with semicolons exactly where the comma is the decimal mark."""
        delimiter, name = self._table.delimiter, self._table.column_name(column)
        mark = self._layout.decimal
        if not mark and (delimiter == "," or (delimiter == ";" and "," in text)):
            mark = "point" if delimiter == "," else "comma"
        if mark and ("," in text or delimiter != ","):
            note = tr("{column}: “{text}” was read as {value:g}.")
            self._reading.notes.append(note.format(column=name, text=text, value=ways[mark]))
        if not mark and not any(each.about == "decimal" for each in self._reading.questions):
            asked = tr("“{text}” under {column} could be {point:g} or {comma:g}.")
            answers = tuple(Answer("decimal", each, f"{value:g}") for each, value in ways.items())
            asked = asked.format(text=text, column=name, **ways)
            self._reading.questions.append(Question("decimal", asked, answers, (text,)))
        return mark or "point"
