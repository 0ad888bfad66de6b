"""A country's days off, from the `holidays` package.

The package's default list is the legal one, which the "official" rules take as it is. The
"business" rules correct it to the days on which a private firm usually closes.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

from salesdesk.model.checks import refuse
from salesdesk.support.i18n import tr

if TYPE_CHECKING:
    from holidays import HolidayBase

HolidayRules = Literal["official", "business"]


@dataclass(frozen=True)
class _Custom:
    """How a country's firms depart from its legal list. Names are the package's English ones."""

    worked: tuple[str, ...] = ()
    also_closed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By the package's category, how the names begin."""
    closes_on_eves: bool = False


_CUSTOMS = {
    "AT": _Custom(closes_on_eves=True),
    "BR": _Custom(also_closed={"optional": ("Carnival", "Corpus Christi")}),
    "CA": _Custom(also_closed={"government": ("Victoria Day", "Thanksgiving Day")}),
    "DE": _Custom(closes_on_eves=True),
    "DK": _Custom(closes_on_eves=True),
    "JP": _Custom(also_closed={"bank": ("Bank Holiday",)}),
    "NL": _Custom(worked=("Good Friday",)),
    "NO": _Custom(closes_on_eves=True),
    "US": _Custom(worked=("Columbus Day", "Veterans Day")),
}
# Most regions of these add days of their own, so the nationwide list fits hardly any shop.
_REGIONAL = {"AU", "CA", "CH", "DE", "ES", "GB", "IN", "IT", "MY", "NZ"}
# A state's own holidays close its offices, and bind no private firm.
_NATIONWIDE = {"US"}


class Holidays(NamedTuple):
    days_off: dict[date, str]
    weekend_workdays: set[date]
    """Worked by decree, in exchange for a day off."""


def public_holidays(region: str, years: range, rules: HolidayRules = "official") -> Holidays:
    """`region` is a code such as US or DE-BY."""
    country, _, subdivision = region.partition("-")
    # Subdivision codes are capitals, but a few places, such as Augsburg, go by their name.
    subdivision = subdivision.upper() if len(subdivision) <= 3 else subdivision
    try:
        legal = _look_up(country.upper(), subdivision, years)
    except (NotImplementedError, AttributeError, TypeError):
        cause = tr("“{region}” is not a known code such as US or DE-BY", region=region)
        raise refuse("holidays", cause) from None
    if rules == "official" or not years:
        return Holidays(dict(legal), set())
    worked = {day for day in legal.weekend_workdays if day.year in years}
    return Holidays(_business_days_off(legal.country, subdivision, years), worked)


def region_matters(country: str) -> bool:
    return country in _REGIONAL


def holiday_countries() -> list[tuple[str, str]]:
    """Each country's code and English name, in the order of the names."""
    from holidays.registry import COUNTRIES

    def spaced(name: str) -> str:
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
        return re.sub(r" (And|Of|The)\b", lambda word: word[0].lower(), words)

    countries = [(entry[1], spaced(entry[0])) for entry in COUNTRIES.values()]
    return sorted(countries, key=lambda country: country[1].casefold())


def holiday_subdivisions(country: str, rules: HolidayRules) -> list[tuple[str, str]]:
    """The code and name of each part of the country that can have holidays of its own."""
    if rules == "business" and country in _NATIONWIDE:
        return []
    calendar = _look_up(country, "", range(0))
    # The first alias that is a name, and not one more code.
    aliases = reversed(calendar.subdivisions_aliases.items())
    names = {code: name for name, code in aliases if not name.isupper()}
    regions = [(code, names.get(code, code)) for code in calendar.subdivisions]
    return sorted(regions, key=lambda region: region[1].casefold())


def _business_days_off(country: str, subdivision: str, years: range) -> dict[date, str]:
    subdivision = "" if country in _NATIONWIDE else subdivision
    days = _legal_and_de_facto(country, subdivision, years)
    if region_matters(country) and not subdivision:
        days = _kept_by_most_regions(country, years) | days
    custom = _CUSTOMS.get(country, _Custom())
    for category, names in custom.also_closed.items():
        # Where a region is named, its own list says which of these it keeps.
        if not (subdivision and region_matters(country)):
            more = _look_up(country, subdivision, years, category)
            days = {day: name for day, name in more.items() if name.startswith(names)} | days
    if custom.closes_on_eves:
        for year in years:
            days.setdefault(date(year, 12, 24), tr("Christmas Eve"))
            days.setdefault(date(year, 12, 31), tr("New Year's Eve"))
    return {day: name for day, name in days.items() if not name.startswith(custom.worked)}


@lru_cache(maxsize=8)
def _kept_by_most_regions(country: str, years: range) -> dict[date, str]:
    regions = _look_up(country, "", range(0)).subdivisions
    lists = [_legal_and_de_facto(country, region, years) for region in regions]
    counts = Counter(day for days in lists for day in days)
    return {d: name for days in lists for d, name in days.items() if 2 * counts[d] > len(lists)}


def _legal_and_de_facto(country: str, subdivision: str, years: range) -> dict[date, str]:
    legal = _look_up(country, subdivision, years)
    if "de_facto" not in legal.supported_categories:
        return dict(legal)
    return dict(_look_up(country, subdivision, years, "de_facto")) | dict(legal)


def _look_up(
    country: str, subdivision: str, years: range, category: str | None = None
) -> "HolidayBase":
    import holidays  # Slow to import, and many shops name no country.

    return holidays.country_holidays(
        country, subdivision or None, years, language="en_US", categories=category
    )
