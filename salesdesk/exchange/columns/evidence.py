"""Scores every pair of column and field by resources/import/evidence.toml, and assigns them."""

import math
from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any, Literal, NamedTuple

from salesdesk.exchange.columns.layout import Columns, Layout
from salesdesk.exchange.columns.sample import Column, Sample
from salesdesk.exchange.columns.signs import OWN_SIGNS, NeighbourSigns
from salesdesk.exchange.headings.fields import FIELDS
from salesdesk.exchange.headings.meanings import has_word
from salesdesk.exchange.headings.phrases import words_of
from salesdesk.exchange.values.vocabulary import vocabulary
from salesdesk.support.i18n import tr

Urgency = Literal["rival", "ask", "first", "mention"]

# Columns whose scores differ by no more than this are rivals.
_CLOSE = 5.5
# A column that scores less is still asked about as another field.
_WEAK = 50
_SHARES = {"third": 1 / 3, "half": 0.5, "most": 0.51}
_OF_FORM = {"clock": "half:clock", "date": "third:date|day_number"}
_OF_FORM |= dict.fromkeys(("number", "money", "days", "hours"), "third:number")


class Suggestion(NamedTuple):
    column: int
    field: str
    urgency: Urgency
    reason: str = ""


class Evidence:
    """Without `beside`, rows that speak of the other columns do not count."""

    def __init__(self, sample: Sample, beside: NeighbourSigns | None = None) -> None:
        self._sample, self._beside, self._fields = sample, beside, FIELDS[sample.file_type]
        self._shown: dict[tuple[str, int], bool | None] = {}

    def assigned(self, taken: Mapping[int, object]) -> Columns:
        """The best pairs first. Of two alike, the earlier field and column."""
        pairs = [
            (-self.score(column, field), place, column.at, field)
            for place, field in enumerate(self._fields)
            for column in self._sample.columns
            if column.at not in taken
        ]
        found = Columns()
        for score, _, at, field in sorted(pairs):
            if score and field not in found and at not in found.values():
                found[field] = at
        return {field: found[field] for field in self._fields if field in found}

    def score(self, column: Column, field: str) -> float:
        score = column.meanings[field].weight if field in column.meanings else 0.0
        weights, factors = _score_rows(field)
        for signs, weight in weights:
            score = weight if self._hold(signs, column, field) else score
        return score and math.prod(
            (factor for signs, factor in factors if self._hold(signs, column, field)), start=score
        )

    def suggestions(self, layout: Layout) -> Iterator[Suggestion]:
        """What else the columns that the user has not spoken of could plausibly hold."""
        columns, read = self._sample.columns, layout.columns
        scores = {at: self.score(columns[at], field) for field, at in read.items()}
        for column in columns:
            is_weak = scores.get(column.at, _WEAK) < _WEAK
            if column.at in layout.settled or not column.filled:
                continue
            if column.at not in layout.used:
                for field in column.meanings.keys() & read.keys():
                    if self.score(column, field) >= max(scores[read[field]] - _CLOSE, 1):
                        yield Suggestion(column.at, field, "rival")
            elif not is_weak:
                continue
            for urgency, signs, fields, reason in _suggestion_rows():
                if (urgency == "rival" or not is_weak) and self._hold(signs, column, ""):
                    yield from (Suggestion(column.at, each, urgency, reason) for each in fields)

    def _hold(self, signs: tuple[str, ...], column: Column, field: str) -> bool:
        """A sign that cannot be judged neither holds nor can be denied."""
        return all(self._shows(s.lstrip("!"), column, field) is (s[0] != "!") for s in signs)

    def _shows(self, sign: str, column: Column, field: str) -> bool | None:
        meaning = column.meanings.get(field)
        if sign in ("listed", "literal") or sign[0] == "<":
            limit = int(sign[1:]) if sign[0] == "<" else math.inf
            return bool(
                meaning and meaning.weight < limit and (sign != "literal" or meaning.literal)
            )
        if sign == "misfit":
            needed = _OF_FORM.get(self._fields[field].form)
            return needed is not None and self._shows(needed, column, field) is False
        if (key := (sign, column.at)) not in self._shown:
            found = self._judged(sign, column)
            self._shown[key] = None if found is None else bool(found)
        return self._shown[key]

    def _judged(self, sign: str, column: Column) -> object:
        names, beside = sign[1:].split("|"), self._beside
        share, _, kinds = sign.partition(":")
        if sign in OWN_SIGNS:
            return bool(OWN_SIGNS[sign](column))
        if sign[0] == "=":
            return not column.names.isdisjoint(names)
        if sign[0] == "~":
            return has_word(column.heading, *names)
        if sign[0] == "^":
            return column.unit.rest.replace(" ", "") in words_of(tuple(names))
        if kinds and not column.filled:
            return None
        if share in _SHARES:
            return column.share(kinds) >= _SHARES[share]
        if share in ("some", "all"):
            return column.has(kinds) if share == "some" else column.is_all(kinds)
        if beside is None:
            return None
        if share == "overdue":
            return beside.marks_overdue(column, partial(column.is_of, kinds))
        if sign[0] == "+":
            return any(beside.other(name, column) for name in names)
        if "~" in sign:
            field, words = sign.split("~")
            other = beside.other(field, column)
            return other is not None and has_word(other.heading, *words.split("|"))
        return getattr(beside, sign)(column)


def assign(sample: Sample, steps: Mapping[int, object]) -> Columns:
    """Signs such as “beside a quantity” go by what each column looks like by itself."""
    alone = Evidence(sample).assigned(steps)
    return Evidence(sample, NeighbourSigns(sample, alone, list(steps))).assigned(steps)


def rows_of(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[tuple[str, ...], Any]]:
    for signs, value in table.items():
        if isinstance(value, dict):
            yield from rows_of(value, f"{above} {signs}")
        else:
            yield tuple(f"{above} {signs}".split()), value


@cache
def _score_rows(field: str) -> list[list[tuple[tuple[str, ...], float]]]:
    """Those that set the weight, and those that multiply it."""
    tables = vocabulary("evidence")["score"].items()
    own = (table for names, table in tables if {field, "every"} & {*names.split()})
    rows = [row for table in own for row in rows_of(table)]
    return [[row for row in rows if isinstance(row[1], kind)] for kind in (int, float)]


@cache
def _suggestion_rows() -> list[tuple[Urgency, tuple[str, ...], list[str], str]]:
    urgencies: tuple[Urgency, ...] = ("rival", "ask", "first", "mention")
    return [
        (urgency, signs, said.partition(": ")[0].split(), tr(said).partition(": ")[2])
        for urgency in urgencies
        for signs, said in rows_of(vocabulary("evidence")[urgency])
    ]
