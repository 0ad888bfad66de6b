"""Drawing futures and playing them, through the compiled kernels. Any thread may call."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from salesdesk.model.processing import Processing
from salesdesk.quoting.sampled.kernel.layout import Book, Scratch, Search, Tallies, scratch_for
from salesdesk.quoting.sampled.packing import job_table
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.machine_code import Kernel

T = TypeVar("T")

# The compiler copies the constants of `customer_class` into the machine code.
KERNEL_SOURCES = ("quoting/sampled/kernel/*.py", "model/customer_class.py", "model/timetable.py")
# With fewer steps to play than this, a second thread costs more than it saves.
_WORTH_A_THREAD = 300_000
# A step takes about so many times as long where people or opening hours must be minded.
_EFFORT_OF_A_CREW = 5


def _draw_futures() -> Any:
    from salesdesk.quoting.sampled.kernel.draws import draw_futures

    return draw_futures


def _play_futures() -> Any:
    from salesdesk.quoting.sampled.kernel.play import play_futures

    return play_futures


def _best_date() -> Any:
    from salesdesk.quoting.sampled.kernel.search import best_date

    return best_date


_SEARCH = Kernel("search", _best_date, KERNEL_SOURCES)
_DRAW = Kernel("draws", _draw_futures, KERNEL_SOURCES)
_PLAY = Kernel("forecast", _play_futures, KERNEL_SOURCES)


def needs_compiling() -> bool:
    """Whether the next sampled forecast will first spend some seconds compiling."""
    return any(kernel.needs_compiling() for kernel in (_DRAW, _PLAY, _SEARCH))


def _in_halves(work: Callable[[slice], T], count: int, effort: int) -> tuple[T, T]:
    """Always the same halves, so that sums round alike with or without a thread."""
    early, late = slice(0, count // 2), slice(count // 2, count)
    if effort < _WORTH_A_THREAD:
        return work(early), work(late)
    with ThreadPoolExecutor(1, "salesdesk-futures") as helper:
        pending = helper.submit(work, late)
        return work(early), pending.result()


def draw(job: Processing, times: Records, count: int) -> Floats:
    """What remains of each step, by future and step."""
    futures = np.empty((count, len(times)))
    table = job_table(job)
    _in_halves(lambda part: _DRAW(times, table, futures[part], part.start), count, futures.size)
    return futures


def play(
    book: Book,
    futures: Floats,
    new_futures: Floats | None,
    dates: Floats,
    priorities: Floats,
    *,
    timed: bool = False,
) -> Tallies:
    """Means over the futures. With `timed`, also the finishes and step times for the last date."""
    count, orders = len(futures), len(book.orders)
    new_futures = np.zeros((count, 0)) if new_futures is None else new_futures
    finishes = np.zeros((count * timed, orders))

    def play_part(part: slice) -> Tallies:
        sums = np.zeros((2, len(dates), orders))
        tallies = Tallies(sums[0], sums[1], finishes[part], np.zeros((len(book.steps) * timed, 2)))
        scratch = scratch_for(book)
        _PLAY(book, scratch, futures[part], new_futures[part], dates, priorities, tallies)
        return tallies

    effort = len(dates) * (1 if book.centres["is_unconstrained"].all() else _EFFORT_OF_A_CREW)
    first, second = _in_halves(play_part, count, futures.size * effort)
    return Tallies(
        (first.on_time + second.on_time) / count,
        (first.lateness + second.lateness) / count,
        finishes,
        (first.step_times + second.step_times) / count,
    )


def play_once(book: Book, days: Floats, new_days: Floats, priority: float) -> Scratch:
    """One future in which the steps take these days. The result has each step's machine too."""
    scratch, sums = scratch_for(book), np.zeros((2, 1, len(book.orders)))
    tallies = Tallies(sums[0], sums[1], np.zeros((0, 0)), np.zeros((0, 2)))
    _PLAY(book, scratch, days[None], new_days[None], np.zeros(1), np.array([priority]), tallies)
    return scratch


def best_date(
    book: Book, search: Search, worth: float, cost_without: float, by_due_date: bool, safe: bool
) -> int:
    """See `kernel.search.best_date`."""
    terms = len(search.dates), float(worth), float(cost_without), by_due_date, safe
    return int(_SEARCH(book, scratch_for(book), search, *terms))
