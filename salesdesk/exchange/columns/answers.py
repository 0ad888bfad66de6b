"""Applies what the user says about a file, whether by option or in the dialog."""

import math
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, get_args

from msgspec.structs import replace

from salesdesk.exchange.columns.layout import NO_STEP, WAIT, Choices, Layout, RowMeaning
from salesdesk.exchange.columns.questions import Answer, address
from salesdesk.exchange.columns.sample import Sample
from salesdesk.exchange.columns.signs import NeighbourSigns
from salesdesk.exchange.columns.step_names import wait_names
from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, FileType
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.tables.table import FileTable, column_letter
from salesdesk.exchange.values.cells import key_of, read_text, tidy
from salesdesk.exchange.values.statuses import OrderState
from salesdesk.exchange.values.units import TimeUnit, currency, currency_named, time_unit
from salesdesk.model.checks import fold
from salesdesk.model.history import QuoteStatus
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

MOST_VALUES = 40
# By field, the subject under which the meanings of its values are kept.
SUBJECTS = {each: each for each in ("class", "status", "outcome", "route", "centre", "product")}
SUBJECTS |= {"customer": "customer", "shipping_status": "status"}
SUBJECTS |= {"step": "centre", "outside": "centre"}
# These may mean any text: the desk's name for a customer, and its number for an order.
_FREE = ("customer", "order")


def row_meanings(file_type: FileType) -> dict[str, str]:
    """What one row may stand for, in words."""
    if file_type == "production":
        return {
            "operation": tr("a stretch of work"),
            "ticket": tr("one person's ticket for work that others logged too"),
        }
    if file_type == "quotes":
        return {"order": tr("a quote"), "line": tr("a line of a quote")}
    labels = tr("an order"), tr("a line of an order"), tr("a delivery"), tr("an operation")
    ticket = tr("a material or time ticket that repeats one")
    return dict(zip(get_args(RowMeaning), (*labels, ticket), strict=True))


def possible_meanings(subject: str, scenario: Scenario) -> dict[str, str]:
    """What a value may stand for, and the label of each."""
    if subject == "status":
        labels = tr("Open"), tr("Shipped or done"), tr("Cancelled"), tr("A quotation")
        return dict(zip(get_args(OrderState), labels, strict=True))
    if subject == "outcome":
        labels = tr("Open"), tr("Won"), tr("Lost"), tr("Declined by the shop")
        return dict(zip(get_args(QuoteStatus), labels, strict=True))
    if subject == "centre":
        names = [centre.name for centre in scenario.work_centres] + wait_names(scenario)
        return {name: name for name in names} | {WAIT: tr("A wait"), NO_STEP: tr("No step")}
    listed = {"class": scenario.classes, "route": scenario.routes, "product": scenario.products}
    named: Iterable[Any] = listed.get(subject, ())
    return {each.name: each.name for each in named}


def step_answers(table: FileTable, column: int, scenario: Scenario) -> list[Answer]:
    """For a column that holds one step's time."""
    name = address(table, column)
    steps = {table.headings[column] or name: tr("Hours of work: add them up")}
    steps = possible_meanings("centre", scenario) if scenario.work_centres else steps
    return [Answer("step", f"{name}={at}", label) for at, label in steps.items() if at != NO_STEP]


def answered(
    choices: Choices, answers: Iterable[Answer], table: FileTable, scenario: Scenario
) -> Choices:
    for option, value, _ in answers:
        try:
            if option in ("date-order", "decimal"):
                choices = replace(choices, **{option.replace("-", "_"): value or None})
            else:
                layout = _Editor(choices.layout, table, scenario).apply(option, value)
                choices = replace(choices, layout=layout)
        except InputError as error:
            raise InputError(f"--{option}: {error}") from None
    return choices


def find_column(table: FileTable, name: str) -> int:
    """By its heading, or else by its letter."""
    forms: tuple[Callable[[str], str], ...] = (fold, key_of)
    for form in forms:
        for column, heading in enumerate(table.headings):
            if heading and form(heading) == form(name):
                return column
    for column in range(len(table.headings)):
        if column_letter(column) == name.strip().upper():
            return column
    message = tr("{source}: has no column “{name}”; it has {names}.")
    raise InputError(message.format(source=table.source, name=name, names=table.column_names))


