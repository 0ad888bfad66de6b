"""The working calendar: the week, the dates that depart from it, and what a promise means."""

from datetime import date
from typing import Literal

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from salesdesk.model.rescaling import with_calendar
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import column, form, holder, label, row
from salesdesk.ui.shop.dates_editor import DatesEditor
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.holiday_form import HolidayForm
from salesdesk.ui.shop.hours_form import HoursForm, office_week


class CalendarEditor(Editor):
    def __init__(self, today: date) -> None:
        super().__init__()
        self.in_use = QCheckBox(tr("The shop keeps working hours (otherwise it never stops)"))
        holidays = HolidayForm()
        self.week = HoursForm(holidays)
        self.dates = DatesEditor(today, office_week())
        self.promise: Choice[Literal["day", "exact"]] = Choice(
            [("day", tr("A date")), ("exact", tr("A date and a time"))]
        )
        self.promise.setMinimumContentsLength(10)
        self.day_hours = NumberField(0, 24, suffix=tr("hours"))
        self.day_hours.setSpecialValueText(tr("the week's average"))
        promising = form((tr("Promise"), self.promise), (tr("A working day is"), self.day_hours))
        left = column(self.week, promising, None, spacing=6)
        right = column(holidays, (self.dates, 1), spacing=12)
        self._details = holder(row((left, 2), (right, 3), spacing=16))
        note = label(
            tr(
                "A promised date never moves when the calendar changes; only its risk does. "
                "A job keeps its hours, and a week its inquiries."
            ),
            "muted",
            wrap=True,
        )
        self.setLayout(column(self.in_use, (self._details, 1), note))
        self.in_use.toggled.connect(self._details.setEnabled)
        for signal in (
            self.in_use.clicked,
            self.week.edited,
            self.dates.edited,
            self.promise.activated,
            self.day_hours.valueChanged,
        ):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        calendar = scenario.calendar or office_week()
        self.in_use.setChecked(scenario.calendar is not None)
        self._details.setEnabled(scenario.calendar is not None)
        self.week.show_calendar(calendar)
        self.dates.show_calendar(calendar)
        self.promise.show_value(calendar.promise)
        self.day_hours.show_value(calendar.day_hours or 0.0)

    def follow(self, scenario: Scenario) -> None:
        """No other tab changes the calendar."""

    def applied_to(self, scenario: Scenario) -> Scenario:
        if not self.in_use.isChecked():
            return replace(scenario, calendar=None)
        dates = self.dates.calendar
        calendar = replace(
            self.week.calendar(),
            closed=dates.closed,
            open_holidays=dates.open_holidays,
            special_days=dates.special_days,
            day_hours=self.day_hours.exact() or None,
            promise=self.promise.value,
        )
        self.dates.show_calendar(calendar)
        return with_calendar(scenario, calendar)
