"""Dates as people write them, and which of day and month comes first in a file."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Literal

from salesdesk.exchange.values.cells import Cell, tidy, words

DateOrder = Literal["dmy", "mdy", "ymd"]

# A date stands for the whole day. A datetime without a zone is on the shop's clock.
When = date | datetime

_MONTH_NAMES = (
    "jan january januar janner janv janvier ene enero gen gennaio januari",
    "feb february februar fev fevr fevrier febrero febbraio februari",
    "mar march marz mrz maerz mars marzo mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei",
    "jun june juni juin junio giu giugno",
    "jul july juli juil juillet julio lug luglio",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre",
    "oct october okt oktober octobre octubre ott ottobre",
    "nov november novembre noviembre",
    "dec december dez dezember decembre dic diciembre dicembre",
)
_MONTHS = {name: index for index, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?")
_TIME = re.compile(
    r"(?:T|,? (?:at |um )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?|uhr)? ?"
    r"(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^[^\W\d]{2,10}\.?,? (?=.*\d+\D+\d)")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年 ]) ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[.日]?")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_EXCEL_EPOCH = datetime(1899, 12, 30)


def read_date(cell: Cell, order: DateOrder | None) -> When | None:
    """None if it is no date. Midnight without a zone is how most systems write a plain day."""
    try:
        found = _parse(
            cell if isinstance(cell, str) and _ISO.fullmatch(cell) else tidy(cell), order
        )
    except (ValueError, OverflowError):
        return None
    if found is None or found.tzinfo or found.time() != time():
        return found
    return found.date()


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
        day = _without_weekday(_TIME.sub("", tidy(cell)))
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
    if _ISO.fullmatch(text) and "24:00" not in text[11:16]:
        return datetime.fromisoformat(text)
    if _SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return _EXCEL_EPOCH + timedelta(seconds=seconds)
    if len(text) == 8 and text.isdigit():
        return datetime(int(text[:4]), int(text[4:6]), int(text[6:]))
    text = unicodedata.normalize("NFKC", text)
    clock = _TIME.search(text)
    day = _day(_without_weekday(text[: clock.start()] if clock else text), order)
    return _at(day, clock) if day and clock else day


def _without_weekday(text: str) -> str:
    match = _WEEKDAY.match(text)
    return text[match.end() :] if match and words(match[0]) not in _MONTHS else text


def _day(text: str, order: DateOrder | None) -> datetime | None:
    if match := _NUMERIC.fullmatch(text):
        first, middle, last = match[1], int(match[3]), match[4]
        if len(first) == 4 or (order == "ymd" and len(last) < 4):
            return datetime(_year(first), middle, int(last))
        if order == "mdy":
            return datetime(_year(last), int(first), middle)
        return datetime(_year(last), middle, int(first))
    parts = re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", words(text.lower())))
    numbers = [part for part in parts if part.isdigit()]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    if len(parts) != 3 or len(numbers) != 2 or not months:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return datetime(_year(year), months[0], int(day))


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError(digits)
    return int(digits)


def _at(day: datetime, clock: re.Match[str]) -> datetime:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4].lower() == "p" else 0)
    if (hour, minute, second) == (24, 0, 0):
        hour, minute, second = 23, 59, 59
    moment = day.replace(hour=hour, minute=minute, second=second)
    if not clock[5]:
        return moment
    digits = re.sub(r"\D", "", clock[5])
    offset = timedelta(hours=int(digits[:2] or 0), minutes=int(digits[2:] or 0))
    return moment.replace(
        tzinfo=timezone(-offset if "-" in clock[5] else offset) if offset else UTC
    )
