"""Inputs for dates: typed as a person would say them, or picked from a calendar."""

from contextlib import suppress
from datetime import UTC, date, datetime

from PySide6.QtCore import QDate, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QLineEdit

from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_reading import parse_when, split_time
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
            self.editingFinished.emit()

        calendar.clicked.connect(picked)
        calendar.activated.connect(picked)
        # Its own hint leaves out the style sheet's borders, which would cut the last week.
        calendar.resize(calendar.sizeHint() + QSize(0, self.fontMetrics().height()))
        corner, room = self.mapToGlobal(QPoint(0, self.height())), self.screen().availableGeometry()
        calendar.move(
            min(corner.x(), room.right() - calendar.width()),
            min(corner.y(), room.bottom() - calendar.height()),
        )
        calendar.show()


class MomentField(DateField):
    """A date and time on the shop's clock, whatever the computer's zone. Either may be left out."""

    def __init__(self, time: WorkingTime, moment: datetime, now: datetime, *, past: bool) -> None:
        """With `past`, it is for what has happened, and “Friday” is the last one."""
        super().__init__(time.local(now).date())
        self.setPlaceholderText(tr("“Friday 15:00”, or “14 Jan 3pm”"))
        self._time, self._given, self._now, self._past = time, moment, now, past
        self._local = time.local(moment)
        self.show_day(self._local.date())
        self._shown = self.text()
        # So that typing replaces it where the field has the focus from the start.
        self.selectAll()

    def show_day(self, day: date) -> None:
        clock = None
        with suppress(InputError):
            clock = split_time(self.text())[1]
        self.setText(f"{numeric_day(day)} {clock or self._local:%H:%M}")

    def moment(self) -> datetime:
        """Raises `InputError` for text that is none."""
        if self.text() == self._shown:
            return self._given
        words, clock = split_time(self.text())
        if not words and clock is None:
            raise InputError(tr("Type or pick a date."))
        when = parse_when(words, self._today, past=self._past) if words else self._local.date()
        if not isinstance(when, date):
            counted = self._time.after(self._now, when)
            if clock is None:
                return counted
            when = self._time.local(counted).date()
        clock = clock or self._local.time().replace(second=0, microsecond=0)
        return self._time.local(datetime.combine(when, clock)).astimezone(UTC)
