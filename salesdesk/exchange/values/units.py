"""Units of time and currencies, as headings, cells and cell formats name them."""

import re
from functools import cache, lru_cache
from typing import Literal

from salesdesk.exchange.values.cells import key_of
from salesdesk.exchange.values.vocabulary import by_word, vocabulary
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.i18n import tr

TimeUnit = Literal["seconds", "minutes", "hours", "days", "calendar days", "weeks", "months"]

TIME_UNITS: dict[str, TimeUnit] = by_word(vocabulary("values")["time_units"])
TIME_UNIT_LABELS: dict[TimeUnit, str] = {
    "seconds": tr("Seconds"),
    "minutes": tr("Minutes"),
    "hours": tr("Hours"),
    "days": tr("Working days"),
    "calendar days": tr("Calendar days"),
    "weeks": tr("Weeks"),
    "months": tr("Months"),
}

_SIGNS = {
    sign: frozenset(codes.split())
    for signs, codes in vocabulary("values")["currency_signs"].items()
    for sign in signs.split()
}
# ISO codes that are far likelier to be plain words.
_NOT_MONEY = {"ALL", "TOP", "STD", "CUP", "MRO", "REL"}
_CODE = re.compile("[A-Za-z]{3}")


def time_unit(text: str) -> TimeUnit | None:
    return TIME_UNITS.get(key_of(text))


def hours_in(unit: str, time: WorkingTime) -> float:
    """The working hours in one of that unit."""
    week = time.hours_a_day * time.calendar.days_a_week
    return {
        "seconds": 1 / 3600,
        "minutes": 1 / 60,
        "hours": 1.0,
        "days": time.hours_a_day,
        "calendar days": week / 7,
        "weeks": week,
        "months": week * 52 / 12,
    }[unit]


@lru_cache(1024)
def currency(text: str) -> str | None:
    """The ISO code, or the sign itself where several currencies share it."""
    sign = text.strip().removesuffix(".").lower()
    if codes := _SIGNS.get(sign):
        return next(iter(codes)) if len(codes) == 1 else sign
    code = sign.upper()
    return code if _CODE.fullmatch(sign) and code in _iso_codes() else None


@lru_cache(1024)
def currency_named(text: str) -> str:
    """For text that is known to name a currency: by its code, its sign or its English name."""
    return text and (currency(text) or _english_names().get(key_of(text)) or text.upper()[:40])


def currency_label(name: str) -> str:
    codes = _SIGNS.get(name, ())
    return f"{name} ({', '.join(sorted(codes))})" if 0 < len(codes) < 5 else name


def could_be_same(one: str, other: str) -> bool:
    """For two results of `currency`."""
    return bool(_SIGNS.get(one, {one}) & _SIGNS.get(other, {other}))


@cache
def _english_names() -> dict[str, str]:
    from babel import Locale

    return {key_of(name): code for code, name in Locale("en").currencies.items()}


@cache
def _iso_codes() -> frozenset[str]:
    from babel.core import get_global

    return frozenset(get_global("all_currencies")) - _NOT_MONEY
