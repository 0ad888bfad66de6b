"""What a heading could mean, and how surely, before its column's values are looked at."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from salesdesk.exchange.headings.fields import DURATION_FORMS, FIELDS, FileType
from salesdesk.exchange.headings.phrases import Phrase, spell, words_of
from salesdesk.exchange.headings.units import unit_of, without_aside
from salesdesk.exchange.values.cells import Cell, key_of, tidy, words
from salesdesk.exchange.values.vocabulary import vocabulary

# In place of a type of file: headings that are known and never read, and those only asked about.
OTHER, HINTS = "other", "hints"

_LONGEST = 80
_NUMBER_SIGN = re.compile(r"№|\b[Nn]\.? ?[°º]")
# A query's export may put the table before each column, as in “OrderHed_OrderNum”.
_TABLE_NAME = re.compile(
    r"^(?:(?:Order|Job)(?:Hed|Head|Header|Dtl|Detail|Rel|Line|Oper)|Calculated)[_.]"
)
_DIGITS = re.compile(r"\d{3}")


class Meaning(NamedTuple):
    file_type: str
    field: str
    weight: float
    """Up to 100. Of a field's headings with one weight, the earlier weigh a little more."""
    literal: bool
    """It is a listed heading, and not only made of likely words."""
    ignores_aside: bool = False
    """It fits only without what it has in brackets."""


class _Patterns(NamedTuple):
    literals: dict[str, list[Meaning]]
    phrases: list[tuple[Phrase, Meaning]]
    known_words: frozenset[str]


def meanings(heading: Cell, file_type: str) -> dict[str, Meaning]:
    """By field."""
    found = sorted(_meanings(tidy(heading)[:_LONGEST]), key=lambda meaning: meaning.weight)
    return {meaning.field: meaning for meaning in found if meaning.file_type == file_type}


def count_known(cells: Iterable[Cell]) -> int:
    """How many different headings among these mean something in any type of file."""
    texts = {tidy(cell)[:_LONGEST] for cell in cells if isinstance(cell, str)}
    return sum(bool(_meanings(text)) for text in texts)


def has_word(heading: str, *names: str) -> bool:
    """Whether any word of it is one of those, or in such a group of headings.toml."""
    known = words_of(names)
    return any(
        part in known or any(part[:end] in known for end in range(6, len(part)))
        for part in words(heading[:_LONGEST]).split()
    )


def is_own_export(headings: Sequence[str]) -> bool:
    """Such a file says exactly what it means, however odd that looks."""
    written = {field.heading for fields in FIELDS.values() for field in fields.values()}
    return "Late cost" in headings and written.issuperset(filter(None, headings))


@lru_cache(8192)
def _meanings(heading: str) -> tuple[Meaning, ...]:
    if _DIGITS.search(without_aside(heading)):
        return ()
    if (own := _TABLE_NAME.sub("", heading)) != heading and not _meanings(
        heading.replace("_", " ").replace(".", " ")
    ):
        return _meanings(own)
    heading = _NUMBER_SIGN.sub(" no ", heading)
    unit = unit_of(heading)
    # A currency sign is no part of a heading's words, but “Order $” is not “Order”.
    found = [] if unit.currency else list(_matches(words(heading)))
    if unit.time:
        found += _matches(f"{unit.rest} {unit.time}")
        forms = (*DURATION_FORMS, "date") if unit.time == "weeks" else DURATION_FORMS
        found += _of_form(_matches(unit.rest, less=2), forms)
    elif unit.currency or unit.scale != 1:
        found += _of_form(_matches(unit.rest), ("money",))
        found += _matches(f"{unit.rest} amount", less=2)
    elif not found and (bare := without_aside(heading)) != heading:
        found += (
            each._replace(weight=each.weight - 6, ignores_aside=True) for each in _meanings(bare)
        )
    return tuple(found)


def _of_form(found: Iterable[Meaning], forms: Sequence[str]) -> Iterator[Meaning]:
    fields: dict[str, str] = {
        f"{file_type} {name}": field.form
        for file_type, named in FIELDS.items()
        for name, field in named.items()
    }
    return (each for each in found if fields.get(f"{each.file_type} {each.field}") in forms)


def _matches(said: str, less: float = 0.0) -> Iterator[Meaning]:
    patterns = _patterns()
    found = list(patterns.literals.get(said.replace(" ", ""), ()))
    if spelling := spell(said.split(), patterns.known_words):
        found += (meaning for phrase, meaning in patterns.phrases if phrase.matches(spelling))
    return (meaning._replace(weight=meaning.weight - less) for meaning in found)


@cache
def _patterns() -> _Patterns:
    literals: dict[str, list[Meaning]] = {}
    phrases = []
    parse = cache(Phrase.parse)
    for file_type, field, by_weight in _listed():
        for weight, text in by_weight.items():
            for rank, pattern in enumerate(text.split(",")):
                literal = pattern == pattern.lower() and not set("?|") & set(pattern)
                meaning = Meaning(file_type, field, int(weight) - rank / 100, literal)
                if literal:
                    literals.setdefault(key_of(pattern), []).append(meaning)
                else:
                    phrases.append((parse(pattern), meaning))
    return _Patterns(literals, phrases, frozenset().union(*(each.allows for each, _ in phrases)))


def _listed() -> Iterator[tuple[FileType | str, str, dict[str, str]]]:
    listed = vocabulary("headings")
    for file_type, fields in FIELDS.items():
        for name, field in fields.items():
            own = {"100": field.heading.lower()}
            yield file_type, name, listed[file_type].get(name) or listed["common"].get(name, own)
    for group in (OTHER, HINTS):
        for name, text in listed[group].items():
            yield group, name, {"100": text}
