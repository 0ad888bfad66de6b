"""All that the user can say about a file besides its columns, as lists of answers to pick from."""

from collections.abc import Iterator
from typing import NamedTuple

from salesdesk.exchange.columns.answers import SUBJECTS, possible_meanings
from salesdesk.exchange.columns.layout import BLANK, NO_STEP, Layout
from salesdesk.exchange.columns.questions import Answer, address
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.cells import tidy
from salesdesk.exchange.values.numbers import first_reading
from salesdesk.exchange.values.statuses import order_state, quote_outcome
from salesdesk.exchange.values.units import TIME_UNIT_LABELS
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

MOST_VALUES = 40
_COMMON_CURRENCIES = ("EUR", "USD", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "INR", "PLN", "SEK")


class Setting(NamedTuple):
    group: str
    caption: str
    answers: list[Answer]
    """The first leaves it to the file."""
    chosen: int


def few_values(table: Table) -> dict[int, list[str]]:
    """The different values of each column that has only a few. An empty cell is `BLANK`."""
    found = {}
    rows = [row for row in table.data_rows if any(row)]
    for column in range(len(table.headings)):
        if len(set(table.sample(column))) <= MOST_VALUES:
            cells = dict.fromkeys(row[column] if column < len(row) else "" for row in rows)
            if len(cells) <= MOST_VALUES:
                found[column] = list(dict.fromkeys(tidy(cell)[:200] or BLANK for cell in cells))
    return found


def settings_for(
    table: Table, layout: Layout, values: dict[int, list[str]], scenario: Scenario
) -> list[Setting]:
    found = [*_units(table, layout, scenario), *_meanings(table, layout, values, scenario)]
    return found + (list(_steps(table, layout, scenario)) if layout.file_type == "orders" else [])


def _setting(
    group: str, caption: str, answer: Answer, options: dict[str, str], chosen: str
) -> Setting:
    """`answer` is the one without a value, and with the label for leaving it to the file."""
    answers = [Answer(answer.option, answer.value + name, text) for name, text in options.items()]
    return Setting(
        group, caption, [answer, *answers], ["", *options].index(chosen) if chosen in options else 0
    )


def _units(table: Table, layout: Layout, scenario: Scenario) -> Iterator[Setting]:
    fields = FIELDS[layout.file_type]
    forms = {column: fields[name].form for name, column in layout.columns.items()}
    for column, form in (forms | dict.fromkeys(layout.step_columns, "hours")).items():
        chosen, options = layout.units.get(column, ""), dict[str, str]()
        if form in DURATION_FORMS:
            options.update(TIME_UNIT_LABELS.items())
        elif form == "money":
            codes = filter(None, (*_COMMON_CURRENCIES, chosen))
            options = {code: code for code in codes} | {"%": tr("Percent")}
        if options:
            answer = Answer("unit", f"{address(table, column)}=", tr("As the file says"))
            yield _setting(tr("Units"), table.column_name(column), answer, options, chosen)


def _meanings(
    table: Table, layout: Layout, values: dict[int, list[str]], scenario: Scenario
) -> Iterator[Setting]:
    for field, column in layout.columns.items():
        subject = SUBJECTS.get(field)
        if not subject or (subject in ("route", "centre") and not scenario.work_centres):
            continue
        options = possible_meanings(subject, scenario)
        for text in values.get(column, ()) if options else ():
            if text == BLANK or (field == "step" and first_reading(text) is not None):
                continue
            known = {"status": order_state, "outcome": quote_outcome}.get(subject)
            understood = options.get(known(text) or "") if known else None
            label = (
                tr("Automatic: {meaning}", meaning=understood) if understood else tr("As written")
            )
            chosen = layout.meanings.get(subject, {}).get(fold(text), "")
            answer = Answer("map", f"{subject}:{text}=", label)
            yield _setting(table.column_name(column), text, answer, options, chosen)


def _steps(table: Table, layout: Layout, scenario: Scenario) -> Iterator[Setting]:
    for column in range(len(table.headings)):
        cells = table.sample(column)[:20]
        numeric = cells and all(first_reading(cell) is not None for cell in cells)
        if column in layout.step_columns or (numeric and column not in layout.used):
            name, chosen = table.column_name(column), layout.step_columns.get(column, "")
            options = {chosen or "work": tr("Hours of work")}
            if scenario.work_centres:
                options = possible_meanings("centre", scenario)
                del options[NO_STEP]
            answer = Answer("step", f"{address(table, column)}=", tr("No step"))
            yield _setting(tr("Columns with one step's time"), name, answer, options, chosen)
