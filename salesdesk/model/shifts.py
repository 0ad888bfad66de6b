"""Reads a shift as people write one: 08:00-16:00, 7am-3:30pm, 7h à 15h30, 0700-1530."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from salesdesk.model.checks import refuse
from salesdesk.model.clock_times import DAY_MINUTES, ClockTime, parse_clock
from salesdesk.support.i18n import tr

_NOON = DAY_MINUTES // 2
_BETWEEN = re.compile(r"[-‐‒–—−~〜]+|\s(?:to|till?|until|bis|à)\s")


def _readings(time: ClockTime) -> list[int]:
    """Beside a time with am or pm, a bare “7” could be either."""
    if time.has_am_or_pm or time.hour_digits[0] == "0" or int(time.hour_digits) > 12:
        return [time.minutes]
    return [time.minutes % _NOON, time.minutes % _NOON + _NOON]


@lru_cache(maxsize=512)
def parse_shift(field: str, text: str) -> tuple[int, int]:
    """Start and end in minutes after midnight. A night shift ends past 24 hours."""
    plain = unicodedata.normalize("NFKC", text).casefold().strip().removeprefix("from ")
    times = [parse_clock(part) for part in _BETWEEN.split(plain)]
    first, last = times if len(times) == 2 else (None, None)
    if first is None or last is None or first.minutes == DAY_MINUTES:
        cause = tr("“{text}” is not a shift such as 08:00-16:00 or 7am-3:30pm", text=text)
        raise refuse(field, cause)
    start, end = first.minutes, last.minutes
    if first.has_am_or_pm or last.has_am_or_pm:
        spans = (_span(start, end) for start in _readings(first) for end in _readings(last))
        return min(spans, key=lambda span: span[1] - span[0])
    if end < start <= _NOON and len(last.hour_digits) == 1:
        cause = tr("“{text}” would run through the night; write the end as {day} or {night}")
        raise refuse(field, cause.format(text=text, day=_clock(end + _NOON), night=_clock(end)))
    return _span(start, end)


def parse_shifts(field: str, texts: tuple[str, ...]) -> list[tuple[int, int]]:
    """One day's shifts, in order."""
    shifts = sorted(parse_shift(field, text) for text in texts)
    if any(start < end for (_, end), (start, _) in pairwise(shifts)):
        raise refuse(field, tr("a shift starts before the one before it has ended"))
    return shifts


def typed_shifts(field: str, line: str) -> tuple[str, ...]:
    """A day's shifts as typed on one line, each rewritten on the 24-hour clock."""
    if line.strip().casefold() in (tr("closed"), "-", "–"):
        return ()
    texts = tuple(filter(None, map(str.strip, re.split(r"[,;&+/，、]|\band\b", line))))
    return tuple(
        shift_text(start, end if end <= DAY_MINUTES else end - DAY_MINUTES)
        for start, end in parse_shifts(field, texts)
    )


def shift_text(start: int, end: int) -> str:
    """From minutes after midnight."""
    return f"{_clock(start)}-{_clock(end)}"


def _span(start: int, end: int) -> tuple[int, int]:
    return start, end if end > start else end + DAY_MINUTES


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
