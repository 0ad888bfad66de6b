"""Reads a length of time as people write one: 24, 24h, 1:30, 90 min, 3d, 2h 15m, 1h30, PT1H15M."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

_LONGEST = 60
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+) ?: ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_PART = re.compile(r"((?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?) ?([^\W\d]*)\.?,? ?")
_HOURS_IN = {"hours": 1.0, "minutes": 1 / 60, "seconds": 1 / 3600}
_NAMES = {"hours": "hours", "hrs": "hours", "mins": "minutes", "minutes": "minutes"}
_NAMES |= {"days": "days", "seconds": "seconds", "secs": "seconds"}


class Duration(NamedTuple):
    """Each part is None unless it was stated."""

    days: float | None
    hours: float | None
    has_unit: bool = True
    """A bare number counts as hours, and so does “95:30”."""

    def in_hours(self, hours_a_day: float) -> float:
        return (self.days or 0.0) * hours_a_day + (self.hours or 0.0)


def english_unit(word: str) -> str | None:
    """By its first letters, so that a unit is understood while it is being typed."""
    return next((unit for name, unit in _NAMES.items() if name.startswith(word)), None)


def _plain_number(text: str) -> float:
    return float(text.replace(",", "."))


def parse_duration(
    text: str,
    number: Callable[[str], float] = _plain_number,
    unit_of: Callable[[str], str | None] = english_unit,
) -> Duration | None:
    """None if it is no duration. `number` reads the figures, and `unit_of` a word after one."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removeprefix("pt")
    if not text or len(text) > _LONGEST:
        return None
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        total = 24 * days + hours + minutes / 60 + seconds / 3600
        return Duration(None, total, bool(clock[1] or clock[4]))
    amounts: dict[str | None, float] = {}
    position, after_hours = 0, False
    while part := _PART.match(text, position):
        bare = "minutes" if after_hours else None if amounts else "hours"
        unit, position = unit_of(part[2]) if part[2] else bare, part.end()
        after_hours = unit == "hours" and bool(part[2])
        if unit in amounts or unit not in (*_HOURS_IN, "days"):
            return None
        try:
            amounts[unit] = number(part[1].rstrip(".,"))
        except ValueError:
            return None
    if position < len(text) or not all(map(math.isfinite, amounts.values())):
        return None
    parts = [amounts[name] * size for name, size in _HOURS_IN.items() if name in amounts]
    return Duration(
        amounts.get("days"),
        sum(parts) if parts else None,
        not text[-1].isdigit() or len(amounts) > 1,
    )
