"""Keeps Python's garbage collector from walking over many new objects again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            # Thawed objects count as old, so the next small collection passes them over.
            gc.freeze()
            gc.unfreeze()
            gc.enable()
