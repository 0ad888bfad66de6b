"""Whose public holidays the shop keeps."""

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from salesdesk.model.hours import Calendar
from salesdesk.model.public_holidays import (
    HolidayRules,
    holiday_countries,
    holiday_subdivisions,
    region_matters,
)
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import column, form, tooltip

_OTHER_NAMES = {
    "US": ("USA", "America", "United States of America"),
    "GB": ("UK", "Great Britain", "Britain", "England", "Scotland", "Wales"),
    "NL": ("Holland",),
    "CZ": ("Czech Republic",),
    "AE": ("UAE",),
}


class HolidayForm(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._countries = [("", tr("None")), *holiday_countries()]
        self.country = Choice(self._countries)
        self.country.setMinimumContentsLength(12)
        self.country.other_names = {code: _other_names(code) for code, _ in self._countries[1:]}
        self.region: Choice[str] = Choice()
        self.business = QCheckBox(tr("As businesses keep them"))
        self.business.setToolTip(
            tooltip(
                tr("Works on days that close only public offices, such as Columbus Day."),
                tr("Closes on customary days, such as Christmas Eve in Sweden."),
                tr("Works the weekend days that a government swaps for holidays, as in China."),
            )
        )
        self.question = Notice()
        self._form = form(
            (tr("Public holidays"), self.country), (tr("Region"), self.region), ("", self.business)
        )
        self.setLayout(column(self._form, self.question, spacing=6))
        self.country.activated.connect(lambda: self._list_regions(""))
        self.business.clicked.connect(lambda: self._list_regions(self.region.value))
        for signal in (self.country.activated, self.region.activated, self.business.clicked):
            signal.connect(self._ask_for_region)
            signal.connect(self.edited)

    @property
    def code(self) -> str | None:
        return "-".join(filter(None, [self.country.value, self.region.value])) or None

    @property
    def rules(self) -> HolidayRules:
        return "business" if self.business.isChecked() and self.code else "official"

    def show_calendar(self, calendar: Calendar) -> None:
        # Without a country there are no dates to keep, so the first one chosen gets the new rules.
        self.business.setChecked(calendar.holiday_rules == "business" or not calendar.holidays)
        country, _, region = (calendar.holidays or "").partition("-")
        if not self.country.show_value(country := country.upper()):
            # A file may name a country, or a region, by a code that the list does not use.
            self.country.set_options([*self._countries, (country, country)])
            self.country.show_value(country)
        self._list_regions(region.upper() if len(region) <= 3 else region)
        self._ask_for_region()

    def _list_regions(self, chosen: str) -> None:
        country, business = self.country.value, self.business.isChecked()
        rules: HolidayRules = "business" if business else "official"
        regions = holiday_subdivisions(country, rules) if country else []
        if chosen and chosen not in dict(regions):
            regions.append((chosen, chosen))
        unchosen = tr("Choose…") if business and region_matters(country) else tr("Nationwide only")
        self.region.set_options([("", unchosen), *regions])
        self.region.show_value(chosen)
        self.region.setEnabled(bool(regions))
        self._form.setRowVisible(self.business, bool(country))

    def _ask_for_region(self) -> None:
        if not region_matters(self.country.value) or self.region.value:
            self.question.say(None)
        elif self.business.isChecked():
            self.question.say(
                tr("Which region? Until you choose, the days that most regions keep are closed.")
            )
        else:
            self.question.say(tr("Which region? Most have more holidays than the nationwide ones."))


def _other_names(code: str) -> tuple[str, ...]:
    country = QLocale.codeToTerritory(code)
    native = QLocale(QLocale.Language.AnyLanguage, country)
    own = [native.nativeTerritoryName()] if native.territory() == country else []
    return (code, *own, *_OTHER_NAMES.get(code, ()))
