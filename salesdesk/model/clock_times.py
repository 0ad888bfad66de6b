"""Reads a time of day as people write one: 15:00, 3pm, 7h30, 0730, 7.30 Uhr, 15:00:05, noon."""

import re
import unicodedata
from datetime import time
from typing import NamedTuple

DAY_MINUTES = 24 * 60

_TIME = re.compile(
    r"(?P<hour>\d{1,2})(?:(?:[:.]|\s*h\s*)?(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?(?:m\.?)?|h|hrs|uhr)?"
)
# After a date, a time must look like one: “14 Jan 27” and “14.01” are dates.
_AFTER_DATE = re.compile(
    r"(?:^|T|[ ,]+(?:at |um )?)"
    r"(?P<time>\d{1,2}(?::\d\d[\d:.,]* ?(?:[ap]\.?m\.?|uhr)?| ?[ap]\.?m\.?|h\d\d)|noon|midday)"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_WORDS = {"noon": "12pm", "midday": "12pm", "midnight": "12am"}


class ClockTime(NamedTuple):
    minutes: int
    """After midnight, up to 24:00."""
    seconds: int
    has_am_or_pm: bool
    hour_digits: str
    is_bare_hour: bool

    def as_time(self) -> time:
        """24:00 is the day's last second."""
        if self.minutes == DAY_MINUTES:
            return time(23, 59, 59)
        return time(*divmod(self.minutes, 60), self.seconds)


def parse_clock(text: str) -> ClockTime | None:
    text = unicodedata.normalize("NFKC", text).casefold().strip()
    text = re.sub(r"^12\s*(?=noon|mid)", "", text)
    if not (match := _TIME.fullmatch(_WORDS.get(text, text))):
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if half := match["half"]:
        if hour > (23 if half == "p" else 12):
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    if max(minute, second) >= 60 or hour * 60 + minute + second / 60 > DAY_MINUTES:
        return None
    return ClockTime(hour * 60 + minute, second, bool(half), match["hour"], text == match["hour"])


def split_clock(text: str) -> tuple[str, str, str]:
    """The date, the time of day that follows it, and the time zone. Any of them may be empty."""
    if not (found := _AFTER_DATE.search(text)):
        return text, "", ""
    return text[: found.start()], found["time"], found["zone"] or ""
