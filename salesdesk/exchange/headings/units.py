"""Takes the unit out of a heading such as “Duration (mins)”, “Order $” or “Sollstunden”."""

import re
from functools import lru_cache
from typing import NamedTuple

from salesdesk.exchange.values.cells import words
from salesdesk.exchange.values.units import TIME_UNITS, TimeUnit, currency

_TOKEN = re.compile(r"(?:\b[A-Z]{1,2})?[$¢-¥฿₠-⃀]|[^\W\d_]+|['’]?000s?")
_THOUSANDS = re.compile(r"k|t|tsd|thousands?|mil|miles|milliers|['’]?000s?|千", re.IGNORECASE)
_HUNDREDTHS = ("cents", "ct", "pence", "centimes", "centavos")
_ASIDE = re.compile(r"\s*[(\[（].*[)\]）]\s*$")
# In a heading these are a work order, a margin, a preposition and so on.
_NO_UNITS = {
    *("wo", "mo", "at", "tag", "day", "dag", "dia"),
    *("jour", "giorno", "hora", "heure", "時間"),
}
_ONE_WEEK = re.compile(r"(?:week|\bwk|\b[kc]w|woche|semaine|semana|settimana|vecka|周次)\b")
_ENDINGS = sorted((key for key in TIME_UNITS if len(key) > 4 or not key.isascii()), key=len)[::-1]


class HeadingUnit(NamedTuple):
    rest: str
    """The heading's words without the unit."""
    time: TimeUnit | None = None
    currency: str | None = None
    scale: float = 1.0
    """1,000 for a column in thousands, and 0.01 for one in cents."""


def names_week_of_year(heading: str) -> bool:
    """“Delivery week” holds the numbers of weeks, but “Delivery (weeks)” counts them."""
    return bool(_ONE_WEEK.search(words(heading)))


def without_aside(heading: str) -> str:
    return _ASIDE.sub("", heading)


@lru_cache(4096)
def unit_of(heading: str) -> HeadingUnit:
    return _time(heading) or _money(heading) or HeadingUnit(words(heading))


def _time(heading: str) -> HeadingUnit | None:
    parts = words(heading).split()
    if parts[-2:] == ["mm", "ss"] and "hh" not in parts and "h" not in parts:
        return HeadingUnit(" ".join(parts[:-2]), "minutes")
    in_brackets = len(words(without_aside(heading)).split())
    spans = [(end - size, end) for end in range(len(parts), 0, -1) for size in (3, 2, 1)]
    for start, end in spans:
        key = "".join(parts[start:end])
        if start < 0 or key not in TIME_UNITS or (key in _NO_UNITS and start < in_brackets):
            continue
        # “Min lead time” and “Std cost” begin with no unit, nor do the letters of “S/O” make one.
        short = len(key) < 4 and key not in ("hrs", "wks", "ore", "uur")
        if (
            short
            and start < in_brackets
            and len(parts) > 1
            and (end < len(parts) or end - start > 1)
        ):
            continue
        if len(key) == 1 and key.isascii() and start < in_brackets and key not in "hd":
            continue
        before = parts[:start]
        if before[-1:] in (["in"], ["en"], ["em"], ["w"], ["v"], ["в"]):
            before.pop()
        return HeadingUnit(" ".join(before + parts[end:]), TIME_UNITS[key])
    last = parts[-1] if parts else ""
    for ending in _ENDINGS:
        if last.endswith(ending) and ending not in _NO_UNITS and len(ending) > 1:
            return HeadingUnit(" ".join([*parts[:-1], last[: -len(ending)]]), TIME_UNITS[ending])
    return None


def _money(heading: str) -> HeadingUnit | None:
    found, scale, rest = None, 1.0, heading
    tokens = _TOKEN.findall(heading)
    for token in tokens[1:] if tokens and tokens[0].isalpha() else tokens:
        if len(token) == 4 and token[0] in "kKT" and token[1:].isupper() and currency(token[1:]):
            found, scale = currency(token[1:]), 1000.0
        elif _THOUSANDS.fullmatch(token) and token != "t":
            scale = 1000.0
        elif token.lower() in _HUNDREDTHS:
            scale = 0.01
        elif token.lower() not in ("r", "fr", "ft") and currency(token):
            found = currency(token)
        elif token.lower() != "in":
            continue
        rest = " ".join(rest.rsplit(token, 1))
    return HeadingUnit(words(rest), None, found, scale) if found or scale != 1 else None
