"""The working calendar: the week, closed days, and what a promise means."""

from datetime import date, timedelta
from typing import Literal

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QListWidget

from salesdesk.model.rescaling import with_calendar
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import short_day
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import button, column, form, holder, label, row
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.hours_form import HoursForm, office_week

_LONGEST_CLOSURE_DAYS = 366


class CalendarEditor(Editor):
    def __init__(self, today: date) -> None:
        super().__init__()
        self._closed: list[date] = []
        self.in_use = QCheckBox(tr("The shop keeps working hours (otherwise it never stops)"))
        self.week = HoursForm()
        self.promise: Choice[Literal["day", "exact"]] = Choice(
            [("day", tr("A date")), ("exact", tr("A date and a time"))]
        )
        self.day_hours = NumberField(0, 24, suffix=tr("hours"))
        self.day_hours.setSpecialValueText(tr("the week's average"))
        self.first_closed, self.last_closed = DateField(today), DateField(today)
        self.first_closed.setPlaceholderText(tr("24 Dec"))
        self.last_closed.setPlaceholderText(tr("the same day"))
        self.close_button = button(tr("Add closed days"), self._close_days)
        self.closed_list = QListWidget()
        self.closed_list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.closed_list.setAccessibleName(tr("Closed days"))
        self._problem = Notice()
        right = column(
            form(
                (tr("Promise"), self.promise),
                (tr("A working day is"), self.day_hours),
                (tr("Closed from"), self.first_closed),
                (tr("through"), self.last_closed),
            ),
            self._problem,
            row(self.close_button, button(tr("Remove"), self._reopen_days)),
            (self.closed_list, 1),
        )
        self._details = holder(row((column(self.week, None), 1), (right, 1), spacing=16))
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
            self.promise.activated,
            self.day_hours.valueChanged,
        ):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        calendar = scenario.calendar or office_week()
        self.in_use.setChecked(scenario.calendar is not None)
        self._details.setEnabled(scenario.calendar is not None)
        self.week.show_calendar(calendar)
        self.promise.show_value(calendar.promise)
        self.day_hours.show_value(calendar.day_hours or 0.0)
        self._show_closed(set(calendar.closed))

    def applied_to(self, scenario: Scenario) -> Scenario:
        if not self.in_use.isChecked():
            return replace(scenario, calendar=None)
        calendar = replace(
            self.week.calendar(),
            closed=tuple(self._closed),
            day_hours=self.day_hours.exact() or None,
            promise=self.promise.value,
        )
        return with_calendar(scenario, calendar)

    def _show_closed(self, days: set[date]) -> None:
        self._closed = sorted(days)
        self.closed_list.clear()
        self.closed_list.addItems([short_day(day, year=True) for day in self._closed])

    def _close_days(self) -> None:
        try:
            first = self.first_closed.value()
            last = self.last_closed.value() if self.last_closed.text().strip() else first
            if not (isinstance(first, date) and isinstance(last, date)):
                raise InputError(tr("Give dates, not a number of days."))
            if not 0 <= (last - first).days <= _LONGEST_CLOSURE_DAYS:
                raise InputError(tr("The last day must come after the first, within a year."))
        except InputError as error:
            self._problem.say(str(error), alarm=True)
            return
        self._problem.say(None)
        self.first_closed.clear()
        self.last_closed.clear()
        self._show_closed(
            {*self._closed, *(first + timedelta(n) for n in range((last - first).days + 1))}
        )
        self.edited.emit()

    def _reopen_days(self) -> None:
        chosen = {self._closed[index.row()] for index in self.closed_list.selectedIndexes()}
        self._show_closed(set(self._closed) - chosen)
        self.edited.emit()
