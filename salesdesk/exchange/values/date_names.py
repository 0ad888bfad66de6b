"""The names of months and weekdays, from Babel."""

from functools import cache

from salesdesk.exchange.values.cells import key_of

# Where two languages give a name to different months, the earlier one has it.
_LANGUAGES = "de fr es pt it nl pl cs sk sl sv da nb fi tr hu ro ru uk bg el lt lv et id"
_OTHER_MONTHS = {"sept": 9, "mrz": 3, "maerz": 3, "janner": 1, "fev": 2, "juil": 7}
_WIDTHS = [
    (context, width) for context in ("format", "stand-alone") for width in ("wide", "abbreviated")
]


def month_named(key: str) -> int | None:
    """English is tried alone first, since the other languages take a moment to load."""
    return _months("en").get(key) or _OTHER_MONTHS.get(key) or _months(_LANGUAGES).get(key)


def is_weekday(key: str) -> bool:
    return key in _weekdays("en") or key in _weekdays(f"{_LANGUAGES} ja zh ko")


@cache
def _months(languages: str) -> dict[str, int]:
    from babel import Locale

    return {
        key_of(name): number
        for language in reversed(languages.split())
        for context, width in _WIDTHS
        for number, name in Locale.parse(language).months[context][width].items()
    }


@cache
def _weekdays(languages: str) -> frozenset[str]:
    from babel import Locale

    names = {
        key_of(name)
        for language in languages.split()
        for context, width in [*_WIDTHS, ("format", "short")]
        for name in Locale.parse(language).days[context][width].values()
    }
    return frozenset(names | {"tues", "thur", "thurs"})
