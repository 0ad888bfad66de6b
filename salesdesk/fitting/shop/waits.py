"""The part of the gaps between steps that queues do not explain.

A job that is ready takes a free machine at once. So it was not ready when a machine was last
free, and it was ready when it started: its wait lies between the two. A gamma distribution is
fitted to those intervals, by matching its moments to those that it implies within them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from salesdesk.model.processing import HIGHEST_CV
from salesdesk.support.arrays import Bools, Floats

# All in working days.
LONG_WAIT = 1.0
_NO_WAIT = 0.25
_SHORTEST_WAIT = 0.1
_LEAST_CV = 0.03
_ROUNDS = 80
_FEW_BETWEEN = 0.1


class WaitBounds(NamedTuple):
    """The least and the most that the wait in it can have been."""

    least: float
    most: float

    def plus(self, other: "WaitBounds") -> "WaitBounds":
        return WaitBounds(self.least + other.least, self.most + other.most)


UNKNOWN = WaitBounds(0.0, math.inf)


class Wait(NamedTuple):
    days: float
    cv: float


def fit_wait(gaps: Sequence[WaitBounds]) -> Wait | None:
    """None where queues explain the gaps, or nearly."""
    least, most = np.array([gap for gap in gaps if gap != UNKNOWN]).reshape(-1, 2).T
    if not len(least) or least.mean() < _SHORTEST_WAIT / 2:
        return None
    first, second = (least + most) / 2, ((least + most) / 2) ** 2
    for _ in range(_ROUNDS):
        mean, cv = _mean_and_cv(first, second)
        first, second = _moments_within(least, most, mean, max(cv, _LEAST_CV))
    mean, cv = _mean_and_cv(first, second)
    if mean < _SHORTEST_WAIT:
        return None
    return Wait(round(mean, 2), round(cv, 2) if cv > _LEAST_CV else 0.0)


def who_waited(gaps: Sequence[WaitBounds], fewest: int) -> Bools | None:
    """Where some jobs wait long and the others not at all, as when only some are sent out."""
    least, most = np.array(gaps).T
    waited, went_on = least >= LONG_WAIT, most <= _NO_WAIT
    between = (least > _NO_WAIT / 2) & ~waited & ~went_on
    smaller = min(waited.sum(), went_on.sum())
    if smaller < fewest or between.sum() > _FEW_BETWEEN * smaller:
        return None
    # A queue hides the wait of the rest. Those with time enough for the usual one had it.
    return np.asarray(waited | (most >= np.quantile(least[waited], 0.25)))


def _mean_and_cv(first: Floats, second: Floats) -> tuple[float, float]:
    mean = max(float(first.mean()), 1e-6)
    return mean, min(math.sqrt(max(float(second.mean()) / mean**2 - 1, 0.0)), HIGHEST_CV)


def _moments_within(least: Floats, most: Floats, mean: float, cv: float) -> tuple[Floats, Floats]:
    shape, scale = cv**-2, mean * cv**2
    mass, once, twice = (
        scipy.special.gammainc(shape + power, most / scale)
        - scipy.special.gammainc(shape + power, least / scale)
        for power in range(3)
    )
    # An interval that is a point, or lies far out in a tail, has no mass to divide by.
    nearest, usable, mass = np.clip(mean, least, most), mass > 1e-9, np.maximum(mass, 1e-9)
    return (
        np.where(usable, mean * once / mass, nearest),
        np.where(usable, mean * (mean + scale) * twice / mass, nearest**2),
    )
