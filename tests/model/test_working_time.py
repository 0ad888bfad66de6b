import time as system_time
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.working_time import Promise, WorkingTime, working_time
from salesdesk.support.errors import InputError


def weekdays(*shifts, zone="Europe/Berlin", **more):
    return WorkingTime(Calendar(WeekHours(*[shifts] * 5), zone, **more))


def at(time, text):
    return time.local(datetime.fromisoformat(text))


def hours_between(time, start, end):
    return time.days_between(at(time, start), at(time, end)) * time.hours_a_day


def hours_after(time, start, hours):
    return f"{time.after(at(time, start), hours / time.hours_a_day):%a %H:%M}"


@pytest.mark.parametrize(
    ("hours", "expected"),
    [(6, "Mon 18:00"), (2, "Mon 13:00"), (2.5, "Mon 14:30"), (6.5, "Tue 09:30"), (38, "Fri 18:00")],
)
def test_work_that_fills_a_shift_ends_with_it(hours, expected):
    assert (
        hours_after(weekdays("09:00-13:00", "14:00-18:00"), "2027-01-11T11:00", hours) == expected
    )


def test_days_of_unequal_length():
    time = WorkingTime(Calendar(WeekHours(*[("08:00-17:30",)] * 4, ("08:00-16:30",))))
    assert hours_between(time, "2027-01-14T16:30", "2027-01-18T09:00") == pytest.approx(10.5)
    assert hours_between(time, "2027-01-18T09:00", "2027-01-14T16:30") == pytest.approx(-10.5)
    assert time.hours_a_day == pytest.approx(9.3)


@pytest.mark.parametrize(
    ("booked", "starts"),
    [
        ("2027-01-10T12:00", "Mon 08:00"),
        ("2027-01-12T21:00", "Wed 08:00"),
        ("2027-01-12T16:00", "Wed 08:00"),
        ("2027-01-12T10:15", "Tue 10:15"),
    ],
)
def test_work_starts_with_the_next_shift(booked, starts):
    time = weekdays("08:00-16:00")
    assert f"{time.next_working(at(time, booked)):%a %H:%M}" == starts


@pytest.mark.skipif(not hasattr(system_time, "tzset"), reason="cannot change the zone here")
@pytest.mark.parametrize("computer", ["UTC", "America/Los_Angeles", "Asia/Kolkata"])
def test_the_computers_zone_does_not_matter(computer):
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", computer)
            system_time.tzset()
            time = weekdays("09:00-17:00", zone="Australia/Brisbane")
            assert hours_between(time, "2027-01-11T09:10", "2027-01-11T09:40") == pytest.approx(0.5)
    finally:
        system_time.tzset()


@pytest.mark.parametrize("zone", ["UTC+2", "+02:00", "Etc/GMT-2"])
def test_round_the_clock(zone):
    time = WorkingTime(Calendar(WeekHours(*[("00:00-24:00",)] * 7), zone))
    assert hours_after(time, "2027-01-11T20:00", 7) == "Tue 03:00"
    assert at(time, "2027-01-11T20:00").utcoffset() == timedelta(hours=2)


@pytest.mark.parametrize(("day", "hours"), [("03-27", 7), ("10-30", 9), ("06-05", 8)])
def test_a_night_shift_counts_the_hours_that_pass(day, hours):
    time = WorkingTime(Calendar(WeekHours(sat=("22:00-06:00",)), "Europe/Berlin"))
    start = at(time, f"2027-{day}T12:00")
    assert time.days_between(start, start + timedelta(1)) * time.hours_a_day == pytest.approx(hours)


def test_a_night_shift_belongs_to_the_day_it_starts():
    time = WorkingTime(Calendar(WeekHours(fri=("08:00-12:00", "22:00-06:00")), "Europe/Berlin"))
    due = time.end_of(date(2027, 1, 15))
    assert (due.day, f"{due.at:%a %H:%M}") == (date(2027, 1, 15), "Sat 06:00")
    assert time.promise_after(at(time, "2027-01-16T02:00"), 0.01) == due


def test_a_deadline_on_a_closed_day_is_the_end_of_the_work_before():
    time = weekdays("08:00-16:00", holidays="DE-BY", closed=(date(2027, 1, 5),))
    assert time.end_of(date(2027, 1, 17)).at == at(time, "2027-01-15T16:00")
    # 6 January is a holiday in Bavaria alone.
    assert time.end_of(date(2027, 1, 6)).day == date(2027, 1, 4)
    assert weekdays("08:00-16:00", holidays="DE").end_of(date(2027, 1, 6)).day == date(2027, 1, 6)


def test_a_promised_date_follows_its_days_last_shift_under_a_new_calendar():
    due = weekdays("08:00-16:00").end_of(date(2027, 1, 14))
    longer = weekdays("08:00-16:00", "17:00-21:00", zone="America/Chicago")
    assert longer.day_of(due) == date(2027, 1, 14)
    assert longer.deadline(due) == at(longer, "2027-01-14T21:00")
    assert longer.deadline(Promise(due.at)) == due.at


def test_adding_and_measuring_agree_over_years():
    time = weekdays("06:00-10:00", "22:00-03:30", holidays="US")
    rng = np.random.default_rng(1)
    for _ in range(300):
        start = datetime(2026, 6, 1, tzinfo=UTC) + timedelta(rng.uniform(0, 700))
        days = rng.uniform(-900, 900)
        assert time.days_between(start, time.after(start, days)) == pytest.approx(days, abs=1e-7)


def test_every_day_end_is_its_own_promise():
    time = weekdays("08:00-12:00", "13:00-17:00")
    now = at(time, "2027-03-24T12:30")
    ends = time.day_ends(now, 5)
    assert ends.tolist() == pytest.approx([0.5, 1.5, 2.5, 3.5, 4.5, 5.5])
    assert [time.promise_after(now, days).day.day for days in ends] == [24, 25, 26, 29, 30, 31]


def test_without_a_calendar_every_day_has_24_hours():
    assert hours_after(working_time(None), "2027-01-09T20:00", 30) == "Mon 02:00"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Calendar(WeekHours()), "hours: there is no working time"),
        (lambda: WeekHours(mon=("8-5",)), "mon: .* write the end as 17:00 or 05:00"),
        (lambda: WeekHours(mon=("8-25",)), "mon: .* not a shift"),
        (lambda: WeekHours(mon=("08:00-12:00", "11:00-14:00")), "mon: a shift starts before"),
        (lambda: WeekHours(mon=("05:00-12:00",), sun=("22:00-06:00",)), "mon: a shift starts"),
        (lambda: weekdays("8-16", zone="Mars/Olympus"), "timezone: "),
        (lambda: weekdays("8-16", holidays="XX"), "holidays: "),
        (lambda: weekdays("8-16", holidays="DE-XX"), "holidays: "),
        (lambda: weekdays("8-16").end_of(date(9999, 1, 1)), "year 9999"),
    ],
)
def test_a_bad_calendar_names_its_field(make, message):
    with pytest.raises(InputError, match=message):
        make()
