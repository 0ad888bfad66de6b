"""Inputs for dates: typed as a person would say them, or picked from a calendar."""

import re
from datetime import UTC, date, datetime, timedelta

from PySide6.QtCore import QDate, QDateTime, QLocale, QPoint, Qt, QTime, QTimeZone, Signal
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QDateTimeEdit, QLineEdit

from salesdesk.model.checks import MOST_DAYS, check_range
from salesdesk.model.working_time import Promise, WorkingTime, check_year
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import long_day, qdate
from salesdesk.ui.common.icons import icon

_LONG, _SHORT = QLocale.FormatType.LongFormat, QLocale.FormatType.ShortFormat


def parse_when(text: str, today: date) -> date | float:
    """A date, or a number of working days. A date without a year is the nearest such."""
    text = text.strip().casefold()
    days, is_number = QLocale().toDouble(text)
    if is_number and re.fullmatch(rf"[+-]?\d*{re.escape(QLocale().decimalPoint())}?\d+", text):
        if re.fullmatch(r"([1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])", text):
            message = tr(
                "“{text}” could be a date or a number of days. Name the month, as in “28 Dec”."
            )
            raise InputError(message.format(text=text))
        check_range(tr("working days"), days, -MOST_DAYS, MOST_DAYS)
        return float(days)
    relative = {tr("today"): 0, tr("tomorrow"): 1}
    if text in relative:
        return today + timedelta(relative[text])
    words = re.findall(r"[^\W\d_]{2,}", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    digits = re.findall(r"\d+", text)
    weekday = _named(words, "dayName", 7)
    if weekday and not digits and len(words) == 1:
        return today + timedelta((weekday - today.isoweekday() - 1) % 7 + 1)
    try:
        # The last word, because "mar" can be a Tuesday as well as March.
        day = _numeric_date(digits, _named(words[-1:], "monthName", 12), today)
    except (ValueError, OverflowError):
        message = tr("“{text}” is not a date. Try “Friday”, “14 Jan” or a number of working days.")
        raise InputError(message.format(text=text)) from None
    check_year(day.year)
    if (said := _named(words[:-1], "dayName", 7)) and said != day.isoweekday():
        raise InputError(tr("That date is {day}.", day=long_day(day)))
    return day


def _named(words: list[str], method: str, count: int) -> int | None:
    for locale in (QLocale(), QLocale.c()):
        for index in range(1, count + 1):
            name = getattr(locale, method)(index, _LONG).casefold()
            if any(name.startswith(word) for word in words):
                return index
    return None


def _numeric_date(digits: list[str], month: int | None, today: date) -> date:
    pattern = QLocale().dateFormat(_SHORT)
    order = sorted("dMy", key=pattern.find)
    if digits and len(digits[0]) == 4:
        order = list("yMd")
    if month:
        order.remove("M")
    if len(digits) == len(order) - 1:
        order.remove("y")
    parts = dict(zip(order, map(int, digits), strict=True))
    month, day = month or parts["M"], parts["d"]
    if "y" in parts:
        return date(parts["y"] + (2000 if parts["y"] < 100 else 0), month, day)
    # Recent dates stay in the past, to be refused as such and not taken for next year's.
    earliest = today - timedelta(60)
    year = earliest.year + ((month, day) < (earliest.month, earliest.day))
    return date(year, month, day)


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
        pattern = re.sub("y+", "yyyy", QLocale().dateFormat(_SHORT))
        self.setText(QLocale().toString(qdate(day), pattern))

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
        self.setDisplayFormat(re.sub("y+", "yyyy", QLocale().dateTimeFormat(_SHORT)))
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
