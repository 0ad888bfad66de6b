"""How long work reports progress and learns that it is no longer wanted."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

# Called now and then with the share done, 0 to 1. It raises Cancelled to stop the work.
Progress = Callable[[float], None]


class Cancelled(Exception):
    """Raised by a `Progress` callback. Let it pass through."""


def unwatched(share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The `Progress` of a step that takes up `start` to `end` of the whole."""
    return lambda share: progress(start + share * (end - start))


def in_turn(items: Sequence[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    """Each item, with an equal part of the whole."""
    for index, item in enumerate(items):
        progress(index / len(items))
        yield item, part_of(progress, index / len(items), (index + 1) / len(items))
