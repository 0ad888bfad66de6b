"""What remains of the running order, given how long it has run."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from salesdesk.model.processing import ROUNDING_DAYS, ExponentialTime, Processing, Tail
from salesdesk.quoting.work import exact_sums, masses, one_tail
from salesdesk.support.arrays import Floats

# An order has overrun once fewer than this share of such orders would still be running.
OVERRUN_CHANCE = 1e-6
# What then remains is exponential: this share of a standard job, times the root of the size.
OVERRUN_SHARE = 0.25
# The chances of lasting longer at which the remainder is cut, finer towards both ends.
CUTS = np.concatenate([[1 - 1e-4], (1 + np.cos(np.linspace(0.08, 3.06, 41))) / 2, [3e-4, 3e-5]])


@dataclass(frozen=True, eq=False)
class Remainder:
    """The remaining time, exactly through `tail` and as `weights` on `times` for sums."""

    job: Processing
    size: float
    elapsed: float
    overrun: bool
    times: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.times @ self.weights)

    def tail(self, x: Floats) -> Tail:
        return _tail(self.job, self.size, self.elapsed, self.overrun, x)


@lru_cache(maxsize=16)
def remainder(job: Processing, size: float, elapsed: float) -> Remainder:
    still_running = float(one_tail(job, size, np.array([elapsed]))[0][0])
    overrun = still_running < OVERRUN_CHANCE
    if job.cv == 0 and size * job.mean - elapsed > -1e-9:
        left = np.array([max(size * job.mean - elapsed, 0.0)])
        return Remainder(job, size, min(elapsed, size * job.mean - 2e-9), False, left, np.ones(1))

    if not overrun and size % 1 == 0 and (sums := exact_sums(job, int(size))):
        longer = sums[0] > elapsed + ROUNDING_DAYS
        chances = sums[1][longer]
        return Remainder(
            job, size, elapsed, False, sums[0][longer] - elapsed, chances / chances.sum()
        )

    def tail(x: Floats) -> Tail:
        return _tail(job, size, elapsed, overrun, x)

    mean = max(float(tail(np.zeros(1))[1][0]), 1e-9)
    probes = mean * np.concatenate([np.geomspace(1e-4, 0.02, 24), np.linspace(0.03, 2, 200)])
    probes = np.concatenate([probes, mean * np.geomspace(2.02, 400, 80)])
    # Strictly falling, so that each level has one time even where the survival is flat.
    survival = tail(probes)[0] - 1e-12 * np.arange(len(probes))
    cuts = np.interp(-CUTS, -np.minimum.accumulate(survival), probes)
    times = np.unique(np.append(cuts / mean, 0.0).round(7)) * mean
    survival, excess = tail(times)
    if excess[-1] > 1e-9 * mean and survival[-1] > 0:
        times = np.append(times, times[-1] + excess[-1] / survival[-1])
        excess = np.append(excess, 0.0)
    weights = masses(times, excess)
    return Remainder(job, size, elapsed, overrun, times, weights / weights.sum())


def overrun_days(job_days: float, size: float) -> float:
    """The mean of what remains of an order that has overrun."""
    return max(OVERRUN_SHARE * job_days * math.sqrt(size), 1e-4)


def _tail(job: Processing, size: float, elapsed: float, overrun: bool, x: Floats) -> Tail:
    if overrun:
        return ExponentialTime(overrun_days(job.mean, size)).tail(x)
    survival, excess = one_tail(job, size, elapsed + np.append(np.maximum(x, 0.0), 0.0))
    return survival[:-1] / survival[-1], excess[:-1] / survival[-1] + np.maximum(-x, 0.0)
