"""The working week, the time zone and public holidays. The wizard uses it too."""

import re

from PySide6.QtCore import QLocale, Qt, QTimeZone, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from salesdesk.model import hours
from salesdesk.model.hours import WEEKDAYS, Calendar, WeekHours
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import form


def office_week() -> Calendar:
    return Calendar(WeekHours(*[("08:00-16:00",)] * 5), hours.local_zone_name())


class HoursForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.days = {day: QLineEdit(placeholderText=tr("closed")) for day in WEEKDAYS}
        self.zone = QLineEdit()
        self._zones = zones = [
            bytes(name.data()).decode() for name in QTimeZone.availableTimeZoneIds()
        ]
        completer = QCompleter(zones, self.zone)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.zone.setCompleter(completer)
        self.country = Choice([("", tr("None")), *hours.holiday_countries()])
        self.region: Choice[str] = Choice()
        self.setLayout(
            form(
                *(
                    (QLocale().dayName(number), self.days[day])
                    for number, day in enumerate(WEEKDAYS, 1)
                ),
                (tr("Time zone"), self.zone),
                (tr("Public holidays"), self.country),
                (tr("Region"), self.region),
            )
        )
        for field in (*self.days.values(), self.zone):
            field.editingFinished.connect(self.edited)
        for field in self.days.values():
            field.setToolTip(tr("Such as 08:00-12:00, 13:00-17:00. A night shift is 22:00-06:00."))
        self.country.activated.connect(self._list_regions)
        for choice in (self.country, self.region):
            choice.activated.connect(self.edited)

    def show_calendar(self, calendar: Calendar) -> None:
        for day, field in self.days.items():
            field.setText(", ".join(getattr(calendar.hours, day)))
        self.zone.setText(calendar.timezone)
        country, _, region = (calendar.holidays or "").partition("-")
        if not self.country.show_value(country.upper()):
            # A file may name a country by a code that the list does not use.
            self.country.set_options(
                [("", tr("None")), (country, country), *hours.holiday_countries()]
            )
            self.country.show_value(country)
        self._list_regions()
        if not self.region.show_value(region):
            self.region.show_value(region.upper())

    def calendar(self) -> Calendar:
        """Raises `InputError` if it makes no sense."""
        week = {
            day: tuple(shift.strip() for shift in re.split("[,;]", field.text()) if shift.strip())
            for day, field in self.days.items()
        }
        holidays = "-".join(filter(None, [self.country.value, self.region.value]))
        return Calendar(WeekHours(**week), self._zone_name(), holidays or None)

    def _zone_name(self) -> str:
        """A city stands for its zone."""
        typed = self.zone.text().strip()
        ending = "/" + typed.casefold().replace(" ", "_")
        named = (zone for zone in self._zones if f"/{zone}".casefold().endswith(ending))
        return typed if typed in self._zones else next(named, typed)

    def _list_regions(self) -> None:
        regions = (
            hours.holiday_subdivisions(self.country.value.upper()) if self.country.value else []
        )
        self.region.set_options([("", tr("Nationwide only")), *regions])
        self.region.show_value("")
        self.region.setEnabled(bool(regions))
