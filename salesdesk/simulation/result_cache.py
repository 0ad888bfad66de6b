"""A few recent results of work that reports progress, which `lru_cache` cannot key."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class ResultCache(Generic[T]):
    """Safe to share between threads. Two that want the same new result may both work it out."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._results: dict[Hashable, T] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        result = self._results.get(key)
        if result is None:
            result = work()
        with self._lock:
            self._results.pop(key, None)
            self._results[key] = result
            if len(self._results) > self._most:
                del self._results[next(iter(self._results))]
        return result
