"""How often each class inquires, and for what sizes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from salesdesk.model.history import Quote
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.arrays import Floats

FEWEST_INQUIRIES, FEWEST_ORDERS = 20, 10
_MOST_SIZES = 6
_FEWEST_DAYS = 5.0
# Chance would make a silence this many times the usual one once in half a million.
_LONG_SILENCE = 13.0


class Range(NamedTuple):
    """An estimate with its 95% interval."""

    value: float
    low: float
    high: float


def days_watched(quotes: Sequence[Quote], time: WorkingTime) -> float:
    """The working days over which inquiries were logged; 0 if those are too few to tell a rate.

    A long silence, such as lies between an old import and the desk's own log, is not counted.
    """
    moments = sorted(quote.at for quote in quotes if not quote.undated)
    if len(moments) < 2:
        return 0.0
    gaps = np.diff(time.days_until(moments[0], moments))
    usual = float(np.median(gaps[gaps > 0])) / np.log(2) if gaps.any() else 0.0
    kept = gaps[gaps <= max(_LONG_SILENCE * usual, 2 * _FEWEST_DAYS)]
    # n inquiries have only n − 1 gaps between them.
    return float(kept.mean() * len(moments)) if kept.sum() >= _FEWEST_DAYS else 0.0


def arrival_rate(count: int, days: float) -> Range:
    """With the exact interval of a Poisson count."""
    low, high = scipy.special.gammaincinv([count, count + 1], [0.025, 0.975]) / days
    return Range(count / days, float(low), float(high))


def answer_days(quotes: Sequence[Quote], time: WorkingTime) -> Range | None:
    """From a quote to its order, in whole working days. None if too few orders tell that."""
    days = [
        time.working_dates_until(quote.quoted_at, Promise(quote.answered_at))
        for quote in quotes
        if quote.status == "won" and quote.answered_at
    ]
    if len(days) < FEWEST_ORDERS:
        return None
    mean, error = float(np.mean(days)), 1.96 * float(np.std(days)) / len(days) ** 0.5
    return Range(mean, max(mean - error, 0.0), mean + error)


def size_mix(sizes: Floats) -> tuple[tuple[float, float], ...]:
    """The sizes as they occur, or if they are many, a few groups with the same mean."""
    distinct, groups = np.unique(sizes, return_inverse=True)
    if len(distinct) > _MOST_SIZES:
        # The largest orders weigh most on the queue, so the top groups are the finest.
        edges = np.quantile(sizes, [0.25, 0.5, 0.7, 0.85, 0.95])
        groups = np.unique(np.searchsorted(edges, sizes), return_inverse=True)[1]
    counts = np.bincount(groups)
    means, shares = np.bincount(groups, sizes) / counts, counts / len(sizes)
    return tuple(
        (float(f"{size:.4g}"), float(f"{share:.3g}"))
        for size, share in zip(means, shares, strict=True)
    )
