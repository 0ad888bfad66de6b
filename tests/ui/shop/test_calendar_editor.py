from datetime import date

import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest

from salesdesk.model.scenario_file import load_bundled
from salesdesk.ui.shop.calendar_editor import CalendarEditor
from salesdesk.ui.shop.hours_form import office_week
from tests.ui.driving import click, shown_text, type_into

COLUMBUS_DAY = date(2027, 10, 11)


@pytest.fixture
def edit(qtbot):
    """Opens the editor on an office week. Its `result` follows every edit."""

    def open_editor(**changes):
        editor = CalendarEditor(date(2027, 1, 4))
        qtbot.addWidget(editor)
        shop = replace(load_bundled("case1"), calendar=replace(office_week(), **changes))
        editor.show_scenario(shop)
        editor.edited.connect(lambda: setattr(editor, "result", editor.applied_to(shop).calendar))
        editor.show()
        return editor

    return open_editor


def listed(editor):
    return [each.day for each in editor.dates.listed]


@pytest.mark.parametrize("in_popup", [False, True])
@pytest.mark.parametrize(
    ("typed", "code"),
    [("United St", "US"), ("uk", "GB"), ("usa", "US"), ("Deutschl", "DE"), ("Niger", "NE")],
)
def test_typing_finds_a_country(edit, typed, code, in_popup):
    country = edit().week.country
    if in_popup:
        country.showPopup()
        QTest.keyClicks(country.view(), typed)
        country.setCurrentIndex(country.view().currentIndex().row())
        country.hidePopup()
    else:
        QTest.keyClicks(country, typed)
    assert country.value == code


def test_a_new_country_gets_business_rules_and_is_asked_for_its_region(edit):
    editor = edit()
    QTest.keyClicks(editor.week.country, "Switz")
    assert "Which region?" in shown_text(editor)
    QTest.keyClicks(editor.week.region, "zuri")
    assert (editor.result.holidays, editor.result.holiday_rules) == ("CH-ZH", "business")
    assert "Which region?" not in shown_text(editor)


def test_an_older_desk_keeps_its_dates_until_it_opts_in(edit):
    editor = edit(holidays="US")
    type_into(editor.week.days["mon"], "7am-3:30pm\r")
    assert editor.result.hours.mon == (editor.week.days["mon"].text(),) == ("07:00-15:30",)
    assert COLUMBUS_DAY in listed(editor)
    editor.week.holidays.business.click()
    assert COLUMBUS_DAY not in listed(editor)


def test_a_holiday_is_reopened_and_a_saturday_added(edit):
    editor = edit(holidays="US")
    dates = editor.dates
    dates.table.selectRow(listed(editor).index(COLUMBUS_DAY))
    click(dates, "Reopen")
    type_into(dates.first, "16 Jan")
    type_into(dates.hours, "8-1\r")
    assert "write the end as 13:00" in shown_text(dates)
    type_into(dates.hours, "8am-noon\r")
    assert editor.result.open_holidays == (COLUMBUS_DAY,)
    assert editor.result.special_days == {"2027-01-16": ("08:00-12:00",)}
    assert dates.table.texts()[0] == ["Sat, 16 Jan 2027", "08:00-12:00", "One-off hours"]
    click(dates, "Usual hours")
    assert editor.result.special_days == {}
