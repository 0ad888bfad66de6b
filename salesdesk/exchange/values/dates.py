"""Dates as people write them, and which of day and month comes first in a file."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone
from typing import Literal

from salesdesk.exchange.values.cells import Cell, Measure, key_of, tidy, words
from salesdesk.exchange.values.date_names import is_weekday, month_named
from salesdesk.exchange.values.units import time_unit
from salesdesk.model.clock_times import parse_clock, split_clock

DateOrder = Literal["dmy", "mdy", "ymd"]

# A date stands for the whole day. A datetime without a zone is on the shop's clock.
When = date | datetime

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?")
_WORD_AT_AN_END = re.compile(r"^[^\W\d][^\d ,]*,? |,? \(?[^\W\d]+\.?\)?$|\([^\W\d]+\)$|(?<=日)\w+$")
_TWO_NUMBERS = re.compile(r"\d\D+\d")
_LONGEST = 80
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年년 ]) ?(\d{1,2}) ?[-/.月월 ] ?(\d{1,4})[.日일]?")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|del|г|года|r)\b")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_LOOKING_BACK = timedelta(days=120)
_EXCEL_EPOCH = datetime(1899, 12, 30)


def read_date(cell: Cell, order: DateOrder | None) -> When | None:
    """None if it is no date. Midnight without a zone is how most systems write a plain day."""
    if isinstance(cell, Measure):
        return None
    try:
        if isinstance(cell, str) and _ISO.fullmatch(cell) and "24:00" not in cell[11:16]:
            found: datetime | None = datetime.fromisoformat(cell)
        else:
            found = _parse(tidy(cell).strip('"'), order)
    except (ValueError, OverflowError):
        return None
    if found is None or found.hour or found.tzinfo or found.time() != time():
        return found
    return found.date()


def day_of(when: When) -> date:
    return when.date() if isinstance(when, datetime) else when


def read_clock(cell: Cell) -> time | None:
    """A time of day without a date."""
    if isinstance(cell, Measure) and cell.unit == "hours" and 0 <= cell < 24:
        return (datetime.min + timedelta(seconds=round(cell * 3600))).time()
    clock = parse_clock(cell) if isinstance(cell, str) else None
    # A small number, or one of three digits, is more likely to count something.
    is_count = clock and (clock.is_bare_hour or (str(cell).isdecimal() and len(str(cell)) < 4))
    return clock.as_time() if clock and not is_count else None


def read_week(cell: Cell, today: date, *, bare: bool = False) -> date | None:
    """The Sunday that ends an ISO week, as in “KW 5/2027” or “2027-W05”.

    With `bare`, the word for week may be missing. A week without a year is the one that ends
    between four months ago and eight months ahead.
    """
    parts = re.findall(r"\d+|[^\W\d]+", words(tidy(cell)[:_LONGEST].replace("年", " ")))
    numbers = [part for part in parts if part.isdecimal()]
    labels = [part for part in parts if not part.isdecimal() and part not in ("第", "of", "de")]
    if not all(label in ("s", "v") or time_unit(label) == "weeks" for label in labels):
        return None
    if len(numbers) == 1 and len(numbers[0]) == 6:
        numbers = [numbers[0][:4], numbers[0][4:]]
    # “3 weeks” is a lead time.
    if not (labels or bare) or (labels and len(numbers) == 1 and parts[0] == numbers[0]):
        return None
    # “W-2” and “WO-2027-14” are references.
    if not bare and ("wo" in labels or (len(numbers) == 1 and "-" in tidy(cell))):
        return None
    try:
        if len(numbers) == 1:
            earliest = (today - _LOOKING_BACK).isocalendar()
            year = earliest.year + (int(numbers[0]) < earliest.week)
            return date.fromisocalendar(year, int(numbers[0]), 7)
        year_first = len(numbers) == 2 and (len(numbers[0]) == 4 or parts[1] in labels[:1])
        week, digits = reversed(numbers) if year_first else numbers
        return date.fromisocalendar(_year(digits), int(week), 7)
    except (ValueError, OverflowError):
        return None


def read_day_and_month(cell: Cell, today: date) -> date | None:
    """A date without a year, as a spreadsheet saves it: “14-Jan”. “Jan-27” could be a month.

    Like a week without a year, it lies between four months ago and eight months ahead.
    """
    parts = _parts(tidy(cell)[:_LONGEST])
    if len(parts) != 2 or not parts[0].isdecimal() or len(parts[0]) > 2 or len(parts[1]) < 3:
        return None
    earliest, day, month = today - _LOOKING_BACK, int(parts[0]), month_named(parts[1])
    if not month:
        return None
    try:
        return date(earliest.year + ((month, day) < (earliest.month, earliest.day)), month, day)
    except ValueError:
        return None


def is_date(cell: Cell) -> bool:
    """Whether it is written as a date. A bare number that could count days is not."""
    if not isinstance(cell, str) or _SERIAL.fullmatch(cell.strip()) or cell.strip().isdigit():
        return False
    return bool(read_date(cell, "dmy") or read_date(cell, "mdy"))


def is_likely_date(cell: Cell) -> bool:
    """Like `is_date`, but a spreadsheet's number for a day of this century counts too."""
    found = read_date(cell, "dmy")
    return is_date(cell) or bool(found and 2000 <= found.year < 2100)


