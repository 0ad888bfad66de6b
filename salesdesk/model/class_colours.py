"""Which of the palette's colours each class has, so that it keeps it when others come and go."""

from collections.abc import Sequence

from salesdesk.model.scenario import CustomerClass


def colour_numbers(classes: Sequence[CustomerClass]) -> list[int]:
    """From 0."""
    return list(range(len(classes)))


def without_class(classes: Sequence[CustomerClass], index: int) -> list[CustomerClass]:
    return [*classes[:index], *classes[index + 1 :]]


def with_class(classes: Sequence[CustomerClass], new: CustomerClass) -> list[CustomerClass]:
    return [*classes, new]
