"""Which of the palette's colours each class has, so that it keeps it when others come and go."""

from collections.abc import Sequence
from itertools import count

from msgspec.structs import replace

from salesdesk.model.customer_class import CustomerClass


def colour_numbers(classes: Sequence[CustomerClass]) -> list[int]:
    """From 0. A class that states no colour has that of its place in the list."""
    return [each.colour - 1 if each.colour else place for place, each in enumerate(classes)]


def without_class(classes: Sequence[CustomerClass], index: int) -> list[CustomerClass]:
    coloured = list(zip(classes, colour_numbers(classes), strict=True))
    del coloured[index]
    return [_coloured(each, number, place) for place, (each, number) in enumerate(coloured)]


def with_class(classes: Sequence[CustomerClass], new: CustomerClass) -> list[CustomerClass]:
    """The newcomer gets the first colour that is free."""
    taken = set(colour_numbers(classes))
    free = next(number for number in count() if number not in taken)
    return [*classes, _coloured(new, free, len(classes))]


def _coloured(customer_class: CustomerClass, number: int, place: int) -> CustomerClass:
    return replace(customer_class, colour=None if number == place else number + 1)
