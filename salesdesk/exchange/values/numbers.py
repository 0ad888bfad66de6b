"""Numbers as people write them, with their units: 1.234,50 €, (12), 85%, 3 weeks, 1h 15m, 1:30."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from salesdesk.exchange.values.cells import Cell, Measure, tidy
from salesdesk.exchange.values.units import TIME_UNITS, currency, time_unit
from salesdesk.model.durations import parse_duration

DecimalMark = Literal["point", "comma"]
Readings = dict[DecimalMark, float]

# The unit of “95:30”, which counts hours unless its column counts minutes.
CLOCK = "clock"

_LONGEST = 60
_COUNTED = re.compile(
    r"pcs?|pieces?|stk|stück|units?|ea|each|jobs?|x|pz|uds?|szt|ks|st|nos|pce|шт|个|件|個"
)
_AROUND = re.compile(
    r"([-+(]?) ?([^\d.,()+-]*?)\.? ?([-+(]?[.,]?\d.*?)(?:[.,]-)? ?([^\d()-]*)([-)]?)"
)
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:[eE][+-]?\d+)?"),
    "comma": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:[eE][+-]?\d+)?"),
}
_PLAIN = re.compile(r"-?\d{1,15}(?:\.(?:\d\d?|\d{4,}))?")
_WITH_POINT = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3}){1,4}|\d{1,15})\.\d\d")
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_DURATIONS = {CLOCK, *TIME_UNITS.values()}


class Amount(NamedTuple):
    readings: Readings
    """The number under each decimal mark that makes sense of it. Empty if it is no number."""
    unit: str = ""
    """"%", whose number is a share already; a currency; a unit of time; or `CLOCK`."""

    @property
    def is_duration(self) -> bool:
        return self.unit in _DURATIONS


_NO_AMOUNT = Amount({})


def read_amount(cell: Cell, hours_a_day: float = 8.0) -> Amount:
    """`hours_a_day` is for a duration in several parts, such as “1d 4h”."""
    if not isinstance(cell, str):
        unit = cell.unit if isinstance(cell, Measure) else ""
        return Amount(_either(cell.real), unit) if math.isfinite(cell) else _NO_AMOUNT
    if _PLAIN.fullmatch(cell):
        return Amount({"point": float(cell)} if "." in cell else _either(float(cell)))
    if len(cell) < _LONGEST and not cell.strip("0123456789.,"):
        return Amount(_readings(cell, 1.0))
    text = unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-")
    if len(text) > _LONGEST:
        return _NO_AMOUNT
    if ":" not in text and (amount := _with_unit(text)):
        return amount
    duration = parse_duration(text, unit_of=time_unit)
    if duration is None or not (duration.has_unit or ":" in text):
        return _NO_AMOUNT
    return Amount(_either(duration.in_hours(hours_a_day)), "hours" if duration.has_unit else CLOCK)


def plainly_with_point(cells: Iterable[Cell]) -> Iterator[tuple[Cell, float]]:
    """Those like 1,234.50, with their values. `read_amount` says the same, but slowly."""
    matches = _WITH_POINT.fullmatch
    return ((c, float(c.replace(",", ""))) for c in cells if isinstance(c, str) and matches(c))


def readings(cell: Cell) -> Readings:
    """Of anything but a duration."""
    amount = read_amount(cell)
    return {} if amount.is_duration else amount.readings


def first_reading(cell: Cell) -> float | None:
    """Good enough to judge a column by."""
    return next(iter(read_amount(cell).readings.values()), None)


def counts_pieces(unit: str) -> bool:
    return bool(_COUNTED.fullmatch(unit.lower().rstrip(".")))


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


def is_ambiguous(found: Readings) -> bool:
    return len(found) == 2 and found["point"] != found["comma"]


def mark_shown_by(numbers: Iterable[Readings]) -> DecimalMark | None:
    """The decimal mark, if some numbers allow only one and none of them disagree."""
    marks = {next(iter(found)) for found in numbers if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def _either(value: float) -> Readings:
    return {"point": value, "comma": value}


def _readings(text: str, factor: float) -> Readings:
    found: Readings = {}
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


def _with_unit(text: str) -> Amount | None:
    """One number, with a unit before or after it and any of the accountants' minus signs."""
    match = _AROUND.fullmatch(text)
    if not match:
        return None
    opening, before, digits, after, closing = match.groups()
    if digits[0] in "-+(":
        opening, digits = opening + digits[0], digits[1:]
    if digits.endswith((")", "-")):
        digits, closing = digits[:-1], closing + digits[-1]
    if opening + closing not in ("", "+", "-", "()"):
        return None
    factor, after = -1.0 if opening + closing in ("-", "()") else 1.0, after.strip()
    unit: str | None = ""
    if before:
        # “R100” is more often a reference than a sum in rand.
        spaced = len(before) > 1 or not before.isalpha() or " " in text
        unit = currency(before) if spaced else None
        unit = unit and (currency(after) if after else unit)
    elif after == "%":
        unit, factor = "%", factor / 100
    elif after and not _COUNTED.fullmatch(after.lower().rstrip(".")):
        unit = time_unit(after) or currency(after)
    found = _readings(_GROUP_SPACE.sub("", digits), factor)
    return Amount(found, unit) if found and unit is not None else None
