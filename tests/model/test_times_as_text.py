"""The one reader of durations and the one of times of day."""

import pytest

from salesdesk.model.clock_times import parse_clock, split_clock
from salesdesk.model.durations import parse_duration

HOURS = {"24": 24, "24h": 24, "1:30": 1.5, "90 min": 1.5, "3d": 24, "2h 15m": 2.25, "1h30": 1.5}
HOURS |= {"PT1H15M": 1.25, "1 day, 2:00:00": 26, "1,5 hrs": 1.5, ".5": 0.5, "1d 2h": 10}
MINUTES = {"15:00": 900, "3pm": 900, "7h30": 450, "0730": 450, "7.30 Uhr": 450, "noon": 720}
MINUTES |= {"12 a.m.": 0, "15:00:05": 900, "24:00": 1440}


@pytest.mark.parametrize("text", HOURS)
def test_a_duration(text):
    assert parse_duration(text).in_hours(8) == pytest.approx(HOURS[text])


@pytest.mark.parametrize("text", ["", "h", "2 3", "2h 3h", "5 weeks", "1:75", "-4", "1e999"])
def test_what_is_no_duration(text):
    assert parse_duration(text) is None


@pytest.mark.parametrize("text", MINUTES)
def test_a_time_of_day(text):
    assert parse_clock(text).minutes == MINUTES[text]


@pytest.mark.parametrize("text", ["", "25:00", "7:60", "13am", "24:01"])
def test_what_is_no_time_of_day(text):
    assert parse_clock(text) is None


def test_a_time_is_told_from_its_date():
    assert split_clock("14 Jan at 3pm") == ("14 Jan", "3pm", "")
    assert split_clock("2027-01-14T15:00+01:00") == ("2027-01-14", "15:00", "+01:00")
    assert split_clock("14 Jan 27") == ("14 Jan 27", "", "")
