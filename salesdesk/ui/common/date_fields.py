"""Inputs for dates: typed as a person would say them, or picked from a calendar."""

import re
from datetime import UTC, date, datetime

from PySide6.QtCore import QDate, QDateTime, QLocale, QPoint, Qt, QTime, QTimeZone, Signal
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QDateTimeEdit, QLineEdit

from salesdesk.model.working_time import Promise, WorkingTime, check_year
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.formats import numeric_day, qdate
from salesdesk.ui.common.icons import icon


class DateField(QLineEdit):
    edited = Signal()
    """The user typed or picked."""

    def __init__(self, today: date) -> None:
        super().__init__(placeholderText=tr("“Friday”, “14 Jan”, or working days"))
        self._today = today
        pick = self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        pick.setText(tr("Pick a date"))
        pick.triggered.connect(self._open_calendar)
        self.textEdited.connect(self.edited)

    def value(self) -> date | float:
        """Raises `InputError` for text that is no date."""
        if not self.text().strip():
            raise InputError(tr("Type or pick a date."))
        return parse_when(self.text(), self._today)

    def promise(self, time: WorkingTime, now: datetime) -> Promise:
        when = self.value()
        return time.promise_for(when) if isinstance(when, date) else time.promise_after(now, when)

    def show_day(self, day: date) -> None:
        self.setText(numeric_day(day))

    def _open_calendar(self) -> None:
        calendar = QCalendarWidget(self)
        calendar.setWindowFlag(Qt.WindowType.Popup)
        calendar.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        calendar.setSelectedDate(qdate(self._today))

        def picked(day: QDate) -> None:
            calendar.close()
            self.show_day(date(day.year(), day.month(), day.day()))
            self.edited.emit()

        calendar.clicked.connect(picked)
        calendar.activated.connect(picked)
        calendar.move(self.mapToGlobal(QPoint(0, self.height())))
        calendar.show()


class MomentField(QDateTimeEdit):
    """A date and time on the shop's clock, whatever the computer's zone."""

    def __init__(self, time: WorkingTime, moment: datetime) -> None:
        super().__init__(calendarPopup=True)
        self._time, self._given = time, moment
        # UTC has no gaps, so the widget takes any wall time as typed.
        self.setTimeZone(QTimeZone.utc())
        pattern = QLocale().dateTimeFormat(QLocale.FormatType.ShortFormat)
        self.setDisplayFormat(re.sub("y+", "yyyy", pattern))
        local = time.local(moment)
        self._shown = QDateTime(qdate(local), QTime(local.hour, local.minute), QTimeZone.utc())
        self.setDateTime(self._shown)

    def value(self) -> datetime:
        if self.dateTime() == self._shown:
            return self._given
        day, clock = self.date(), self.time()
        check_year(day.year())
        wall = datetime(day.year(), day.month(), day.day(), clock.hour(), clock.minute())
        return self._time.local(wall).astimezone(UTC)
