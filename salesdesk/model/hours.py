"""The calendar as the user states it: weekly shifts, holidays, one-off dates and the time zone."""

import re
from datetime import date, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec

from salesdesk.model.checks import Frozen, check_count, check_range, refuse
from salesdesk.model.clock_times import DAY_MINUTES
from salesdesk.model.public_holidays import HolidayRules, public_holidays
from salesdesk.model.shifts import parse_shifts
from salesdesk.support.i18n import tr

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_MOST_DATES = 5000
_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])(\d{1,2})(?::([0-5]\d))?")


def parse_zone(name: str) -> tzinfo:
    try:
        if match := _OFFSET.fullmatch(name):
            offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
            return timezone(-offset if match[1] == "-" else offset)
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        cause = tr("“{name}” is not a time zone such as Europe/Berlin", name=name)
        raise refuse("timezone", cause) from None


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
            (start + index * DAY_MINUTES, end + index * DAY_MINUTES, WEEKDAYS[index])
            for index, shifts in enumerate(self.minutes())
            for start, end in shifts
        ]
        next_week = [(start + 7 * DAY_MINUTES, end, day) for start, end, day in week[:1]]
        for (_, end, _), (start, _, day) in pairwise(week + next_week):
            if start < end:
                raise refuse(day, tr("a shift starts before the one before it has ended"))

    def minutes(self) -> list[list[tuple[int, int]]]:
        """Each weekday's shifts in order, from Monday."""
        return [parse_shifts(day, getattr(self, day)) for day in WEEKDAYS]


class Calendar(Frozen, frozen=True):
    hours: WeekHours
    timezone: str = "UTC"
    holidays: str | None = None
    closed: tuple[date, ...] = ()
    day_hours: float | None = None
    promise: Literal["day", "exact"] = "day"
    holiday_rules: HolidayRules = "official"
    """New shops get "business". The default keeps the dates of those that were stored without."""
    open_holidays: tuple[date, ...] = ()
    """Holidays on which the shop works its usual hours."""
    special_days: dict[str, tuple[str, ...]] = {}  # noqa: RUF012 (msgspec copies it)
    """The shifts of single dates, such as "2027-01-16", in place of all else said about them."""

    def __post_init__(self) -> None:
        if not any(self.hours.minutes()):
            raise refuse("hours", tr("there is no working time; give at least one day a shift"))
        parse_zone(self.timezone)
        if self.holidays:
            public_holidays(self.holidays, range(0))
        for field in ("closed", "open_holidays", "special_days"):
            check_count(field, len(getattr(self, field)), _MOST_DATES)
        for key, shifts in self.special_days.items():
            _check_date_key(key)
            parse_shifts(f"special_days.{key}", shifts)
        if self.day_hours is not None:
            check_range("day_hours", self.day_hours, 0.25, 24)

    def __hash__(self) -> int:
        fields = msgspec.structs.asdict(self) | {
            "special_days": frozenset(self.special_days.items())
        }
        return hash(tuple(fields.values()))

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


def _check_date_key(key: str) -> None:
    try:
        day = date.fromisoformat(key)
    except ValueError:
        day = None
    if day is None or day.isoformat() != key:
        raise refuse("special_days", tr("“{key}” is not a date such as 2027-01-16", key=key))


ROUND_THE_CLOCK = Calendar(WeekHours(*[("00:00-24:00",)] * 7), promise="exact")
