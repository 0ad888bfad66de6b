"""The base of all frozen data, the stated limits, and checks that name the field."""

import math
import unicodedata
from functools import lru_cache

import msgspec

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

MOST_CLASSES = 50
MOST_SIZES = 20
MOST_PRODUCTS = 5000
MOST_OPEN_ORDERS = 5000
# The compiled forecast keeps the centres, and a centre's machines, as the bits of one word.
MOST_CENTRES = 60
MOST_MACHINES = 60
MOST_ROUTES = 200
MOST_STEPS = 500
MOST_LINES = 200
MOST_DELIVERIES = 60
MOST_LOTS = 20
MOST_PIECES = 1e9
MOST_HOURS = 1e5
MOST_DAYS = 10_000.0
MOST_MONEY = 1e14
SMALLEST_SIZE = 0.001
LARGEST_SIZE = 10_000.0
# The solver needs a state for every job of a size in a class's mix.
LARGEST_USUAL_SIZE = 1000.0
LONGEST_TEXT = 200
LONGEST_NOTES = 2000
FIRST_YEAR, LAST_YEAR = 1970, 2200


class Frozen(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Immutable and checked when made. Change a copy with `msgspec.structs.replace`."""


def refuse(field: str, cause: str) -> InputError:
    return InputError(f"{field}: {cause}")


def check_range(field: str, value: float, low: float, high: float) -> None:
    if not math.isfinite(value):
        raise refuse(field, tr("must be a finite number, not {value}", value=value))
    if value < low:
        raise refuse(field, tr("must be at least {low:g}, not {value:g}", low=low, value=value))
    if value > high:
        raise refuse(field, tr("must be at most {high:g}, not {value:g}", high=high, value=value))


def check_size(field: str, size: float) -> None:
    check_range(field, size, SMALLEST_SIZE, LARGEST_SIZE)


def check_year(year: int, field: str = "") -> None:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        cause = tr("The year {year} is outside {first} to {last}.")
        cause = cause.format(year=year, first=FIRST_YEAR, last=LAST_YEAR)
        raise refuse(field, cause) if field else InputError(cause)


def check_count(field: str, count: int, most: int) -> None:
    if count > most:
        raise refuse(field, tr("has {count} entries; the limit is {most}", count=count, most=most))


def check_text(field: str, text: str, *, required: bool = False, most: int = LONGEST_TEXT) -> None:
    if required and not text.strip():
        raise refuse(field, tr("must not be empty"))
    if len(text) > most:
        raise refuse(field, tr("is longer than {most} characters", most=most))
    if not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in text):
        raise refuse(field, tr("must be one line of text, without control characters"))


def check_distinct(field: str, names: list[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if fold(name) in seen:
            raise refuse(field, tr("the name “{name}” is used twice", name=name))
        seen.add(fold(name))


@lru_cache(8192)
def fold(name: str) -> str:
    """The form in which names are compared: case and spacing do not count."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
