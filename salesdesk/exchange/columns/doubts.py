"""Questions that the headings and the first rows raise: rival columns, and odd or unused ones."""

from collections.abc import Iterator
from datetime import datetime
from statistics import median
from typing import get_args

from salesdesk.exchange.columns.answers import possible_meanings
from salesdesk.exchange.columns.layout import NO_STEP, Choices
from salesdesk.exchange.columns.questions import (
    Answer,
    Question,
    address,
    examples_of,
    ignore,
    read_as,
    shown,
)
from salesdesk.exchange.columns.sizes import judge_sizes
from salesdesk.exchange.columns.weighing import SHIP_DATE, Weighing
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS
from salesdesk.exchange.headings.meanings import has_word, meanings
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.dates import DateOrder, order_evidence, read_date
from salesdesk.exchange.values.numbers import read_amount
from salesdesk.exchange.values.units import TIME_UNIT_LABELS, TimeUnit
from salesdesk.support.i18n import tr

# Columns whose scores differ by no more than this are rivals.
_CLOSE = 5.5
_CHANGE_DATES_OR_LOAD = ("due", "hours", "size", "quantity", "lead_time", "outcome")
# One row of a log that is longer than this is hardly in hours.
_LONGEST_LIKELY_HOURS = 24
_LONGEST_SHIPPING_DAYS = 20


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
            found += [*self._unused_dates(), *self._unused_hours()]
        return found

    def about_missing(self, field: str) -> Question:
        label, numeric = self._fields[field].label, self._fields[field].form in DURATION_FORMS
        filled = [at for at in self._unused if self._weighing.profile(at).cells]
        likely = [at for at in filled if not numeric or self._weighing.profile(at).is_numeric]
        return self._which(field, tr("Which column is “{field}”?", field=label), likely[:12])

    def _which(self, field: str, text: str, columns: list[int], *more: Answer) -> Question:
        table = self._table
        answers = [read_as(table, at, field, shown(table, at)) for at in columns]
        examples = tuple(each for at in columns for each in examples_of(table.sample(at), 2))
        return Question(field, text, (*answers, *more), examples)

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
                rivals += [at for at in self._early_ship_dates(chosen) if at not in rivals]
            if rivals:
                text = tr("More than one column could be “{field}”: {columns}. Which is it?")
                columns = [chosen, *rivals]
                listed = ", ".join(shown(table, column) for column in columns)
                text = text.format(field=self._fields[field].label, columns=listed)
                yield self._which(field, text, columns)

    def _early_ship_dates(self, due: int) -> Iterator[int]:
        """Shipping that is planned weeks before the due date suggests that this is a payment's."""
        for _, _, column, meaning in self._weighing.for_field("due"):
            if meaning.weight > SHIP_DATE or self._weighing.profile(column).ahead < 0.5:
                continue
            rows = (row for row in self._table.top_rows if len(row) > max(column, due))
            evidence = order_evidence(self._table.sample(column) + self._table.sample(due))
            order: DateOrder = "mdy" if "mdy" in evidence else "dmy"
            days = [(read_date(row[due], order), read_date(row[column], order)) for row in rows]
            gaps = [one.toordinal() - other.toordinal() for one, other in days if one and other]
            if gaps and median(gaps) > _LONGEST_SHIPPING_DAYS:
                yield column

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
            text = tr("{column} is far from the size of this shop's jobs. What does it hold?")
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
            in_log = (layout.file_type, field) == ("production", "hours")
            odd = in_log and profile.median > self._longest_likely_hours()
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
        """For the median row of a log. Several machines at once may exceed its start to end."""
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

    def _unused_dates(self) -> Iterator[Question]:
        if self._layout.columns.keys() & {"due", "line_due"}:
            return
        profile = self._weighing.profile
        dated = [at for at in self._unused if profile(at).dates > 0.5]
        if self._choices.quote_dates:
            dated = [at for at in dated if profile(at).ahead and not self._weighing.is_other(at)]
        if dated:
            text = tr("No heading names the due date. Is it {columns}?")
            listed = tr(" or ").join(shown(self._table, at) for at in dated)
            none = ignore(self._table, dated[0])
            label = tr("Not “{column}”", column=self._table.column_name(dated[0]))
            yield self._which("due", text.format(columns=listed), dated, none._replace(label=label))

    def _unused_hours(self) -> Iterator[Question]:
        """Hours under a name that the shop does not know would leave the load too low."""
        table, layout, scenario = self._table, self._layout, self._weighing.scenario
        if layout.columns.keys() & {"size", "hours", "hours_left", "hours_each", "steps"}:
            return
        for column in self._unused:
            heading, profile = table.headings[column], self._weighing.profile(column)
            unit = unit_of(heading)
            # Between two columns of steps, figures are likely to be one too.
            amid = layout.step_columns and min(layout.step_columns) < column < max(
                layout.step_columns
            )
            timed = unit.time in ("hours", "minutes") and not has_word(heading, "ACTUAL")
            if not (timed or amid) or not profile.is_numeric or not any(profile.numbers):
                continue
            name = address(table, column)
            steps = {heading or name: tr("Hours of work: add them up")}
            if scenario.work_centres:
                steps = possible_meanings("centre", scenario)
                del steps[NO_STEP]
            answers = [Answer("step", f"{name}={step}", label) for step, label in steps.items()]
            if scenario.work_centres and not layout.step_columns:
                answers.insert(0, read_as(table, column, "hours", tr("All the order's hours")))
            text = tr("{column} looks like hours of work. How does it count?")
            yield Question(
                "hours",
                text.format(column=shown(table, column)),
                (*answers, ignore(table, column)),
                examples_of(profile.cells),
            )
