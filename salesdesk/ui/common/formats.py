"""Dates, numbers and money as the user's locale writes them."""

import math
import re
from datetime import date, datetime

from PySide6.QtCore import QDate, QLocale, QTime

from salesdesk.model.quote_terms import Term
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr, trn

_SYMBOLS = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥", "INR": "₹", "KRW": "₩"}
_TRIFLE = 0.002
_AMOUNT = re.compile(r"\d(?:\D{0,3}\d+)?")
_YEAR = re.compile(r"[\s,]*(?:'[^']*'\s*)?y+\s*(?:'[^']*'|[年년])?\.?")


def number(value: float, decimals: int = 0) -> str:
    # Adding zero turns a rounded −0 into 0.
    return QLocale().toString(round(value, decimals) + 0.0, "f", decimals).replace("-", "−")


def trimmed(value: float, most_decimals: int = 2) -> str:
    """Without trailing zeros."""
    text = number(value, most_decimals)
    return text.rstrip("0").removesuffix(QLocale().decimalPoint()) if most_decimals else text


def shortened(name: str, most: int = 32) -> str:
    """For a sentence. Part numbers often differ only at the end."""
    return name if len(name) <= most else f"{name[: most - 10]}…{name[-9:]}"


def percent(share: float, decimals: int = 0) -> str:
    return f"{number(100 * share, decimals)}%"


def share_of(count: float, total: float) -> str:
    return percent(count / total) if total else "–"


def chance(probability: float) -> str:
    """A forecast, which rounding must not turn into a certainty."""
    if probability >= 0.995:
        return ">99%"
    return "<1%" if probability < 0.005 else percent(probability)


def days(count: float) -> str:
    shown = trimmed(count, 1 if abs(count) >= 1 else 2)
    return trn("{days} day", "{days} days", 1 if shown == "1" else 2, days=shown)


def working_days(count: float) -> str:
    shown = trimmed(count, 1 if abs(count) >= 1 else 2)
    return trn("{days} working day", "{days} working days", 1 if shown == "1" else 2, days=shown)


def qdate(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


def long_day(day: date, *, year: bool = False) -> str:
    """Thursday 14 January"""
    return QLocale().toString(qdate(day), _long_pattern(year))


def short_day(day: date, *, year: bool = False) -> str:
    """Thu 14 Jan"""
    pattern = _long_pattern(year).replace("dddd", "ddd").replace("MMMM", "MMM")
    return QLocale().toString(qdate(day), pattern)


def day_and_month(day: date) -> str:
    """14 Jan"""
    pattern = re.sub(r"\W*dddd\W*", "", _long_pattern(False)).replace("MMMM", "MMM")
    return QLocale().toString(qdate(day), pattern)


def numeric_day(day: date, locale: QLocale | None = None) -> str:
    """14/01/2027"""
    locale = locale or QLocale()
    pattern = re.sub("y+", "yyyy", locale.dateFormat(QLocale.FormatType.ShortFormat))
    return locale.toString(qdate(day), pattern)


def clock_time(moment: datetime) -> str:
    return QLocale().toString(QTime(moment.hour, moment.minute), QLocale.FormatType.ShortFormat)


def _long_pattern(year: bool) -> str:
    pattern = QLocale().dateFormat(QLocale.FormatType.LongFormat)
    return pattern if year else _YEAR.sub("", pattern).strip(" ,")


class Formats:
    """What depends on the shop: its currency, its scale of money and its time zone."""

    def __init__(self, scenario: Scenario, now: datetime | None = None) -> None:
        """Dates far from `now` are written with their year; without it, all are."""
        self._time = scenario.time
        self._today = self._time.local(now).date() if now else None
        self.symbol = _SYMBOLS.get(scenario.currency.upper(), scenario.currency)
        self.decimals, self.rounded_up = scenario.money_decimals, scenario.rounded_up
        self.trifle = _TRIFLE * max(each.revenue for each in scenario.classes)
        """An amount that is not worth a line of its own."""

    def money(self, amount: float, decimals: int | None = None) -> str:
        decimals = self.decimals if decimals is None else decimals
        amount = round(amount, decimals)
        if not self.symbol:
            return number(amount, decimals)
        # Windows' own locale ignores the decimals asked for, so take only the symbol's place.
        layout = QLocale().toCurrencyString(1.0, "¤", 0)
        text = _AMOUNT.sub(number(abs(amount), decimals), layout).replace("¤", self.symbol)
        if len(self.symbol) > 1 and text.startswith(self.symbol):
            text = f"{self.symbol}\u00a0{text.removeprefix(self.symbol).strip()}"
        return f"−{text}" if amount < 0 else text

    def signed_money(self, amount: float) -> str:
        return ("+" if round(amount, self.decimals) > 0 else "") + self.money(amount)

    def day(self, day: date, *, long: bool = False) -> str:
        far = self._today is None or abs((day - self._today).days) > 180
        return (long_day if long else short_day)(day, year=far)

    def promise(self, due: Promise, *, long: bool = False) -> str:
        """The date, with the time of day only where that was promised, and is not closing time."""
        day = due.day or self._time.local(due.at).date()
        if due.day or (self._time.whole_days and self._time.end_of(day).at == due.at):
            return self.day(day, long=long)
        return self.moment(due.at, long=long)

    def term(self, term: Term, *, long: bool = False) -> str:
        if term.firm:
            return self.promise(term.firm, long=long)
        time = trn("{n} week", "{n} weeks", term.weeks) if term.weeks else working_days(term.days)
        if not (term.weeks or term.days):
            return tr("the day of your order") if long else tr("the same day")
        return tr("{time} from your order", time=time) if long else time

    def price_each(self, amount: float) -> str:
        """Small parts are priced in fractions of a cent."""
        return self.money(amount, 2 if math.isclose(round(amount, 2), amount) else 4)

    def moment(self, moment: datetime, *, long: bool = False) -> str:
        local = self._time.local(moment)
        return tr("{day}, {time}", day=self.day(local.date(), long=long), time=clock_time(local))
