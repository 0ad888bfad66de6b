"""The dates that depart from the usual week: listing them, and changing them."""

from collections import Counter
from collections.abc import Collection
from datetime import date
from typing import Literal, NamedTuple

from msgspec.structs import replace

from salesdesk.model.hours import WEEKDAYS, Calendar
from salesdesk.model.public_holidays import Holidays, public_holidays

_MOST_YEARS_LISTED = 30

Reason = Literal["holiday", "reopened", "weekend_workday", "closed", "special"]


class UnusualDay(NamedTuple):
    day: date
    reason: Reason
    shifts: tuple[str, ...]
    """Empty where the shop is closed."""
    holiday_name: str = ""


def unusual_days(calendar: Calendar, years: range) -> dict[date, UnusualDay]:
    """In order. A special day outranks a closed one, and both outrank the holidays."""
    names, weekend_workdays = _holidays(calendar, years)
    found: dict[date, UnusualDay] = {}

    def note(day: date, reason: Reason, shifts: tuple[str, ...] = ()) -> None:
        if day.year in years:
            found[day] = UnusualDay(day, reason, shifts, names.get(day, ""))

    for day in weekend_workdays:
        if not _weekly_shifts(calendar, day):
            note(day, "weekend_workday", _commonest_shifts(calendar))
    reopened = set(calendar.open_holidays)
    for day in names:
        if day not in reopened:
            note(day, "holiday")
        else:
            note(day, "reopened", _weekly_shifts(calendar, day))
    for day in calendar.closed:
        note(day, "closed")
    for key, shifts in calendar.special_days.items():
        note(date.fromisoformat(key), "special", shifts)
    return dict(sorted(found.items()))


def days_to_list(calendar: Calendar, today: date) -> list[UnusualDay]:
    """The holidays on workdays to the end of next year, and all that the user has set ahead."""
    own = [*calendar.closed, *calendar.open_holidays]
    own += map(date.fromisoformat, calendar.special_days)
    last = min(max([today.year + 1, *(day.year for day in own)]), today.year + _MOST_YEARS_LISTED)
    return [
        each
        for each in unusual_days(calendar, range(today.year, last + 1)).values()
        if each.day >= today
        and (each.reason != "holiday" or _weekly_shifts(calendar, each.day))
        and (each.reason not in ("holiday", "weekend_workday") or each.day.year <= today.year + 1)
    ]


def with_days_closed(calendar: Calendar, days: Collection[date]) -> Calendar:
    cleared = _without(calendar, days)
    # A holiday that was reopened goes back to being a holiday.
    names = _holidays(calendar, _years_of(days)).days_off
    added = {day for day in days if day not in names or day not in calendar.open_holidays}
    return replace(cleared, closed=tuple(sorted({*cleared.closed, *added})))


def with_usual_hours(calendar: Calendar, days: Collection[date]) -> Calendar:
    """The days as the week has them, whether they were holidays, closed or special."""
    cleared = _without(calendar, days)
    names = _holidays(calendar, _years_of(days)).days_off
    reopened = {day for day in days if day in names and _weekly_shifts(calendar, day)}
    return replace(cleared, open_holidays=tuple(sorted({*cleared.open_holidays, *reopened})))


def with_special_hours(
    calendar: Calendar, days: Collection[date], shifts: tuple[str, ...]
) -> Calendar:
    cleared = _without(calendar, days)
    special = cleared.special_days | {day.isoformat(): shifts for day in days}
    return replace(cleared, special_days=dict(sorted(special.items())))


def _without(calendar: Calendar, days: Collection[date]) -> Calendar:
    keys = {day.isoformat() for day in days}
    return replace(
        calendar,
        closed=tuple(day for day in calendar.closed if day not in days),
        open_holidays=tuple(day for day in calendar.open_holidays if day not in days),
        special_days={key: each for key, each in calendar.special_days.items() if key not in keys},
    )


def _years_of(days: Collection[date]) -> range:
    return range(min(days).year, max(days).year + 1) if days else range(0)


def _holidays(calendar: Calendar, years: range) -> Holidays:
    if not calendar.holidays:
        return Holidays({}, set())
    return public_holidays(calendar.holidays, years, calendar.holiday_rules)


def _weekly_shifts(calendar: Calendar, day: date) -> tuple[str, ...]:
    shifts: tuple[str, ...] = getattr(calendar.hours, WEEKDAYS[day.weekday()])
    return shifts


def _commonest_shifts(calendar: Calendar) -> tuple[str, ...]:
    days = Counter[tuple[str, ...]](getattr(calendar.hours, weekday) for weekday in WEEKDAYS)
    return next(shifts for shifts, _ in days.most_common() if shifts)
