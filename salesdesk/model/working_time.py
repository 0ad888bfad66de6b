"""Converts between moments and working days. All arithmetic is on UTC seconds."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.model.centres import Shift
from salesdesk.model.checks import FIRST_YEAR, LAST_YEAR, Frozen, check_year
from salesdesk.model.closed_days import unusual_days
from salesdesk.model.hours import ROUND_THE_CLOCK, WEEKDAYS, Calendar, parse_zone
from salesdesk.model.shifts import parse_shifts
from salesdesk.support.arrays import Bools, Floats, Ints
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_ROUNDING_SECONDS = 1e-3
_REACHABLE = [datetime(year, 1, 2, tzinfo=UTC).timestamp() for year in (FIRST_YEAR, LAST_YEAR)]


class Promise(Frozen, frozen=True):
    """A due time. Where `day` is set, the promise is that date: the end of its last shift."""

    at: datetime
    day: date | None = None


class _Shifts(NamedTuple):
    """Every shift of some whole years."""

    years: range
    starts: Floats
    ends: Floats
    worked_by_end: Floats
    day_ordinals: Ints

    def worked_by(self, seconds: Floats | float) -> Floats:
        shift = np.minimum(np.searchsorted(self.ends, seconds), len(self.ends) - 1)
        still_to_work = self.ends[shift] - np.maximum(seconds, self.starts[shift])
        return np.asarray(self.worked_by_end[shift] - np.maximum(still_to_work, 0.0))


class WorkingTime:
    """Safe to share between threads. Get one from `working_time` or `Scenario.time`."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.zone = parse_zone(calendar.timezone)
        self.whole_days = calendar.promise == "day"
        self.hours_a_day = calendar.hours_a_day
        self._day_seconds = self.hours_a_day * 3600
        self._known: _Shifts | None = None

    @cached_property
    def ordinary(self) -> "WorkingTime":
        """What waits count: without the hours that a special day adds."""
        return _OrdinaryTime(self.calendar) if self.calendar.special_days else self

    def is_open(self, moment: datetime) -> bool:
        return self.next_working(moment).timestamp() <= moment.timestamp() + _ROUNDING_SECONDS

    def stretches(self, start: datetime, end: datetime) -> tuple[Floats, Floats]:
        """The starts and ends of the shifts that touch the period, as POSIX seconds."""
        shifts = self._shifts(start.year, end.year)
        seen = (shifts.ends > start.timestamp()) & (shifts.starts < end.timestamp())
        return shifts.starts[seen], shifts.ends[seen]

    def local(self, moment: datetime) -> datetime:
        """The moment on the shop's clock. One without a zone is taken to be on it already."""
        return moment.astimezone(self.zone) if moment.tzinfo else moment.replace(tzinfo=self.zone)

    def midnight(self, day: date) -> datetime:
        """With which the day begins."""
        return datetime.combine(day, time(), self.zone)

    def days_between(self, start: datetime, end: datetime) -> float:
        """Working days from `start` to `end`; negative if `end` is earlier."""
        return float(self.days_until(start, [end])[0])

    def days_until(self, start: datetime, ends: Sequence[datetime]) -> Floats:
        years = [start.year, *(end.year for end in ends)]
        shifts = self._shifts(min(years), max(years))
        worked = shifts.worked_by(np.array([end.timestamp() for end in ends], dtype=float))
        return (worked - shifts.worked_by(start.timestamp())) / self._day_seconds

    def after(self, start: datetime, days: float) -> datetime:
        """When `days` of work from `start` are done. Negative days count backwards."""
        return self.moment(float(self.seconds_after(start, np.array([days]))[0]))

    def seconds_after(self, start: datetime, days: Floats) -> Floats:
        """`after` for many at once, as POSIX seconds. Capped at the years supported."""
        shifts = self._reaching(start, days.min(initial=0.0), days.max(initial=0.0))
        target = shifts.worked_by(start.timestamp()) + days * self._day_seconds
        shift = np.searchsorted(shifts.worked_by_end[:-1], target - _ROUNDING_SECONDS)
        seconds = shifts.ends[shift] - np.maximum(shifts.worked_by_end[shift] - target, 0.0)
        seconds = np.clip(seconds, _REACHABLE[0], _REACHABLE[1])
        return np.asarray(np.where(days >= 0, np.maximum(seconds, start.timestamp()), seconds))

    def next_working(self, moment: datetime) -> datetime:
        """The moment itself if the shop is at work, or else the start of the next shift."""
        shifts = self._reaching(moment, 0.0, 1.0)
        shift = np.searchsorted(shifts.ends[:-1], moment.timestamp(), side="right")
        return self.moment(max(float(shifts.starts[shift]), moment.timestamp()))

    def end_of(self, day: date) -> Promise:
        """The end of the day's last shift, or of the last working day before it."""
        shifts = self._shifts(day.year, day.year)
        last = int(np.searchsorted(shifts.day_ordinals, day.toordinal(), side="right")) - 1
        if last < 0:
            raise InputError(
                tr("The calendar has no working time in the year up to {day}.", day=day)
            )
        return self._day_end(shifts, last)

    def dates_before(self, day: date, count: int) -> Promise:
        """The end of the working day `count` before that one, however long each day is."""
        end = self.end_of(day)
        for _ in range(count):
            end = self.end_of(self.day_of(end) - timedelta(days=1))
        return end

    def promise_for(self, day: date) -> Promise:
        """A date that was promised elsewhere: it keeps its day even if the shop is closed."""
        end = self.end_of(day)
        if end.day == day:
            return end
        return Promise(max(end.at, datetime.combine(day, time(23, 59), self.zone)), day)

    def deadline(self, promise: Promise) -> datetime:
        """The last moment at which a finish is on time, under this calendar."""
        return self.end_of(promise.day).at if promise.day else promise.at

    def day_of(self, promise: Promise) -> date:
        return promise.day or self.local(promise.at).date()

    def day_ends(self, now: datetime, reach: float) -> Floats:
        """Working days from `now` to each day's end, through the first one past `reach`."""
        shifts = self._reaching(now, 0.0, reach + 1)
        is_last = np.append(np.diff(shifts.day_ordinals) > 0, True)
        worked = shifts.worked_by_end[is_last & (shifts.ends > now.timestamp())]
        days = (worked - shifts.worked_by(now.timestamp())) / self._day_seconds
        return np.asarray(days[: np.searchsorted(days, reach, side="right") + 1])

    def working_dates_until(self, now: datetime, promise: Promise) -> int:
        """The promise is for the so-manyth working day after today."""
        today = self.end_of(self.local(now).date()).at
        days = self.days_between(now, self.deadline(promise))
        ends = self.day_ends(now, max(days, 0.0))
        later = ends[ends > self.days_between(now, today) + 1e-8]
        return int(np.searchsorted(later, days - 1e-8)) + (promise.at > today)

    def working_date_after(self, now: datetime, count: int) -> Promise:
        """The reverse of `working_dates_until`. It is never a day that has ended."""
        today = self.local(now).date()
        if not count and (end := self.end_of(today)).at > now:
            return end
        ordinals = self._reaching(now, 0.0, (count + 2) * 24 / self.hours_a_day).day_ordinals
        later = np.unique(ordinals[ordinals > today.toordinal()])
        return self.end_of(date.fromordinal(int(later[min(max(count, 1), len(later)) - 1])))

    def promise_after(self, now: datetime, days: float) -> Promise:
        """The earliest promise that allows `days` of work from `now`."""
        moment = self.after(now, days)
        if not self.whole_days:
            return Promise(moment)
        shifts = self._reaching(now, min(days, 0.0), max(days, 0.0) + 1)
        shift = np.searchsorted(shifts.ends[:-1], moment.timestamp() - _ROUNDING_SECONDS)
        return self.end_of(date.fromordinal(int(shifts.day_ordinals[shift])))

    def closed_between(self, start: datetime, end: datetime) -> list[tuple[float, float]]:
        """The stretches without work that touch the period, as POSIX seconds."""
        shifts = self._shifts(start.year, end.year)
        stops, resumes = shifts.ends[:-1], shifts.starts[1:]
        seen = (resumes > stops) & (resumes > start.timestamp()) & (stops < end.timestamp())
        return list(zip(stops[seen].tolist(), resumes[seen].tolist(), strict=True))

    def moment(self, seconds: float) -> datetime:
        """POSIX seconds on the shop's clock, at a fixed offset so that arithmetic stays true."""
        local = datetime.fromtimestamp(seconds, UTC).astimezone(self.zone)
        return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)

    def _day_end(self, shifts: _Shifts, shift: int) -> Promise:
        day = date.fromordinal(int(shifts.day_ordinals[shift]))
        return Promise(self.moment(float(shifts.ends[shift])), day)

    def _reaching(self, start: datetime, least_days: float, most_days: float) -> _Shifts:
        years = 0
        while True:
            first = max(start.year - (years if least_days < 0 else 0), FIRST_YEAR)
            shifts = self._shifts(min(first, start.year), min(start.year + years, LAST_YEAR))
            worked = float(shifts.worked_by(start.timestamp()))
            behind, ahead = worked, shifts.worked_by_end[-1] - worked
            enough = -behind <= least_days * self._day_seconds
            if years > 256 or (enough and ahead > most_days * self._day_seconds):
                return shifts
            years = 2 * years + 1

    def _shifts(self, first_year: int, last_year: int) -> _Shifts:
        for year in (first_year, last_year):
            check_year(year)
        first, stop = first_year - 1, last_year + 2
        if known := self._known:
            if known.years.start <= first and stop <= known.years.stop:
                return known
            first, stop = min(first, known.years.start), max(stop, known.years.stop)
        self._known = shifts = self._list_shifts(range(first, stop))
        return shifts

    def _list_shifts(self, years: range) -> _Shifts:
        week = [_offsets(shifts) for shifts in self.calendar.hours.minutes()]
        unusual = {
            day: _offsets(parse_shifts("special_days", each.shifts))
            for day, each in unusual_days(self.calendar, years).items()
        }
        rows = [
            row
            for day in _days_of(years)
            if (offsets := unusual.get(day, week[day.weekday()]))
            for row in _rows(day, offsets, self.zone)
        ]
        if not rows:
            raise InputError(tr("calendar: there is no working time; every day is closed"))
        return _in_order(years, np.array(rows))


