"""All that the user can say about a file besides its columns, as lists of answers to pick from."""

from collections.abc import Iterator
from typing import NamedTuple

from salesdesk.exchange import (
    BLANK,
    DURATION_FORMS,
    FIELDS,
    MOST_VALUES,
    SUBJECTS,
    TIME_UNIT_LABELS,
    Answer,
    FileTable,
    Layout,
    address,
    first_reading,
    order_state,
    possible_meanings,
    quote_outcome,
    tidy,
)
from salesdesk.model.checks import fold
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

_COMMON_CURRENCIES = ("EUR", "USD", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "INR", "PLN", "SEK")


class Setting(NamedTuple):
    group: str
    caption: str
    answers: list[Answer]
    """The first leaves it to the file."""
    chosen: int


def few_values(table: FileTable) -> dict[int, list[str]]:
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
    table: FileTable, layout: Layout, values: dict[int, list[str]], scenario: Scenario
) -> list[Setting]:
    return [*_units(table, layout), *_meanings(table, layout, values, scenario)]


def _setting(
    group: str, caption: str, answer: Answer, options: dict[str, str], chosen: str
) -> Setting:
    """`answer` is the one without a value, and with the label for leaving it to the file."""
    answers = [Answer(answer.option, answer.value + name, text) for name, text in options.items()]
    return Setting(
        group, caption, [answer, *answers], ["", *options].index(chosen) if chosen in options else 0
    )


def _units(table: FileTable, layout: Layout) -> Iterator[Setting]:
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
    table: FileTable, layout: Layout, values: dict[int, list[str]], scenario: Scenario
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
