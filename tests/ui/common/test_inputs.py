from datetime import date

import pytest
from PySide6.QtCore import QLocale

from salesdesk import load_scenario
from salesdesk.support.errors import InputError
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import NumberField, parse_number
from salesdesk.ui.common.formats import Formats, chance, long_day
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
