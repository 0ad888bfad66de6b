"""Between the dates that people name and the calendar's working days."""

import math
from datetime import date, datetime

from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS, check_range, check_year, refuse
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.support.i18n import tr

# Working days from now, a date, or a moment.
Deadline = float | date | datetime

_LONGEST_VALIDITY = 731


def lead_time_for(time: WorkingTime, now: datetime, deadline: Deadline) -> float:
    """The longest lead time that can be promised and meets the deadline."""
    if isinstance(deadline, date):
        check_year(deadline.year)
    if isinstance(deadline, datetime):
        passed = time.local(deadline).timestamp() < now.timestamp()
        days = time.days_between(now, time.local(deadline))
    elif isinstance(deadline, date):
        days = time.days_between(now, time.end_of(deadline).at)
        passed = deadline < time.local(now).date() and days <= 0
    else:
        days, passed = float(deadline), math.isfinite(deadline) and deadline < 0
    if passed:
        raise refuse("deadline", tr("{deadline} is in the past", deadline=deadline))
    check_range("deadline", max(days, 0.0) if isinstance(deadline, date) else days, 0, MOST_DAYS)
    if not time.whole_days and (days > 0 or not isinstance(deadline, date)):
        return days
    dates = time.day_ends(now, max(days, 0.0))
    if dates[0] > days + SAME_TIME:
        earliest = time.day_of(time.promise_after(now, float(dates[0])))
        cause = tr("no working day ends by then; the earliest date is {day}", day=earliest)
        raise refuse("deadline", cause)
    return float(dates[dates <= days + SAME_TIME][-1])


def ready_at(time: WorkingTime, now: datetime, ready: Deadline, field: str = "ready") -> datetime:
    """When material is there: after so many working days, or from the start of that day."""
    if isinstance(ready, date):
        check_year(ready.year)
        start = ready if isinstance(ready, datetime) else datetime(*ready.timetuple()[:3])
        return time.local(start)
    check_range(field, ready, 0, MOST_DAYS)
    return time.ordinary.after(now, ready)


def last_moment(time: WorkingTime, now: datetime, when: Deadline, field: str) -> datetime:
    """Of that date, or of the one so many working days on."""
    if not isinstance(when, date):
        check_range(field, when, 0, MOST_DAYS)
        when = time.day_of(time.working_date_after(now, math.ceil(when)))
    when = when.date() if isinstance(when, datetime) else when
    if (when - now.date()).days > _LONGEST_VALIDITY:
        raise refuse(field, tr("{day} is more than two years away", day=when))
    check_year(when.year)
    if (end := time.local(datetime(when.year, when.month, when.day, 23, 59, 59))) <= now:
        raise refuse(field, tr("{day} is in the past", day=end.date()))
    return end


def with_ready(rfq: Rfq, time: WorkingTime, now: datetime, ready: Deadline | None) -> Rfq:
    """Working days count from the order, and a date stays whenever that comes."""
    if isinstance(ready, date):
        return replace(rfq, ready=ready_at(time, now, ready))
    return replace(rfq, ready_days=ready)


def ships_by(time: WorkingTime, now: datetime, due: Promise, transit_days: float) -> Promise:
    if not transit_days:
        return due
    time = time.ordinary
    if due.day and time.calendar.day_hours is None:
        # A carrier counts dates. Counted in hours, a long day would pass for more than one.
        return time.dates_before(due.day, math.floor(transit_days))
    days = time.days_between(now, time.deadline(due)) - transit_days
    return time.promise_after(now, days - SAME_TIME) if due.day else Promise(time.after(now, days))