class _Editor:
    """An empty right-hand side takes an earlier answer back."""

    def __init__(self, layout: Layout, table: FileTable, scenario: Scenario) -> None:
        self._layout, self._table, self._scenario = layout, table, scenario

    def apply(self, option: str, value: str) -> Layout:
        if option == "row-is" and value not in (possible := row_meanings(self._layout.file_type)):
            raise InputError(tr("for this file, use {names}", names=", ".join(possible)))
        if option in ("hidden-rows", "old-orders", "row-is"):
            return replace(self._layout, **{option.replace("-", "_"): value or None})
        if option == "ignore":
            return self._freed(find_column(self._table, value))
        split = value.partition if option in ("column", "only") else value.rpartition
        left, equals, right = split("=")
        if not equals or not left.strip():
            raise InputError(tr("“{text}” needs a name, “=” and a value", text=value))
        edits = {"column": self._column, "step": self._step, "unit": self._unit}
        edits |= {"map": self._map, "only": self._only, "rate": self._rate}
        return edits[option](left.strip(), right.strip())

    def _column(self, field: str, heading: str) -> Layout:
        file_type = self._layout.file_type
        if field not in FIELDS[file_type]:
            message = tr("“{field}” is none of the fields for {file_type}: {fields}")
            fields = ", ".join(FIELDS[file_type])
            raise InputError(message.format(field=field, file_type=file_type, fields=fields))
        if (before := self._layout.columns.get(field)) is not None:
            self._layout = self._freed(before)
        if not heading:
            return replace(self._layout, absent=tuple(sorted({*self._layout.absent, field})))
        layout = self._freed(column := find_column(self._table, heading))
        columns = layout.columns | {field: column}
        replaces_due = (file_type, field) == ("orders", "due")
        if replaces_due and before is not None and self._revises_some(column, before):
            columns.setdefault("original_due", before)
        return replace(layout, columns=columns)

    def _revises_some(self, column: int, due: int) -> bool:
        """Whether it confirms or changes only some orders' dates, so that the rest keep theirs."""
        sample = Sample(self._table, "orders", self._scenario, date.max)
        new, old = sample.columns[column], sample.columns[due]
        named = has_word(new.heading, "REVISED", "CONFIRMED", "PROMISED")
        postpones = NeighbourSigns(sample, {"due": due}, ()).postpones_some(new)
        return postpones or (named and len(new.filled) < len(old.filled))

    def _step(self, heading: str, name: str) -> Layout:
        layout = self._freed(column := find_column(self._table, heading))
        if name and self._scenario.work_centres:
            name = self._meaning("centre", name)
        if name in ("", NO_STEP):
            return layout
        return replace(layout, step_columns=layout.step_columns | {column: name})

    def _unit(self, name: str, text: str) -> Layout:
        layout = self._layout
        column = layout.columns[name] if name in layout.columns else find_column(self._table, name)
        fields = FIELDS[layout.file_type]
        form = next((fields[n].form for n, at in layout.columns.items() if at == column), None)
        share = "%" if text.lower() in ("%", "percent") else None
        unit = share or time_unit(text) or currency(text)
        if form in DURATION_FORMS:
            unit = time_unit(text)
        elif form == "money":
            unit = share or currency(text)
        if text and not unit:
            message = tr(
                "“{text}” is no unit for {column}. A time is in {units}; money is in a currency "
                "such as USD, or in percent."
            )
            units, heading = ", ".join(get_args(TimeUnit)), self._table.column_name(column)
            raise InputError(message.format(text=text, column=heading, units=units))
        return replace(layout, units=_with(layout.units, column, unit))

    def _map(self, named: str, meaning: str) -> Layout:
        field, colon, value = named.partition(":")
        known = SUBJECTS | {"order": "order"}
        subject = known.get(field.strip().replace("center", "centre"))
        if not colon or subject is None:
            message = tr("“{text}” must begin with one of {subjects} and a colon")
            subjects = ", ".join(dict.fromkeys(known.values()))
            raise InputError(message.format(text=named, subjects=subjects))
        meanings = self._layout.meanings
        meaning = meaning and (
            read_text(meaning) or "" if subject in _FREE else self._meaning(subject, meaning)
        )
        values = _with(meanings.get(subject, {}), fold(tidy(value)), meaning)
        return replace(self._layout, meanings=_with(meanings, subject, values))

    def _only(self, heading: str, value: str) -> Layout:
        only, column = self._layout.only, find_column(self._table, heading)
        values = (*only.get(column, ()), value) if value else ()
        return replace(self._layout, only=_with(only, column, tuple(dict.fromkeys(values))))

    def _rate(self, name: str, text: str) -> Layout:
        try:
            rate = float(text.replace(",", ".")) if text else None
        except ValueError:
            rate = math.nan
        if rate is not None and not 1e-9 < rate < 1e9:
            message = tr("“{name}={text}” is not a currency and its worth, such as USD=0.92")
            raise InputError(message.format(name=name, text=text))
        return replace(self._layout, rates=_with(self._layout.rates, currency_named(name), rate))

    def _meaning(self, subject: str, said: str) -> str:
        possible = possible_meanings(subject, self._scenario)
        if found := next((name for name in possible if fold(name) == fold(said)), None):
            return found
        message = tr("there is no {subject} “{said}”; use {names}")
        raise InputError(message.format(subject=subject, said=said, names=", ".join(possible)))

    def _freed(self, column: int) -> Layout:
        """A column means one thing, so whatever had it lets go."""
        layout = self._layout
        return replace(
            layout,
            columns={name: at for name, at in layout.columns.items() if at != column},
            step_columns=_with(layout.step_columns, column, None),
            settled=tuple(sorted({*layout.settled, column})),
        )


def _with(mapping: dict[Any, Any], key: object, value: object) -> dict[Any, Any]:
    return {name: each for name, each in (mapping | {key: value}).items() if each}