class _ExtendedTime(WorkingTime):
    """The shop's hours and some extra shifts. Its days are as long as the shop's."""

    def __init__(self, calendar: Calendar, extra: tuple[Shift, ...]) -> None:
        super().__init__(calendar)
        self._extra = extra

    def _list_shifts(self, years: range) -> _Shifts:
        shop = working_time(self.calendar)._shifts(years.start + 1, years.stop - 2)
        extra = [shift_rows(self.calendar, each, shop.years) for each in self._extra]
        rows = np.vstack([np.column_stack([shop.starts, shop.ends, shop.day_ordinals]), *extra])
        return _in_order(shop.years, rows[np.argsort(rows[:, 0], kind="stable")])


class _OrdinaryTime(WorkingTime):
    def _list_shifts(self, years: range) -> _Shifts:
        real, usual = (
            WorkingTime(each)._list_shifts(years)
            for each in (self.calendar, replace(self.calendar, special_days={}))
        )
        edges = np.unique(np.concatenate([real.starts, real.ends, usual.starts, usual.ends]))
        starts, ends = edges[:-1], edges[1:]
        both = covers(real.starts, real.ends, starts) & covers(usual.starts, usual.ends, starts)
        days = real.day_ordinals[np.searchsorted(real.ends, ends[both])]
        return _in_order(years, np.column_stack([starts[both], ends[both], days]))


