"""The working week, the time zone and public holidays. The wizard uses it too."""

from contextlib import suppress
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QLocale, Qt, QTimeZone, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from salesdesk.model.hours import WEEKDAYS, Calendar, WeekHours, local_zone_name
from salesdesk.model.shifts import typed_shifts
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import column, form
from salesdesk.ui.shop.holiday_form import HolidayForm


def office_week() -> Calendar:
    return Calendar(WeekHours(*[("08:00-16:00",)] * 5), local_zone_name())


class HoursForm(QWidget):
    edited = Signal()

    def __init__(self, holidays: HolidayForm | None = None) -> None:
        """It holds the form for holidays too, unless it is given one that stands elsewhere."""
        super().__init__()
        self._shown = office_week()
        self.days = {day: QLineEdit(placeholderText=tr("closed")) for day in WEEKDAYS}
        self.zone = QLineEdit()
        self._zones = zones = [
            bytes(name.data()).decode() for name in QTimeZone.availableTimeZoneIds()
        ]
        completer = QCompleter(zones, self.zone)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.zone.setCompleter(completer)
        self.holidays = holidays or HolidayForm()
        self.country, self.region = self.holidays.country, self.holidays.region
        days = [(QLocale().dayName(n), self.days[day]) for n, day in enumerate(WEEKDAYS, 1)]
        layout = column(form(*days, (tr("Time zone"), self.zone)), spacing=6)
        if holidays is None:
            layout.addWidget(self.holidays)
        self.setLayout(layout)
        for field in self.days.values():
            field.setToolTip(
                tr("Such as 7am-3:30pm, or 08:00-12:00, 13:00-17:00. A night shift is 22:00-06:00.")
            )
            field.editingFinished.connect(self._show_as_understood)
        for field in (*self.days.values(), self.zone):
            field.editingFinished.connect(self.edited)
        self.holidays.edited.connect(self.edited)

    def show_calendar(self, calendar: Calendar) -> None:
        self._shown = calendar
        for day, field in self.days.items():
            field.setText(", ".join(getattr(calendar.hours, day)))
        self.zone.setText(calendar.timezone)
        self.holidays.show_calendar(calendar)

    def calendar(self) -> Calendar:
        """The one that was shown, with these edits. Raises `InputError` if it makes no sense."""
        week = {day: typed_shifts(day, field.text()) for day, field in self.days.items()}
        return replace(
            self._shown,
            hours=WeekHours(**week),
            timezone=self._zone_name(),
            holidays=self.holidays.code,
            holiday_rules=self.holidays.rules,
        )

    def _show_as_understood(self) -> None:
        for day, field in self.days.items():
            # A mistake stays as typed, and `calendar` names it.
            with suppress(InputError):
                field.setText(", ".join(typed_shifts(day, field.text())))

    def copy_monday(self) -> None:
        """From now on, Monday's hours go to the other working days, until those are typed in."""
        monday, *others = self.days.values()
        following = [field for field in others if field.text()]

        def copy() -> None:
            # A shop that is closed on Mondays is not closed all week.
            for field in following if monday.text().strip() else ():
                field.setText(monday.text())

        def stop_following(field: QLineEdit, _: str) -> None:
            following[:] = [each for each in following if each is not field]

        monday.editingFinished.connect(copy)
        for field in following:
            field.textEdited.connect(partial(stop_following, field))

    def _zone_name(self) -> str:
        """A city stands for its zone."""
        typed = self.zone.text().strip()
        ending = "/" + typed.casefold().replace(" ", "_")
        named = (zone for zone in self._zones if f"/{zone}".casefold().endswith(ending))
        return typed if typed in self._zones else next(named, typed)
