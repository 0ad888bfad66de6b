"""Questions about unused columns that look like what a file of orders lacks."""

from collections.abc import Iterator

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
    which_column,
)
from salesdesk.exchange.columns.step_names import step_named
from salesdesk.exchange.columns.weighing import Weighing
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.numbers import read_amount
from salesdesk.support.i18n import tr

_OF_WORK = ("hours", "minutes")


class UnusedColumns:
    def __init__(self, weighing: Weighing, choices: Choices, unused: list[int]) -> None:
        self._weighing, self._table, self._unused = weighing, weighing.table, unused
        self._choices, self._layout = choices, choices.layout

    def questions(self) -> list[Question]:
        return [*self._due_date(), *self._hours(), *self._quantity(), *self._progress()]

    def _due_date(self) -> Iterator[Question]:
        if self._layout.columns.keys() & {"due", "line_due"}:
            return
        profile = self._weighing.profile
        dated = [at for at in self._unused if profile(at).dates > 0.5]
        if self._choices.quote_dates:
            dated = [at for at in dated if profile(at).ahead and not self._weighing.is_other(at)]
        if dated:
            text = tr("No heading names the due date. Is it {columns}?")
            listed = tr(" or ").join(shown(self._table, at) for at in dated)
            yield self._one_of("due", text.format(columns=listed), dated)

    def _quantity(self) -> Iterator[Question]:
        """Without one, a product that the shop lists counts as a single piece."""
        read, profile = self._layout.columns, self._weighing.profile
        says_work = {"quantity", "quantity_open", "size", "hours", "hours_left", "steps"}
        if "product" not in read or says_work & read.keys() or self._layout.step_columns:
            return
        listed = self._weighing.scenario.find_product
        counts = [
            at
            for at in self._unused
            if profile(at).is_numeric and not self._weighing.is_other(at)
            if all(each.is_integer() for each in profile(at).numbers) and profile(at).median > 1
        ]
        if counts and profile(read["product"]).share(lambda cell: listed(tidy(cell))):
            text = tr("No heading names the quantity. Which column is it?")
            yield self._one_of("quantity", text, counts)

    def _one_of(self, field: str, text: str, columns: list[int]) -> Question:
        """The last answer rules out the first column, and the rest are then asked about again."""
        table, first = self._table, columns[0]
        label = tr("Not “{column}”", column=table.column_name(first))
        return which_column(table, field, text, columns, ignore(table, first)._replace(label=label))

    def _progress(self) -> Iterator[Question]:
        """With routes, a date depends on where the orders are and on when their material comes."""
        table, read, scenario = self._table, self._layout.columns, self._weighing.scenario
        for column in self._unused if scenario.work_centres else ():
            profile = self._weighing.profile(column)
            if profile.ahead and profile.dates > 0.5 and "ready" not in read:
                field, fits = "ready", has_word(table.headings[column], "MATERIAL")
                text = tr("Is {column} the date on which the material comes?")
            else:
                steps = profile.share(lambda cell: step_named(tidy(cell), scenario))
                field, fits = "step", steps >= 0.5 and read.keys().isdisjoint({"step", "centre"})
                text = tr("{column} names this shop's steps. Is it where each order is now?")
            if fits:
                answers = read_as(table, column, field, tr("Yes")), ignore(table, column)
                text = text.format(column=shown(table, column))
                yield Question(field, text, answers, examples_of(profile.cells))

    def _hours(self) -> Iterator[Question]:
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
            in_cells = profile.share(lambda cell: read_amount(cell).unit in _OF_WORK) > 0.5
            timed = (unit.time in _OF_WORK or in_cells) and not has_word(heading, "ACTUAL")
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
