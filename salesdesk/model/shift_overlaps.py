"""Finding extra shifts that overlap each other or the shop's hours."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from salesdesk.model.centres import ExtraShift, Shift
from salesdesk.model.clock_times import DAY_MINUTES
from salesdesk.model.closed_days import unusual_days
from salesdesk.model.hours import WEEKDAYS, Calendar
from salesdesk.model.shifts import parse_shifts
from salesdesk.support.i18n import tr

# A Monday, whose week stands for every usual one.
_USUAL_WEEK = [date(2024, 1, 1) + timedelta(n) for n in range(7)]

# Start and end in minutes, and what it is called.
Stretch = tuple[int, int, str]


def overlap(calendar: Calendar, shift: Shift, others: Sequence[Shift]) -> str | None:
    """The name of what the shift overlaps, if anything. A weekly one ignores dated ones."""
    for day in [shift.date] if shift.date else [d for d in _USUAL_WEEK if _is_on(shift, d)]:
        taken = list(_around(calendar, day, others, usual=shift.date is None))
        for start, end in shift.minutes:
            if name := next((name for a, b, name in taken if a < end and start < b), None):
                return name
    return None


def first_overlap(calendar: Calendar, shifts: Sequence[ExtraShift]) -> tuple[Shift, str] | None:
    # Overtime that was booked stays on record, whatever the shop's hours have become since.
    stated = [each for each in shifts if not each.order]
    for index, shift in enumerate(stated):
        if name := overlap(calendar, shift, [*stated[:index], *stated[index + 1 :]]):
            return shift, name
    return None


def _is_on(shift: Shift, day: date) -> bool:
    return shift.date == day or WEEKDAYS[day.weekday()] in shift.days


def _around(
    calendar: Calendar, day: date, others: Sequence[Shift], *, usual: bool
) -> Iterator[Stretch]:
    """From the day before to the day after, in minutes from that day's midnight."""
    unusual = {} if usual else unusual_days(calendar, range(day.year - 1, day.year + 2))
    for offset in (-1, 0, 1):
        near, moved = day + timedelta(offset), offset * DAY_MINUTES
        hours = (
            unusual[near].shifts
            if near in unusual
            else getattr(calendar.hours, WEEKDAYS[near.weekday()])
        )
        name = tr("the shop's hours, {hours}", hours=", ".join(hours))
        yield from ((a + moved, b + moved, name) for a, b in parse_shifts("hours", hours))
        is_closed = near in unusual and not hours
        for other in others:
            if _is_on(other, near) and not (is_closed if other.days else usual):
                name = tr("the shift {shift}", shift=other.name)
                yield from ((a + moved, b + moved, name) for a, b in other.minutes)
