"""What a cell holds once the marks of its file format are taken off."""

import re
import unicodedata

from salesdesk.model.checks import LONGEST_TEXT

# Workbooks' date cells are turned into ISO 8601 text, so only numbers keep a type.
Cell = str | float

_NOTHING = frozenset(["", "null", "(null)", "<null>", "\\n", "n/a", "#n/a", "#nv", "-", "–", "—"])
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad\u200e\u200f\u202a-\u202e]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Most cells are like this, and too long to be “NULL” or “N/A”.
_TIDY = re.compile(r"[0-9A-Za-z][!-~]{4,200}")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_NO_WORD = re.compile(r"[^\w%#]+|_")
# No field keeps more, and a giant cell must not be searched over and over.
_LONGEST_READ = 10 * LONGEST_TEXT


class Measure(float):
    """A number whose cell format gives it a unit: "%", a currency or a unit of time."""

    __slots__ = ("unit",)
    unit: str

    def __new__(cls, value: float, unit: str) -> "Measure":
        measure = super().__new__(cls, value)
        measure.unit = unit
        return measure

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Measure) and (self.real, self.unit) == (other.real, other.unit)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.real, self.unit))


def tidy(cell: Cell) -> str:
    """One line of text without stray spaces. Empty for NULL and its like."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if _TIDY.fullmatch(cell):
        return cell
    cell = cell[:_LONGEST_READ]
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", cell)))
    text = " ".join(cell.split())
    if text.lower() in _NOTHING:
        return ""
    if text[0] == "'" and (_needs_escape(text[1:]) or text[1:2].isdigit()):
        return text[1:]
    # Some systems write ="007" so that a spreadsheet keeps the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def read_text(cell: Cell) -> str | None:
    return tidy(cell)[:LONGEST_TEXT].rstrip() or None


def escape_formula(text: str, *, formulas: bool) -> str:
    """The text in a form that `tidy` gives back, and in which a CSV file holds no formula."""
    typed_as_text = not formulas and text.startswith(_FORMULA_STARTS) and text[1:2] not in '"'
    return f"'{text}" if _needs_escape(text) and not typed_as_text else text


def words(cell: Cell) -> str:
    """The form in which headings and statuses are looked up: “Due_Date:” gives “due date”."""
    spaced = _NO_WORD.sub(" ", _WORD_BREAK.sub(" ", tidy(cell))).casefold()
    if spaced.isascii():
        return " ".join(spaced.split())
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join("".join(letters).split())


def key_of(cell: Cell) -> str:
    """Like `words`, but DUEDATE and DueDate are the same too."""
    return words(cell).replace(" ", "")


def _needs_escape(text: str) -> bool:
    bare = text.lstrip("'")
    if not bare:
        return False
    quoted_digits = bare != text and bare[0].isdigit()
    return bare.startswith(_FORMULA_STARTS) or bare.lower() in _NOTHING or quoted_digits
