"""What only the user can say about a file, with the answers that they could give."""

import shlex
from collections.abc import Iterable
from typing import NamedTuple

from salesdesk.exchange.tables.table import FileTable, column_letter
from salesdesk.exchange.values.cells import Cell, key_of, tidy
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


class Answer(NamedTuple):
    """An option of the command line. The dialog gives its answers in the same terms."""

    option: str
    value: str
    label: str = ""

    def __str__(self) -> str:
        return f"--{self.option} {shlex.quote(self.value)}"


class Question(NamedTuple):
    about: str
    text: str
    answers: tuple[Answer, ...]
    examples: tuple[str, ...] = ()
    blocking: bool = True
    """A wrong guess would change dates or the load, so nothing is stored until it is answered."""
    by_value: tuple[tuple[str, tuple[Answer, ...]], ...] = ()
    """Where it is about several values of one column: each, with its answers."""

    @property
    def all_answers(self) -> list[Answer]:
        return [*self.answers, *(each for _, answers in self.by_value for each in answers)]


class Unanswered(InputError):
    """Nothing can be stored until the user has answered."""

    def __init__(self, message: str, questions: Iterable[Question]) -> None:
        super().__init__(message)
        self.questions = list(questions)


def examples_of(cells: Iterable[Cell], most: int = 3) -> tuple[str, ...]:
    found: dict[str, None] = {}
    for cell in cells:
        if text := tidy(cell)[:40]:
            found[text] = None
            if len(found) == most:
                break
    return tuple(found)


def quoted(texts: Iterable[str]) -> str:
    return ", ".join(f"“{text}”" for text in texts)


def shown(table: FileTable, column: int) -> str:
    """A column's heading, with some of its values."""
    examples = ", ".join(examples_of(table.sample(column)))
    return f"“{table.column_name(column)}”" + (f" ({examples})" if examples else "")


def address(table: FileTable, column: int) -> str:
    """What an option calls the column: its heading where that is unmistakable, else its letter."""
    heading = table.headings[column]
    alike = sum(key_of(other) == key_of(heading) for other in table.headings)
    plain = heading and alike == 1 and "=" not in heading and heading[0] != "-"
    return heading if plain else column_letter(column)


def read_as(table: FileTable, column: int, field: str, label: str) -> Answer:
    return Answer("column", f"{field}={address(table, column)}", label)


def ignore(table: FileTable, column: int) -> Answer:
    return Answer("ignore", address(table, column), tr("Ignore this column"))
