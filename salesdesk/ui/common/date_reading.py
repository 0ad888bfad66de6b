"""Reads a date as a person would type it, in the user's language or in English."""

import re
import unicodedata
from datetime import date, time, timedelta
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLocale

from salesdesk.model.checks import MOST_DAYS, check_range, check_year
from salesdesk.model.clock_times import parse_clock, split_clock
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import long_day

_LONG, _SHORT = QLocale.FormatType.LongFormat, QLocale.FormatType.ShortFormat
_WEEKDAYS = ("dayName", "standaloneDayName"), 7
_MONTHS = ("monthName", "standaloneMonthName"), 12


class _Name(NamedTuple):
    """A weekday or month among the words."""

    whole: bool
    native: bool
    letters: int
    start: int
    stop: int
    number: int

    @property
    def is_clear(self) -> bool:
        return self.whole or self.letters >= 3

    def overlaps(self, other: "_Name") -> bool:
        return self.start < other.stop and other.start < self.stop


def parse_when(text: str, today: date, *, past: bool = False) -> date | float:
    """A date, or a number of working days. A date without a year is the nearest such.

    A weekday alone is the next one, or with `past` the latest.
    """
    text = text.strip()
    if (days := _working_days(text)) is not None:
        return days
    words = _words(re.sub(r"(?i)(?<=\d)(st|nd|rd|th)\b", "", text))
    for offset, word in enumerate((tr("yesterday"), tr("today"), tr("tomorrow")), -1):
        if words == _words(word):
            return today + timedelta(offset)
    weekdays = _find(words, *_WEEKDAYS)
    alone = [each.number for each in weekdays if each.stop - each.start == len(words)]
    # In Slovak only an accent tells “st” from “št”.
    exact = [n for n in range(1, 8) if QLocale().dayName(n, _SHORT).casefold() == text.casefold()]
    if wanted := exact or alone:
        latest = today - timedelta((today.isoweekday() - wanted[0]) % 7)
        return latest if past else latest + timedelta(7)
    # “de” is a word of its own in “14 de janeiro”, and December only where there is no other.
    one_word = sum(not word.isdecimal() for word in words) == 1
    months = [each for each in _find(words, *_MONTHS) if each.is_clear or one_word]
    weekdays = [each for each in weekdays if each.is_clear]
    # “mar” can be a Tuesday as well as March, so try each reading.
    may_be_numeric = all(any(map(month.overlaps, weekdays)) for month in months)
    readings = []
    for month in [*months, None] if may_be_numeric else months:
        said: list[_Name | None] = [w for w in weekdays if not (month and w.overlaps(month))]
        for weekday in said or [None]:
            if day := _date_from(words, month, weekday, today):
                readings.append((day, weekday.number if weekday else None))
    confirmed = [(day, number) for day, number in readings if number == day.isoweekday()]
    if readings:
        day, number = (confirmed or readings)[0]
        check_year(day.year)
        if number not in (None, day.isoweekday()):
            raise InputError(tr("That date is {day}.", day=long_day(day)))
        return day
    message = tr("“{text}” is not a date. Try “Friday”, “14 Jan” or a number of working days.")
    raise InputError(message.format(text=text))


def split_time(text: str) -> tuple[str, time | None]:
    """The text before a time of day such as “15:00” or “3pm”, and that time."""
    day, clock, zone = split_clock(text.strip())
    if clock and (zone or (found := parse_clock(clock)) is None):
        raise InputError(tr("“{text}” is not a time of day.", text=f"{clock} {zone}".strip()))
    return day, found.as_time() if clock and found else None


def _working_days(text: str) -> float | None:
    days, is_number = QLocale().toDouble(text)
    if not (
        is_number and re.fullmatch(rf"[+-]?\d*{re.escape(QLocale().decimalPoint())}?\d+", text)
    ):
        return None
    if re.fullmatch(r"([1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])", text):
        message = tr(
            "“{text}” could be a date or a number of days. Name the month, as in “28 Dec”."
        )
        raise InputError(message.format(text=text))
    check_range(tr("working days"), days, -MOST_DAYS, MOST_DAYS)
    return float(days)


def _words(text: str) -> list[str]:
    """The runs of letters and of digits, without case or Latin accents."""
    plain = unicodedata.normalize("NFKD", text.casefold()).replace("ı", "i")
    plain = re.sub("[\u0300-\u036f]", "", plain)

    def character_type(character: str) -> str:
        category = unicodedata.category(character)
        return "digit" if category == "Nd" else "letter" if category[0] in "LM" else ""

    return ["".join(run) for found, run in groupby(plain, character_type) if found]


def _find(words: list[str], methods: tuple[str, str], count: int) -> list[_Name]:
    """Every place where the words spell a name, or begin one name alone. The best is first."""
    # Hebrew joins a letter to the front of the month.
    joined = re.findall(r"([^\W\da-zA-Z]+)MMMM", QLocale().dateFormat(_LONG))
    spellings = {
        (native, number, "".join(_words(front + getattr(locale, method)(number, length))))
        for front in ("", *joined)
        for native, locale in ((True, QLocale()), (False, QLocale.c()))
        for number in range(1, count + 1)
        for method in methods
        for length in (_LONG, _SHORT)
    }
    found = []
    for start in range(len(words)):
        for stop in range(start + 1, min(start + 8, len(words)) + 1):
            typed = "".join(words[start:stop])
            if typed.isdecimal():
                continue
            may_be_cut = len(typed) >= 2 and not words[stop - 1].isdecimal()
            matches = {
                (typed == name, native, number)
                for native, number, name in spellings
                if typed == name or (may_be_cut and name.startswith(typed))
            }
            best = [each for each in matches if each[:2] == max(matches)[:2]]
            if len(best) == 1:
                whole, native, number = best[0]
                found.append(_Name(whole, native, len(typed), start, stop, number))
    # A long name may hold a shorter one.
    return sorted(found, key=lambda each: (each.letters, each), reverse=True)


def _date_from(
    words: list[str], month: _Name | None, weekday: _Name | None, today: date
) -> date | None:
    named = {at for name in (month, weekday) if name for at in range(name.start, name.stop)}
    digits = [word for at, word in enumerate(words) if word.isdecimal() and at not in named]
    pattern = re.sub("'[^']*'", "", QLocale().dateFormat(_SHORT))
    order = sorted("dMy", key=pattern.find)
    if digits and len(digits[0]) == 4:
        order = list("yMd")
    elif digits and len(digits[-1]) == 4:
        order = [*(part for part in order if part != "y"), "y"]
    if month:
        order.remove("M")
    if len(digits) == len(order) - 1:
        order.remove("y")
    try:
        parts = dict(zip(order, map(int, digits), strict=True))
        month_and_day = month.number if month else parts["M"], parts["d"]
        if "y" in parts:
            return date(parts["y"] + (2000 if parts["y"] < 100 else 0), *month_and_day)
        # Recent dates stay in the past, to be refused as such and not taken for next year's.
        earliest = today - timedelta(60)
        year = earliest.year + (month_and_day < (earliest.month, earliest.day))
        return date(year, *month_and_day)
    except (ValueError, OverflowError):
        return None
