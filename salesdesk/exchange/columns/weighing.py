"""Scores each column for each field, by its heading and its values together."""

from datetime import date
from functools import cache
from typing import NamedTuple

from salesdesk.exchange.columns.profile import Profile
from salesdesk.exchange.headings.fields import FIELDS, FileType
from salesdesk.exchange.headings.meanings import OTHER, Meaning, meanings
from salesdesk.exchange.headings.units import unit_of
from salesdesk.exchange.tables.table import Table
from salesdesk.exchange.values.units import could_be_same, currency
from salesdesk.model.scenario import Scenario

_LINE_FIELDS = {"product", "quantity", "line", "centre", "step_number", "step"}
# A shop of one machine has no routes, and a column of that name is some other matter.
_NEED_CENTRES = {"route"}
# The weights of a plain “Due date”, and of a “Ship date”.
_PLAIN_DUE, SHIP_DATE = (84, 85), 50
# Beside payment terms the due date may be the invoice's. It then ranks below a requested or
# planned delivery, and below a ship date too if that lies ahead and so is no fact.
_PAYMENT_DUE, _PAYMENT_DUE_BESIDE_PLAN = 58.0, 44.0


class Candidate(NamedTuple):
    score: float
    field: str
    column: int
    meaning: Meaning


class Weighing:
    def __init__(self, table: Table, file_type: FileType, scenario: Scenario, today: date) -> None:
        self.table, self.scenario, self.today = table, scenario, today
        self.profile = cache(lambda column: Profile(table, column, today))
        self._fields = FIELDS[file_type]
        self._others = [meanings(heading, OTHER) for heading in table.headings]
        by_column = [meanings(heading, file_type) for heading in table.headings]
        self._has_lines = any(_LINE_FIELDS & found.keys() for found in by_column)
        self._has_address = any("address" in found for found in self._others)
        self.payment_columns = [at for at, found in enumerate(self._others) if "payment" in found]
        dues = [(at, found["due"]) for at, found in enumerate(by_column) if "due" in found]
        planned = any(due.weight <= SHIP_DATE and self.profile(at).ahead >= 0.5 for at, due in dues)
        self._payment_due = _PAYMENT_DUE_BESIDE_PLAN if planned else _PAYMENT_DUE
        scored = (
            Candidate(self._score(meaning, column), meaning.field, column, meaning)
            for column, found in enumerate(by_column)
            for meaning in found.values()
        )
        places = {name: place for place, name in enumerate(self._fields)}
        self.candidates = sorted(
            (each for each in scored if each.score > 0),
            key=lambda each: (-each.score, places[each.field], each.column),
        )
        """The best first."""

    def for_field(self, field: str) -> list[Candidate]:
        return [each for each in self.candidates if each.field == field]

    def is_other(self, column: int) -> bool:
        """Whether it is known to be about something else, such as a payment."""
        return any(not each.ignores_aside for each in self._others[column].values())

    def _score(self, meaning: Meaning, column: int) -> float:
        field, weight = meaning.field, meaning.weight
        if self.is_other(column) or (field in _NEED_CENTRES and not self.scenario.work_centres):
            return 0.0
        form = self._fields[field].form
        fit = self.profile(column).fit(
            meaning, form, has_lines=self._has_lines, has_address=self._has_address
        )
        heading = self.table.headings[column]
        if field == "due" and self.payment_columns and _is_plain_due(heading, weight):
            weight = self._payment_due
        named, own = unit_of(heading).currency, currency(self.scenario.currency)
        if form == "money" and named and own:
            weight *= 1.05 if could_be_same(named, own) else 0.8
        return weight * fit


def _is_plain_due(heading: str, weight: float) -> bool:
    return _PLAIN_DUE[0] < weight <= _PLAIN_DUE[1] or unit_of(heading).rest.startswith(
        ("fallig", "echeance", "date d echeance", "vencim", "fecha de vencim", "scadenza")
    )
