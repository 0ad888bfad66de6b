"""Numbers as people write them: 1.234,50 €, $1,234.50, 1 234,5, (12), 85%, 5 days, 1:30."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from salesdesk.exchange.values.cells import Cell, tidy

DecimalMark = Literal["point", "comma"]

_UNITS = (
    "eur|usd|gbp|chf|jpy|cny|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|try|rub|"
    "us|r|kr|zł|kč|fr|rs|ft|pcs|pc|stk|units?|ea|jobs?|x"
)
_UNIT = re.compile(rf"^(?:{_UNITS})\.?(?=[\d-])|(?<=\d)(?:{_UNITS})\.?$|[.,]-$", re.IGNORECASE)
_TIME_UNITS = {
    "days": re.compile(r"\s*(?:(?:working|business) )?(?:d|days?|tage?|jours?)$", re.IGNORECASE),
    "hours": re.compile(r"\s*(?:h|hrs?|hours?|std)\.?$", re.IGNORECASE),
    "minutes": re.compile(r"\s*(?:mins?|minutes?)\.?$", re.IGNORECASE),
}
_CURRENCY_SIGN = re.compile("[$¢-¥฿₠-⃀]")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?"),
    "comma": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:[eE][+-]?\d+)?"),
}
_PLAIN = re.compile(r"-?\d{1,15}(?:\.(?:\d\d?|\d{4,}))?")
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))|(?<!\d) | (?!\d)")


def readings(cell: Cell, unit: str = "") -> dict[DecimalMark, float]:
    """The number under each decimal mark that makes sense of it. Empty if it is no number."""
    if not isinstance(cell, str):
        return {"point": cell, "comma": cell} if math.isfinite(cell) else {}
    if _PLAIN.fullmatch(cell):
        value = float(cell)
        return {"point": value} if "." in cell else {"point": value, "comma": value}
    text, factor = _bare(tidy(cell), unit) if cell.strip("0123456789.,") else (cell, 1.0)
    if unit == "hours" and (clock := _CLOCK.fullmatch(text)):
        hours = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        return {"point": hours, "comma": hours}
    found: dict[DecimalMark, float] = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(text):
            digits = text.replace(",", "") if mark == "point" else text.replace(".", "")
            try:
                value = float(digits.replace(",", ".")) * factor
            except ValueError:
                continue
            if math.isfinite(value):
                found[mark] = value
    return found


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


def is_ambiguous(found: dict[DecimalMark, float]) -> bool:
    return len(found) == 2 and found["point"] != found["comma"]


def mark_shown_by(numbers: Iterable[dict[DecimalMark, float]]) -> DecimalMark | None:
    """The decimal mark, if some numbers allow only one and none of them disagree."""
    marks = {next(iter(found)) for found in numbers if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def _bare(text: str, unit: str) -> tuple[str, float]:
    """Without currency, unit, grouping spaces and the accountants' ways to write a minus."""
    if unit:
        text = _TIME_UNITS[unit].sub("", text)
    text = _CURRENCY_SIGN.sub("", unicodedata.normalize("NFKC", text).replace("−", "-"))
    text, factor = _UNIT.sub("", _GROUP_SPACE.sub("", text)), 1.0
    if text.startswith("(") and text.endswith(")"):
        text, factor = text[1:-1], -1.0
    elif text.endswith("-"):
        text, factor = text[:-1], -1.0
    return (text[:-1], factor / 100) if text.endswith("%") else (text, factor)
