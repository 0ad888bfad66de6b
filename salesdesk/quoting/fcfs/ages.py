"""The solver's grid over u, the time for which the running job has run.

With S the job's survival function, the optimality equation reads d(S·w)/du = S·(γ − G) − f·w₀,
where w₀ = w(k − 1, 0). Integrated between two ages it is exact but for G, which is taken as
linear there. That makes the scheme second order, so no extrapolation is needed. The last age
stands for all later ones, which is why one age is exact for exponential times.
"""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.processing import ExponentialTime, Processing
from salesdesk.quoting.work import masses
from salesdesk.support.arrays import Floats

_TAIL_LEVELS = (0.985, 0.996, 0.999, 0.9999)
_REMAINDER_POINTS = 44


@dataclass(frozen=True, eq=False)
class AgeGrid:
    ages: Floats
    survives: Floats
    """The chance of reaching the next age from this one."""
    days_here: Floats
    """Expected days until the next age or the job's end that earn at this age's rate …"""
    days_next: Floats
    """… and at the next age's."""
    remainder_times: Floats
    remainder_weights: Floats
    """By age, the distribution of the remaining time over `remainder_times`."""


def age_grid(job: Processing, count: int, inquiry_rate: float) -> AgeGrid:
    if isinstance(job, ExponentialTime):
        zero = np.zeros(1)
        return AgeGrid(zero, zero, np.full(1, job.mean), zero, zero, np.ones((1, 1)))
    ages = _spread(job, count)
    survival, excess = job.tail(ages)
    survives = np.append(survival[1:], 0.0) / survival
    days = -np.diff(excess, append=0.0) / survival
    within = (np.arange(8) + 0.5) / 8
    alive = job.tail(ages[:-1, None] + np.diff(ages)[:, None] * within)[0]
    leans_next = np.append(alive @ within / alive.sum(axis=1), 0.0)
    # The cap keeps every transition weight positive, which policy iteration needs to converge.
    days_next = np.minimum(days * leans_next, survives / max(inquiry_rate, 1e-12))
    times, weights = _remainders(job, ages, survival)
    return AgeGrid(ages, survives, days - days_next, days_next, times, weights)


def _spread(job: Processing, count: int) -> Floats:
    """Ages from 0, close together where jobs spend their time and where they end."""
    probes = job.mean * np.concatenate(
        [
            [0.0],
            np.geomspace(1e-6, 0.01, 40),
            np.linspace(0.011, 3, 1500),
            np.geomspace(3.01, 3e3, 300),
        ]
    )
    probes = np.sort(np.append(probes, job.mean * (1 - 1e-4)))
    survival, excess = job.tail(probes)
    reached = survival > 1e-9
    level = 1 - 0.75 * excess[reached] / job.mean - 0.25 * survival[reached]
    levels = np.append(np.linspace(0, 0.96, count - len(_TAIL_LEVELS)), _TAIL_LEVELS)
    ages = np.interp(levels * level[-1], level, probes[reached])
    ages[0] = 0.0
    return np.unique(ages)


def _remainders(job: Processing, ages: Floats, survival: Floats) -> tuple[Floats, Floats]:
    times = _spread(job, _REMAINDER_POINTS)
    outlasts, excess = job.tail(ages[:, None] + times)
    beyond = excess[:, -1] / np.maximum(outlasts[:, -1], 1e-300)
    times = np.append(times, times[-1] + max(beyond.max(), 1e-6 * job.mean))
    weights = masses(times, np.pad(excess, ((0, 0), (0, 1))) / survival[:, None])
    return times, weights / weights.sum(axis=1, keepdims=True)
