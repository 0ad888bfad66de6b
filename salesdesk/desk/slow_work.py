"""Keeping a solve or a sampled forecast out of the write lock.

An action that needs one is rolled back. The work is done with no lock held, and the action runs
again. It gets the result if the shop and the book are still the same.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import SalesdeskError

T = TypeVar("T")

# Other reps could go on changing the book, so in the end the work is done inside the lock.
_MOST_POSTPONEMENTS = 6


class Postponed(Exception):
    """Let it pass through the action."""


class SlowWork:
    """For one action, over all its tries."""

    def __init__(self, is_solved: Callable[[Scenario], bool]) -> None:
        self.is_solved = is_solved
        self._postponements = 0
        self._pending: tuple[object, Callable[[], Any]] | None = None
        self._outcomes: list[tuple[object, Any, SalesdeskError | None]] = []

    def result(self, depends_on: object, work: Callable[[], T]) -> T:
        """`depends_on` must be equal only where the result would be."""
        for key, result, error in self._outcomes:
            if key == depends_on:
                if error:
                    raise error
                return cast(T, result)
        if self._postponements >= _MOST_POSTPONEMENTS:
            return work()
        self._pending = (depends_on, work)
        raise Postponed

    def do_postponed(self) -> None:
        if self._pending:
            (key, work), self._pending = self._pending, None
            self._postponements += 1
            try:
                self._outcomes.append((key, work(), None))
            except SalesdeskError as error:
                self._outcomes.append((key, None, error))
