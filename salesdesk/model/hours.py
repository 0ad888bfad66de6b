"""The calendar as the user states it: weekly shifts, holidays, closed days and the time zone."""

import re
from datetime import date, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from salesdesk.model.checks import Frozen, check_count, check_range, refuse
from salesdesk.support.i18n import tr

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = 24 * 60
_SHIFT = re.compile(r"\s*(\d{1,2})(?:[:.](\d\d))?\s*[-–]\s*(\d{1,2})(?:[:.](\d\d))?\s*")
_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])(\d{1,2})(?::([0-5]\d))?")


def parse_shift(field: str, text: str) -> tuple[int, int]:
    """Start and end in minutes after midnight. A night shift ends past 24 hours."""
    if match := _SHIFT.fullmatch(text):
        start_hour, start_minute, end_hour, end_minute = (int(n or 0) for n in match.groups())
        start, end = start_hour * 60 + start_minute, end_hour * 60 + end_minute
        if end < start <= _DAY / 2 and len(match[3]) == 1:
            cause = tr(
                "“{text}” would run through the night; write the end as {day}:00 or 0{night}:00"
            )
            raise refuse(field, cause.format(text=text, day=end_hour + 12, night=end_hour))
        if max(start_minute, end_minute) < 60 and start < _DAY and end <= _DAY:
            return start, end if end > start else end + _DAY
    raise refuse(field, tr("“{text}” is not a shift such as 08:00-16:00", text=text))


def parse_zone(name: str) -> tzinfo:
    try:
        if match := _OFFSET.fullmatch(name):
            offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
            return timezone(-offset if match[1] == "-" else offset)
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        cause = tr("“{name}” is not a time zone such as Europe/Berlin", name=name)
        raise refuse("timezone", cause) from None


def public_holidays(region: str, years: range) -> set[date]:
    import holidays  # Slow to import, and many shops name no country.

    country, _, subdivision = region.partition("-")
    # Subdivision codes are capitals, but a few places, such as Augsburg, go by their name.
    subdivision = subdivision.upper() if len(subdivision) <= 3 else subdivision
    try:
        return set(holidays.country_holidays(country.upper(), subdivision or None, years))
    except (NotImplementedError, AttributeError, TypeError):
        cause = tr("“{region}” is not a known code such as US or DE-BY", region=region)
        raise refuse("holidays", cause) from None


def holiday_countries() -> list[tuple[str, str]]:
    """Each country's code and English name."""
    from holidays.registry import COUNTRIES

    spaced = re.compile(r"(?<=[a-z])(?=[A-Z])")
    return [(entry[1], spaced.sub(" ", entry[0])) for entry in COUNTRIES.values()]


def holiday_subdivisions(country: str) -> list[tuple[str, str]]:
    """The code and name of each part of the country that has holidays of its own."""
    import holidays

    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in calendar.subdivisions_aliases.items()}
    return [(code, names.get(code, code)) for code in calendar.subdivisions]


def local_zone_name() -> str:
    import tzlocal

    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


class WeekHours(Frozen, frozen=True):
    mon: tuple[str, ...] = ()
    tue: tuple[str, ...] = ()
    wed: tuple[str, ...] = ()
    thu: tuple[str, ...] = ()
    fri: tuple[str, ...] = ()
    sat: tuple[str, ...] = ()
    sun: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        week = [
            (start + index * _DAY, end + index * _DAY, WEEKDAYS[index])
            for index, shifts in enumerate(self.minutes())
            for start, end in shifts
        ]
        next_week = [(start + 7 * _DAY, end, day) for start, end, day in week[:1]]
        for (_, end, _), (start, _, day) in pairwise(week + next_week):
            if start < end:
                raise refuse(day, tr("a shift starts before the one before it has ended"))

    def minutes(self) -> list[list[tuple[int, int]]]:
        """Each weekday's shifts in order, from Monday."""
        return [sorted(parse_shift(day, text) for text in getattr(self, day)) for day in WEEKDAYS]


class Calendar(Frozen, frozen=True):
    hours: WeekHours
    timezone: str = "UTC"
    holidays: str | None = None
    closed: tuple[date, ...] = ()
    day_hours: float | None = None
    promise: Literal["day", "exact"] = "day"

    def __post_init__(self) -> None:
        if not any(self.hours.minutes()):
            raise refuse("hours", tr("there is no working time; give at least one day a shift"))
        parse_zone(self.timezone)
        if self.holidays:
            public_holidays(self.holidays, range(0))
        check_count("closed", len(self.closed), 5000)
        if self.day_hours is not None:
            check_range("day_hours", self.day_hours, 0.25, 24)

    @property
    def hours_a_week(self) -> float:
        return sum(end - start for shifts in self.hours.minutes() for start, end in shifts) / 60

    @property
    def days_a_week(self) -> float:
        return self.hours_a_week / self.hours_a_day

    @property
    def hours_a_day(self) -> float:
        """The hours that make one working day."""
        return self.day_hours or self.hours_a_week / sum(map(bool, self.hours.minutes()))


ROUND_THE_CLOCK = Calendar(WeekHours(*[("00:00-24:00",)] * 7), promise="exact")
