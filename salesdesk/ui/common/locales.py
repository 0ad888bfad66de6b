"""The locale for dates and numbers: the user's choice, the system's or the shop's."""

from datetime import date

from PySide6.QtCore import QLocale, QTimeZone

from salesdesk.model.hours import Calendar
from salesdesk.ui.common.formats import numeric_day
from salesdesk.ui.common.preferences import preferences, preferred_text

_PREFERENCE = "locale"
_LAST_RESORT = "en_GB"
_COMMON = ("en_US", "en_GB", "en_DE", "en_CH", "en_SE", "en_CA", "en_IN")
_EXAMPLE_DAY = date(2027, 1, 14)
# Marks a locale as set here. One that a program round the window has set is left alone.
_OURS = QLocale.NumberOption.RejectLeadingZeroInExponent


def preferred_locale() -> str:
    """Its name, or "" to follow the system or the shop."""
    return preferred_text(_PREFERENCE)


def prefer_locale(name: str, calendar: Calendar | None) -> None:
    preferences().setValue(_PREFERENCE, name)
    _use(_wanted(calendar))


def apply_locale(calendar: Calendar | None = None) -> None:
    """Without a calendar, the computer's time zone says what country this is."""
    present = QLocale()
    if present == QLocale.system() or _unnamed(present) or present.numberOptions() & _OURS:
        _use(_wanted(calendar))


def automatic_locale(calendar: Calendar | None) -> QLocale:
    if not _unnamed(QLocale.system()):
        return QLocale.system()
    country = shop_country(calendar)
    if country == QLocale.Country.AnyCountry:
        return QLocale(_LAST_RESORT)
    # The window speaks English, so its months do too where the country has such a locale.
    english = QLocale(QLocale.Language.English, country)
    native = QLocale(QLocale.Language.AnyLanguage, country)
    if english.territory() == country:
        return english
    return native if native.territory() == country else QLocale(_LAST_RESORT)


def shop_country(calendar: Calendar | None) -> QLocale.Country:
    code = (calendar.holidays or "").partition("-")[0].upper() if calendar else ""
    named = QLocale.codeToTerritory({"UK": "GB", "USA": "US"}.get(code, code))
    if named != QLocale.Country.AnyCountry:
        return named
    zone = QTimeZone(calendar.timezone.encode()) if calendar else QTimeZone.systemTimeZone()
    return zone.territory()


def example(locale: QLocale) -> str:
    return f"{numeric_day(_EXAMPLE_DAY, locale)}   {locale.toString(1234.5, 'f', 2)}"


def locale_options() -> list[tuple[str, str]]:
    """Names and captions: the common formats first, and then every country's."""
    every = QLocale.matchingLocales(
        QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry
    )
    captions = {
        each.name(): f"{QLocale.territoryToString(each.territory())}, "
        f"{QLocale.languageToString(each.language())}:   {example(QLocale(each.name()))}"
        for each in every
        if not _unnamed(each)
        and each.name() not in _COMMON
        and QLocale(each.name()).zeroDigit() == "0"
    }
    common = [
        (
            name,
            f"{QLocale.territoryToString(QLocale(name).territory())}:   {example(QLocale(name))}",
        )
        for name in _COMMON
    ]
    return common + sorted(captions.items(), key=lambda option: option[1].casefold())


def _wanted(calendar: Calendar | None) -> QLocale:
    chosen = QLocale(preferred_locale() or "C")
    return automatic_locale(calendar) if _unnamed(chosen) else chosen


def _unnamed(locale: QLocale) -> bool:
    return locale.language() == QLocale.Language.C


def _use(locale: QLocale) -> None:
    locale.setNumberOptions(locale.numberOptions() | _OURS)
    QLocale.setDefault(locale)
