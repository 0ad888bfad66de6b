from datetime import UTC, date, datetime

import holidays
import pytest
from msgspec.structs import replace

from salesdesk.model import closed_days
from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.public_holidays import holiday_countries, public_holidays
from salesdesk.model.scenario_file import load_bundled, load_scenario, save_scenario
from salesdesk.model.working_time import working_time
from salesdesk.simulation.packing import _day_ends
from salesdesk.support.errors import InputError

OFFICE = Calendar(WeekHours(*[("08:00-16:00",)] * 5))
SATURDAY = date(2027, 1, 16)


def hours_on(calendar, day):
    start = datetime(day.year, day.month, day.day, tzinfo=UTC)
    end = start.replace(hour=23, minute=59)
    return working_time(calendar).days_between(start, end) * calendar.hours_a_day


@pytest.mark.parametrize(
    ("region", "day", "official", "business"),
    [
        ("US", "2027-10-11", 0, 8),
        ("US-OH", "2027-11-11", 0, 8),
        ("US", "2028-11-10", 0, 8),
        ("US", "2027-11-25", 0, 0),
        ("GB", "2027-03-29", 8, 0),
        ("GB", "2027-08-30", 8, 0),
        ("GB-SCT", "2027-03-29", 8, 8),
        ("CH", "2027-03-26", 8, 0),
        ("CH", "2027-05-17", 8, 0),
        ("CH-TI", "2027-03-26", 8, 8),
        ("SE", "2027-12-24", 8, 0),
        ("SE", "2027-06-25", 8, 0),
        ("CN", "2026-02-14", 0, 8),
        ("HU", "2026-01-10", 0, 8),
        ("CA", "2027-10-11", 8, 0),
        ("AU", "2027-06-14", 8, 0),
        ("BR", "2027-02-09", 8, 0),
        ("JP", "2027-12-31", 8, 0),
        ("NL", "2027-03-26", 0, 8),
        ("DE-BY", "2027-12-24", 8, 0),
    ],
)
def test_business_rules_correct_the_official_list(region, day, official, business):
    calendar, day = replace(OFFICE, holidays=region), date.fromisoformat(day)
    assert hours_on(calendar, day) == official
    assert hours_on(replace(calendar, holiday_rules="business"), day) == business


def test_every_country_keeps_its_official_dates_and_has_business_ones():
    for code, _ in holiday_countries():
        official = set(holidays.country_holidays(code, years=2027))
        assert set(public_holidays(code, range(2027, 2028)).days_off) == official
        business = public_holidays(code, range(2027, 2028), "business").days_off
        assert len(official - set(business)) == {"US": 2, "NL": 1}.get(code, 0), code


def test_special_days_move_promises_shading_and_the_simulators_days():
    special = {"2027-01-16": ("08:00-12:00",), "2027-01-18": ("8am-10am",), "2027-01-19": ()}
    calendar = replace(OFFICE, special_days=special)
    time, friday = working_time(calendar), datetime(2027, 1, 15, 8, tzinfo=UTC)
    assert time.day_ends(friday, 2).tolist() == [1, 1.5, 1.75, 2.75]
    promise = time.promise_after(friday, 1.2)
    assert (promise.day, promise.at) == (SATURDAY, datetime(2027, 1, 16, 12, tzinfo=UTC))
    assert time.promise_after(friday, 1.8).day == date(2027, 1, 20)
    shaded = time.closed_between(friday, promise.at)
    assert [(end - start) / 3600 for start, end in shaded] == [16]
    simulated = _day_ends(replace(load_bundled("case1"), calendar=calendar))
    assert simulated[9:13].tolist() == [10, 10.5, 10.75, 11.75]


def test_hours_that_a_night_shift_shares_with_a_special_day_count_once():
    special = {"2027-01-16": ("04:00-10:00",)}
    assert hours_on(Calendar(WeekHours(fri=("22:00-06:00",)), special_days=special), SATURDAY) == 10


def test_each_date_can_be_reopened_closed_or_given_hours():
    calendar, day = replace(OFFICE, holidays="US"), date(2027, 1, 18)
    listed = closed_days.days_to_list(calendar, date(2027, 1, 2))
    assert listed[0] == (day, "holiday", (), "Martin Luther King Jr. Day")
    assert all(each.day.weekday() < 5 for each in listed)
    reopened = closed_days.with_usual_hours(calendar, [day])
    short = closed_days.with_special_hours(reopened, [day], ("08:00-11:00",))
    assert [hours_on(each, day) for each in (calendar, reopened, short)] == [0, 8, 3]
    assert closed_days.with_days_closed(reopened, [day]) == calendar
    assert closed_days.with_usual_hours(short, [day]) == reopened


def test_special_days_in_a_file(tmp_path):
    path = tmp_path / "shop.toml"
    save_scenario(replace(load_bundled("case1"), calendar=OFFICE), path)
    text = path.read_text() + "\n[calendar.special_days]\n"
    path.write_text(text + '2027-01-16 = ["08:00-12:00"]')
    scenario = load_scenario(path)
    assert hours_on(scenario.calendar, SATURDAY) == 4
    save_scenario(scenario, path)
    assert {load_scenario(path)} == {scenario}
    assert path.read_text().startswith("format = 2")
    for line, cause in [
        ('2027-02-30 = ["8-12"]', "special_days: “2027-02-30” is not a date"),
        ('2027-01-16 = ["morning"]', "special_days.2027-01-16: “morning” is not a shift"),
        ('2027-01-16 = ["8-12", "11-13"]', "special_days.2027-01-16: a shift starts before"),
        ('2027-01-16 = "8-12"', "special_days.*expected a list"),
    ]:
        path.write_text(text + line)
        with pytest.raises(InputError, match=f"calendar.{cause}"):
            load_scenario(path)