def covers(starts: Floats, ends: Floats, moments: Floats) -> Bools:
    """By moment, whether it lies in one of the stretches, which are in order and do not overlap."""
    return np.searchsorted(starts, moments, "right") > np.searchsorted(ends, moments, "right")


@lru_cache(maxsize=512)
def shift_rows(calendar: Calendar, shift: Shift, years: range) -> Floats:
    """Start, end and day of each time that it is worked. A weekly one keeps the shop's holidays."""
    days = [shift.date] if shift.date and shift.date.year in years else []
    if shift.days:
        closed = {day for day, each in unusual_days(calendar, years).items() if not each.shifts}
        weekdays = set(map(WEEKDAYS.index, shift.days))
        days = [day for day in _days_of(years) if day.weekday() in weekdays and day not in closed]
    zone, offsets = parse_zone(calendar.timezone), _offsets(shift.minutes)
    return np.array([row for day in days for row in _rows(day, offsets, zone)]).reshape(-1, 3)


def shift_times(shop: WorkingTime, shift: Shift) -> list[tuple[datetime, datetime]]:
    """The stretches of a shift on one date."""
    assert shift.date
    rows = _rows(shift.date, _offsets(shift.minutes), shop.zone)
    return [(shop.moment(start), shop.moment(end)) for start, end, _ in rows]


def _days_of(years: range) -> Iterator[date]:
    first, stop = (date(year, 1, 1).toordinal() for year in (years.start, years.stop))
    return map(date.fromordinal, range(first, stop))


def _rows(
    day: date, offsets: list[tuple[timedelta, timedelta]], zone: tzinfo
) -> list[tuple[float, float, int]]:
    # Adding to a zoned time moves the wall clock, so a change of clocks shows here.
    midnight, ordinal = datetime.combine(day, time(), zone), day.toordinal()
    return [((midnight + a).timestamp(), (midnight + b).timestamp(), ordinal) for a, b in offsets]


def _in_order(years: range, rows: Floats) -> _Shifts:
    starts, ends, ordinals = rows.T.copy()
    # A shift that touches the hour which spring skips could otherwise run backwards, and
    # a special day may overlap a night shift.
    ends = np.maximum.accumulate(np.maximum(starts, ends))
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    return _Shifts(years, starts, ends, np.cumsum(ends - starts), ordinals.astype(np.intp))


def _offsets(shifts: list[tuple[int, int]]) -> list[tuple[timedelta, timedelta]]:
    return [(timedelta(minutes=start), timedelta(minutes=end)) for start, end in shifts]


@lru_cache(maxsize=8)
def working_time(calendar: Calendar | None) -> WorkingTime:
    return WorkingTime(calendar or ROUND_THE_CLOCK)


@lru_cache(maxsize=128)
def extended_time(calendar: Calendar, extra: tuple[Shift, ...]) -> WorkingTime:
    return _ExtendedTime(calendar, extra)
