"""Questions that the headings and the first rows raise: rival columns, and odd ones."""

from collections.abc import Iterator
from datetime import datetime
from statistics import median
from typing import get_args

from salesdesk.exchange.columns.due_dates import could_be_due, follows_payment_terms
from salesdesk.exchange.columns.layout import Choices
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    address,
    examples_of,
    ignore,
    read_as,
    shown,
    which_column,
)
from salesdesk.exchange.columns.sizes import judge_sizes, largest_likely_size
from salesdesk.exchange.columns.unused import UnusedColumns
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS
from salesdesk.exchange.headings.meanings import meanings
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import read_date
from salesdesk.exchange.values.numbers import read_amount
from salesdesk.exchange.values.units import TIME_UNIT_LABELS, TimeUnit
from salesdesk.support.i18n import tr

# Columns whose scores differ by no more than this are rivals.
_CLOSE = 5.5
_CHANGE_DATES_OR_LOAD = ("due", "hours", "size", "quantity", "lead_time", "outcome")
# One row of a log that is longer than this is hardly in hours.
_LONGEST_LIKELY_HOURS, _LONGEST_BREAK_HOURS = 24, 4


class Doubts:
    def __init__(self, weighing: Weighing, choices: Choices) -> None:
        self._weighing, self._table = weighing, weighing.table
        self._choices, self._layout = choices, choices.layout
        self._fields = FIELDS[self._layout.file_type]
        spoken_for = self._layout.used | set(self._layout.settled)
        self._unused = [at for at in range(len(self._table.headings)) if at not in spoken_for]

    def questions(self) -> list[Question]:
        found = [*self._rivals(), *self._size(), *self._units()]
        if self._layout.file_type == "orders":
            if not any(each.about == "due" for each in found):
                found += self._payment_date()
            found += self._bare_days()
            found += UnusedColumns(self._weighing, self._choices, self._unused).questions()
        return found

    def about_missing(self, field: str) -> Question:
        label, numeric = self._fields[field].label, self._fields[field].form in DURATION_FORMS
        filled = [at for at in self._unused if self._weighing.profile(at).cells]
        likely = [at for at in filled if not numeric or self._weighing.profile(at).is_numeric]
        more = self._promised_dates(filled) if field == "lead_time" else []
        text = tr("Which column is “{field}”?", field=label)
        return which_column(self._table, field, text, likely[:12], *more)

    def _promised_dates(self, unused: list[int]) -> list[Answer]:
        """A quote's lead time also follows from its date and the promised one."""
        table, read = self._table, self._layout.columns
        if "date" not in read:
            return []
        return [
            read_as(table, at, "due", tr("The promised date is {column}", column=shown(table, at)))
            for at in (*unused, read.get("delivered"))
            if at is not None and self._weighing.profile(at).dates > 0.5
        ]

    def _rivals(self) -> Iterator[Question]:
        table = self._table
        for field in _CHANGE_DATES_OR_LOAD:
            chosen = self._layout.columns.get(field)
            if chosen is None or chosen in self._layout.settled:
                continue
            scores = {each.column: each.score for each in self._weighing.for_field(field)}
            rivals = [
                column
                for column, score in scores.items()
                if column in self._unused and score >= scores.get(chosen, 100) - _CLOSE
                if self._contradicts(column, chosen, field)
            ]
            if field == "due":
                # A “Ship date” that lies ahead is a plan, though it is read as what has gone.
                shipped = [at for name, at in self._layout.columns.items() if name == "shipped"]
                others = (at for at in self._unused + shipped if at not in rivals)
                rivals += [at for at in others if could_be_due(self._weighing, at, chosen)]
            if rivals:
                text = tr("More than one column could be “{field}”: {columns}. Which is it?")
                columns = [chosen, *rivals]
                listed = ", ".join(shown(table, column) for column in columns)
                text = text.format(field=self._fields[field].label, columns=listed)
                yield which_column(self._table, field, text, columns)

    def _payment_date(self) -> Iterator[Question]:
        table, columns = self._table, self._layout.columns
        due, booked = columns.get("due"), columns.get("booked")
        if due is None or booked is None or due in self._layout.settled:
            return
        if follows_payment_terms(self._weighing, due, booked):
            text = tr("{column} follows from the payment terms. Is it the date of delivery too?")
            yes = read_as(table, due, "due", tr("Yes, deliver by then"))
            no = ignore(table, due)._replace(label=tr("No, it is the payment's"))
            examples = examples_of(table.sample(due))
            yield Question("due", text.format(column=shown(table, due)), (yes, no), examples)

    def _bare_days(self) -> Iterator[Question]:
        """A column that says only “Days” is as likely to be the order's age as its work."""
        table, column = self._table, self._layout.columns.get("hours")
        if column is None or column in self._layout.settled or not table.sample(column):
            return
        unit = unit_of(table.headings[column])
        if not unit.rest and unit.time not in (None, "seconds", "minutes", "hours"):
            text = tr("Is {column} the work that each order needs?", column=shown(table, column))
            answers = read_as(table, column, "hours", tr("Yes, it is work")), ignore(table, column)
            yield Question("hours", text, answers, examples_of(table.sample(column)))

    def _contradicts(self, rival: int, chosen: int, field: str) -> bool:
        if field == "due" and self._weighing.profile(rival).looks_like_finishes:
            return False
        rows = (row for row in self._table.data_rows if len(row) > max(rival, chosen))
        return any(row[rival] != row[chosen] and tidy(row[rival]) for row in rows)

    def _size(self) -> Iterator[Question]:
        table, column = self._table, self._layout.columns.get("size")
        if column is None or column in self._layout.settled:
            return
        if judge_sizes(self._weighing, self._layout.columns) != "job":
            text = tr("{column} does not fit the size of these jobs. What does it hold?")
            answers = [ignore(table, column)._replace(label=tr("The part's size: ignore it"))]
            answers += [
                read_as(table, column, field, self._fields[field].label)
                for field in ("size", "hours", "quantity")
                if field in self._fields and self._layout.columns.get(field, column) == column
            ]
            examples = examples_of(table.sample(column))
            yield Question(
                "size", text.format(column=shown(table, column)), tuple(answers), examples
            )

    def _units(self) -> Iterator[Question]:
        """A duration is not taken at face value where its heading or its size speaks against it."""
        table, layout = self._table, self._layout
        for field, column in layout.columns.items():
            heading = table.headings[column]
            if self._fields[field].form not in DURATION_FORMS or "unit" in layout.columns:
                continue
            profile = self._weighing.profile(column)
            if column in layout.units or unit_of(heading).time or not profile.is_numeric:
                continue
            meaning = meanings(heading, layout.file_type).get(field)
            odd = field == "hours" and profile.median > self._longest_likely_hours()
            odd |= field == "break" and max(profile.numbers) > _LONGEST_BREAK_HOURS
            bare = profile.share(lambda cell: read_amount(cell).is_duration) < 0.5
            if bare and (odd or (meaning and meaning.ignores_aside)):
                name = address(table, column)
                answers = tuple(
                    Answer("unit", f"{name}={unit}", TIME_UNIT_LABELS[unit])
                    for unit in get_args(TimeUnit)
                )
                text = tr("In what unit is {column}?", column=shown(table, column))
                yield Question("unit", text, answers, examples_of(profile.cells))

    def _longest_likely_hours(self) -> float:
        """For the median row. In a log, several machines at once may exceed its start to end."""
        scenario = self._weighing.scenario
        if self._layout.file_type == "orders":
            return largest_likely_size(scenario) / scenario.size_of(1.0)
        edges = [self._layout.columns.get(name) for name in ("start", "end")]
        spans = []
        for row in self._table.top_rows:
            start, end = (
                read_date(row[at], None) if at is not None and at < len(row) else None
                for at in edges
            )
            if isinstance(start, datetime) and isinstance(end, datetime):
                spans.append(
                    abs(end.replace(tzinfo=None) - start.replace(tzinfo=None)).total_seconds()
                    / 3600
                )
        return 10 * median(spans) if spans else _LONGEST_LIKELY_HOURS