def order_evidence(cells: Iterable[Cell]) -> dict[str, str]:
    """An example of each kind of date found: only "dmy", only "mdy", or "either"."""
    found: dict[str, str] = {}
    for cell in cells:
        if not isinstance(cell, str) or _ISO.fullmatch(cell):
            continue
        day = _without_weekday(split_clock(tidy(cell)[:_LONGEST])[0])
        match = _NUMERIC.fullmatch(day)
        if not match or len(match[1]) > 2 or len(match[4]) not in (2, 4):
            continue
        first, second = int(match[1]), int(match[3])
        if second <= 12 < first <= 31:
            found.setdefault("dmy", day)
        elif first <= 12 < second <= 31:
            found.setdefault("mdy", day)
        # Nobody puts the month first between dots.
        elif first != second and max(first, second) <= 12 and match[2] != ".":
            found.setdefault("either", day)
    return found


def _parse(text: str, order: DateOrder | None) -> datetime | None:
    if len(text) > _LONGEST:
        return None
    if _ISO.fullmatch(text) and "24:00" not in text[11:16]:
        return datetime.fromisoformat(text)
    if _SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return _EXCEL_EPOCH + timedelta(seconds=seconds)
    if len(text) == 8 and text.isdigit():
        return datetime(int(text[:4]), int(text[4:6]), int(text[6:]))
    text, clock, zone = split_clock(unicodedata.normalize("NFKC", text))
    day = _day(_without_weekday(text), order)
    return _at(day, clock, zone) if day and clock else day


def _without_weekday(text: str) -> str:
    for match in _WORD_AT_AN_END.finditer(text) if _TWO_NUMBERS.search(text) else ():
        rest, key = (text[: match.start()] + text[match.end() :]).strip(), key_of(match[0])
        # Spanish “mar” is Tuesday as well as March, so the rest must be a whole date.
        whole = _NUMERIC.fullmatch(rest) or len(_parts(rest)) == 3
        if whole and is_weekday(key):
            return rest
    return text


def _parts(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", words(text.lower())))


def _day(text: str, order: DateOrder | None) -> datetime | None:
    if match := _NUMERIC.fullmatch(text):
        first, middle, last = match[1], int(match[3]), match[4]
        if len(first) == 4 or (order == "ymd" and len(last) < 4):
            return datetime(_year(first), middle, int(last))
        if order == "mdy":
            return datetime(_year(last), int(first), middle)
        return datetime(_year(last), middle, int(first))
    parts = _parts(text)
    numbers = [part for part in parts if part.isdigit()]
    if len(parts) != 3 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    name = next(part for part in parts if not part.isdigit())
    # Checked first, so that a reference such as “SO-2027-114” loads no languages.
    datetime(_year(year), 1, int(day))
    month = month_named(name) if len(name) > 2 else None
    return datetime(_year(year), month, int(day)) if month else None


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError(digits)
    return int(digits)


def _at(day: datetime, clock: str, zone: str) -> datetime | None:
    if (found := parse_clock(clock)) is None:
        return None
    digits = re.sub(r"\D", "", zone)
    offset = timedelta(hours=int(digits[:2] or 0), minutes=int(digits[2:] or 0))
    tzinfo = timezone(-offset if "-" in zone else offset) if zone else None
    return datetime.combine(day, found.as_time(), tzinfo)
