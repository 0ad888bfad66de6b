"""The holidays, closed days and one-off hours ahead, each of which can be changed."""

from collections.abc import Callable
from datetime import date, timedelta

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model import closed_days
from salesdesk.model.closed_days import UnusualDay
from salesdesk.model.hours import Calendar
from salesdesk.model.shifts import typed_shifts
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.formats import short_day
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column, form, holder, label, row

_LONGEST_CLOSURE_DAYS = 366
_REASONS = {
    "holiday": tr("Public holiday"),
    "reopened": tr("Reopened"),
    "weekend_workday": tr("Worked in exchange for a holiday"),
    "closed": tr("Your closed day"),
    "special": tr("One-off hours"),
}


class DatesEditor(QWidget):
    edited = Signal()

    def __init__(self, today: date, calendar: Calendar) -> None:
        super().__init__()
        self._today, self.calendar = today, calendar
        self.listed: list[UnusualDay] = []
        self.table = Table(
            tr("Closed days and one-off hours"), [tr("Date"), tr("Hours"), tr("Why")], stretch=2
        )
        self.table.setSelectionMode(Table.SelectionMode.ExtendedSelection)
        self.table.setMinimumHeight(7 * self.fontMetrics().height())
        self.reopen_button = button(tr("Reopen"), self._reopen_chosen)
        self.reopen_button.setToolTip(tr("Give the chosen dates their weekday's usual hours."))
        self.close_button = button(tr("Close these days"), self._close_chosen)
        self.first, self.last = DateField(today), DateField(today)
        self.first.setPlaceholderText(tr("24 Dec"))
        self.last.setPlaceholderText(tr("the same day"))
        self.last.setAccessibleName(tr("Last date"))
        self.first.setAccessibleName(tr("First date"))
        self.hours = QLineEdit(placeholderText=tr("closed, or such as 8am-12pm"))
        self.hours.setAccessibleName(tr("Hours on those dates"))
        self.add_button = button(tr("Add closed days"), self._add)
        self.problem = Notice()
        adding = form(
            (tr("From"), holder(row(self.first, label(tr("to")), self.last))),
            (tr("Hours"), holder(row(self.hours, self.add_button))),
        )
        chosen = row(self.reopen_button, self.close_button, None)
        self.setLayout(column(adding, self.problem, (self.table, 1), chosen, spacing=6))
        self.table.itemSelectionChanged.connect(self._enable_buttons)
        self.hours.textChanged.connect(self._name_add_button)
        for field in (self.first, self.last, self.hours):
            field.returnPressed.connect(self._add)

    def show_calendar(self, calendar: Calendar) -> None:
        self.calendar, listed = calendar, closed_days.days_to_list(calendar, self._today)
        if listed != self.listed:
            self.listed, place = listed, self.table.verticalScrollBar().value()
            self.table.clearSelection()
            self.table.set_rows(map(_cells, listed))
            self.table.verticalScrollBar().setValue(place)
        self._enable_buttons()

    def _chosen(self) -> list[UnusualDay]:
        return [self.listed[index.row()] for index in self.table.selectionModel().selectedRows()]

    def _enable_buttons(self) -> None:
        chosen = self._chosen()
        all_special = bool(chosen) and all(each.reason == "special" for each in chosen)
        self.reopen_button.setText(tr("Usual hours") if all_special else tr("Reopen"))
        self.reopen_button.setEnabled(
            any(each.reason in ("holiday", "closed", "special") for each in chosen)
        )
        self.close_button.setEnabled(any(each.shifts for each in chosen))

    def _name_add_button(self, hours: str) -> None:
        self.add_button.setText(tr("Add these hours") if hours.strip() else tr("Add closed days"))

    def _reopen_chosen(self) -> None:
        days = [each.day for each in self._chosen()]
        self._change(lambda: closed_days.with_usual_hours(self.calendar, days))

    def _close_chosen(self) -> None:
        days = [each.day for each in self._chosen() if each.shifts]
        self._change(lambda: closed_days.with_days_closed(self.calendar, days))

    def _add(self) -> None:
        if self._change(self._with_typed_days):
            first = self.first.value()
            for field in (self.first, self.last, self.hours):
                field.clear()
            for index, each in enumerate(self.listed):
                if each.day == first:
                    self.table.selectRow(index)

    def _with_typed_days(self) -> Calendar:
        first = self.first.value()
        last = self.last.value() if self.last.text().strip() else first
        if not (isinstance(first, date) and isinstance(last, date)):
            raise InputError(tr("Give dates, not a number of days."))
        if not 0 <= (last - first).days <= _LONGEST_CLOSURE_DAYS:
            raise InputError(tr("The last day must come after the first, within a year."))
        days = {first + timedelta(offset) for offset in range((last - first).days + 1)}
        if shifts := typed_shifts(tr("Hours"), self.hours.text()):
            return closed_days.with_special_hours(self.calendar, days, shifts)
        return closed_days.with_days_closed(self.calendar, days)

    def _change(self, changed: Callable[[], Calendar]) -> bool:
        try:
            self.show_calendar(changed())
        except InputError as error:
            self.problem.say(in_plain_words(error), alarm=True)
            return False
        self.problem.say(None)
        self.edited.emit()
        return True


def _cells(each: UnusualDay) -> list[str]:
    why = _REASONS[each.reason]
    if each.holiday_name:
        why = each.holiday_name if each.reason == "holiday" else f"{why}: {each.holiday_name}"
    return [short_day(each.day, year=True), ", ".join(each.shifts) or tr("closed"), why]
