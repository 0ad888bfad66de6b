from datetime import date, datetime

import pytest
from PySide6.QtCore import QLocale

from salesdesk import load_scenario
from salesdesk.support.errors import InputError
from salesdesk.ui.common.date_fields import MomentField
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import NumberField, parse_number
from salesdesk.ui.common.formats import Formats, chance, long_day
from tests.shops import MONDAY
from tests.ui.driving import type_into

TODAY = date(2027, 1, 11)


@pytest.mark.parametrize(
    ("locale", "text", "meaning"),
    [
        ("en_GB", "3", 3.0),
        ("en_GB", "2.5", 2.5),
        ("en_GB", "Monday", date(2027, 1, 18)),
        ("en_GB", "Thursday 14th January", date(2027, 1, 14)),
        ("en_GB", "3/4", date(2027, 4, 3)),
        ("en_GB", "24 dec", date(2026, 12, 24)),
        ("en_GB", "1 Sept", date(2027, 9, 1)),
        ("en_US", "3/4/27", date(2027, 3, 4)),
        ("en_US", "Jan 14, 2028", date(2028, 1, 14)),
        ("en_US", "2027-04-03", date(2027, 4, 3)),
        ("de_DE", "14.1.", date(2027, 1, 14)),
        ("de_DE", "14.1", date(2027, 1, 14)),
        ("de_DE", "2,5", 2.5),
        ("de_DE", "3. März", date(2027, 3, 3)),
        ("de_DE", "Fr", date(2027, 1, 15)),
    ],
)
def test_dates_as_people_type_them(locale, text, meaning):
    QLocale.setDefault(QLocale(locale))
    assert parse_when(text, TODAY) == meaning


@pytest.mark.parametrize(
    "text", ["soon", "31/2", "1/2/3/4", "Jan", "1/1/9999", "28.12", "Friday, 14 Jan"]
)
def test_what_is_no_date(text):
    with pytest.raises(InputError):
        parse_when(text, TODAY)


@pytest.mark.parametrize(
    ("locale", "day", "money"),
    [
        ("de_DE", "Donnerstag, 14. Januar", "−1.235\xa0€"),
        ("en_US", "Thursday, January 14", "−€1,235"),
        ("ja_JP", "1月14日木曜日", "−€1,235"),
    ],
)
def test_dates_and_money_follow_the_locale(locale, day, money):
    QLocale.setDefault(QLocale(locale))
    assert long_day(date(2027, 1, 14)) == day
    assert Formats(load_scenario("sample")).money(-1234.6) == money


@pytest.mark.parametrize(
    ("locale", "typed", "value"),
    [
        ("de_DE", "1,5", 1.5),
        ("de_DE", "1.5", 1.5),
        ("de_DE", "3.500", 3500),
        ("de_DE", "1.234,5", 1234.5),
        ("en_US", "3,500", 3500),
        ("en_US", "1,5", 1.5),
        ("en_US", "0.125", 0.125),
        ("de_DE", "0.125", 0.125),
    ],
)
def test_a_separator_never_silently_changes_a_number(qtbot, locale, typed, value):
    QLocale.setDefault(QLocale(locale))
    field = NumberField(0, 1e6, suffix="€")
    qtbot.addWidget(field)
    type_into(field, typed)
    field.interpretText()
    assert field.value() == parse_number("amount", typed) == value


def test_a_forecast_is_not_rounded_to_a_certainty():
    assert [chance(p) for p in (0, 0.001, 0.5, 0.999, 1)] == ["<1%", "<1%", "50%", ">99%", ">99%"]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("08/02/2027 15:00", datetime(2027, 2, 8, 15)),
        ("Friday at 3pm", datetime(2027, 1, 15, 15)),
        ("14 Jan, 12:30 am", datetime(2027, 1, 14, 0, 30)),
        ("14 Jan", datetime(2027, 1, 14, 10)),
        ("16:15", datetime(2027, 1, 11, 16, 15)),
        ("2 9:00", datetime(2027, 1, 13, 9)),
        ("14 Jan 25:00", "not a time of day"),
        ("soon 9:00", "not a date"),
        ("", "Type or pick"),
    ],
)
def test_a_moment_is_read_as_typed_or_refused(qapp, text, meaning):
    time = load_scenario("sample").time
    field = MomentField(time, MONDAY, MONDAY, past=False)
    assert (field.moment(), field.text()) == (MONDAY, "11/01/2027 10:00")
    assert field.selectedText() == field.text()
    field.setText(text)
    if isinstance(meaning, str):
        with pytest.raises(InputError, match=meaning):
            field.moment()
    else:
        assert field.moment() == time.local(meaning)


def test_what_has_happened_lies_behind(qapp):
    said = [parse_when(text, TODAY, past=True) for text in ("Friday", "Monday", "yesterday")]
    assert said == [date(2027, 1, 8), TODAY, date(2027, 1, 10)]
